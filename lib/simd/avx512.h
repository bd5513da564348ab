/* AVX-512, for simd.h. */
#ifndef SDPLS_SIMD_AVX512_H
#define SDPLS_SIMD_AVX512_H

#define LANES 8
#include "simd/vec.h"

#include <immintrin.h>

#define v_min(...) ((vec)_mm512_min_pd(__VA_ARGS__))
#define v_max(...) ((vec)_mm512_max_pd(__VA_ARGS__))
#define v_stream(to, value) _mm512_stream_pd(to, value)
#define end_streaming() _mm_sfence()
#define v_sqrt(...) ((vec)_mm512_sqrt_pd(__VA_ARGS__))
#define v_fma(...) ((vec)_mm512_fmadd_pd(__VA_ARGS__))
#define v_fnma(...) ((vec)_mm512_fnmadd_pd(__VA_ARGS__))

#define MASK_REGISTERS
typedef __mmask8 vec_mask;

INLINE vec_mask v_less(vec a, vec b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE vec_mask v_differs(vec a, vec b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_NEQ_OQ);
}

INLINE vec_mask v_any_bit(vec_bits a)
{
    return _mm512_test_epi64_mask((__m512i)a, (__m512i)a);
}

INLINE vec v_select(vec_mask mask, vec yes, vec no)
{
    return _mm512_mask_blend_pd(mask, no, yes);
}

INLINE unsigned v_mask_bits(vec_mask mask)
{
    return mask;
}

INLINE vec_mask v_bits_mask(unsigned bits)
{
    return (vec_mask)bits;
}

#endif
