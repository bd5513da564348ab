#ifndef SDPLS_GRID_GRID_H
#define SDPLS_GRID_GRID_H

#include "base/count.h"
#include "base/status.h"
#include "comm/transport.h"
#include "grid/box.h"
#include "simd/isa.h"

/* Cell indices are global everywhere, which is what makes all ranks compute the serial bits. */
struct sdpls_grid {
    reference_count references;
    int dim;
    struct box domain; /* all cells; lo is 0 */
    struct box own;    /* this rank's; may be empty */
    double lower[3], upper[3], spacing[3];
    double least_spacing, largest_spacing;
    sdpls_boundary boundary[6];
    double contact_angle[6]; /* 0 where none is prescribed */
    int threads;             /* the setting; see sdpls_usable_threads */
    enum isa isa;
    uint64_t revision;          /* counts changes of the boundary kinds */
    struct transport transport; /* serial: rank 0 of 1, and no functions */
    struct box *rank_boxes;     /* every rank's own box */
};

static inline double grid_centre(const sdpls_grid *grid, int axis, int64_t index)
{
    return grid->lower[axis] + ((double)index + 0.5) * grid->spacing[axis];
}

static inline bool grid_is_periodic(const sdpls_grid *grid, int axis)
{
    return grid->boundary[2 * axis] == SDPLS_BOUNDARY_PERIODIC;
}

static inline bool grid_is_distributed(const sdpls_grid *grid)
{
    return grid->transport.reduce != NULL;
}

/* The part of a box that holds real values: inside the domain, or a periodic image of it. */
static inline struct box grid_clip(const sdpls_grid *grid, struct box box)
{
    struct box clipped = box_intersect(box, grid->domain);
    for (int axis = 0; axis < grid->dim; axis++)
        if (grid_is_periodic(grid, axis))
            clipped = box_slice(clipped, axis, box.lo[axis], box.hi[axis]);
    return clipped;
}

sdpls_grid *sdpls_grid_retain(sdpls_grid *grid);

sdpls_status sdpls_grid_check_side(const sdpls_grid *grid, sdpls_side side);
sdpls_status sdpls_grid_check_axis(const sdpls_grid *grid, int axis);

/* Refuses `other`, calling it `what`, unless it has the same cells at the same places. */
sdpls_status sdpls_grid_check_same(const sdpls_grid *grid, const sdpls_grid *other,
                                   const char *what);

#endif
