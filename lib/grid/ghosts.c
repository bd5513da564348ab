#include "grid/ghosts.h"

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
