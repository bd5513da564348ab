/* Curvature and normal of the cells near the interface. */
#include "geometry/kernels/curvature.h"
#include "geometry/contact/angle_law.h"
#include "geometry/contact/young.h"
#include "geometry/pass.h"

#include <sdpls/geometry.h>
#include <stdlib.h>

struct differencing {
    struct contact_line lines[6]; /* of the walls that have an angle */
};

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

/* The pass that reaches the cells within CURVATURE_WIDTH largest widths of the interface. */
static struct pass plan_pass(const sdpls_grid *grid, int ghost_layer,
                             struct differencing *differencing)
{
    struct pass pass = {.ghost_layer = ghost_layer,
                        .ghosts = ghosts_of_degree(CURVATURE_GHOST_DEGREE),
                        .context = differencing};
    for (int axis = 0; axis < grid->dim; axis++) {
        pass.reach[axis] = reach_along(grid, axis);
        pass.depth = (int)larger_index(pass.depth, pass.reach[axis] + ghost_layer);
    }
    return pass;
}

/* Averaging over mirrored values keeps the sum of the force that a wall adds. */
static void mirror_ghost_layer(const struct block *block, double *padded)
{
    const sdpls_grid *grid = block->grid;
    const struct patch values = padded_patch(block, padded, box_grow(block->box, grid->dim, 1));
    const struct ghost_degrees copies = ghosts_of_degree(0);
    sdpls_gather_ghosts(grid, &values, &copies);
}

static void curvature_of_block(const struct block *block, void *context)
{
    const struct differencing *differencing = context;
    const sdpls_grid *grid = block->grid;
    double *weight = block->work[0], *weighted = block->work[1];
    KERNEL(weighted_curvature, grid->isa)
    (block->phi, &block->shape, block->near, block->spacing, weight, weighted);
    const struct box real = grid_clip(grid, box_grow(block->box, grid->dim, 1));
    const struct patch weights = padded_patch(block, weight, real);
    const struct patch products = padded_patch(block, weighted, real);
    for (int side = 0; side < 2 * grid->dim; side++)
        if (differencing->lines[side].count > 0)
            sdpls_add_young_force(grid, side, &differencing->lines[side], &weights, &products);
    mirror_ghost_layer(block, weight);
    mirror_ghost_layer(block, weighted);
    KERNEL(average_curvature, grid->isa)
    (weight, weighted, &block->shape, 1 / metric_largest_width(grid), block->out[0]);
}

sdpls_status sdpls_field_curvature(const sdpls_field *phi, sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const sdpls_grid *grid = phi->grid;
    struct differencing differencing = {0};
    struct pass pass = plan_pass(grid, 1, &differencing);
    pass.visit = curvature_of_block;
    pass.ghosts = sdpls_curvature_ghosts(grid);
    struct scan_plan plan = {.limit = LARGEST_DIFFERENTIATED,
                             .ghosts_count = true,
                             .width = (int)larger_index(pass.depth, CURVATURE_GHOST_DEGREE + 1),
                             .out = &out,
                             .outputs = 1};
    for (int side = 0; side < 2 * grid->dim; side++)
        if (grid->sides[side].angle > 0)
            plan.width = (int)larger_index(plan.width, CONTACT_VIEW_WIDTH);
    struct range_scan scan;
    sdpls_status status = sdpls_scan_open(&scan, phi, plan, SDPLS_OK);
    for (int side = 0; side < 2 * grid->dim && status == SDPLS_OK; side++)
        if (grid->sides[side].angle > 0)
            status = sdpls_wetted_line_find(&scan.view, side, &differencing.lines[side]);
    if (status == SDPLS_OK)
        sdpls_pass(&scan, &pass);
    for (int side = 0; side < 6; side++)
        free(differencing.lines[side].items);
    sdpls_scan_close(&scan);
    return TRACE(status);
}

static void normal_of_block(const struct block *block, void *context)
{
    (void)context;
    KERNEL(unit_normal, block->grid->isa)
    (block->phi, &block->shape, block->near, block->spacing, block->out);
}

sdpls_status sdpls_field_normal(const sdpls_field *phi, sdpls_field *const out[])
{
    REQUIRE_POINTER(phi);
    struct differencing differencing = {0};
    struct pass pass = plan_pass(phi->grid, 0, &differencing);
    pass.visit = normal_of_block;
    const struct scan_plan plan = {.limit = LARGEST_DIFFERENTIATED,
                                   .ghosts_count = true,
                                   .width =
                                       (int)larger_index(pass.depth, CURVATURE_GHOST_DEGREE + 1),
                                   .out = out,
                                   .outputs = phi->grid->dim};
    return TRACE(sdpls_pass_field(phi, plan, SDPLS_OK, &pass));
}
