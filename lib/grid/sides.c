#include "grid/axes.h"
#include "grid/metric.h"
#include "grid/slab.h"

sdpls_status sdpls_grid_check_side(const sdpls_grid *grid, sdpls_side side)
{
    REQUIRE_POINTER(grid);
    REQUIRE((int)side >= 0 && (int)side < 2 * grid->dim, "side = %d is not a side of a %dD grid",
            (int)side, grid->dim);
    return SDPLS_OK;
}

sdpls_status sdpls_grid_set_boundary(sdpls_grid *grid, sdpls_side side, sdpls_boundary boundary)
{
    TRY(sdpls_grid_check_side(grid, side));
    REQUIRE((int)boundary >= 0 && (int)boundary <= SDPLS_BOUNDARY_PERIODIC,
            "boundary = %d is not an sdpls_boundary", (int)boundary);
    if (boundary == SDPLS_BOUNDARY_PERIODIC)
        TRY(sdpls_axes_check_periodic(grid, (int)side / 2));
    REQUIRE(boundary == SDPLS_BOUNDARY_SYMMETRY || !metric_side_is_on_axis(grid, (int)side),
            "side %d lies on the axis of revolution, and stays SDPLS_BOUNDARY_SYMMETRY", (int)side);
    int opposite = (int)side ^ 1;
    if (boundary == SDPLS_BOUNDARY_PERIODIC)
        grid->sides[opposite].kind = SDPLS_BOUNDARY_PERIODIC;
    else if (grid->sides[opposite].kind == SDPLS_BOUNDARY_PERIODIC)
        grid->sides[opposite].kind = SDPLS_BOUNDARY_OPEN;
    grid->sides[side].kind = boundary;
    for (int each = 0; each < 6; each++)
        if (grid->sides[each].kind != SDPLS_BOUNDARY_WALL)
            grid->sides[each] = (struct side){.kind = grid->sides[each].kind};
    grid->revision++;
    sdpls_slab_update_twin(grid);
    return SDPLS_OK;
}

static sdpls_status set_wetting(sdpls_grid *grid, sdpls_side side, double angle,
                                struct angle_law law)
{
    REQUIRE(angle == 0 || grid->sides[side].kind == SDPLS_BOUNDARY_WALL,
            "side %d is not a wall; call sdpls_grid_set_boundary with SDPLS_BOUNDARY_WALL first",
            (int)side);
    grid->sides[side].angle = angle;
    grid->sides[side].law = law;
    sdpls_slab_update_twin(grid);
    return SDPLS_OK;
}

sdpls_status sdpls_grid_set_contact_angle(sdpls_grid *grid, sdpls_side side, double radians)
{
    TRY(sdpls_grid_check_side(grid, side));
    REQUIRE(is_contact_angle(radians),
            "radians = %g; a contact angle lies between 0 and pi, and is not in degrees", radians);
    return TRACE(set_wetting(grid, side, radians, (struct angle_law){0}));
}

sdpls_status sdpls_grid_set_contact_angle_function(sdpls_grid *grid, sdpls_side side,
                                                   sdpls_angle_fn function, void *user)
{
    TRY(sdpls_grid_check_side(grid, side));
    return TRACE(
        set_wetting(grid, side, function ? PI / 2 : 0, (struct angle_law){function, user}));
}

sdpls_status sdpls_grid_clear_contact_angle(sdpls_grid *grid, sdpls_side side)
{
    TRY(sdpls_grid_check_side(grid, side));
    return TRACE(set_wetting(grid, side, 0, (struct angle_law){0}));
}

struct box sdpls_side_layer(const sdpls_grid *grid, struct box box, int side)
{
    int64_t edge = side % 2 ? grid->domain.hi[side / 2] - 1 : 0;
    return box_intersect(box, box_slice(box, side / 2, edge, edge + 1));
}

bool sdpls_side_lines(const sdpls_grid *grid, const struct patch *patch, int side,
                      struct side_lines *lines)
{
    int axis = side / 2;
    bool upper = side % 2;
    int64_t edge = upper ? grid->domain.hi[axis] - 1 : 0;
    int64_t depth = upper ? patch->box.hi[axis] - 1 - edge : -patch->box.lo[axis];
    if (depth <= 0 || grid_is_periodic(grid, axis))
        return false;
    lines->edge = patch_part(patch, box_slice(patch->box, axis, edge, edge + 1));
    lines->inward = upper ? -patch->stride[axis] : patch->stride[axis];
    lines->depth = (int)depth;
    return true;
}

/* From the k-th centre inward of a side to the next. */
static double inward_gap(const sdpls_grid *grid, int side, int k)
{
    const int axis = side / 2;
    const int64_t below = side % 2 ? grid->domain.hi[axis] - 2 - k : k;
    return (metric_width(grid, axis, below) + metric_width(grid, axis, below + 1)) / 2;
}

double sdpls_side_unit(const sdpls_grid *grid, int side)
{
    return inward_gap(grid, side, 0);
}

void sdpls_side_offsets(const sdpls_grid *grid, int side, int first, int count, double offsets[])
{
    const double unit = sdpls_side_unit(grid, side);
    for (int k = first; k < first + count; k++) {
        double way = 0;
        for (int j = k < 0 ? k : 0; j < (k < 0 ? 0 : k); j++)
            way += inward_gap(grid, side, j) / unit;
        offsets[k - first] = k < 0 ? -way : way;
    }
}
