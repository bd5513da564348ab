#include "geometry/interpolant.h"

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

struct jet sdpls_interpolate(const struct patch *values, int dim, const double position[3],
                             int order)
{
    struct basis basis[3] = {0};
    int64_t start[3] = {0, 0, values->box.lo[2]};
    for (int axis = 0; axis < dim; axis++) {
        start[axis] = larger_index(interpolant_start(position[axis]), values->box.lo[axis]);
        start[axis] = smaller_index(start[axis], values->box.hi[axis] - POINTS);
        const double t = position[axis] - (double)start[axis];
        lagrange_weights(POINTS, 3, t, basis[axis].weight);
        basis[axis].nearest = (int)clamp_between(t + 0.5, 0, POINTS - 1);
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
                         {d[1][0][1], d[0][1][1], d[0][0][2]}}};
}

struct level_set sdpls_level_set(const sdpls_grid *grid, const struct jet *jet)
{
    struct level_set set = {0};
    for (int a = 0; a < grid->dim; a++) {
        set.gradient[a] = jet->gradient[a] / metric_uniform_width(grid, a);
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
                    (metric_uniform_width(grid, a) * metric_uniform_width(grid, b));
    /* The bound only keeps the quotient from overflowing. */
    set.curvature = bend / larger(set.gradient_norm, 1e-200 * fabs(bend));
    return set;
}
