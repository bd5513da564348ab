/* Snapshots of phi and |grad phi|: VTK for ParaView, and CSV for gnuplot. */
#ifndef EXAMPLES_FRAMES_H
#define EXAMPLES_FRAMES_H

#include "mesh.h"

typedef struct {
    const char *folder; /* borrowed, as phi is */
    sdpls_field *phi;
    mesh mesh;
    sdpls_field *gradient_norm;
    sdpls_vtk *vtk;
} frames;

frames frames_create(sdpls_grid *grid, sdpls_field *phi, const char *folder);

/* Adds a frame to phi.pvd, and writes interface-NUMBER.csv. In 2D, field-NUMBER.csv gets the
 * values too, thinned to at most 256 cells along x. */
void frames_write(frames *frames, int number, double t);

/* All zeros is fine. */
void frames_destroy(frames *frames);

#endif
