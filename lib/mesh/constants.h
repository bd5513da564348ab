/* The tuned numbers of the distance from a mesh. */
#ifndef SDPLS_MESH_CONSTANTS_H
#define SDPLS_MESH_CONSTANTS_H

/* Vertices are one if they share a cell of a lattice with this many cells across the mesh, as those
 * at sin(0) and sin(2 pi) do. Neither number is round, so that no round coordinate is on a face. */
#define WELD_CELLS 1.0471975511e9
#define WELD_OFFSET 0.3819660113

/* A triangle has no area if its height is below this share of its coordinates, which may have been
 * rounded to single precision. */
#define FLAT_FACET 1e-6

/* The most facets in a leaf of the tree. */
enum { LEAF_FACETS = 4 };

/* Rounds of Jacobi's method. Axes that are slightly off only make a box slightly larger. */
enum { JACOBI_SWEEPS = 3 };

#endif
