/* The interface at the start of a run. */
#ifndef TWO_PHASE_START_H
#define TWO_PHASE_START_H

#include "flow.h"

/* Negative inside the problem's shape and zero on it, but not a distance. */
double start_level(const struct problem *problem, double x, double y);

#endif
