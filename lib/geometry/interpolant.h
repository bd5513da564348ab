/* The tensor polynomial of degree 5 through the nearest 6 cells per axis. Positions are in cells:
 * the centre of cell i is at i. */
#ifndef SDPLS_GEOMETRY_INTERPOLANT_H
#define SDPLS_GEOMETRY_INTERPOLANT_H

#include "grid/grid.h"

enum { INTERPOLANT_POINTS = 6 };

/* Derivatives are per the widths of the cell that holds the point. Entries of axes beyond the
 * grid's are 0. */
struct jet {
    double value, gradient[3], hessian[3][3];
    double position[3], width[3];
};

/* The first of the nearest 6 cells. */
static inline int64_t interpolant_start(double position)
{
    return (int64_t)floor(position) - 2;
}

static inline struct box interpolant_window(int dim, const double position[3])
{
    struct box window = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < dim; axis++) {
        int64_t start = interpolant_start(position[axis]);
        window = box_slice(window, axis, start, start + INTERPOLANT_POINTS);
    }
    return window;
}

/* The most cells of a window on a side, with those from which its ghosts are made. */
enum { GATHERED_WINDOW = 10 * 10 * 10 };

/* Evaluates derivatives up to `order` (0 to 2), and leaves the higher ones 0. Near the edge of the
 * patch, which needs 6 cells per axis, the window moves inward. Constants are exact, and so are
 * the values at centres. */
struct jet sdpls_interpolate(const sdpls_grid *grid, const struct patch *values,
                             const double position[3], int order);

/* What a jet says of the level set through its point, in the grid's units. */
struct level_set {
    double gradient[3], gradient_norm;
    double normal[3], curvature; /* 0 where the gradient is */
};

struct level_set sdpls_level_set(const sdpls_grid *grid, const struct jet *jet);

#endif
