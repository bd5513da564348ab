#include "stepper/kernels/lines.h"

#include "simd/transpose.h"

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

/* A speed below this, in cells per step, is rounding at a side along which the fluid runs. */
static const double least_inflow = 1e-12;

/* The largest second difference by which an extrapolation bends toward zero, in unit steps. */
static const double most_bend = 0.1;

/* The next ghost of the polynomial, less the boundary cell. Differences keep constants exact. */
INLINE vec extrapolate(vec difference[5], int degree)
{
#pragma GCC unroll 4
    for (int order = degree - 1; order >= 0; order--)
        difference[order] += difference[order + 1];
    return difference[0];
}

INLINE void fill_lines(const struct ghost_rule *rule, int degree, double *edge, ptrdiff_t inward,
                       const double *side_velocity, int depth)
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
            difference[k] = difference[k - 1] - difference[k];
    const vec slope = difference[1];
    vec trust = v_set(1);
    if (rule->far > 0)
        trust = v_smoothstep((rule->far - v_abs(boundary)) * rule->steepness);
    if (rule->unit_step > 0) {
        const vec roughness = (v_abs(difference[2]) + v_abs(difference[3])) /
                              v_max(v_abs(slope), v_set(rule->unit_step));
        trust *= v_smoothstep(2 - 4 * roughness);
    }
    vec_mask enters = v_bits_mask(0);
    if (side_velocity)
        enters = v_less(v_set(least_inflow), v_load(side_velocity) * rule->inflow_scale);
    trust = v_select(enters, zero, trust);
    for (int ghost = 1; ghost <= depth; ghost++) {
        vec change = degree == MIRRORED ? v_load(edge + (ghost - 1) * inward) - boundary +
                                              rule->rise * (2 * ghost - 1)
                                        : extrapolate(difference, degree);
        if (degree != MIRRORED && rule->unit_step > 0) {
            vec least = v_times_sign(slope * (double)ghost, boundary) -
                        most_bend * rule->unit_step * (0.5 * ghost * (ghost + 1));
            change = v_times_sign(v_max(v_times_sign(change, boundary), least), boundary);
        }
        change = v_select(enters, slope * (double)ghost, change);
        vec_mask toward_zero = v_less(v_times_sign(change, boundary), zero);
        v_store(edge - ghost * inward, boundary + v_select(toward_zero, trust * change, change));
    }
}

void KERNEL_NAME(fill_ghosts)(const struct ghost_rule *given, double *edge, ptrdiff_t inward,
                              int count, int depth)
{
    /* A copy, which the stores cannot alias. */
    const struct ghost_rule copy = *given, *rule = &copy;
    for (int line = 0; line < count; line += LANES) {
        const double *velocity = rule->side_velocity ? rule->side_velocity + line : NULL;
        /* The usual degrees are spelled out, so that their differences stay in registers. */
        if (rule->degree == 4)
            fill_lines(rule, 4, edge + line, inward, velocity, depth);
        else if (rule->degree == 2 && depth == 1)
            fill_lines(rule, 2, edge + line, inward, velocity, 1);
        else
            fill_lines(rule, rule->degree, edge + line, inward, velocity, depth);
    }
}
