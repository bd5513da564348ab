/* Curvature and normal of the cells near the interface. */
#include "geometry/kernels/curvature.h"
#include "geometry/contact/young.h"
#include "geometry/sweep.h"

#include <sdpls/geometry.h>
#include <stdlib.h>

/* Of the ghosts in general, and at a wall with a contact angle. */
enum { GHOST_DEGREE = 4, WETTED_DEGREE = 2 };

struct differencing {
    double per_cell[3];           /* the largest spacing over each axis's own */
    struct contact_line lines[6]; /* of the walls that have an angle */
};

/* The sweep that reaches the cells within CURVATURE_WIDTH largest spacings of the interface. */
static struct sweep plan_sweep(const sdpls_grid *grid, int rim, struct differencing *differencing)
{
    struct sweep sweep = {
        .rim = rim, .ghosts = ghosts_of_degree(GHOST_DEGREE), .context = differencing};
    for (int axis = 0; axis < grid->dim; axis++) {
        differencing->per_cell[axis] = grid->largest_spacing / grid->spacing[axis];
        double cells = ceil(CURVATURE_WIDTH * differencing->per_cell[axis] - 1e-6);
        sweep.reach[axis] = (int)smaller(cells, BLOCK_MARGIN - 1);
        sweep.depth = (int)larger_index(sweep.depth, sweep.reach[axis] + rim);
    }
    return sweep;
}

/* Averaging over mirrored values keeps the sum of the force that a wall adds. */
static void mirror_rim(const struct brick *brick, double *block)
{
    const sdpls_grid *grid = brick->grid;
    const struct patch values = block_patch(brick, block, box_grow(brick->box, grid->dim, 1));
    const struct ghost_degrees copies = ghosts_of_degree(0);
    sdpls_gather_ghosts(grid, &values, &copies);
}

static void curvature_of_brick(const struct brick *brick, void *context)
{
    const struct differencing *differencing = context;
    const sdpls_grid *grid = brick->grid;
    double *weight = brick->work[0], *weighted = brick->work[1];
    KERNEL(weighted_curvature, grid->isa)
    (brick->phi, &brick->shape, brick->near, differencing->per_cell, weight, weighted);
    const struct box real = grid_clip(grid, box_grow(brick->box, grid->dim, 1));
    const struct patch weights = block_patch(brick, weight, real);
    const struct patch products = block_patch(brick, weighted, real);
    for (int side = 0; side < 2 * grid->dim; side++)
        if (differencing->lines[side].count > 0)
            sdpls_add_young_force(grid, side, &differencing->lines[side], &weights, &products);
    mirror_rim(brick, weight);
    mirror_rim(brick, weighted);
    KERNEL(average_curvature, grid->isa)
    (weight, weighted, &brick->shape, 1 / grid->largest_spacing, brick->out[0]);
}

sdpls_status sdpls_field_curvature(const sdpls_field *phi, sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const sdpls_grid *grid = phi->grid;
    struct differencing differencing = {0};
    struct sweep sweep = plan_sweep(grid, 1, &differencing);
    sweep.visit = curvature_of_brick;
    struct survey_plan plan = {.limit = LARGEST_DIFFERENTIATED,
                               .ghosts_count = true,
                               .width = (int)larger_index(sweep.depth, GHOST_DEGREE + 1),
                               .out = &out,
                               .outputs = 1};
    for (int side = 0; side < 2 * grid->dim; side++)
        if (grid->contact_angle[side] > 0) {
            sweep.ghosts.degree[side] = WETTED_DEGREE;
            plan.width = (int)larger_index(plan.width, CONTACT_VIEW_WIDTH);
        }
    struct survey survey;
    sdpls_status status = sdpls_survey_open(&survey, phi, plan, SDPLS_OK);
    /* The angle comes through the curvature's own ghosts, so that their errors cancel. */
    for (int side = 0; side < 2 * grid->dim && status == SDPLS_OK; side++)
        if (grid->contact_angle[side] > 0)
            status = sdpls_contact_line_find(&survey.view, side, &sweep.ghosts,
                                             &differencing.lines[side]);
    if (status == SDPLS_OK)
        sdpls_sweep(&survey, &sweep);
    for (int side = 0; side < 6; side++)
        free(differencing.lines[side].points);
    sdpls_survey_close(&survey);
    return TRACE(status);
}

static void normal_of_brick(const struct brick *brick, void *context)
{
    const struct differencing *differencing = context;
    KERNEL(unit_normal, brick->grid->isa)
    (brick->phi, &brick->shape, brick->near, differencing->per_cell, brick->out);
}

sdpls_status sdpls_field_normal(const sdpls_field *phi, sdpls_field *const out[])
{
    REQUIRE_POINTER(phi);
    struct differencing differencing = {0};
    struct sweep sweep = plan_sweep(phi->grid, 0, &differencing);
    sweep.visit = normal_of_brick;
    const struct survey_plan plan = {.limit = LARGEST_DIFFERENTIATED,
                                     .ghosts_count = true,
                                     .width = (int)larger_index(sweep.depth, GHOST_DEGREE + 1),
                                     .out = out,
                                     .outputs = phi->grid->dim};
    return TRACE(sdpls_sweep_field(phi, plan, SDPLS_OK, &sweep));
}
