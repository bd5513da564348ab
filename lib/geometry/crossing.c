/* Where the interface crosses the line between two centres. */
#include "geometry/kernels/pointwise.h"
#include "geometry/measure.h"
#include "geometry/sweep.h"

#include <sdpls/geometry.h>

static void cross_brick(const struct brick *brick, void *context)
{
    const sdpls_grid *grid = brick->grid;
    const int axis = *(const int *)context;
    KERNEL(crossings, grid->isa)(brick->phi, &brick->shape, axis, brick->out[0]);
    if (grid_is_periodic(grid, axis))
        return;
    /* The last cell has no next one. */
    const int64_t end = grid->domain.hi[axis];
    const struct patch result = result_patch(brick, 0);
    const struct patch last = patch_part(&result, box_slice(brick->box, axis, end - 1, end));
    sdpls_patch_fill(&last, NO_CROSSING);
}

sdpls_status sdpls_field_crossing(const sdpls_field *phi, int axis, sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const struct survey_plan plan = {
        .limit = LARGEST_MEASURED, .width = 3, .out = &out, .outputs = 1, .setting = axis};
    const struct sweep sweep = {.reach = {1, 1, 1},
                                .depth = 2,
                                .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                                .inside = NO_CROSSING,
                                .outside = NO_CROSSING,
                                .visit = cross_brick,
                                .context = &axis};
    return TRACE(sdpls_sweep_field(phi, plan, sdpls_grid_check_axis(phi->grid, axis), &sweep));
}
