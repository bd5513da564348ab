/* Density and viscosity, from the interface's geometry. */
#ifndef TWO_PHASE_FLUID_H
#define TWO_PHASE_FLUID_H

#include "flow.h"

void fluid_set_properties(struct flow *flow);

#endif
