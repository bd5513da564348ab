#include "kernels/band.h"

#include "kernels/simd.h"

struct value_range KERNEL_NAME(tile_range)(const double *phi)
{
    vec least = v_load(phi), greatest = least;
    for (int cell = 0; cell < TILE_CELLS; cell += 2 * LANES) {
        vec first = v_load(phi + cell), second = v_load(phi + cell + LANES);
        least = v_min(least, v_min(first, second));
        greatest = v_max(greatest, v_max(first, second));
    }
    return (struct value_range){-v_largest(-least), v_largest(greatest)};
}

void KERNEL_NAME(clamp_tile)(double *phi, double width)
{
    for (int cell = 0; cell < TILE_CELLS; cell += LANES)
        v_store(phi + cell, v_max(v_min(v_load(phi + cell), v_set(width)), v_set(-width)));
}

void KERNEL_NAME(find_moving)(int dim, const double *phi, const struct slopes slopes[],
                              double width, struct cell_set *moving)
{
    for (int byte = 0; byte < TILE_CELLS / 8; byte++) {
        unsigned bits = 0;
#pragma GCC unroll 4
        for (int lane = 0; lane < 8; lane += LANES) {
            const int cell = 8 * byte + lane;
            vec_bits any = (vec_bits)(v_abs(v_load(phi + cell)) - width);
            for (int axis = 0; axis < dim; axis++)
                any |= (vec_bits)v_load(slopes[axis].backward + cell) |
                       (vec_bits)v_load(slopes[axis].forward + cell);
            /* The union of the bits may be a NaN, so it is compared as an integer. */
            bits |= v_mask_bits(v_any_bit(any)) << lane;
        }
        moving->bits[byte] = (uint8_t)bits;
    }
}
