#include "kernels/slopes.h"

#include "kernels/prefetch.h"
#include "kernels/transpose.h"

/* LANES lines side by side, and where their slopes go. */
struct column {
    const double *phi;
    double *backward, *forward;
    int phi_step, slope_step, cells;
};

INLINE void upwind1_column(struct column column)
{
    vec here = v_load(column.phi), slope = here - v_load(column.phi - column.phi_step);
#pragma GCC unroll 8
    for (int cell = 0; cell < column.cells; cell++) {
        vec next = v_load(column.phi + (cell + 1) * column.phi_step);
        v_store(column.backward + cell * column.slope_step, slope);
        slope = next - here;
        v_store(column.forward + cell * column.slope_step, slope);
        here = next;
    }
}

/* Differences of the six cells around a face, lowest first. The face's own is first[0]. */
struct window {
    vec phi, first[3], second[4], third[3], fourth[2];
    vec bend[3]; /* 13/3 third^2 */
};

INLINE void slide(struct window *w, vec phi)
{
    vec first = phi - w->phi, second = first - w->first[2], third = second - w->second[3];
    *w = (struct window){phi,
                         {w->first[1], w->first[2], first},
                         {w->second[1], w->second[2], w->second[3], second},
                         {w->third[1], w->third[2], third},
                         {w->fourth[1], third - w->third[2]},
                         {w->bend[1], w->bend[2], third * third * (13.0 / 3)}};
}

/* The forward slope of the cell below a face and the backward slope of the cell above it come from
 * the same three stencils, so they share the smoothness indicators. */
INLINE void weno5_face(const struct window *w, vec least_epsilon, vec *forward, vec *backward)
{
    const vec slope = w->first[0], below = w->second[1], above = w->second[2];
    const vec epsilon = v_fma(slope * 4e-6, slope, least_epsilon);
    const vec tilt[3] = {v_fma(below, v_set(2), w->third[0]), below + above,
                         v_fnma(above, v_set(2), w->third[2])};
    const vec beta[3] = {v_fma(tilt[0], tilt[0], w->bend[0] + epsilon),
                         v_fma(tilt[1], tilt[1], w->bend[1] + epsilon),
                         v_fma(tilt[2], tilt[2], w->bend[2] + epsilon)};
    /* The Z weights 1 + tau / beta, all times the product of the betas. */
    const vec tau = v_abs(beta[0] - beta[2]);
    const vec low = (beta[0] + tau) * (beta[1] * beta[2]);
    const vec middle = (beta[1] + tau) * (beta[0] * beta[2]) * 6;
    const vec high = (beta[2] + tau) * (beta[1] * beta[0]);
    /* The middle stencil's slope, and the weighted departures of the other two from it. */
    const vec low_part = low * w->fourth[0], high_part = high * w->fourth[1];
    *backward = v_fma(slope, v_set(3), v_fma(below, v_set(0.5), above)) -
                v_fma(high_part, v_set(1.5), low_part) / v_fma(high, v_set(3), low + middle);
    *forward = v_fma(slope, v_set(3), -v_fma(above, v_set(0.5), below)) +
               v_fma(low_part, v_set(1.5), high_part) / v_fma(low, v_set(3), high + middle);
}

INLINE void weno5_column(struct column column, vec least_epsilon)
{
    struct window window = {.phi = v_load(column.phi - 3 * column.phi_step)};
    vec forward, backward;
#pragma GCC unroll 5
    for (int cell = -2; cell < 3; cell++)
        slide(&window, v_load(column.phi + cell * column.phi_step));
    weno5_face(&window, least_epsilon, &forward, &backward);
#pragma GCC unroll 8
    for (int cell = 0; cell < column.cells; cell++) {
        v_store(column.backward + cell * column.slope_step, backward);
        slide(&window, v_load(column.phi + (cell + 3) * column.phi_step));
        weno5_face(&window, least_epsilon, &forward, &backward);
        v_store(column.forward + cell * column.slope_step, forward);
    }
}

INLINE void sweep_axis(int dim, int axis, const struct sweep *sweep, bool weno)
{
    const int lines = tile_lines(dim, axis), edge = tile_edge(dim, axis);
    /* Keeps the weights defined where phi is flat. */
    const vec least_epsilon = v_set(1e-24 * sweep->spacing * sweep->spacing);
    struct slopes *out = axis == 0 ? sweep->spare : sweep->out;
    int fetched = 0;
    for (int line = 0; line < lines; line += LANES) {
        for (; fetched < sweep->wanted_count * (line + LANES) / lines; fetched += CACHE_LINE_VALUES)
            prefetch(sweep->wanted + fetched);
        int start = axis == 0 ? line : line_start(dim, axis, line);
        struct column column = {sweep->lines + line,
                                out->backward + start,
                                out->forward + start,
                                lines,
                                axis == 0 ? lines : tile_stride(dim, axis),
                                edge};
        if (weno)
            weno5_column(column, least_epsilon);
        else
            upwind1_column(column);
    }
    if (axis == 0) {
        transpose_plane(out->backward, lines, sweep->out->backward, edge, edge, lines);
        transpose_plane(out->forward, lines, sweep->out->forward, edge, edge, lines);
    }
}

void KERNEL_NAME(upwind1_slopes)(const struct sweep *sweep)
{
    FOR_THIS_AXIS(sweep_axis, sweep->dim, sweep->axis, sweep, false);
}

void KERNEL_NAME(weno5_slopes)(const struct sweep *sweep)
{
    FOR_THIS_AXIS(sweep_axis, sweep->dim, sweep->axis, sweep, true);
}
