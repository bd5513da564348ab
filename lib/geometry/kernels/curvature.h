/* Normal and curvature by central differences of fourth order. Curvatures are per the grid's
 * largest width. */
#ifndef SDPLS_GEOMETRY_KERNELS_CURVATURE_H
#define SDPLS_GEOMETRY_KERNELS_CURVATURE_H

#include "geometry/constants.h"
#include "geometry/kernels/spacing.h"
#include "simd/isa.h"

#include <string.h>

/* Tables of the block and its ghost layer, with room for a vector that starts in their last cell.
 */
enum { LAYER_EDGE = BLOCK + 2, LAYER_CELLS = LAYER_EDGE * LAYER_EDGE * LAYER_EDGE + BLOCK };

static inline int layer_offset(int i, int j, int k)
{
    return i + 1 + LAYER_EDGE * mark_row(j, k);
}

struct curvature_weights {
    double weight[LAYER_CELLS];   /* 0 unless the cell is marked */
    double weighted[LAYER_CELLS]; /* times the curvature of the nearest interface point */
    /* On an axisymmetric grid, the part of that curvature that goes around the axis, in the cells
     * that have weight. */
    double around[2 * LAYER_EDGE * LAYER_EDGE + BLOCK];
    /* By k + 1, bit j + 1 for each row that is set. The others have no weight. */
    uint16_t rows[LAYER_EDGE];
};

static inline void start_row(struct curvature_weights *weights, int row)
{
    memset(weights->weight + LAYER_EDGE * row, 0, LAYER_EDGE * sizeof(double));
    memset(weights->weighted + LAYER_EDGE * row, 0, LAYER_EDGE * sizeof(double));
    weights->rows[row / LAYER_EDGE] |= (uint16_t)(1U << row % LAYER_EDGE);
}

/* The last two columns of a block's tables, which are the first two of the next along x. */
struct shared_weights {
    int count;
    uint8_t rows[MARK_ROWS + 1];
    double of_row[MARK_ROWS][3][2];
};

/* Reads three layers. If the block `follows` one along x, it takes what that one left in `shared`.
 */
DECLARE_KERNEL(void, weighted_curvature,
               (const double *padded, const struct block_shape *shape, const cell_marks *near,
                const struct spacing *spacing, bool follows, struct shared_weights *shared,
                struct curvature_weights *weights));

/* The quotient of the two tables' (1, 2, 1) averages, times `unit`; 0 where there is no weight.
 * Sets only the rows that may have any, and gives them. */
DECLARE_KERNEL(row_set, average_curvature,
               (const struct curvature_weights *weights, const struct block_shape *shape,
                double unit, double *curvature));

/* 0 in cells that are not marked or have no gradient. Reads two layers. Components may be NULL. */
DECLARE_KERNEL(void, unit_normal,
               (const double *padded, const struct block_shape *shape, const cell_marks *near,
                const struct spacing *spacing, double *const normal[3]));

#endif
