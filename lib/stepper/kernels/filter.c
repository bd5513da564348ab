#include "stepper/kernels/filter.h"

#include "simd/simd.h"

/* Both are symmetric in their rounding too, and keep a constant exactly constant. */
INLINE vec apply(enum filter filter, const double *at, const ptrdiff_t offset[])
{
    if (filter == CENTRES_TO_FACES)
        return (v_load(at) + v_load(at + offset[1])) * 0.5;
    const vec inner = v_load(at + offset[1]) + v_load(at + offset[2]);
    const vec outer = v_load(at) + v_load(at + offset[3]);
    return v_fma(inner - outer, v_set(0.0625), inner * 0.5);
}

INLINE void filter_all(enum filter filter, struct filter_points from, double *to, int64_t count)
{
    for (int64_t first = 0; first < count; first += 4 * LANES)
#pragma GCC unroll 4
        for (int i = 0; i < 4 * LANES; i += LANES)
            v_store(to + first + i, apply(filter, from.first + first + i, from.offset));
}

void KERNEL_NAME(filter)(enum filter filter, const struct filter_points *from, double *to,
                         int64_t count)
{
    if (filter == FACES_TO_CENTRES)
        filter_all(FACES_TO_CENTRES, *from, to, count);
    else
        filter_all(CENTRES_TO_FACES, *from, to, count);
}

INLINE vec interpolated(enum filter filter, const vec weights[3], const double *at,
                        const ptrdiff_t offset[])
{
    if (filter == CENTRES_TO_FACES)
        return v_fma(v_load(at + offset[1]) - v_load(at), weights[0], v_load(at));
    vec change = {0};
    UNROLLED_FOR (int k = 0; k < 3; k++)
        change = v_fma(v_load(at + offset[k + 1]) - v_load(at + offset[k]), weights[k], change);
    return v_load(at + offset[1]) + change;
}

/* `table` is that of the first weight, at the row's position or at its first cell. */
INLINE void interpolate_row(enum filter filter, bool along_row, const double *table,
                            ptrdiff_t pitch, const double *from, const ptrdiff_t offset[],
                            double *to, int64_t count)
{
    vec weights[3];
    UNROLLED_FOR (int k = 0; k < 3; k++)
        weights[k] = v_set(table[k * pitch]);
    for (int64_t i = 0; i < count; i += LANES) {
        UNROLLED_FOR (int k = 0; k < 3; k++)
            weights[k] = along_row ? v_load(table + k * pitch + i) : weights[k];
        const vec result = interpolated(filter, weights, from + i, offset);
        if (LANES <= ROW_MULTIPLE || i + LANES <= count)
            v_store(to + i, result);
        else
            memcpy(to + i, &result, ROW_MULTIPLE * sizeof *to);
    }
}

INLINE void interpolate(enum filter filter, bool along_rows, const struct tile_metric *metric,
                        int axis, struct filter_points from, double *to, const ptrdiff_t stride[3],
                        const int64_t length[3])
{
    const double *table =
        metric_table(metric, axis, filter == CENTRES_TO_FACES ? TABLE_FACE : TABLE_CENTRE);
    const ptrdiff_t pitch = metric->pitch[axis], row = stride[1], plane = stride[2];
    const int64_t rows = length[1], planes = length[2];
    for (int64_t k = 0; k < planes; k++)
        for (int64_t j = 0; j < rows; j++)
            interpolate_row(filter, along_rows,
                            table + (along_rows  ? 0
                                     : axis == 1 ? j
                                                 : k),
                            pitch, from.first + j * row + k * plane, from.offset,
                            to + j * row + k * plane, row);
}

void KERNEL_NAME(interpolate)(enum filter filter, const struct tile_metric *metric, int axis,
                              const struct filter_points *from, double *to,
                              const ptrdiff_t stride[3], const int64_t length[3])
{
    if (filter == CENTRES_TO_FACES)
        interpolate(CENTRES_TO_FACES, axis == 0, metric, axis, *from, to, stride, length);
    else if (axis == 0)
        interpolate(FACES_TO_CENTRES, true, metric, axis, *from, to, stride, length);
    else
        interpolate(FACES_TO_CENTRES, false, metric, axis, *from, to, stride, length);
}

INLINE vec continuation(const vec weight[], bool is_single, const double *edge, ptrdiff_t inward)
{
    const vec boundary = is_single ? v_set(*edge) : v_load(edge);
    vec change = {0};
#pragma GCC unroll 3
    for (int k = 1; k < CONTINUATION_TERMS; k++) {
        const vec inside = is_single ? v_set(edge[k * inward]) : v_load(edge + k * inward);
        change = v_fma(inside - boundary, weight[k], change);
    }
    return v_fma(boundary, weight[0], change);
}

void KERNEL_NAME(continue_layer)(const double weight[CONTINUATION_TERMS], double *edge,
                                 ptrdiff_t inward, ptrdiff_t outward, const ptrdiff_t stride[3],
                                 const int64_t length[3])
{
    const vec weights[] = {v_set(weight[0]), v_set(weight[1]), v_set(weight[2]), v_set(weight[3])};
    const int64_t columns = length[0], rows = length[1];
    const ptrdiff_t row_stride = stride[1];
    for (int64_t k = 0; k < length[2]; k++) {
        double *row = edge + k * stride[2];
        for (int64_t j = 0; j < rows; j++, row += row_stride) {
            int64_t i = 0;
            for (; i + LANES <= columns; i += LANES)
                v_store(row + i + outward, continuation(weights, false, row + i, inward));
            for (; i < columns; i++)
                row[i + outward] = continuation(weights, true, row + i, inward)[0];
        }
    }
}
