/* The zero level of phi as pieces that gnuplot can draw. */
#ifndef EXAMPLES_SURFACE_H
#define EXAMPLES_SURFACE_H

#include "mesh.h"

/* Writes the corners of each segment (2D) or quadrilateral (3D), then an empty line. */
void write_surface(const char *path, const mesh *mesh, const double *phi);

#endif
