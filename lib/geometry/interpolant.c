#include "geometry/interpolant.h"

#include "geometry/constants.h"
#include "grid/metric.h"
#include "stencil/lagrange.h"

enum { POINTS = INTERPOLANT_POINTS };

/* The Lagrange polynomials of the nodes 0 to 5 at one point. */
struct basis {
    double weight[POINTS][LAGRANGE_ORDERS];
    int nearest;
};

/* Working on differences from the nearest node is what keeps constants and nodes exact. */
static inline double along_line(const struct basis *basis, int order, const double *line,
                                ptrdiff_t stride)
{
    double nearest = line[basis->nearest * stride], sum = 0;
    for (int node = 0; node < POINTS; node++)
        sum += basis->weight[node][order] * (line[node * stride] - nearest);
    return order == 0 ? nearest + sum : sum;
}

/* plane[i][j][layer] receives the derivative of order i in x and j in y. */
static void across_layer(const struct basis basis[2], int order, const double *first,
                         const ptrdiff_t stride[3], int layer, double plane[3][3][POINTS])
{
    for (int i = 0; i <= order; i++) {
        double column[POINTS];
        for (int row = 0; row < POINTS; row++)
            column[row] =
                along_line(&basis[0], i, first + row * stride[1] + layer * stride[2], stride[0]);
        for (int j = 0; i + j <= order; j++)
            plane[i][j][layer] = along_line(&basis[1], j, column, 1);
    }
}

/* Gives the width of the cell at the position, which is the basis's unit. */
static double find_basis(const sdpls_grid *grid, int axis, int64_t start, double position,
                         struct basis *basis)
{
    const double t = position - (double)start;
    basis->nearest = (int)clamp_between(t + 0.5, 0, POINTS - 1);
    const double width = metric_width(grid, axis, start + basis->nearest);
    if (!metric_is_stretched(grid, axis)) {
        lagrange_weights(POINTS, 3, t, basis->weight);
        return width;
    }
    double nodes[POINTS];
    for (int node = 0; node < POINTS; node++)
        nodes[node] =
            metric_way(grid, axis, (double)(start + basis->nearest), node - basis->nearest) / width;
    lagrange_weights_at(nodes, POINTS, 3, t - basis->nearest, basis->weight);
    return width;
}

struct jet sdpls_interpolate(const sdpls_grid *grid, const struct patch *values,
                             const double position[3], int order)
{
    const int dim = grid->dim;
    double width[3] = {0};
    struct basis basis[3] = {0};
    int64_t start[3] = {0, 0, values->box.lo[2]};
    for (int axis = 0; axis < dim; axis++) {
        start[axis] = larger_index(interpolant_start(position[axis]), values->box.lo[axis]);
        start[axis] = smaller_index(start[axis], values->box.hi[axis] - POINTS);
        width[axis] = find_basis(grid, axis, start[axis], position[axis], &basis[axis]);
    }
    /* In 2D the basis of z is all 0, which picks the value of the one layer. */
    double plane[3][3][POINTS] = {0}, d[3][3][3] = {0};
    for (int layer = 0; layer < (dim == 3 ? POINTS : 1); layer++)
        across_layer(basis, order, patch_at(values, start), values->stride, layer, plane);
    for (int i = 0; i <= order; i++)
        for (int j = 0; i + j <= order; j++)
            for (int k = 0; i + j + k <= order; k++)
                d[i][j][k] = along_line(&basis[2], k, plane[i][j], 1);
    return (struct jet){d[0][0][0],
                        {d[1][0][0], d[0][1][0], d[0][0][1]},
                        {{d[2][0][0], d[1][1][0], d[1][0][1]},
                         {d[1][1][0], d[0][2][0], d[0][1][1]},
                         {d[1][0][1], d[0][1][1], d[0][0][2]}},
                        {position[0], position[1], position[2]},
                        {width[0], width[1], width[2]}};
}

/* phi_r / r, which tends to phi_rr on the axis. */
static double bend_around_axis(const sdpls_grid *grid, const struct jet *jet)
{
    const int radial = metric_radial_axis(grid);
    const double width = jet->width[radial],
                 radius = metric_coordinate(grid, radial, jet->position[radial]);
    return radius > ON_AXIS * width ? jet->gradient[radial] / (width * radius)
                                    : jet->hessian[radial][radial] / (width * width);
}

struct level_set sdpls_level_set(const sdpls_grid *grid, const struct jet *jet)
{
    struct level_set set = {0};
    for (int a = 0; a < grid->dim; a++) {
        set.gradient[a] = jet->gradient[a] / jet->width[a];
        set.gradient_norm = hypot(set.gradient_norm, set.gradient[a]);
    }
    if (set.gradient_norm == 0)
        return set;
    for (int a = 0; a < grid->dim; a++)
        set.normal[a] = set.gradient[a] / set.gradient_norm;
    double bend = 0;
    for (int a = 0; a < grid->dim; a++)
        for (int b = 0; b < grid->dim; b++)
            bend += (set.normal[a] * set.normal[b] - (a == b)) * jet->hessian[a][b] /
                    (jet->width[a] * jet->width[b]);
    if (metric_is_axisymmetric(grid))
        bend -= bend_around_axis(grid, jet);
    /* The bound only keeps the quotient from overflowing. */
    set.curvature = bend / larger(set.gradient_norm, 1e-200 * fabs(bend));
    return set;
}
