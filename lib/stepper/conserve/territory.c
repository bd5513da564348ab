/* A cell belongs to the piece that is the fewest layers away. One that is as near to two pieces
 * counts for the lesser name, but neither shifts it: so they hardly feel each other's shifts. */
#include "stepper/conserve/conserver.h"

#include "base/threads.h"

static const struct seed *first_seed(const struct conserver *conserver, int64_t number)
{
    const struct volume_block *block = block_in_use(&conserver->blocks, number);
    return block && block->first_seed != NO_SEED ? &conserver->seeds.items[block->first_seed]
                                                 : NULL;
}

static const struct seed *next_seed(const struct conserver *conserver, const struct seed *seed)
{
    return seed->next != NO_SEED ? &conserver->seeds.items[seed->next] : NULL;
}

/* Of the pieces in the blocks around, the one with the least name above `after`, or -1. */
static int64_t next_piece(const struct conserver *conserver, const struct seed *const around[],
                          int64_t after)
{
    const struct piece *pieces = conserver->pieces;
    int64_t found = -1;
    for (int n = 0; n < conserver->blocks.around_count; n++)
        for (const struct seed *seed = around[n]; seed; seed = next_seed(conserver, seed))
            if (pieces[seed->piece].name > after &&
                (found < 0 || pieces[seed->piece].name < pieces[found].name))
                found = seed->piece;
    return found;
}

static void spread_piece(const struct conserver *conserver, const struct seed *const around[],
                         int64_t name, int layers, struct cell_mask within[])
{
    struct cell_mask joined[MOST_AROUND];
    const struct cell_mask *cells[MOST_AROUND] = {NULL};
    for (int n = 0; n < conserver->blocks.around_count; n++)
        for (const struct seed *seed = around[n]; seed; seed = next_seed(conserver, seed)) {
            if (conserver->pieces[seed->piece].name != name)
                continue;
            if (cells[n])
                mask_join(&joined[n], &seed->cells);
            else
                joined[n] = seed->cells;
            cells[n] = &joined[n];
        }
    KERNEL(spread_cells, conserver->grid->isa)(conserver->grid->dim, cells, layers, within);
}

/* Lets a piece take the cells that it is nearer to than all before it. `taken` is as `within`, but
 * for any of those. */
static void contest(struct volume_block *block, int64_t piece, const struct cell_mask within[],
                    struct cell_mask taken[], struct cell_mask *tied)
{
    struct cell_mask won = {{0}};
    for (int k = 0; k < block->shape.length[2]; k++) {
        uint64_t nearer = 0, level = 0;
        for (int layer = 0; layer <= OWNED_LAYERS; layer++) {
            const uint64_t own = within[layer].plane[k], other = taken[layer].plane[k];
            won.plane[k] |= own & ~other;
            level |= own & other & ~nearer;
            nearer |= own | other;
            taken[layer].plane[k] |= own;
        }
        tied->plane[k] = (tied->plane[k] & ~won.plane[k]) | level;
    }
    FOR_EACH_IN_MASK (offset, &won)
        block->owner[offset] = (int32_t)piece;
}

/* Gives the cells that a shift reaches, and those of them that touch a piece. */
static void find_owners(const struct conserver *conserver, struct volume_block *block,
                        struct fade_rule *rule)
{
    const struct seed *around[MOST_AROUND];
    for (int n = 0; n < conserver->blocks.around_count; n++)
        around[n] = first_seed(conserver, block->number + conserver->blocks.around[n]);
    struct cell_mask within[OWNED_LAYERS + 1], taken[OWNED_LAYERS + 1] = {{{0}}}, tied = {{0}};
    int64_t piece = next_piece(conserver, around, -1);
    ASSERT(piece >= 0);
    block->has_owners = true;
    if (next_piece(conserver, around, conserver->pieces[piece].name) < 0) {
        block->sole_owner = (int32_t)piece;
        spread_piece(conserver, around, conserver->pieces[piece].name, SHIFT_LAYERS, taken);
    } else {
        block->sole_owner = SEVERAL_OWNERS;
        for (; piece >= 0; piece = next_piece(conserver, around, conserver->pieces[piece].name)) {
            spread_piece(conserver, around, conserver->pieces[piece].name, OWNED_LAYERS, within);
            contest(block, piece, within, taken, &tied);
        }
    }
    rule->core = taken[1];
    rule->reached = mask_of_extent(block->shape.length);
    for (int k = 0; k < BLOCK; k++)
        rule->reached.plane[k] &= taken[SHIFT_LAYERS].plane[k] & ~tied.plane[k];
}

void sdpls_find_owners(const struct conserver *conserver, struct volume_block *block)
{
    struct fade_rule unused;
    find_owners(conserver, block, &unused);
}

static void find_weights(const struct conserver *conserver, struct volume_block *block)
{
    const struct block_store *blocks = &conserver->blocks;
    const int dim = conserver->grid->dim;
    const float *defects[MOST_AROUND];
    bool any = false;
    for (int n = 0; n < blocks->around_count; n++) {
        const struct volume_block *other = block_in_use(blocks, block->number + blocks->around[n]);
        defects[n] = other && other->has_defect ? other->defect : NULL;
        any |= defects[n] != NULL;
    }
    if (any)
        KERNEL(smooth_values, conserver->grid->isa)
    (dim, defects, (float)LEAST_WEIGHT, block->weights.weight);
    for (int offset = 0; !any && offset < block_size(dim); offset++)
        block->weights.weight[offset] = (float)LEAST_WEIGHT;
}

/* No shift moves a band's plateau, which would wake every tile. */
static double band_edge(const struct conserver *conserver)
{
    return conserver->blocks.tiles->edge;
}

static sdpls_status prepare_block(void *context, int64_t item, int thread)
{
    (void)thread;
    const struct conserver *conserver = context;
    struct volume_block *block = conserver->shifted.items[item];
    struct fade_rule rule = {.edge = band_edge(conserver)};
    rule.end = smaller(FADE_END * metric_largest_width(conserver->grid), rule.edge);
    rule.start = rule.end * (FADE_START / FADE_END);
    find_owners(conserver, block, &rule);
    block->reached = rule.reached;
    const struct patch phi = sdpls_block_phi(conserver->blocks.tiles, block->cells, NULL);
    block->is_shifted = !mask_is_empty(&rule.reached) &&
                        KERNEL(fade_shift, conserver->grid->isa)(
                            phi.first, phi.stride, &block->shape, &rule, block->weights.fade);
    if (block->is_shifted)
        find_weights(conserver, block);
    return SDPLS_OK;
}

static sdpls_status list_block(struct conserver *conserver, int64_t number)
{
    const struct volume_block *known = block_in_use(&conserver->blocks, number);
    if (known && known->is_listed)
        return SDPLS_OK;
    const struct box cells = sdpls_block_cells(&conserver->blocks, number);
    bool is_stored = false;
    if (!box_is_empty(cells))
        (void)sdpls_block_phi(conserver->blocks.tiles, cells, &is_stored);
    if (!is_stored)
        return SDPLS_OK;
    TRY(sdpls_use_block(conserver, number));
    conserver->blocks.at[number]->is_listed = true;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
    LIST_APPEND(&conserver->shifted, conserver->blocks.at[number], "the list of blocks");
    return SDPLS_OK;
}

static sdpls_status list_blocks_around(struct conserver *conserver, int64_t number)
{
    const struct lattice *lattice = &conserver->blocks.lattice;
    const struct cell_mask cells = sdpls_seeded_cells(conserver, number);
    int64_t index[3];
    lattice_index(lattice, number, index);
    struct box around = box_of_cell(index);
    for (int axis = 0; axis < conserver->grid->dim; axis++) {
        const struct cell_mask low = mask_moved(&cells, axis, BLOCK - SHIFT_LAYERS);
        const struct cell_mask high = mask_moved(&cells, axis, SHIFT_LAYERS - BLOCK);
        around.lo[axis] -= !mask_is_empty(&low);
        around.hi[axis] += !mask_is_empty(&high);
    }
    around = box_intersect(around, lattice->pieces);
    FOR_EACH_CELL (other, around)
        TRY(list_block(conserver, lattice_number(lattice, other)));
    return SDPLS_OK;
}

sdpls_status sdpls_find_territories(struct conserver *conserver)
{
    const struct block_store *blocks = &conserver->blocks;
    conserver->shifted.count = 0;
    for (int64_t i = 0; i < blocks->used.count; i++)
        if (first_seed(conserver, blocks->used.items[i]->number))
            TRY(list_blocks_around(conserver, blocks->used.items[i]->number));
    return sdpls_parallel_for(conserver->stepper->call.threads, conserver->shifted.count,
                              prepare_block, conserver);
}

/* Takes the cells of one owner out of `left`. */
static struct cell_mask take_cells_of(const struct volume_block *block, int32_t owner,
                                      struct cell_mask *left)
{
    struct cell_mask cells = *left;
    if (block->sole_owner == SEVERAL_OWNERS) {
        cells = (struct cell_mask){{0}};
        FOR_EACH_IN_MASK (offset, left)
            if (block->owner[offset] == owner)
                mask_add(&cells, offset);
    }
    mask_remove(left, &cells);
    return cells;
}

static sdpls_status move_block(void *context, int64_t item, int thread)
{
    (void)thread;
    struct conserver *conserver = context;
    const struct volume_block *block = conserver->shifted.items[item];
    for (struct cell_mask left = block->reached; block->is_shifted && !mask_is_empty(&left);) {
        const int32_t owner = owner_of(block, mask_next(&left, 0));
        const struct cell_mask cells = take_cells_of(block, owner, &left);
        const struct move move = conserver->pieces[owner].move;
        if (move.from == move.to)
            continue;
        const struct patch phi = sdpls_block_phi(conserver->blocks.tiles, block->cells, NULL);
        KERNEL(move_cells, conserver->grid->isa)
        (phi.first, phi.stride, &block->shape, &cells, block->weights, move, band_edge(conserver));
        sdpls_note_shift(conserver, block);
    }
    return SDPLS_OK;
}

void sdpls_apply_moves(struct conserver *conserver)
{
    (void)sdpls_parallel_for(conserver->stepper->call.threads, conserver->shifted.count, move_block,
                             conserver);
}
