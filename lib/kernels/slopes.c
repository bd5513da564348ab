#include "kernels/slopes.h"

#include "kernels/transpose.h"
#include "kernels/weno.h"

/* LANES lines side by side, and where their slopes go. */
struct column {
    const double *phi;
    double *backward, *forward;
    int phi_step, slope_step, cells;
};

INLINE struct column column_at(int dim, int axis, const double *lines, struct slopes *out, int line)
{
    const int count = tile_lines(dim, axis), start = axis == 0 ? line : line_start(dim, axis, line);
    return (struct column){lines + line,
                           out->backward + start,
                           out->forward + start,
                           count,
                           axis == 0 ? count : tile_stride(dim, axis),
                           tile_edge(dim, axis)};
}

INLINE void upwind1_column(struct column column, double scale)
{
    vec here = v_load(column.phi), slope = (here - v_load(column.phi - column.phi_step)) * scale;
#pragma GCC unroll 8
    for (int cell = 0; cell < column.cells; cell++) {
        vec next = v_load(column.phi + (cell + 1) * column.phi_step);
        v_store(column.backward + cell * column.slope_step, slope);
        slope = (next - here) * scale;
        v_store(column.forward + cell * column.slope_step, slope);
        here = next;
    }
}

INLINE void weno5_column(struct column column, const struct weno_scales *scales,
                         struct lookahead *ahead)
{
    struct window window = {.phi = v_load(column.phi - 3 * column.phi_step)};
#pragma GCC unroll 5
    for (int cell = -2; cell < 3; cell++)
        slide(&window, v_load(column.phi + cell * column.phi_step));
    v_store(column.backward,
            weno_slope(&window, weno_departures(&window, scales).backward, scales));
#pragma GCC unroll 8
    for (int cell = 0; cell < column.cells; cell++) {
        if (cell % 2 == 0)
            look_ahead(ahead);
        slide(&window, v_load(column.phi + (cell + 3) * column.phi_step));
        const struct departures face = weno_departures(&window, scales);
        v_store(column.forward + cell * column.slope_step,
                weno_slope(&window, face.forward, scales));
        if (cell + 1 < column.cells)
            v_store(column.backward + (cell + 1) * column.slope_step,
                    weno_slope(&window, face.backward, scales));
    }
}

INLINE void sweep_axis(int dim, int axis, struct sweep sweep, bool weno)
{
    const int lines = tile_lines(dim, axis), edge = tile_edge(dim, axis);
    const struct weno_scales scales = weno_scales(sweep.spacing, sweep.most_departure);
    struct slopes *out = axis == 0 ? sweep.spare : sweep.out;
    struct lookahead ahead = *sweep.ahead;
    for (int line = 0; line < lines; line += LANES) {
        if (!(sweep.wanted_lines >> line & ALL_LANES))
            continue;
        const struct column column = column_at(dim, axis, sweep.lines, out, line);
        look_ahead(&ahead);
        if (weno)
            weno5_column(column, &scales, &ahead);
        else
            upwind1_column(column, 1 / sweep.spacing);
    }
    *sweep.ahead = ahead;
    if (axis == 0) {
        transpose_plane(out->backward, lines, sweep.out->backward, edge, edge, lines);
        transpose_plane(out->forward, lines, sweep.out->forward, edge, edge, lines);
    }
}

void KERNEL_NAME(upwind1_slopes)(const struct sweep *sweep)
{
    FOR_THIS_AXIS(sweep_axis, sweep->dim, sweep->axis, *sweep, false);
}

void KERNEL_NAME(weno5_slopes)(const struct sweep *sweep)
{
    FOR_THIS_AXIS(sweep_axis, sweep->dim, sweep->axis, *sweep, true);
}
