/* The tables of kernels/metric.h, for this rank's cells. */
#ifndef SDPLS_STEPPER_STORE_TABLES_H
#define SDPLS_STEPPER_STORE_TABLES_H

#include "grid/lattice.h"
#include "grid/metric.h"
#include "stepper/kernels/metric.h"

/* How high phi levels off. A band gives `band` times a cell's size, or more near walls; a cut-off
 * lowers that to `cutoff`, but not below `least` times the size. */
struct levelling {
    double band, wall_band, cutoff; /* 0 for none */
    double least;
};

/* Over all cells; DBL_MAX if phi does not level off. */
double sdpls_greatest_level(struct levelling levelling, const sdpls_grid *grid);

bool sdpls_levels_vary(struct levelling levelling, const sdpls_grid *grid);

struct tables {
    int64_t first[3]; /* the index of each axis's first entries */
    ptrdiff_t pitch[3];
    double *values[3];
    struct face_weights *faces[3];
    /* The sources carry phi a share of a resolved cell per step, which must not cross a narrow slab
     * many times. So the scheme sees such an axis, and the velocity along it, widened by this. */
    double widening[3];
};

sdpls_status sdpls_tables_init(struct tables *tables, const sdpls_grid *grid,
                               struct levelling levelling);
void sdpls_tables_clear(struct tables *tables);

/* The mean width along an axis, as the scheme sees it. */
static inline double tables_spacing(const struct tables *tables, const sdpls_grid *grid, int axis)
{
    return metric_uniform_width(grid, axis) * tables->widening[axis];
}

/* The tables with position 0 at this cell. */
static inline struct tile_metric tables_at(const struct tables *tables, const int64_t cell[3])
{
    struct tile_metric metric = {0};
    for (int axis = 0; axis < 3 && tables->values[axis]; axis++) {
        metric.tables[axis] = tables->values[axis] + (cell[axis] - tables->first[axis]);
        metric.faces[axis] = tables->faces[axis] + (cell[axis] - tables->first[axis]);
        metric.pitch[axis] = tables->pitch[axis];
    }
    return metric;
}

#endif
