/* A closest-point method: fits a surface element wherever neighbouring values differ in sign, and
 * then measures each cell's distance from the nearest element. Nothing is marched or iterated, so
 * the error does not grow with the distance. */
#include "comm/ranks.h"
#include "grid/slab.h"
#include "redistance/stages.h"

#include <sdpls/shape.h>

static sdpls_status check(const sdpls_field *phi, int band)
{
    REQUIRE(band >= 0, "a band of %d cells is negative; use 0 for the whole grid", band);
    return sdpls_patch_check(phi->grid->isa, phi->grid->dim, &phi->values, DBL_MAX, "phi");
}

static sdpls_status run_stages(const struct continued_field *continued, sdpls_status opened,
                               int band, struct view *view, struct element_list *list)
{
    const sdpls_field *phi = &continued->field;
    const sdpls_grid *grid = phi->grid;
    TRY(sdpls_ranks_compare(grid, opened == SDPLS_OK ? check(phi, band) : opened, &band,
                            sizeof band, "the band's cells"));
    const bool on_twin = slab_twin(grid) && !continued->solid;
    const struct patch values = on_twin ? slab_twin_patch(grid, &phi->values) : phi->values;
    grid = on_twin ? slab_twin(grid) : grid;
    TRY(sdpls_view_open(view, grid, &values, edge_reach(grid)));
    TRY(sdpls_ranks_agree(grid, sdpls_collect_elements(view, continued->solid, band, list)));
    if (grid->rank_count > 1)
        TRY(band > 0 ? sdpls_exchange_elements(grid, band, list)
                     : sdpls_broadcast_elements(grid, list));
    return sdpls_write_distances(grid, &values, band, list);
}

sdpls_status sdpls_field_redistance_band(sdpls_field *phi, int cells)
{
    REQUIRE_POINTER(phi);
    struct view view = {0};
    struct element_list list = {0};
    struct continued_field continued;
    sdpls_status status = sdpls_continued_open(&continued, phi, DBL_MAX, SDPLS_OK);
    status = run_stages(&continued, status, cells, &view, &list);
    if (status == SDPLS_OK && continued.solid)
        sdpls_patch_copy(phi->grid->isa, &continued.field.values, &phi->values);
    phi->revision += status == SDPLS_OK;
    sdpls_continued_close(&continued);
    sdpls_view_close(&view);
    free(list.items);
    return TRACE(status);
}

sdpls_status sdpls_field_redistance(sdpls_field *phi)
{
    return TRACE(sdpls_field_redistance_band(phi, 0));
}
