#ifndef SDPLS_GRID_GRID_H
#define SDPLS_GRID_GRID_H

#include "base/count.h"
#include "grid/sides.h"

enum { NO_AXIS = -1 };

/* Cell indices are global everywhere, which is what makes all ranks compute the serial bits. */
struct sdpls_grid {
    reference_count references;
    int dim;
    struct box domain; /* all cells; lo is 0 */
    double lower[3], upper[3];
    struct side sides[6];
    uint64_t revision; /* counts changes of the sides' kinds and of axisymmetry */
    int threads;       /* the setting; see sdpls_usable_threads */
    enum isa isa;

    /* Only grid/ reads these; the rest of the library asks metric.h, lattice.h and slab.h. */
    double spacing[3], least_spacing, largest_spacing;
    double *faces[3]; /* NULL along an axis that is not stretched */
    int radial_axis;
    sdpls_grid *twin, *slab;
    struct box own; /* this rank's cells; may be empty */

    /* A serial grid is rank 0 of 1 and has no comm. comm/distribute.c sets these. */
    int rank, rank_count;
    struct box *rank_boxes; /* every rank's cells */
    struct peer *peers;     /* every rank, the nearest first */
    struct comm *comm;
    void (*release_comm)(sdpls_grid *grid);
};

static inline bool grid_is_periodic(const sdpls_grid *grid, int axis)
{
    return grid->sides[2 * axis].kind == SDPLS_BOUNDARY_PERIODIC;
}

static inline bool grid_is_distributed(const sdpls_grid *grid)
{
    return grid->comm != NULL;
}

/* Coordinates along the axis that differ by no more than this are one to the caller. */
static inline double coordinate_rounding(const sdpls_grid *grid, int axis)
{
    return 4 * DBL_EPSILON * larger(fabs(grid->lower[axis]), fabs(grid->upper[axis]));
}

/* The part of a box that holds real values: inside the domain, or a periodic image of it. */
static inline struct box grid_clip(const sdpls_grid *grid, struct box box)
{
    struct box clipped = box_intersect(box, grid->domain);
    FOR_EACH_AXIS (axis)
        if (axis < grid->dim && grid_is_periodic(grid, axis)) {
            clipped.lo[axis] = box.lo[axis];
            clipped.hi[axis] = box.hi[axis];
        }
    return clipped;
}

sdpls_grid *sdpls_grid_retain(sdpls_grid *grid);

sdpls_status sdpls_grid_check_axis(const sdpls_grid *grid, int axis);

/* Refuses `other`, calling it `what`, unless it has the same cells at the same places. */
sdpls_status sdpls_grid_check_same(const sdpls_grid *grid, const sdpls_grid *other,
                                   const char *what);

#endif
