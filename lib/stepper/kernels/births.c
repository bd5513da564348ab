#include "stepper/kernels/births.h"

#include "simd/simd.h"

void KERNEL_NAME(undo_births)(int dim, const double *padded, const struct cell_set *flipped,
                              double *out)
{
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const unsigned lanes = cell_set_at(flipped, cell) & ALL_LANES;
        if (!lanes)
            continue;
        const double *at = padded + (dim == 2 ? padded_index(2, cell) : padded_index(3, cell));
        vec least = v_load(at), greatest = least;
        for (int axis = 0; axis < dim; axis++) {
            const vec below = v_load(at - padded_tile_stride(dim, axis));
            const vec above = v_load(at + padded_tile_stride(dim, axis));
            least = v_min(least, v_min(below, above));
            greatest = v_max(greatest, v_max(below, above));
        }
        const unsigned born = lanes & ~(v_negative_lanes(least) ^ v_negative_lanes(greatest));
        const vec nearest = v_select(v_less(greatest, v_set(0)), greatest, least);
        v_store(out + cell, v_select(v_bits_mask(born), nearest, v_load(out + cell)));
    }
}
