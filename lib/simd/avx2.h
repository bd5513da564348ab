/* AVX2, for simd.h. */
#ifndef SDPLS_SIMD_AVX2_H
#define SDPLS_SIMD_AVX2_H

#define LANES 4
#include "simd/vec.h"

#include <immintrin.h>

#define v_min(...) ((vec)_mm256_min_pd(__VA_ARGS__))
#define v_max(...) ((vec)_mm256_max_pd(__VA_ARGS__))
#define v_stream(to, value) _mm256_stream_pd(to, value)
#define end_streaming() _mm_sfence()
#define v_sqrt(...) ((vec)_mm256_sqrt_pd(__VA_ARGS__))
#ifdef __FMA__
#define v_fma(...) ((vec)_mm256_fmadd_pd(__VA_ARGS__))
#define v_fnma(...) ((vec)_mm256_fnmadd_pd(__VA_ARGS__))
#endif
#define v_select(mask, yes, no) ((vec)_mm256_blendv_pd(no, yes, (vec)(mask)))
#define v_mask_bits(mask) ((unsigned)_mm256_movemask_pd((vec)(mask)))

#endif
