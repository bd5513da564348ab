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

enum { MOST_GHOSTS = 3, MOST_DEGREE = 4 };

/* Where the cells and ghosts of a line lie, with the way between its first two cells as the unit.
 */
struct line_end_shape {
    /* [order][k] turns the k-th difference of that order into a derivative. */
    double divisor[MOST_DEGREE + 1][MOST_DEGREE + 1];
    double newton[MOST_GHOSTS][MOST_DEGREE + 1]; /* the weight of each derivative in a ghost */
    int original[MOST_GHOSTS];                   /* the cell of which a ghost is the mirror image */
    double image_way[MOST_GHOSTS];               /* from that cell to the ghost */
};

/* How lines continue beyond a side of the domain. */
struct ghost_rule {
    int degree;   /* of the extrapolation, up to MOST_DEGREE */
    bool is_even; /* so that the shape is needed for mirror images only */
    struct line_end_shape shape;
    /* The change of a distance over a cell, or 0 for a plain extrapolation. A line that is rough on
     * this scale goes on straight if that leads away from zero, and else level. */
    double unit_step;
    double extrapolation_reach; /* so does one whose |phi| is this, fading in from half of it */
    /* If positive, ghosts are mirror images where |phi| is under half of this, and extrapolated
     * from this on. With degree 0 they are mirror images everywhere. */
    double mirror_reach;
    const double *size_ratio; /* per line, divides that reach; NULL for 1 */
    double rise;              /* added to a mirror image, per unit of the way from its original */
    /* On a wall with a law, each line has its own rise, and is mirrored only if it has an angle. */
    const struct patch *cosines; /* from which the gather fills these two */
    const double *rises, *has_angle;
    /* Fluid enters on the lines where side_velocity * inflow_scale is noticeably positive. */
    const double *side_velocity; /* NULL if it never does */
    double inflow_scale;
    /* The ghosts of those lines, laid out as they are; NULL for copies of the boundary cell. */
    const double *inflow;
};

/* `edge` is the layer of boundary cells, of `count` lines; the next one inside is `inward` away. */
DECLARE_KERNEL(void, fill_ghosts,
               (const struct ghost_rule *rule, double *edge, ptrdiff_t inward, int count,
                int depth));

#endif
