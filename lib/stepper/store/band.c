/* Follows the narrow band. A cell moves in a step if it lies in the band or differs from one of its
 * face neighbours, or lies beside an inflow; a tile is stored while it has such a cell. The rule
 * speaks of cells alone, so the result does not depend on how ranks cut the grid into tiles. */
#include "stepper/flow/flow.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "stepper/inflow.h"
#include "stepper/kernels/band.h"
#include "stepper/store/prefetch_list.h"

struct band_search {
    sdpls_stepper *stepper;
    struct gather gather;
    int64_t first; /* of the active tiles to look at */
    bool at_halo;  /* which of them */
};

static sdpls_status mark_tile(void *context, int64_t item, int thread)
{
    const struct band_search *search = context;
    const struct tiles *tiles = search->gather.tiles;
    const sdpls_grid *grid = tiles->grid;
    struct tile *tile = tiles->active[search->first + item];
    if (needs_halo(grid, &tile->cells) != search->at_halo)
        return SDPLS_OK;
    struct gather_scratch *scratch = (void *)thread_scratch(search->stepper, thread);
    struct prefetch_list list = {0};
    sdpls_prefetch_neighbours(&list, &search->gather,
                              sdpls_tile_after(tiles, search->first + item));
    struct lookahead ahead = prefetch_list_start(&list);
    sdpls_gather_tile(&search->gather, &(struct gather_tile){.tile = tile}, scratch);
    KERNEL(find_moving, grid->isa)
    (grid->dim, scratch->padded, tiles->width, &ahead, &tile->moving);
    const struct cell_set real = sdpls_tiles_real_cells(tiles, tile->cells);
    for (size_t byte = 0; byte < sizeof real.bits; byte++)
        tile->moving.bits[byte] &= real.bits[byte];
    for (int side = 0; side < 2 * grid->dim; side++)
        if (search->stepper->inflow[side].function)
            sdpls_tiles_add_cells(tiles, tile, sdpls_inflow_layers(search->stepper, side),
                                  &tile->moving);
    tile->moving_runs = cell_set_runs(&tile->moving);
    for (int axis = 0; axis < grid->dim; axis++)
        tile->moving_lines[axis] = FOR_THIS_AXIS(cell_set_lines, grid->dim, axis, &tile->moving);
    return SDPLS_OK;
}

static void mark_tiles_from(struct band_search *search, int64_t first, bool at_halo)
{
    if (at_halo && !needs_halo(search->stepper->grid, &search->gather.tiles->lattice.cells))
        return;
    search->first = first;
    search->at_halo = at_halo;
    (void)sdpls_parallel_for(search->stepper->call.threads,
                             search->gather.tiles->active_count - first, mark_tile, search);
}

static sdpls_status wake(struct tiles *tiles, const int64_t index[3])
{
    const double *uniform = phi_at_index(tiles, index, tiles->current);
    TRY(sdpls_tiles_reserve(tiles, 1));
    memcpy(tile_phi(sdpls_tiles_store(tiles, index), tiles->current), uniform,
           TILE_CELLS * sizeof *uniform);
    return SDPLS_OK;
}

/* If a cell beyond the band differs from a stored neighbour, that neighbour moves too. */
static sdpls_status wake_neighbours(struct tiles *tiles, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        for (int side = 0; side < 2 * tiles->grid->dim; side++) {
            const struct tile *tile = tiles->active[i];
            int64_t beside[3];
            if (index_beside(tiles, tile->index, side, beside) &&
                !tiles->stored[tile_number(tiles, beside)] &&
                cell_sets_meet(&tile->moving, &tiles->faces[side]))
                TRY(wake(tiles, beside));
        }
    return SDPLS_OK;
}

static struct box layer_beyond(struct box cells, int side)
{
    const int64_t beyond = side % 2 ? cells.hi[side / 2] : cells.lo[side / 2] - 1;
    return box_slice(cells, side / 2, beyond, beyond + 1);
}

/* Whether these cells and the halo beside them are known to lie on one plateau. */
static bool is_calm(const struct band_search *search, struct box cells, int side)
{
    const struct box beyond = layer_beyond(cells, side);
    double level;
    return sdpls_tiles_are_level(search->gather.tiles, layer_beyond(beyond, side ^ 1), &level) &&
           sdpls_halo_is_level(search->gather.halo, beyond, level);
}

static bool halo_differs(const struct band_search *search, const int64_t index[3], int side)
{
    const struct tiles *tiles = search->gather.tiles;
    const struct box cells = lattice_cells(&tiles->lattice, index);
    if (is_calm(search, cells, side))
        return false;
    double values[MOST_LINES];
    const struct patch layer = patch_packed(values, layer_beyond(cells, side));
    const double own = *phi_at_index(tiles, index, tiles->current);
    bool differs = false;
    sdpls_halo_read(search->gather.halo, &layer);
    for (int64_t i = box_cells(layer.box) - 1; i >= 0; i--)
        differs |= values[i] != own;
    return differs;
}

/* The band may also arrive from another rank, or across a periodic side. */
static sdpls_status wake_from_halo(const struct band_search *search, struct tiles *tiles)
{
    for (int side = 0; side < 2 * tiles->grid->dim; side++) {
        if (box_is_empty(tiles->lattice.pieces) ||
            !reaches_halo(tiles->grid, &tiles->lattice.cells, side) ||
            is_calm(search, tiles->lattice.cells, side))
            continue;
        const int64_t layer = side % 2 ? tiles->lattice.pieces.hi[side / 2] - 1 : 0;
        const struct box outermost = box_slice(tiles->lattice.pieces, side / 2, layer, layer + 1);
        FOR_EACH_CELL (index, outermost)
            if (!tiles->stored[tile_number(tiles, index)] && halo_differs(search, index, side))
                TRY(wake(tiles, index));
    }
    return SDPLS_OK;
}

static sdpls_status wake_inflows(const sdpls_stepper *stepper, struct tiles *tiles)
{
    for (int side = 0; side < 2 * tiles->grid->dim; side++) {
        const struct box cells =
            box_intersect(sdpls_inflow_layers(stepper, side), lattice_local_box(tiles->grid));
        if (!stepper->inflow[side].function || box_is_empty(cells))
            continue;
        const struct box indices = lattice_covering(&tiles->lattice, cells);
        FOR_EACH_CELL (index, indices)
            if (!tiles->stored[tile_number(tiles, index)])
                TRY(wake(tiles, index));
    }
    return SDPLS_OK;
}

static void release_still_tiles(struct tiles *tiles)
{
    for (int64_t i = 0; i < tiles->active_count; i++) {
        const struct tile *tile = tiles->active[i];
        if (cell_sets_meet(&tile->moving, &tile->moving))
            continue;
        const int64_t number = tile_number(tiles, tile->index);
        tiles->state[number] = TILE_DIRTY | (*tile_phi(tile, tiles->current) < 0 ? TILE_INSIDE : 0);
        sdpls_tiles_drop(tiles, number);
    }
    sdpls_tiles_tidy(tiles);
}

static sdpls_status follow_band(struct band_search *search, struct tiles *tiles)
{
    const int64_t known = tiles->active_count;
    mark_tiles_from(search, 0, false);
    TRY(sdpls_halo_finish(search->stepper->work.halo));
    mark_tiles_from(search, 0, true);
    TRY(wake_neighbours(tiles, known));
    TRY(wake_from_halo(search, tiles));
    TRY(wake_inflows(search->stepper, tiles));
    mark_tiles_from(search, known, false);
    mark_tiles_from(search, known, true);
    release_still_tiles(tiles);
    return SDPLS_OK;
}

sdpls_status sdpls_choose_tiles(sdpls_stepper *stepper)
{
    struct workspace *work = &stepper->work;
    if (!work->tiles.is_banded)
        return sdpls_immersed_hold(stepper);
    /* This scheme gathers the neighbours, and with these rules its ghosts are copies. */
    struct band_search search = {.stepper = stepper,
                                 .gather = {.tiles = &work->tiles,
                                            .halo = work->halo,
                                            .scheme = sdpls_find_scheme(SDPLS_SCHEME_UPWIND1),
                                            .copy = work->tiles.current}};
    TRY(sdpls_gather_start_halo(&search.gather, work->halo));
    TRY(sdpls_ranks_agree(stepper->grid, follow_band(&search, &work->tiles)));
    TRY(sdpls_immersed_hold(stepper));
    return sdpls_flow_follow_band(stepper);
}
