/* WENO5 for Hamilton-Jacobi equations (Jiang and Peng 2000) with Z weights (Borges et al. 2008):
 *     D phi = sum of w_k q_k,   w_k ~ d_k (1 + |beta_0 - beta_2| / beta_k),   d = (1, 6, 3) / 10,
 * where q_k are the slopes of three cubics and beta_k their smoothness indicators. The forward
 * slope of the cell below a face and the backward slope of the cell above it come from the same
 * three stencils, so the work is done per face. It is done in three passes, because one chain from
 * phi to a slope is too long for a processor to overlap.
 *
 * On a stretched axis the cubics pass through the true centres, by divided differences, and d stays
 * as it is. Each function then gets the face's `weights`, which are NULL on an even axis. */
#ifndef SDPLS_STEPPER_KERNELS_WENO_H
#define SDPLS_STEPPER_KERNELS_WENO_H

#include "simd/simd.h"
#include "stepper/constants.h"
#include "stepper/kernels/metric.h"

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

/* The last difference of each order along a line so far. They are not divided by the spacing, so
 * that their seventh powers are finite on any grid. `change` is that of the second. */
struct line_end {
    vec first, second, change, third, fourth;
};

/* By the rise across one more face. */
INLINE struct line_end extend(struct line_end end, vec rise, const struct face_weights *weights)
{
    const vec first = weights ? rise * weights->first : rise;
    const vec second = weights ? (first - end.first) * weights[-1].second : first - end.first;
    const vec change = second - end.second, third = weights ? change * weights[-1].third : change;
    return (struct line_end){first, second, change, third, third - end.third};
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
                         const struct face_weights *weights, struct face *face)
{
    const vec epsilon = v_fma(near.first * (weights ? weights->epsilon : WENO_EPSILON / 2),
                              near.first, least_epsilon);
    const vec beta =
        v_fma(far.change * (2.0 / 3), far.change, v_fma(near.second * 0.5, far.second, epsilon));
    face->first = near.first;
    face->second = far.second;
    face[-1].fourth = far.fourth;
    face->beta_below = v_fnma(far.change, near.second, beta);
    face->beta = beta;
    face->beta_above = v_fma(far.change, far.second, beta);
}

INLINE vec outer_part(vec low_part, vec high_part, const double weights[4])
{
    return v_fma(low_part, v_set(weights[2]), high_part * weights[3]);
}

INLINE void weigh_stencils(struct face *face, const struct face_weights *weights, bool forward,
                           bool backward)
{
    const vec beta[3] = {face[-1].beta_above, face->beta, face[1].beta_below};
    /* The Z weights 1 + tau / beta, all times the product of the betas. */
    const vec tau = v_abs(beta[0] - beta[2]), ends = beta[0] * beta[2];
    const vec low = v_fma(tau, beta[2], ends) * beta[1], high = v_fma(tau, beta[0], ends) * beta[1];
    const vec common = v_fma((beta[1] + tau) * ends, v_set(6), low + high);
    const vec low_part = low * face[-1].fourth, high_part = high * face->fourth;
    if (forward)
        face->forward = (weights ? outer_part(low_part, high_part, weights->forward)
                                 : v_fma(low_part, v_set(1.5), high_part)) /
                        (common + (low + low));
    if (backward)
        face->backward = (weights ? outer_part(low_part, high_part, weights->backward)
                                  : v_fma(high_part, v_set(1.5), low_part)) /
                         (common + (high + high));
}

/* A correction is three spacings times what a slope differs from the plain one across the face. */
INLINE vec weno_slope(const struct face *face, vec correction, const struct weno_scales *scales)
{
    return v_fma(correction, scales->third_of_it, face->first * scales->inverse_spacing);
}

INLINE vec add_bend(const struct face *face, double sign, const double weights[4], vec to)
{
    return v_fma(face[-1].second * sign, v_set(weights[0]),
                 v_fma(face->second * sign, v_set(weights[1]), to));
}

INLINE vec forward_slope(const struct face *face, const struct face_weights *weights,
                         const struct weno_scales *scales)
{
    if (weights)
        return add_bend(face, -1, weights->forward, face->first + face->forward) *
               scales->inverse_spacing;
    return weno_slope(face, face->forward - v_fma(face->second, v_set(0.5), face[-1].second),
                      scales);
}

INLINE vec backward_slope(const struct face *face, const struct face_weights *weights,
                          const struct weno_scales *scales)
{
    if (weights)
        return add_bend(face, 1, weights->backward, face->first - face->backward) *
               scales->inverse_spacing;
    return weno_slope(face, v_fma(face[-1].second, v_set(0.5), face->second) - face->backward,
                      scales);
}

#endif
