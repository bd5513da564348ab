/* A tile's lines along one axis, continued into its neighbours and laid side by side: position p of
 * line l is at lines[p * tile_lines + l]. A vector then holds several lines, whichever the axis, so
 * one routine serves all axes. */
#ifndef SDPLS_STEPPER_KERNELS_LINES_H
#define SDPLS_STEPPER_KERNELS_LINES_H

#include "simd/isa.h"
#include "stepper/kernels/tile.h"

#include <stddef.h>

enum {
    /* WENO5 reads three cells beyond a tile, and the extrapolation of a ghost reads four. */
    LINE_PAD = 4,
    /* The buffer's size, and where position 0 is in it. */
    LINES_SIZE = TILE_CELLS + 2 * LINE_PAD * MOST_LINES,
    LINES_ORIGIN = LINE_PAD * MOST_LINES
};

/* Fills the tile's positions, and LINE_PAD more at each end. */
DECLARE_KERNEL(void, gather_lines,
               (int dim, int axis, const double *lower, const double *own, const double *upper,
                double *lines));

/* How lines continue beyond a side of the domain. */
struct ghost_rule {
    int degree;  /* of the extrapolation, up to 4; or MIRRORED */
    double rise; /* added to a mirror image, per cell of distance from its original */
    /* If phi is a distance, its change over a cell; else 0. A line that is rough on this scale is
     * not continued toward zero, since that would invent an interface. */
    double unit_step;
    /* As |phi| at the side rises by 1 / steepness to `far`, a ghost that leads toward zero becomes
     * a copy of the boundary cell. A `far` of 0 turns this off. */
    double far, steepness;
    /* Fluid enters on the lines where side_velocity * inflow_scale is noticeably positive. */
    const double *side_velocity; /* NULL if it never does */
    double inflow_scale;
};

enum { MIRRORED = -1 };

/* `edge` is the layer of boundary cells, of `count` lines; the next one inside is `inward` away. */
DECLARE_KERNEL(void, fill_ghosts,
               (const struct ghost_rule *rule, double *edge, ptrdiff_t inward, int count,
                int depth));

#endif
