/* Conservation in the blocks at a solid. Their fractions are shares of each cell's fluid, so that a
 * wetted cell is full, and a piece follows the interface and not the wall. Volumes then take the
 * open fraction as a factor. All of this is local. */
#ifndef SDPLS_STEPPER_CONSERVE_AT_SOLID_H
#define SDPLS_STEPPER_CONSERVE_AT_SOLID_H

#include "geometry/solid/fluid_cut.h"
#include "stepper/conserve/blocks.h"

static inline double open_at(const struct volume_block *block, int offset)
{
    if (!block->solid)
        return 1;
    int64_t cell[3];
    cell_at_offset(block, offset, cell);
    return open_fraction(block->solid, cell);
}

void sdpls_cut_at_solid(const struct volume_block *block, const double *phi, const cell_marks *near,
                        const struct spacing *spacing, double *fraction);

/* The open shares of a cell's faces, as a plane wall would leave them. False, and all 1, if the
 * cell is whole and no face of it belongs to the solid. */
bool sdpls_open_faces(const struct volume_block *block, int offset, double open[6]);

#endif
