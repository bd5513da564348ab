/* The inside share of the region that a face sweeps when it is traced back along the flow. */
#ifndef SDPLS_GEOMETRY_FLUX_SWEPT_H
#define SDPLS_GEOMETRY_FLUX_SWEPT_H

/* `phi` points at the cell above the face in a padded array; two cells are read on either side of
 * the face, and one around them. The fluid moves by `travel` cells along each axis. Without travel,
 * the result is the face's wetted share. */
double sdpls_swept_share(const double *phi, int dim, int axis, const double travel[3]);

#endif
