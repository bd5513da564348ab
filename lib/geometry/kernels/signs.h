/* Finds where phi changes sign, and fills in the rest. */
#ifndef SDPLS_GEOMETRY_KERNELS_SIGNS_H
#define SDPLS_GEOMETRY_KERNELS_SIGNS_H

#include "geometry/kernels/brick.h"
#include "simd/isa.h"

#include <stdbool.h>

struct range {
    double least, most;
};

/* Gives the range of each brick of a row that runs along the first axis. False, and without a
 * floating-point exception, if a value is NaN or beyond +-limit. */
DECLARE_KERNEL(bool, brick_ranges,
               (const double *values, const ptrdiff_t stride[3], const int64_t length[3],
                double limit, struct range *ranges, ptrdiff_t range_stride));

/* Marks the `wanted` cells that have both signs within `reach`, among the cells of `signs`. Zero
 * counts as positive. False if none is marked. */
DECLARE_KERNEL(bool, mark_near,
               (const double *block, const struct cell_span *signs, const int reach[3],
                const struct cell_span *wanted, cell_marks near[MARK_ROWS]));

DECLARE_KERNEL(void, fill_row, (double *row, ptrdiff_t stride, int64_t length, double value));

#endif
