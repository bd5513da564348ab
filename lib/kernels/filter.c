#include "kernels/filter.h"

#include "kernels/simd.h"

/* All are symmetric in their rounding too, and keep a constant exactly constant. */
INLINE vec apply(enum filter filter, const double *at, ptrdiff_t step)
{
    if (filter == CENTRES_TO_FACES)
        return (v_load(at - step) + v_load(at)) * 0.5;
    if (filter == FACES_TO_CENTRES) {
        vec inner = v_load(at) + v_load(at + step);
        vec outer = v_load(at - step) + v_load(at + 2 * step);
        return v_fma(inner - outer, v_set(0.0625), inner * 0.5);
    }
    vec outer = v_load(at - 2 * step) + v_load(at + 2 * step);
    return v_fma(v_load(at - step) + v_load(at + step), v_set(4),
                 v_fma(v_load(at), v_set(6), outer));
}

INLINE void filter_rows(enum filter filter, ptrdiff_t step, const double *from, double *to,
                        const ptrdiff_t stride[3], const int64_t length[3])
{
    const int64_t last = length[0] - LANES, rows = length[1], planes = length[2];
    const ptrdiff_t row_stride = stride[1], plane_stride = stride[2];
    for (int64_t k = 0; k < planes; k++)
        for (int64_t j = 0; j < rows; j++) {
            const ptrdiff_t row = k * plane_stride + j * row_stride;
            for (int64_t i = 0; i < last; i += LANES)
                v_store(to + row + i, apply(filter, from + row + i, step));
            v_store(to + row + last, apply(filter, from + row + last, step));
        }
}

void KERNEL_NAME(filter)(enum filter filter, int axis, const double *from, double *to,
                         const ptrdiff_t stride[3], const int64_t length[3])
{
    if (filter == SMOOTH)
        filter_rows(SMOOTH, stride[axis], from, to, stride, length);
    else if (filter == FACES_TO_CENTRES)
        filter_rows(FACES_TO_CENTRES, stride[axis], from, to, stride, length);
    else
        filter_rows(CENTRES_TO_FACES, stride[axis], from, to, stride, length);
}

INLINE void add_differences(int dim, const double *velocity, const ptrdiff_t stride[3], int axis,
                            double scale, bool add, double *entry)
{
    const int columns = tile_edge(dim, 0), rows = tile_edge(dim, 1);
    const ptrdiff_t step = stride[axis], row_stride = stride[1], plane_stride = stride[2];
    for (int k = 0; k < tile_edge(dim, 2); k++)
        for (int j = 0; j < rows; j++)
#pragma GCC unroll 4
            for (int i = 0; i < columns; i += LANES, entry += LANES) {
                const double *at = velocity + k * plane_stride + j * row_stride + i;
                vec part = (v_load(at + step) - v_load(at - step)) * scale;
                v_store(entry, add ? v_load(entry) + part : part);
            }
}

void KERNEL_NAME(add_to_strain)(struct flow_layout layout, int component, const double *velocity,
                                const ptrdiff_t stride[3], const double scale[3], double *flow)
{
    for (int axis = 0; axis < layout.dim; axis++) {
        double *entry = flow + flow_strain(layout, component, axis);
        double share = axis == component ? scale[axis] : 0.5 * scale[axis];
        if (layout.dim == 2)
            add_differences(2, velocity, stride, axis, share, axis < component, entry);
        else
            add_differences(3, velocity, stride, axis, share, axis < component, entry);
    }
}
