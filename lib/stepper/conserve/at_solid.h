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

/* Gives the fractions, in the array that the block's present ones are not in. */
const double *sdpls_cut_at_solid(struct volume_block *block, const double *phi, cell_marks *near);

/* Removes the cells that hold no fluid. */
void sdpls_keep_open_cells(const struct volume_block *block, struct cell_mask *cells);

/* The open shares of a cell's faces, as a plane wall would leave them. False, and all 1, if the
 * cell is whole and no face of it belongs to the solid. */
bool sdpls_open_faces(const struct volume_block *block, int offset, double open[6]);

#endif
