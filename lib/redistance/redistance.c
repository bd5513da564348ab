/* A closest-point method: fits a surface element wherever neighbouring values differ in sign, and
 * then measures each cell's distance from the nearest element. Nothing is marched or iterated, so
 * the error does not grow with the distance. */
#include "comm/ranks.h"
#include "redistance/stages.h"

#include <sdpls/shape.h>

static sdpls_status redistance(sdpls_field *phi, struct view *view, struct element_list *list)
{
    const sdpls_grid *grid = phi->grid;
    TRY(sdpls_ranks_agree(grid,
                          sdpls_patch_check(grid->isa, grid->dim, &phi->values, DBL_MAX, "phi")));
    TRY(sdpls_view_open(view, grid, &phi->values, EDGE_REACH));
    TRY(sdpls_ranks_agree(grid, sdpls_collect_elements(view, list)));
    TRY(sdpls_share_elements(grid, list));
    TRY(sdpls_write_distances(phi, list));
    phi->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_field_redistance(sdpls_field *phi)
{
    REQUIRE_POINTER(phi);
    struct view view = {0};
    struct element_list list = {0};
    sdpls_status status = redistance(phi, &view, &list);
    sdpls_view_close(&view);
    free(list.items);
    return TRACE(status);
}
