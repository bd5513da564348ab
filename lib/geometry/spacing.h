/* The grid's metric, in the form that geometry's kernels read. */
#ifndef SDPLS_GEOMETRY_SPACING_H
#define SDPLS_GEOMETRY_SPACING_H

#include "geometry/kernels/spacing.h"
#include "grid/metric.h"

/* For a block, or any box of at most a block's size. It costs little on a uniform grid. */
void sdpls_find_spacing(const sdpls_grid *grid, struct box cells, struct spacing *spacing);

/* What the volumes of kernels/cut.h are counted in. */
static inline double cut_volume_unit(const sdpls_grid *grid)
{
    double unit = 1;
    for (int axis = 0; axis < grid->dim; axis++)
        unit *= metric_uniform_width(grid, axis);
    const int radial = metric_radial_axis(grid);
    return radial == NO_AXIS ? unit
                             : unit * metric_circumference(metric_uniform_width(grid, radial));
}

static inline double cut_area_unit(const sdpls_grid *grid)
{
    return cut_volume_unit(grid) / metric_largest_width(grid);
}

#endif
