/* A stepper's memory. It is made at the first call that needs it, when the band is known. */
#include "stepper/flow/flow.h"

#include "base/memory.h"
#include "stepper/inflow.h"
#include "stepper/rules.h"

void sdpls_workspace_clear(struct workspace *work)
{
    sdpls_conserver_destroy(work->conserver);
    sdpls_extended_speed_destroy(work->speed);
    sdpls_tiles_clear(&work->tiles);
    sdpls_halo_destroy(work->halo);
    for (int axis = 0; axis < 3; axis++) {
        for (int set = 0; set < FLOW_SETS; set++)
            sdpls_halo_destroy(work->flow[set].halos[axis]);
    }
    sdpls_halo_destroy(work->wall_halo);
    for (int side = 0; side < 6; side++) {
        free(work->inflow[side].first);
        free(work->wall_cosines[side].first);
    }
    free(work->scratch);
    *work = (struct workspace){0};
}

static sdpls_status create_halos(sdpls_stepper *stepper)
{
    struct workspace *work = &stepper->work;
    const sdpls_velocity *velocity = stepper->velocity;
    TRY(sdpls_halo_create_sparse(stepper->grid, LINE_PAD, WITHOUT_CORNERS, AT_CENTRES,
                                 &work->halo));
    for (int set = 0; velocity_has_arrays(velocity) && set < work->key.flow_sets; set++)
        for (int axis = 0; axis < velocity->dim; axis++)
            TRY(sdpls_halo_create_sparse(stepper->grid, VELOCITY_HALO, WITH_CORNERS,
                                         velocity->placement == SDPLS_AT_FACES ? axis : AT_CENTRES,
                                         &work->flow[set].halos[axis]));
    return SDPLS_OK;
}

static sdpls_status create(sdpls_stepper *stepper, struct workspace_key key)
{
    const sdpls_grid *grid = stepper->grid;
    struct workspace *work = &stepper->work;
    stepper->most_bytes = larger_index(stepper->most_bytes, work->tiles.bytes);
    sdpls_workspace_clear(work);
    work->key = key;
    work->layout = (struct flow_layout){.dim = grid->dim,
                                        .on_faces = stepper->scheme->on_faces,
                                        .with_strain = stepper->source != NULL,
                                        .with_sides = !is_published(stepper) || key.inflow_sides};
    int sizes[CHANNELS] = {0};
    for (int copy = 0; copy < larger_index(stepper->scheme->full.count, 2); copy++)
        sizes[CHANNEL_PHI + copy] = TILE_PITCH;
    for (int set = 0; set < key.flow_sets; set++)
        sizes[CHANNEL_FLOW + set] = flow_size(work->layout);
    TRY(sdpls_tiles_init(&work->tiles, grid, key.levelling, sizes));
    TRY(create_halos(stepper));
    TRY(sdpls_inflow_allocate(stepper));
    work->exists = true;
    return SDPLS_OK;
}

static bool keys_differ(struct workspace_key a, struct workspace_key b)
{
    return a.grid_revision != b.grid_revision || a.levelling.band != b.levelling.band ||
           a.levelling.wall_band != b.levelling.wall_band ||
           a.levelling.cutoff != b.levelling.cutoff || a.flow_sets != b.flow_sets ||
           a.inflow_sides != b.inflow_sides;
}

sdpls_status sdpls_workspace_prepare(sdpls_stepper *stepper)
{
    struct workspace *work = &stepper->work;
    const struct workspace_key key = {stepper->grid->revision, sdpls_levelling(stepper),
                                      flow_sets_of(stepper->velocity), sdpls_inflow_sides(stepper)};
    if (!work->exists || work->tiles.grid != stepper->grid || keys_differ(key, work->key))
        TRY(create(stepper, key));
    work->tiles.edge = sdpls_band_edge(stepper);
    if (work->scratch_threads < stepper->call.threads) {
        free(work->scratch);
        work->scratch_threads = 0;
        ALLOCATE(work->scratch, (int64_t)stepper->call.threads * SAMPLE_SCRATCH,
                 "the threads' scratch space");
        work->scratch_threads = stepper->call.threads;
    }
    return SDPLS_OK;
}
