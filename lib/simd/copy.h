/* Whole-array operations on 3D arrays with any strides. Lengths are positive. */
#ifndef SDPLS_SIMD_COPY_H
#define SDPLS_SIMD_COPY_H

#include "simd/isa.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Vectorised when each array has a unit stride, along the same axis or not. */
DECLARE_KERNEL(void, copy,
               (const double *from, const ptrdiff_t from_stride[3], double *to,
                const ptrdiff_t to_stride[3], const int64_t length[3]));

/* Whether every |value| <= limit. A NaN is not, and raises no floating-point exception. */
DECLARE_KERNEL(bool, all_within,
               (const double *values, const ptrdiff_t stride[3], const int64_t length[3],
                double limit));

#endif
