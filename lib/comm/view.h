/* Read access to an array and its surroundings, the same on one rank and on many. */
#ifndef SDPLS_COMM_VIEW_H
#define SDPLS_COMM_VIEW_H

#include "comm/halo.h"

struct view {
    const sdpls_grid *grid;
    struct patch own;
    struct halo *halo;
};

/* Fetches `width` layers around this rank's array of cell values. Collective, and all ranks get the
 * same status. Close the view whatever the status. */
sdpls_status sdpls_view_open(struct view *view, const sdpls_grid *grid, const struct patch *own,
                             int width);
void sdpls_view_close(struct view *view);

/* Fills the part of `to` that grid_clip keeps and the view reaches, which leaves out the ghosts.
 * Threads may read at once. */
void sdpls_view_read(const struct view *view, const struct patch *to);

#endif
