/* WENO5-Z for LANES lines. The forward slope of the cell below a face and the backward slope of the
 * cell above it come from the same three stencils, so the work is done per face. */
#ifndef SDPLS_KERNELS_WENO_H
#define SDPLS_KERNELS_WENO_H

#include "kernels/simd.h"

/* The differences of the six cells around a face, lowest first. That across the face is first[0].
 * They are not divided by the spacing, so their seventh powers are finite on any grid. */
struct window {
    vec phi, first[3], second[4], third[3], fourth[2];
    vec bend[3]; /* 13/3 third^2 */
};

INLINE void slide(struct window *w, vec phi)
{
    const vec first = phi - w->phi, second = first - w->first[2];
    const vec third = second - w->second[3];
    *w = (struct window){phi,
                         {w->first[1], w->first[2], first},
                         {w->second[1], w->second[2], w->second[3], second},
                         {w->third[1], w->third[2], third},
                         {w->fourth[1], third - w->third[2]},
                         {w->bend[1], w->bend[2], third * (13.0 / 3) * third}};
}

/* What all faces along an axis share. */
struct weno_scales {
    vec inverse_spacing, third_of_it;
    vec least_epsilon; /* only keeps the weights defined where phi is flat */
    vec most;          /* of a departure */
};

INLINE struct weno_scales weno_scales(double spacing, double most_departure)
{
    return (struct weno_scales){v_set(1 / spacing), v_set(1 / (3 * spacing)),
                                v_set(1e-24 * spacing * spacing),
                                v_set(3 * spacing * most_departure)};
}

/* Three spacings times what the two slopes differ from the face's own. */
struct departures {
    vec forward, backward;
};

INLINE struct departures weno_departures(const struct window *w, const struct weno_scales *scales)
{
    const vec below = w->second[1], above = w->second[2];
    const vec epsilon = v_fma(w->first[0] * 4e-6, w->first[0], scales->least_epsilon);
    const vec tilt[3] = {v_fma(below, v_set(2), w->third[0]), below + above,
                         v_fnma(above, v_set(2), w->third[2])};
    vec beta[3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        beta[k] = v_fma(tilt[k], tilt[k], w->bend[k] + epsilon);
    /* The Z weights 1 + tau / beta, all times the product of the betas. */
    const vec tau = v_abs(beta[0] - beta[2]), ends = beta[0] * beta[2];
    const vec low = v_fma(tau, beta[2], ends) * beta[1], high = v_fma(tau, beta[0], ends) * beta[1];
    const vec common = v_fma((beta[1] + tau) * ends, v_set(6), low + high);
    /* The middle stencil's departure, and the weighted differences of the other two from it. */
    const vec low_part = low * w->fourth[0], high_part = high * w->fourth[1];
    return (struct departures){v_fma(low_part, v_set(1.5), high_part) / (common + (low + low)) -
                                   v_fma(above, v_set(0.5), below),
                               v_fma(below, v_set(0.5), above) -
                                   v_fma(high_part, v_set(1.5), low_part) /
                                       (common + (high + high))};
}

INLINE vec weno_slope(const struct window *w, vec departure, const struct weno_scales *scales)
{
    return v_fma(v_max(v_min(departure, scales->most), -scales->most), scales->third_of_it,
                 w->first[0] * scales->inverse_spacing);
}

#endif
