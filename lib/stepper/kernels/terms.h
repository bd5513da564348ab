/* The terms of the equation, for LANES cells in a row. */
#ifndef SDPLS_STEPPER_KERNELS_TERMS_H
#define SDPLS_STEPPER_KERNELS_TERMS_H

#include "stepper/constants.h"
#include "stepper/kernels/flow.h"
#include "stepper/kernels/limits.h"
#include "stepper/kernels/neighbours.h"
#include "stepper/kernels/slopes.h"

#include <math.h>

/* Keeps the compiler from making a pointer of its own for each array, as registers are short. */
INLINE const double *opaque(const double *pointer)
{
    __asm__("" : "+r"(pointer));
    return pointer;
}

struct cells {
    const double *flow;
    int index;
    vec phi, backward[3], forward[3];
    vec sum[3], spread[3]; /* forward + backward, and forward - backward */
};

INLINE void set_slopes(struct cells *cells, int axis, vec backward, vec forward)
{
    cells->backward[axis] = backward;
    cells->forward[axis] = forward;
    cells->sum[axis] = forward + backward;
    cells->spread[axis] = forward - backward;
}

INLINE void load_slopes(int dim, const struct slopes slopes[], struct cells *cells)
{
    const double *first = opaque((const double *)slopes + cells->index);
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++)
        set_slopes(cells, axis, v_load(first + 2 * axis * TILE_PITCH),
                   v_load(first + (2 * axis + 1) * TILE_PITCH));
}

INLINE void take_differences(int dim, const double *padded, const double inverse_spacing[],
                             struct cells *cells)
{
    const double *at = padded + padded_index(dim, cells->index);
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++)
        set_slopes(
            cells, axis,
            (cells->phi - v_load(at - padded_tile_stride(dim, axis))) * inverse_spacing[axis],
            (v_load(at + padded_tile_stride(dim, axis)) - cells->phi) * inverse_spacing[axis]);
}

/* The upwind dt v . grad phi, with v on the faces. */
INLINE vec face_advection(struct flow_layout layout, double dt, const struct cells *cells)
{
    const vec zero = {0};
    vec from_below = zero, from_above = zero;
#pragma GCC unroll 3
    for (int axis = 0; axis < layout.dim; axis++) {
        const vec lower = flow_speed(layout, cells->flow, axis, cells->index, false) * dt;
        const vec upper = flow_speed(layout, cells->flow, axis, cells->index, true) * dt;
        from_below = v_fma(v_max(lower, zero), cells->backward[axis], from_below);
        from_above = v_fma(v_min(upper, zero), cells->forward[axis], from_above);
    }
    return from_below + from_above;
}

/* The same with v at the centres, as a central part less a damping. */
INLINE vec centre_advection(struct flow_layout layout, vec half_dt, vec half_span,
                            const struct cells *cells)
{
    vec central = {0}, spread = {0};
#pragma GCC unroll 3
    for (int axis = 0; axis < layout.dim; axis++) {
        const vec speed = flow_speed(layout, cells->flow, axis, cells->index, false);
        central = axis ? v_fma(speed, cells->sum[axis], central) : speed * cells->sum[0];
        spread = axis ? v_fma(v_abs(speed), cells->spread[axis], spread)
                      : v_abs(speed) * cells->spread[0];
    }
    return v_fnma(spread, half_span, central * half_dt);
}

/* <S n, n>, times the divisor. A term that `fades` does so on ridges, where |grad phi| < 1/2. */
INLINE vec stretching(struct flow_layout layout, bool fades, const struct cells *cells,
                      vec *divisor)
{
    const vec *gradient = cells->sum; /* doubled */
    const double *at = cells->flow + cells->index;
    vec square = gradient[0] * gradient[0], rest = {0};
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
    if (fades) {
        *divisor = v_max(square, v_set(1));
    } else {
        const vec norm = v_sqrt(square) + 2e-12;
        *divisor = norm * norm;
    }
    return v_fma(rest, v_set(2), diagonal);
}

/* (2 |grad phi|)^2 by Godunov's rule, upwind from the interface. A centred one is unstable. */
INLINE vec upwind_square(int dim, const struct cells *cells)
{
    vec square = {0};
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

/* A value between a band's edge and its level goes on to the one that it is heading for. Rounding
 * must not decide whether a cell lies in the band, and so whether others move. */
INLINE vec levelled(const struct cell_limits *limits, int entry, vec start, vec out)
{
    const vec edge = v_load(limits->edge + entry);
    const vec_mask falls = v_less(v_abs(out), v_abs(start) * (1 - ROUNDING_SLACK));
    const vec level = v_select(falls, edge, v_load(limits->level + entry));
    return v_select(v_less(v_abs(out), edge), out, v_times_sign(level, out));
}

#endif
