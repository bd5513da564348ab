#include "stepper/store/transfer.h"

#include "base/threads.h"
#include "grid/slab.h"
#include "simd/copy.h"
#include "stepper/kernels/band.h"
#include "stepper/kernels/commit.h"
#include "stepper/kernels/limits.h"

struct transfer;
typedef sdpls_status (*tile_task)(const struct transfer *transfer, const int64_t index[3]);

struct transfer {
    struct tiles *tiles;
    const struct patch *phi;
    int axis; /* along which the host's array runs fastest */
    tile_task task;
};

static sdpls_status run_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct transfer *transfer = context;
    const struct lattice *lattice = &transfer->tiles->lattice;
    const int axis = transfer->axis;
    int64_t index[3];
    for (lattice_row_start(lattice, axis, row, index); index[axis] < lattice->pieces.hi[axis];
         index[axis]++)
        TRY(transfer->task(transfer, index));
    return SDPLS_OK;
}

/* Visits all tiles in the order of the host's memory. */
static sdpls_status for_each_tile(struct tiles *tiles, const struct patch *phi, int threads,
                                  tile_task task)
{
    struct transfer transfer = {tiles, phi, patch_fastest_axis(phi, tiles->grid->dim), task};
    return sdpls_parallel_for(threads, lattice_rows(&tiles->lattice, transfer.axis), run_row,
                              &transfer);
}

/* A tile is too many short rows for the processor to see the pattern by itself. */
static void prefetch_ahead(const struct transfer *transfer, struct box cells)
{
    const int axis = transfer->axis;
    const int64_t edge = tile_edge(transfer->tiles->grid->dim, axis);
    struct patch ahead = patch_part(transfer->phi, box_slice(cells, axis, cells.lo[axis] + 2 * edge,
                                                             cells.lo[axis] + 3 * edge));
    sdpls_patch_prefetch(&ahead, axis);
}

/* The padding of a short tile is finite, and lies in the band only if its first cell does. */
static sdpls_status read_tile(const struct transfer *transfer, const int64_t index[3],
                              double *values)
{
    const sdpls_grid *grid = transfer->tiles->grid;
    const struct box cells = lattice_cells(&transfer->tiles->lattice, index);
    const struct patch to = tile_patch(grid->dim, values, cells);
    prefetch_ahead(transfer, cells);
    if (box_cells(cells) < TILE_CELLS) {
        double first = *patch_at(transfer->phi, cells.lo);
        if (transfer->tiles->levels_vary && is_finite(first))
            first = copysign(transfer->tiles->width, first);
        for (int cell = 0; cell < TILE_CELLS; cell++)
            values[cell] = first;
    }
    sdpls_patch_copy(grid->isa, transfer->phi, &to);
    if (KERNEL(all_within, grid->isa)(values, (ptrdiff_t[]){1, 0, 0}, (int64_t[]){TILE_CELLS, 1, 1},
                                      LARGEST_VALUE))
        return SDPLS_OK;
    return sdpls_check_host_values(grid, &to, LARGEST_VALUE, "phi");
}

static uint8_t state_of_range(const struct tiles *tiles, struct range range)
{
    const bool is_level = range.least == range.most && fabs(range.least) == tiles->width;
    if (is_level || range.least > tiles->edge || range.most < -tiles->edge)
        return (range.least < 0 ? TILE_INSIDE : 0) | (is_level ? 0 : TILE_DIRTY);
    return TILE_WANTED;
}

/* Returns whether all values were exactly at their level. */
static bool raise_plateau(const struct tiles *tiles, const int64_t index[3], double *values)
{
    const struct tile_metric metric =
        tables_at(&tiles->tables, lattice_cells(&tiles->lattice, index).lo);
    return KERNEL(raise_plateau, tiles->grid->isa)(
        tiles->grid->dim, &metric, tiles->edge / tiles->width, tiles->width, values);
}

/* Where the level varies, a range of the host's values cannot tell the band from the plateau. */
static sdpls_status find_state(const struct transfer *transfer, const int64_t index[3])
{
    struct tiles *tiles = transfer->tiles;
    double values[TILE_CELLS];
    struct range range;
    TRY(read_tile(transfer, index, values));
    const bool is_level = raise_plateau(tiles, index, values);
    (void)KERNEL(row_ranges, tiles->grid->isa)(values, (ptrdiff_t[]){1, RANGE_RUN, 0},
                                               (int64_t[]){RANGE_RUN, TILE_CELLS / RANGE_RUN, 1},
                                               RANGE_RUN, DBL_MAX, &range, 0);
    tiles->state[tile_number(tiles, index)] =
        state_of_range(tiles, range) | (is_level ? 0 : TILE_DIRTY);
    return SDPLS_OK;
}

static sdpls_status find_band(struct tiles *tiles, const struct patch *phi, int threads)
{
    if (tiles->levels_vary)
        return for_each_tile(tiles, phi, threads, find_state);
    TRY(sdpls_lattice_scan(tiles->grid, &tiles->lattice, phi, LARGEST_VALUE, threads,
                           tiles->ranges));
    for (int64_t number = 0; number < lattice_count(&tiles->lattice); number++)
        tiles->state[number] = state_of_range(tiles, tiles->ranges[number]);
    return SDPLS_OK;
}

/* A phi that jumps across the band between two tiles has an interface there all the same. */
static bool meets_other_sign(const struct tiles *tiles, const int64_t index[3])
{
    const uint8_t sign = tiles->state[tile_number(tiles, index)] & TILE_INSIDE;
    int64_t beside[3];
    for (int side = 0; sign && side < 2 * tiles->grid->dim; side++)
        if (index_beside(tiles, index, side, beside) &&
            !(tiles->state[tile_number(tiles, beside)] & (TILE_INSIDE | TILE_WANTED)))
            return true;
    return false;
}

/* Tiles that stay stored keep their samples of the flow. */
static sdpls_status store_wanted(struct tiles *tiles)
{
    int64_t missing = 0;
    FOR_EACH_CELL (index, tiles->lattice.pieces) {
        const int64_t number = tile_number(tiles, index);
        if (!tiles->is_banded || meets_other_sign(tiles, index))
            tiles->state[number] |= TILE_WANTED;
        if (!(tiles->state[number] & TILE_WANTED))
            sdpls_tiles_drop(tiles, number);
        else if (tiles->stored[number])
            tiles->state[number] &= (uint8_t)~TILE_WANTED;
        else
            missing++;
    }
    sdpls_tiles_tidy(tiles);
    TRY(sdpls_tiles_reserve(tiles, missing));
    FOR_EACH_CELL (index, tiles->lattice.pieces)
        if (tiles->state[tile_number(tiles, index)] & TILE_WANTED)
            sdpls_tiles_store(tiles, index);
    sdpls_tiles_tidy(tiles);
    return SDPLS_OK;
}

static sdpls_status load_tile(const struct transfer *transfer, const int64_t index[3])
{
    const struct tiles *tiles = transfer->tiles;
    const struct tile *tile = tiles->stored[tile_number(tiles, index)];
    if (!tile)
        return SDPLS_OK;
    TRY(read_tile(transfer, index, tile_phi(tile, tiles->current)));
    if (tiles->levels_vary)
        (void)raise_plateau(tiles, index, tile_phi(tile, tiles->current));
    else if (tiles->width < DBL_MAX)
        KERNEL(clamp_tile, tiles->grid->isa)
    (tile_phi(tile, tiles->current), tiles->edge, tiles->width);
    return SDPLS_OK;
}

sdpls_status sdpls_load(struct tiles *tiles, const struct patch *phi, int threads)
{
    if (tiles->is_banded)
        TRY(find_band(tiles, phi, threads));
    TRY(store_wanted(tiles));
    return for_each_tile(tiles, phi, threads, load_tile);
}

static bool needs_commit(const struct tiles *tiles, int64_t number)
{
    return tiles->stored[number] || tiles->state[number] & TILE_DIRTY;
}

static sdpls_status commit_tile(const struct transfer *transfer, const int64_t index[3])
{
    struct tiles *tiles = transfer->tiles;
    const int64_t number = tile_number(tiles, index);
    if (!needs_commit(tiles, number))
        return SDPLS_OK;
    double lowered[TILE_CELLS];
    struct patch from = tile_patch(tiles->grid->dim, phi_at_index(tiles, index, tiles->current),
                                   lattice_cells(&tiles->lattice, index));
    if (tiles->levels_vary) {
        const struct tile_metric metric = tables_at(&tiles->tables, from.box.lo);
        KERNEL(lower_plateau, tiles->grid->isa)(tiles->grid->dim, &metric, from.first, lowered);
        from.first = lowered;
    }
    prefetch_ahead(transfer, from.box);
    sdpls_patch_copy(tiles->grid->isa, &from, transfer->phi);
    tiles->state[number] &= (uint8_t)~TILE_DIRTY;
    return SDPLS_OK;
}

/* The lines of one tile compete for a few sets of the cache. So the whole tiles along x are written
 * together, in the order of the host's memory. */
static sdpls_status commit_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct transfer *transfer = context;
    struct tiles *tiles = transfer->tiles;
    struct tile_row whole = {.count = 0};
    int64_t index[3];
    lattice_row_start(&tiles->lattice, 0, row, index);
    for (const int64_t end = tiles->lattice.pieces.hi[0]; index[0] < end; index[0]++) {
        const int64_t number = tile_number(tiles, index);
        if (needs_commit(tiles, number)) {
            const struct box cells = lattice_cells(&tiles->lattice, index);
            if (box_cells(cells) < TILE_CELLS) {
                TRY(commit_tile(transfer, index));
            } else {
                whole.from[whole.count] = phi_at_index(tiles, index, tiles->current);
                whole.to[whole.count++] = patch_at(transfer->phi, cells.lo);
                tiles->state[number] &= (uint8_t)~TILE_DIRTY;
            }
        }
        if (whole.count == MOST_IN_TILE_ROW || (whole.count > 0 && index[0] + 1 == end)) {
            KERNEL(write_tiles, tiles->grid->isa)(tiles->grid->dim, &whole, transfer->phi->stride);
            whole.count = 0;
        }
    }
    return SDPLS_OK;
}

void sdpls_commit(struct tiles *tiles, const struct patch *phi, int threads)
{
    if (phi->stride[0] == 1 && !tiles->levels_vary)
        (void)sdpls_parallel_for(threads, lattice_rows(&tiles->lattice, 0), commit_row,
                                 &(struct transfer){.tiles = tiles, .phi = phi});
    else
        (void)for_each_tile(tiles, phi, threads, commit_tile);
}
