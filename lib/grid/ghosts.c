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

void sdpls_ghosts_extend(const sdpls_grid *grid, const struct patch *patch, const int degree[6])
{
    struct box filled = grid_clip(grid, patch->box);
    for (int side = 0; side < 2 * grid->dim; side++) {
        int axis = side / 2;
        filled = box_slice(filled, axis, patch->box.lo[axis], patch->box.hi[axis]);
        struct patch part = patch_part(patch, filled);
        struct side_lines lines;
        if (!sdpls_side_lines(grid, &part, side, &lines))
            continue;
        FOR_EACH_CELL (cell, lines.edge.box) {
            double *edge = patch_at(&lines.edge, cell);
            if (grid->boundary[side] == SDPLS_BOUNDARY_SYMMETRY)
                mirror_line(edge, lines.inward, lines.depth);
            else
                extrapolate_line(edge, lines.inward, lines.depth, degree[side]);
        }
    }
}
