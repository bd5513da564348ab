#include "stepper/inflow.h"

#include "base/memory.h"
#include "grid/slab.h"

static sdpls_status check_open(const sdpls_grid *grid, int side)
{
    REQUIRE(grid->sides[side].kind == SDPLS_BOUNDARY_OPEN,
            "side %d is not open, so it cannot have an inflow; make it SDPLS_BOUNDARY_OPEN, or "
            "remove the inflow with NULL",
            side);
    REQUIRE(grid->domain.hi[side / 2] > 1,
            "side %d cannot have an inflow, since its axis has one cell", side);
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_inflow(sdpls_stepper *stepper, sdpls_side side,
                                      sdpls_inflow_fn inflow, void *user)
{
    REQUIRE_POINTER(stepper);
    TRY(sdpls_grid_check_side(stepper->grid, side));
    if (inflow)
        TRY(check_open(stepper->grid, (int)side));
    stepper->inflow[side] = (struct inflow){inflow, user};
    return SDPLS_OK;
}

unsigned sdpls_inflow_sides(const sdpls_stepper *stepper)
{
    unsigned sides = 0;
    for (int side = 0; side < 6; side++)
        sides |= stepper->inflow[side].function ? 1U << side : 0;
    return sides;
}

sdpls_status sdpls_inflow_check(const sdpls_stepper *stepper)
{
    for (int side = 0; side < 6; side++)
        if (stepper->inflow[side].function)
            TRY(check_open(stepper->grid, side));
    return SDPLS_OK;
}

struct box sdpls_inflow_layers(const sdpls_stepper *stepper, int side)
{
    const struct box domain = stepper->grid->domain;
    const int64_t layers =
        stepper->band ? smaller_index(stepper->band, INFLOW_LAYERS) : INFLOW_LAYERS;
    const int64_t first = side % 2 ? domain.hi[side / 2] - layers : 0;
    return box_slice(domain, side / 2, first, first + layers);
}

sdpls_status sdpls_inflow_allocate(sdpls_stepper *stepper)
{
    const sdpls_grid *grid = stepper->grid;
    const int reach = stepper->scheme->reach;
    for (int side = 0; side < 6 && !box_is_empty(lattice_local_box(grid)); side++) {
        const int axis = side / 2;
        const int64_t first = side % 2 ? grid->domain.hi[axis] : -reach;
        const struct box ghosts =
            box_intersect(box_slice(lattice_local_box(grid), axis, first, first + reach),
                          box_grow(lattice_local_box(grid), grid->dim, INFLOW_LAYERS + reach));
        if (!stepper->inflow[side].function || box_is_empty(ghosts))
            continue;
        stepper->work.inflow[side] = patch_packed(NULL, ghosts);
        ALLOCATE(stepper->work.inflow[side].first, box_cells(ghosts), "the ghosts of an inflow");
    }
    return SDPLS_OK;
}

struct inflow_at_time {
    const struct inflow *inflow;
    double t;
};

static int call_inflow(void *context, size_t n, const double *x, double *phi)
{
    const struct inflow_at_time *at = context;
    return at->inflow->function(at->inflow->user, at->t, n, x, phi);
}

static sdpls_status sample_side(const sdpls_stepper *stepper, int side, double t)
{
    const sdpls_grid *grid = stepper->grid;
    const struct patch *ghosts = &stepper->work.inflow[side];
    const double width = stepper->work.tiles.width;
    struct inflow_at_time at = {&stepper->inflow[side], t};
    TRY(sdpls_evaluate_at_centres(grid, call_inflow, &at, ghosts));
    TRY(sdpls_check_host_values(grid, ghosts, LARGEST_VALUE, "its value"));
    for (int64_t i = box_cells(ghosts->box) - 1; i >= 0; i--)
        ghosts->first[i] = larger(smaller(ghosts->first[i], width), -width);
    return SDPLS_OK;
}

sdpls_status sdpls_inflow_sample(const sdpls_stepper *stepper, double t)
{
    for (int side = 0; side < 6; side++) {
        const sdpls_status status =
            stepper->work.inflow[side].first ? sample_side(stepper, side, t) : SDPLS_OK;
        if (status != SDPLS_OK)
            return FAIL(status, "the inflow callback of side %d at t = %g: %s",
                        host_side(stepper->grid, side), t, sdpls_cause());
    }
    return SDPLS_OK;
}

static void announce_in_tile(const sdpls_stepper *stepper, const struct flow_moment *moment,
                             int side, const struct tile *tile)
{
    const sdpls_grid *grid = stepper->grid;
    const struct workspace *work = &stepper->work;
    const int axis = side / 2;
    const struct box cells = box_intersect(tile->cells, sdpls_inflow_layers(stepper, side));
    const struct patch phi =
        tile_patch(grid->dim, tile_phi(tile, work->tiles.current), tile->cells);
    const struct patch speed = velocity_patch(
        work->layout,
        (struct sample){.cells = tile->cells, .flow = tile_flow(&work->tiles, tile, moment->from)},
        axis);
    const double inward = side % 2 ? -moment->factor : moment->factor;
    FOR_EACH_CELL (cell, cells) {
        int64_t ghost[3] = {cell[0], cell[1], cell[2]};
        ghost[axis] = side % 2 ? grid->domain.hi[axis] : -1;
        const double way =
            fabs(metric_centre(grid, axis, cell[axis]) - metric_centre(grid, axis, ghost[axis]));
        double *value = patch_at(&phi, cell);
        const double beyond = *patch_at(&work->inflow[side], ghost) * copysign(1, *value);
        /* An interface that is not in the box yet is at most on its side. */
        if (fabs(*value) > larger(beyond, 0) + STEEPEST_DISTANCE * way &&
            *patch_at(&speed, cell) * inward > 0)
            *value =
                copysign(larger(beyond, -metric_width(grid, axis, ghost[axis]) / 2) + way, *value);
    }
}

void sdpls_inflow_announce(const sdpls_stepper *stepper, const struct flow_moment *moment)
{
    const struct workspace *work = &stepper->work;
    for (int side = 0; side < 6; side++)
        for (int64_t i = 0; work->inflow[side].first && i < work->tiles.active_count; i++)
            announce_in_tile(stepper, moment, side, work->tiles.active[i]);
}
