/* The bound on the fluxes' time step. */
#ifndef SDPLS_GEOMETRY_FLUX_COURANT_H
#define SDPLS_GEOMETRY_FLUX_COURANT_H

#include "geometry/flux/face_velocity.h"

/* Refuses a velocity that is not finite, and a dt in which more than a cell's volume crosses its
 * faces, inward and outward together. No cell then gives away more than it holds, whatever the
 * divergence. Collective, and all ranks get the same status. */
sdpls_status sdpls_check_courant(const struct face_velocity *velocity, double dt);

#endif
