/* SSE2, the baseline of x86-64, for simd.h. */
#ifndef SDPLS_SIMD_SSE2_H
#define SDPLS_SIMD_SSE2_H

#define LANES 2
#include "simd/vec.h"

#include <emmintrin.h>

#define v_min(...) ((vec)_mm_min_pd(__VA_ARGS__))
#define v_max(...) ((vec)_mm_max_pd(__VA_ARGS__))
#define v_stream(to, value) _mm_stream_pd(to, value)
#define end_streaming() _mm_sfence()
#define v_sqrt(...) ((vec)_mm_sqrt_pd(__VA_ARGS__))
#define v_mask_bits(mask) ((unsigned)_mm_movemask_pd((vec)(mask)))

#endif
