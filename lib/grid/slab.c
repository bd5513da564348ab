#include "grid/slab.h"

#include "base/memory.h"
#include "grid/axes.h"

struct cell_name sdpls_name_host_cell(const sdpls_grid *grid, const int64_t cell[3])
{
    int64_t named[3];
    for (int axis = 0; axis < 3; axis++)
        named[host_axis(grid, axis)] = cell[axis];
    return sdpls_name_cell(host_grid(grid)->dim, named);
}

sdpls_status sdpls_check_host_values(const sdpls_grid *grid, const struct patch *patch,
                                     double limit, const char *what)
{
    struct patch seen = *patch;
    for (int axis = 0; axis < 3; axis++) {
        const int to = host_axis(grid, axis);
        seen.box.lo[to] = patch->box.lo[axis];
        seen.box.hi[to] = patch->box.hi[axis];
        seen.stride[to] = patch->stride[axis];
    }
    return sdpls_patch_check(grid->isa, host_grid(grid)->dim, &seen, limit, what);
}

sdpls_status sdpls_slab_create_twin(sdpls_grid *grid)
{
    if (grid->dim != 3 || grid->domain.hi[slab_flat_axis(grid)] != 1)
        return SDPLS_OK;
    ALLOCATE(grid->twin, 1, "a grid");
    sdpls_grid *twin = grid->twin;
    twin->slab = grid;
    twin->dim = 2;
    twin->radial_axis = NO_AXIS;
    twin->domain = slab_twin_box(grid, grid->domain);
    twin->rank_boxes = &twin->own;
    for (int axis = 0; axis < 2; axis++) {
        const int from = slab_axis(grid, axis);
        twin->lower[axis] = grid->lower[from];
        twin->upper[axis] = grid->upper[from];
        twin->spacing[axis] = grid->spacing[from];
        twin->faces[axis] = grid->faces[from];
    }
    sdpls_axes_find_extreme_widths(twin);
    sdpls_slab_update_twin(grid);
    return SDPLS_OK;
}

sdpls_status sdpls_slab_distribute_twin(sdpls_grid *grid)
{
    if (grid->twin)
        ALLOCATE(grid->twin->rank_boxes, grid->rank_count, "the ranks' boxes");
    return SDPLS_OK;
}

void sdpls_slab_update_twin(sdpls_grid *grid)
{
    sdpls_grid *twin = grid->twin;
    if (!twin)
        return;
    for (int side = 0; side < 4; side++)
        twin->sides[side] = grid->sides[slab_side(grid, side)];
    twin->revision = grid->revision;
    twin->threads = grid->threads;
    twin->isa = grid->isa;
    twin->own = slab_twin_box(grid, grid->own);
    /* The ranks are settled once, when the grid is distributed. */
    for (int rank = 0; twin->comm != grid->comm && rank < grid->rank_count; rank++)
        twin->rank_boxes[rank] = slab_twin_box(grid, grid->rank_boxes[rank]);
    twin->rank = grid->rank;
    twin->rank_count = grid->rank_count;
    twin->peers = grid->peers;
    twin->comm = grid->comm;
}

void sdpls_slab_free_twin(sdpls_grid *grid)
{
    if (grid->twin && grid->twin->rank_boxes != &grid->twin->own)
        free(grid->twin->rank_boxes);
    free(grid->twin);
}
