#include "stepper/conserve/at_solid.h"

#include "geometry/flux/swept.h"

void sdpls_cut_at_solid(const struct volume_block *block, const double *phi, const cell_marks *near,
                        const struct spacing *spacing, double *fraction)
{
    const struct solid *solid = block->solid;
    (void)sdpls_cut_fluid(solid->grid, solid, block->cells, phi, near, CUT_VOLUME, spacing,
                          fraction);
    FOR_EACH_CELL (cell, block->cells) {
        const double open = open_fraction(solid, cell);
        if (open > 0)
            fraction[offset_in_block(block->cells, cell)] /= open;
    }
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
