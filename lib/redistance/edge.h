/* The fits of an element to the edge between two neighbouring centres of opposite sign. A window is
 * a small box of values; gradients and jets are per cell width. */
#ifndef SDPLS_REDISTANCE_EDGE_H
#define SDPLS_REDISTANCE_EDGE_H

#include "redistance/element.h"

/* From `cell` to the next along `axis`. `phi` ends only where the values do, or beyond the reach.
 */
struct cut_edge {
    const sdpls_grid *grid;
    const struct patch *phi;
    int64_t cell[3];
    int axis;
    struct vector widths;
};

/* How far from an edge's first cell values are read. */
static inline int edge_reach(const sdpls_grid *grid)
{
    const double aspect = metric_largest_width(grid) / metric_least_width(grid);
    return (int)round(
        clamp_between(EDGE_REACH_PER_ASPECT * aspect, LEAST_EDGE_REACH, MOST_EDGE_REACH));
}

/* Chooses among the fits below. */
struct surface_element sdpls_edge_element(const struct cut_edge *edge);

/* False unless phi passes from one plateau to its negative in all columns around the edge. */
bool sdpls_columns_element(const struct cut_edge *edge, struct vector gradient,
                           struct surface_element *element);

/* Uses the crossings in `values` that face the way of `gradient`. */
bool sdpls_cloud_element(const struct cut_edge *edge, const struct patch *values,
                         struct vector gradient, struct surface_element *element);

/* The largest difference of this order along any axis. */
double sdpls_window_difference(const struct patch *window, int order);

/* Where the window's polynomial is zero on the edge, from 0 to 1. */
double sdpls_window_root(const struct patch *window, const int64_t cell[3], int axis);

/* Its derivatives at `offset` cell widths from a cell along an axis. */
void sdpls_window_jet(const struct patch *window, const int64_t cell[3], int axis, double offset,
                      struct cubic_jet *jet);

/* The box of `width` cells that starts at `start` along an axis, moved to lie within `limit`. */
static inline struct box box_fitted(struct box box, int axis, int64_t start, int64_t width,
                                    struct box limit)
{
    start = larger_index(smaller_index(start, limit.hi[axis] - width), limit.lo[axis]);
    return box_slice(box, axis, start, smaller_index(start + width, limit.hi[axis]));
}

/* The point at `offset` cell widths from a cell along an axis. */
static inline struct vector point_beside(const sdpls_grid *grid, const int64_t cell[3], int axis,
                                         double offset)
{
    struct vector position = position_of(cell);
    position.at[axis] += offset;
    return point_at(grid, position);
}

#endif
