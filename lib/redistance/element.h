/* The interface as a set of surface elements: points about a cell apart, each with the piece of
 * surface around it. Lengths are in units of the grid's largest width, from its first centre. */
#ifndef SDPLS_REDISTANCE_ELEMENT_H
#define SDPLS_REDISTANCE_ELEMENT_H

#include "base/list.h"
#include "grid/metric.h"
#include "redistance/constants.h"
#include "redistance/vector.h"

/* At (u, v) along the tangents, the piece rises along the normal by
 *     q + quartic q^2 + cubic . (u^3, u^2 v, u v^2, v^3),   q = curvature . (u^2, v^2) / 2. */
struct surface_element {
    struct vector point, normal, tangent[2];
    double curvature[2], cubic[4], quartic;
    double reach[2];      /* the piece ends at this |u| and |v| */
    double greatest_gain; /* if not 0, the most by which the piece may lower a squared distance */
    double size;          /* of the cell that it was fitted in, without the idle axes */
    double close_call;    /* a squared length; see constants.h */
    double fit_error;     /* how far it may be from the true interface, in sizes */
    double tolerance;     /* a length by which a phi that looks like a distance may be off */
};

struct element_list {
    LIST_OF(struct surface_element);
};

/* The derivatives of phi up to the third, per cell width; d[i][j][k] is taken i times along x. */
struct cubic_jet {
    double d[4][4][4];
};

static inline struct vector jet_gradient(const struct cubic_jet *jet)
{
    return (struct vector){{jet->d[1][0][0], jet->d[0][1][0], jet->d[0][0][1]}};
}

/* The last is 0 in 2D. */
static inline struct vector cell_widths(const sdpls_grid *grid, const int64_t cell[3])
{
    struct vector widths = {{0, 0, 0}};
    for (int axis = 0; axis < grid->dim; axis++)
        widths.at[axis] = metric_width(grid, axis, cell[axis]) / metric_largest_width(grid);
    return widths;
}

static inline double cell_size(const sdpls_grid *grid, const int64_t cell[3])
{
    return metric_cell_size(grid, cell) / metric_largest_width(grid);
}

/* Here and below, a width of 0 marks an axis that is idle, or absent. */
static inline double least_width(struct vector widths)
{
    double least = DBL_MAX;
    for (int axis = 0; axis < 3; axis++)
        if (widths.at[axis] > 0)
            least = smaller(least, widths.at[axis]);
    return least;
}

/* Turns what is per cell into what is per length. */
static inline struct vector divided(struct vector a, struct vector widths)
{
    for (int axis = 0; axis < 3; axis++)
        if (widths.at[axis] > 0)
            a.at[axis] /= widths.at[axis];
    return a;
}

/* The point at a position, which counts cells. */
static inline struct vector point_at(const sdpls_grid *grid, struct vector position)
{
    struct vector point = {{0, 0, 0}};
    for (int axis = 0; axis < grid->dim; axis++)
        point.at[axis] = metric_way(grid, axis, 0, position.at[axis]) / metric_largest_width(grid);
    return point;
}

static inline struct vector domain_size(const sdpls_grid *grid)
{
    struct vector size = {{0, 0, 0}};
    for (int axis = 0; axis < grid->dim; axis++)
        size.at[axis] = metric_way(grid, axis, -0.5, (double)grid->domain.hi[axis]);
    return scaled(1 / metric_largest_width(grid), size);
}

/* How far from a cell of this size the points of elements count, in a band of so many cells or, for
 * 0, in none. */
static inline double band_reach(int band, double size)
{
    return band > 0 ? (band + band_margin) * size : 1e100;
}

/* Both shape an element that comes from element_near. The first fails if the level set
 * through the jet bends within a cell; the second needs a gradient that is not zero. */
bool sdpls_element_set_curved(struct surface_element *element, struct vector widths,
                              const struct cubic_jet *jet);
void sdpls_element_set_flat(struct surface_element *element, struct vector widths,
                            struct vector gradient);

/* Lets the piece reach over so many cells, or less where it bends. */
void sdpls_element_set_reach(struct surface_element *element, struct vector widths, double cells);

/* Cuts the piece back to about one cell, so that it does not stick out past a corner. */
void sdpls_element_trim(struct surface_element *element, struct vector widths);

/* From the piece to the point at `offset` from the element's own. */
double sdpls_element_distance(const struct surface_element *element, struct vector offset);

#endif
