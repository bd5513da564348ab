/* The terms of the equation, for LANES cells in a row. */
#ifndef SDPLS_KERNELS_TERMS_H
#define SDPLS_KERNELS_TERMS_H

#include "kernels/flow.h"
#include "kernels/slopes.h"

#include <math.h>

struct cells {
    const double *flow;
    int index;
    vec phi, backward[3], forward[3];
    vec sum[3], spread[3]; /* forward + backward, and forward - backward */
};

INLINE struct cells load_cells(int dim, const struct slopes *slopes, const double *phi,
                               const double *flow, int index)
{
    struct cells cells = {.flow = flow, .index = index, .phi = v_load(phi + index)};
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
        cells.backward[axis] = v_load(slopes[axis].backward + index);
        cells.forward[axis] = v_load(slopes[axis].forward + index);
        cells.sum[axis] = cells.forward[axis] + cells.backward[axis];
        cells.spread[axis] = cells.forward[axis] - cells.backward[axis];
    }
    return cells;
}

/* The upwind v . grad phi is (central - damping) / 2. Reversing v changes the sign of the first. */
struct advection {
    vec central, damping;
};

INLINE struct advection advection(struct flow_layout layout, const struct cells *cells)
{
    struct advection sum;
#pragma GCC unroll 3
    for (int axis = 0; axis < layout.dim; axis++) {
        const vec lower = flow_speed(layout, cells->flow, axis, cells->index, false);
        if (layout.on_faces) {
            const vec upper = flow_speed(layout, cells->flow, axis, cells->index, true);
            const vec below = lower * cells->backward[axis], above = upper * cells->forward[axis];
            const vec damping = v_times_sign(above, upper) - v_times_sign(below, lower);
            sum.central = axis ? sum.central + (below + above) : below + above;
            sum.damping = axis ? sum.damping + damping : damping;
        } else {
            sum.central =
                axis ? v_fma(lower, cells->sum[axis], sum.central) : lower * cells->sum[0];
            sum.damping = axis ? v_fma(v_abs(lower), cells->spread[axis], sum.damping)
                               : v_abs(lower) * cells->spread[0];
        }
    }
    return sum;
}

/* <S n, n>. A term that `fades` does so on ridges, where |grad phi| < 1/2. */
INLINE vec stretching(struct flow_layout layout, bool fades, const struct cells *cells)
{
    const vec *gradient = cells->sum; /* doubled */
    const double *at = cells->flow + cells->index;
    vec square = gradient[0] * gradient[0], rest;
    vec diagonal = v_load(at + flow_strain(layout, 0, 0)) * square;
#pragma GCC unroll 2
    for (int a = 1; a < layout.dim; a++) {
        const vec own = gradient[a] * gradient[a];
        square += own;
        diagonal = v_fma(v_load(at + flow_strain(layout, a, a)), own, diagonal);
        const vec row = v_load(at + flow_strain(layout, a, 0)) * gradient[0];
        rest = a == 1 ? row * gradient[1]
                      : v_fma(v_fma(v_load(at + flow_strain(layout, 2, 1)), gradient[1], row),
                              gradient[2], rest);
    }
    const vec form = diagonal + (rest + rest);
    if (fades)
        return form / v_max(square, v_set(1));
    const vec norm = v_sqrt(square) + 2e-12;
    return form / (norm * norm);
}

/* The square of twice Godunov's |grad phi|, upwind from the interface. A centred one is unstable.
 */
INLINE vec upwind_square(int dim, const struct cells *cells)
{
    vec square;
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
        const vec slope = v_max(
            v_abs(cells->sum[axis]) - v_times_sign(cells->spread[axis], cells->phi), v_set(0));
        square = axis ? v_fma(slope, slope, square) : slope * slope;
    }
    return square;
}

INLINE vec_mask has_slope(int dim, const struct cells *cells)
{
    vec_bits any = {0};
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++)
        any |= (vec_bits)cells->backward[axis] | (vec_bits)cells->forward[axis];
    return v_any_bit(any & INT64_MAX);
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

#endif
