/* The zero level of phi as pieces that gnuplot can draw. */
#ifndef EXAMPLES_SURFACE_H
#define EXAMPLES_SURFACE_H

#include "mesh.h"

/* Writes segments in 2D. In 3D each piece is a gnuplot surface of 2 by 2 points, whose rows also
 * hold the gradient of phi, for shading. */
void write_surface(const char *path, const mesh *mesh, const double *phi);

#endif
