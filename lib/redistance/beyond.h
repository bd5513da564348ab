/* The interface beyond a wall or an open side. If it ended there, the level sets would wrap around
 * its end, and the contact angle would be lost. Extrapolated values are not to be trusted, so the
 * surface itself is continued, with the curvature that it has at the side. */
#ifndef SDPLS_REDISTANCE_BEYOND_H
#define SDPLS_REDISTANCE_BEYOND_H

#include "redistance/site.h"

/* Appends a row of sites that starts from one in the layer of cells next to the side. */
sdpls_status sdpls_continue_beyond(const sdpls_grid *grid, int side, const struct site *start,
                                   struct site_list *list);

#endif
