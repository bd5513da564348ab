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
enum { SMOOTHING_REACH = 2, SMOOTHING_GAIN = 16 };

/* Rows of results are padded to a multiple of this, and as many values are read beyond a row. */
enum { SMOOTHED_RUN = 8 };

/* Strides are those of y and z. */
struct smoothing {
    const double *from;
    double *to, *plane;                                /* the latter is scratch */
    ptrdiff_t from_stride[2], to_stride[2], length[3]; /* of the results */
    /* The host's values that are read next, in a box of about the same size; fetched meanwhile. */
    uintptr_t next;
    ptrdiff_t next_stride[2];
};

DECLARE_KERNEL(void, smooth_velocity, (int dim, const struct smoothing *smoothing));

struct tile_samples {
    uint64_t runs;             /* the tile's runs of RUN_CELLS cells to write */
    const double *velocity;    /* laid out as in the flow; NULL to leave the flow's */
    const double *smoothed[3]; /* each component at the tile's first cell; NULL for no strain */
    ptrdiff_t stride[2];
    bool bypass_cache;
    double *flow;
};

/* Returns the rate of those cells, if there is a velocity; see speed.h. */
DECLARE_KERNEL(double, write_samples,
               (struct flow_layout layout, const struct tile_metric *metric,
                const struct tile_samples *samples));

#endif
