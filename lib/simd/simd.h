/* A vector of LANES doubles for the instruction set being compiled; + - * / work on it directly.
 * The build forbids the compiler to fuse products with sums, so a formula gives the same bits in
 * every lane and wherever it is inlined. Only v_fma and v_fnma fuse, where the hardware can. */
#ifndef SDPLS_SIMD_SIMD_H
#define SDPLS_SIMD_SIMD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* For the short loops whose indices must become constants. */
#define UNROLLED_FOR(...) _Pragma("GCC unroll 9") for (__VA_ARGS__)
#ifdef __clang__
/* A loop that it leaves rolled costs only time. */
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

/* Each of these sets LANES and defines the operations that it has instructions for. The portable
 * forms below serve for the rest. */
#if defined(__AVX512F__) && defined(__AVX512DQ__)
#include "simd/avx512.h"
#elif defined(__AVX2__)
#include "simd/avx2.h"
#elif defined(__SSE2__)
#include "simd/sse2.h"
#elif defined(__aarch64__)
#include "simd/neon.h"
#else
#include "simd/vec.h"
#endif

INLINE vec v_set(double value)
{
    return value - (vec){0};
}

/* None of these needs alignment. */
INLINE vec v_load(const double *from)
{
    vec value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE vec_words v_load_words(const uint64_t *from)
{
    vec_words words;
    memcpy(&words, from, sizeof words);
    return words;
}

INLINE void v_store(double *to, vec value)
{
    typedef vec unaligned __attribute__((aligned(8)));
    *(unaligned *)to = value;
}

/* An aligned store that need not read the memory first, nor keep it in the cache. Other threads see
 * it after end_streaming. */
#ifndef v_stream
#define v_stream v_store
#define end_streaming() ((void)0)
#endif

INLINE vec v_abs(vec a)
{
    return (vec)((vec_bits)a & INT64_MAX);
}

/* a, negated in the lanes where b has its sign bit set. */
INLINE vec v_times_sign(vec a, vec b)
{
    return (vec)((vec_bits)a ^ ((vec_bits)b & INT64_MIN));
}

/* A vec_mask holds a truth value per lane, and combines with & and |. As bits, lane 0 is lowest. */
#ifndef MASK_REGISTERS
typedef vec_bits vec_mask;

INLINE vec_mask v_less(vec a, vec b)
{
    return (vec_mask)(a < b);
}

INLINE vec_mask v_differs(vec a, vec b)
{
    return (vec_mask)(a != b);
}

INLINE vec_mask v_any_bit(vec_bits a)
{
    return (vec_mask)(a != 0);
}

#ifndef v_select
INLINE vec v_select(vec_mask mask, vec yes, vec no)
{
    return (vec)((mask & (vec_bits)yes) | (~mask & (vec_bits)no));
}
#endif

#ifndef v_mask_bits
INLINE unsigned v_mask_bits(vec_mask mask)
{
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
}
#endif

INLINE vec_mask v_bits_mask(unsigned bits)
{
    vec_bits lane_bit = {0};
    for (int lane = 0; lane < LANES; lane++)
        lane_bit[lane] = 1 << lane;
    return (vec_mask)((lane_bit & (int64_t)bits) == lane_bit);
}
#endif

enum { ALL_LANES = (1 << LANES) - 1 };

INLINE unsigned v_negative_lanes(vec a)
{
    return v_mask_bits(v_less(a, v_set(0)));
}

#ifndef v_min
INLINE vec v_min(vec a, vec b)
{
    return v_select(v_less(a, b), a, b);
}
#endif

#ifndef v_max
INLINE vec v_max(vec a, vec b)
{
    return v_select(v_less(b, a), a, b);
}
#endif

#ifndef v_sqrt
INLINE vec v_sqrt(vec a)
{
    return (vec){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])};
}
#endif

/* a b + c */
#ifndef v_fma
INLINE vec v_fma(vec a, vec b, vec c)
{
    return a * b + c;
}
#endif

/* c - a b */
#ifndef v_fnma
INLINE vec v_fnma(vec a, vec b, vec c)
{
    return v_fma(-a, b, c);
}
#endif

INLINE vec v_within(vec value, vec limit)
{
    return v_max(v_min(value, limit), -limit);
}

/* Rises from exactly 0 at x <= 0 to exactly 1 at x >= 1, with two continuous derivatives. */
INLINE vec v_smoothstep(vec x)
{
    x = v_min(v_max(x, v_set(0)), v_set(1));
    return x * x * (x * v_fma(x, v_fma(x, v_set(6), v_set(-15)), v_set(10)));
}

INLINE double v_largest(vec a)
{
    double largest = a[0];
    for (int lane = 1; lane < LANES; lane++)
        largest = a[lane] > largest ? a[lane] : largest;
    return largest;
}

#endif
