/* The stages of the motion along the normals. They are those of the stepper's scheme. */
#include "base/threads.h"
#include "comm/ranks.h"
#include "grid/slab.h"
#include "stepper/normal_speed/constants.h"
#include "stepper/normal_speed/extended.h"
#include "stepper/normal_speed/kernels/motion.h"
#include "stepper/rules.h"

struct motion_scratch {
    struct gather_scratch gather;
    struct cell_limits limits;
    double start[TILE_PITCH], now[TILE_PITCH]; /* with the plateau lowered */
};

_Static_assert(sizeof(struct motion_scratch) <= SAMPLE_SCRATCH * sizeof(double), "it must fit");

struct motion_stage {
    const sdpls_stepper *stepper;
    struct gather gather;
    struct motion_rule rule;
    struct limits limits;
    int out; /* the copy of phi to write */
};

sdpls_status sdpls_speed_fetch_phi(const sdpls_stepper *stepper, int copy)
{
    const struct gather gather = {.tiles = &stepper->work.tiles, .copy = copy};
    TRY(sdpls_gather_start_halo(&gather, stepper->work.halo));
    return sdpls_halo_finish(stepper->work.halo);
}

static sdpls_status move_tile(void *context, int64_t item, int thread)
{
    const struct motion_stage *stage = context;
    const struct tiles *tiles = stage->gather.tiles;
    const sdpls_grid *grid = tiles->grid;
    const struct tile *tile = tiles->active[item];
    struct motion_scratch *scratch = (void *)thread_scratch(stage->stepper, thread);
    struct gather_tile request = {.tile = tile};
    memcpy(request.wanted_lines, tile->moving_lines, sizeof request.wanted_lines);
    sdpls_gather_tile(&stage->gather, &request, &scratch->gather);

    const struct tile_metric metric = tables_at(&tiles->tables, tile->cells.lo);
    struct motion_tile job = {.slopes = scratch->gather.slopes,
                              .speed = speed_of_tile(stage->stepper, tile),
                              .limits = &scratch->limits,
                              .moving = &tile->moving,
                              .start = tile_phi(tile, tiles->current),
                              .now = tile_phi(tile, stage->gather.copy),
                              .out = tile_phi(tile, stage->out)};
    KERNEL(find_limits, grid->isa)
    (grid->dim, tiles_are_even(tiles) ? NULL : &metric, &stage->limits, &scratch->limits);
    if (tiles->levels_vary) {
        KERNEL(lower_plateau, grid->isa)(grid->dim, &metric, job.start, scratch->start);
        KERNEL(lower_plateau, grid->isa)(grid->dim, &metric, job.now, scratch->now);
        job.start = scratch->start;
        job.now = scratch->now;
    }
    const double largest = KERNEL(normal_motion, grid->isa)(&stage->rule, &job);
    if (tiles->levels_vary)
        (void)KERNEL(raise_plateau, grid->isa)(grid->dim, &metric, 1, tiles->width, job.out);
    if (largest > LARGEST_VALUE)
        return FAIL(SDPLS_ERROR_VALUE, "phi has grown beyond %g near cell %s; use a band",
                    LARGEST_VALUE, sdpls_name_host_cell(grid, tile->cells.lo).text);
    return SDPLS_OK;
}

static struct ghost_rule ghost_rule_of_motion(const sdpls_stepper *stepper, int side, double dt)
{
    struct ghost_rule rule = sdpls_ghost_rule(stepper, side, dt);
    if (stepper->band > 0 && stepper->band < WIDE_BAND && rule.degree > NARROW_BAND_DEGREE)
        rule.degree = NARROW_BAND_DEGREE;
    return rule;
}

sdpls_status sdpls_speed_move(sdpls_stepper *stepper, double dt)
{
    if (stepper->speed.rate == 0)
        return SDPLS_OK;
    stepper->conservation.is_current = false;
    const struct scheme *scheme = stepper->scheme;
    struct tiles *tiles = &stepper->work.tiles;
    struct motion_stage stage = {
        .stepper = stepper,
        .gather = {.tiles = tiles,
                   .halo = stepper->work.halo,
                   .scheme = scheme,
                   .wants_slopes = true},
        .rule = {.dim = stepper->grid->dim, .dt = dt, .restores = is_restoring(stepper)},
        .out = tiles->current};
    const double courant = dt * stepper->speed.rate;
    /* Forward Euler is monotone only while phi travels less than a cell. */
    stage.rule.most_ratio = 1 / clamp_between(courant, 1 / MOST_SPEED_RATIO, 1);
    for (int side = 0; side < 2 * stepper->grid->dim; side++)
        stage.gather.ghosts[side] = ghost_rule_of_motion(stepper, side, dt);
    sdpls_status outcome = SDPLS_OK;
    TRY(sdpls_immersed_continue(stepper, stage.out));
    TRY(sdpls_speed_fetch_phi(stepper, stage.out));
    for (int index = 0; index < sdpls_integrator(stepper, courant)->count; index++) {
        const struct update_rule flow_rule = sdpls_update_rule(stepper, dt, courant, index);
        stage.rule.weight = flow_rule.weight;
        stage.limits = flow_rule.limits;
        stage.gather.copy = stage.out;
        stage.out = (stage.out + 1) % tiles->copies;
        if (outcome == SDPLS_OK)
            outcome =
                sdpls_parallel_for(stepper->call.threads, tiles->active_count, move_tile, &stage);
        TRY(sdpls_immersed_continue(stepper, stage.out));
        TRY(sdpls_speed_fetch_phi(stepper, stage.out));
    }
    tiles->current = stage.out;
    return sdpls_ranks_agree(stepper->grid, outcome);
}
