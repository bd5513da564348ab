/* NEON, the baseline of 64-bit Arm, for simd.h. */
#ifndef SDPLS_SIMD_NEON_H
#define SDPLS_SIMD_NEON_H

#define LANES 2
#include "simd/vec.h"

#include <arm_neon.h>

#define v_sqrt(a) ((vec)vsqrtq_f64((float64x2_t)(a)))
#define v_fma(a, b, c) ((vec)vfmaq_f64((float64x2_t)(c), (float64x2_t)(a), (float64x2_t)(b)))

#endif
