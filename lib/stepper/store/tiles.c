#include "stepper/store/tiles.h"

#include "base/memory.h"

/* Tiles are allocated in chunks and reused, so that a moving band allocates nothing. */
struct chunk {
    struct chunk *next;
    struct tile *tiles;
    double *values;
};

static struct cell_set cells_of(int dim, struct box part)
{
    struct cell_set set = {{0}};
    FOR_EACH_CELL (cell, part)
        cell_set_add(&set,
                     (int)(cell[0] + cell[1] * tile_stride(dim, 1) + cell[2] * tile_stride(dim, 2)),
                     1);
    return set;
}

static struct box whole_tile(int dim)
{
    return (struct box){{0, 0, 0}, {tile_edge(dim, 0), tile_edge(dim, 1), tile_edge(dim, 2)}};
}

sdpls_status sdpls_tiles_init(struct tiles *tiles, const sdpls_grid *grid,
                              struct levelling levelling, const int sizes[CHANNELS])
{
    const int dim = grid->dim;
    const double width = sdpls_greatest_level(levelling, grid);
    const bool is_banded = levelling.band > 0;
    *tiles = (struct tiles){
        .grid = grid,
        .width = width,
        .is_banded = is_banded,
        .levels_vary = sdpls_levels_vary(levelling, grid),
        .lattice = lattice_of(grid, tile_edge(dim, 0), tile_edge(dim, 1), tile_edge(dim, 2))};
    for (int channel = 0; channel < CHANNELS; channel++) {
        tiles->offset[channel + 1] = tiles->offset[channel] + sizes[channel];
        tiles->copies += channel < CHANNEL_FLOW && sizes[channel] > 0;
    }
    for (int copy = 0; copy < PHI_COPIES; copy++)
        tiles->views[copy] = (struct tiles_view){tiles, copy};
    const int phi_size = tiles->offset[CHANNEL_FLOW];
    for (int axis = 0; axis < 3; axis++) {
        const int cells = tile_edge(dim, axis);
        tiles->wraps[axis] = axis < dim && grid_is_periodic(grid, axis) &&
                             lattice_spans(grid, axis) && grid->domain.hi[axis] % cells == 0;
        tiles->faces[2 * axis] = cells_of(dim, box_slice(whole_tile(dim), axis, 0, 1));
        tiles->faces[2 * axis + 1] =
            cells_of(dim, box_slice(whole_tile(dim), axis, cells - 1, cells));
    }
    const int64_t count = lattice_count(&tiles->lattice);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
    ALLOCATE(tiles->stored, count, "the stepper's table of tiles");
    ALLOCATE(tiles->state, count, "the stepper's table of tiles");
    ALLOCATE(tiles->values, count, "the stepper's table of tiles");
    ALLOCATE(tiles->ranges, is_banded ? count : 0, "the stepper's table of tiles");
    ALLOCATE(tiles->uniform, 2 * phi_size, "the stepper's table of tiles");
    tiles->bytes = count * (int64_t)(sizeof(struct tile *) + sizeof(double *) + 1);
    for (int i = 0; i < 2 * phi_size; i++)
        tiles->uniform[i] = i < phi_size ? width : -width;
    return sdpls_tables_init(&tiles->tables, grid, levelling);
}

static void free_chunk(struct chunk *chunk)
{
    free(chunk->tiles);
    free(chunk->values);
    free(chunk);
}

void sdpls_tiles_clear(struct tiles *tiles)
{
    while (tiles->chunks) {
        struct chunk *chunk = tiles->chunks;
        tiles->chunks = chunk->next;
        free_chunk(chunk);
    }
    sdpls_tables_clear(&tiles->tables);
    free(tiles->stored);
    free(tiles->values);
    free(tiles->state);
    free(tiles->ranges);
    free(tiles->active);
    free(tiles->uniform);
    *tiles = (struct tiles){0};
}

static sdpls_status add_chunk(struct tiles *tiles, int64_t count)
{
    const char *what = "the stepper's tiles; a narrow band needs fewer";
    const size_t tile_bytes = (size_t)tiles->offset[CHANNELS] * sizeof(double);
    struct chunk *chunk;
    ALLOCATE(chunk, 1, what);
    /* The values stay untouched here, so that each page lands near the thread that works on it. */
    chunk->values = sdpls_allocate(count, tile_bytes, what);
    chunk->tiles = chunk->values ? sdpls_allocate(count, sizeof(struct tile), what) : NULL;
    struct tile **active =
        chunk->tiles ? sdpls_allocate(tiles->capacity + count, sizeof(struct tile *), what) : NULL;
    if (!active) {
        free_chunk(chunk);
        return TRACE(SDPLS_ERROR_MEMORY);
    }
    for (int64_t i = 0; i < tiles->active_count; i++)
        active[i] = tiles->active[i];
    free(tiles->active);
    tiles->active = active;
    for (int64_t i = count - 1; i >= 0; i--) {
        chunk->tiles[i] = (struct tile){.values = chunk->values + i * tiles->offset[CHANNELS],
                                        .next_free = tiles->free};
        tiles->free = &chunk->tiles[i];
    }
    chunk->next = tiles->chunks;
    tiles->chunks = chunk;
    tiles->capacity += count;
    tiles->bytes += count * (int64_t)(tile_bytes + sizeof(struct tile) + sizeof(struct tile *));
    return SDPLS_OK;
}

sdpls_status sdpls_tiles_reserve(struct tiles *tiles, int64_t count)
{
    const int64_t missing = tiles->active_count + count - tiles->capacity;
    if (missing <= 0)
        return SDPLS_OK;
    const int64_t ample =
        smaller_index(tiles->capacity / 8, box_cells(tiles->lattice.pieces) - tiles->capacity);
    return add_chunk(tiles, larger_index(missing, ample));
}

void sdpls_tiles_add_cells(const struct tiles *tiles, const struct tile *tile, struct box cells,
                           struct cell_set *set)
{
    const struct patch values = tile_patch(tiles->grid->dim, tile->values, tile->cells);
    const struct box part = box_intersect(cells, tile->cells);
    FOR_EACH_CELL (cell, part)
        cell_set_add(set, (int)(patch_at(&values, cell) - tile->values), 1);
}

struct cell_set sdpls_tiles_real_cells(const struct tiles *tiles, struct box cells)
{
    struct cell_set all;
    if (box_cells(cells) == TILE_CELLS) {
        memset(&all, 0xff, sizeof all);
        return all;
    }
    return cells_of(tiles->grid->dim, (struct box){{0, 0, 0},
                                                   {box_length(cells, 0), box_length(cells, 1),
                                                    box_length(cells, 2)}});
}

struct tile *sdpls_tiles_store(struct tiles *tiles, const int64_t index[3])
{
    struct tile *tile = tiles->free;
    tiles->free = tile->next_free;
    *tile = (struct tile){.index = {index[0], index[1], index[2]},
                          .cells = lattice_cells(&tiles->lattice, index),
                          .moving_lines = {UINT64_MAX, UINT64_MAX, UINT64_MAX},
                          .moving_runs = UINT64_MAX,
                          .values = tile->values};
    tile->moving = sdpls_tiles_real_cells(tiles, tile->cells);
    /* Kernels run over whole tiles, so the padding must be finite. */
    if (box_cells(tile->cells) < TILE_CELLS)
        memset(tile->values, 0, (size_t)tiles->offset[CHANNELS] * sizeof(double));
    const int64_t number = tile_number(tiles, index);
    tiles->stored[number] = tiles->active[tiles->active_count++] = tile;
    tiles->values[number] = tile->values;
    tiles->state[number] &= (uint8_t)~TILE_WANTED;
    return tile;
}

void sdpls_tiles_drop(struct tiles *tiles, int64_t number)
{
    tiles->stored[number] = NULL;
    tiles->values[number] =
        tiles->uniform + (tiles->state[number] & TILE_INSIDE ? tiles->offset[CHANNEL_FLOW] : 0);
}

static int compare_indices(const void *first, const void *second)
{
    const struct tile *a = *(struct tile *const *)first, *b = *(struct tile *const *)second;
    int axis = 2;
    while (axis > 0 && a->index[axis] == b->index[axis])
        axis--;
    return (a->index[axis] > b->index[axis]) - (a->index[axis] < b->index[axis]);
}

void sdpls_tiles_tidy(struct tiles *tiles)
{
    int64_t kept = 0;
    bool in_order = true;
    for (int64_t i = 0; i < tiles->active_count; i++) {
        struct tile *tile = tiles->active[i];
        if (tiles->stored[tile_number(tiles, tile->index)] == tile) {
            in_order =
                in_order && (kept == 0 || compare_indices(&tiles->active[kept - 1], &tile) < 0);
            tiles->active[kept++] = tile;
        } else {
            tile->next_free = tiles->free;
            tiles->free = tile;
        }
    }
    tiles->active_count = kept;
    if (!in_order)
        qsort(tiles->active, (size_t)kept, sizeof(struct tile *), compare_indices);
}

int64_t sdpls_tiles_moving_cells(const struct tiles *tiles)
{
    if (!tiles->is_banded)
        return box_cells(lattice_local_box(tiles->grid));
    int64_t count = 0;
    for (int64_t i = 0; i < tiles->active_count; i++) {
        uint64_t words[TILE_CELLS / 64];
        memcpy(words, &tiles->active[i]->moving, sizeof words);
        for (int word = 0; word < TILE_CELLS / 64; word++)
            count += __builtin_popcountll(words[word]);
    }
    return count;
}

void sdpls_tiles_read(const struct tiles *tiles, int copy, const struct patch *to)
{
    const sdpls_grid *grid = tiles->grid;
    const struct box indices = lattice_covering(&tiles->lattice, to->box);
    FOR_EACH_CELL (index, indices) {
        struct patch from = tile_patch(grid->dim, phi_at_index(tiles, index, copy),
                                       lattice_cells(&tiles->lattice, index));
        sdpls_patch_copy(grid->isa, &from, to);
    }
}

bool sdpls_tiles_are_level(const struct tiles *tiles, struct box cells, double *value)
{
    const struct box indices = lattice_covering(&tiles->lattice, cells);
    const double *first = tiles->values[tile_number(tiles, indices.lo)];
    FOR_EACH_CELL (index, indices)
        if (tiles->stored[tile_number(tiles, index)] ||
            tiles->values[tile_number(tiles, index)] != first)
            return false;
    *value = *first;
    return true;
}

bool sdpls_tiles_meet(const struct tiles *tiles, struct box cells)
{
    cells = box_intersect(cells, tiles->lattice.cells);
    if (box_is_empty(cells))
        return false;
    const struct box indices = lattice_covering(&tiles->lattice, cells);
    FOR_EACH_CELL (index, indices)
        if (tiles->stored[tile_number(tiles, index)])
            return true;
    return false;
}

static double level_at(const struct tiles *tiles, const int64_t cell[3])
{
    const struct tile_metric metric = tables_at(&tiles->tables, cell);
    double level = 0;
    for (int axis = 0; axis < tiles->grid->dim; axis++)
        level = larger(level, *metric_table(&metric, axis, TABLE_LEVEL));
    return level;
}

void sdpls_tiles_lower_plateau(const struct tiles *tiles, const struct patch *values)
{
    if (!tiles->levels_vary)
        return;
    FOR_EACH_CELL (cell, values->box) {
        double *value = patch_at(values, cell);
        if (fabs(*value) == tiles->width)
            *value = copysign(level_at(tiles, cell), *value);
    }
}

double sdpls_tiles_edge_at(const struct tiles *tiles, const int64_t cell[3])
{
    return tiles->levels_vary ? level_at(tiles, cell) * (tiles->edge / tiles->width) : tiles->edge;
}
