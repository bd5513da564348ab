/* The sides of the domain, numbered as sdpls_side: 2 * axis for the lower, plus 1 for the upper. */
#ifndef SDPLS_GRID_SIDES_H
#define SDPLS_GRID_SIDES_H

#include "base/number.h"
#include "grid/patch.h"

#include <sdpls/grid.h>

struct angle_law {
    sdpls_angle_fn function;
    void *user;
};

static inline bool is_contact_angle(double radians)
{
    return is_finite(radians) && radians > 0 && radians < PI;
}

/* All that the grid knows of a side. A change of kind to anything but a wall resets the rest. */
struct side {
    sdpls_boundary kind;
    /* The contact angle; 0 where none is prescribed. With a law, it only says that there is one. */
    double angle;
    struct angle_law law; /* gives each contact point its own angle, if it has a function */
};

sdpls_status sdpls_grid_check_side(const sdpls_grid *grid, sdpls_side side);

/* The cells of `box` that lie next to a side. */
struct box sdpls_side_layer(const sdpls_grid *grid, struct box box, int side);

/* The way between the two centres next to a side. */
double sdpls_side_unit(const sdpls_grid *grid, int side);

/* In that unit, how far inward of the centre next to a side `count` centres lie, from the
 * `first`-th on. Ghosts have negative numbers. On an even axis these are the numbers themselves. */
void sdpls_side_offsets(const sdpls_grid *grid, int side, int first, int count, double offsets[]);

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
