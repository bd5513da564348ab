/* A cell belongs to the piece that is the fewest layers away. One that is as near to two pieces
 * counts for the lesser name, but neither shifts it: so they hardly feel each other's shifts. */
#include "stepper/conserve/conserver.h"

#include "base/threads.h"

/* The seeds in the blocks around one block. */
struct surroundings {
    const struct conserver *conserver;
    int layers; /* those further away do not count */
    int count;
    struct {
        int block;
        const struct seed *first;
    } lists[MOST_AROUND];
};

static struct surroundings surroundings_of(const struct conserver *conserver,
                                           const struct volume_block *block, int layers)
{
    struct surroundings around = {.conserver = conserver, .layers = layers};
    for (int n = 0; n < conserver->blocks.around_count; n++) {
        const struct seed *first =
            first_seed_of(conserver, block->number + conserver->blocks.around[n]);
        around.lists[around.count].block = conserver->grid->dim == 3 ? n : n + 9;
        around.lists[around.count].first = first;
        around.count += first != NULL;
    }
    return around;
}

static bool may_reach(const struct surroundings *around, int list, const struct seed *seed)
{
    return around->layers > SHIFT_LAYERS ||
           seed->reaches >> (MOST_AROUND - 1 - around->lists[list].block) & 1;
}

/* The piece with the least name above `after`, or -1. */
static int64_t next_piece(const struct surroundings *around, int64_t after)
{
    const struct piece *pieces = around->conserver->pieces;
    int64_t found = -1;
    for (int list = 0; list < around->count; list++)
        for (const struct seed *seed = around->lists[list].first; seed;
             seed = next_seed(around->conserver, seed))
            if (may_reach(around, list, seed) && pieces[seed->piece].name > after &&
                (found < 0 || pieces[seed->piece].name < pieces[found].name))
                found = seed->piece;
    return found;
}

/* The cells of one piece in the blocks around. */
struct piece_cells {
    const struct cell_mask *in[MOST_AROUND];
    struct cell_mask joined[MOST_AROUND]; /* where several of its parts share a block */
};

static void collect_cells(const struct surroundings *around, int64_t name,
                          struct piece_cells *cells)
{
    static const struct cell_mask none;
    const struct conserver *conserver = around->conserver;
    for (int n = 0; n < MOST_AROUND; n++)
        cells->in[n] = &none;
    for (int list = 0; list < around->count; list++)
        for (const struct seed *seed = around->lists[list].first; seed;
             seed = next_seed(conserver, seed)) {
            const int n = around->lists[list].block;
            if (conserver->pieces[seed->piece].name != name)
                continue;
            if (cells->in[n] == &none) {
                cells->in[n] = &seed->cells;
                continue;
            }
            struct cell_mask both = seed->cells;
            mask_join(&both, cells->in[n]);
            cells->joined[n] = both;
            cells->in[n] = &cells->joined[n];
        }
}

/* The block's cells that are at most so many layers from the piece. */
static struct cell_mask cells_within(const struct surroundings *around,
                                     const struct piece_cells *cells, int layers)
{
    struct cell_mask within;
    KERNEL(spread_cells, around->conserver->grid->isa)(cells->in, layers, &within);
    return within;
}

/* Gives each cell within reach to the nearest piece; those within `first_layer` count as equally
 * near. Returns the cells that are as near to two. */
static struct cell_mask contest(const struct surroundings *around, int first_layer,
                                struct volume_block *block, struct cell_mask *core)
{
    struct cell_mask taken[OWNED_LAYERS + 1] = {{{0}}}, tied = {{0}};
    const struct cell_mask real = mask_of_extent(block->shape.length);
    const struct piece *pieces = around->conserver->pieces;
    const int64_t first = next_piece(around, -1);
    block->sole_owner = (int32_t)first;
    for (int64_t piece = first, next; piece >= 0; piece = next) {
        struct cell_mask won = {{0}}, nearer = {{0}}, level = {{0}};
        struct piece_cells cells;
        collect_cells(around, pieces[piece].name, &cells);
        for (int layer = first_layer; layer <= around->layers; layer++) {
            const struct cell_mask within = cells_within(around, &cells, layer);
            for (int k = 0; k < BLOCK; k++) {
                const uint64_t own = within.plane[k] & real.plane[k], other = taken[layer].plane[k];
                won.plane[k] |= own & ~other;
                level.plane[k] |= own & other & ~nearer.plane[k];
                nearer.plane[k] |= own | other;
                taken[layer].plane[k] |= own;
            }
        }
        mask_remove(&tied, &won);
        mask_join(&tied, &level);
        if (core) {
            const struct cell_mask own = cells_within(around, &cells, CORE_LAYERS);
            mask_join(core, &own);
        }
        next = next_piece(around, pieces[piece].name);
        if (piece == first && next < 0)
            break;
        block->sole_owner = SEVERAL_OWNERS;
        FOR_EACH_IN_MASK (offset, &won)
            block->owner[offset] = (int32_t)piece;
    }
    block->owned = taken[around->layers];
    return tied;
}

void sdpls_find_far_owners(const struct conserver *conserver, struct volume_block *block)
{
    const struct surroundings around = surroundings_of(conserver, block, OWNED_LAYERS);
    (void)contest(&around, 0, block, NULL);
}

/* Most pieces are too far apart to claim the same cell, and need no count of the layers. */
static sdpls_status prepare_block(void *context, int64_t item, int thread)
{
    (void)thread;
    const struct conserver *conserver = context;
    struct volume_block *block = conserver->shifted.items[item];
    prefetch_block(&conserver->shifted, item + 1);
    const struct surroundings around = surroundings_of(conserver, block, SHIFT_LAYERS);
    block->core = (struct cell_mask){{0}};
    struct cell_mask tied = contest(&around, SHIFT_LAYERS, block, &block->core);
    if (!mask_is_empty(&tied))
        tied = contest(&around, 0, block, NULL);
    block->reached = block->owned;
    mask_remove(&block->reached, &tied);
    block->is_shifted = !mask_is_empty(&block->reached);
    if (block->is_shifted)
        sdpls_find_weights(conserver, block);
    return SDPLS_OK;
}

static sdpls_status list_block(struct conserver *conserver, int64_t number)
{
    const struct volume_block *known = block_in_use(&conserver->blocks, number);
    if ((known && known->is_listed) || !sdpls_block_is_stored(conserver, number))
        return SDPLS_OK;
    TRY(sdpls_use_block(conserver, number));
    conserver->blocks.at[number]->is_listed = true;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
    LIST_APPEND(&conserver->shifted, conserver->blocks.at[number], "the list of blocks");
    return SDPLS_OK;
}

/* A guest's block lies on the lattice's border, so not all around it exist. */
static sdpls_status list_blocks_around(struct conserver *conserver, const struct seed *seed)
{
    const struct block_store *blocks = &conserver->blocks;
    for (int n = 0; n < blocks->around_count; n++) {
        const int64_t number = seed->block + blocks->around[n];
        if (seed->reaches >> (conserver->grid->dim == 3 ? n : n + 9) & 1 && number >= 0 &&
            number < lattice_count(&blocks->lattice))
            TRY(list_block(conserver, number));
    }
    return SDPLS_OK;
}

sdpls_status sdpls_find_territories(struct conserver *conserver)
{
    conserver->shifted.count = 0;
    for (int64_t i = 0; i < conserver->seeds.count; i++) {
        struct seed *seed = &conserver->seeds.items[i];
        seed->reaches = KERNEL(blocks_reached, conserver->grid->isa)(&seed->cells, SHIFT_LAYERS);
        TRY(list_blocks_around(conserver, seed));
    }
    return sdpls_parallel_for(conserver->stepper->call.threads, conserver->shifted.count,
                              prepare_block, conserver);
}

/* This waits for the block's first move, which reads its phi anyway. */
static void find_fade(const struct conserver *conserver, int64_t item, const struct patch *phi)
{
    const enum isa isa = conserver->grid->isa;
    const struct block_list *list = &conserver->shifted;
    struct volume_block *block = list->items[item];
    const struct box next = list->items[smaller_index(item + 1, list->count - 1)]->cells;
    const struct fade_rule rule = {FADE_START / FADE_END, FADE_END, block->core, block->reached,
                                   sdpls_block_phi(conserver->blocks.tiles, next).first};
    KERNEL(fade_shift, isa)
    (phi->first, phi->stride, &block->metric->sizes, &rule, block->weights.fade, &block->reached);
    block->has_fade = true;
}

static sdpls_status move_block(void *context, int64_t item, int thread)
{
    (void)thread;
    struct conserver *conserver = context;
    const enum isa isa = conserver->grid->isa;
    struct volume_block *block = conserver->shifted.items[item];
    struct cell_mask moved = {{0}};
    bool has_flipped = false;
    for (struct cell_mask left = block->reached; !mask_is_empty(&left);) {
        const int32_t owner = owner_of(block, mask_next(&left, 0));
        struct cell_mask cells = left;
        if (block->sole_owner == SEVERAL_OWNERS)
            FOR_EACH_IN_MASK (offset, &left)
                cells.plane[offset >> 6] ^= (uint64_t)(block->owner[offset] != owner)
                                            << (offset & 63);
        mask_remove(&left, &cells);
        const struct move move = conserver->pieces[owner].move;
        if (move.from == move.to || (move.floor > 0 && block->heaviest <= move.floor))
            continue;
        prefetch_block(&conserver->shifted, item + 2);
        const struct patch phi = sdpls_block_phi(conserver->blocks.tiles, block->cells);
        if (!block->has_fade)
            find_fade(conserver, item, &phi);
        for (int k = 0; k < BLOCK; k++)
            cells.plane[k] &= block->reached.plane[k];
        has_flipped |= KERNEL(move_cells, isa)(phi.first, phi.stride, &block->metric->sizes, &cells,
                                               block->weights, move, &moved);
    }
    if (!mask_is_empty(&moved))
        sdpls_note_shift(conserver, block, &moved, has_flipped);
    return SDPLS_OK;
}

void sdpls_apply_moves(struct conserver *conserver)
{
    (void)sdpls_parallel_for(conserver->stepper->call.threads, conserver->shifted.count, move_block,
                             conserver);
}
