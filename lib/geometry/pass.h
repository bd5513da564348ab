/* One pass over the blocks of a range scan. It visits each block near a sign change once, in any
 * order and on any thread, and writes a constant to the outputs of the others. It cannot fail, and
 * needs no other rank. */
#ifndef SDPLS_GEOMETRY_PASS_H
#define SDPLS_GEOMETRY_PASS_H

#include "geometry/kernels/signs.h"
#include "geometry/scan.h"
#include "geometry/spacing.h"

/* A block near the interface. The arrays have the layouts of kernels/block.h. */
struct block {
    const sdpls_grid *grid;
    const struct solid
        *solid; /* NULL unless one is near; the block is then visited, if not deep in it */
    struct box box;
    int64_t number;
    struct block_shape shape;
    const struct spacing *spacing;
    const double *phi;     /* padded */
    struct patch gathered; /* the part of it that is filled */
    bool has_ghosts;       /* whether that reaches beyond a side that is not periodic */
    const struct sign_rows *signs;
    const cell_marks *near;    /* the cells within reach of a sign change */
    double *out[MOST_RESULTS]; /* results, of which the visit sets all cells of the busy rows */
    /* A visit may leave up to HANDED_ON doubles for that of the next block along x, which finds
     * them if it `follows`. */
    void *handed_on;
    bool follows;
    row_set *busy; /* per result; a visit may take out rows that hold their sign's constant */
};

/* What the outputs hold since the last pass, so that the next may leave what stays. */
struct written {
    bool is_known;
    uint8_t *verdicts; /* by the block's number */
    row_set *rows; /* for a block that was visited: those inside, then each output's busy ones */
};

struct pass {
    int reach[3];    /* how many cells away a sign change matters; all 0 if neighbours do not */
    int ghost_layer; /* 1 if the cells around the block are to be marked as well, else 0 */
    int depth;       /* the layers around a block that a visit reads */
    struct ghost_degrees ghosts; /* if the scan's ghosts count, only room is made for these */
    double shift;                /* is added to phi */
    double margin;               /* blocks with |phi| below this are visited too */
    double inside[MOST_RESULTS],
        outside[MOST_RESULTS]; /* the outputs of blocks that are not visited */
    void (*visit)(const struct block *block, void *context);
    void (*visit_inside)(const struct block *block, void *context); /* or NULL; gets no arrays */
    void *context;
    struct written *written; /* or NULL */
};

void sdpls_pass(const struct range_scan *scan, const struct pass *pass);

/* Marks cells as the pass does, with at most its reach and ghost layer. False if there are none. */
bool sdpls_mark_block(const struct block *block, const int reach[3], int ghost_layer,
                      cell_marks near[MARK_ROWS]);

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
