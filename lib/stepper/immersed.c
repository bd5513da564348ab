#include "stepper/immersed.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/solid/wetting.h"
#include "stepper/flow/flow.h"

struct tile_copy {
    const struct tiles *tiles;
    int copy;
};

static void read_tile_copy(const void *context, const struct patch *to)
{
    const struct tile_copy *from = context;
    sdpls_tiles_read(from->tiles, from->copy, to);
    sdpls_tiles_lower_plateau(from->tiles, to);
}

static struct continuation *continuation_of(const sdpls_stepper *stepper)
{
    return &stepper->immersed.solid->continuations[0];
}

/* A tile that is stored for the wall's sake has no moving cell. */
static sdpls_status store_tiles_of(struct tiles *tiles, struct box cells)
{
    const struct box indices = lattice_covering(&tiles->lattice, cells);
    FOR_EACH_CELL (index, indices) {
        if (tiles->stored[tile_number(tiles, index)])
            continue;
        const double *uniform = phi_at_index(tiles, index, tiles->current);
        TRY(sdpls_tiles_reserve(tiles, 1));
        struct tile *tile = sdpls_tiles_store(tiles, index);
        memcpy(tile_phi(tile, tiles->current), uniform, TILE_CELLS * sizeof *uniform);
        tile->moving = (struct cell_set){{0}};
    }
    return SDPLS_OK;
}

static sdpls_status store_wall(sdpls_stepper *stepper)
{
    const struct solid *solid = stepper->immersed.solid;
    const struct continuation *continuation = continuation_of(stepper);
    struct tiles *tiles = &stepper->work.tiles;
    if (!tiles->is_banded)
        return SDPLS_OK;
    for (int64_t i = 0; i < continuation->groups.count; i++)
        TRY(store_tiles_of(tiles, continuation->groups.items[i].cells));
    FOR_EACH_CELL (index, solid->blocks.pieces)
        if (solid->kinds[lattice_number(&solid->blocks, index)] == AT_WALL)
            TRY(store_tiles_of(tiles, lattice_cells(&solid->blocks, index)));
    sdpls_tiles_tidy(tiles);
    return SDPLS_OK;
}

static sdpls_status hold_tile(void *context, int64_t item, int thread)
{
    (void)thread;
    const sdpls_stepper *stepper = context;
    const struct solid *solid = stepper->immersed.solid;
    const int dim = stepper->grid->dim;
    struct tile *tile = stepper->work.tiles.active[item];
    const enum block_kind kind = sdpls_solid_kind(solid, tile->cells);
    if (kind == ALL_FLUID)
        return SDPLS_OK;
    const struct patch values = tile_patch(dim, tile->values, tile->cells);
    struct cell_set fluid = {{0}};
    if (kind == AT_WALL)
        FOR_EACH_CELL (cell, tile->cells)
            cell_set_add(&fluid, (int)(patch_at(&values, cell) - tile->values),
                         !is_buried(solid, cell));
    for (size_t byte = 0; byte < sizeof fluid.bits; byte++)
        tile->moving.bits[byte] &= fluid.bits[byte];
    for (int axis = 0; axis < dim; axis++)
        tile->moving_lines[axis] = FOR_THIS_AXIS(cell_set_lines, dim, axis, &tile->moving);
    return SDPLS_OK;
}

sdpls_status sdpls_immersed_hold(sdpls_stepper *stepper)
{
    if (!stepper->immersed.solid)
        return SDPLS_OK;
    TRY(sdpls_ranks_agree(stepper->grid, store_wall(stepper)));
    return sdpls_parallel_for(stepper->call.threads, stepper->work.tiles.active_count, hold_tile,
                              stepper);
}

struct ghost_writer {
    const sdpls_stepper *stepper;
    int copy;
    bool for_stage; /* with the tilt, and within the band */
};

static sdpls_status write_group(void *context, int64_t item, int thread)
{
    (void)thread;
    const struct ghost_writer *writer = context;
    const struct tiles *tiles = &writer->stepper->work.tiles;
    const struct continuation *continuation = continuation_of(writer->stepper);
    const struct ghost_group *group = &continuation->groups.items[item];
    const double *tilts = writer->for_stage ? writer->stepper->immersed.tilts : NULL;
    const struct box index = lattice_covering(&tiles->lattice, group->cells);
    const struct tile *tile = tiles->stored[tile_number(tiles, index.lo)];
    ASSERT(box_cells(index) == 1 && tile);
    const struct patch phi =
        tile_patch(tiles->grid->dim, tile_phi(tile, writer->copy), tile->cells);
    for (int64_t i = group->first; i < group->first + group->count; i++) {
        const int64_t *cell = continuation->ghosts.items[i].cell;
        double value = continuation->values[i];
        if (tilts)
            value = clamp_between(value + tilts[i], -LARGEST_VALUE, LARGEST_VALUE);
        if (writer->for_stage && fabs(value) > sdpls_tiles_edge_at(tiles, cell))
            value = copysign(tiles->width, value);
        *patch_at(&phi, cell) = value;
    }
    return SDPLS_OK;
}

static sdpls_status continue_tiles(struct ghost_writer writer, const struct continuation_rule *rule)
{
    const sdpls_stepper *stepper = writer.stepper;
    struct continuation *continuation = continuation_of(stepper);
    const struct tile_copy source = {&stepper->work.tiles, writer.copy};
    TRY(sdpls_continuation_run(continuation, (struct own_values){read_tile_copy, &source}, rule,
                               stepper->call.threads));
    return sdpls_parallel_for(stepper->call.threads, continuation->groups.count, write_group,
                              &writer);
}

sdpls_status sdpls_immersed_continue(sdpls_stepper *stepper, int copy)
{
    if (!stepper->immersed.solid)
        return SDPLS_OK;
    const struct continuation_rule rule = {
        .choice = ALONG_NORMAL,
        .level = stepper->band ? stepper->band - PLATEAU_TOLERANCE : 0,
        .degree = (int)smaller_index(PHI_DEGREE, stepper->scheme->ghost_degree),
        .limit = LARGEST_VALUE,
        .reach = EXTRAPOLATION_REACH * layer_length(stepper->grid),
        .rough = ROUGH_LINE};
    return continue_tiles((struct ghost_writer){stepper, copy, true}, &rule);
}

sdpls_status sdpls_immersed_continue_freely(sdpls_stepper *stepper)
{
    if (!stepper->immersed.solid)
        return SDPLS_OK;
    return continue_tiles((struct ghost_writer){stepper, stepper->work.tiles.current, false},
                          &(struct continuation_rule){.degree = PHI_DEGREE, .limit = DBL_MAX});
}

struct tilting {
    const struct immersed *immersed;
    struct solid_contacts contacts;
};

static sdpls_status tilt_group(void *context, int64_t item, int thread)
{
    (void)thread;
    const struct tilting *tilting = context;
    const struct solid *solid = tilting->immersed->solid;
    const struct ghost_group *group = &solid->continuations[0].groups.items[item];
    sdpls_solid_tilt(solid, &tilting->contacts, group, tilting->immersed->tilts + group->first);
    return SDPLS_OK;
}

static sdpls_status find_tilts(sdpls_stepper *stepper)
{
    TRY(sdpls_immersed_continue_freely(stepper));
    const struct tile_copy source = {&stepper->work.tiles, stepper->work.tiles.current};
    struct tilting tilting = {.immersed = &stepper->immersed};
    sdpls_status status = sdpls_solid_find_contacts(stepper->immersed.solid,
                                                    (struct own_values){read_tile_copy, &source},
                                                    stepper->phi->immersion, &tilting.contacts);
    if (status == SDPLS_OK)
        status = sdpls_parallel_for(stepper->call.threads, continuation_of(stepper)->groups.count,
                                    tilt_group, &tilting);
    free(tilting.contacts.items);
    return status;
}

sdpls_status sdpls_immersed_settle(sdpls_stepper *stepper)
{
    struct tiles *tiles = &stepper->work.tiles;
    if (!stepper->immersed.solid)
        return SDPLS_OK;
    TRY(sdpls_ranks_agree(stepper->grid, store_wall(stepper)));
    /* The load has not seen what the host's array holds in the solid. */
    FOR_EACH_CELL (index, tiles->lattice.pieces)
        if (sdpls_solid_kind(stepper->immersed.solid, lattice_cells(&tiles->lattice, index)) !=
            ALL_FLUID)
            tiles->state[tile_number(tiles, index)] |= TILE_DIRTY;
    if (stepper->immersed.tilts)
        TRY(find_tilts(stepper));
    return sdpls_immersed_continue(stepper, tiles->current);
}

static sdpls_status prepare(sdpls_stepper *stepper)
{
    struct immersed *immersed = &stepper->immersed;
    struct continuation *continuation;
    TRY(sdpls_workspace_prepare(stepper));
    TRY(sdpls_continuation_plan(immersed->solid, AT_CENTRES, stepper->call.threads, &continuation));
    if (has_angle(stepper->phi->immersion))
        ALLOCATE(immersed->tilts, continuation->ghosts.count + 1, "the solid's ghosts");
    const double level = stepper->work.tiles.width;
    return sdpls_solid_copy_fluid(immersed->solid, AT_CENTRES, &stepper->phi->values,
                                  level < DBL_MAX ? level : deep_phi(stepper->grid), LARGEST_VALUE,
                                  "phi", &immersed->phi);
}

sdpls_status sdpls_immersed_begin(sdpls_stepper *stepper, sdpls_status checked)
{
    struct immersed *immersed = &stepper->immersed;
    const sdpls_velocity *host = stepper->velocity;
    if (!stepper->phi->immersion)
        return checked;
    TRY(sdpls_solid_of(stepper->phi, checked, &immersed->solid));
    count_retain(&immersed->solid->references);
    const int settings[] = {velocity_has_arrays(host) ? (int)host->placement : -1,
                            flow_sets_of(host)};
    TRY(sdpls_ranks_compare(stepper->grid, prepare(stepper), settings, sizeof settings,
                            "the kind of velocity"));
    if (!velocity_has_arrays(host))
        return SDPLS_OK;
    immersed->host_velocity = stepper->velocity;
    stepper->velocity = &immersed->velocity;
    return sdpls_solid_continue_velocity(immersed->solid, host, &immersed->velocity);
}

void sdpls_immersed_end(sdpls_stepper *stepper)
{
    struct immersed *immersed = &stepper->immersed;
    struct tiles *tiles = &stepper->work.tiles;
    if (!immersed->solid)
        return;
    /* The next call may find another solid, or none. */
    stepper->work.holds_phi = false;
    for (int64_t i = 0; i < tiles->active_count; i++) {
        tiles->active[i]->moving = sdpls_tiles_real_cells(tiles, tiles->active[i]->cells);
        memset(tiles->active[i]->moving_lines, 0xff, sizeof tiles->active[i]->moving_lines);
    }
    if (immersed->host_velocity)
        stepper->velocity = immersed->host_velocity;
    sdpls_solid_free_velocity(&immersed->velocity);
    sdpls_solid_release(immersed->solid);
    free(immersed->phi.first);
    free(immersed->tilts);
    *immersed = (struct immersed){0};
}
