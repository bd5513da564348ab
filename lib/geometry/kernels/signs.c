#include "geometry/kernels/signs.h"

#include "simd/simd.h"

#include <float.h>

/* Gives the sign bits to a harmless number, as comparing the bits themselves might trap. */
INLINE bool v_any_sign(vec_bits bits)
{
    return v_negative_lanes(v_times_sign(v_set(1), (vec)bits)) != 0;
}

/* The values of one brick in one plane. Missing cells repeat the last, which changes no range. */
INLINE bool widen_range(const double *first, const ptrdiff_t stride[3], int64_t cells, int64_t rows,
                        bool packed, double limit, struct range *range)
{
    /* Magnitudes order as their bits do, so bound - bits turns negative beyond the limit. */
    const vec_bits bound = (vec_bits)v_set(limit);
    vec least = v_set(range->least), most = v_set(range->most);
    for (int64_t j = 0; j < rows; j++) {
        const double *row = first + j * stride[1];
        vec part[BRICK / LANES];
        vec_bits beyond = {0};
        UNROLLED_FOR (int p = 0; p < BRICK / LANES; p++) {
            double loose[LANES];
            for (int lane = 0, i = p * LANES; !packed && lane < LANES; lane++, i++)
                loose[lane] = row[(i < cells ? i : cells - 1) * stride[0]];
            part[p] = v_load(packed ? row + p * LANES : loose);
            beyond |= bound - (vec_bits)v_abs(part[p]);
        }
        if (v_any_sign(beyond))
            return false;
        UNROLLED_FOR (int p = 0; p < BRICK / LANES; p++) {
            least = v_min(least, part[p]);
            most = v_max(most, part[p]);
        }
    }
    *range = (struct range){-v_largest(-least), v_largest(most)};
    return true;
}

bool KERNEL_NAME(brick_ranges)(const double *values, const ptrdiff_t stride[3],
                               const int64_t length[3], double limit, struct range *ranges,
                               ptrdiff_t range_stride)
{
    const bool unit = stride[0] == 1 || stride[0] == -1;
    for (int64_t k = 0; k < length[2]; k++)
        for (int64_t i = 0; i < length[0]; i += BRICK) {
            const double *first = values + k * stride[2] + i * stride[0];
            struct range *range = ranges + i / BRICK * range_stride;
            if (k == 0)
                *range = (struct range){DBL_MAX, -DBL_MAX};
            const int64_t cells = length[0] - i;
            if (!(unit && cells >= BRICK
                      ? widen_range(first - (stride[0] < 0 ? BRICK - 1 : 0), stride, BRICK,
                                    length[1], true, limit, range)
                      : widen_range(first, stride, cells, length[1], false, limit, range)))
                return false;
        }
    return true;
}

INLINE cell_marks marks_of_span(const struct cell_span *span)
{
    return (1U << (BRICK + span->hi[0])) - (1U << (BRICK + span->lo[0]));
}

/* A row's negative cells are in the low half of a word, and its other cells in the high half. */
INLINE uint64_t signs_of_row(const double *row, const struct cell_span *span)
{
    cell_marks negative = 0;
    for (int i = span->lo[0]; i < span->hi[0]; i += LANES)
        negative |= v_negative_lanes(v_load(row + i)) << (BRICK + i);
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

bool KERNEL_NAME(mark_near)(const double *block, const struct cell_span *signs, const int reach[3],
                            const struct cell_span *wanted, cell_marks near[MARK_ROWS])
{
    uint64_t rows[BLOCK_ROWS][BLOCK_ROWS], along_y[BLOCK_ROWS], all = 0;
    for (int k = signs->lo[2]; k < signs->hi[2]; k++)
        for (int j = signs->lo[1]; j < signs->hi[1]; j++)
            all |= rows[k - signs->lo[2]][j - signs->lo[1]] =
                signs_of_row(block + block_offset(0, j, k), signs);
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
