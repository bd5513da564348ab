/* The polynomial of a few cells per axis, in the grid's own coordinates. Near a wall it serves in
 * place of geometry's interpolant, which would reach too deep into the solid. */
#ifndef SDPLS_GEOMETRY_SOLID_LOCAL_H
#define SDPLS_GEOMETRY_SOLID_LOCAL_H

#include "grid/metric.h"

enum { LOCAL_POINTS = 4 };

/* What the values of some cells along an axis add to the value and the slope at a point. */
struct local_weights {
    double value[LOCAL_POINTS], slope[LOCAL_POINTS];
};

/* The point lies at `way` from the centre of cell `origin`. */
static inline struct local_weights local_weights(const sdpls_grid *grid, int axis, struct box cells,
                                                 int64_t origin, double way)
{
    const int count = (int)box_length(cells, axis);
    struct local_weights weights = {{1}, {0}};
    double x[LOCAL_POINTS];
    for (int i = 0; i < count && count > 1; i++)
        x[i] = metric_way(grid, axis, (double)origin, (double)(cells.lo[axis] + i - origin));
    for (int i = 0; i < count && count > 1; i++) {
        double value = 1, slope = 0;
        for (int j = 0; j < count; j++)
            if (j != i) {
                slope = (slope * (way - x[j]) + value) / (x[i] - x[j]);
                value *= (way - x[j]) / (x[i] - x[j]);
            }
        weights.value[i] = value;
        weights.slope[i] = slope;
    }
    return weights;
}

#endif
