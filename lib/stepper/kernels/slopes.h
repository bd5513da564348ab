/* The one-sided derivatives of phi. On a uniform grid, the first-order scheme takes its own from
 * neighbours.h. */
#ifndef SDPLS_STEPPER_KERNELS_SLOPES_H
#define SDPLS_STEPPER_KERNELS_SLOPES_H

#include "simd/isa.h"
#include "simd/prefetch.h"
#include "stepper/kernels/metric.h"
#include "stepper/kernels/tile.h"

#include <stddef.h>

/* In the tile's order. */
struct slopes {
    double backward[TILE_PITCH], forward[TILE_PITCH];
};

/* A tile's lines, either where they lie in it and its neighbours, or as in lines.h, which those
 * along x must be. Position p is at below + p step if it is negative, and then at own + p step;
 * beyond the tile it counts from `above`. */
struct line_parts {
    const double *below, *own, *above;
    ptrdiff_t step;
};

struct slope_arguments {
    int dim, axis;
    struct line_parts phi;
    uint64_t wanted_lines;            /* a bit for each; the slopes of others may stay unset */
    double spacing;                   /* the mean */
    const struct tile_metric *metric; /* NULL if the lines are evenly spaced, and level off alike */
    bool levels_off;                  /* see limits.h */
    struct slopes *spare;             /* scratch */
    struct slopes *out;
    struct lookahead *ahead;
};

/* This one needs the metric. */
DECLARE_KERNEL(void, upwind1_slopes, (const struct slope_arguments *arguments));
DECLARE_KERNEL(void, weno5_slopes, (const struct slope_arguments *arguments));

#endif
