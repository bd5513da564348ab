/* Finds the sites on the edges that start in this rank's cells. */
#ifndef SDPLS_REDISTANCE_COLLECT_H
#define SDPLS_REDISTANCE_COLLECT_H

#include "comm/view.h"
#include "redistance/site.h"

/* The view must be EDGE_REACH wide. The order of the sites is arbitrary. Local. */
sdpls_status sdpls_collect_sites(const struct view *phi, struct site_list *list);

#endif
