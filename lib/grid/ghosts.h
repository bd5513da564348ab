/* Where a patch has ghosts: values beyond the sides of the domain, made from those inside. */
#ifndef SDPLS_GRID_GHOSTS_H
#define SDPLS_GRID_GHOSTS_H

#include "grid/grid.h"
#include "grid/patch.h"

/* The lines of a patch that cross one side. Along a line that starts at `edge`, the cell next to
 * the side, edge[k * inward] is inside for k >= 0 and a ghost for -depth <= k < 0. */
struct side_lines {
    struct patch edge;
    ptrdiff_t inward;
    int depth;
};

/* False if the side is periodic or the patch does not reach beyond it. */
bool sdpls_side_lines(const sdpls_grid *grid, const struct patch *patch, int side,
                      struct side_lines *lines);

#endif
