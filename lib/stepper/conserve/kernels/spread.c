#include "stepper/conserve/kernels/spread.h"

#include "simd/simd.h"

#include <stddef.h>

enum { EDGE = MASK_EDGE, SPAN = 3 * EDGE, NARROW_LANES = 2 * LANES < EDGE ? 2 * LANES : EDGE };

typedef uint32_t bit_rows __attribute__((vector_size(4 * NARROW_LANES), aligned(4), may_alias));
typedef float floats __attribute__((vector_size(4 * NARROW_LANES), aligned(4), may_alias));

/* A word per row along x of all the blocks around. What crosses from the last row of one plane
 * to the first of the next is too far from the middle block to reach it. */
struct window {
    uint32_t before[EDGE], row[SPAN][SPAN], after[EDGE];
};

INLINE void fill_window(int dim, const struct cell_mask *const cells[], struct window *window)
{
    for (int block = 0; block < (dim == 3 ? 27 : 9); block++)
        for (int k = 0; cells[block] && k < (dim == 3 ? EDGE : 1); k++) {
            uint32_t *row = &window->row[block / 9 * EDGE + k][block / 3 % 3 * EDGE];
            for (uint64_t bits = cells[block]->plane[k]; bits; bits >>= EDGE)
                *row++ |= (uint32_t)(bits & 0xff) << block % 3 * EDGE;
        }
}

INLINE bit_rows rows_beside(const uint32_t *at, ptrdiff_t stride)
{
    return *(const bit_rows *)(at - stride) | *(const bit_rows *)at |
           *(const bit_rows *)(at + stride);
}

/* Adds a layer, in the planes that are within `margin` of the middle block. */
INLINE void widen_window(int dim, int margin, struct window *window)
{
    const int first = dim == 3 ? EDGE - margin : 0, end = dim == 3 ? 2 * EDGE + margin : 1;
    const int beyond = dim == 3;
    uint32_t in_plane[SPAN * SPAN], *row = (uint32_t *)window + EDGE;
    for (int at = (first - beyond) * SPAN; at < (end + beyond) * SPAN; at += NARROW_LANES) {
        const bit_rows bits = rows_beside(row + at, 1);
        *(bit_rows *)(in_plane + at) = bits | bits << 1 | bits >> 1;
    }
    for (int at = first * SPAN; at < end * SPAN; at += NARROW_LANES)
        *(bit_rows *)(row + at) = rows_beside(in_plane + at, dim == 3 ? SPAN : 0);
}

INLINE void spread_cells(int dim, const struct cell_mask *const cells[], int layers,
                         struct cell_mask within[])
{
    struct window window;
    memset(&window, 0, dim == 3 ? sizeof window : sizeof window.before + 2 * sizeof *window.row);
    fill_window(dim, cells, &window);
    for (int layer = 0; layer <= layers; layer++) {
        if (layer > 0)
            widen_window(dim, layers - layer, &window);
        within[layer] = (struct cell_mask){{0}};
        for (int k = 0; k < (dim == 3 ? EDGE : 1); k++) {
            const uint32_t *row = &window.row[dim == 3 ? EDGE + k : 0][EDGE];
            uint64_t plane = 0;
            UNROLLED_FOR (int j = 0; j < EDGE; j++)
                plane |= (uint64_t)(row[j] >> EDGE & 0xff) << EDGE * j;
            within[layer].plane[k] = plane;
        }
    }
}

void KERNEL_NAME(spread_cells)(int dim, const struct cell_mask *const cells[], int layers,
                               struct cell_mask within[])
{
    if (dim == 3)
        spread_cells(3, cells, layers, within);
    else
        spread_cells(2, cells, layers, within);
}

enum { RADIUS = 4, WIDE = EDGE + 2 * RADIUS };

/* Smooths one row of a block; `from` is the first of the values that its first cell takes. */
INLINE void smooth_row(const float *from, ptrdiff_t stride, float least, float *to)
{
    static const float share[RADIUS + 1] = {1 / 256.0F, 8 / 256.0F, 28 / 256.0F, 56 / 256.0F,
                                            70 / 256.0F};
    UNROLLED_FOR (int i = 0; i < EDGE; i += NARROW_LANES) {
        floats sum = *(const floats *)(from + i + RADIUS * stride) * share[RADIUS];
        UNROLLED_FOR (int n = 0; n < RADIUS; n++)
            sum += (*(const floats *)(from + i + n * stride) +
                    *(const floats *)(from + i + (2 * RADIUS - n) * stride)) *
                   share[n];
        *(floats *)(to + i) = sum + least;
    }
}

/* Smooths a plane of the nine blocks along x and y. */
INLINE void smooth_plane(const float *const values[], int k, float least, float *to)
{
    static const float zeros[EDGE * EDGE];
    float rows[WIDE][WIDE], along_x[WIDE][EDGE];
    const float *plane[9];
    UNROLLED_FOR (int block = 0; block < 9; block++)
        plane[block] = values[block] ? values[block] + k * EDGE * EDGE : zeros;
    for (int j = 0; j < WIDE; j++) {
        const float *const *blocks = plane + (j + EDGE - RADIUS) / EDGE * 3;
        const int first = (j + EDGE - RADIUS) % EDGE * EDGE;
        memcpy(rows[j], blocks[0] + first + EDGE - RADIUS, RADIUS * sizeof(float));
        memcpy(rows[j] + RADIUS, blocks[1] + first, EDGE * sizeof(float));
        memcpy(rows[j] + RADIUS + EDGE, blocks[2] + first, RADIUS * sizeof(float));
    }
    for (int j = 0; j < WIDE; j++)
        smooth_row(rows[j], 1, 0, along_x[j]);
    for (int j = 0; j < EDGE; j++)
        smooth_row((const float *)along_x + j * EDGE, EDGE, least, to + j * EDGE);
}

void KERNEL_NAME(smooth_values)(int dim, const float *const values[], float least, float *out)
{
    enum { PLANE = EDGE * EDGE };
    if (dim == 2) {
        smooth_plane(values, 0, least, out);
        return;
    }
    float planes[WIDE * PLANE];
    for (int k = 0; k < WIDE; k++)
        smooth_plane(values + (k + EDGE - RADIUS) / EDGE * 9, (k + EDGE - RADIUS) % EDGE, 0,
                     planes + k * PLANE);
    for (int at = 0; at < EDGE * PLANE; at += EDGE)
        smooth_row(planes + at, PLANE, least, out + at);
}
