/* What a scheme reads of a tile and the values around it. This is the one place that knows
 * whether a neighbour is a tile, another rank's cell, a periodic image or a ghost. */
#ifndef SDPLS_STEPPER_STORE_GATHER_H
#define SDPLS_STEPPER_STORE_GATHER_H

#include "comm/halo.h"
#include "stepper/kernels/lines.h"
#include "stepper/kernels/neighbours.h"
#include "stepper/scheme.h"
#include "stepper/store/tiles.h"

struct gather {
    const struct tiles *tiles;
    const struct halo *halo;
    const struct scheme *scheme;
    bool wants_slopes;           /* else the neighbours */
    int copy;                    /* of phi */
    struct ghost_rule ghosts[6]; /* their pointers are unset */
    const struct patch *inflow;  /* per side; read only where a request has a side_velocity */
};

struct gather_scratch {
    struct slopes slopes[3];    /* the result, if slopes are wanted */
    double padded[PADDED_SIZE]; /* the result, if not */
    struct slopes spare;
    double lines[LINES_SIZE];
};

struct gather_tile {
    const struct tile *tile;
    uint64_t wanted_lines[3]; /* see struct slope_arguments */
    const double *side_velocity[6];
    struct lookahead ahead;
};

void sdpls_gather_tile(const struct gather *gather, struct gather_tile *request,
                       struct gather_scratch *scratch);

/* Whether the lines through these cells reach the halo at one end. */
static inline bool reaches_halo(const sdpls_grid *grid, const struct box *cells, int side)
{
    const int axis = side / 2;
    const struct box own = lattice_local_box(grid);
    return lattice_has_halo(grid, side) &&
           (side % 2 ? cells->hi[axis] + LINE_PAD > own.hi[axis] : cells->lo[axis] == own.lo[axis]);
}

/* Whether they must wait for other ranks. A rank's own periodic images are there at once. */
static inline bool needs_halo(const sdpls_grid *grid, const struct box *cells)
{
    bool any = false;
    for (int side = 0; side < 2 * grid->dim; side++)
        any = any || (!lattice_spans(grid, side / 2) && reaches_halo(grid, cells, side));
    return any;
}

/* Sends a copy of phi to the halos that hold it; sdpls_halo_finish completes this rank's. */
sdpls_status sdpls_gather_start_halo(const struct gather *gather, struct halo *halo);

#endif
