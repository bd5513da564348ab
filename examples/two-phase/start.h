/* The state at the start of a run. */
#ifndef TWO_PHASE_START_H
#define TWO_PHASE_START_H

#include "flow.h"

/* Negative inside the problem's bodies and zero on them, but not a distance. */
double start_level(const struct problem *problem, double x, double y);

/* Of the circle or sphere that has the first body's volume, if that is an ellipse. */
double start_radius(const struct problem *problem);

/* Gives each body and the stream their velocities. It reads phi, and leaves a divergence. */
void start_velocity(struct flow *flow);

#endif
