#include "stepper/kernels/neighbours.h"

#include "simd/simd.h"

INLINE void copy_row(int dim, const double *from, double *to)
{
#pragma GCC unroll 16
    for (int i = 0; i < tile_edge(dim, 0); i += LANES)
        v_store(to + i, v_load(from + i));
}

/* The layer beyond a side across y or z. */
INLINE void copy_layer(int dim, int axis, bool upper, const double *beside, double *padded)
{
    const int last = (tile_edge(dim, axis) - 1) * tile_stride(dim, axis);
#pragma GCC unroll 8
    for (int line = 0; line < tile_lines(dim, axis); line += tile_edge(dim, 0)) {
        const int cell = line_start(dim, axis, line);
        copy_row(dim, beside + cell + (upper ? 0 : last),
                 padded + padded_index(dim, cell) +
                     (upper ? tile_edge(dim, axis) : -1) * padded_tile_stride(dim, axis));
    }
}

INLINE void gather(int dim, const double *own, const double *const beside[], double *padded)
{
    const int edge = tile_edge(dim, 0), rows = tile_edge(dim, 1);
    const double *left = beside[0] + edge - 1, *right = beside[1];
    for (int plane = 0; plane < TILE_CELLS; plane += rows * edge) {
        double *row = padded + padded_index(dim, plane);
#pragma GCC unroll 8
        for (int j = 0; j < rows; j++, row += padded_tile_stride(dim, 1)) {
            row[-1] = left[plane + j * edge];
            copy_row(dim, own + plane + j * edge, row);
            row[edge] = right[plane + j * edge];
        }
    }
#pragma GCC unroll 4
    for (int side = 2; side < 2 * dim; side++)
        copy_layer(dim, side / 2, side % 2, beside[side], padded);
}

void KERNEL_NAME(gather_neighbours)(int dim, const double *own, const double *const beside[],
                                    double *padded)
{
    if (dim == 2)
        gather(2, own, beside, padded);
    else
        gather(3, own, beside, padded);
}
