/* Transposition in registers. */
#ifndef SDPLS_SIMD_TRANSPOSE_H
#define SDPLS_SIMD_TRANSPOSE_H

#include "simd/simd.h"

#include <stddef.h>

enum { SQUARE = LANES >= 4 ? 4 : 2 };

#if LANES >= 4
/* gcc has no _mm256_loadu2_m128d before version 10. */
INLINE __m256d load_pairs(const double *low, const double *high)
{
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}
#endif

INLINE void transpose_square(const double *from, ptrdiff_t from_row, double *to, ptrdiff_t to_row)
{
#if LANES >= 4
    for (ptrdiff_t half = 0; half < 4; half += 2) {
        __m256d even = load_pairs(from + half, from + 2 * from_row + half);
        __m256d odd = load_pairs(from + from_row + half, from + 3 * from_row + half);
        _mm256_storeu_pd(to + half * to_row, _mm256_unpacklo_pd(even, odd));
        _mm256_storeu_pd(to + (half + 1) * to_row, _mm256_unpackhi_pd(even, odd));
    }
#else
    vec first = v_load(from), second = v_load(from + from_row);
    v_store(to, (vec){first[0], second[0]});
    v_store(to + to_row, (vec){first[1], second[1]});
#endif
}

#if LANES == 8
INLINE __m512d load_halves(const double *low, const double *high)
{
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high),
                              1);
}

/* Eight rows of four values, so that whole vectors are stored. */
INLINE void transpose_two_squares(const double *from, ptrdiff_t from_row, double *to,
                                  ptrdiff_t to_row)
{
    __m512d rows[4];
    UNROLLED_FOR (int n = 0; n < 4; n++) {
        const double *row = from + (n % 2 + n / 2 * 4) * from_row;
        rows[n] = load_halves(row, row + 2 * from_row);
    }
    const __m512d even[2] = {_mm512_unpacklo_pd(rows[0], rows[1]),
                             _mm512_unpacklo_pd(rows[2], rows[3])};
    const __m512d odd[2] = {_mm512_unpackhi_pd(rows[0], rows[1]),
                            _mm512_unpackhi_pd(rows[2], rows[3])};
    v_store(to, _mm512_shuffle_f64x2(even[0], even[1], 0x88));
    v_store(to + to_row, _mm512_shuffle_f64x2(odd[0], odd[1], 0x88));
    v_store(to + 2 * to_row, _mm512_shuffle_f64x2(even[0], even[1], 0xdd));
    v_store(to + 3 * to_row, _mm512_shuffle_f64x2(odd[0], odd[1], 0xdd));
}
#endif

/* Needs at least SQUARE rows and columns; the last squares overlap those before them. */
INLINE void transpose_plane(const double *from, ptrdiff_t from_row, double *to, ptrdiff_t to_row,
                            int64_t rows, int64_t columns)
{
#if LANES == 8
    if (rows % LANES == 0 && columns % SQUARE == 0) {
        for (int64_t row = 0; row < rows; row += LANES)
#pragma GCC unroll 4
            for (int64_t column = 0; column < columns; column += SQUARE)
                transpose_two_squares(from + row * from_row + column, from_row,
                                      to + column * to_row + row, to_row);
        return;
    }
#endif
    for (int64_t next_row = 0; next_row < rows; next_row += SQUARE) {
        int64_t row = next_row + SQUARE > rows ? rows - SQUARE : next_row;
        for (int64_t next_column = 0; next_column < columns; next_column += SQUARE) {
            int64_t column = next_column + SQUARE > columns ? columns - SQUARE : next_column;
            transpose_square(from + row * from_row + column, from_row, to + column * to_row + row,
                             to_row);
        }
    }
}

#endif
