/* A drop's sums. They are exact, so that neither blocks nor threads nor ranks change their bits. */
#ifndef SDPLS_GEOMETRY_DROPS_TALLY_H
#define SDPLS_GEOMETRY_DROPS_TALLY_H

#include "base/exact_sum.h"
#include "geometry/drops/drops.h"

enum { VOLUME, AREA, MOMENT, SUMS = MOMENT + 3 };

struct tally {
    struct exact_sum sum[SUMS];
};

/* What a cell holds of the phase: its fraction, the area as cut_cells gives it, and the centroid in
 * cells from the centre. */
struct holding {
    double fraction, area, offset[3];
};

/* The cell counts as moved by `winding` periods. */
void sdpls_tally_cell(struct tally *tally, const sdpls_grid *grid, const int64_t cell[3],
                      const int64_t winding[3], const struct holding *holding);

/* The same as that for each cell of a box, all of them full. */
void sdpls_tally_box(struct tally *tally, const sdpls_grid *grid, struct box cells,
                     const int64_t winding[3]);

static inline void tally_merge(struct tally *into, const struct tally *from)
{
    for (int i = 0; i < SUMS; i++)
        exact_sum_merge(&into->sum[i], from->sum[i]);
}

/* Adds up all ranks' tallies, one per drop, and turns them into the drops' measures. Collective. */
sdpls_status sdpls_tally_finish(const struct tally *tallies, sdpls_drops *drops);

#endif
