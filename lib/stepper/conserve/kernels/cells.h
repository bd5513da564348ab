/* Conservation's passes over the cells of one block. */
#ifndef SDPLS_STEPPER_CONSERVE_KERNELS_CELLS_H
#define SDPLS_STEPPER_CONSERVE_KERNELS_CELLS_H

#include "geometry/drops/cell_mask.h"
#include "geometry/kernels/block.h"
#include "simd/isa.h"

/* The negative cells. Rows are read whole. Meanwhile the `next` block, with the same strides, is
 * fetched. */
DECLARE_KERNEL(void, negative_cells,
               (const double *phi, const ptrdiff_t stride[3], const struct block_shape *shape,
                const double *next, struct cell_mask *negative));

/* Few of a block's cells are cut, and only those have a value, in the order of their offsets. */
struct fractions {
    struct cell_mask cut, full;
    int count;
    double *values;
};

/* From fractions that are laid out as a result. Only the `known` ones count; other cells are full
 * if they are negative. */
DECLARE_KERNEL(void, pack_fractions,
               (const double *fraction, const struct cell_mask *known,
                const struct cell_mask *negative, struct fractions *packed));

/* The reverse, for the rows that have a bit; these include all that have a cut cell. */
DECLARE_KERNEL(void, unpack_fractions,
               (const struct fractions *packed, uint64_t rows, double *fraction));

/* Fills some cells of a 3D block, and at least two layers around them, from its 27 tiles, which
 * count with x fastest. */
DECLARE_KERNEL(void, pad_block,
               (const double *const tiles[], const struct cell_mask *cells, double *padded));

/* A hash of a block's values and of the two layers around it. */
DECLARE_KERNEL(uint64_t, digest_block, (const double *padded, const struct block_shape *shape));

/* Each term is split into a multiple of 2^-16 and one of 2^-60, so that plain additions are exact,
 * and do not depend on how the blocks lie. */
enum { SPLIT_TERMS = 12 };
struct split_sums {
    double coarse[SPLIT_TERMS], fine[SPLIT_TERMS];
};

/* Adds the terms of some cells, which follow each other. */
DECLARE_KERNEL(void, add_split, (const double *terms, int cells, struct split_sums *sums));

/* A cell's size, and the edge of the band there, are the largest of its three entries. */
struct cell_sizes {
    double size[3][BLOCK], edge[3][BLOCK];
};

/* A shift c adds fade * clamp(c * max(weight - floor, 0), +-limit) to phi. */
struct shift_weights {
    float *fade;
    const float *weight;
};

struct move {
    double from, to, limit, floor;
};

/* The fade is 1 in `core`. In the rest of `reached` it falls to 0 as |phi| goes to `end` cells, or
 * to the edge, from the share `start` of that. Beyond the edge it is 0. */
struct fade_rule {
    double start, end;
    struct cell_mask core, reached;
    const double *next_phi; /* the next block's, to prefetch */
};

/* `moving` receives the cells whose fade is not 0, and only theirs is set. */
DECLARE_KERNEL(void, fade_shift,
               (const double *phi, const ptrdiff_t stride[3], const struct cell_sizes *sizes,
                const struct fade_rule *rule, float *fade, struct cell_mask *moving));

/* Changes the shift of some moving cells, and keeps them within the edge. Adds those above the
 * floor to `moved`. True if one has changed its sign. */
DECLARE_KERNEL(bool, move_cells,
               (double *phi, const ptrdiff_t stride[3], const struct cell_sizes *sizes,
                const struct cell_mask *cells, struct shift_weights weights, struct move move,
                struct cell_mask *moved));

#endif
