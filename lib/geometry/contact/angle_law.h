/* Asks the host which angles it wants at the contact points. */
#ifndef SDPLS_GEOMETRY_CONTACT_ANGLE_LAW_H
#define SDPLS_GEOMETRY_CONTACT_ANGLE_LAW_H

#include "geometry/contact/contact_line.h"

/* Calls the law for n > 0 points, and refuses what is not an angle. `x` has the host's axes, which
 * are three if the grid is a slab's twin. `measured` is moved off 0 and pi. Local. */
sdpls_status sdpls_ask_angles(const sdpls_grid *grid, const struct angle_law *law, size_t n,
                              const double *x, double *measured, double *wanted);

/* As sdpls_contact_line_find through the curvature's ghosts, and asks the side's law if it has one.
 * Collective. */
sdpls_status sdpls_wetted_line_find(const struct view *view, int side, struct contact_line *line);

/* The ghosts of the curvature. Angles come through them too, so that their errors cancel. */
struct ghost_degrees sdpls_curvature_ghosts(const sdpls_grid *grid);

#endif
