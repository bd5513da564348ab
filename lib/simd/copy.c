#include "simd/copy.h"

#include "simd/prefetch.h"
#include "simd/transpose.h"

#include <stdlib.h>

static int fastest_axis(const ptrdiff_t stride[3], const int64_t length[3])
{
    int fastest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (length[axis] > 1 &&
            (length[fastest] == 1 || labs(stride[axis]) < labs(stride[fastest])))
            fastest = axis;
    return fastest;
}

/* Rows are too short for the processor to fetch ahead by itself. */
enum { ROWS_AHEAD = 3 };

/* The last vector overlaps the one before it, so that no scalar tail is needed. Meanwhile the
 * values `ahead` of these are fetched. */
INLINE void copy_row(const double *from, double *to, int64_t length, ptrdiff_t ahead)
{
#pragma GCC unroll 4
    for (int64_t i = 0; i < length - LANES; i += LANES) {
        prefetch_next(from + i, ahead);
        v_store(to + i, v_load(from + i));
    }
    prefetch_next(from + length - 1, ahead);
    v_store(to + length - LANES, v_load(from + length - LANES));
}

/* A row of `part` to twice as many values, in two pieces that may overlap. */
INLINE void copy_short_row(const double *from, double *to, int64_t length, int part)
{
    memcpy(to, from, (size_t)part * sizeof *to);
    memcpy(to + length - part, from + length - part, (size_t)part * sizeof *to);
}

void KERNEL_NAME(copy)(const double *from, const ptrdiff_t from_stride[3], double *to,
                       const ptrdiff_t to_stride[3], const int64_t length[3])
{
    int read = fastest_axis(from_stride, length), write = fastest_axis(to_stride, length);
    bool unit = from_stride[read] == 1 && to_stride[write] == 1;
    if (unit && read != write && length[read] >= SQUARE && length[write] >= SQUARE) {
        int other = 3 - read - write;
        for (int64_t k = 0; k < length[other]; k++)
            transpose_plane(from + k * from_stride[other], from_stride[write],
                            to + k * to_stride[other], to_stride[read], length[write],
                            length[read]);
        return;
    }
    int outer = write == 2 ? 0 : 2, middle = 3 - write - outer;
    const int64_t count = length[write], rows = length[middle];
    const ptrdiff_t from_plane = from_stride[outer], from_row = from_stride[middle],
                    to_row = to_stride[middle];
    const ptrdiff_t from_step = from_stride[write], to_step = to_stride[write];
    for (int64_t k = 0; k < length[outer]; k++) {
        const double *source = from + k * from_plane;
        double *target = to + k * to_stride[outer];
        /* The rows of a tile, and of a block with three layers, are too short for a loop. */
        if (unit && read == write && count == 8)
            for (int64_t j = 0; j < rows; j++)
                copy_row(source + j * from_row, target + j * to_row, 8, from_plane);
        else if (unit && read == write && count == 14)
            for (int64_t j = 0; j < rows; j++)
                copy_row(source + j * from_row, target + j * to_row, 14, from_plane);
        else if (unit && read == write && count >= LANES)
            for (int64_t j = 0; j < rows; j++)
                copy_row(source + j * from_row, target + j * to_row, count, ROWS_AHEAD * from_row);
        else if (unit && read == write && count >= 4)
            for (int64_t j = 0; j < rows; j++)
                copy_short_row(source + j * from_row, target + j * to_row, count, 4);
        else if (unit && read == write && count >= 2)
            for (int64_t j = 0; j < rows; j++)
                copy_short_row(source + j * from_row, target + j * to_row, count, 2);
        else
            for (int64_t j = 0; j < rows; j++)
                for (int64_t i = 0; i < count; i++)
                    target[j * to_row + i * to_step] = source[j * from_row + i * from_step];
    }
}

bool KERNEL_NAME(all_within)(const double *values, const ptrdiff_t stride[3],
                             const int64_t length[3], double limit)
{
    /* Magnitudes order as their bits do, so bound - bits turns negative beyond the limit. */
    const vec_bits bound = (vec_bits)v_set(limit);
    vec_bits beyond = {0};
    int inner = fastest_axis(stride, length), outer = inner == 2 ? 0 : 2,
        middle = 3 - inner - outer;
    const int64_t count = length[inner];
    for (int64_t k = 0; k < length[outer]; k++)
        for (int64_t j = 0; j < length[middle]; j++) {
            const double *row = values + k * stride[outer] + j * stride[middle];
            if (stride[inner] == 1 && count >= LANES) {
#pragma GCC unroll 4
                for (int64_t i = 0; i < count - LANES; i += LANES)
                    beyond |= bound - (vec_bits)v_abs(v_load(row + i));
                beyond |= bound - (vec_bits)v_abs(v_load(row + count - LANES));
            } else {
                for (int64_t i = 0; i < count; i++)
                    beyond |= bound - (vec_bits)v_abs((vec){row[i * stride[inner]]});
            }
        }
    for (int lane = 0; lane < LANES; lane++)
        if (beyond[lane] < 0)
            return false;
    return true;
}
