/* One pass over the bricks of a survey. It cannot fail, and needs no other rank. */
#ifndef SDPLS_GEOMETRY_SWEEP_H
#define SDPLS_GEOMETRY_SWEEP_H

#include "geometry/survey.h"

/* A brick near the interface. The arrays have the layouts of kernels/brick.h. */
struct brick {
    const sdpls_grid *grid;
    struct box box;
    int64_t number;
    struct brick_shape shape;
    const double *phi;      /* a block */
    const cell_marks *near; /* the cells within reach of a sign change */
    double *work[2];        /* blocks with finite values */
    double *out[3];         /* results, of which the visit sets all of the brick's cells */
};

struct sweep {
    int reach[3]; /* how many cells away a sign change matters; all 0 if neighbours do not */
    int rim;      /* 1 if the cells around the brick are to be marked as well, else 0 */
    int depth;    /* the layers around a brick that a visit reads */
    struct ghost_degrees ghosts;
    double shift;           /* is added to phi */
    double margin;          /* bricks with |phi| below this are visited too */
    double inside, outside; /* the outputs of bricks that are not visited */
    void (*visit)(const struct brick *brick, void *context);
    void (*pass_inside)(const struct brick *brick, void *context); /* may be NULL; gets no arrays */
    void *context;
};

void sdpls_sweep(const struct survey *survey, const struct sweep *sweep);

/* Opens a survey, sweeps once and closes it. Collective. */
sdpls_status sdpls_sweep_field(const sdpls_field *phi, struct survey_plan plan,
                               sdpls_status checked, const struct sweep *sweep);

/* A block as a patch over `box`, which lies within the block's margins. */
static inline struct patch block_patch(const struct brick *brick, double *block, struct box box)
{
    struct patch patch = {block, {1, BLOCK_ROW, BLOCK_PLANE}, brick->box};
    patch.first = patch_at(&patch, box.lo);
    patch.box = box;
    return patch;
}

static inline struct patch result_patch(const struct brick *brick, int output)
{
    return (struct patch){brick->out[output], {1, BRICK, BRICK * BRICK}, brick->box};
}

#endif
