/* What a block learns from the 3 x 3 (x 3) blocks around it. They are numbered with x fastest, and
 * NULL stands for one that has nothing. */
#ifndef SDPLS_STEPPER_CONSERVE_KERNELS_SPREAD_H
#define SDPLS_STEPPER_CONSERVE_KERNELS_SPREAD_H

#include "geometry/drops/cell_mask.h"
#include "simd/isa.h"

enum { MOST_AROUND = 27 };

/* within[d] receives the middle block's cells that are at most d layers from one of `cells`, for
 * d = 0 to `layers`, which is at most 8. Corners count as one layer. */
DECLARE_KERNEL(void, spread_cells,
               (int dim, const struct cell_mask *const cells[], int layers,
                struct cell_mask within[]));

/* least + the binomial mean of the values over 9 cells per axis, a bell of 1.4 cells. */
DECLARE_KERNEL(void, smooth_values,
               (int dim, const float *const values[], float least, float *out));

#endif
