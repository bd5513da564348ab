/* Keeps alpha - dt div F between 0 and 1: no cell gives away more of a phase than it holds or is
 * sure to receive. A short cell withholds one part, its cut, of all that it was to give of that
 * phase, and gives the other phase in its place. */
#ifndef SDPLS_GEOMETRY_FLUX_LIMITER_H
#define SDPLS_GEOMETRY_FLUX_LIMITER_H

#include "geometry/flux/shares.h"

struct limiter {
    const struct range_scan *scan;
    struct halo *halo; /* of the cuts; the caller destroys it */
};

/* Settles the cuts of the scan's short cells. Collective, and all ranks get the same status. */
sdpls_status sdpls_limiter_run(struct limiter *limiter);

/* Fills `to`, within one layer of this rank's cells, with each cell's signed cut, or 0. Threads may
 * read at once. */
void sdpls_limiter_read(const struct limiter *limiter, const struct patch *to);

/* The inside share of a face through which fluid leaves a cell with this cut. */
static inline double limited_share(double share, double cut)
{
    return share - cut * (cut > 0 ? share : 1 - share);
}

#endif
