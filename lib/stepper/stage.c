/* The stages of one step. Each reads one copy of phi in the tiles and writes another. */
#include "stepper/flow/flow.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "grid/slab.h"
#include "stepper/inflow.h"
#include "stepper/kernels/births.h"
#include "stepper/kernels/speed.h"
#include "stepper/rules.h"
#include "stepper/store/prefetch_list.h"
#include "stepper/wetting.h"

struct stage_scratch {
    struct gather_scratch gather;
    struct cell_limits limits;
    double start[TILE_PITCH], now[TILE_PITCH]; /* with the plateau lowered */
    double flow[];                             /* a blend of the two sets */
};

struct stage_work {
    const sdpls_stepper *stepper;
    struct gather gather;
    struct gather neighbours; /* the same phi, with no ghosts but those of an inflow or an angle */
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
     flow_size(stage->rule.layout), spare);
    return spare;
}

static struct lookahead prefetch_tile(struct prefetch_list *list, const struct stage_work *stage,
                                      const struct tile *tile)
{
    const struct tiles *tiles = stage->gather.tiles;
    list->count = 0;
    sdpls_prefetch_neighbours(list, &stage->gather, tile);
    /* A first-order step has too little arithmetic to hide more requests behind. */
    if (!stage->gather.wants_slopes)
        return prefetch_list_start(list);
    if (stage->gather.copy != tiles->current)
        sdpls_prefetch_cells(list, tile, tile_phi(tile, tiles->current));
    if (stage->out != tiles->current)
        sdpls_prefetch_cells(list, tile, tile_phi(tile, stage->out));
    struct lookahead ahead = prefetch_list_start(list);
    if (!stage->rule.layout.on_faces)
        sdpls_prefetch_flow(
            &ahead, stage->rule.layout, tile,
            tile_flow(tiles, tile,
                      stage->moment.share == 1 ? stage->moment.to : stage->moment.from));
    return ahead;
}

static void set_limits(const struct stage_work *stage, const struct tile_metric *metric,
                       struct stage_scratch *scratch, struct update_tile *job)
{
    const struct tiles *tiles = stage->gather.tiles;
    const sdpls_grid *grid = tiles->grid;
    KERNEL(find_limits, grid->isa)
    (grid->dim, tiles_are_even(tiles) ? NULL : metric, &stage->rule.limits, &scratch->limits);
    job->limits = &scratch->limits;
    if (!tiles->levels_vary)
        return;
    const bool at_start = job->now == job->start;
    KERNEL(lower_plateau, grid->isa)(grid->dim, metric, job->start, scratch->start);
    if (!at_start)
        KERNEL(lower_plateau, grid->isa)(grid->dim, metric, job->now, scratch->now);
    job->start = scratch->start;
    job->now = at_start ? scratch->start : scratch->now;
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
    ASSERT(sizeof *scratch / sizeof(double) + (size_t)flow_size(work->layout) <= SAMPLE_SCRATCH);
    const double *flow = flow_of(stage, tile, scratch->flow);
    struct prefetch_list list;
    struct gather_tile request = {
        .tile = tile, .ahead = prefetch_tile(&list, stage, sdpls_tile_after(tiles, item))};
    memcpy(request.wanted_lines, tile->moving_lines, sizeof request.wanted_lines);
    for (int side = 0; side < 2 * grid->dim; side++)
        if (sdpls_side_follows_flow(stage->stepper, side))
            request.side_velocity[side] = flow + flow_side(work->layout, side);
    sdpls_gather_tile(&stage->gather, &request, &scratch->gather);

    struct cell_set flipped = {{0}};
    struct update_tile job = {.slopes = scratch->gather.slopes,
                              .padded = stage->gather.wants_slopes ? NULL : scratch->gather.padded,
                              .flow = flow,
                              .moving = &tile->moving,
                              .start = tile_phi(tile, tiles->current),
                              .now = tile_phi(tile, stage->gather.copy),
                              .out = tile_phi(tile, stage->out),
                              .flipped = &flipped,
                              .ahead = &request.ahead};
    const struct tile_metric metric = tables_at(&tiles->tables, tile->cells.lo);
    set_limits(stage, &metric, scratch, &job);
    const double largest = KERNEL(update, grid->isa)(&stage->rule, &job);
    if (cell_sets_meet(&flipped, &flipped)) {
        sdpls_gather_tile(&stage->neighbours, &request, &scratch->gather);
        KERNEL(undo_births, grid->isa)(grid->dim, scratch->gather.padded, &flipped, job.out);
    }
    if (tiles->levels_vary)
        (void)KERNEL(raise_plateau, grid->isa)(grid->dim, &metric, 1, tiles->width, job.out);
    if (largest > LARGEST_VALUE)
        return FAIL(
            SDPLS_ERROR_VALUE,
            "phi has grown beyond %g near cell %s; give the source a cut-off, or use a band",
            LARGEST_VALUE, sdpls_name_host_cell(grid, tile->cells.lo).text);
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
    if (*outcome == SDPLS_OK && needs_halo(grid, &stage->gather.tiles->lattice.cells))
        *outcome = update_tiles(stage, true);
    return SDPLS_OK;
}

static sdpls_status run_stages(sdpls_stepper *stepper, double t, double dt, double rate)
{
    const struct scheme *scheme = stepper->scheme;
    struct tiles *tiles = &stepper->work.tiles;
    struct stage_work stage = {
        .stepper = stepper,
        .gather = {.tiles = tiles,
                   .halo = stepper->work.halo,
                   .scheme = scheme,
                   .wants_slopes = !scheme->on_faces || !tiles_are_even(tiles),
                   .inflow = stepper->work.inflow},
        .out = tiles->current};
    const struct integrator *method = sdpls_integrator(stepper, dt * rate);
    sdpls_status outcome = SDPLS_OK;
    for (int index = 0; index < method->count; index++) {
        /* The samples of the step's end serve the next step too. */
        const double now = t + method->stages[index].offset * dt;
        if (index > 0 || stepper->conservation.on)
            TRY(sdpls_immersed_continue(stepper, stage.out));
        TRY(sdpls_flow_at(stepper, now, t + dt, &stage.moment));
        if (outcome == SDPLS_OK)
            outcome = sdpls_inflow_sample(stepper, clock_time(stepper, now));
        if (outcome == SDPLS_OK && index == 0)
            sdpls_inflow_announce(stepper, &stage.moment);
        const double scaled_dt = dt * stage.moment.factor;
        stage.rule = sdpls_update_rule(stepper, scaled_dt, dt * rate, index);
        stage.gather.copy = stage.out;
        stage.neighbours = stage.gather;
        stage.neighbours.wants_slopes = false;
        stage.neighbours.scheme = sdpls_find_scheme(SDPLS_SCHEME_UPWIND1);
        for (int side = 0; side < 2 * stepper->grid->dim; side++) {
            stage.gather.ghosts[side] = sdpls_ghost_rule(stepper, side, scaled_dt);
            stage.neighbours.ghosts[side] =
                stepper->grid->sides[side].angle > 0
                    ? stage.gather.ghosts[side]
                    : (struct ghost_rule){.inflow_scale = stage.gather.ghosts[side].inflow_scale};
        }
        /* No tile reads its neighbours' start after the first stage. */
        stage.out = index > 0 && index == method->count - 1 ? tiles->current
                                                            : (stage.out + 1) % tiles->copies;
        /* The choice of the band's tiles has fetched the first halo, which an inflow may outdate.
         */
        TRY(run_stage(&stage, index == 0 && tiles->is_banded && !sdpls_inflow_sides(stepper),
                      &outcome));
    }
    tiles->current = stage.out;
    stepper->cell_steps += sdpls_tiles_moving_cells(tiles);
    return sdpls_ranks_agree(stepper->grid, outcome);
}

sdpls_status sdpls_take_step(sdpls_stepper *stepper, double t, double dt, double rate)
{
    const bool flows = rate > stepper->speed.rate;
    if (rate > 0)
        TRY(sdpls_wetting_before_step(stepper));
    TRY(sdpls_speed_move(stepper, flows ? dt / 2 : dt));
    if (flows) {
        TRY(sdpls_conserve_before_step(stepper));
        TRY(run_stages(stepper, t, dt, rate));
        TRY(sdpls_conserve_after_step(stepper, t, dt));
        TRY(sdpls_speed_move(stepper, dt / 2));
    } else if (rate > 0) {
        stepper->cell_steps += sdpls_tiles_moving_cells(&stepper->work.tiles);
    }
    stepper->steps++;
    return rate > 0 ? sdpls_immersed_settle(stepper) : SDPLS_OK;
}
