/* This rank's cells, cut into equal pieces from their first cell on; the last piece along an axis
 * may fall short. Geometry's blocks, the stepper's tiles and their groups are all such pieces.
 * A piece has an index per axis, from 0, and a number, which counts with x fastest. */
#ifndef SDPLS_GRID_LATTICE_H
#define SDPLS_GRID_LATTICE_H

#include "grid/grid.h"
#include "grid/ranges.h"

struct lattice {
    struct box cells;
    struct box pieces; /* their indices; empty on a rank without cells */
    int edge[3];       /* of a piece, in cells */
};

/* This rank's cells, as one piece. */
static inline struct box lattice_local_box(const sdpls_grid *grid)
{
    return grid->own;
}

/* Makes the grid one rank's part of the whole. Only for a grid that nothing uses yet. */
static inline void lattice_set_local_box(sdpls_grid *grid, struct box cells)
{
    grid->own = cells;
}

/* Whether cells of another rank, or periodic images, lie across this side of this rank's box. */
static inline bool lattice_has_halo(const sdpls_grid *grid, int side)
{
    const int axis = side / 2;
    return grid_is_periodic(grid, axis) ||
           (side % 2 ? grid->own.hi[axis] < grid->domain.hi[axis] : grid->own.lo[axis] > 0);
}

/* Whether this rank has all cells along an axis. */
static inline bool lattice_spans(const sdpls_grid *grid, int axis)
{
    return box_length(grid->own, axis) == grid->domain.hi[axis];
}

/* Work may also cut up just some of this rank's cells. */
static inline struct lattice lattice_over(struct box cells, int x_edge, int y_edge, int z_edge)
{
    struct lattice lattice = {.cells = cells, .edge = {x_edge, y_edge, z_edge}};
    for (int axis = 0; axis < 3; axis++)
        lattice.pieces.hi[axis] =
            (box_length(cells, axis) + lattice.edge[axis] - 1) / lattice.edge[axis];
    return lattice;
}

static inline struct lattice lattice_of(const sdpls_grid *grid, int x_edge, int y_edge, int z_edge)
{
    return lattice_over(grid->own, x_edge, y_edge, z_edge);
}

static inline int64_t lattice_count(const struct lattice *lattice)
{
    return box_cells(lattice->pieces);
}

static inline int64_t lattice_number(const struct lattice *lattice, const int64_t index[3])
{
    return index[0] + lattice->pieces.hi[0] * (index[1] + lattice->pieces.hi[1] * index[2]);
}

static inline void lattice_index(const struct lattice *lattice, int64_t number, int64_t index[3])
{
    for (int axis = 0; axis < 3; number /= lattice->pieces.hi[axis++])
        index[axis] = number % lattice->pieces.hi[axis];
}

static inline struct box lattice_cells(const struct lattice *lattice, const int64_t index[3])
{
    struct box box = lattice->cells;
    FOR_EACH_AXIS (axis) {
        box.lo[axis] += lattice->edge[axis] * index[axis];
        box.hi[axis] = smaller_index(box.hi[axis], box.lo[axis] + lattice->edge[axis]);
    }
    return box;
}

/* The indices of the pieces that hold some of `cells`, which must lie among this rank's. */
static inline struct box lattice_covering(const struct lattice *lattice, struct box cells)
{
    FOR_EACH_AXIS (axis) {
        const int64_t first = lattice->cells.lo[axis], edge = lattice->edge[axis];
        cells = box_slice(cells, axis, (cells.lo[axis] - first) / edge,
                          (cells.hi[axis] - first + edge - 1) / edge);
    }
    return cells;
}

/* Threads share a host's array in rows of pieces along its fastest axis, so that each streams. */
static inline int64_t lattice_rows(const struct lattice *lattice, int axis)
{
    return lattice->pieces.hi[(axis + 1) % 3] * lattice->pieces.hi[(axis + 2) % 3];
}

/* The index of the first piece of such a row. */
static inline void lattice_row_start(const struct lattice *lattice, int axis, int64_t row,
                                     int64_t index[3])
{
    const int middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    index[axis] = 0;
    index[middle] = row % lattice->pieces.hi[middle];
    index[outer] = row / lattice->pieces.hi[middle];
}

/* The range scan: reads phi once and gives each piece's least and largest value, by its number.
 * Fails, naming the cell, at a NaN or beyond +-limit. Edges must be powers of 2, and at least
 * RANGE_RUN along the grid's axes. Local: agree on the status. */
sdpls_status sdpls_lattice_scan(const sdpls_grid *grid, const struct lattice *lattice,
                                const struct patch *phi, double limit, int threads,
                                struct range *ranges);

/* The same, but for the pieces whose entry in `skipped` is not 0. */
sdpls_status sdpls_lattice_scan_some(const sdpls_grid *grid, const struct lattice *lattice,
                                     const struct patch *phi, double limit, int threads,
                                     const int8_t *skipped, struct range *ranges);

#endif
