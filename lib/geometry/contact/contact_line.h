/* Where the interface meets a side: on each line between two neighbouring cells of that side. */
#ifndef SDPLS_GEOMETRY_CONTACT_CONTACT_LINE_H
#define SDPLS_GEOMETRY_CONTACT_CONTACT_LINE_H

#include "base/list.h"
#include "geometry/gather.h"
#include "geometry/interpolant.h"

/* The least width of a view in which contact points can be found. */
enum { CONTACT_VIEW_WIDTH = 6 };

struct contact {
    int64_t order;        /* of the pair of cells in the whole grid */
    double position[3];   /* in cells */
    double angle, wanted; /* as measured, and as the side prescribes */
};

struct contact_line {
    LIST_OF(struct contact); /* free the items, whatever the status */
};

/* Finds the zeros, in the side, of the interpolant through the ghosts of `rule`. All ranks get all
 * of them, in the same order. Collective. */
sdpls_status sdpls_contact_line_find(const struct view *view, int side,
                                     const struct ghost_degrees *rule, struct contact_line *line);

/* The coordinates of a position, brought into the box across periodic sides. */
void sdpls_contact_coordinates(const sdpls_grid *grid, const double position[3], double point[]);

double sdpls_contact_angle(int side, const struct level_set *set);

/* An offset in cells along an axis, shortened to the nearest periodic image. */
static inline double nearest_image(const sdpls_grid *grid, int axis, double offset)
{
    return grid_is_periodic(grid, axis) ? remainder(offset, (double)grid->domain.hi[axis]) : offset;
}

#endif
