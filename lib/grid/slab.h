/* A slab is a 3D grid with an axis of one cell, the flat axis. Its twin is the 2D grid of its other
 * two axes, in their order, with the same sides, threads and ranks. Work on the twin costs what it
 * does in 2D. The twin's volumes and areas lack the factor slab_depth.
 *
 * The twin is a part of the slab: retaining or destroying it retains or destroys the slab. */
#ifndef SDPLS_GRID_SLAB_H
#define SDPLS_GRID_SLAB_H

#include "grid/grid.h"

/* NULL unless the grid is a slab. */
static inline sdpls_grid *slab_twin(const sdpls_grid *grid)
{
    return grid->twin;
}

/* NULL unless the grid is a twin. */
static inline sdpls_grid *slab_of_twin(const sdpls_grid *grid)
{
    return grid->slab;
}

/* Of several axes of one cell, the last. */
static inline int slab_flat_axis(const sdpls_grid *slab)
{
    return slab->domain.hi[2] == 1 ? 2 : slab->domain.hi[1] == 1 ? 1 : 0;
}

static inline double slab_depth(const sdpls_grid *slab)
{
    return slab->spacing[slab_flat_axis(slab)];
}

/* The slab's axis for one of the twin's. The twin's unused axis 2 is the flat one. */
static inline int slab_axis(const sdpls_grid *slab, int twin_axis)
{
    const int flat = slab_flat_axis(slab);
    return twin_axis == 2 ? flat : twin_axis + (twin_axis >= flat);
}

static inline int slab_twin_axis(const sdpls_grid *slab, int axis)
{
    const int flat = slab_flat_axis(slab);
    return axis == flat ? 2 : axis - (axis > flat);
}

static inline int slab_side(const sdpls_grid *slab, int twin_side)
{
    return 2 * slab_axis(slab, twin_side / 2) + twin_side % 2;
}

/* The host knows nothing of a twin. These five speak of any grid as its host does. */
static inline const sdpls_grid *host_grid(const sdpls_grid *grid)
{
    return slab_of_twin(grid) ? slab_of_twin(grid) : grid;
}

static inline int host_axis(const sdpls_grid *grid, int axis)
{
    return slab_of_twin(grid) ? slab_axis(slab_of_twin(grid), axis) : axis;
}

static inline int host_side(const sdpls_grid *grid, int side)
{
    return 2 * host_axis(grid, side / 2) + side % 2;
}

struct cell_name sdpls_name_host_cell(const sdpls_grid *grid, const int64_t cell[3]);

/* As sdpls_patch_check(). */
sdpls_status sdpls_check_host_values(const sdpls_grid *grid, const struct patch *patch,
                                     double limit, const char *what);

/* Along the flat axis, only the layer 0 is kept. */
static inline struct box slab_twin_box(const sdpls_grid *slab, struct box box)
{
    struct box seen;
    for (int axis = 0; axis < 3; axis++) {
        seen.lo[axis] = box.lo[slab_axis(slab, axis)];
        seen.hi[axis] = box.hi[slab_axis(slab, axis)];
    }
    return box_intersect(seen, box_slice(seen, 2, 0, 1));
}

/* The same memory, indexed as the twin does. */
static inline struct patch slab_twin_patch(const sdpls_grid *slab, const struct patch *patch)
{
    struct patch seen = patch_part(patch, box_slice(patch->box, slab_flat_axis(slab), 0, 1));
    seen.box = slab_twin_box(slab, seen.box);
    for (int axis = 0; axis < 3; axis++)
        seen.stride[axis] = patch->stride[slab_axis(slab, axis)];
    return seen;
}

/* These three do nothing on other grids. The second follows every change of a grid. */
sdpls_status sdpls_slab_create_twin(sdpls_grid *grid);
void sdpls_slab_update_twin(sdpls_grid *grid);
void sdpls_slab_free_twin(sdpls_grid *grid);

/* Makes room for the ranks' boxes, once grid->rank_count is known. */
sdpls_status sdpls_slab_distribute_twin(sdpls_grid *grid);

#endif
