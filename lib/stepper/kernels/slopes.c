#include "stepper/kernels/slopes.h"

#include "simd/transpose.h"
#include "stepper/kernels/tables.h"
#include "stepper/kernels/weno.h"

enum line_kind { EVEN, STRETCHED, STRETCHED_WITH_PLATEAU };

/* LANES lines side by side, and where their slopes go. */
struct column {
    struct line_parts phi;
    double *backward, *forward;
    int slope_step, cells;
    enum line_kind kind;
    const struct face_weights *faces;
    const double *levels; /* along the lines */
    vec level;            /* across them */
};

INLINE struct column column_at(int dim, int axis, struct line_parts phi, struct slopes *out,
                               int line)
{
    const int count = tile_lines(dim, axis), start = axis == 0 ? line : line_start(dim, axis, line);
    const int step = axis == 0 ? count : tile_stride(dim, axis);
    const int first = phi.step == count ? line : start;
    return (struct column){.phi = {phi.below + first, phi.own + first, phi.above + first,
                                   step == count ? count : phi.step},
                           .backward = out->backward + start,
                           .forward = out->forward + start,
                           .slope_step = step,
                           .cells = tile_edge(dim, axis)};
}

INLINE vec phi_at(struct column column, int cell)
{
    if (cell >= column.cells)
        return v_load(column.phi.above + (cell - column.cells) * column.phi.step);
    return v_load((cell < 0 ? column.phi.below : column.phi.own) + cell * column.phi.step);
}

INLINE const struct face_weights *weights_at(struct column column, int face)
{
    return column.kind == EVEN ? NULL : column.faces + face;
}

/* Across the lower face of a cell. A plateau says only that phi is at least that high, so it never
 * lies below its neighbour; else a low plateau would draw down the band beside it, as an interface
 * does. */
INLINE vec rise_at(struct column column, int cell)
{
    const vec below = phi_at(column, cell - 1), above = phi_at(column, cell);
    if (column.kind != STRETCHED_WITH_PLATEAU)
        return above - below;
    const vec low_level = v_max(column.level, v_set(column.levels[cell - 1]));
    const vec high_level = v_max(column.level, v_set(column.levels[cell]));
    const vec low = v_abs(below), high = v_abs(above);
    return v_times_sign(v_min(high, v_max(high_level, v_min(low, low_level))), above) -
           v_times_sign(v_min(low, v_max(low_level, v_min(high, high_level))), below);
}

INLINE struct line_end extend_to(struct line_end end, struct column column, int cell)
{
    return extend(end, rise_at(column, cell), weights_at(column, cell));
}

INLINE void upwind1_column(struct column column, const struct weno_scales *scales)
{
    for (int i = 0; i <= column.cells; i++) {
        const vec slope = rise_at(column, i) * column.faces[i].first * scales->inverse_spacing;
        if (i < column.cells)
            v_store(column.backward + i * column.slope_step, slope);
        if (i > 0)
            v_store(column.forward + (i - 1) * column.slope_step, slope);
    }
}

/* Makes the compiler finish a pass, where it would else merge it with the next and spill. */
#define END_PASS(results) __asm__ volatile("" : : "r"(results) : "memory")

INLINE void weno5_column(struct column column, const struct weno_scales *scales,
                         struct lookahead *ahead)
{
    /* faces[i] is the lower face of cell i. */
    struct face room[LONGEST_EDGE + 4], *faces = room + 2;
    struct line_end end = extend_to(extend_to((struct line_end){0}, column, -2), column, -1);
#pragma GCC unroll 35
    for (int i = -1; i <= column.cells + 1; i++) {
        const struct line_end near = end;
        end = extend_to(end, column, i + 1);
        measure_face(near, end, scales->least_epsilon, weights_at(column, i), &faces[i]);
    }
    END_PASS(room);
    look_ahead(ahead);
    weigh_stencils(&faces[0], weights_at(column, 0), false, true);
#pragma GCC unroll 8
    for (int i = 1; i < column.cells; i++) {
        weigh_stencils(&faces[i], weights_at(column, i), true, true);
        if (i % 8 == 3 || i % 8 == 6)
            look_ahead(ahead);
    }
    weigh_stencils(&faces[column.cells], weights_at(column, column.cells), true, false);
    END_PASS(room);
#pragma GCC unroll 8
    for (int i = 0; i < column.cells; i++) {
        if (i % 8 == 0)
            look_ahead(ahead);
        v_store(column.backward + i * column.slope_step,
                backward_slope(&faces[i], weights_at(column, i), scales));
        v_store(column.forward + i * column.slope_step,
                forward_slope(&faces[i + 1], weights_at(column, i + 1), scales));
    }
}

INLINE void slopes_along(int dim, int axis, bool is_weno, enum line_kind kind,
                         struct slope_arguments arguments)
{
    const int lines = tile_lines(dim, axis), edge = tile_edge(dim, axis);
    const struct weno_scales scales = weno_scales(arguments.spacing);
    struct slopes *out = axis == 0 ? arguments.spare : arguments.out;
    struct lookahead ahead = *arguments.ahead;
    for (int line = 0; line < lines; line += LANES) {
        if (!(arguments.wanted_lines >> line & ALL_LANES))
            continue;
        struct column column = column_at(dim, axis, arguments.phi, out, line);
        column.kind = kind;
        if (kind != EVEN) {
            column.faces = arguments.metric->faces[axis];
            column.levels = metric_table(arguments.metric, axis, TABLE_LEVEL);
            column.level = level_of_lines(dim, axis, arguments.metric, line);
        }
        if (is_weno)
            weno5_column(column, &scales, &ahead);
        else
            upwind1_column(column, &scales);
    }
    *arguments.ahead = ahead;
    if (axis == 0) {
        transpose_plane(out->backward, lines, arguments.out->backward, edge, edge, lines);
        transpose_plane(out->forward, lines, arguments.out->forward, edge, edge, lines);
    }
}

void KERNEL_NAME(upwind1_slopes)(const struct slope_arguments *arguments)
{
    FOR_THIS_AXIS(slopes_along, arguments->dim, arguments->axis, false,
                  arguments->levels_off ? STRETCHED_WITH_PLATEAU : STRETCHED, *arguments);
}

void KERNEL_NAME(weno5_slopes)(const struct slope_arguments *arguments)
{
    const int dim = arguments->dim, axis = arguments->axis;
    if (!arguments->metric)
        FOR_THIS_AXIS(slopes_along, dim, axis, true, EVEN, *arguments);
    else if (!arguments->levels_off)
        FOR_THIS_AXIS(slopes_along, dim, axis, true, STRETCHED, *arguments);
    else
        FOR_THIS_AXIS(slopes_along, dim, axis, true, STRETCHED_WITH_PLATEAU, *arguments);
}
