/* Reading the tables of metric.h, LANES cells or lines at a time. */
#ifndef SDPLS_STEPPER_KERNELS_TABLES_H
#define SDPLS_STEPPER_KERNELS_TABLES_H

#include "simd/simd.h"
#include "stepper/kernels/metric.h"
#include "stepper/kernels/tile.h"

INLINE vec table_at(int dim, const struct tile_metric *metric, int axis, int table, int cell)
{
    const double *at = metric_table(metric, axis, table) + (unsigned)cell /
                                                               (unsigned)tile_stride(dim, axis) %
                                                               (unsigned)tile_edge(dim, axis);
    return axis == 0 ? v_load(at) : v_set(*at);
}

/* Where phi levels off in these cells. */
INLINE vec level_at(int dim, const struct tile_metric *metric, int cell)
{
    vec level = table_at(dim, metric, 0, TABLE_LEVEL, cell);
    UNROLLED_FOR (int axis = 1; axis < dim; axis++)
        level = v_max(level, table_at(dim, metric, axis, TABLE_LEVEL, cell));
    return level;
}

/* What the other axes give to that level, for lines along an axis. */
INLINE vec level_of_lines(int dim, int axis, const struct tile_metric *metric, int line)
{
    const int inner = axis == 0, outer = axis == 2 ? 1 : 2, edge = tile_edge(dim, inner);
    const vec level = v_load(metric_table(metric, inner, TABLE_LEVEL) + line % edge);
    return dim == 2 ? level
                    : v_max(level, v_set(metric_table(metric, outer, TABLE_LEVEL)[line / edge]));
}

#endif
