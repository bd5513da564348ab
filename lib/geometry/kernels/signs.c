#include "geometry/kernels/signs.h"

#include "simd/simd.h"

INLINE cell_marks marks_of_span(const struct cell_span *span)
{
    return (1U << (BLOCK + span->hi[0])) - (1U << (BLOCK + span->lo[0]));
}

/* A row's negative cells are in the low half of a word, and its other cells in the high half. */
INLINE uint64_t signs_of_row(const double *row, const struct cell_span *span)
{
    cell_marks negative = 0;
    for (int i = span->lo[0]; i < span->hi[0]; i += LANES)
        negative |= v_negative_lanes(v_load(row + i)) << (BLOCK + i);
    const cell_marks counted = marks_of_span(span);
    return (negative & counted) | (uint64_t)(~negative & counted) << 32;
}

/* The union of the words within `reach` of the one at `index`, from `lo` up to `hi`. */
INLINE uint64_t spread(const uint64_t *words, int index, int reach, int lo, int hi)
{
    uint64_t all = 0;
    const int last = index + reach < hi ? index + reach : hi - 1;
    for (int other = index - reach > lo ? index - reach : lo; other <= last; other++)
        all |= words[other - lo];
    return all;
}

bool KERNEL_NAME(mark_near)(const double *padded, const struct cell_span *signs, const int reach[3],
                            const struct cell_span *wanted, cell_marks near[MARK_ROWS])
{
    uint64_t rows[PADDED_ROWS][PADDED_ROWS], along_y[PADDED_ROWS], all = 0;
    for (int k = signs->lo[2]; k < signs->hi[2]; k++)
        for (int j = signs->lo[1]; j < signs->hi[1]; j++)
            all |= rows[k - signs->lo[2]][j - signs->lo[1]] =
                signs_of_row(padded + padded_offset(0, j, k), signs);
    if ((cell_marks)all == 0 || all >> 32 == 0)
        return false;
    memset(near, 0, MARK_ROWS * sizeof *near);
    cell_marks any = 0;
    for (int j = wanted->lo[1]; j < wanted->hi[1]; j++) {
        for (int k = 0; k < signs->hi[2] - signs->lo[2]; k++)
            along_y[k] = spread(rows[k], j, reach[1], signs->lo[1], signs->hi[1]);
        for (int k = wanted->lo[2]; k < wanted->hi[2]; k++) {
            uint64_t word = spread(along_y, k, reach[2], signs->lo[2], signs->hi[2]);
            for (int step = 0; step < reach[0]; step++)
                word |= word << 1 | word >> 1;
            any |= near[mark_row(j, k)] = (cell_marks)(word & word >> 32) & marks_of_span(wanted);
        }
    }
    return any != 0;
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
