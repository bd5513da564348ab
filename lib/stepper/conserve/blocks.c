#include "stepper/conserve/blocks.h"

static const char purpose[] = "the blocks that keep the volume";

enum { BLOCK_HEAD = (sizeof(struct volume_block) + 63) / 64 * 64, CHUNK_BYTES = 8 << 20 };

sdpls_status sdpls_blocks_init(struct block_store *store, const struct tiles *tiles)
{
    const int dim = tiles->grid->dim;
    struct lattice *lattice = &store->lattice;
    store->tiles = tiles;
    store->unit = sdpls_volume_unit(tiles->grid);
    *lattice = lattice_of(tiles->grid, BLOCK, BLOCK, BLOCK);
    lattice->cells = box_grow(lattice->cells, dim, BLOCK);
    for (int axis = 0; axis < dim; axis++)
        lattice->pieces.hi[axis] += 2;
    const struct box steps = box_grow(box_of_cell((int64_t[3]){0}), dim, 1);
    FOR_EACH_CELL (step, steps)
        store->around[store->around_count++] = lattice_number(lattice, step);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
    ALLOCATE(store->at, lattice_count(lattice) + 1, purpose);
    if (!box_is_empty(lattice_local_box(tiles->grid)))
        sdpls_find_block_metric(tiles, store->unit, lattice_local_box(tiles->grid),
                                &store->first_metric);
    for (int offset = 0; offset < BLOCK_CELLS; offset++)
        store->even_weight[offset] = (float)LEAST_WEIGHT;
    return SDPLS_OK;
}

static void free_blocks(struct block_list *list)
{
    for (int64_t i = 0; i < list->count; i++)
        free(list->items[i]->faces);
    free(list->items);
}

void sdpls_blocks_clear(struct block_store *store)
{
    free_blocks(&store->used);
    free_blocks(&store->spare);
    for (int64_t i = 0; i < store->chunks.count; i++)
        free(store->chunks.items[i]);
    free(store->chunks.items);
    free(store->at);
}

void sdpls_blocks_next_step(struct block_store *store)
{
    int64_t kept = 0;
    for (int64_t i = 0; i < store->used.count; i++) {
        struct volume_block *block = store->used.items[i];
        if (block->step == store->step) {
            store->used.items[kept++] = block;
        } else {
            store->at[block->number] = NULL;
            store->spare.items[store->spare.count++] = block;
        }
    }
    store->used.count = kept;
    store->step++;
}

static struct volume_block *lay_out_block(char *memory, size_t cells, size_t faces)
{
    struct volume_block *block = memset(memory, 0, sizeof *block);
    block->fractions.values = memset(memory + BLOCK_HEAD, 0, cells * sizeof(double));
    block->on_side = block->fractions.values + cells;
    block->marks = (struct marked_cell *)(block->on_side + faces);
    block->defect = (float *)(block->marks + cells);
    block->weights.fade = memset(block->defect + cells, 0, cells * sizeof(float));
    block->own_weight = block->weights.fade + cells;
    block->owner = (int32_t *)(block->own_weight + cells);
    return block;
}

/* Doubles the blocks, up to chunks that get huge pages. Either list has room for all of them. */
static sdpls_status add_spares(struct block_store *store)
{
    const int dim = store->tiles->grid->dim;
    const size_t cells = (size_t)block_size(dim), faces = 2 * (size_t)dim * cells / BLOCK;
    const size_t size = BLOCK_HEAD + (cells + faces) * sizeof(double) +
                        cells * (sizeof(struct marked_cell) + 4 * sizeof(float));
    const int64_t count = smaller_index(store->used.count + 1, CHUNK_BYTES / (int64_t)size);
    /* NOLINTBEGIN(bugprone-sizeof-expression): the entries are pointers */
    LIST_RESERVE(&store->used, store->used.count + count, purpose);
    LIST_RESERVE(&store->spare, store->used.count + count, purpose);
    /* NOLINTEND(bugprone-sizeof-expression) */
    LIST_RESERVE(&store->chunks, store->chunks.count + 1, purpose);
    char *chunk = sdpls_allocate(count, size, purpose);
    if (!chunk)
        return TRACE(SDPLS_ERROR_MEMORY);
    store->chunks.items[store->chunks.count++] = chunk;
    for (int64_t i = count - 1; i >= 0; i--)
        store->spare.items[store->spare.count++] =
            lay_out_block(chunk + (size_t)i * size, cells, faces);
    return SDPLS_OK;
}

static void find_metric(const struct block_store *store, struct volume_block *block)
{
    block->metric = &block->own_metric;
    sdpls_find_block_metric(store->tiles, store->unit, block->cells, &block->own_metric);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): the bits must be the same */
    if (memcmp(block->metric, &store->first_metric, sizeof *block->metric) == 0)
        block->metric = &store->first_metric;
}

struct box sdpls_block_cells(const struct block_store *store, int64_t number)
{
    int64_t index[3];
    lattice_index(&store->lattice, number, index);
    return box_intersect(lattice_cells(&store->lattice, index),
                         lattice_local_box(store->tiles->grid));
}

sdpls_status sdpls_blocks_use(struct block_store *store, int64_t number, bool inside, bool keeps)
{
    struct volume_block *block = store->at[number];
    if (!block) {
        if (store->spare.count == 0)
            TRY(add_spares(store));
        block = store->spare.items[--store->spare.count];
        store->at[number] = store->used.items[store->used.count++] = block;
        block->number = number;
        block->cells = sdpls_block_cells(store, number);
        block->shape = shape_of_cells(store->tiles->grid->dim, block->cells);
        block->faces_revision = 0;
        keeps = false;
        if (!box_is_empty(block->cells))
            find_metric(store, block);
    }
    if (block->step == store->step)
        return SDPLS_OK;
    block->step = store->step;
    block->has_kept = keeps;
    block->has_digest &= keeps;
    if (!keeps)
        set_uniform(&block->fractions, &block->shape, inside);
    block->marked = block->owned = (struct cell_mask){{0}};
    block->has_defect = block->is_listed = block->is_shifted = block->has_fade = false;
    return SDPLS_OK;
}

struct patch sdpls_block_phi(const struct tiles *tiles, struct box cells)
{
    const int dim = tiles->grid->dim;
    const struct box own = lattice_local_box(tiles->grid);
    int64_t index[3] = {0};
    for (int axis = 0; axis < dim; axis++)
        index[axis] = (cells.lo[axis] - own.lo[axis]) / tile_edge(dim, axis);
    const struct patch tile = tile_patch(dim, phi_at_index(tiles, index, tiles->current),
                                         lattice_cells(&tiles->lattice, index));
    return patch_part(&tile, cells);
}
