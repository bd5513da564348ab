/* Checks the caller's description of the axes, and stores it for metric.h to read. */
#ifndef SDPLS_GRID_AXES_H
#define SDPLS_GRID_AXES_H

#include "grid/grid.h"

/* Each sets a new grid's dimension, domain and metric. */
sdpls_status sdpls_axes_from_corners(sdpls_grid *grid, int dim, const int64_t cells[],
                                     const double lower[], const double upper[]);
sdpls_status sdpls_axes_from_faces(sdpls_grid *grid, int dim, const int64_t cells[],
                                   const double *const faces[]);

void sdpls_axes_find_extreme_widths(sdpls_grid *grid);

/* Refuses to join the ends of a radial axis, or ends whose cells are too unlike. */
sdpls_status sdpls_axes_check_periodic(const sdpls_grid *grid, int axis);

#endif
