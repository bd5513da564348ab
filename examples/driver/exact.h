/* The exact motion of one point of the interface. With J = grad v, the position x and the gradient
 * g and Hessian H of the sourceless phi obey
 *
 *     x' = v,   g' = -J^T g,   H' = -J^T H - H J - sum_k g_k grad grad v_k.
 *
 * The source changes neither the interface nor, therefore, its normal and curvature. */
#ifndef EXAMPLES_EXACT_H
#define EXAMPLES_EXACT_H

#include "problem.h"

typedef struct {
    const problem *problem;
    double end; /* what the problem's callbacks get */
    double t;
    double state[3 + 3 + 9]; /* x, g and H */
} exact_path;

typedef struct {
    double x[3];
    double degrees; /* the contact angle */
    double curvature, gradient_norm;
} contact_point;

/* Starts at the problem's contact point, on its sphere. */
exact_path exact_start(const problem *problem, double end);

/* Integrates on to time t. The gradient norm is that of transport without a source. */
contact_point exact_advance(exact_path *path, double t);

static inline double to_degrees(double radians)
{
    return radians * 57.295779513082321;
}

#endif
