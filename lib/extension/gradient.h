#ifndef SDPLS_EXTENSION_GRADIENT_H
#define SDPLS_EXTENSION_GRADIENT_H

#include "grid/grid.h"

/* Fits a plane to the values of a cell and of those around it, corners included, that are of its
 * phase. It reads no others, and refuses one that is not finite. */
sdpls_status sdpls_one_sided_gradient(const sdpls_grid *grid, const struct patch *phi,
                                      const struct patch *values, const int64_t cell[3],
                                      double gradient[3]);

#endif
