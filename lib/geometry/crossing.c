/* Where the interface crosses the line between two centres. */
#include "geometry/kernels/pointwise.h"
#include "geometry/measure.h"
#include "geometry/pass.h"

#include <sdpls/geometry.h>

static void cross_block(const struct block *block, void *context)
{
    const sdpls_grid *grid = block->grid;
    const int axis = *(const int *)context;
    KERNEL(crossings, grid->isa)(block->phi, &block->shape, block->spacing, axis, block->out[0]);
    if (grid_is_periodic(grid, axis))
        return;
    /* The last cell has no next one. */
    const int64_t end = grid->domain.hi[axis];
    const struct patch result = result_patch(block, 0);
    const struct patch last = patch_part(&result, box_slice(block->box, axis, end - 1, end));
    sdpls_patch_fill(&last, NO_CROSSING);
}

sdpls_status sdpls_field_crossing(const sdpls_field *phi, int axis, sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const struct scan_plan plan = {
        .limit = LARGEST_MEASURED, .width = 3, .out = &out, .outputs = 1, .setting = axis};
    const struct pass pass = {.reach = {1, 1, 1},
                              .depth = 2,
                              .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                              .inside = NO_CROSSING,
                              .outside = NO_CROSSING,
                              .visit = cross_block,
                              .context = &axis};
    return TRACE(sdpls_pass_field(phi, plan, sdpls_grid_check_axis(phi->grid, axis), &pass));
}
