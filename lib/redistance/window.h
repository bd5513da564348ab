/* The polynomial through a small box of values. Unlike the probes' interpolant, its degree and
 * position along each axis are free, so that it can avoid a kink. */
#ifndef SDPLS_REDISTANCE_WINDOW_H
#define SDPLS_REDISTANCE_WINDOW_H

#include "grid/patch.h"
#include "redistance/site.h"

enum { WIDEST_WINDOW = 7 };

/* The largest difference of this order along any axis. */
double sdpls_window_difference(const struct patch *window, int order);

/* Where the polynomial is zero between a cell and the next along an axis, from 0 to 1. Exactly one
 * of their values must be negative. */
double sdpls_window_root(const struct patch *window, const int64_t cell[3], int axis);

/* Takes the derivatives at `offset` cell widths from a cell along an axis. */
void sdpls_window_jet(const struct patch *window, const int64_t cell[3], int axis, double offset,
                      struct cubic_jet *jet);

#endif
