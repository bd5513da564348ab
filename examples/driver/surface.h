/* The zero level of phi as pieces that gnuplot can draw. */
#ifndef EXAMPLES_SURFACE_H
#define EXAMPLES_SURFACE_H

#include "mesh.h"

/* Writes rows of x, y, z: a segment in 2D, or a quadrilateral in 3D, then an empty line. */
void write_surface(const char *path, const mesh *mesh, const double *phi);

#endif
