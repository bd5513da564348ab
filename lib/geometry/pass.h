/* One pass over the blocks of a range scan. It visits each block near a sign change once, in any
 * order and on any thread, and writes a constant to the outputs of the others. It cannot fail, and
 * needs no other rank. */
#ifndef SDPLS_GEOMETRY_PASS_H
#define SDPLS_GEOMETRY_PASS_H

#include "geometry/scan.h"
#include "geometry/spacing.h"

/* A block near the interface. The arrays have the layouts of kernels/block.h. */
struct block {
    const sdpls_grid *grid;
    struct box box;
    int64_t number;
    struct block_shape shape;
    const struct spacing *spacing;
    const double *phi;      /* padded */
    const cell_marks *near; /* the cells within reach of a sign change */
    double *work[2];        /* padded arrays with finite values */
    double *out[3];         /* results, of which the visit sets all of the block's cells */
};

struct pass {
    int reach[3];    /* how many cells away a sign change matters; all 0 if neighbours do not */
    int ghost_layer; /* 1 if the cells around the block are to be marked as well, else 0 */
    int depth;       /* the layers around a block that a visit reads */
    struct ghost_degrees ghosts;
    double shift;           /* is added to phi */
    double margin;          /* blocks with |phi| below this are visited too */
    double inside, outside; /* the outputs of blocks that are not visited */
    void (*visit)(const struct block *block, void *context);
    void (*visit_inside)(const struct block *block, void *context); /* or NULL; gets no arrays */
    void *context;
};

void sdpls_pass(const struct range_scan *scan, const struct pass *pass);

/* Opens a range scan, makes one pass and closes it. Collective. */
sdpls_status sdpls_pass_field(const sdpls_field *phi, struct scan_plan plan, sdpls_status checked,
                              const struct pass *pass);

/* A padded array as a patch over `box`, which lies within its padding. */
static inline struct patch padded_patch(const struct block *block, double *padded, struct box box)
{
    const int64_t *first = block->box.lo;
    for (int axis = 0; axis < block->shape.dim; axis++)
        ASSERT(box.lo[axis] >= first[axis] - PADDING &&
               box.hi[axis] <= first[axis] + BLOCK + PADDING);
    padded += padded_offset((int)(box.lo[0] - first[0]), (int)(box.lo[1] - first[1]),
                            (int)(box.lo[2] - first[2]));
    return (struct patch){padded, {1, PADDED_ROW, PADDED_PLANE}, box};
}

static inline struct patch result_patch(const struct block *block, int output)
{
    return (struct patch){block->out[output], {1, BLOCK, BLOCK * BLOCK}, block->box};
}

#endif
