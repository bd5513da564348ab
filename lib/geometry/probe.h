#ifndef SDPLS_GEOMETRY_PROBE_H
#define SDPLS_GEOMETRY_PROBE_H

#include "field/field.h"
#include "geometry/interpolant.h"

/* The interpolant of phi at a position in cells, the same on all ranks. It reads and checks only
 * the cells that it needs. Collective. */
sdpls_status sdpls_probe_jet(const sdpls_field *phi, const double position[3], struct jet *jet);

#endif
