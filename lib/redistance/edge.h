/* The fits of an element to the edge between two neighbouring centres of opposite sign. A window is
 * a small box of values; gradients and jets are per cell width.
 *
 * Local coordinates count the widths of the edge's first cell, from its centre. Where the cells are
 * equal, they are differences of indices. */
#ifndef SDPLS_REDISTANCE_EDGE_H
#define SDPLS_REDISTANCE_EDGE_H

#include "redistance/element.h"
#include "stencil/lagrange.h"

/* From `cell` to the next along `axis`. `phi` ends only where the values do, or beyond the reach.
 * Along an idle axis it has the edge's layer only. */
struct cut_edge {
    const sdpls_grid *grid;
    const struct patch *phi;
    int64_t cell[3];
    int axis;
    struct vector widths;
};

/* The local coordinate of a centre. */
static inline double edge_node(const struct cut_edge *edge, int axis, int64_t index)
{
    const sdpls_grid *grid = edge->grid;
    const int64_t own = edge->cell[axis];
    if (!metric_is_stretched(grid, axis))
        return (double)(index - own);
    return (metric_centre(grid, axis, index) - metric_centre(grid, axis, own)) /
           metric_width(grid, axis, own);
}

/* From a centre to the next, in local coordinates. */
static inline double edge_gap(const struct cut_edge *edge, int axis, int64_t index)
{
    return edge_node(edge, axis, index + 1) - edge_node(edge, axis, index);
}

/* An element without a shape, at local coordinates. */
static inline struct surface_element element_near(const struct cut_edge *edge, struct vector local)
{
    const double *widths = edge->widths.at, least = least_width(edge->widths);
    const double size =
        smaller(larger(widths[0], larger(widths[1], widths[2])), cell_size(edge->grid, edge->cell));
    return (struct surface_element){.point = plus(point_at(edge->grid, position_of(edge->cell)), 1,
                                                  product(local, edge->widths)),
                                    .size = size,
                                    .close_call = smaller(widest_close_call * size * size,
                                                          close_call_per_width * least * least)};
}

static inline struct vector on_axis(int axis, double coordinate)
{
    struct vector point = {{0, 0, 0}};
    point.at[axis] = coordinate;
    return point;
}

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

/* The largest difference of this order along one axis, and along any. Between unequal cells it is
 * the divided difference, scaled to their mean gap, so that it vanishes for the same polynomials.
 */
double sdpls_window_difference_along(const struct cut_edge *edge, const struct patch *window,
                                     int axis, int order);
double sdpls_window_difference(const struct cut_edge *edge, const struct patch *window, int order);

/* The local coordinate at which the window's polynomial is zero on the edge. */
double sdpls_window_root(const struct cut_edge *edge, const struct patch *window);

/* Its derivatives at local coordinates. */
void sdpls_window_jet(const struct cut_edge *edge, const struct patch *window, struct vector local,
                      struct cubic_jet *jet);

/* By axis, cell of a window and order of the derivative. */
struct window_weights {
    double of[3][WIDEST_WINDOW][LAGRANGE_ORDERS];
};

/* The jet that the products of such weights take of a window. */
void sdpls_window_apply(const struct patch *window, const struct window_weights *weights,
                        struct cubic_jet *jet);

/* The box of `width` cells that starts at `start` along an axis, moved to lie within `limit`. */
static inline struct box box_fitted(struct box box, int axis, int64_t start, int64_t width,
                                    struct box limit)
{
    start = larger_index(smaller_index(start, limit.hi[axis] - width), limit.lo[axis]);
    return box_slice(box, axis, start, smaller_index(start + width, limit.hi[axis]));
}

#endif
