/* What the time step needs to know of a tile's flow. */
#ifndef SDPLS_STEPPER_KERNELS_SPEED_H
#define SDPLS_STEPPER_KERNELS_SPEED_H

#include "simd/isa.h"
#include "stepper/kernels/metric.h"
#include "stepper/kernels/tile.h"

/* The largest rate, sum(|v_a| / h_a), of these cells. On faces it is the larger of the inflow and
 * the outflow. If the layout has strain, the rate is at least its norm. */
DECLARE_KERNEL(double, largest_rate,
               (struct flow_layout layout, const double *flow, const struct tile_metric *metric,
                const struct cell_set *cells));

/* out = from + share (to - from), for a multiple of 8 values. */
DECLARE_KERNEL(void, blend,
               (const double *from, const double *to, double share, int count, double *out));

#endif
