/* Fits a piece of surface wherever neighbouring values differ in sign, and then measures each
 * cell's distance from the nearest piece. */
#include "base/memory.h"
#include "comm/ranks.h"
#include "field/field.h"
#include "redistance/collect.h"
#include "redistance/edge.h"
#include "redistance/nearest.h"
#include "redistance/share.h"

#include <sdpls/shape.h>

struct work {
    struct view view;
    struct site_list sites;
    struct search search;
};

static sdpls_status redistance(sdpls_field *phi, struct work *work)
{
    const sdpls_grid *grid = phi->grid;
    TRY(sdpls_ranks_agree(grid,
                          sdpls_patch_check(grid->isa, grid->dim, &phi->values, DBL_MAX, "phi")));
    TRY(sdpls_view_open(&work->view, grid, &phi->values, EDGE_REACH));
    TRY(sdpls_ranks_agree(grid, sdpls_collect_sites(&work->view, &work->sites)));
    TRY(sdpls_share_sites(grid, &work->sites));
    TRY(sdpls_ranks_agree(grid, sdpls_search_prepare(&work->search, grid, &work->sites)));
    sdpls_search_write(&work->search, &phi->values);
    phi->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_field_redistance(sdpls_field *phi)
{
    REQUIRE_POINTER(phi);
    struct work work = {0};
    sdpls_status status = redistance(phi, &work);
    sdpls_view_close(&work.view);
    free(work.sites.sites);
    free(work.search.candidates);
    return TRACE(status);
}
