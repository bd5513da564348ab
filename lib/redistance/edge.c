/* Each kind of data has its own fit: a smooth function, one with a kink nearby, cell fractions, and
 * whatever else has a sign, such as a mask. */
#include "redistance/edge.h"

#include "redistance/cloud.h"
#include "redistance/columns.h"
#include "redistance/window.h"

/* Limits on the fifth differences, as parts of the step from one cell to the next. */
static const double smooth = 0.01, hopeless = 3;

/* The same for the third differences right beside an edge. */
static const double kinked = 0.3;

/* The values around an edge, divided by the largest beside it. */
struct block {
    const struct edge *edge;
    struct patch values;
    double unit;
    double storage[WIDEST_WINDOW * WIDEST_WINDOW * WIDEST_WINDOW];
};

/* `half` cells on either side of the edge's midpoint, and as many beside its line. */
static struct box around(const struct edge *edge, int half)
{
    struct box box = edge->phi->box;
    for (int axis = 0; axis < edge->grid->dim; axis++) {
        bool along = axis == edge->axis;
        box = box_fitted(box, axis, edge->cell[axis] - half + along, 2 * half + !along,
                         edge->phi->box);
    }
    return box;
}

static void load(struct block *block, const struct edge *edge)
{
    const double *ends = patch_at(edge->phi, edge->cell);
    block->edge = edge;
    block->values = patch_packed(block->storage, around(edge, 3));
    block->unit = larger(fabs(ends[0]), fabs(ends[edge->phi->stride[edge->axis]]));
    double limit = smaller(block->unit, 1e278) * 1e30, *next = block->storage;
    FOR_EACH_CELL (cell, block->values.box)
        *next++ = larger(-limit, smaller(*patch_at(edge->phi, cell), limit)) / block->unit;
}

/* Per cell width, and averaged with (1, 2, 1) across each difference, which evens out a mask. */
static struct vector mean_gradient(const struct block *block)
{
    const struct edge *edge = block->edge;
    struct patch near = patch_part(&block->values, around(edge, 1));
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
    if (gradient.at[edge->axis] / step < 0.25)
        gradient.at[edge->axis] = step / 4;
    return gradient;
}

static bool fit_curved(const struct edge *edge, const struct patch *window, struct site *site)
{
    struct cubic_jet jet;
    double offset = sdpls_window_root(window, edge->cell, edge->axis);
    sdpls_window_jet(window, edge->cell, edge->axis, offset, &jet);
    *site = (struct site){0};
    site_place(site, edge->grid, edge->cell, edge->axis, offset);
    return sdpls_site_set_curved(site, edge->grid, &jet);
}

static void fit_flat(const struct block *block, struct vector gradient, struct site *site)
{
    const struct edge *edge = block->edge;
    const double *ends = patch_at(&block->values, edge->cell);
    *site = (struct site){0};
    site_place(site, edge->grid, edge->cell, edge->axis,
               ends[0] / (ends[0] - ends[block->values.stride[edge->axis]]));
    sdpls_site_set_flat(site, edge->grid, gradient);
}

/* Of the cubics through the edge, finds the smoothest, and returns its third difference. */
static double smoothest_cubic(const struct block *block, struct patch *best)
{
    const struct edge *edge = block->edge;
    struct box starts = block->values.box;
    for (int axis = 0; axis < edge->grid->dim; axis++)
        starts =
            box_slice(starts, axis,
                      larger_index(edge->cell[axis] - 3 + (axis == edge->axis), starts.lo[axis]),
                      smaller_index(edge->cell[axis] + 1, starts.hi[axis] - 3));
    double least = DBL_MAX;
    FOR_EACH_CELL (start, starts) {
        struct box box = {{start[0], start[1], start[2]},
                          {start[0] + 4, start[1] + 4, start[2] + 4}};
        struct patch window = patch_part(&block->values, box);
        double difference = sdpls_window_difference(&window, 3);
        if (difference < least) {
            least = difference;
            *best = window;
        }
    }
    return least;
}

static bool has_plateau(const struct block *block)
{
    int dim = block->edge->grid->dim;
    struct box inner = box_grow(block->values.box, dim, -1);
    FOR_EACH_CELL (cell, block->values.box) {
        const double *value = patch_at(&block->values, cell);
        bool flat = true;
        for (int axis = 0; axis < dim && flat; axis++) {
            ptrdiff_t stride = block->values.stride[axis];
            flat = (cell[axis] < inner.hi[axis] && value[stride] == *value) ||
                   (cell[axis] >= inner.lo[axis] && value[-stride] == *value);
        }
        if (flat)
            return true;
    }
    return false;
}

/* A distance changes by one spacing per cell at most, and by much of that along some axis. */
static bool looks_like_distance(const struct block *block)
{
    const sdpls_grid *grid = block->edge->grid;
    double steepest = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        struct box starts = block->values.box;
        starts.hi[axis]--;
        double step = 0;
        FOR_EACH_CELL (cell, starts) {
            const double *pair = patch_at(&block->values, cell);
            step = larger(step, fabs(pair[block->values.stride[axis]] - pair[0]));
        }
        steepest = larger(steepest, step * smaller(block->unit, 1e100) / grid->spacing[axis]);
    }
    return steepest > 0.55 && steepest < 1.5 && !has_plateau(block);
}

static bool is_mask(const struct block *block)
{
    FOR_EACH_CELL (cell, block->values.box)
        if (fabs(fabs(*patch_at(&block->values, cell)) - 1) > 1e-5)
            return false;
    return true;
}

/* Sets the doubt too. */
static void fit_rough(const struct block *block, struct vector gradient, double roughness,
                      struct site *site)
{
    const struct edge *edge = block->edge;
    bool mask = is_mask(block);
    struct patch cubic = block->values;
    double cubic_roughness = mask ? 1 : smoothest_cubic(block, &cubic) / norm(gradient);
    /* The centred polynomial hardly feels the tip of a small drop's cone, but a plateau spoils a
     * whole face of its window. */
    double advantage = has_plateau(block) ? 30 : 100;
    if (cubic_roughness * advantage < smaller(roughness, hopeless) &&
        fit_curved(edge, &cubic, site)) {
        site->doubt = cubic_roughness;
    } else if (!mask && sdpls_columns_site(edge, gradient, site)) {
        site->doubt = 0.05;
        return;
    } else if (!mask && roughness < hopeless && fit_curved(edge, &block->values, site)) {
        site->doubt = roughness / 10;
    } else {
        if (!mask || !sdpls_cloud_site(edge, &block->values, gradient, site))
            fit_flat(block, gradient, site);
        site->doubt = 0.5;
    }
    struct patch near = patch_part(&block->values, around(edge, 2));
    if (site->doubt >= 0.5 || sdpls_window_difference(&near, 3) > kinked * norm(gradient))
        sdpls_site_trim(site, edge->grid);
}

static bool is_one_sided(const struct block *block)
{
    const struct edge *edge = block->edge;
    for (int axis = 0; axis < edge->grid->dim; axis++)
        if (block->values.box.hi[axis] != edge->cell[axis] + 4)
            return true;
    return false;
}

struct site sdpls_edge_site(const struct edge *edge)
{
    struct block block;
    struct site site;
    load(&block, edge);
    struct vector gradient = mean_gradient(&block);
    double roughness = sdpls_window_difference(&block.values, 5) / norm(gradient);
    if (roughness >= smooth || !fit_curved(edge, &block.values, &site))
        fit_rough(&block, gradient, roughness, &site);
    else if (is_one_sided(&block)) /* its errors would feed on each other from call to call */
        site.doubt = roughness;
    if (site.doubt > 0 && looks_like_distance(&block))
        site.slack = site.doubt;
    return site;
}
