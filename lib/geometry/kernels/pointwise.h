/* The geometry of a block that needs no more than a line of cells. */
#ifndef SDPLS_GEOMETRY_KERNELS_POINTWISE_H
#define SDPLS_GEOMETRY_KERNELS_POINTWISE_H

#include "geometry/kernels/signs.h"
#include "geometry/kernels/spacing.h"
#include "simd/isa.h"

enum smoothed { SMOOTHED_STEP, SMOOTHED_DELTA };

DECLARE_KERNEL(void, smooth,
               (const double *padded, const struct block_shape *shape, enum smoothed kind,
                double width, double *out));

enum { NO_CROSSING = -1 };

/* The share of the way to the next cell along the axis at which phi is zero. Only the cells of
 * `shape` have a next one. Gives the rows that it has set; the others have no crossing. */
DECLARE_KERNEL(row_set, crossings,
               (const double *padded, const struct sign_rows *signs,
                const struct block_shape *shape, const struct spacing *spacing, int axis,
                double *out));

#endif
