/* The inside share of the region that a face sweeps when it is traced back along the flow. */
#ifndef SDPLS_GEOMETRY_FLUX_SWEPT_H
#define SDPLS_GEOMETRY_FLUX_SWEPT_H

#include "geometry/kernels/spacing.h"

/* `face` is the index in the block of the cell above the face; two cells of the padded phi are read
 * on either side of the face, and one around them. The fluid moves by `travel` mean widths along
 * each axis. Without travel, the result is the face's wetted share. */
double sdpls_swept_share(const double *padded, const struct spacing *spacing, int dim, int axis,
                         const int face[3], const double travel[3]);

/* The negative share of a box in which a linear function has this mean, and changes by these
 * magnitudes along the edges. */
double sdpls_box_share(double mean, const double change[3]);

#endif
