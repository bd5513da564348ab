/* WENO5 for Hamilton-Jacobi equations (Jiang and Peng 2000) with Z weights (Borges et al. 2008):
 *     D phi = sum of w_k q_k,   w_k ~ d_k (1 + |beta_0 - beta_2| / beta_k),   d = (1, 6, 3) / 10,
 * where q_k are the slopes of three cubics and beta_k their smoothness indicators. The forward
 * slope of the cell below a face and the backward slope of the cell above it come from the same
 * three stencils, so the work is done per face. It is done in three passes, because one chain from
 * phi to a slope is too long for a processor to overlap. */
#ifndef SDPLS_STEPPER_KERNELS_WENO_H
#define SDPLS_STEPPER_KERNELS_WENO_H

#include "simd/simd.h"
#include "stepper/constants.h"

/* What all faces along an axis share. */
struct weno_scales {
    vec inverse_spacing, third_of_it;
    vec least_epsilon; /* only keeps the weights defined where phi is flat */
};

INLINE struct weno_scales weno_scales(double spacing)
{
    return (struct weno_scales){v_set(1 / spacing), v_set(1 / (3 * spacing)),
                                v_set(LEAST_WENO_EPSILON * spacing * spacing)};
}

/* The last cell of a line so far, and the last difference of each order. They are not divided by
 * the spacing, so that their seventh powers are finite on any grid. */
struct line_end {
    vec phi, first, second, third, fourth;
};

INLINE struct line_end extend(struct line_end end, vec phi)
{
    const vec first = phi - end.phi, second = first - end.first, third = second - end.second;
    return (struct line_end){phi, first, second, third, third - end.third};
}

/* Faces are kept in an array, since each reads those beside it. */
struct face {
    vec first, second, fourth; /* the even differences are those of the cell above */
    /* Half the smoothness indicators of the four cells around the face, plus epsilon, as they serve
     * the face below, this one, and the one above. */
    vec beta_below, beta, beta_above;
    vec forward, backward; /* the outer stencils' part of a correction */
};

/* From the line up to the cell above the face, and up to the next one. */
INLINE void measure_face(struct line_end near, struct line_end far, vec least_epsilon,
                         struct face *face)
{
    const vec epsilon = v_fma(near.first * (WENO_EPSILON / 2), near.first, least_epsilon);
    const vec beta =
        v_fma(far.third * (2.0 / 3), far.third, v_fma(near.second * 0.5, far.second, epsilon));
    face->first = near.first;
    face->second = far.second;
    face[-1].fourth = far.fourth;
    face->beta_below = v_fnma(far.third, near.second, beta);
    face->beta = beta;
    face->beta_above = v_fma(far.third, far.second, beta);
}

INLINE void weigh_stencils(struct face *face, bool forward, bool backward)
{
    const vec beta[3] = {face[-1].beta_above, face->beta, face[1].beta_below};
    /* The Z weights 1 + tau / beta, all times the product of the betas. */
    const vec tau = v_abs(beta[0] - beta[2]), ends = beta[0] * beta[2];
    const vec low = v_fma(tau, beta[2], ends) * beta[1], high = v_fma(tau, beta[0], ends) * beta[1];
    const vec common = v_fma((beta[1] + tau) * ends, v_set(6), low + high);
    const vec low_part = low * face[-1].fourth, high_part = high * face->fourth;
    if (forward)
        face->forward = v_fma(low_part, v_set(1.5), high_part) / (common + (low + low));
    if (backward)
        face->backward = v_fma(high_part, v_set(1.5), low_part) / (common + (high + high));
}

/* A correction is three spacings times what a slope differs from the plain one across the face. */
INLINE vec weno_slope(const struct face *face, vec correction, const struct weno_scales *scales)
{
    return v_fma(correction, scales->third_of_it, face->first * scales->inverse_spacing);
}

INLINE vec forward_slope(const struct face *face, const struct weno_scales *scales)
{
    return weno_slope(face, face->forward - v_fma(face->second, v_set(0.5), face[-1].second),
                      scales);
}

INLINE vec backward_slope(const struct face *face, const struct weno_scales *scales)
{
    return weno_slope(face, v_fma(face[-1].second, v_set(0.5), face->second) - face->backward,
                      scales);
}

#endif
