/* The stages of redistancing, in their order. */
#ifndef SDPLS_REDISTANCE_STAGES_H
#define SDPLS_REDISTANCE_STAGES_H

#include "comm/view.h"
#include "field/field.h"
#include "redistance/edge.h"

/* Fits the edges that start in this rank's cells, in any order. The view is EDGE_REACH wide. */
sdpls_status sdpls_collect_elements(const struct view *phi, struct element_list *list);

/* Appends a row of elements that starts from one in the layer of cells next to the side. */
sdpls_status sdpls_continue_beyond(const struct cut_edge *edge, int side,
                                   const struct surface_element *start, struct element_list *list);

/* Adds the other ranks' elements that this rank may need. Collective, with one status for all. */
sdpls_status sdpls_share_elements(const sdpls_grid *grid, struct element_list *list);

/* Keeps the sign of each value, and without an element all of it. Collective. */
sdpls_status sdpls_write_distances(const sdpls_field *phi, const struct element_list *list);

#endif
