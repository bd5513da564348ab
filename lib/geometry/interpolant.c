#include "geometry/interpolant.h"

enum { POINTS = INTERPOLANT_POINTS };

/* The Lagrange polynomials of the nodes 0 to 5 at one point. */
struct basis {
    double weight[3][POINTS]; /* by order of the derivative */
    int nearest;
};

static struct basis lagrange_basis(double t)
{
    static const double denominator[POINTS] = {-120, 24, -12, 12, -24, 120};
    struct basis basis = {.nearest = (int)smaller(larger(t + 0.5, 0), POINTS - 1)};
    for (int node = 0; node < POINTS; node++) {
        double value = 1, first = 0, second = 0;
        for (int other = 0; other < POINTS; other++)
            if (other != node) {
                second = second * (t - other) + 2 * first;
                first = first * (t - other) + value;
                value *= t - other;
            }
        basis.weight[0][node] = value / denominator[node];
        basis.weight[1][node] = first / denominator[node];
        basis.weight[2][node] = second / denominator[node];
    }
    return basis;
}

/* Working on differences from the nearest node is what keeps constants and nodes exact. */
static inline double along_line(const struct basis *basis, int order, const double *line,
                                ptrdiff_t stride)
{
    double nearest = line[basis->nearest * stride], sum = 0;
    for (int node = 0; node < POINTS; node++)
        sum += basis->weight[order][node] * (line[node * stride] - nearest);
    return order == 0 ? nearest + sum : sum;
}

/* plane[i][j][0] receives the derivative of order i in x and j in y; the last index is the layer.
 */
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
        basis[axis] = lagrange_basis(position[axis] - (double)start[axis]);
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
        set.gradient[a] = jet->gradient[a] / grid->spacing[a];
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
                    (grid->spacing[a] * grid->spacing[b]);
    /* The bound only keeps the quotient from overflowing. */
    set.curvature = bend / larger(set.gradient_norm, 1e-200 * fabs(bend));
    return set;
}
