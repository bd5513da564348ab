/* Which blocks must be cut anew, and what their cuts read. All of this is local. */
#ifndef SDPLS_STEPPER_CONSERVE_VISITS_H
#define SDPLS_STEPPER_CONSERVE_VISITS_H

#include "stepper/conserve/conserver.h"

/* Brings the signs up to date, and lists the blocks to visit. */
sdpls_status sdpls_choose_visits(struct conserver *conserver, enum occasion occasion);

/* The cells with both signs within one layer, for a 3D block whose neighbours are all tiles. */
struct cell_mask sdpls_cells_between(const struct conserver *conserver,
                                     const struct volume_block *block);

/* Whether this rank's tiles hold the cells, if need be across a periodic side that they wrap at. */
static inline bool is_in_tiles(const struct tiles *tiles, struct box cells)
{
    const struct box own = tiles->lattice.cells;
    for (int axis = 0; axis < 3; axis++)
        if (!tiles->wraps[axis] && (cells.lo[axis] < own.lo[axis] || cells.hi[axis] > own.hi[axis]))
            return false;
    return true;
}

/* What leads from the number of a block to those below, beside and above it along each axis, in a
 * lattice with `border` more blocks at either end. Where there is none, the block itself stands in.
 */
static inline void find_steps(const struct tiles *tiles, struct box cells, int border,
                              int64_t steps[3][3])
{
    const struct box own = tiles->lattice.cells;
    int64_t stride = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t count = (box_length(own, axis) + BLOCK - 1) / BLOCK;
        const int64_t around = tiles->wraps[axis] ? (count - 1) * stride : 0;
        steps[axis][0] = cells.lo[axis] > own.lo[axis] ? -stride : around;
        steps[axis][1] = 0;
        steps[axis][2] = cells.hi[axis] < own.hi[axis] ? stride : -around;
        stride *= count + 2 * border;
    }
}

/* What the cuts of these cells may read; see sdpls_gather_box. */
static inline struct box read_for(const sdpls_grid *grid, struct box cells)
{
    return box_grow(cells, grid->dim, 3);
}

/* Whether its fractions are all there is to know of it, and follow from this rank's phi alone. */
static inline bool is_inner(const sdpls_grid *grid, const struct volume_block *block)
{
    const struct box read = read_for(grid, block->cells);
    return box_covers(grid_is_distributed(grid) ? lattice_local_box(grid) : grid_clip(grid, read),
                      read);
}

#endif
