/* Finds where phi changes sign, and fills in the rest. */
#ifndef SDPLS_GEOMETRY_KERNELS_SIGNS_H
#define SDPLS_GEOMETRY_KERNELS_SIGNS_H

#include "geometry/kernels/block.h"
#include "simd/isa.h"

#include <stdbool.h>

/* Marks the `wanted` cells that have both signs within `reach`, among the cells of `signs`. Zero
 * counts as positive. False if none is marked. */
DECLARE_KERNEL(bool, mark_near,
               (const double *padded, const struct cell_span *signs, const int reach[3],
                const struct cell_span *wanted, cell_marks near[MARK_ROWS]));

DECLARE_KERNEL(void, fill_row, (double *row, ptrdiff_t stride, int64_t length, double value));

#endif
