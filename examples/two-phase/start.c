#include "start.h"

#include <math.h>

double start_level(const struct problem *problem, double x, double y)
{
    const double *semi_axes = problem->semi_axes;
    double across = x - problem->centre[0];
    double up = y - problem->centre[1];
    switch (problem->shape) {
    case RECTANGLE:
        return fmax(fabs(across) - semi_axes[0], fabs(up) - semi_axes[1]);
    case ABOVE_WAVE:
        return semi_axes[1] * cos(M_PI * across / semi_axes[0]) - up;
    default:
        return pow(across / semi_axes[0], 2) + pow(up / semi_axes[1], 2) - 1;
    }
}
