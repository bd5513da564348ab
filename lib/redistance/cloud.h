/* A least-squares surface through the crossings of many edges. It evens out data of which little
 * more than the signs can be trusted, such as the stairs of a mask. */
#ifndef SDPLS_REDISTANCE_CLOUD_H
#define SDPLS_REDISTANCE_CLOUD_H

#include "redistance/edge.h"

/* Uses the crossings in `values` that face the way of `gradient`, which is per cell width. */
bool sdpls_cloud_site(const struct edge *edge, const struct patch *values, struct vector gradient,
                      struct site *site);

#endif
