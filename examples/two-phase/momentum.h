/* The explicit part of the momentum equation: advection, gravity and viscous stress. */
#ifndef TWO_PHASE_MOMENTUM_H
#define TWO_PHASE_MOMENTUM_H

#include "flow.h"

/* Adds dt times those accelerations to the velocity. */
void momentum_predict(struct flow *flow, double dt);

#endif
