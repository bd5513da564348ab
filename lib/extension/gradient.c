#include "extension/gradient.h"

#include "extension/constants.h"
#include "extension/graph.h"
#include "grid/metric.h"

/* Weighted sums of the products of 1, the offsets along the axes and, in the last column, a value.
 */
typedef double normal_equations[4][5];

/* The matrix is symmetric and positive, and so needs no pivots. */
static void solve_equations(int size, normal_equations sums, double solution[4])
{
    for (int pivot = 0; pivot < size; pivot++)
        for (int row = pivot + 1; row < size; row++) {
            const double factor = sums[pivot][row] / sums[pivot][pivot];
            for (int column = row; column < 5; column++)
                sums[row][column] -= factor * sums[pivot][column];
        }
    for (int row = size - 1; row >= 0; row--) {
        solution[row] = sums[row][4];
        for (int column = row + 1; column < size; column++)
            solution[row] -= sums[row][column] * solution[column];
        solution[row] /= sums[row][row];
    }
}

sdpls_status sdpls_one_sided_gradient(const sdpls_grid *grid, const struct patch *phi,
                                      const struct patch *values, const int64_t cell[3],
                                      double gradient[3])
{
    const struct box around = grid_clip(grid, box_grow(box_of_cell(cell), grid->dim, 1));
    const bool inside = *patch_at(phi, cell) < 0;
    const double own = *patch_at(values, cell);
    double offsets[3][3] = {{0}}, solution[4] = {0};
    normal_equations sums = {{0}};
    if (!is_within(own, LARGEST_VALUE))
        return sdpls_refuse_known_value(grid, cell, own, "values");
    for (int axis = 0; axis < grid->dim; axis++)
        for (int way = -1; way <= 1; way += 2)
            offsets[axis][1 + way] = metric_way(grid, axis, (double)cell[axis], way) /
                                     metric_width(grid, axis, cell[axis]);
    FOR_EACH_CELL (other, around) {
        if ((*patch_at(phi, other) < 0) != inside)
            continue;
        const double value = *patch_at(values, other);
        if (!is_within(value, LARGEST_VALUE))
            return sdpls_refuse_known_value(grid, other, value, "values");
        double terms[5] = {1, 0, 0, 0, value - own}, weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            terms[1 + axis] = offsets[axis][1 + other[axis] - cell[axis]];
            weight *= other[axis] == cell[axis] ? 1 : NEIGHBOUR_WEIGHT;
        }
        for (int row = 0; row < 4; row++)
            for (int column = row; column < 5; column++)
                sums[row][column] += weight * terms[row] * terms[column];
    }
    for (int axis = 0; axis < grid->dim; axis++)
        sums[1 + axis][1 + axis] += LEAST_VARIANCE * sums[0][0];
    solve_equations(1 + grid->dim, sums, solution);
    for (int axis = 0; axis < grid->dim; axis++)
        gradient[axis] = solution[1 + axis] / metric_width(grid, axis, cell[axis]);
    return SDPLS_OK;
}
