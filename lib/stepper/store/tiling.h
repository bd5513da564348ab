/* The kernels' tile layouts as patches, so that values can be copied in and out by cell index. */
#ifndef SDPLS_STEPPER_STORE_TILING_H
#define SDPLS_STEPPER_STORE_TILING_H

#include "grid/patch.h"
#include "stepper/kernels/lines.h"

/* `cells` starts at the tile's first cell, and falls short of a whole tile at the end of a box. */
static inline struct patch tile_patch(int dim, double *values, struct box cells)
{
    return (struct patch){values, {1, tile_stride(dim, 1), tile_stride(dim, 2)}, cells};
}

/* Any range of positions in the layout of kernels/lines.h. */
static inline struct patch lines_patch(int dim, int axis, double *values, struct box cells)
{
    struct patch patch = tile_patch(dim, values, cells);
    for (int outer = axis + 1; outer < 3; outer++)
        patch.stride[outer] /= tile_edge(dim, axis);
    patch.stride[axis] = tile_lines(dim, axis);
    return patch;
}

#endif
