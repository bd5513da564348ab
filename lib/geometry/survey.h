/* Work that is costly only near the interface. A survey reads phi once, checks it and notes the
 * range of each brick of cells. A sweep then visits the bricks near a sign change, and gives the
 * others a constant. */
#ifndef SDPLS_GEOMETRY_SURVEY_H
#define SDPLS_GEOMETRY_SURVEY_H

#include "field/field.h"
#include "geometry/gather.h"
#include "geometry/kernels/signs.h"

struct survey_plan {
    double limit;      /* the largest |phi| to accept */
    int width;         /* of the view; 0 if no neighbours are read */
    bool ghosts_count; /* whether the first limited ghosts can make a sign change */
    sdpls_field *const *out;
    int outputs;    /* fields that sweeps write; they may share memory with phi */
    double setting; /* the call's width or axis, which must be the same on all ranks */
};

struct survey {
    const sdpls_grid *grid;
    struct survey_plan plan;
    struct view view;
    struct box bricks;    /* their indices, from 0; they are laid over this rank's cells */
    struct range *ranges; /* of each brick and its ghosts that count, x fastest */
    int threads;
    double *copy, *scratch;
};

/* `checked` is this rank's verdict on the call's other arguments. Collective, and all ranks get the
 * same status. Close the survey whatever the status. */
sdpls_status sdpls_survey_open(struct survey *survey, const sdpls_field *phi,
                               struct survey_plan plan, sdpls_status checked);
void sdpls_survey_close(struct survey *survey);

/* The fastest axis of an array, along which bricks are visited in rows. */
int sdpls_fastest_axis(const sdpls_grid *grid, const struct patch *patch);

/* Lays out a survey's scratch space: a block for phi, two for work, and the results. */
static inline int64_t block_size(int dim)
{
    return (dim == 3 ? BLOCK_ROWS : 1) * BLOCK_PLANE + BLOCK_ROW;
}

static inline int64_t scratch_size(int dim)
{
    return 3 * (block_size(dim) + BRICK_CELLS);
}

static inline struct range range_join(struct range a, struct range b)
{
    return (struct range){smaller(a.least, b.least), larger(a.most, b.most)};
}

static inline int64_t brick_number(const struct survey *survey, const int64_t index[3])
{
    return index[0] + survey->bricks.hi[0] * (index[1] + survey->bricks.hi[1] * index[2]);
}

static inline struct box brick_box(const struct survey *survey, const int64_t index[3])
{
    struct box box = survey->grid->own;
    for (int axis = 0; axis < 3; axis++) {
        box.lo[axis] += BRICK * index[axis];
        box.hi[axis] = smaller_index(box.hi[axis], box.lo[axis] + BRICK);
    }
    return box;
}

static inline int64_t brick_rows(const struct survey *survey, int axis)
{
    return survey->bricks.hi[(axis + 1) % 3] * survey->bricks.hi[(axis + 2) % 3];
}

/* The index of the first brick of a row along `axis`. */
static inline void brick_row_start(const struct survey *survey, int axis, int64_t row,
                                   int64_t index[3])
{
    int middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    index[axis] = 0;
    index[middle] = row % survey->bricks.hi[middle];
    index[outer] = row / survey->bricks.hi[middle];
}

#endif
