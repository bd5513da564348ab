#include "kernels/slopes.h"

#include "kernels/prefetch.h"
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

/* Fifth-order slopes with the linear weights. Returns a bit for each face that is rough on a line.
 */
INLINE uint64_t linear5_column(struct column column, double scale)
{
    struct differences d = {.phi = v_load(column.phi - 3 * column.phi_step)};
#pragma GCC unroll 4
    for (int cell = -2; cell < 2; cell++)
        slide(&d, v_load(column.phi + cell * column.phi_step));
    uint64_t rough = v_mask_bits(is_rough(&d)) != 0;
    vec half_below = {0}, fifth_below = {0};
#pragma GCC unroll 9
    for (int face = 0; face <= column.cells; face++) {
        slide(&d, v_load(column.phi + (face + 2) * column.phi_step));
        rough |= (uint64_t)(v_mask_bits(is_rough(&d)) != 0) << (face + 1);
        /* Each face gives half of the central slope of fourth order. */
        const vec half = v_fnma(d.third[0], v_set(scale / 12), d.first[0] * (scale / 2));
        const vec fifth = d.fourth[1] - d.fourth[0], central = half_below + half;
        if (face > 0) {
            const int at = (face - 1) * column.slope_step;
            v_store(column.backward + at, v_fma(fifth_below, v_set(scale / 30), central));
            v_store(column.forward + at, v_fma(fifth, v_set(scale / 30), central));
        }
        half_below = half;
        fifth_below = fifth;
    }
    return (rough | rough >> 1) & ((UINT64_C(2) << column.cells) - 1);
}

INLINE void replace(double *slope, vec_mask mask, vec value)
{
    v_store(slope, v_select(mask, value, v_load(slope)));
}

/* Smooth lines keep their linear slopes, so no line depends on which others share its vector. */
INLINE void weno5_faces(struct column column, uint64_t faces, double spacing, double most_departure)
{
    _Alignas(64) double beyond[LANES] = {0};
    for (; faces; faces &= faces - 1) {
        const int face = __builtin_ctzll(faces);
        vec phi[6];
#pragma GCC unroll 6
        for (int k = 0; k < 6; k++)
            phi[k] = v_load(column.phi + (face - 3 + k) * column.phi_step);
        const struct face_slopes slopes = weno_face(phi, spacing, most_departure);
        replace(face > 0 ? column.forward + (face - 1) * column.slope_step : beyond,
                slopes.is_rough, slopes.forward);
        replace(face < column.cells ? column.backward + face * column.slope_step : beyond,
                slopes.is_rough, slopes.backward);
    }
}

INLINE void sweep_axis(int dim, int axis, struct sweep sweep, bool weno)
{
    const int lines = tile_lines(dim, axis), edge = tile_edge(dim, axis);
    const double scale = 1 / sweep.spacing;
    struct slopes *out = axis == 0 ? sweep.spare : sweep.out;
    uint64_t rough[MOST_LINES / LANES];
    int fetched = 0;
    for (int line = 0; line < lines; line += LANES) {
        for (; fetched < sweep.wanted_count * (line + LANES) / lines; fetched += CACHE_LINE_VALUES)
            prefetch(sweep.wanted + fetched);
        const struct column column = column_at(dim, axis, sweep.lines, out, line);
        if (weno)
            rough[line / LANES] = linear5_column(column, scale);
        else
            upwind1_column(column, scale);
    }
    for (int line = 0; weno && line < lines; line += LANES)
        weno5_faces(column_at(dim, axis, sweep.lines, out, line), rough[line / LANES],
                    sweep.spacing, sweep.most_departure);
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
