#include "geometry/curvature.h"

#include "geometry/contact/angle_law.h"
#include "geometry/contact/young.h"
#include "geometry/kernels/curvature.h"

_Static_assert(sizeof(struct shared_weights) <= HANDED_ON * sizeof(double), "there is room");

static struct range widths_along(const sdpls_grid *grid, int axis)
{
    struct range widths = {DBL_MAX, 0};
    for (int64_t i = 0; i < (metric_is_stretched(grid, axis) ? grid->domain.hi[axis] : 1); i++)
        widths = range_join(
            widths, (struct range){metric_width(grid, axis, i), metric_width(grid, axis, i)});
    return widths;
}

/* The most cells along an axis that CURVATURE_WIDTH times a cell's size can span. */
static int reach_along(const sdpls_grid *grid, int axis)
{
    double size = 0;
    for (int other = 0; other < grid->dim; other++)
        if (other != axis && metric_sets_length(grid, other))
            size = larger(size, widths_along(grid, other).most);
    const double width = widths_along(grid, axis).least;
    const double cells = ceil(CURVATURE_WIDTH * larger(size / width, 1) - 1e-6);
    return (int)smaller(smaller(cells, PADDING - 1),
                        (double)larger_index(grid->domain.hi[axis], 2));
}

void sdpls_plan_differences(const sdpls_grid *grid, int ghost_layer, struct pass *pass,
                            struct scan_plan *plan)
{
    pass->ghost_layer = ghost_layer;
    pass->ghosts = ghosts_of_degree(CURVATURE_GHOST_DEGREE);
    for (int axis = 0; axis < grid->dim; axis++) {
        pass->reach[axis] = reach_along(grid, axis);
        pass->depth = (int)larger_index(pass->depth, pass->reach[axis] + ghost_layer);
    }
    plan->limit = LARGEST_DIFFERENTIATED;
    plan->ghosts_count = true;
    plan->width = (int)larger_index(pass->depth, CURVATURE_GHOST_DEGREE + 1);
    for (int side = 0; side < 2 * grid->dim && ghost_layer; side++)
        if (grid->sides[side].angle > 0)
            plan->width = (int)larger_index(plan->width, CONTACT_VIEW_WIDTH);
}

sdpls_status sdpls_wetting_find(const struct range_scan *scan, const struct immersion *immersion,
                                struct wetting *wetting)
{
    const sdpls_grid *grid = scan->grid;
    wetting->ghosts = sdpls_curvature_ghosts(grid);
    for (int side = 0; side < 2 * grid->dim; side++)
        if (grid->sides[side].angle > 0)
            TRY(sdpls_wetted_line_find(&scan->view, side, &wetting->lines[side]));
    if (!has_angle(immersion))
        return SDPLS_OK;
    return sdpls_solid_find_contacts(scan->phi.solid,
                                     (struct own_values){sdpls_read_view, &scan->view}, immersion,
                                     &wetting->on_solid);
}

void sdpls_wetting_clear(struct wetting *wetting)
{
    for (int side = 0; side < 6; side++)
        free(wetting->lines[side].items);
    free(wetting->on_solid.items);
}

static struct patch layer_patch(const struct block *block, double *table, struct box box)
{
    const int64_t *first = block->box.lo;
    table += layer_offset((int)(box.lo[0] - first[0]), (int)(box.lo[1] - first[1]),
                          (int)(box.lo[2] - first[2]));
    return (struct patch){table, {1, LAYER_EDGE, LAYER_EDGE * LAYER_EDGE}, box};
}

/* Averaging over mirrored values keeps the sum of the force that a wall adds. */
static void mirror_ghost_layer(const struct block *block, double *table)
{
    const sdpls_grid *grid = block->grid;
    const struct patch values = layer_patch(block, table, box_grow(block->box, grid->dim, 1));
    const struct ghost_degrees copies = ghosts_of_degree(0);
    sdpls_gather_ghosts(grid, &values, &copies);
}

/* The curvature around the axis varies along any meridian, so its average is biased; and it takes
 * no second derivative, so it needs none. Cells with a good weight get their own back. */
static void restore_ring_curvature(const struct block *block, struct curvature_weights *found,
                                   double *curvature)
{
    const struct spacing *spacing = block->spacing;
    mirror_ghost_layer(block, found->around);
    FOR_EACH_ROW (j, k, &block->shape)
        for (int i = 0; i < block->shape.length[0]; i++) {
            const double *weight = found->weight + layer_offset(i, j, k),
                         *around = found->around + layer_offset(i, j, k);
            if (*weight == 0)
                continue;
            double sum = 0, bias = 0;
            for (int n = 0; n < 9; n++) {
                const ptrdiff_t other = n % 3 - 1 + (n / 3 - 1) * LAYER_EDGE;
                const double share = weight[other] * (1 + (n % 3 == 1)) * (1 + (n / 3 == 1));
                sum += share;
                bias += share > 0 ? share * (around[other] - *around) : 0;
            }
            const int entry = BLOCK + (spacing->radial_axis ? j : i);
            const double cells =
                spacing->radius[entry] / spacing->width[spacing->radial_axis][entry];
            curvature[result_offset(i, j, k)] -=
                smaller(*weight / GOOD_WEIGHT, 1) *
                clamp_between((cells - NEAR_AXIS) / (FAR_FROM_AXIS - NEAR_AXIS), 0, 1) * bias /
                (sum * metric_largest_width(block->grid));
        }
}

static void set_all_rows(int dim, struct curvature_weights *found)
{
    for (int k = dim == 3 ? -1 : 0; k <= (dim == 3 ? BLOCK : 0); k++)
        for (int j = -1; j <= BLOCK; j++)
            if (!(found->rows[k + 1] >> (j + 1) & 1))
                start_row(found, mark_row(j, k));
}

static void heed_walls(const struct block *block, const struct wetting *wetting,
                       struct curvature_weights *found)
{
    const sdpls_grid *grid = block->grid;
    const struct box real = grid_clip(grid, box_grow(block->box, grid->dim, 1));
    const struct patch weights = layer_patch(block, found->weight, real);
    const struct patch products = layer_patch(block, found->weighted, real);
    for (int side = 0; side < 2 * grid->dim; side++)
        if (wetting->lines[side].count > 0)
            sdpls_add_young_force(grid, side, &wetting->lines[side], &weights, &products);
    if (block->solid)
        sdpls_solid_wet_curvature(block->solid, &wetting->on_solid, metric_largest_width(grid),
                                  &weights, &products);
    mirror_ghost_layer(block, found->weight);
    mirror_ghost_layer(block, found->weighted);
}

row_set sdpls_curvature_of_block(const struct block *block, const struct wetting *wetting,
                                 double *curvature)
{
    const sdpls_grid *grid = block->grid;
    struct curvature_weights found;
    if (block->has_ghosts)
        sdpls_gather_ghosts(grid, &block->gathered, &wetting->ghosts);
    KERNEL(weighted_curvature, grid->isa)
    (block->phi, &block->shape, block->near, block->spacing, block->follows, block->handed_on,
     &found);
    const bool is_at_wall = block->has_ghosts || block->solid;
    if (is_at_wall || metric_is_axisymmetric(grid))
        set_all_rows(grid->dim, &found);
    if (is_at_wall)
        heed_walls(block, wetting, &found);
    const row_set busy = KERNEL(average_curvature, grid->isa)(
        &found, &block->shape, 1 / metric_largest_width(grid), curvature);
    if (metric_is_axisymmetric(grid))
        restore_ring_curvature(block, &found, curvature);
    return busy;
}

void sdpls_normal_of_block(const struct block *block, double *const normal[3])
{
    const struct ghost_degrees rule = ghosts_of_degree(CURVATURE_GHOST_DEGREE);
    sdpls_gather_ghosts(block->grid, &block->gathered, &rule);
    KERNEL(unit_normal, block->grid->isa)
    (block->phi, &block->shape, block->near, block->spacing, normal);
}
