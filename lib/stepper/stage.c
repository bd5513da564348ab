/* The stages of one step. Each reads one copy of phi in the tiles and writes another. */
#include "stepper/flow/flow.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "stepper/kernels/speed.h"
#include "stepper/rules.h"
#include "stepper/store/wishes.h"

struct stage_scratch {
    struct gather_scratch gather;
    double flow[];
};

struct stage_work {
    const sdpls_stepper *stepper;
    struct gather gather;
    struct update_rule rule;
    struct flow_moment moment;
    int out;      /* the copy of phi to write */
    bool at_halo; /* which tiles to do now */
};

static const double *flow_of(const struct stage_work *stage, const struct tile *tile, double *spare)
{
    const struct tiles *tiles = stage->gather.tiles;
    const struct flow_moment *moment = &stage->moment;
    if (moment->share == 0 || moment->share == 1)
        return tile_flow(tiles, tile, moment->share == 0 ? moment->from : moment->to);
    KERNEL(blend, tiles->grid->isa)
    (tile_flow(tiles, tile, moment->from), tile_flow(tiles, tile, moment->to), moment->share,
     tiles->flow_size, spare);
    return spare;
}

static void wish_tile(struct wish_list *wishes, const struct stage_work *stage,
                      const struct tile *tile)
{
    const struct tiles *tiles = stage->gather.tiles;
    sdpls_wish_neighbours(wishes, &stage->gather, tile);
    /* A first-order step has too little arithmetic to hide more requests behind. */
    if (!stage->gather.scheme->slopes)
        return;
    sdpls_wish_flow(wishes, stage->rule.layout, tile, tile_flow(tiles, tile, stage->moment.from));
    if (stage->gather.copy != tiles->current)
        sdpls_wish_cells(wishes, tile, tile_phi(tile, tiles->current));
    if (stage->out != tiles->current)
        sdpls_wish_cells(wishes, tile, tile_phi(tile, stage->out));
}

static sdpls_status update_tile(void *context, int64_t item, int thread)
{
    const struct stage_work *stage = context;
    const struct workspace *work = &stage->stepper->work;
    const struct tiles *tiles = &work->tiles;
    const sdpls_grid *grid = tiles->grid;
    struct tile *tile = tiles->active[item];
    if (needs_halo(grid, &tile->cells) != stage->at_halo)
        return SDPLS_OK;
    struct stage_scratch *scratch = (void *)thread_scratch(stage->stepper, thread);
    const double *flow = flow_of(stage, tile, scratch->flow);
    struct wish_list wishes;
    wishes.count = 0;
    wish_tile(&wishes, stage, sdpls_tile_after(tiles, item));

    struct gather_tile request = {.tile = tile, .ahead = wish_list_start(&wishes)};
    memcpy(request.wanted_lines, tile->moving_lines, sizeof request.wanted_lines);
    for (int side = 0; work->layout.with_sides && side < 2 * grid->dim; side++)
        if (grid->sides[side].kind == SDPLS_BOUNDARY_OPEN)
            request.side_velocity[side] = flow + flow_side(work->layout, side);
    sdpls_gather_tile(&stage->gather, &request, &scratch->gather);

    struct update_tile job = {.slopes = scratch->gather.slopes,
                              .rimmed = scratch->gather.rimmed,
                              .flow = flow,
                              .moving = &tile->moving,
                              .start = tile_phi(tile, tiles->current),
                              .now = tile_phi(tile, stage->gather.copy),
                              .out = tile_phi(tile, stage->out),
                              .ahead = &request.ahead};
    for (int axis = 0; axis < grid->dim; axis++)
        job.taper[axis] = work->taper[axis] + (tile->cells.lo[axis] - grid->own.lo[axis]);
    const struct update_result result = KERNEL(update, grid->isa)(&stage->rule, &job);
    tile->had_source = result.had_source;
    if (result.largest > LARGEST_VALUE)
        return FAIL(
            SDPLS_ERROR_VALUE,
            "phi has grown beyond %g near cell %s; give the source a cut-off, or use a band",
            LARGEST_VALUE, sdpls_name_cell(grid->dim, tile->cells.lo).text);
    return SDPLS_OK;
}

static sdpls_status update_tiles(struct stage_work *stage, bool at_halo)
{
    stage->at_halo = at_halo;
    return sdpls_parallel_for(stage->stepper->call.threads, stage->gather.tiles->active_count,
                              update_tile, stage);
}

/* The tiles that need no halo are done while it travels. `outcome` keeps this rank's first failure,
 * after which it only takes part in the messages. */
static sdpls_status run_stage(struct stage_work *stage, bool halo_is_ready, sdpls_status *outcome)
{
    const sdpls_grid *grid = stage->stepper->grid;
    struct halo *halo = stage->stepper->work.halo;
    if (!halo_is_ready)
        TRY(sdpls_gather_start_halo(&stage->gather, halo));
    if (*outcome == SDPLS_OK)
        *outcome = update_tiles(stage, false);
    if (!halo_is_ready)
        TRY(sdpls_halo_finish(halo));
    if (*outcome == SDPLS_OK && needs_halo(grid, &grid->own))
        *outcome = update_tiles(stage, true);
    return SDPLS_OK;
}

static sdpls_status run_stages(sdpls_stepper *stepper, double t, double dt, double rate)
{
    const struct scheme *scheme = stepper->scheme;
    struct tiles *tiles = &stepper->work.tiles;
    struct stage_work stage = {.stepper = stepper,
                               .gather = {.tiles = tiles,
                                          .halo = stepper->work.halo,
                                          .scheme = scheme,
                                          .most_departure = sdpls_most_departure(stepper)},
                               .out = tiles->current};
    sdpls_status outcome = SDPLS_OK;
    for (int index = 0; index < scheme->stage_count; index++) {
        /* The samples of the step's end serve the next step too. */
        TRY(sdpls_flow_at(stepper, t + scheme->stages[index].offset * dt, t + dt, &stage.moment));
        const double span = dt * stage.moment.factor;
        stage.rule = sdpls_update_rule(stepper, span, dt * rate, scheme->stages[index].weight);
        for (int side = 0; side < 2 * stepper->grid->dim; side++)
            stage.gather.ghosts[side] = sdpls_ghost_rule(stepper, side, span);
        stage.gather.copy = stage.out;
        stage.out = (stage.out + 1) % tiles->copies;
        /* The choice of the band's tiles has fetched the first halo. */
        TRY(run_stage(&stage, index == 0 && tiles_are_banded(tiles), &outcome));
    }
    tiles->current = stage.out;
    stepper->cell_steps += sdpls_tiles_moving_cells(tiles);
    return sdpls_ranks_agree(stepper->grid, outcome);
}

sdpls_status sdpls_take_step(sdpls_stepper *stepper, double t, double dt, double rate)
{
    if (rate > 0)
        TRY(run_stages(stepper, t, dt, rate));
    stepper->steps++;
    return SDPLS_OK;
}
