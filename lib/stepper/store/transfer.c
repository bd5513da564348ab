#include "stepper/store/transfer.h"

#include "base/threads.h"
#include "simd/copy.h"
#include "stepper/kernels/band.h"

#include <stdlib.h>

struct transfer;
typedef sdpls_status (*place_task)(const struct transfer *transfer, const int64_t place[3]);

struct transfer {
    struct tiles *tiles;
    const struct patch *phi;
    int axis; /* along which the host's array runs fastest */
    place_task task;
};

static sdpls_status run_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct transfer *transfer = context;
    const int64_t *count = transfer->tiles->places.hi;
    const int axis = transfer->axis, outer = axis == 2 ? 0 : 2, middle = 3 - axis - outer;
    int64_t place[3];
    place[middle] = row % count[middle];
    place[outer] = row / count[middle];
    for (place[axis] = 0; place[axis] < count[axis]; place[axis]++)
        TRY(transfer->task(transfer, place));
    return SDPLS_OK;
}

/* Visits all places in the order of the host's memory. */
static sdpls_status for_each_place(struct tiles *tiles, const struct patch *phi, int threads,
                                   place_task task)
{
    struct transfer transfer = {tiles, phi, 0, task};
    if (box_is_empty(tiles->places))
        return SDPLS_OK;
    for (int axis = 1; axis < tiles->grid->dim; axis++)
        if (labs(phi->stride[axis]) < labs(phi->stride[transfer.axis]))
            transfer.axis = axis;
    return sdpls_parallel_for(threads, box_cells(tiles->places) / tiles->places.hi[transfer.axis],
                              run_row, &transfer);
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

/* The padding of a short tile repeats its first cell, and so does not widen its range. */
static sdpls_status read_place(const struct transfer *transfer, const int64_t place[3],
                               double *values)
{
    const sdpls_grid *grid = transfer->tiles->grid;
    const struct box cells = sdpls_tiles_cells(transfer->tiles, place);
    const struct patch to = tile_patch(grid->dim, values, cells);
    prefetch_ahead(transfer, cells);
    if (box_cells(cells) < TILE_CELLS) {
        const double first = *patch_at(transfer->phi, cells.lo);
        for (int cell = 0; cell < TILE_CELLS; cell++)
            values[cell] = first;
    }
    sdpls_patch_copy(grid->isa, transfer->phi, &to);
    if (KERNEL(all_within, grid->isa)(values, (ptrdiff_t[]){1, 0, 0}, (int64_t[]){TILE_CELLS, 1, 1},
                                      LARGEST_VALUE))
        return SDPLS_OK;
    return sdpls_patch_check(grid->isa, grid->dim, &to, LARGEST_VALUE, "phi");
}

static sdpls_status survey_place(const struct transfer *transfer, const int64_t place[3])
{
    struct tiles *tiles = transfer->tiles;
    _Alignas(64) double values[TILE_CELLS];
    TRY(read_place(transfer, place, values));
    const struct value_range range = KERNEL(tile_range, tiles->grid->isa)(values);
    uint8_t *state = &tiles->state[place_index(tiles, place)];
    const bool is_level = range.least == range.greatest && fabs(range.least) == tiles->width;
    if (is_level || range.least > tiles->edge || range.greatest < -tiles->edge)
        *state = (range.least < 0 ? PLACE_INSIDE : 0) | (is_level ? 0 : PLACE_DIRTY);
    else
        *state = PLACE_WANTED;
    return SDPLS_OK;
}

/* A phi that jumps across the band between two tiles has an interface there all the same. */
static bool meets_other_sign(const struct tiles *tiles, const int64_t place[3])
{
    const uint8_t sign = tiles->state[place_index(tiles, place)] & PLACE_INSIDE;
    int64_t beside[3];
    for (int side = 0; sign && side < 2 * tiles->grid->dim; side++)
        if (place_beside(tiles, place, side, beside) &&
            !(tiles->state[place_index(tiles, beside)] & (PLACE_INSIDE | PLACE_WANTED)))
            return true;
    return false;
}

/* Tiles that stay stored keep their samples of the flow. */
static sdpls_status store_wanted(struct tiles *tiles)
{
    int64_t missing = 0;
    FOR_EACH_CELL (place, tiles->places) {
        const int64_t index = place_index(tiles, place);
        if (!tiles->is_banded || meets_other_sign(tiles, place))
            tiles->state[index] |= PLACE_WANTED;
        if (!(tiles->state[index] & PLACE_WANTED))
            sdpls_tiles_drop(tiles, index);
        else if (tiles->stored[index])
            tiles->state[index] &= (uint8_t)~PLACE_WANTED;
        else
            missing++;
    }
    sdpls_tiles_tidy(tiles);
    TRY(sdpls_tiles_reserve(tiles, missing));
    FOR_EACH_CELL (place, tiles->places)
        if (tiles->state[place_index(tiles, place)] & PLACE_WANTED)
            sdpls_tiles_store(tiles, place);
    sdpls_tiles_tidy(tiles);
    return SDPLS_OK;
}

static sdpls_status load_place(const struct transfer *transfer, const int64_t place[3])
{
    const struct tiles *tiles = transfer->tiles;
    const struct tile *tile = tiles->stored[place_index(tiles, place)];
    if (!tile)
        return SDPLS_OK;
    TRY(read_place(transfer, place, tile_phi(tile, tiles->current)));
    if (tiles->width < DBL_MAX)
        KERNEL(clamp_tile, tiles->grid->isa)
    (tile_phi(tile, tiles->current), tiles->edge, tiles->width);
    return SDPLS_OK;
}

sdpls_status sdpls_load(struct tiles *tiles, const struct patch *phi, int threads)
{
    if (tiles->is_banded)
        TRY(for_each_place(tiles, phi, threads, survey_place));
    TRY(store_wanted(tiles));
    return for_each_place(tiles, phi, threads, load_place);
}

static sdpls_status commit_place(const struct transfer *transfer, const int64_t place[3])
{
    struct tiles *tiles = transfer->tiles;
    const int64_t index = place_index(tiles, place);
    if (!tiles->stored[index] && !(tiles->state[index] & PLACE_DIRTY))
        return SDPLS_OK;
    const struct patch from = tile_patch(tiles->grid->dim, place_phi(tiles, place, tiles->current),
                                         sdpls_tiles_cells(tiles, place));
    prefetch_ahead(transfer, from.box);
    sdpls_patch_copy(tiles->grid->isa, &from, transfer->phi);
    tiles->state[index] &= (uint8_t)~PLACE_DIRTY;
    return SDPLS_OK;
}

void sdpls_commit(struct tiles *tiles, const struct patch *phi, int threads)
{
    (void)for_each_place(tiles, phi, threads, commit_place);
}
