/* Young's force: what a wall with a prescribed angle adds to the curvature of its first layer. */
#ifndef SDPLS_GEOMETRY_CONTACT_YOUNG_H
#define SDPLS_GEOMETRY_CONTACT_YOUNG_H

#include "geometry/contact/contact_line.h"

/* Adds weight * (cos(wanted) - cos(angle)) / width to `weighted`, with the angles of the
 * nearest contact point, in units of the largest width. The patches share a box, of at most a
 * block and its ghost layer. */
void sdpls_add_young_force(const sdpls_grid *grid, int side, const struct contact_line *line,
                           const struct patch *weight, const struct patch *weighted);

#define NO_COSINE 2.0

/* Gives each cell of a patch of the side's layer, of at most a block, the cosine that the nearest
 * contact point wants. A point serves until its tangent is `height` cells above the wall; a cell
 * that none serves gets NO_COSINE. */
void sdpls_wanted_cosines(const sdpls_grid *grid, int side, const struct contact_line *line,
                          double height, const struct patch *cosines);

#endif
