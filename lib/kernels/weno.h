/* The fifth-order slopes of LANES lines. Where phi is smooth, the WENO-Z weights are all but the
 * linear ones, so the linear formula is used first, and only rough faces get the costly weights. */
#ifndef SDPLS_KERNELS_WENO_H
#define SDPLS_KERNELS_WENO_H

#include "kernels/simd.h"

/* The last undivided differences along a line, and the one before each. */
struct differences {
    vec phi, first[3], second[2], third[2], fourth[2];
};

INLINE void slide(struct differences *d, vec phi)
{
    const vec first = phi - d->phi, second = first - d->first[2], third = second - d->second[1];
    *d = (struct differences){phi,
                              {d->first[1], d->first[2], first},
                              {d->second[1], second},
                              {d->third[1], third},
                              {d->fourth[1], third - d->third[1]}};
}

/* Whether the five cells that were slid in last hold a kink. A fourth difference passes as smooth
 * below a thousandth of the first, where epsilon rules the weights, or a tenth of the second, as on
 * a sphere of six cells' radius. */
INLINE vec_mask is_rough(const struct differences *d)
{
    const vec slope = v_abs(d->first[0]) + v_abs(d->first[1]);
    return v_less(v_fma(v_abs(d->second[0]), v_set(100), slope), v_abs(d->fourth[1]) * 1000);
}

struct face_slopes {
    vec forward;  /* of the cell below the face */
    vec backward; /* of the cell above it */
    vec_mask is_rough;
};

/* From the six cells around a face. Its two slopes come from the same three stencils, so they share
 * the smoothness indicators. */
INLINE struct face_slopes weno_face(const vec phi[6], double spacing, double most_departure)
{
    struct differences d = {.phi = phi[0]};
#pragma GCC unroll 4
    for (int cell = 1; cell < 5; cell++)
        slide(&d, phi[cell]);
    const struct differences lower = d;
    slide(&d, phi[5]);
    const vec slope = d.first[0], below = lower.second[0], above = d.second[0];
    const vec third[3] = {lower.third[0], d.third[0], d.third[1]};
    const vec tilt[3] = {v_fma(below, v_set(2), third[0]), below + above,
                         v_fnma(above, v_set(2), third[2])};
    /* The constant only keeps the weights defined where phi is flat. */
    const vec epsilon = v_fma(slope * 4e-6, slope, v_set(1e-24 * spacing * spacing));
    vec beta[3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        beta[k] = v_fma(tilt[k], tilt[k], v_fma(third[k] * (13.0 / 3), third[k], epsilon));
    /* The Z weights 1 + tau / beta, all times the product of the betas. */
    const vec tau = v_abs(beta[0] - beta[2]), ends = beta[0] * beta[2];
    const vec low = v_fma(tau, beta[2], ends) * beta[1], high = v_fma(tau, beta[0], ends) * beta[1];
    const vec common = v_fma((beta[1] + tau) * ends, v_set(6), low + high);
    /* Three times the departures from the plain slope: the middle stencil's, then the others'. */
    const vec low_part = low * d.fourth[0], high_part = high * d.fourth[1];
    const vec backward = v_fma(below, v_set(0.5), above) -
                         v_fma(high_part, v_set(1.5), low_part) / (common + (high + high));
    const vec forward = v_fma(low_part, v_set(1.5), high_part) / (common + (low + low)) -
                        v_fma(above, v_set(0.5), below);
    const vec most = v_set(3 * most_departure * spacing), scale = v_set(1 / (3 * spacing));
    const vec plain = slope * (1 / spacing);
    return (struct face_slopes){v_fma(v_max(v_min(forward, most), -most), scale, plain),
                                v_fma(v_max(v_min(backward, most), -most), scale, plain),
                                is_rough(&lower) | is_rough(&d)};
}

#endif
