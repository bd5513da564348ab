/* A stepper's memory. It is made at the first call that needs it, when the band is known. */
#include "stepper/flow/flow.h"

#include "base/memory.h"

void sdpls_workspace_clear(struct workspace *work)
{
    sdpls_tiles_clear(&work->tiles);
    sdpls_halo_destroy(work->halo);
    for (int axis = 0; axis < 3; axis++) {
        for (int set = 0; set < FLOW_SETS; set++)
            sdpls_halo_destroy(work->flow[set].halos[axis]);
        free(work->taper[axis]);
    }
    free(work->scratch);
    *work = (struct workspace){0};
}

static sdpls_status create_halos(sdpls_stepper *stepper)
{
    struct workspace *work = &stepper->work;
    const sdpls_velocity *velocity = stepper->velocity;
    TRY(sdpls_halo_create(stepper->grid, LINE_PAD, WITHOUT_CORNERS, AT_CENTRES, &work->halo));
    for (int set = 0; velocity_has_arrays(velocity) && set < work->key.flow_sets; set++)
        for (int axis = 0; axis < velocity->dim; axis++)
            TRY(sdpls_halo_create(stepper->grid, VELOCITY_HALO, WITH_CORNERS,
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
                                        .with_sides = guards_sides(stepper)};
    TRY(sdpls_tiles_init(&work->tiles, grid, key.band ? key.band * grid->largest_spacing : DBL_MAX,
                         stepper->scheme->stage_count > 1 ? stepper->scheme->stage_count : 2,
                         flow_size(work->layout), key.flow_sets));
    TRY(create_halos(stepper));
    for (int axis = 0; axis < grid->dim; axis++)
        ALLOCATE(work->taper[axis], work->tiles.places.hi[axis] * tile_edge(grid->dim, axis),
                 "the stepper's tables");
    work->exists = true;
    return SDPLS_OK;
}

/* The restoring term has no data beyond a passive wall or an open side, so it fades toward them. */
static void fill_taper(const sdpls_grid *grid, int axis, double *taper)
{
    const double cells_per_length = layer_length(grid) / grid->spacing[axis];
    for (int64_t index = grid->own.lo[axis]; index < grid->own.hi[axis]; index++, taper++) {
        *taper = 1;
        for (int side = 2 * axis; side < 2 * axis + 2; side++) {
            const int64_t cells = side % 2 ? grid->domain.hi[axis] - 1 - index : index;
            if (grid->sides[side].kind == SDPLS_BOUNDARY_OPEN ||
                (grid->sides[side].kind == SDPLS_BOUNDARY_WALL && grid->sides[side].angle == 0))
                *taper *= tanh(((double)cells + 0.5) / cells_per_length);
        }
    }
}

sdpls_status sdpls_workspace_prepare(sdpls_stepper *stepper)
{
    struct workspace *work = &stepper->work;
    const struct workspace_key key = {stepper->grid->revision, stepper->band,
                                      flow_sets_of(stepper->velocity)};
    if (!work->exists || memcmp(&key, &work->key, sizeof key) != 0)
        TRY(create(stepper, key));
    if (work->scratch_threads < stepper->call.threads) {
        free(work->scratch);
        work->scratch_threads = 0;
        ALLOCATE(work->scratch, (int64_t)stepper->call.threads * SAMPLE_SCRATCH,
                 "the threads' scratch space");
        work->scratch_threads = stepper->call.threads;
    }
    for (int axis = 0; is_restoring(stepper) && axis < stepper->grid->dim; axis++)
        fill_taper(stepper->grid, axis, work->taper[axis]);
    return SDPLS_OK;
}
