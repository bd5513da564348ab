#include "stepper/kernels/speed.h"

#include "stepper/kernels/flow.h"
#include "stepper/kernels/tables.h"

INLINE double largest_rate(int dim, bool on_faces, bool with_strain, const double *flow,
                           struct tile_metric metric, const struct cell_set *cells)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    const vec zero = {0};
    vec rate = zero, strain = zero;
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        if (!(cell_set_at(cells, cell) & ALL_LANES))
            continue;
        const vec_mask counts = v_bits_mask(cell_set_at(cells, cell) & ALL_LANES);
        vec inflow = zero, outflow = zero;
#pragma GCC unroll 3
        for (int axis = 0; axis < dim; axis++) {
            vec lower = flow_speed(layout, flow, axis, cell, false);
            vec upper = flow_speed(layout, flow, axis, cell, true);
            vec scale = table_at(dim, &metric, axis, TABLE_RATE, cell);
            inflow = v_fma(on_faces ? v_max(lower, zero) - v_min(upper, zero) : v_abs(lower), scale,
                           inflow);
            if (on_faces)
                outflow = v_fma(v_max(upper, zero) - v_min(lower, zero), scale, outflow);
        }
        rate = v_max(rate, v_select(counts, v_max(inflow, outflow), zero));
        if (with_strain)
            strain = v_max(strain, v_select(counts, flow_strain_square(layout, flow, cell), zero));
    }
    return v_largest(v_max(rate, v_sqrt(strain)));
}

double KERNEL_NAME(largest_rate)(struct flow_layout layout, const double *flow,
                                 const struct tile_metric *metric, const struct cell_set *cells)
{
    return FOR_THIS_LAYOUT(largest_rate, layout, layout.with_strain, flow, *metric, cells);
}

void KERNEL_NAME(blend)(const double *from, const double *to, double share, int count, double *out)
{
    for (int i = 0; i < count; i += LANES)
        v_store(out + i, v_fma(v_load(to + i) - v_load(from + i), v_set(share), v_load(from + i)));
}
