/* Fills the tiles whose samples of the velocity are out of date. */
#include "stepper/flow/flow.h"

#include "base/threads.h"
#include "stepper/kernels/speed.h"

struct sampling {
    sdpls_stepper *stepper;
    struct sampler sampler;
    int set;
    struct lattice groups; /* for arrays; they cover the stored tiles */
    bool at_halo;          /* which of them to do now */
};

double sdpls_tile_rate(const sdpls_stepper *stepper, const struct tile *tile, int set,
                       const struct cell_set *cells)
{
    const sdpls_grid *grid = stepper->grid;
    struct flow_layout layout = stepper->work.layout;
    const struct tile_metric metric = tables_at(&stepper->work.tiles.tables, tile->cells.lo);
    /* A strain that was smoothed from arrays is bounded by their rate already. */
    layout.with_strain = layout.with_strain && !velocity_has_arrays(stepper->velocity);
    return KERNEL(largest_rate, grid->isa)(layout, tile_flow(&stepper->work.tiles, tile, set),
                                           &metric, cells);
}

static bool has_stamp(const struct sampling *sampling, const struct tile *tile)
{
    return tile->stamp[sampling->set] == sampling->stepper->work.flow[sampling->set].stamp;
}

static bool is_stale(const struct sampling *sampling, const struct tile *tile)
{
    return tile &&
           (!has_stamp(sampling, tile) || tile->moving_runs & ~tile->sampled_runs[sampling->set]);
}

/* Whether a tile's velocity is used as it is sampled, and only in the cells that move. */
static bool is_plain(const struct sampling *sampling, const struct tile *tile)
{
    const struct sampler *sampler = &sampling->sampler;
    bool plain = !sampler->layout.on_faces && velocity_has_arrays(sampler->velocity) &&
                 box_cells(tile->cells) == TILE_CELLS;
    for (int side = 0; side < 2 * sampler->layout.dim; side++)
        plain = plain && sampler->tables->widening[side / 2] == 1 &&
                !needs_side(sampler, tile->cells, side);
    return plain;
}

/* Most calls take one step, and need the moving cells alone. A tile that needs more is completed.
 */
static uint64_t runs_to_sample(const struct sampling *sampling, const struct tile *tile)
{
    const bool in_part =
        !has_stamp(sampling, tile) && is_plain(sampling, tile) && tile->moving_runs;
    return in_part ? tile->moving_runs : UINT64_MAX;
}

static struct sample sample_of(const struct sampling *sampling, const struct tile *tile)
{
    return (struct sample){.number = tile_number(&sampling->stepper->work.tiles, tile->index),
                           .cells = tile->cells,
                           .flow = tile_flow(&sampling->stepper->work.tiles, tile, sampling->set),
                           .runs = runs_to_sample(sampling, tile)};
}

/* A first-order inflow brings copies of the boundary cell, which change nothing. So the faces on
 * the sides without an inflow carry no flow, and the ghosts are left to serve the source. */
static void close_sides(const struct sampling *sampling, const struct tile *tile)
{
    const sdpls_grid *grid = sampling->sampler.grid;
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        const int64_t face = side % 2 ? grid->domain.hi[axis] : 0;
        struct patch faces =
            velocity_patch(sampling->sampler.layout, sample_of(sampling, tile), axis);
        faces = patch_part(&faces, box_slice(faces.box, axis, face, face + 1));
        if (!grid_is_periodic(grid, axis) && !sampling->stepper->inflow[side].function)
            sdpls_patch_fill(&faces, 0);
    }
}

static void widen_velocity(const struct sampling *sampling, const struct tile *tile)
{
    for (int axis = 0; axis < sampling->sampler.layout.dim; axis++) {
        const double widening = sampling->sampler.tables->widening[axis];
        if (widening == 1)
            continue;
        const struct patch speed =
            velocity_patch(sampling->sampler.layout, sample_of(sampling, tile), axis);
        FOR_EACH_CELL (cell, speed.box)
            *patch_at(&speed, cell) *= sampling->sampler.grid->domain.hi[axis] > 1 ? widening : 0;
    }
}

static void finish_tile(const struct sampling *sampling, struct tile *tile)
{
    const struct cell_set real =
        sdpls_tiles_real_cells(&sampling->stepper->work.tiles, tile->cells);
    if (sampling->sampler.layout.on_faces)
        close_sides(sampling, tile);
    widen_velocity(sampling, tile);
    tile->rate[sampling->set] = sdpls_tile_rate(sampling->stepper, tile, sampling->set, &real);
}

static void stamp_tile(const struct sampling *sampling, struct tile *tile, uint64_t runs)
{
    tile->stamp[sampling->set] = sampling->stepper->work.flow[sampling->set].stamp;
    tile->sampled_runs[sampling->set] = runs;
}

static sdpls_status sample_by_callback(void *context, int64_t item, int thread)
{
    const struct sampling *sampling = context;
    const struct workspace *work = &sampling->stepper->work;
    struct tile *tile = work->tiles.active[item];
    if (!is_stale(sampling, tile))
        return SDPLS_OK;
    TRY(sdpls_sample_callback(
        &sampling->sampler, clock_time(sampling->stepper, work->flow[sampling->set].t),
        sample_of(sampling, tile), thread_scratch(sampling->stepper, thread)));
    finish_tile(sampling, tile);
    stamp_tile(sampling, tile, UINT64_MAX);
    return SDPLS_OK;
}

static bool reads_other_ranks(const sdpls_grid *grid, struct box cells)
{
    return grid->rank_count > 1 &&
           !box_covers(lattice_local_box(grid),
                       grid_clip(grid, box_grow(cells, grid->dim, VELOCITY_HALO)));
}

static sdpls_status sample_from_arrays(void *context, int64_t item, int thread)
{
    const struct sampling *sampling = context;
    const struct workspace *work = &sampling->stepper->work;
    const struct tiles *tiles = &work->tiles;
    int64_t group[3];
    lattice_index(&sampling->groups, item, group);
    const struct box cells = lattice_cells(&sampling->groups, group);
    if (reads_other_ranks(tiles->grid, cells) != sampling->at_halo)
        return SDPLS_OK;
    const struct box members = lattice_covering(&tiles->lattice, cells);
    struct sample samples[GROUP_TILES];
    int count = 0;
    FOR_EACH_CELL (index, members) {
        const struct tile *tile = tiles->stored[tile_number(tiles, index)];
        if (!is_stale(sampling, tile))
            continue;
        samples[count] = sample_of(sampling, tile);
        /* The two sets are blended whole, with the gaps that no sample fills. */
        if (velocity_has_end(sampling->sampler.velocity) && tile->stamp[sampling->set] == 0)
            memset(samples[count].flow, 0, (size_t)flow_size(work->layout) * sizeof(double));
        count++;
    }
    if (count > 0)
        TRY(sdpls_sample_arrays(&sampling->sampler, sampling->set, work->flow[sampling->set].halos,
                                samples, count, thread_scratch(sampling->stepper, thread)));
    for (int i = 0; i < count; i++) {
        struct tile *tile = tiles->stored[samples[i].number];
        if (is_plain(sampling, tile))
            tile->rate[sampling->set] = samples[i].rate;
        else
            finish_tile(sampling, tile);
        stamp_tile(sampling, tile, samples[i].runs);
    }
    return SDPLS_OK;
}

static int64_t shares_of(int64_t count, int64_t size)
{
    return (count + size - 1) / size;
}

/* Groups are as large as leaves enough of them for the threads, and as equal as can be. Rows are
 * cut last, since long ones stream best. */
static struct lattice choose_groups(const struct tiles *tiles, int threads)
{
    if (tiles->active_count == 0)
        return (struct lattice){0};
    struct box band = tiles->active[0]->cells;
    for (int64_t i = 1; i < tiles->active_count; i++)
        band = box_join(band, tiles->active[i]->cells);
    const int *tile = tiles->lattice.edge;
    const int most[3] = {MOST_SMOOTHED_COLUMNS / tile[0], GROUP_EDGE_Y, GROUP_EDGE_Z};
    int64_t length[3], count[3];
    for (int axis = 0; axis < 3; axis++) {
        length[axis] = shares_of(box_length(band, axis), tile[axis]);
        count[axis] = shares_of(length[axis], most[axis]);
    }
    for (int axis = 2; threads > 1 && axis >= 0; axis -= 2) {
        const int64_t wanted = shares_of(GROUPS_PER_THREAD * threads, count[1] * count[2 - axis]);
        count[axis] = larger_index(count[axis], smaller_index(wanted, length[axis] / 2));
    }
    int edge[3];
    for (int axis = 0; axis < 3; axis++)
        edge[axis] = tile[axis] * (int)shares_of(length[axis], count[axis]);
    return lattice_over(band, edge[0], edge[1], edge[2]);
}

/* The groups that need no halo are done while it travels. */
static sdpls_status sample_groups(struct sampling *sampling)
{
    sdpls_stepper *stepper = sampling->stepper;
    sampling->groups = choose_groups(&stepper->work.tiles, stepper->call.threads);
    const int64_t count = lattice_count(&sampling->groups);
    TRY(sdpls_parallel_for(stepper->call.threads, count, sample_from_arrays, sampling));
    if (stepper->grid->rank_count == 1)
        return SDPLS_OK;
    TRY(sdpls_flow_finish_halos(stepper));
    sampling->at_halo = true;
    return sdpls_parallel_for(stepper->call.threads, count, sample_from_arrays, sampling);
}

sdpls_status sdpls_sample_tiles(sdpls_stepper *stepper, int set)
{
    const sdpls_velocity *velocity = stepper->velocity;
    struct workspace *work = &stepper->work;
    const int64_t bytes =
        work->tiles.active_count * flow_size(work->layout) * (int64_t)sizeof(double);
    struct sampling sampling = {.stepper = stepper,
                                .sampler = {.velocity = velocity,
                                            .grid = stepper->grid,
                                            .tables = &work->tiles.tables,
                                            .layout = work->layout,
                                            .skip_strain = stepper->call.rates_only,
                                            .bypass_cache = bytes > CACHED_SAMPLE_BYTES},
                                .set = set};
    if (velocity_has_arrays(velocity))
        return sample_groups(&sampling);
    return sdpls_parallel_for(velocity->thread_safe ? stepper->call.threads : 1,
                              work->tiles.active_count, sample_by_callback, &sampling);
}
