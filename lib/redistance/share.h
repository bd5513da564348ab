/* The nearest site can be on any rank. */
#ifndef SDPLS_REDISTANCE_SHARE_H
#define SDPLS_REDISTANCE_SHARE_H

#include "redistance/site.h"

/* Adds to this rank's sites those of other ranks that its cells may need. Collective, and all ranks
 * get the same status. */
sdpls_status sdpls_share_sites(const sdpls_grid *grid, struct site_list *list);

#endif
