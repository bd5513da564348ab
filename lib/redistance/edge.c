/* Each kind of data has its own fit, chosen by the size of high differences as in ENO schemes: a
 * centred quintic for a smooth function, the smoothest cubic beside a kink, column sums for cell
 * fractions, and least squares or a plane for whatever else has a sign, such as a mask. */
#include "redistance/edge.h"

/* The values around an edge, divided by the largest beside it. */
struct edge_values {
    const struct cut_edge *edge;
    struct patch values;
    double unit;
    struct vector gradient; /* the mean one beside the edge */
    double step;            /* its length per gap between centres, by which roughness is measured */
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

/* Averaged with (1, 2, 1) across each difference, which evens out a mask. */
static void find_mean_gradient(struct edge_values *data)
{
    const struct cut_edge *edge = data->edge;
    struct patch near = patch_part(&data->values, around(edge, 1));
    struct vector gradient = {{0, 0, 0}}, gaps = {{0, 0, 0}};
    for (int axis = 0; axis < edge->grid->dim; axis++) {
        int64_t span = box_length(near.box, axis) - 1;
        if (span == 0)
            continue;
        gaps.at[axis] = (edge_node(edge, axis, near.box.hi[axis] - 1) -
                         edge_node(edge, axis, near.box.lo[axis])) /
                        (double)span;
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
    data->step = norm(gradient);
    data->gradient = divided(gradient, gaps);
}

/* An element carries its derivatives over its whole size, and so magnifies the noise of very narrow
 * cells. Those that do not stand out from that noise are better left out. */
static void drop_noise(const struct cut_edge *edge, const struct patch *window, double size,
                       struct cubic_jet *jet)
{
    for (int axis = 0; axis < 3; axis++) {
        const double width = edge->widths.at[axis];
        if (width == 0 || narrow_aspect * width > size)
            continue;
        const double noise =
            noise_per_roughness * sdpls_window_difference_along(edge, window, axis, 5);
        const struct box orders = box_slice((struct box){{0, 0, 0}, {2, 2, 2}}, axis, 2, 4);
        FOR_EACH_CELL (order, orders)
            if (fabs(jet->d[order[0]][order[1]][order[2]]) < noise)
                jet->d[order[0]][order[1]][order[2]] = 0;
    }
}

static bool fit_curved(const struct cut_edge *edge, const struct patch *window,
                       struct surface_element *element)
{
    struct cubic_jet jet;
    const struct vector root = on_axis(edge->axis, sdpls_window_root(edge, window));
    sdpls_window_jet(edge, window, root, &jet);
    *element = element_near(edge, root);
    drop_noise(edge, window, element->size, &jet);
    return sdpls_element_set_curved(element, edge->widths, &jet);
}

static void fit_flat(const struct edge_values *data, struct surface_element *element)
{
    const struct cut_edge *edge = data->edge;
    const double *ends = patch_at(&data->values, edge->cell);
    double offset = ends[0] / (ends[0] - ends[data->values.stride[edge->axis]]);
    offset *= edge_gap(edge, edge->axis, edge->cell[edge->axis]);
    *element = element_near(edge, on_axis(edge->axis, offset));
    sdpls_element_set_flat(element, edge->widths, data->gradient);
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
                      smaller_index(edge->cell[axis] + 1,
                                    larger_index(starts.hi[axis] - 3, starts.lo[axis] + 1)));
    double least = DBL_MAX;
    FOR_EACH_CELL (start, starts) {
        struct box box = {{start[0], start[1], start[2]},
                          {start[0] + 4, start[1] + 4, start[2] + 4}};
        struct patch window = patch_part(&data->values, box);
        double difference = sdpls_window_difference(edge, &window, 3);
        if (difference < least) {
            least = difference;
            *best = window;
        }
    }
    return least;
}

/* Whether the next cell along the axis has the same value, or as many of its own sizes, as on the
 * plateau of a band. */
static bool is_level(const struct edge_values *data, const int64_t cell[3], int axis, int direction)
{
    const sdpls_grid *grid = data->edge->grid;
    int64_t next[3] = {cell[0], cell[1], cell[2]};
    next[axis] += direction;
    if (next[axis] < data->values.box.lo[axis] || next[axis] >= data->values.box.hi[axis])
        return false;
    const double own = *patch_at(&data->values, cell), other = *patch_at(&data->values, next);
    if (own == other || !metric_is_stretched(grid, axis))
        return own == other;
    const double growth = metric_cell_size(grid, next) / metric_cell_size(grid, cell);
    return fabs(own * growth - other) <= 8 * DBL_EPSILON * fabs(other);
}

static bool has_plateau(const struct edge_values *data)
{
    FOR_EACH_CELL (cell, data->values.box) {
        bool flat = true;
        for (int axis = 0; axis < 3 && flat; axis++)
            flat = data->edge->widths.at[axis] == 0 || is_level(data, cell, axis, 1) ||
                   is_level(data, cell, axis, -1);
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
            step = larger(step, fabs(pair[data->values.stride[axis]] - pair[0]) /
                                    edge_gap(data->edge, axis, cell[axis]));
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
static bool is_jump(const struct edge_values *data)
{
    const double highest = widest_jump * data->step;
    FOR_EACH_CELL (cell, data->values.box)
        if (fabs(*patch_at(&data->values, cell)) > highest)
            return false;
    return true;
}

/* Sets the fit error too. */
static void fit_rough(const struct edge_values *data, double roughness,
                      struct surface_element *element)
{
    const struct cut_edge *edge = data->edge;
    const bool mask = is_mask(data), jump = is_jump(data);
    struct patch cubic = data->values;
    double cubic_roughness = mask || jump ? 1 : smoothest_cubic(data, &cubic) / data->step;
    double advantage = has_plateau(data) ? cubic_advantage_at_plateau : cubic_advantage;
    if (cubic_roughness * advantage < smaller(roughness, hopeless_roughness) &&
        fit_curved(edge, &cubic, element)) {
        element->fit_error = cubic_roughness;
    } else if (jump && !mask && sdpls_columns_element(edge, data->gradient, element)) {
        element->fit_error = column_fit_error;
        return;
    } else if (!mask && roughness < hopeless_roughness &&
               fit_curved(edge, &data->values, element)) {
        element->fit_error = roughness / 10;
    } else {
        if (!mask || !sdpls_cloud_element(edge, &data->values, data->gradient, element))
            fit_flat(data, element);
        element->fit_error = sign_fit_error;
    }
    struct patch near = patch_part(&data->values, around(edge, 2));
    if (element->fit_error >= sign_fit_error ||
        sdpls_window_difference(edge, &near, 3) > corner_roughness * data->step)
        sdpls_element_trim(element, edge->widths);
}

static bool is_one_sided(const struct edge_values *data)
{
    const struct cut_edge *edge = data->edge;
    for (int axis = 0; axis < edge->grid->dim; axis++)
        if (edge->widths.at[axis] > 0 && data->values.box.hi[axis] != edge->cell[axis] + 4)
            return true;
    return false;
}

/* In the third derivatives, the noise of narrow cells grows with the cube of the aspect ratio. */
static double magnified_noise(const struct edge_values *data, double size)
{
    double noise = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double width = data->edge->widths.at[axis];
        if (width > 0 && narrow_aspect * width <= size) {
            const double aspect = size / width;
            const double roughness =
                sdpls_window_difference_along(data->edge, &data->values, axis, 5) / data->step;
            noise = larger(noise, smaller(roughness, 1) * aspect * aspect * aspect);
        }
    }
    return smaller(noise, largest_magnified_noise);
}

struct surface_element sdpls_edge_element(const struct cut_edge *edge)
{
    struct edge_values data;
    struct surface_element element;
    load(&data, edge);
    find_mean_gradient(&data);
    double roughness = sdpls_window_difference(edge, &data.values, 5) / data.step;
    if (roughness >= smooth_roughness || !fit_curved(edge, &data.values, &element))
        fit_rough(&data, roughness, &element);
    else if (is_one_sided(&data)) /* its errors would feed on each other from call to call */
        element.fit_error = roughness;
    if (element.fit_error > 0 && looks_like_distance(&data))
        element.tolerance =
            larger(element.fit_error, magnified_noise(&data, element.size)) * element.size;
    return element;
}
