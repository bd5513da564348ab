#include "stepper/store/prefetch_list.h"

const struct tile *sdpls_tile_after(const struct tiles *tiles, int64_t item)
{
    const char *later =
        (const char *)tiles->active[smaller_index(item + 2, tiles->active_count - 1)];
    for (size_t byte = 0; byte < sizeof(struct tile); byte += CACHE_LINE_VALUES * sizeof(double))
        prefetch(later + byte);
    return tiles->active[smaller_index(item + 1, tiles->active_count - 1)];
}

static void prefetch_range(struct prefetch_list *list, const double *values, int count)
{
    int used = list->count;
    ASSERT(used + (count + PIECE_VALUES - 1) / PIECE_VALUES <= MOST_PIECES);
    for (int value = 0; value < count; value += PIECE_VALUES)
        list->pieces[used++] = values + value;
    list->count = used;
}

void sdpls_prefetch_neighbours(struct prefetch_list *list, const struct gather *gather,
                               const struct tile *tile)
{
    const struct tiles *tiles = gather->tiles;
    const int dim = tiles->grid->dim, outer = dim - 1;
    const int layers = gather->scheme->reach * tile_stride(dim, outer);
    if (tiles->is_banded || dim == 2)
        prefetch_range(list, phi_beside(tiles, tile, 1, gather->copy), TILE_CELLS);
    if (dim == 3)
        prefetch_range(list, phi_beside(tiles, tile, 3, gather->copy), TILE_CELLS);
    prefetch_range(list, phi_beside(tiles, tile, 2 * outer, gather->copy) + TILE_CELLS - layers,
                   layers);
    prefetch_range(list, phi_beside(tiles, tile, 2 * outer + 1, gather->copy), layers);
}

void sdpls_prefetch_cells(struct prefetch_list *list, const struct tile *tile, const double *values)
{
    int used = list->count;
    ASSERT(used + TILE_CELLS / PIECE_VALUES <= MOST_PIECES);
    for (int cell = 0; cell < TILE_CELLS; cell += PIECE_VALUES) {
        uint64_t moving;
        memcpy(&moving, &tile->moving.bits[cell / 8], sizeof moving);
        list->pieces[used] = values + cell;
        used += moving != 0;
    }
    list->count = used;
}

void sdpls_prefetch_flow(struct lookahead *ahead, struct flow_layout layout,
                         const struct tile *tile, const double *flow)
{
    ahead->lines = tile->moving_runs;
    ahead->arrays = flow;
    ahead->count = flow_side(layout, 0) / TILE_PITCH;
    ahead->pitch = TILE_PITCH;
}
