/* A centre is inside if the mesh crosses its row of cells an odd number of times before it.
 *
 * Each plane of centres cuts the mesh into closed polygons, and each row cuts those. A corner that
 * lies on a plane or a row counts as above it, and facets that share an edge compute the same point
 * on it. So no rounding can lose a crossing or count it twice. */
#include "grid/lattice.h"
#include "grid/metric.h"
#include "mesh/mesh.h"

/* The first of this rank's cells whose centre is above a coordinate, or their end. */
static int64_t first_above(const sdpls_grid *grid, int axis, double coordinate)
{
    const struct box own = lattice_local_box(grid);
    int64_t low = own.lo[axis], high = own.hi[axis];
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (metric_centre(grid, axis, middle) > coordinate)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* The point of an edge at a coordinate, with one end below that and the other not. */
static struct vector cut_edge(struct vector a, struct vector b, int axis, double coordinate)
{
    const struct vector low = a.at[axis] < b.at[axis] ? a : b;
    const struct vector edge = plus(a.at[axis] < b.at[axis] ? b : a, -1, low);
    return plus(low, (coordinate - low.at[axis]) / edge.at[axis], edge);
}

static void cross_rows(const sdpls_grid *grid, const struct vector ends[2], int64_t layer,
                       bool *flips)
{
    const struct box own = lattice_local_box(grid);
    const int64_t end = first_above(grid, 1, larger(ends[0].at[1], ends[1].at[1]));
    for (int64_t j = first_above(grid, 1, smaller(ends[0].at[1], ends[1].at[1])); j < end; j++) {
        const double x = cut_edge(ends[0], ends[1], 1, metric_centre(grid, 1, j)).at[0];
        const int64_t i = first_above(grid, 0, x);
        const int64_t row = j - own.lo[1] + box_length(own, 1) * (layer - own.lo[2]);
        if (i < own.hi[0])
            flips[i - own.lo[0] + box_length(own, 0) * row] ^= true;
    }
}

static void cross_layers(const sdpls_grid *grid, const struct vector corner[3], bool *flips)
{
    const double z[3] = {corner[0].at[2], corner[1].at[2], corner[2].at[2]};
    const int64_t end = first_above(grid, 2, larger(z[0], larger(z[1], z[2])));
    for (int64_t k = first_above(grid, 2, smaller(z[0], smaller(z[1], z[2]))); k < end; k++) {
        const double plane = metric_centre(grid, 2, k);
        struct vector ends[3];
        int count = 0;
        for (int from = 0, to = 2; from < 3; to = from++)
            if ((z[from] < plane) != (z[to] < plane))
                ends[count++] = cut_edge(corner[from], corner[to], 2, plane);
        ASSERT(count == 2);
        cross_rows(grid, ends, k, flips);
    }
}

void sdpls_mesh_find_inside(const sdpls_grid *grid, const struct closed_mesh *mesh, bool *inside)
{
    const struct box own = lattice_local_box(grid);
    for (int64_t facet = 0; facet < mesh->count; facet++)
        if (grid->dim == 3)
            cross_layers(grid, mesh->facets[facet].corner, inside);
        else
            cross_rows(grid, mesh->facets[facet].corner, 0, inside);
    const int64_t length = box_length(own, 0);
    for (bool *row = inside; row < inside + box_cells(own); row += length)
        for (int64_t i = 1; i < length; i++)
            row[i] ^= row[i - 1];
}
