/* A tile's phi with the layer beyond each of its faces, in one array with x fastest. Differences of
 * neighbours are taken from it where they are used, since storing them would cost more. */
#ifndef SDPLS_STEPPER_KERNELS_NEIGHBOURS_H
#define SDPLS_STEPPER_KERNELS_NEIGHBOURS_H

#include "simd/isa.h"
#include "stepper/kernels/tile.h"

/* Rows are a cache line longer than a tile's, which keeps them aligned. */
enum { ROW_PAD = 8, PADDED_SIZE = (8 + ROW_PAD) * 10 * 10 };

static inline int padded_tile_stride(int dim, int axis)
{
    return (axis > 0 ? tile_edge(dim, 0) + ROW_PAD : 1) * (axis > 1 ? tile_edge(dim, 1) + 2 : 1);
}

static inline int padded_index(int dim, int cell)
{
    const int row = (int)((unsigned)cell / (unsigned)tile_stride(dim, 1));
    const int plane = (int)((unsigned)cell / (unsigned)tile_stride(dim, 2));
    const int origin =
        ROW_PAD + padded_tile_stride(dim, 1) + (dim == 3 ? padded_tile_stride(dim, 2) : 0);
    return origin + cell + row * ROW_PAD + plane * 2 * padded_tile_stride(dim, 1);
}

/* `beside` is the tile across each side. */
DECLARE_KERNEL(void, gather_neighbours,
               (int dim, const double *own, const double *const beside[], double *padded));

#endif
