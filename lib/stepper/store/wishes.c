#include "stepper/store/wishes.h"

const struct tile *sdpls_tile_after(const struct tiles *tiles, int64_t item)
{
    const char *later =
        (const char *)tiles->active[smaller_index(item + 2, tiles->active_count - 1)];
    for (size_t byte = 0; byte < sizeof(struct tile); byte += CACHE_LINE_VALUES * sizeof(double))
        prefetch(later + byte);
    return tiles->active[smaller_index(item + 1, tiles->active_count - 1)];
}

static void wish_range(struct wish_list *wishes, const double *values, int count)
{
    int used = wishes->count;
    for (int value = 0; value < count; value += PIECE_VALUES)
        wishes->pieces[used++] = values + value;
    wishes->count = used;
}

void sdpls_wish_neighbours(struct wish_list *wishes, const struct gather *gather,
                           const struct tile *tile)
{
    const struct tiles *tiles = gather->tiles;
    const int dim = tiles->grid->dim, outer = dim - 1;
    const int layers = gather->scheme->reach * tile_stride(dim, outer);
    if (tiles->is_banded || dim == 2)
        wish_range(wishes, phi_beside(tiles, tile, 1, gather->copy), TILE_CELLS);
    if (dim == 3)
        wish_range(wishes, phi_beside(tiles, tile, 3, gather->copy), TILE_CELLS);
    wish_range(wishes, phi_beside(tiles, tile, 2 * outer, gather->copy) + TILE_CELLS - layers,
               layers);
    wish_range(wishes, phi_beside(tiles, tile, 2 * outer + 1, gather->copy), layers);
}

void sdpls_wish_cells(struct wish_list *wishes, const struct tile *tile, const double *values)
{
    int used = wishes->count;
    for (int cell = 0; cell < TILE_CELLS; cell += PIECE_VALUES) {
        uint64_t moving;
        memcpy(&moving, &tile->moving.bits[cell / 8], sizeof moving);
        wishes->pieces[used] = values + cell;
        used += moving != 0;
    }
    wishes->count = used;
}

void sdpls_wish_flow(struct wish_list *wishes, struct flow_layout layout, const struct tile *tile,
                     const double *flow)
{
    for (int array = 0; array < flow_side(layout, 0); array += TILE_PITCH)
        sdpls_wish_cells(wishes, tile, flow + array);
}
