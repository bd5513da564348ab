/* Writes tiles into the host's array. */
#ifndef SDPLS_STEPPER_KERNELS_COMMIT_H
#define SDPLS_STEPPER_KERNELS_COMMIT_H

#include "simd/isa.h"
#include "stepper/kernels/tile.h"

#include <stddef.h>

enum { MOST_IN_TILE_ROW = 16 };

/* Whole tiles in a row along x, and their first cells in the array. */
struct tile_row {
    int count;
    const double *from[MOST_IN_TILE_ROW];
    double *to[MOST_IN_TILE_ROW];
};

/* stride[0] is 1. */
DECLARE_KERNEL(void, write_tiles, (int dim, const struct tile_row *row, const ptrdiff_t stride[3]));

#endif
