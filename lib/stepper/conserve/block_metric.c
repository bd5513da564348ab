#include "stepper/conserve/block_metric.h"

#include "grid/metric.h"
#include "stepper/conserve/constants.h"

static double revolution_at(const sdpls_grid *grid, int axis, double coordinate)
{
    return axis == metric_radial_axis(grid) ? metric_circumference(coordinate) : 1;
}

static double volume_factor(const sdpls_grid *grid, int axis, int64_t index)
{
    return metric_width(grid, axis, index) *
           revolution_at(grid, axis, metric_centre(grid, axis, index));
}

/* The geometric mean of the extremes leaves the sums as much room above as below. */
struct volume_unit sdpls_volume_unit(const sdpls_grid *grid)
{
    struct volume_unit unit = {{1, 1, 1}};
    for (int axis = 0; axis < grid->dim; axis++) {
        const bool varies = metric_is_stretched(grid, axis) || axis == metric_radial_axis(grid);
        double least = volume_factor(grid, axis, 0), largest = least;
        for (int64_t i = 1; varies && i < grid->domain.hi[axis]; i++) {
            least = smaller(least, volume_factor(grid, axis, i));
            largest = larger(largest, volume_factor(grid, axis, i));
        }
        unit.along[axis] = least * sqrt(largest / least);
    }
    return unit;
}

static double edge_along(const struct tiles *tiles, struct box cells, int axis, int i)
{
    if (!tiles->levels_vary)
        return tiles->edge;
    const struct tile_metric tables = tables_at(&tiles->tables, cells.lo);
    return metric_table(&tables, axis, TABLE_LEVEL)[i] * (tiles->edge / tiles->width) *
           (1 - EDGE_CLEARANCE);
}

void sdpls_find_block_metric(const struct tiles *tiles, struct volume_unit unit, struct box cells,
                             struct block_metric *metric)
{
    const sdpls_grid *grid = tiles->grid;
    *metric = (struct block_metric){.volume[2][0] = 1};
    for (int axis = 0; axis < grid->dim; axis++) {
        for (int i = -FACE_MARGIN; i <= BLOCK + FACE_MARGIN; i++)
            metric->area[axis][FACE_MARGIN + i] =
                revolution_at(grid, axis, metric_face(grid, axis, cells.lo[axis] + i)) /
                unit.along[axis];
        for (int i = 0; i < BLOCK; i++) {
            const int64_t index = cells.lo[axis] + i;
            metric->volume[axis][i] = volume_factor(grid, axis, index) / unit.along[axis];
            metric->per_span[axis][i] = 1 / metric_way(grid, axis, (double)index - 1, 2);
            if (!metric_sets_length(grid, axis))
                continue;
            metric->sizes.size[axis][i] = metric_width(grid, axis, index);
            metric->sizes.edge[axis][i] = edge_along(tiles, cells, axis, i);
        }
    }
}
