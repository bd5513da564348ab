#ifndef SDPLS_STEPPER_NORMAL_SPEED_EXTENDED_H
#define SDPLS_STEPPER_NORMAL_SPEED_EXTENDED_H

#include "extension/graph.h"
#include "stepper/stepper.h"

/* The graphs' blocks are the tiles, so a member's values are laid out as a channel is. */
struct extended_speed {
    struct upwind_graph now, last;
    struct halo *halo; /* of the speed that is read */
};

static inline const double *speed_of_tile(const sdpls_stepper *stepper, const struct tile *tile)
{
    const struct upwind_graph *graph = &stepper->work.speed->now;
    return graph_value(graph, 0, graph->first_node[tile_number(&stepper->work.tiles, tile->index)]);
}

/* move.c: brings the stepper's halo up to a copy of phi. Collective among neighbours. */
sdpls_status sdpls_speed_fetch_phi(const sdpls_stepper *stepper, int copy);

/* rate.c: sets the speed's rate from its extension. Collective. */
sdpls_status sdpls_speed_find_rate(sdpls_stepper *stepper);

#endif
