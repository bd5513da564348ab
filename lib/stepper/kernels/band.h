/* How a tile of phi lies to the narrow band, |phi| < width. */
#ifndef SDPLS_STEPPER_KERNELS_BAND_H
#define SDPLS_STEPPER_KERNELS_BAND_H

#include "simd/prefetch.h"
#include "stepper/kernels/neighbours.h"

/* Values beyond +-edge become +-width. */
DECLARE_KERNEL(void, clamp_tile, (double *phi, double edge, double width));

/* Finds the cells that lie in the band or differ from a neighbour. */
DECLARE_KERNEL(void, find_moving,
               (int dim, const double *padded, double width, struct lookahead *ahead,
                struct cell_set *moving));

#endif
