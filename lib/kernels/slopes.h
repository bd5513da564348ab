/* The one-sided derivatives of phi: all that distinguishes the schemes in space. */
#ifndef SDPLS_KERNELS_SLOPES_H
#define SDPLS_KERNELS_SLOPES_H

#include "kernels/isa.h"
#include "kernels/prefetch.h"
#include "kernels/tile.h"

/* In the tile's order. */
struct slopes {
    double backward[TILE_PITCH], forward[TILE_PITCH];
};

struct sweep {
    int dim, axis;
    const double *lines;   /* see lines.h */
    uint64_t wanted_lines; /* a bit for each; the slopes of others may stay unset */
    double spacing;
    double most_departure; /* of a WENO slope from the plain one across its face */
    struct slopes *spare;  /* scratch */
    struct slopes *out;
    struct lookahead *ahead;
};

DECLARE_KERNEL(void, upwind1_slopes, (const struct sweep *sweep));

DECLARE_KERNEL(void, weno5_slopes, (const struct sweep *sweep));

#endif
