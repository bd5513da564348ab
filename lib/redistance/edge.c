/* Each kind of data has its own fit, chosen by the size of high differences as in ENO schemes: a
 * centred quintic for a smooth function, the smoothest cubic beside a kink, column sums for cell
 * fractions, and least squares or a plane for whatever else has a sign, such as a mask. */
#include "redistance/edge.h"

/* The values around an edge, divided by the largest beside it. */
struct edge_values {
    const struct cut_edge *edge;
    struct patch values;
    double unit;
    double storage[WIDEST_WINDOW * WIDEST_WINDOW * WIDEST_WINDOW];
};

/* `half` cells on either side of the edge's midpoint, and as many beside its line. */
static struct box around(const struct cut_edge *edge, int half)
{
    struct box box = edge->phi->box;
    for (int axis = 0; axis < edge->grid->dim; axis++) {
        bool along = axis == edge->axis;
        box = box_fitted(box, axis, edge->cell[axis] - half + along, 2 * half + !along,
                         edge->phi->box);
    }
    return box;
}

static void load(struct edge_values *data, const struct cut_edge *edge)
{
    const double *ends = patch_at(edge->phi, edge->cell);
    data->edge = edge;
    data->values = patch_packed(data->storage, around(edge, 3));
    data->unit = larger(fabs(ends[0]), fabs(ends[edge->phi->stride[edge->axis]]));
    /* The limit keeps products finite, however wild the values. */
    double limit = smaller(data->unit, 1e278) * 1e30, *next = data->storage;
    FOR_EACH_CELL (cell, data->values.box)
        *next++ = larger(-limit, smaller(*patch_at(edge->phi, cell), limit)) / data->unit;
}

/* Per cell width, and averaged with (1, 2, 1) across each difference, which evens out a mask. */
static struct vector mean_gradient(const struct edge_values *data)
{
    const struct cut_edge *edge = data->edge;
    struct patch near = patch_part(&data->values, around(edge, 1));
    struct vector gradient = {{0, 0, 0}};
    for (int axis = 0; axis < edge->grid->dim; axis++) {
        int64_t span = box_length(near.box, axis) - 1;
        struct box face = box_slice(near.box, axis, near.box.lo[axis], near.box.lo[axis] + 1);
        double total = 0;
        FOR_EACH_CELL (cell, face) {
            const double *line = patch_at(&near, cell);
            double weight = 1;
            for (int other = 0; other < 3; other++)
                weight *= other != edge->axis && cell[other] == edge->cell[other] ? 2 : 1;
            gradient.at[axis] += weight * (line[span * near.stride[axis]] - line[0]);
            total += weight;
        }
        gradient.at[axis] /= total * (double)span;
    }
    const double *ends = patch_at(&near, edge->cell);
    double step = ends[near.stride[edge->axis]] - ends[0];
    /* In a thin sheet the mean may vanish, or contradict the edge itself. */
    if (gradient.at[edge->axis] / step < 0.25)
        gradient.at[edge->axis] = step / 4;
    return gradient;
}

static bool fit_curved(const struct cut_edge *edge, const struct patch *window,
                       struct surface_element *element)
{
    struct cubic_jet jet;
    double offset = sdpls_window_root(window, edge->cell, edge->axis);
    sdpls_window_jet(window, edge->cell, edge->axis, offset, &jet);
    *element =
        (struct surface_element){.point = point_beside(edge->grid, edge->cell, edge->axis, offset)};
    return sdpls_element_set_curved(element, edge->widths, &jet);
}

static void fit_flat(const struct edge_values *data, struct vector gradient,
                     struct surface_element *element)
{
    const struct cut_edge *edge = data->edge;
    const double *ends = patch_at(&data->values, edge->cell);
    double offset = ends[0] / (ends[0] - ends[data->values.stride[edge->axis]]);
    *element =
        (struct surface_element){.point = point_beside(edge->grid, edge->cell, edge->axis, offset)};
    sdpls_element_set_flat(element, edge->widths, gradient);
}

/* Of the cubics through the edge, finds the smoothest, and returns its third difference. */
static double smoothest_cubic(const struct edge_values *data, struct patch *best)
{
    const struct cut_edge *edge = data->edge;
    struct box starts = data->values.box;
    for (int axis = 0; axis < edge->grid->dim; axis++)
        starts =
            box_slice(starts, axis,
                      larger_index(edge->cell[axis] - 3 + (axis == edge->axis), starts.lo[axis]),
                      smaller_index(edge->cell[axis] + 1, starts.hi[axis] - 3));
    double least = DBL_MAX;
    FOR_EACH_CELL (start, starts) {
        struct box box = {{start[0], start[1], start[2]},
                          {start[0] + 4, start[1] + 4, start[2] + 4}};
        struct patch window = patch_part(&data->values, box);
        double difference = sdpls_window_difference(&window, 3);
        if (difference < least) {
            least = difference;
            *best = window;
        }
    }
    return least;
}

static bool has_plateau(const struct edge_values *data)
{
    int dim = data->edge->grid->dim;
    struct box inner = box_grow(data->values.box, dim, -1);
    FOR_EACH_CELL (cell, data->values.box) {
        const double *value = patch_at(&data->values, cell);
        bool flat = true;
        for (int axis = 0; axis < dim && flat; axis++) {
            ptrdiff_t stride = data->values.stride[axis];
            flat = (cell[axis] < inner.hi[axis] && value[stride] == *value) ||
                   (cell[axis] >= inner.lo[axis] && value[-stride] == *value);
        }
        if (flat)
            return true;
    }
    return false;
}

static bool looks_like_distance(const struct edge_values *data)
{
    const sdpls_grid *grid = data->edge->grid;
    double steepest = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        struct box starts = data->values.box;
        starts.hi[axis]--;
        double step = 0;
        FOR_EACH_CELL (cell, starts) {
            const double *pair = patch_at(&data->values, cell);
            step = larger(step, fabs(pair[data->values.stride[axis]] - pair[0]));
        }
        steepest = larger(steepest, step * smaller(data->unit, 1e100) /
                                        metric_width(grid, axis, data->edge->cell[axis]));
    }
    return steepest > least_distance_slope && steepest < most_distance_slope && !has_plateau(data);
}

static bool is_mask(const struct edge_values *data)
{
    FOR_EACH_CELL (cell, data->values.box)
        if (fabs(fabs(*patch_at(&data->values, cell)) - 1) > mask_noise)
            return false;
    return true;
}

/* Across a jump, a cubic's third difference may vanish by chance, although it fits nothing. A wider
 * ramp, on the other hand, has no sharp ends for the columns to find. */
static bool is_jump(const struct edge_values *data, struct vector gradient)
{
    const double highest = widest_jump * norm(gradient);
    FOR_EACH_CELL (cell, data->values.box)
        if (fabs(*patch_at(&data->values, cell)) > highest)
            return false;
    return true;
}

/* Sets the fit error too. */
static void fit_rough(const struct edge_values *data, struct vector gradient, double roughness,
                      struct surface_element *element)
{
    const struct cut_edge *edge = data->edge;
    const bool mask = is_mask(data), jump = is_jump(data, gradient);
    struct patch cubic = data->values;
    double cubic_roughness = mask || jump ? 1 : smoothest_cubic(data, &cubic) / norm(gradient);
    double advantage = has_plateau(data) ? cubic_advantage_at_plateau : cubic_advantage;
    if (cubic_roughness * advantage < smaller(roughness, hopeless_roughness) &&
        fit_curved(edge, &cubic, element)) {
        element->fit_error = cubic_roughness;
    } else if (jump && !mask && sdpls_columns_element(edge, gradient, element)) {
        element->fit_error = column_fit_error;
        return;
    } else if (!mask && roughness < hopeless_roughness &&
               fit_curved(edge, &data->values, element)) {
        element->fit_error = roughness / 10;
    } else {
        if (!mask || !sdpls_cloud_element(edge, &data->values, gradient, element))
            fit_flat(data, gradient, element);
        element->fit_error = sign_fit_error;
    }
    struct patch near = patch_part(&data->values, around(edge, 2));
    if (element->fit_error >= sign_fit_error ||
        sdpls_window_difference(&near, 3) > corner_roughness * norm(gradient))
        sdpls_element_trim(element, edge->widths);
}

static bool is_one_sided(const struct edge_values *data)
{
    const struct cut_edge *edge = data->edge;
    for (int axis = 0; axis < edge->grid->dim; axis++)
        if (data->values.box.hi[axis] != edge->cell[axis] + 4)
            return true;
    return false;
}

struct surface_element sdpls_edge_element(const struct cut_edge *edge)
{
    struct edge_values data;
    struct surface_element element;
    load(&data, edge);
    struct vector gradient = mean_gradient(&data);
    double roughness = sdpls_window_difference(&data.values, 5) / norm(gradient);
    if (roughness >= smooth_roughness || !fit_curved(edge, &data.values, &element))
        fit_rough(&data, gradient, roughness, &element);
    else if (is_one_sided(&data)) /* its errors would feed on each other from call to call */
        element.fit_error = roughness;
    if (element.fit_error > 0 && looks_like_distance(&data))
        element.tolerance = element.fit_error;
    return element;
}
