/* Continues a component of the host's velocity beyond the sides that a patch of it crosses. */
#ifndef SDPLS_STEPPER_FLOW_CONTINUATION_H
#define SDPLS_STEPPER_FLOW_CONTINUATION_H

#include "grid/grid.h"

/* Adds the one face beyond each side that the boundary cells' interpolation reads. */
void sdpls_continue_faces(const sdpls_grid *grid, int axis, const struct patch *values);

/* For up to three layers. */
void sdpls_continue_centres(const sdpls_grid *grid, int component, const struct patch *values);

#endif
