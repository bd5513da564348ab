#include "stepper/kernels/slopes.h"

#include "simd/transpose.h"
#include "stepper/kernels/weno.h"

/* LANES lines side by side, and where their slopes go. */
struct column {
    struct line_parts phi;
    double *backward, *forward;
    int slope_step, cells;
};

INLINE struct column column_at(int dim, int axis, struct line_parts phi, struct slopes *out,
                               int line)
{
    const int count = tile_lines(dim, axis), start = axis == 0 ? line : line_start(dim, axis, line);
    const int step = axis == 0 ? count : tile_stride(dim, axis);
    const int first = phi.step == count ? line : start;
    return (struct column){
        {phi.below + first, phi.own + first, phi.above + first, step == count ? count : phi.step},
        out->backward + start,
        out->forward + start,
        step,
        tile_edge(dim, axis)};
}

INLINE vec phi_at(struct column column, int cell)
{
    if (cell >= column.cells)
        return v_load(column.phi.above + (cell - column.cells) * column.phi.step);
    return v_load((cell < 0 ? column.phi.below : column.phi.own) + cell * column.phi.step);
}

/* Makes the compiler finish a pass, where it would else merge it with the next and spill. */
#define END_PASS(results) __asm__ volatile("" : : "r"(results) : "memory")

INLINE void weno5_column(struct column column, const struct weno_scales *scales,
                         struct lookahead *ahead)
{
    /* faces[i] is the lower face of cell i. */
    struct face room[LONGEST_EDGE + 4], *faces = room + 2;
    struct line_end end = {.phi = phi_at(column, -3)};
    end = extend(extend(end, phi_at(column, -2)), phi_at(column, -1));
#pragma GCC unroll 35
    for (int i = -1; i <= column.cells + 1; i++) {
        const struct line_end near = end;
        end = extend(end, phi_at(column, i + 1));
        measure_face(near, end, scales->least_epsilon, &faces[i]);
    }
    END_PASS(room);
    look_ahead(ahead);
    weigh_stencils(&faces[0], false, true);
#pragma GCC unroll 8
    for (int i = 1; i < column.cells; i++)
        weigh_stencils(&faces[i], true, true);
    weigh_stencils(&faces[column.cells], true, false);
    END_PASS(room);
#pragma GCC unroll 8
    for (int i = 0; i < column.cells; i++) {
        if (i % 8 == 0)
            look_ahead(ahead);
        v_store(column.backward + i * column.slope_step, backward_slope(&faces[i], scales));
        v_store(column.forward + i * column.slope_step, forward_slope(&faces[i + 1], scales));
    }
}

INLINE void slopes_along(int dim, int axis, struct slope_arguments arguments)
{
    const int lines = tile_lines(dim, axis), edge = tile_edge(dim, axis);
    const struct weno_scales scales = weno_scales(arguments.spacing);
    struct slopes *out = axis == 0 ? arguments.spare : arguments.out;
    struct lookahead ahead = *arguments.ahead;
    for (int line = 0; line < lines; line += LANES) {
        if (!(arguments.wanted_lines >> line & ALL_LANES))
            continue;
        const struct column column = column_at(dim, axis, arguments.phi, out, line);
        weno5_column(column, &scales, &ahead);
    }
    *arguments.ahead = ahead;
    if (axis == 0) {
        transpose_plane(out->backward, lines, arguments.out->backward, edge, edge, lines);
        transpose_plane(out->forward, lines, arguments.out->forward, edge, edge, lines);
    }
}

void KERNEL_NAME(weno5_slopes)(const struct slope_arguments *arguments)
{
    FOR_THIS_AXIS(slopes_along, arguments->dim, arguments->axis, *arguments);
}
