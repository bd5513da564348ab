#include "stepper/kernels/band.h"

#include "simd/simd.h"

void KERNEL_NAME(clamp_tile)(double *phi, double edge, double width)
{
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const vec value = v_load(phi + cell);
        v_store(phi + cell, v_select(v_less(v_set(edge), v_abs(value)),
                                     v_times_sign(v_set(width), value), value));
    }
}

INLINE void find_moving(int dim, const double *padded, double width, struct lookahead *ahead,
                        struct cell_set *moving)
{
    for (int byte = 0; byte < TILE_CELLS / 8; byte++) {
        if (byte % 2 == 0)
            look_ahead(ahead);
        unsigned bits = 0;
#pragma GCC unroll 4
        for (int lane = 0; lane < 8; lane += LANES) {
            const double *at = padded + padded_index(dim, 8 * byte) + lane;
            const vec phi = v_load(at);
            vec_mask differs = v_differs(v_abs(phi), v_set(width));
#pragma GCC unroll 3
            for (int axis = 0; axis < dim; axis++)
                differs |= v_differs(phi, v_load(at - padded_tile_stride(dim, axis))) |
                           v_differs(phi, v_load(at + padded_tile_stride(dim, axis)));
            bits |= v_mask_bits(differs) << lane;
        }
        moving->bits[byte] = (uint8_t)bits;
    }
}

void KERNEL_NAME(find_moving)(int dim, const double *padded, double width, struct lookahead *ahead,
                              struct cell_set *moving)
{
    if (dim == 2)
        find_moving(2, padded, width, ahead, moving);
    else
        find_moving(3, padded, width, ahead, moving);
}
