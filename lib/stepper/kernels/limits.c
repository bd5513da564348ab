#include "stepper/kernels/limits.h"

#include "stepper/kernels/tables.h"

#include <float.h>

INLINE vec reach_at(int dim, const struct tile_metric *metric, int cell)
{
    vec reach = table_at(dim, metric, 0, TABLE_LEAST, cell);
    UNROLLED_FOR (int axis = 1; axis < dim; axis++)
        reach = v_min(reach, table_at(dim, metric, axis, TABLE_LEAST, cell));
    return reach;
}

INLINE void find_limits(int dim, struct tile_metric metric, struct limits widest,
                        struct cell_limits *limits)
{
    for (int cell = 0; cell < TILE_CELLS; cell += LANES)
        v_store(limits->reach + cell, reach_at(dim, &metric, cell));
    if (widest.level == DBL_MAX)
        return;
    const double edge_share = widest.edge / widest.level;
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const vec level = level_at(dim, &metric, cell), ratio = widest.level / level;
        v_store(limits->level + cell, level);
        v_store(limits->edge + cell, level * edge_share);
        v_store(limits->floor + cell, ratio * ratio * widest.floor);
    }
}

void KERNEL_NAME(find_limits)(int dim, const struct tile_metric *metric,
                              const struct limits *widest, struct cell_limits *limits)
{
    v_store(limits->level, v_set(widest->level));
    v_store(limits->edge, v_set(widest->edge));
    v_store(limits->floor, v_set(widest->floor));
    v_store(limits->reach, v_set(widest->reach));
    limits->reach_mask = metric ? TILE_CELLS - 1 : 0;
    limits->mask = widest->level < DBL_MAX ? limits->reach_mask : 0;
    if (metric && dim == 2)
        find_limits(2, *metric, *widest, limits);
    else if (metric)
        find_limits(3, *metric, *widest, limits);
}

INLINE void lower_plateau(int dim, struct tile_metric metric, const double *phi, double *lowered)
{
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const vec level = level_at(dim, &metric, cell);
        v_store(lowered + cell, v_max(v_min(v_load(phi + cell), level), -level));
    }
}

void KERNEL_NAME(lower_plateau)(int dim, const struct tile_metric *metric, const double *phi,
                                double *lowered)
{
    if (dim == 2)
        lower_plateau(2, *metric, phi, lowered);
    else
        lower_plateau(3, *metric, phi, lowered);
}

INLINE bool raise_plateau(int dim, struct tile_metric metric, double edge_share, double width,
                          double *phi)
{
    vec_mask is_off = v_bits_mask(0);
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const vec level = level_at(dim, &metric, cell), value = v_load(phi + cell);
        const vec size = v_abs(value), raised = v_times_sign(v_set(width), value);
        const vec kept = v_select(v_less(size, level), value, raised);
        is_off |= v_differs(size, level);
        v_store(phi + cell, v_select(v_less(level * edge_share, size), raised, kept));
    }
    return v_mask_bits(is_off) == 0;
}

bool KERNEL_NAME(raise_plateau)(int dim, const struct tile_metric *metric, double edge_share,
                                double width, double *phi)
{
    return dim == 2 ? raise_plateau(2, *metric, edge_share, width, phi)
                    : raise_plateau(3, *metric, edge_share, width, phi);
}
