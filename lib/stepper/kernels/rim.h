/* A tile's phi with the layer beyond each of its faces, in one array with x fastest. Differences of
 * neighbours are taken from it where they are used, since storing them would cost more. */
#ifndef SDPLS_STEPPER_KERNELS_RIM_H
#define SDPLS_STEPPER_KERNELS_RIM_H

#include "simd/isa.h"
#include "stepper/kernels/tile.h"

/* Rows are a cache line longer than a tile's, which keeps them aligned. */
enum { RIM_PAD = 8, RIMMED_SIZE = (8 + RIM_PAD) * 10 * 10 };

static inline int rimmed_stride(int dim, int axis)
{
    return (axis > 0 ? tile_edge(dim, 0) + RIM_PAD : 1) * (axis > 1 ? tile_edge(dim, 1) + 2 : 1);
}

static inline int rimmed_index(int dim, int cell)
{
    const int row = (int)((unsigned)cell / (unsigned)tile_stride(dim, 1));
    const int plane = (int)((unsigned)cell / (unsigned)tile_stride(dim, 2));
    const int origin = RIM_PAD + rimmed_stride(dim, 1) + (dim == 3 ? rimmed_stride(dim, 2) : 0);
    return origin + cell + row * RIM_PAD + plane * 2 * rimmed_stride(dim, 1);
}

/* `beside` is the tile across each side. */
DECLARE_KERNEL(void, gather_rimmed,
               (int dim, const double *own, const double *const beside[], double *rimmed));

#endif
