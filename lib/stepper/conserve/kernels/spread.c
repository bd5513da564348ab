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

/* The mean around the middle one of 2 RADIUS + 1 vectors. */
INLINE floats mean_of(bool smooths, const float *first, ptrdiff_t stride)
{
    floats sum = *(const floats *)(first + RADIUS * stride);
    if (!smooths)
        return sum;
    sum *= smoothing_share(0);
    UNROLLED_FOR (int n = 0; n < RADIUS; n++)
        sum += (*(const floats *)(first + n * stride) +
                *(const floats *)(first + (2 * RADIUS - n) * stride)) *
               smoothing_share(RADIUS - n);
    return sum;
}

/* A row of the middle block along x, and the halves of its neighbours' rows that are within reach.
 */
INLINE void copy_row(const float *const blocks[3], int first, float *row)
{
    memcpy(row, blocks[0] + first + EDGE - RADIUS, RADIUS * sizeof *row);
    memcpy(row + RADIUS, blocks[1] + first, EDGE * sizeof *row);
    memcpy(row + RADIUS + EDGE, blocks[2] + first, RADIUS * sizeof *row);
}

/* Smooths the values along z, for one row of each plane. */
INLINE void smooth_sheet(bool smooths, const float *const blocks[], int j,
                         float (*slabs)[WIDE][WIDE])
{
    const float *const *row_blocks = blocks + (j + EDGE - RADIUS) / EDGE * 3;
    const int first = (j + EDGE - RADIUS) % EDGE * EDGE;
    float sheet[WIDE][WIDE];
#pragma GCC unroll 16
    for (int k = 0; k < WIDE; k++)
        copy_row(row_blocks + (k + EDGE - RADIUS) / EDGE * 9,
                 first + (k + EDGE - RADIUS) % EDGE * EDGE * EDGE, sheet[k]);
    for (int i = 0; i < WIDE; i += NARROW_LANES)
        UNROLLED_FOR (int k = 0; k < EDGE; k++)
            *(floats *)(slabs[k][j] + i) = mean_of(smooths, sheet[k] + i, WIDE);
}

/* The axis along which vectors lie comes last, when the fewest rows are left. */
void KERNEL_NAME(smooth_values)(int dim, const bool along[3], const float *const values[],
                                float least, float *out)
{
    static const float zeros[EDGE * EDGE * EDGE];
    const float *blocks[MOST_AROUND];
    for (int n = 0; n < (dim == 3 ? MOST_AROUND : 9); n++)
        blocks[n] = values[n] ? values[n] : zeros;
    float slabs[EDGE][WIDE][WIDE], rows[EDGE * EDGE][WIDE];
    for (int j = 0; j < WIDE; j++)
        if (dim == 2)
            copy_row(blocks + (j + EDGE - RADIUS) / EDGE * 3, (j + EDGE - RADIUS) % EDGE * EDGE,
                     slabs[0][j]);
        else if (along[2])
            smooth_sheet(true, blocks, j, slabs);
        else
            smooth_sheet(false, blocks, j, slabs);
    const int depth = dim == 3 ? EDGE : 1;
    const bool along_x = along[0], along_y = along[1];
    for (int k = 0; k < depth; k++)
        for (int i = 0; i < WIDE; i += NARROW_LANES)
            UNROLLED_FOR (int j = 0; j < EDGE; j++)
                *(floats *)(rows[k * EDGE + j] + i) = mean_of(along_y, slabs[k][j] + i, WIDE);
    for (int row = 0; row < depth * EDGE; row++)
        UNROLLED_FOR (int i = 0; i < EDGE; i += NARROW_LANES)
            *(floats *)(out + row * EDGE + i) = mean_of(along_x, rows[row] + i, 1) + least;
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
