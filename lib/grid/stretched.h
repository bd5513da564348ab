/* The metric of an axis that has a table of faces. Only metric.h calls these. */
#ifndef SDPLS_GRID_STRETCHED_H
#define SDPLS_GRID_STRETCHED_H

#include "base/assert.h"
#include "grid/grid.h"

/* Images of the domain line the axis. They are numbered, with 0 for the domain itself. */
static inline int64_t image_of_index(const sdpls_grid *grid, int axis, int64_t index)
{
    const int64_t cells = grid->domain.hi[axis];
    ASSERT(cells > 0);
    return index < 0 ? -1 - (-1 - index) / cells : index < cells ? 0 : index / cells;
}

static inline bool image_is_mirrored(const sdpls_grid *grid, int axis, int64_t image)
{
    return image % 2 != 0 && !grid_is_periodic(grid, axis);
}

static inline double stretched_width(const sdpls_grid *grid, int axis, int64_t index)
{
    const int64_t cells = grid->domain.hi[axis], image = image_of_index(grid, axis, index);
    index -= image * cells;
    if (image_is_mirrored(grid, axis, image))
        index = cells - 1 - index;
    return grid->faces[axis][index + 1] - grid->faces[axis][index];
}

static inline double stretched_face(const sdpls_grid *grid, int axis, int64_t index)
{
    const double *faces = grid->faces[axis];
    const int64_t cells = grid->domain.hi[axis];
    if (index >= 0 && index <= cells)
        return faces[index];
    const int64_t image = image_of_index(grid, axis, index);
    const double lower = faces[0], upper = faces[cells], length = upper - lower;
    const bool mirrored = image_is_mirrored(grid, axis, image);
    index -= image * cells;
    /* Measured from the nearer side, so that fine cells next to it keep their digits. */
    if (image < 0)
        return lower + (double)(image + 1) * length -
               (mirrored ? faces[cells - index] - lower : upper - faces[index]);
    return upper + (double)(image - 1) * length +
           (mirrored ? upper - faces[cells - index] : faces[index] - lower);
}

static inline int64_t cell_at_position(double position)
{
    return (int64_t)floor(position + 0.5);
}

/* From the lower face of a cell to a position in it. */
static inline double way_into_cell(const sdpls_grid *grid, int axis, int64_t index, double position)
{
    return (position - (double)index + 0.5) * stretched_width(grid, axis, index);
}

static inline double stretched_coordinate(const sdpls_grid *grid, int axis, double position)
{
    const int64_t index = cell_at_position(position);
    return stretched_face(grid, axis, index) + way_into_cell(grid, axis, index, position);
}

static inline double stretched_way(const sdpls_grid *grid, int axis, double position, double cells)
{
    const int64_t from = cell_at_position(position), to = cell_at_position(position + cells);
    if (from == to)
        return cells * stretched_width(grid, axis, from);
    return stretched_face(grid, axis, to) - stretched_face(grid, axis, from) +
           (way_into_cell(grid, axis, to, position + cells) -
            way_into_cell(grid, axis, from, position));
}

static inline double stretched_position(const sdpls_grid *grid, int axis, double coordinate)
{
    const int64_t cells = grid->domain.hi[axis];
    const double images =
        (coordinate - grid->lower[axis]) / (grid->upper[axis] - grid->lower[axis]);
    /* So far out a position has no fraction left, and an index might overflow. */
    if (fabs(images) * (double)cells > 0x1p53)
        return images * (double)cells;
    int64_t below = (int64_t)floor(images) * cells, above = below + cells;
    while (above - below > 1) {
        const int64_t middle = below + (above - below) / 2;
        *(stretched_face(grid, axis, middle) <= coordinate ? &below : &above) = middle;
    }
    return (double)below - 0.5 +
           (coordinate - stretched_face(grid, axis, below)) / stretched_width(grid, axis, below);
}

#endif
