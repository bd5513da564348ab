#include "geometry/kernels/signs.h"

#include "simd/simd.h"

INLINE cell_marks marks_of_span(const struct cell_span *span)
{
    return (1U << (BLOCK + span->hi[0])) - (1U << (BLOCK + span->lo[0]));
}

/* Reads the cells from `first` on. Those before are in the words of the block before. */
INLINE uint64_t find_words(const double *padded, const struct cell_span *span, int first,
                           int vectors, bool follows, struct sign_rows *signs)
{
    const cell_marks counted = marks_of_span(span);
    const int rows = span->hi[1] - span->lo[1], planes = span->hi[2] - span->lo[2];
    uint64_t fresh[PADDED_ROWS][PADDED_ROWS + LANES];
    for (int k = 0; k < planes; k++) {
        const double *row = padded + padded_offset(first, span->lo[1], span->lo[2] + k);
#pragma GCC unroll 2
        for (int j = 0; j < rows; j++, row += PADDED_ROW) {
            cell_marks negative = 0;
            UNROLLED_FOR (int n = vectors - 1; n >= 0; n--)
                negative = (negative << LANES) + v_negative_lanes(v_load(row + n * LANES));
            fresh[k][j] = negative;
        }
    }
    for (int k = 0; k < planes && !follows; k++)
        memset(signs->words[PADDING + span->lo[2] + k], 0, sizeof signs->words[0]);
    vec_words all = {0};
    for (int j = 0; j < rows; j += LANES) {
        vec_words kept;
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
            kept[lane] = j + lane < rows ? counted : 0;
        uint64_t *words = &signs->words[PADDING + span->lo[2]][PADDING + span->lo[1] + j];
        for (int k = 0; k < planes; k++, words += PADDED_ROWS + BLOCK) {
            const vec_words negative = (v_load_words(fresh[k] + j) << (BLOCK + first) |
                                        (v_load_words(words) & UINT32_MAX) >> BLOCK) &
                                       kept;
            const vec_words both = negative | (negative ^ kept) << 32;
            memcpy(words, &both, sizeof both);
            all |= both;
        }
    }
    uint64_t any = 0;
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        any |= all[lane];
    return any;
}

bool KERNEL_NAME(find_signs)(const double *padded, const struct cell_span *span, bool follows,
                             struct sign_rows *signs)
{
    enum { NARROW = (12 + LANES - 1) / LANES, USUAL = 16 / LANES, WIDE = PADDED_ROW / LANES };
    const int first = span->lo[0], cells = span->hi[0] - first;
    const int known = follows ? signs->span.hi[0] - BLOCK : first;
    signs->span = *span;
    const uint64_t all = follows && span->hi[0] - known <= BLOCK
                             ? find_words(padded, span, known, BLOCK / LANES, true, signs)
                         : cells <= 12 ? find_words(padded, span, first, NARROW, false, signs)
                         : cells <= 16 ? find_words(padded, span, first, USUAL, false, signs)
                                       : find_words(padded, span, first, WIDE, false, signs);
    return (cell_marks)all != 0 && all >> 32 != 0;
}

enum { ROW_VECTORS = (BLOCK + 2 + LANES - 1) / LANES };

/* Each lane holds a row of the block or its ghost layer. */
INLINE bool mark_within(const struct sign_rows *signs, const int reach[3],
                        const struct cell_span *wanted, cell_marks near[MARK_ROWS])
{
    const int lowest = signs->span.lo[2], end = signs->span.hi[2];
    vec_words along_y[PADDED_ROWS][ROW_VECTORS];
    for (int k = lowest; k < end; k++) {
        vec_words any[ROW_VECTORS] = {{0}};
        UNROLLED_FOR (int shift = -reach[1]; shift <= reach[1]; shift++)
            UNROLLED_FOR (int n = 0; n < ROW_VECTORS; n++)
                any[n] |= v_load_words(&signs->words[PADDING + k][PADDING - 1 + shift + n * LANES]);
        UNROLLED_FOR (int n = 0; n < ROW_VECTORS; n++)
            along_y[PADDING + k][n] = any[n];
    }
    vec_words counted[ROW_VECTORS], found = {0};
    const cell_marks in_row = marks_of_span(wanted);
    UNROLLED_FOR (int n = 0; n < ROW_VECTORS; n++)
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
            const int j = n * LANES + lane - 1;
            counted[n][lane] = j >= wanted->lo[1] && j < wanted->hi[1] ? in_row : 0;
        }
#pragma GCC unroll 25
    for (int row = 0; row < MARK_ROWS; row += 4)
        memset(near + row, 0, 4 * sizeof *near);
    for (int k = wanted->lo[2]; k < wanted->hi[2]; k++) {
        vec_words any[ROW_VECTORS] = {{0}};
        UNROLLED_FOR (int shift = -reach[2]; shift <= reach[2]; shift++)
            if (k + shift >= lowest && k + shift < end)
                UNROLLED_FOR (int n = 0; n < ROW_VECTORS; n++)
                    any[n] |= along_y[PADDING + k + shift][n];
        UNROLLED_FOR (int n = 0; n < ROW_VECTORS; n++) {
            UNROLLED_FOR (int step = 0; step < reach[0]; step++)
                any[n] |= any[n] << 1 | any[n] >> 1;
            const vec_words marks = any[n] & any[n] >> 32 & counted[n];
            found |= marks;
            UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
                if (n * LANES + lane < BLOCK + 2)
                    near[mark_row(n * LANES + lane - 1, k)] = (cell_marks)marks[lane];
        }
    }
    return v_mask_bits(v_any_bit((vec_bits)found)) != 0;
}

bool KERNEL_NAME(mark_by_signs)(const struct sign_rows *signs, const int reach[3],
                                const struct cell_span *wanted, cell_marks near[MARK_ROWS])
{
    const int common =
        reach[0] == reach[1] && (reach[0] == reach[2] || signs->span.hi[2] - signs->span.lo[2] == 1)
            ? reach[0]
            : 0;
    return common == 1   ? mark_within(signs, (int[]){1, 1, 1}, wanted, near)
           : common == 2 ? mark_within(signs, (int[]){2, 2, 2}, wanted, near)
                         : mark_within(signs, reach, wanted, near);
}

bool KERNEL_NAME(mark_near)(const double *padded, const struct cell_span *span, const int reach[3],
                            const struct cell_span *wanted, cell_marks near[MARK_ROWS])
{
    struct sign_rows signs;
    return KERNEL_NAME(find_signs)(padded, span, false, &signs) &&
           KERNEL_NAME(mark_by_signs)(&signs, reach, wanted, near);
}

void KERNEL_NAME(write_rows)(const struct result *result, row_set rows, int length, double *first,
                             const ptrdiff_t stride[3])
{
    double constants[2][BLOCK];
    for (int i = 0; i < BLOCK; i += LANES) {
        v_store(constants[0] + i, v_set(result->outside));
        v_store(constants[1] + i, v_set(result->inside));
    }
    for (; rows; rows &= rows - 1) {
        const unsigned row = (unsigned)__builtin_ctzll(rows);
        const double *choices[] = {constants[result->inside_rows >> row & 1],
                                   result->values + BLOCK * row};
        const double *from = choices[result->busy >> row & 1];
        double *to = first + row % BLOCK * stride[1] + row / BLOCK * stride[2];
        if (length == BLOCK)
            UNROLLED_FOR (int i = 0; i < BLOCK; i += LANES)
                v_store(to + i, v_load(from + i));
        else
            memcpy(to, from, (size_t)length * sizeof *to);
    }
}

void KERNEL_NAME(fill_row)(double *row, ptrdiff_t stride, int64_t length, double value)
{
    if ((stride == 1 || stride == -1) && length >= LANES) {
        double *first = stride == 1 ? row : row - (length - 1);
        for (int64_t i = 0; i < length - LANES; i += LANES)
            v_store(first + i, v_set(value));
        v_store(first + length - LANES, v_set(value));
    } else {
        for (int64_t i = 0; i < length; i++)
            row[i * stride] = value;
    }
}
