#include "kernels/update.h"

#include "kernels/flow.h"
#include "kernels/prefetch.h"

#include <math.h>

/* LANES cells in a row. */
struct cells {
    int index;
    vec phi, backward[3], forward[3];
};

/* dt v . grad phi, upwind. */
INLINE vec advection(struct flow_layout layout, const struct update_rule *rule, const double *flow,
                     const struct cells *cells)
{
    const vec zero = {0};
    vec sum = zero;
#pragma GCC unroll 3
    for (int axis = 0; axis < layout.dim; axis++) {
        vec lower = flow_speed(layout, flow, axis, cells->index, false) * rule->span;
        vec upper = flow_speed(layout, flow, axis, cells->index, true) * rule->span;
        sum = v_fma(v_max(lower, zero), cells->backward[axis], sum);
        sum = v_fma(v_min(upper, zero), cells->forward[axis], sum);
    }
    return sum;
}

/* 1000^(-x^2) for 0 <= x <= 8, as 2^k e^r with a Taylor series that is exact to rounding. */
INLINE vec bell(vec x)
{
    const double round_to_integer = 0x1.8p52;
    vec power = x * x * (-3 * M_LN10 / M_LN2), k = power + round_to_integer;
    vec r = (power - (k - round_to_integer)) * M_LN2;
    double coefficient = 1.0 / 479001600;
    vec sum = v_set(coefficient);
#pragma GCC unroll 12
    for (int order = 12; order > 0; order--) {
        coefficient *= order;
        sum = v_fma(sum, r, v_set(coefficient));
    }
    return sum * (vec)((((vec_bits)k + 1023) & 2047) << 52);
}

INLINE vec cutoff(enum term term, const struct update_rule *rule, double steepness, vec distance)
{
    if (term == TERM_RESTORING)
        return v_smoothstep((rule->w2 - distance) * steepness);
    if (!rule->with_cutoff)
        return v_set(1);
    return bell(v_min(v_max((distance - rule->w1) * steepness, v_set(0)), v_set(8)));
}

/* dt <S n, n>. The central gradient is kept doubled. */
INLINE vec stretching(struct flow_layout layout, enum term term, const struct update_rule *rule,
                      const double *flow, const struct cells *cells)
{
    vec gradient[3], square = {0}, form = {0};
#pragma GCC unroll 3
    for (int a = 0; a < layout.dim; a++) {
        gradient[a] = cells->backward[a] + cells->forward[a];
        square = v_fma(gradient[a], gradient[a], square);
        vec row = v_load(flow + flow_strain(layout, a, a) + cells->index) * gradient[a];
#pragma GCC unroll 2
        for (int b = 0; b < a; b++)
            row = v_fma(v_load(flow + flow_strain(layout, a, b) + cells->index),
                        gradient[b] + gradient[b], row);
        form = v_fma(row, gradient[a], form);
    }
    if (term == TERM_RESTORING) /* fades on ridges, where |grad phi| < 1/2 */
        return form / v_max(square, v_set(1)) * rule->span;
    vec norm = v_sqrt(square) + 2e-12;
    return form / (norm * norm) * rule->span;
}

/* Godunov's |grad phi|, upwind from the interface; a centred one is unstable. */
INLINE vec upwind_norm(int dim, const struct cells *cells)
{
    vec square = {0};
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
        vec slope = v_max(v_max(v_times_sign(cells->backward[axis], cells->phi), v_set(0)),
                          v_times_sign(cells->forward[axis], -cells->phi));
        square = v_fma(slope, slope, square);
    }
    return v_sqrt(square);
}

/* dt lambda. */
INLINE vec restoring_rate(struct flow_layout layout, const struct update_rule *rule,
                          const struct update_tile *tile, int cell)
{
    vec square = flow_strain_square(layout, tile->flow, cell);
    if (rule->speed_gain > 0) {
        vec speed = {0};
#pragma GCC unroll 3
        for (int axis = 0; axis < layout.dim; axis++) {
            vec twice = flow_speed(layout, tile->flow, axis, cell, false) +
                        flow_speed(layout, tile->flow, axis, cell, true);
            speed = v_fma(twice, twice, speed);
        }
        double ratio = 0.5 * rule->speed_gain / rule->strain_gain;
        square = v_max(square, speed * (ratio * ratio));
    }
    const unsigned index = (unsigned)cell, columns = (unsigned)tile_edge(layout.dim, 0),
                   rows = (unsigned)tile_edge(layout.dim, 1);
    double gain = rule->strain_gain * fabs(rule->span) * tile->taper[1][index / columns % rows];
    if (layout.dim == 3)
        gain *= tile->taper[2][index / columns / rows];
    return v_sqrt(square) * (v_load(tile->taper[0] + index % columns) * gain);
}

/* What the source adds to |phi| in a step. */
INLINE vec growth(struct flow_layout layout, enum term term, const struct update_rule *rule,
                  const struct update_tile *tile, double steepness, const struct cells *cells)
{
    const vec distance = v_abs(cells->phi);
    const vec strength = distance * cutoff(term, rule, steepness, distance);
    vec sum = strength * stretching(layout, term, rule, tile->flow, cells);
    if (term == TERM_RESTORING) {
        vec travel = v_min(strength * restoring_rate(layout, rule, tile, cells->index),
                           v_min(distance, v_set(rule->least_spacing)) * rule->most_travel);
        sum = v_fma(travel, 1 - upwind_norm(layout.dim, cells), sum);
    }
    /* However steep phi is, the source must not change its sign. */
    return v_max(sum, distance * -0.95);
}

INLINE double update_cells(struct flow_layout layout, enum term term, struct update_rule rule,
                           struct update_tile tile)
{
    const double steepness = 1 / (rule.w2 - rule.w1);
    vec largest = {0};
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            prefetch(tile.wanted[k] + cell);
        const vec start = v_load(tile.start + cell);
        const unsigned moving = cell_set_at(tile.moving, cell) & ALL_LANES;
        if (!moving) {
            v_store(tile.out + cell, start);
            continue;
        }
        struct cells cells = {.index = cell, .phi = v_load(tile.now + cell)};
#pragma GCC unroll 3
        for (int axis = 0; axis < layout.dim; axis++) {
            cells.backward[axis] =
                v_load(tile.slopes[axis].backward + cell) * rule.slope_scale[axis];
            cells.forward[axis] = v_load(tile.slopes[axis].forward + cell) * rule.slope_scale[axis];
        }
        vec loss = advection(layout, &rule, tile.flow, &cells);
        if (term == TERM_BASIC ||
            (term == TERM_RESTORING && v_mask_bits(v_less(v_abs(cells.phi), v_set(rule.w2)))))
            loss -= v_times_sign(growth(layout, term, &rule, &tile, steepness, &cells), cells.phi);
        /* In this form a cell at rest keeps its bits. */
        vec out = v_fnma(v_set(rule.weight), (start - cells.phi) + loss, start);
        out = v_max(v_min(out, v_set(rule.clamp)), v_set(-rule.clamp));
        if (moving != ALL_LANES)
            out = v_select(v_bits_mask(moving), out, start);
        v_store(tile.out + cell, out);
        largest = v_max(largest, v_abs(out));
    }
    return v_largest(largest);
}

INLINE double update_with_layout(int dim, bool on_faces, const struct update_rule *rule,
                                 const struct update_tile *tile)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    return rule->term == TERM_RESTORING ? update_cells(layout, TERM_RESTORING, *rule, *tile)
           : rule->term == TERM_BASIC   ? update_cells(layout, TERM_BASIC, *rule, *tile)
                                        : update_cells(layout, TERM_NONE, *rule, *tile);
}

double KERNEL_NAME(update)(const struct update_rule *rule, const struct update_tile *tile)
{
    return FOR_THIS_LAYOUT(update_with_layout, rule->layout, rule, tile);
}
