#include "stepper/kernels/lines.h"

#include "simd/transpose.h"
#include "stepper/constants.h"

/* Copies `count` positions of all lines, starting at `from` in a tile. */
INLINE void copy_positions(int dim, int axis, const double *from, int count, double *to)
{
    const int lines = tile_lines(dim, axis), stride = tile_stride(dim, axis);
    if (axis == 0) {
        transpose_plane(from, tile_edge(dim, 0), to, lines, lines, count);
        return;
    }
    for (int position = 0; position < count; position++)
#pragma GCC unroll 16
        for (int line = 0; line < lines; line += LANES)
            v_store(to + position * lines + line,
                    v_load(from + position * stride + line_start(dim, axis, line)));
}

INLINE void gather_axis(int dim, int axis, const double *lower, const double *own,
                        const double *upper, double *lines)
{
    const int edge = tile_edge(dim, axis), width = tile_lines(dim, axis);
    copy_positions(dim, axis, lower + (edge - LINE_PAD) * tile_stride(dim, axis), LINE_PAD,
                   lines - LINE_PAD * width);
    copy_positions(dim, axis, own, edge, lines);
    copy_positions(dim, axis, upper, LINE_PAD, lines + edge * width);
}

void KERNEL_NAME(gather_lines)(int dim, int axis, const double *lower, const double *own,
                               const double *upper, double *lines)
{
    FOR_THIS_AXIS(gather_axis, dim, axis, lower, own, upper, lines);
}

/* The next ghost of the polynomial, less the boundary cell. Differences keep constants exact. */
INLINE vec extrapolate(vec difference[5], int degree)
{
#pragma GCC unroll 4
    for (int order = degree - 1; order >= 0; order--)
        difference[order] += difference[order + 1];
    return difference[0];
}

INLINE vec extrapolate_unevenly(const vec derivative[5], int degree, const double newton[])
{
    vec change = {0};
    for (int order = degree; order > 0; order--)
        change = v_fma(derivative[order], v_set(newton[order]), change);
    return change;
}

/* 1 up to half of the limit, and 0 from the limit on. */
INLINE vec fade_out(vec value, double limit)
{
    /* clang divides ahead of the test that the rule has a limit. */
    return v_smoothstep(2 - value * (2 / (limit + 1e-300)));
}

/* The source carries phi away from the interface, and so in from a side wherever the ghosts lead
 * toward zero. Extrapolated ones are unstable there, and serve only while the line is smooth and
 * the interface near. */
INLINE vec trust_in_extrapolation(const struct ghost_rule *rule, vec boundary,
                                  const vec difference[5])
{
    const vec roughness = (v_abs(difference[2]) + v_abs(difference[3])) /
                          v_max(v_abs(difference[1]), v_set(rule->unit_step));
    return fade_out(roughness, ROUGH_LINE) * fade_out(v_abs(boundary), rule->extrapolation_reach);
}

INLINE void fill_lines(const struct ghost_rule *rule, int degree, bool is_even, double *edge,
                       ptrdiff_t inward, int line, int count, int depth)
{
    const vec zero = {0}, boundary = v_load(edge);
    vec difference[5] = {zero};
#pragma GCC unroll 4
    for (int k = 1; k <= degree; k++)
        difference[k] = v_load(edge + k * inward) - boundary;
#pragma GCC unroll 4
    for (int order = 1; order <= degree; order++)
#pragma GCC unroll 4
        for (int k = degree; k >= order; k--)
            difference[k] =
                (difference[k - 1] - difference[k]) * (is_even ? 1 : rule->shape.divisor[order][k]);
    const vec away = v_times_sign(v_max(v_times_sign(difference[1], boundary), zero), boundary);
    const vec trust =
        rule->unit_step > 0 ? trust_in_extrapolation(rule, boundary, difference) : zero;
    vec_mask enters = v_bits_mask(0);
    if (rule->side_velocity)
        enters =
            v_less(v_set(LEAST_INFLOW), v_load(rule->side_velocity + line) * rule->inflow_scale);
    vec mirrored = v_set(1);
    if (rule->mirror_reach > 0 && degree > 0)
        mirrored = fade_out(v_abs(boundary) *
                                (rule->size_ratio ? v_load(rule->size_ratio + line) : v_set(1)),
                            rule->mirror_reach);
    vec rise = v_set(rule->rise);
    if (rule->rises) {
        rise = v_load(rule->rises + line);
        mirrored *= v_load(rule->has_angle + line);
    }
    for (int ghost = 1; ghost <= depth; ghost++) {
        const double *newton = rule->shape.newton[ghost - 1];
        vec change = is_even ? extrapolate(difference, degree)
                             : extrapolate_unevenly(difference, degree, newton);
        if (rule->unit_step > 0)
            change = v_fma(trust, change - away * newton[1], away * newton[1]);
        if (rule->mirror_reach > 0) {
            const vec image = v_load(edge + rule->shape.original[ghost - 1] * inward) - boundary +
                              rise * rule->shape.image_way[ghost - 1];
            change = v_fma(mirrored, image - change, change);
        }
        const int layer = inward > 0 ? depth - ghost : ghost - 1;
        const vec entering = rule->inflow ? v_load(rule->inflow + layer * count + line) : boundary;
        v_store(edge - ghost * inward, v_select(enters, entering, boundary + change));
    }
}

void KERNEL_NAME(fill_ghosts)(const struct ghost_rule *given, double *edge, ptrdiff_t inward,
                              int count, int depth)
{
    /* A copy, which the stores cannot alias. */
    const struct ghost_rule copy = *given, *rule = &copy;
    for (int line = 0; line < count; line += LANES) {
        /* The usual degrees are spelled out, so that their differences stay in registers. */
        if (!rule->is_even)
            fill_lines(rule, rule->degree, false, edge + line, inward, line, count, depth);
        else if (rule->degree == 4)
            fill_lines(rule, 4, true, edge + line, inward, line, count, depth);
        else if (rule->degree == 2 && depth == 1)
            fill_lines(rule, 2, true, edge + line, inward, line, count, 1);
        else
            fill_lines(rule, rule->degree, true, edge + line, inward, line, count, depth);
    }
}
