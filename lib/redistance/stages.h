/* The stages of redistancing, in their order. `band` is its half width in cells, or 0. */
#ifndef SDPLS_REDISTANCE_STAGES_H
#define SDPLS_REDISTANCE_STAGES_H

#include "comm/view.h"
#include "geometry/solid/solid.h"
#include "redistance/edge.h"

/* Fits the edges that start in this rank's cells, in any order. The view is edge_reach wide.
 * The solid may be NULL. */
sdpls_status sdpls_collect_elements(const struct view *phi, const struct solid *solid, int band,
                                    struct element_list *list);

/* Appends a row of elements that starts from one in the layer of cells next to the side. */
sdpls_status sdpls_continue_beyond(const struct cut_edge *edge, int side, int band,
                                   const struct surface_element *start, struct element_list *list);

/* Both add the other ranks' elements that this rank may need: for all cells, and for a band. They
 * are collective, with one status for all, and need several ranks. */
sdpls_status sdpls_broadcast_elements(const sdpls_grid *grid, struct element_list *list);
sdpls_status sdpls_exchange_elements(const sdpls_grid *grid, int band, struct element_list *list);

/* Keeps the sign of each value; without a band and an element, all of it. Collective. */
sdpls_status sdpls_write_distances(const sdpls_grid *grid, const struct patch *phi, int band,
                                   const struct element_list *list);

#endif
