#include "start.h"

#include <math.h>

/* In cells: no face farther from a body has any of its mass. */
static const double reach = 1.5;

static double level_of(const struct body *body, double x, double y)
{
    const double *semi_axes = body->semi_axes;
    double across = x - body->centre[0];
    double up = y - body->centre[1];
    switch (body->shape) {
    case ELLIPSE:
        return pow(across / semi_axes[0], 2) + pow(up / semi_axes[1], 2) - 1;
    case RECTANGLE:
        return fmax(fabs(across) - semi_axes[0], fabs(up) - semi_axes[1]);
    case ABOVE_WAVE:
        return semi_axes[1] * cos(M_PI * across / semi_axes[0]) - up;
    default:
        return HUGE_VAL;
    }
}

static const struct body *nearest_body(const struct problem *problem, double x, double y)
{
    bool second = level_of(&problem->second, x, y) < level_of(&problem->body, x, y);
    return second ? &problem->second : &problem->body;
}

double start_level(const struct problem *problem, double x, double y)
{
    return level_of(nearest_body(problem, x, y), x, y);
}

double start_radius(const struct problem *problem)
{
    const double *semi_axes = problem->body.semi_axes;
    return problem->axisymmetric ? cbrt(semi_axes[0] * semi_axes[0] * semi_axes[1])
                                 : sqrt(semi_axes[0] * semi_axes[1]);
}

void start_velocity(struct flow *flow)
{
    const struct mac *mac = &flow->mac;
    const struct problem *problem = &flow->problem;
    for (int axis = 0; axis < 2; axis++) {
        FOR_FACES (c, mac, axis)
            flow->velocity[axis][c] = problem->stream[axis];
        FOR_INNER_FACES (c, mac, axis) {
            double x = mac->centre[0][c];
            double y = mac->centre[1][c];
            double distance = (flow->phi[c - mac->step[axis]] + flow->phi[c]) / 2;
            if (distance < reach * mac->distance[axis][c])
                flow->velocity[axis][c] = nearest_body(problem, x, y)->velocity[axis];
        }
    }
}
