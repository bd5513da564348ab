#include "stepper/conserve/at_solid.h"

#include "geometry/flux/swept.h"
#include "geometry/spacing.h"

const double *sdpls_cut_at_solid(struct volume_block *block, const double *phi, cell_marks *near)
{
    const struct solid *solid = block->solid;
    double *fraction = block->cuts[block->cuts[0] == block->fraction];
    struct spacing spacing;
    sdpls_find_spacing(solid->grid, block->cells, &spacing);
    (void)sdpls_cut_fluid(solid->grid, solid, block->cells, phi, near, CUT_VOLUME, &spacing,
                          fraction);
    FOR_EACH_CELL (cell, block->cells) {
        const double open = open_fraction(solid, cell);
        if (open > 0)
            fraction[offset_in_block(block->cells, cell)] /= open;
    }
    block->has_digest = false;
    return fraction;
}

void sdpls_keep_open_cells(const struct volume_block *block, struct cell_mask *cells)
{
    struct cell_mask shut = {{0}};
    if (!block->solid)
        return;
    FOR_EACH_IN_MASK (offset, cells)
        if (open_at(block, offset) == 0)
            mask_add(&shut, offset);
    mask_remove(cells, &shut);
}

bool sdpls_open_faces(const struct volume_block *block, int offset, double open[6])
{
    const int dim = block->shape.dim;
    int64_t cell[3];
    cell_at_offset(block, offset, cell);
    const ptrdiff_t *stride = block->solid->distance.stride;
    const double *here = patch_at(&block->solid->distance, cell);
    bool is_at_wall = open_fraction(block->solid, cell) < 1;
    for (int side = 0; side < 2 * dim; side++) {
        const double *there = here + (side % 2 ? 1 : -1) * stride[side / 2];
        double change[3] = {0};
        for (int other = 1; other < dim; other++) {
            const ptrdiff_t step = stride[(side / 2 + other) % dim];
            change[other] = fabs((here[step] - here[-step]) + (there[step] - there[-step])) / 4;
        }
        open[side] = 1 - sdpls_box_share((*here + *there) / 2, change);
        is_at_wall |= *there < 0 || open[side] < 1;
    }
    return is_at_wall;
}
