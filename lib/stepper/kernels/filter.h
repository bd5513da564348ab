/* The stencils that turn a flow solver's velocity into centred values. */
#ifndef SDPLS_STEPPER_KERNELS_FILTER_H
#define SDPLS_STEPPER_KERNELS_FILTER_H

#include "simd/isa.h"
#include "stepper/kernels/metric.h"
#include "stepper/kernels/tile.h"

#include <stddef.h>

enum filter {
    CENTRES_TO_FACES, /* (1, 1) / 2 */
    FACES_TO_CENTRES  /* (-1, 9, 9, -1) / 16 */
};

/* A filter may read and write this many values more than it is asked for. */
enum { FILTER_EXCESS = 32 };

/* The rows that it works on are padded to a multiple of this. */
enum { ROW_MULTIPLE = 4 };

/* Result i comes from first[i + offset[k]]. No offset is negative within one array, so results
 * may take the place of the first points. */
enum { FILTER_POINTS = 4 };
struct filter_points {
    const double *first;
    ptrdiff_t offset[FILTER_POINTS];
};

DECLARE_KERNEL(void, filter,
               (enum filter filter, const struct filter_points *from, double *to, int64_t count));

/* The same along a stretched axis, for a box of results with position 0 of the metric
 * at its first one. Whole rows of stride[1] values are written. */
DECLARE_KERNEL(void, interpolate,
               (enum filter filter, const struct tile_metric *metric, int axis,
                const struct filter_points *from, double *to, const ptrdiff_t stride[3],
                const int64_t length[3]));

/* A ghost is weight[0] times the boundary value, plus weight[k] times what the value k cells inside
 * differs from it. So a constant stays exactly constant. */
enum { CONTINUATION_TERMS = 4 };

/* Sets a layer of ghosts, which lies `outward` from the layer `edge`. stride[0] is 1. */
DECLARE_KERNEL(void, continue_layer,
               (const double weight[CONTINUATION_TERMS], double *edge, ptrdiff_t inward,
                ptrdiff_t outward, const ptrdiff_t stride[3], const int64_t length[3]));

#endif
