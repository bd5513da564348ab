/* A signed distance from a closed mesh. repair.c makes the caller's arrays a closed surface,
 * inside.c finds each cell's sign, and tree.c and kernels/nearest.c its distance.
 *
 * A facet is a triangle, or in 2D a segment, whose second corner then serves as its third too. */
#ifndef SDPLS_MESH_MESH_H
#define SDPLS_MESH_MESH_H

#include "grid/grid.h"
#include "mesh/kernels/nearest.h"
#include "redistance/vector.h"

struct mesh_arrays {
    int dim;
    size_t vertex_count, facet_count;
    const double *vertices;
    const int64_t *corners; /* NULL if the vertices are the corners, in turn */
};

struct facet {
    struct vector corner[3];
};

struct closed_mesh {
    int64_t count;
    struct facet *facets; /* where they meet, their corners have the same bits */
};

/* Refuses arrays that are not valid, or not closed. Free the facets whatever the status. */
sdpls_status sdpls_mesh_repair(const struct mesh_arrays *arrays, struct closed_mesh *mesh);

/* Sets a flag for each of this rank's cells, x fastest, whose centre is inside. They start as 0. */
void sdpls_mesh_find_inside(const sdpls_grid *grid, const struct closed_mesh *mesh, bool *inside);

/* Reorders the facets. Free the tree's two arrays whatever the status. */
sdpls_status sdpls_mesh_build_tree(struct closed_mesh *mesh, struct facet_tree *tree);

#endif
