#include "stepper/conserve/kernels/spread.h"

#include "simd/simd.h"
#include "stepper/conserve/constants.h"

#include <stddef.h>

enum { EDGE = MASK_EDGE, NARROW_LANES = 2 * LANES < EDGE ? 2 * LANES : EDGE };

typedef float floats __attribute__((vector_size(4 * NARROW_LANES), aligned(4), may_alias));

typedef uint64_t planes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

/* The cells moved up or down along x or y, without those that leave the block. */
INLINE planes moved(planes cells, int axis, bool up, int by)
{
    if (axis == 1)
        return up ? cells << EDGE * by : cells >> EDGE * by;
    return (up ? cells << by : cells >> by) &
           MASK_FIRST_COLUMN * ((up ? 0xffU << by : 0xffU >> by) & 0xffU);
}

/* Each move doubles the layers that have been added. */
INLINE planes grown(planes cells, int axis, bool up, int layers)
{
    const int second = layers > 3 ? 2 : layers - 1;
    if (layers > 0)
        cells |= moved(cells, axis, up, 1);
    if (layers > 1)
        cells |= moved(cells, axis, up, second);
    if (layers > 3)
        cells |= moved(cells, axis, up, layers - 3);
    return cells;
}

/* From the cells of three blocks in a row along x or y to those that they reach in the middle one.
 */
INLINE planes spread_along(const planes cells[3], int axis, int layers)
{
    return grown(moved(cells[0], axis, false, EDGE - layers), axis, false, layers - 1) |
           grown(grown(cells[1], axis, true, layers), axis, false, layers) |
           grown(moved(cells[2], axis, true, EDGE - layers), axis, true, layers - 1);
}

/* The same for a layer of nine blocks, and the planes from k on. `flip` inverts the cells. */
INLINE planes spread_in_planes(const struct cell_mask *const cells[9], int k, int layers,
                               uint64_t flip)
{
    planes rows[3];
    UNROLLED_FOR (int j = 0; j < 3; j++) {
        planes row[3];
        UNROLLED_FOR (int i = 0; i < 3; i++)
            row[i] = *(const planes *)(cells[3 * j + i]->plane + k) ^ flip;
        rows[j] = spread_along(row, 0, layers);
    }
    return spread_along(rows, 1, layers);
}

INLINE void spread_cells(const struct cell_mask *const cells[MOST_AROUND], int layers,
                         uint64_t flip, struct cell_mask *within)
{
    uint64_t column[3 * EDGE];
    for (int k = (EDGE - layers) / LANES * LANES; k < 2 * EDGE + layers; k += LANES)
        *(planes *)(column + k) = spread_in_planes(cells + k / EDGE * 9, k % EDGE, layers, flip);
    UNROLLED_FOR (int k = 0; k < EDGE; k += LANES) {
        planes near = {0};
        UNROLLED_FOR (int way = -layers; way <= layers; way++)
            near |= *(const planes *)(column + EDGE + k + way);
        *(planes *)(within->plane + k) = near;
    }
}

void KERNEL_NAME(spread_cells)(const struct cell_mask *const cells[MOST_AROUND], int layers,
                               struct cell_mask *within)
{
    if (layers == SHIFT_LAYERS)
        spread_cells(cells, SHIFT_LAYERS, 0, within);
    else if (layers == CORE_LAYERS)
        spread_cells(cells, CORE_LAYERS, 0, within);
    else if (layers > 0)
        spread_cells(cells, layers, 0, within);
    else
        *within = *cells[MOST_AROUND / 2];
}

void KERNEL_NAME(cells_between)(const struct cell_mask *const negative[MOST_AROUND],
                                struct cell_mask *between)
{
    struct cell_mask near_positive;
    spread_cells(negative, 1, 0, between);
    spread_cells(negative, 1, UINT64_MAX, &near_positive);
    for (int k = 0; k < EDGE; k++)
        between->plane[k] &= near_positive.plane[k];
}

uint32_t KERNEL_NAME(blocks_reached)(const struct cell_mask *cells, int layers)
{
    const uint64_t low_columns = MASK_FIRST_COLUMN * ((1U << layers) - 1);
    const uint64_t columns[3] = {low_columns, UINT64_MAX, low_columns << (EDGE - layers)};
    const uint64_t rows[3] = {UINT64_MAX >> EDGE * (EDGE - layers), UINT64_MAX,
                              UINT64_MAX << EDGE * (EDGE - layers)};
    uint64_t of_planes[3] = {0};
    for (int k = 0; k < EDGE; k++) {
        of_planes[0] |= k < layers ? cells->plane[k] : 0;
        of_planes[1] |= cells->plane[k];
        of_planes[2] |= k >= EDGE - layers ? cells->plane[k] : 0;
    }
    uint32_t blocks = 0;
#pragma GCC unroll 27
    for (int n = 0; n < MOST_AROUND; n++)
        blocks |= (uint32_t)((of_planes[n / 9] & rows[n / 3 % 3] & columns[n % 3]) != 0) << n;
    return blocks;
}

enum { RADIUS = SMOOTHING_RADIUS, WIDE = EDGE + 2 * RADIUS };

/* Smooths one row of a block; `from` is the first of the values that its first cell takes. */
INLINE void smooth_row(bool smooths, const float *from, ptrdiff_t stride, float least, float *to)
{
    UNROLLED_FOR (int i = 0; i < EDGE; i += NARROW_LANES) {
        floats sum = *(const floats *)(from + i + RADIUS * stride);
        if (!smooths) {
            *(floats *)(to + i) = sum + least;
            continue;
        }
        sum *= smoothing_share(0);
        UNROLLED_FOR (int n = 0; n < RADIUS; n++)
            sum += (*(const floats *)(from + i + n * stride) +
                    *(const floats *)(from + i + (2 * RADIUS - n) * stride)) *
                   smoothing_share(RADIUS - n);
        *(floats *)(to + i) = sum + least;
    }
}

/* Smooths a plane of the nine blocks along x and y. */
INLINE void smooth_plane(const bool along[3], const float *const values[], int k, float least,
                         float *to)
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
        smooth_row(along[0], rows[j], 1, 0, along_x[j]);
    for (int j = 0; j < EDGE; j++)
        smooth_row(along[1], (const float *)along_x + j * EDGE, EDGE, least, to + j * EDGE);
}

void KERNEL_NAME(smooth_values)(int dim, const bool along[3], const float *const values[],
                                float least, float *out)
{
    enum { PLANE = EDGE * EDGE };
    if (dim == 2) {
        smooth_plane(along, values, 0, least, out);
        return;
    }
    float planes[WIDE * PLANE];
    for (int k = 0; k < WIDE; k++)
        smooth_plane(along, values + (k + EDGE - RADIUS) / EDGE * 9, (k + EDGE - RADIUS) % EDGE, 0,
                     planes + k * PLANE);
    for (int at = 0; at < EDGE * PLANE; at += EDGE)
        smooth_row(along[2], planes + at, PLANE, least, out + at);
}

float KERNEL_NAME(largest_value)(const float *values, int count)
{
    enum { COLUMNS = 4 * EDGE };
    float of_column[COLUMNS] = {0}, largest = 0;
    for (int first = 0; first < count; first += COLUMNS)
        for (int i = 0; i < COLUMNS; i++)
            of_column[i] = values[first + i] > of_column[i] ? values[first + i] : of_column[i];
    for (int i = 0; i < COLUMNS; i++)
        largest = of_column[i] > largest ? of_column[i] : largest;
    return largest;
}
