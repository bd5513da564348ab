/* The strain of a flow solver's velocity. A compact one would feed grid-scale velocity into phi,
 * and surface tension would feed it back. Smoothing the velocity before the differences is the same
 * as smoothing them, with less work. */
#ifndef SDPLS_STEPPER_KERNELS_STRAIN_H
#define SDPLS_STEPPER_KERNELS_STRAIN_H

#include "simd/isa.h"
#include "stepper/kernels/metric.h"
#include "stepper/kernels/tile.h"

#include <stdint.h>

/* The weights (1, 4, 6, 4, 1) along each axis, which take this many layers from each side. */
enum { SMOOTHING_REACH = 2, SMOOTHING_POINTS = 2 * SMOOTHING_REACH + 1, SMOOTHING_GAIN = 16 };

/* A smoothed plane has one more layer of cells than is sampled, and its rows stay aligned. */
enum {
    MOST_SMOOTHED_COLUMNS = 64,
    MOST_SMOOTHED_ROWS = 32,
    SMOOTHED_ROW = MOST_SMOOTHED_COLUMNS + RUN_CELLS,
    SMOOTHED_ORIGIN = SMOOTHED_ROW + RUN_CELLS,
    SMOOTHED_PLANE = SMOOTHED_ROW * (MOST_SMOOTHED_ROWS + 2) + 2 * RUN_CELLS
};

/* Addresses in bytes, which need not lie in an array. */
struct rows_ahead {
    uintptr_t first, step;
};

struct smoothing {
    const double *from[SMOOTHING_POINTS]; /* planes with three more layers; one in 2D */
    ptrdiff_t row;
    double *halfway; /* scratch */
    double *to;
    int columns, rows;       /* of the samples; the first is a multiple of RUN_CELLS */
    struct rows_ahead ahead; /* the host's plane that is read next, to be fetched meanwhile */
};

DECLARE_KERNEL(void, smooth_velocity, (int dim, const struct smoothing *smoothing));

/* A tile's part of a plane. */
struct tile_plane {
    double *flow;
    double *rate;  /* rises to that of these cells, if there is a velocity; see speed.h */
    uint64_t runs; /* those of RUN_CELLS cells to write */
    int x, y;      /* of the tile's first cell in the plane */
};

struct plane_samples {
    const struct tile_plane *tiles;
    int count;
    struct tile_metric metric;
    const double *velocity[3]; /* at the plane's first cell; NULL to leave the flow's */
    ptrdiff_t velocity_row[3];
    /* The planes below, here and above, each with all components in turn; NULL for no strain. */
    const double *smoothed[3];
    bool bypass_cache;
    bool is_last; /* other threads may read the samples afterwards */
};

DECLARE_KERNEL(void, write_samples, (struct flow_layout layout, const struct plane_samples *plane));

#endif
