/* A solid in the flow, as a staircase: a face is shut if a centre beside it lies in the solid.
 * The fluid does not slip on it. */
#ifndef TWO_PHASE_SOLID_H
#define TWO_PHASE_SOLID_H

#include "flow.h"

/* For a case's `prepare`. Takes over the signed distance, and gives it the problem's angle. */
void solid_immerse(struct flow *flow, sdpls_grid *grid, sdpls_field *phi, sdpls_field *distance);

/* These do nothing without a solid. */
void solid_stop_flow(struct flow *flow);

/* libsdpls counts only the fluid in a cell or face that the wall cuts. The staircase takes them as
 * whole, and so needs shares of that fluid. */
void solid_fill_up_fractions(struct flow *flow);
void solid_fill_up_fluxes(struct flow *flow);

#endif
