/* Lengths and volumes of cells. Code outside grid/ asks here, per axis and index, and so does not
 * depend on how the cells are spaced. Indices are global, and may lie beyond the domain.
 *
 * A position counts cells along an axis: the centre of cell i is at i, and its faces at i -+ 1/2.
 * A coordinate is in the caller's units. */
#ifndef SDPLS_GRID_METRIC_H
#define SDPLS_GRID_METRIC_H

#include "grid/grid.h"

/* For code that is right only if all cells have one width along the axis. */
static inline double metric_uniform_width(const sdpls_grid *grid, int axis)
{
    return grid->spacing[axis];
}

static inline double metric_width(const sdpls_grid *grid, int axis, int64_t index)
{
    (void)index;
    return grid->spacing[axis];
}

/* The length of the way of `cells` cells from a position on; negative if they are. */
static inline double metric_way(const sdpls_grid *grid, int axis, double position, double cells)
{
    (void)position;
    return cells * grid->spacing[axis];
}

/* Over all cells and axes. */
static inline double metric_least_width(const sdpls_grid *grid)
{
    return grid->least_spacing;
}

static inline double metric_largest_width(const sdpls_grid *grid)
{
    return grid->largest_spacing;
}

/* An area in 2D. */
static inline double metric_volume(const sdpls_grid *grid, const int64_t cell[3])
{
    return metric_width(grid, 0, cell[0]) * metric_width(grid, 1, cell[1]) *
           (grid->dim == 3 ? metric_width(grid, 2, cell[2]) : 1);
}

/* Of a cell's lower or upper face along an axis; a length in 2D. */
static inline double metric_face_area(const sdpls_grid *grid, int axis, const int64_t cell[3],
                                      bool upper)
{
    (void)upper;
    const int a = axis + 1 < grid->dim ? axis + 1 : 0, b = (axis + 2) % 3;
    return metric_width(grid, a, cell[a]) * (grid->dim == 3 ? metric_width(grid, b, cell[b]) : 1);
}

static inline double metric_coordinate(const sdpls_grid *grid, int axis, double position)
{
    return grid->lower[axis] + (position + 0.5) * grid->spacing[axis];
}

static inline double metric_position(const sdpls_grid *grid, int axis, double coordinate)
{
    return (coordinate - grid->lower[axis]) / grid->spacing[axis] - 0.5;
}

static inline double metric_centre(const sdpls_grid *grid, int axis, int64_t index)
{
    return metric_coordinate(grid, axis, (double)index);
}

/* The lower face of a cell. Rounding never puts it beyond the upper side. */
static inline double metric_face(const sdpls_grid *grid, int axis, int64_t index)
{
    return smaller(metric_coordinate(grid, axis, (double)index - 0.5), grid->upper[axis]);
}

#endif
