/* The swept shares of all faces near the interface, kept by block, and the cells that cannot supply
 * what those shares take out of them. */
#ifndef SDPLS_GEOMETRY_FLUX_SHARES_H
#define SDPLS_GEOMETRY_FLUX_SHARES_H

#include "geometry/flux/apertures.h"
#include "geometry/flux/face_velocity.h"
#include "geometry/flux/faces.h"
#include "geometry/scan.h"

/* A cell that is to give away more of one phase than it holds. It cannot be short of both, since at
 * most its volume leaves it. Amounts are of that phase, in units of the cell's volume. */
struct short_cell {
    int64_t cell[3];
    double sign; /* 1 if the phase is the inside, else -1 */
    double held, demand;
    double supply[6]; /* what is to come in through each face */
    double cut;       /* the sign times the part of the demand that is withheld; see limiter.h */
    double next_cut;
};

struct block_shares {
    bool is_inside, is_near; /* a block that is neither lies outside */
    double *shares;          /* of a block that is near; see shares_patch */
    struct short_cell *short_cells;
    int short_count;
};

/* How to open the scan, whose summaries then are the blocks' shares. */
struct scan_plan sdpls_shares_plan(void);

/* Without a velocity, finds the wetted shares. Local. Clear them whatever the status. */
sdpls_status sdpls_shares_find(const struct range_scan *scan, const struct apertures *apertures,
                               const struct face_velocity *velocity, double dt);
void sdpls_shares_clear(const struct range_scan *scan);

static inline struct block_shares *shares_of(const struct range_scan *scan, int64_t number)
{
    return (struct block_shares *)scan->summaries + number;
}

static inline int faces_per_block(int dim)
{
    return (BLOCK + 1) * BLOCK * (dim == 3 ? BLOCK : 1);
}

/* Both blocks that have a face hold its share, with the same bits. */
static inline struct patch shares_patch(const struct block_shares *block, int dim, struct box cells,
                                        int axis)
{
    return patch_packed(block->shares + axis * faces_per_block(dim), faces_of(cells, axis));
}

/* Room for a block's cells and one layer around them. */
enum { SURROUNDED_CELLS = (BLOCK + 2) * (BLOCK + 2) * (BLOCK + 2) };

#endif
