/* The viscous stress, which is stiff where light fluid lies beside viscous fluid. */
#ifndef TWO_PHASE_VISCOSITY_H
#define TWO_PHASE_VISCOSITY_H

#include "flow.h"

/* Advances the velocity by dt under that stress and the constant acceleration flow->inviscid. */
void viscosity_advance(struct flow *flow, double dt);

#endif
