/* Conservation's passes over the cells of one block. Fractions are laid out as a result. */
#ifndef SDPLS_STEPPER_CONSERVE_KERNELS_CELLS_H
#define SDPLS_STEPPER_CONSERVE_KERNELS_CELLS_H

#include "geometry/drops/cell_mask.h"
#include "geometry/kernels/block.h"
#include "simd/isa.h"

/* The negative cells. Rows are read whole. */
DECLARE_KERNEL(void, negative_cells,
               (const double *phi, const ptrdiff_t stride[3], const struct block_shape *shape,
                struct cell_mask *negative));

/* The cells whose two fractions differ. With a padded phi, also those where `after` is not the 0 or
 * 1 of phi's sign. */
DECLARE_KERNEL(void, changed_cells,
               (const double *before, const double *after, const double *padded,
                const struct block_shape *shape, struct cell_mask *changed));

/* A hash of a block's values and of the two layers around it. */
DECLARE_KERNEL(uint64_t, digest_block, (const double *padded, const struct block_shape *shape));

/* Where and how far a shift moves phi; see `struct volume_block`. */
struct shift_weights {
    float *fade, *weight;
};

/* fade = 1 in `core`; in the rest of `reached` it falls from 1 to 0 as |phi| goes from `start` to
 * `end`. It is 0 elsewhere, and from |phi| = `edge` on. False if it is 0 everywhere. */
struct fade_rule {
    double start, end, edge;
    struct cell_mask core, reached;
};
DECLARE_KERNEL(bool, fade_shift,
               (const double *phi, const ptrdiff_t stride[3], const struct block_shape *shape,
                const struct fade_rule *rule, float *fade));

/* A shift c adds fade * clamp(c * weight, +-limit) to phi. */
struct move {
    double from, to, limit;
};

/* Changes the shift of some cells, and keeps them within +-edge. */
DECLARE_KERNEL(void, move_cells,
               (double *phi, const ptrdiff_t stride[3], const struct block_shape *shape,
                const struct cell_mask *cells, struct shift_weights weights, struct move move,
                double edge));

#endif
