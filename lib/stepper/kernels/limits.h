/* What bounds a stage in each cell, where that differs from cell to cell.
 *
 * Phi may level off at a height that follows the cells' size, or rises near walls. The tiles hold
 * every cell of that plateau as +-width, the greatest level, so that it looks alike everywhere. It
 * is lowered to its true level for arithmetic, and for whoever reads it from outside. */
#ifndef SDPLS_STEPPER_KERNELS_LIMITS_H
#define SDPLS_STEPPER_KERNELS_LIMITS_H

#include "simd/isa.h"
#include "stepper/kernels/metric.h"
#include "stepper/kernels/tile.h"

struct limits {
    double level; /* bounds |phi| */
    double edge;  /* a |phi| between this and the level goes on to the one that it is heading for */
    double floor; /* the square of the factor on |v| in the least lambda; see update_rule */
    double reach; /* the length that bounds the travel of the restoring term */
};

/* Those of a tile's cells, at cell & mask; a mask of 0 gives all cells the first. */
struct cell_limits {
    double level[TILE_PITCH], edge[TILE_PITCH], floor[TILE_PITCH], reach[TILE_PITCH];
    int mask, reach_mask;
};

/* `widest` is for a cell of the greatest level. With no metric, all cells get those limits. */
DECLARE_KERNEL(void, find_limits,
               (int dim, const struct tile_metric *metric, const struct limits *widest,
                struct cell_limits *limits));

DECLARE_KERNEL(void, lower_plateau,
               (int dim, const struct tile_metric *metric, const double *phi, double *lowered));

/* Values at their level, or beyond `edge_share` of it, become +-width. Returns whether all were
 * exactly at their level. */
DECLARE_KERNEL(bool, raise_plateau,
               (int dim, const struct tile_metric *metric, double edge_share, double width,
                double *phi));

#endif
