/* What a block learns from the 3 x 3 (x 3) blocks around it. They are numbered with x fastest. */
#ifndef SDPLS_STEPPER_CONSERVE_KERNELS_SPREAD_H
#define SDPLS_STEPPER_CONSERVE_KERNELS_SPREAD_H

#include "geometry/drops/cell_mask.h"
#include "simd/isa.h"

enum { MOST_AROUND = 27, SMOOTHING_RADIUS = 4 };

/* The middle block's cells that are at most `layers`, up to 7, from `cells` of the 27 blocks.
 * Corners count as one layer. */
DECLARE_KERNEL(void, spread_cells,
               (const struct cell_mask *const cells[MOST_AROUND], int layers,
                struct cell_mask *within));

/* The middle block's cells with both signs within one layer. */
DECLARE_KERNEL(void, cells_between,
               (const struct cell_mask *const negative[MOST_AROUND], struct cell_mask *between));

/* A bit for each of the 27 blocks that may have a cell so near to these cells of the middle one. */
DECLARE_KERNEL(uint32_t, blocks_reached, (const struct cell_mask *cells, int layers));

static inline float smoothing_share(int distance)
{
    static const float binomials[SMOOTHING_RADIUS + 1] = {70, 56, 28, 8, 1};
    return binomials[distance] / 256;
}

/* least + the binomial mean of the values over 9 cells per axis, a bell of 1.4 cells. NULL stands
 * for a block of zeros. Only the axes that are `along` take part. */
DECLARE_KERNEL(void, smooth_values,
               (int dim, const bool along[3], const float *const values[], float least,
                float *out));

/* Of a block's values, none of which is negative. */
DECLARE_KERNEL(float, largest_value, (const float *values, int count));

#endif
