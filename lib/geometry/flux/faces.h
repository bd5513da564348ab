/* A face has the index of the cell above it. A cell's faces are numbered as the box's sides are. */
#ifndef SDPLS_GEOMETRY_FLUX_FACES_H
#define SDPLS_GEOMETRY_FLUX_FACES_H

#include "grid/metric.h"

/* All faces of these cells that are normal to an axis. */
static inline struct box faces_of(struct box cells, int axis)
{
    cells.hi[axis] += !box_is_empty(cells);
    return cells;
}

/* The area of one of a cell's faces over the cell's volume. `index` is along the face's axis. */
static inline double area_per_volume(const sdpls_grid *grid, int face, int64_t index)
{
    const int axis = face / 2;
    const double per_width = 1 / metric_width(grid, axis, index);
    if (axis != metric_radial_axis(grid))
        return per_width;
    return per_width *
           fabs(metric_face(grid, axis, index + face % 2) / metric_centre(grid, axis, index));
}

/* The value on a face, from those at the centres below and above it. */
static inline double value_between(const sdpls_grid *grid, int axis, int64_t face, double below,
                                   double above)
{
    if (!metric_is_stretched(grid, axis))
        return (below + above) / 2;
    const double lower = metric_width(grid, axis, face - 1), upper = metric_width(grid, axis, face);
    return below + (above - below) * (lower / (lower + upper));
}

/* The cell itself, or the nearest one if it lies beyond a side that is not periodic. */
static inline int64_t nearest_real_index(const sdpls_grid *grid, int axis, int64_t index)
{
    return grid_is_periodic(grid, axis)
               ? index
               : smaller_index(larger_index(index, 0), grid->domain.hi[axis] - 1);
}

#endif
