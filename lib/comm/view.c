#include "comm/view.h"

#include "comm/ranks.h"

sdpls_status sdpls_view_open(struct view *view, const sdpls_grid *grid, const struct patch *own,
                             int width)
{
    *view = (struct view){grid, *own, NULL};
    TRY(sdpls_ranks_agree(grid,
                          sdpls_halo_create(grid, width, WITH_CORNERS, AT_CENTRES, &view->halo)));
    return sdpls_halo_exchange(view->halo, own);
}

void sdpls_view_close(struct view *view)
{
    sdpls_halo_destroy(view->halo);
    view->halo = NULL;
}

void sdpls_view_read(const struct view *view, const struct patch *to)
{
    sdpls_patch_copy(view->grid->isa, &view->own, to);
    if (!box_covers(view->own.box, to->box))
        sdpls_halo_read(view->halo, to);
}
