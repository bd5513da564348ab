/* What the tests write. */
#ifndef TESTS_IO_SCENE_H
#define TESTS_IO_SCENE_H

#include "support/support.h"

/* A writer with one field, named phi, on a micrometre grid whose numbers have no short form. */
struct scene {
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_vtk *vtk;
    size_t cells;
};

struct scene open_scene(int dim, int64_t cells_along_x);
struct scene open_scene_on(sdpls_grid *grid); /* takes the grid over */
void close_scene(const struct scene *scene);
void set_values(const struct scene *scene, double time);

/* One run of a host, from its start to its end. */
void write_frames(const char *path, const double *times, int count);

/* A writer of one rank's part of phi. */
sdpls_vtk *writer_of_part(sdpls_grid *part, const struct scene *scene);

#endif
