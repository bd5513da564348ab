/* The one-sided derivatives of phi: all that distinguishes the schemes in space. */
#ifndef SDPLS_KERNELS_SLOPES_H
#define SDPLS_KERNELS_SLOPES_H

#include "kernels/isa.h"
#include "kernels/tile.h"

/* In the tile's order, as multiples of the derivative times the spacing. */
struct slopes {
    double backward[TILE_PITCH], forward[TILE_PITCH];
};

struct sweep {
    int dim, axis;
    const double *lines; /* see lines.h */
    double spacing;
    struct slopes *spare; /* scratch */
    struct slopes *out;
    /* Values to draw into the cache meanwhile. */
    const double *wanted;
    int wanted_count;
};

/* Differences of neighbours; the multiple is 1. */
DECLARE_KERNEL(void, upwind1_slopes, (const struct sweep *sweep));

/* WENO5-Z; the multiple is 3. */
DECLARE_KERNEL(void, weno5_slopes, (const struct sweep *sweep));

#endif
