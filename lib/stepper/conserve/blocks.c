#include "stepper/conserve/blocks.h"

static const char purpose[] = "the blocks that keep the volume";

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
    for (int offset = 0; offset < BLOCK_CELLS; offset++)
        store->even_weight[offset] = (float)LEAST_WEIGHT;
    return SDPLS_OK;
}

static void free_blocks(struct block_list *list)
{
    for (int64_t i = 0; i < list->count; i++) {
        free(list->items[i]->faces);
        free(list->items[i]);
    }
    free(list->items);
}

void sdpls_blocks_clear(struct block_store *store)
{
    free_blocks(&store->used);
    free_blocks(&store->spare);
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

/* One allocation holds the block and its arrays. Either list has room for all blocks. */
static sdpls_status add_spare(struct block_store *store)
{
    const int dim = store->tiles->grid->dim;
    const size_t cells = (size_t)block_size(dim), faces = 2 * (size_t)dim * cells / BLOCK;
    const size_t head = (sizeof(struct volume_block) + 63) / 64 * 64;
    /* NOLINTBEGIN(bugprone-sizeof-expression): the entries are pointers */
    LIST_RESERVE(&store->used, store->used.count + 1, purpose);
    LIST_RESERVE(&store->spare, store->used.count + 1, purpose);
    /* NOLINTEND(bugprone-sizeof-expression) */
    struct volume_block *block =
        sdpls_allocate_zeros(1,
                             head + (cells + faces) * sizeof(double) +
                                 cells * (sizeof(struct marked_cell) + 4 * sizeof(float)),
                             purpose);
    if (!block)
        return TRACE(SDPLS_ERROR_MEMORY);
    block->fractions.values = (double *)(void *)((char *)block + head);
    block->on_side = block->fractions.values + cells;
    block->marks = (struct marked_cell *)(block->on_side + faces);
    block->defect = (float *)(block->marks + cells);
    block->weights.fade = block->defect + cells;
    block->own_weight = block->weights.fade + cells;
    block->owner = (int32_t *)(block->own_weight + cells);
    store->spare.items[store->spare.count++] = block;
    return SDPLS_OK;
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
            TRY(add_spare(store));
        block = store->spare.items[--store->spare.count];
        store->at[number] = store->used.items[store->used.count++] = block;
        block->number = number;
        block->cells = sdpls_block_cells(store, number);
        block->shape = shape_of_cells(store->tiles->grid->dim, block->cells);
        block->faces_revision = 0;
        keeps = false;
        if (!box_is_empty(block->cells))
            sdpls_find_block_metric(store->tiles, store->unit, block->cells, &block->metric);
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
