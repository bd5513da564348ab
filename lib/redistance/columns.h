/* Sites from cell fractions. Summed along a column from a full cell to an empty one, they give the
 * height of the interface, which is smooth although they are not. */
#ifndef SDPLS_REDISTANCE_COLUMNS_H
#define SDPLS_REDISTANCE_COLUMNS_H

#include "redistance/edge.h"

/* False unless phi passes from one plateau to its negative in all columns around the edge.
 * `gradient`, per cell width, chooses their axis. */
bool sdpls_columns_site(const struct edge *edge, struct vector gradient, struct site *site);

#endif
