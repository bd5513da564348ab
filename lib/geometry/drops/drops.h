/* A drop is a component of the cells that belong to the phase, its members. It also owns the
 * phase's share of the cut cells around them. */
#ifndef SDPLS_GEOMETRY_DROPS_DROPS_H
#define SDPLS_GEOMETRY_DROPS_DROPS_H

#include "geometry/drops/components.h"
#include "geometry/pass.h"

#include <sdpls/drops.h>

struct drop {
    double volume, area, centroid[3];
    int64_t wraps; /* as for a part */
};

struct sdpls_drops {
    sdpls_grid *grid;
    sdpls_phase phase;
    struct marked_block *members; /* of the blocks that have any */
    int64_t member_blocks;
    struct components components;
    int64_t *label_of_part; /* 1 + its drop's index, or 0 */
    struct drop *list;      /* the same on all ranks */
    int64_t count;
};

static inline bool is_in_phase(sdpls_phase phase, double phi)
{
    return (phi < 0) == (phase == SDPLS_PHASE_INSIDE);
}

/* The pass that sees the cut cells as sdpls_field_fraction does. */
static inline struct pass pass_over_cuts(void (*visit)(const struct block *, void *), void *context)
{
    return (struct pass){.reach = {1, 1, 1},
                         .depth = 2,
                         .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                         .visit = visit,
                         .context = context};
}

static inline bool may_be_cut(const struct block *block, const int64_t cell[3])
{
    const int64_t *first = block->box.lo;
    return block->near[mark_row((int)(cell[1] - first[1]), (int)(cell[2] - first[2]))] >>
               (BLOCK + cell[0] - first[0]) &
           1;
}

/* Lists the members. Local. */
sdpls_status sdpls_drops_find_members(sdpls_drops *drops, const struct range_scan *scan);

/* Fills in the measures of the listed drops. Collective, and all ranks get the same status. */
sdpls_status sdpls_drops_measure(sdpls_drops *drops, const struct range_scan *scan);

#endif
