/* The tensor-product polynomial through a small box of values. Unlike the probes' interpolant, its
 * degree and position along each axis are free, so that it can avoid a kink. */
#include "base/root.h"
#include "redistance/edge.h"

static void difference_weights(const struct cut_edge *edge, int axis, int64_t start, int order,
                               double weights[WIDEST_WINDOW])
{
    static const double binomials[][WIDEST_WINDOW] = {
        {1}, {1, -1}, {1, -2, 1}, {1, -3, 3, -1}, {1, -4, 6, -4, 1}, {1, -5, 10, -10, 5, -1}};
    memcpy(weights, binomials[order], sizeof binomials[order]);
    if (!metric_is_stretched(edge->grid, axis))
        return;
    double nodes[WIDEST_WINDOW] = {0};
    for (int k = 0; k <= order; k++)
        nodes[k] = edge_node(edge, axis, start + k);
    const double gap = (nodes[order] - nodes[0]) / order;
    for (int k = 0; k <= order; k++) {
        double even = 1, uneven = 1;
        for (int other = 0; other <= order; other++)
            if (other != k) {
                even *= (k - other) * gap;
                uneven *= nodes[k] - nodes[other];
            }
        weights[k] *= even / uneven;
    }
}

double sdpls_window_difference_along(const struct cut_edge *edge, const struct patch *window,
                                     int axis, int order)
{
    double largest = 0, weights[WIDEST_WINDOW];
    for (int64_t start = window->box.lo[axis]; start + order < window->box.hi[axis]; start++) {
        const struct box starts = box_slice(window->box, axis, start, start + 1);
        difference_weights(edge, axis, start, order, weights);
        FOR_EACH_CELL (cell, starts) {
            const double *line = patch_at(window, cell);
            double difference = 0;
            for (int k = 0; k <= order; k++)
                difference += weights[k] * line[k * window->stride[axis]];
            largest = larger(largest, fabs(difference));
        }
    }
    return largest;
}

double sdpls_window_difference(const struct cut_edge *edge, const struct patch *window, int order)
{
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        largest = larger(largest, sdpls_window_difference_along(edge, window, axis, order));
    return largest;
}

/* Newton's form of the polynomial along the edge's line, with the edge from 0 to 1. */
struct newton_form {
    int count;
    double node[WIDEST_WINDOW], difference[WIDEST_WINDOW];
};

static struct newton_form curve_along(const struct cut_edge *edge, const struct patch *window)
{
    const int axis = edge->axis;
    const double *own = patch_at(window, edge->cell),
                 length = edge_gap(edge, axis, edge->cell[axis]);
    struct newton_form curve = {.count = (int)box_length(window->box, axis)};
    for (int k = 0; k < curve.count; k++) {
        const int64_t index = window->box.lo[axis] + k;
        curve.node[k] = edge_node(edge, axis, index) / length;
        curve.difference[k] = own[(index - edge->cell[axis]) * window->stride[axis]];
    }
    for (int order = 1; order < curve.count; order++)
        for (int k = curve.count - 1; k >= order; k--)
            curve.difference[k] = (curve.difference[k] - curve.difference[k - 1]) /
                                  (curve.node[k] - curve.node[k - order]);
    return curve;
}

static double curve_at(const struct newton_form *curve, double x, double *slope)
{
    double value = *slope = 0;
    for (int k = curve->count - 1; k >= 0; k--) {
        *slope = *slope * (x - curve->node[k]) + value;
        value = value * (x - curve->node[k]) + curve->difference[k];
    }
    return value;
}

double sdpls_window_root(const struct cut_edge *edge, const struct patch *window)
{
    const double *ends = patch_at(window, edge->cell);
    const double from = ends[0], to = ends[window->stride[edge->axis]];
    const double length = edge_gap(edge, edge->axis, edge->cell[edge->axis]);
    double t = from / (from - to);
    if (t == 0 || t == 1)
        return t * length;
    const struct newton_form curve = curve_along(edge, window);
    struct bracket bracket = {.kept = {0, from}, .last = {1, to}};
    for (int iteration = 0; iteration < 60; iteration++) {
        double slope, value = curve_at(&curve, t, &slope);
        bracket_narrow(&bracket, t, value);
        double next = fabs(value) < fabs(slope) ? t - value / slope : -1;
        if (value == 0 || fabs(next - t) < 1e-14)
            break;
        t = bracket_guard(&bracket, next);
    }
    return t * length;
}

void sdpls_window_jet(const struct cut_edge *edge, const struct patch *window, struct vector local,
                      struct cubic_jet *jet)
{
    struct window_weights weights;
    for (int axis = 0; axis < 3; axis++) {
        const int count = (int)box_length(window->box, axis);
        double nodes[WIDEST_WINDOW];
        ASSERT(count <= WIDEST_WINDOW);
        for (int k = 0; k < count; k++)
            nodes[k] = edge_node(edge, axis, window->box.lo[axis] + k);
        lagrange_weights_at(nodes, count, LAGRANGE_ORDERS, local.at[axis], weights.of[axis]);
    }
    sdpls_window_apply(window, &weights, jet);
}

void sdpls_window_apply(const struct patch *window, const struct window_weights *weights,
                        struct cubic_jet *jet)
{
    const int64_t count[3] = {box_length(window->box, 0), box_length(window->box, 1),
                              box_length(window->box, 2)};
    *jet = (struct cubic_jet){0};
    for (int z = 0; z < count[2]; z++) {
        double layer[4][4] = {{0}};
        for (int y = 0; y < count[1]; y++) {
            const double *values = window->first + y * window->stride[1] + z * window->stride[2];
            double row[4] = {0};
            for (int x = 0; x < count[0]; x++)
                for (int i = 0; i < 4; i++)
                    row[i] += weights->of[0][x][i] * values[x * window->stride[0]];
            for (int j = 0; j < 4; j++)
                for (int i = 0; i < 4; i++)
                    layer[j][i] += weights->of[1][y][j] * row[i];
        }
        for (int i = 0; i < 4; i++)
            for (int j = 0; i + j < 4; j++)
                for (int k = 0; i + j + k < 4; k++)
                    jet->d[i][j][k] += weights->of[2][z][k] * layer[j][i];
    }
}
