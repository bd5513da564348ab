/* The tensor-product polynomial through a small box of values. Unlike the probes' interpolant, its
 * degree and position along each axis are free, so that it can avoid a kink. */
#include "base/root.h"
#include "redistance/edge.h"
#include "stencil/lagrange.h"

double sdpls_window_difference(const struct patch *window, int order)
{
    static const double binomials[][6] = {
        {1}, {1, -1}, {1, -2, 1}, {1, -3, 3, -1}, {1, -4, 6, -4, 1}, {1, -5, 10, -10, 5, -1}};
    double largest = 0;
    for (int axis = 0; axis < 3; axis++) {
        struct box starts = window->box;
        starts.hi[axis] -= order;
        FOR_EACH_CELL (cell, starts) {
            const double *line = patch_at(window, cell);
            double difference = 0;
            for (int k = 0; k <= order; k++)
                difference += binomials[order][k] * line[k * window->stride[axis]];
            largest = larger(largest, fabs(difference));
        }
    }
    return largest;
}

/* Newton's form of the polynomial through values at 0, 1, ..., count - 1. */
struct newton_form {
    int count;
    double difference[WIDEST_WINDOW];
};

static struct newton_form curve_through(const double *values, ptrdiff_t stride, int count)
{
    struct newton_form curve = {count, {0}};
    for (int k = 0; k < count; k++)
        curve.difference[k] = values[k * stride];
    double factorial = 1;
    for (int order = 1; order < count; order++) {
        for (int k = count - 1; k >= order; k--)
            curve.difference[k] -= curve.difference[k - 1];
        curve.difference[order - 1] /= factorial;
        factorial *= order;
    }
    curve.difference[count - 1] /= factorial;
    return curve;
}

static double curve_at(const struct newton_form *curve, double x, double *slope)
{
    double value = *slope = 0;
    for (int k = curve->count - 1; k >= 0; k--) {
        *slope = *slope * (x - k) + value;
        value = value * (x - k) + curve->difference[k];
    }
    return value;
}

double sdpls_window_root(const struct patch *window, const int64_t cell[3], int axis)
{
    const double *edge = patch_at(window, cell);
    ptrdiff_t stride = window->stride[axis];
    int64_t before = cell[axis] - window->box.lo[axis];
    double t = edge[0] / (edge[0] - edge[stride]);
    if (t == 0 || t == 1)
        return t;
    struct newton_form curve =
        curve_through(edge - before * stride, stride, (int)box_length(window->box, axis));
    struct bracket bracket = {.kept = {0, edge[0]}, .last = {1, edge[stride]}};
    for (int iteration = 0; iteration < 60; iteration++) {
        double slope, value = curve_at(&curve, (double)before + t, &slope);
        bracket_narrow(&bracket, t, value);
        double next = fabs(value) < fabs(slope) ? t - value / slope : -1;
        if (value == 0 || fabs(next - t) < 1e-14)
            break;
        t = bracket_guard(&bracket, next);
    }
    return t;
}

void sdpls_window_jet(const struct patch *window, const int64_t cell[3], int axis, double offset,
                      struct cubic_jet *jet)
{
    int count[3];
    double weights[3][WIDEST_WINDOW][LAGRANGE_ORDERS];
    for (int each = 0; each < 3; each++) {
        count[each] = (int)box_length(window->box, each);
        double x = (double)(cell[each] - window->box.lo[each]) + (each == axis ? offset : 0);
        ASSERT(count[each] <= WIDEST_WINDOW);
        lagrange_weights(count[each], LAGRANGE_ORDERS, x, weights[each]);
    }
    *jet = (struct cubic_jet){0};
    for (int z = 0; z < count[2]; z++) {
        double layer[4][4] = {{0}};
        for (int y = 0; y < count[1]; y++) {
            const double *values = window->first + y * window->stride[1] + z * window->stride[2];
            double row[4] = {0};
            for (int x = 0; x < count[0]; x++)
                for (int i = 0; i < 4; i++)
                    row[i] += weights[0][x][i] * values[x * window->stride[0]];
            for (int j = 0; j < 4; j++)
                for (int i = 0; i < 4; i++)
                    layer[j][i] += weights[1][y][j] * row[i];
        }
        for (int i = 0; i < 4; i++)
            for (int j = 0; i + j < 4; j++)
                for (int k = 0; i + j + k < 4; k++)
                    jet->d[i][j][k] += weights[2][z][k] * layer[j][i];
    }
}
