/* A table of the blocks' signs says where a cell may be cut, so that only those blocks are read. */
#include "stepper/conserve/visits.h"

#include "base/threads.h"
#include "stepper/conserve/at_solid.h"

/* An entry has seven bits for the negative cells: a bit per face of the block that has one, then
 * one for the whole block. The next seven are the same for the other cells. */
enum {
    ANYWHERE = 1 << 6,
    ALL_NEGATIVE = (1 << 7) - 1,
    POSITIVE = 7,
    SIGNS = (1 << 14) - 1,
    IS_STORED = 1 << 14,
    NEEDS_SCAN = 1 << 15,
    FEELS_SHIFT = 1 << 16, /* its cuts read a cell that has just moved */
    /* These are found anew in each step. */
    WAS_VISITED = 1 << 17,
    STARTED_INSIDE = 1 << 18, /* it had a negative cell before the stages */
    READS_GHOSTS = 1 << 19,   /* beyond a side */
    READS_UNSEEN = 1 << 20,   /* cells that this table does not follow: a halo's, or a solid's */
    IS_BURIED = 1 << 21       /* in a solid */
};

struct choice {
    struct conserver *conserver;
    enum occasion occasion;
};

static unsigned faces_with(const struct cell_mask *cells)
{
    uint64_t any = 0;
    for (int k = 0; k < BLOCK; k++)
        any |= cells->plane[k];
    const uint64_t on_face[] = {any & MASK_FIRST_COLUMN,
                                any & MASK_FIRST_COLUMN << (BLOCK - 1),
                                any & 0xff,
                                any >> BLOCK * (BLOCK - 1),
                                cells->plane[0],
                                cells->plane[BLOCK - 1],
                                any};
    unsigned bits = 0;
    for (int face = 0; face < 7; face++)
        bits |= (unsigned)(on_face[face] != 0) << face;
    return bits;
}

static sdpls_status scan_block(void *context, int64_t item, int thread)
{
    (void)thread;
    const struct choice *choice = context;
    const struct conserver *conserver = choice->conserver;
    const int64_t number = conserver->stored.items[item];
    uint32_t *entry = &conserver->signs[number];
    if (choice->occasion != AFTER_STAGES && !(*entry & NEEDS_SCAN))
        return SDPLS_OK;
    const struct box cells = sdpls_block_cells(&conserver->blocks, number);
    const struct block_shape shape = shape_of_cells(conserver->grid->dim, cells);
    const struct patch phi = sdpls_block_phi(conserver->blocks.tiles, cells);
    struct cell_mask negative, positive = mask_of_extent(shape.length);
    const int64_t later =
        conserver->stored.items[smaller_index(item + 1, conserver->stored.count - 1)];
    const struct patch next = choice->occasion == AFTER_SHIFT
                                  ? phi
                                  : sdpls_block_phi(conserver->blocks.tiles,
                                                    sdpls_block_cells(&conserver->blocks, later));
    KERNEL(negative_cells, conserver->grid->isa)
    (phi.first, phi.stride, &shape, next.first, &negative);
    mask_remove(&positive, &negative);
    if (conserver->negative)
        conserver->negative[number] = negative;
    *entry = (*entry & ~(uint32_t)(SIGNS | NEEDS_SCAN)) | faces_with(&negative) |
             faces_with(&positive) << POSITIVE;
    return SDPLS_OK;
}

/* The stages store and release no tile, so this holds for the whole step. */
static sdpls_status list_stored_blocks(struct conserver *conserver)
{
    const struct tiles *tiles = conserver->blocks.tiles;
    const struct lattice *lattice = &conserver->blocks.lattice;
    const bool is_current = conserver->stepper->conservation.is_current;
    conserver->stored.count = 0;
    FOR_EACH_CELL (tile, tiles->lattice.pieces) {
        const bool is_stored = tiles->stored[tile_number(tiles, tile)];
        const bool inside = !is_stored && *phi_at_index(tiles, tile, tiles->current) < 0;
        struct box blocks = {{0, 0, 0}, {1, 1, 1}};
        for (int axis = 0; axis < tiles->grid->dim; axis++) {
            const int64_t count = tile_edge(tiles->grid->dim, axis) / BLOCK;
            blocks.lo[axis] = 1 + tile[axis] * count;
            blocks.hi[axis] = smaller_index(blocks.lo[axis] + count, lattice->pieces.hi[axis] - 1);
        }
        FOR_EACH_CELL (index, blocks) {
            const int64_t number = lattice_number(lattice, index);
            uint32_t *entry = &conserver->signs[number];
            if (!is_stored)
                *entry = inside ? ALL_NEGATIVE | STARTED_INSIDE : ALL_NEGATIVE << POSITIVE;
            else if (!is_current || !(*entry & IS_STORED))
                *entry = IS_STORED | NEEDS_SCAN;
            if (is_stored)
                LIST_APPEND(&conserver->stored, number, "the list of blocks");
        }
    }
    return SDPLS_OK;
}

sdpls_status sdpls_use_block(struct conserver *conserver, int64_t number)
{
    return sdpls_blocks_use(&conserver->blocks, number, conserver->signs[number] & STARTED_INSIDE,
                            false);
}

bool sdpls_block_is_stored(const struct conserver *conserver, int64_t number)
{
    return conserver->signs[number] & IS_STORED;
}

/* Which signs may lie within one cell of a block. */
static unsigned signs_around(const struct conserver *conserver, int64_t number, struct box cells)
{
    static const unsigned facing[3] = {2, 0, 1};
    const struct block_store *blocks = &conserver->blocks;
    unsigned found = 0;
    int64_t steps[3][3];
    find_steps(blocks->tiles, cells, 1, steps);
#pragma GCC unroll 27
    for (int n = 0; n < MOST_AROUND; n++) {
        if (n == blocks->around_count)
            break;
        const unsigned entry = conserver->signs[number + steps[0][n % 3] + steps[1][n / 3 % 3] +
                                                (blocks->around_count > 9 ? steps[2][n / 9] : 0)];
        const unsigned faces = ANYWHERE | facing[n % 3] | facing[n / 3 % 3] << 2 |
                               (blocks->around_count > 9 ? facing[n / 9] << 4 : 0);
        found |= ((entry & faces) == faces ? ANYWHERE : 0) |
                 ((entry >> POSITIVE & faces) == faces ? ANYWHERE << POSITIVE : 0);
    }
    return found;
}

/* A shift can change no fraction that is a whole block from its piece. */
static bool is_near_a_piece(const struct conserver *conserver, int64_t number)
{
    int32_t any = 0;
    for (int n = 0; n < conserver->blocks.around_count; n++)
        any |= conserver->first_seed[number + conserver->blocks.around[n]];
    return any != 0;
}

void sdpls_note_shift(struct conserver *conserver, const struct volume_block *block,
                      const struct cell_mask *moved, bool has_flipped)
{
    const sdpls_grid *grid = conserver->grid;
    const struct box read = read_for(grid, block->cells);
    const int layers = box_covers(grid_clip(grid, read), read) ? 2 : 3;
    conserver->felt_in[block->number] = KERNEL(blocks_reached, grid->isa)(moved, layers);
    conserver->signs[block->number] |= has_flipped ? NEEDS_SCAN : 0;
}

/* What holds for a block throughout the step, given the signs at its start. */
static uint32_t classify(const struct conserver *conserver, int64_t number)
{
    const struct tiles *tiles = conserver->blocks.tiles;
    const struct box cells = sdpls_block_cells(&conserver->blocks, number),
                     read = read_for(conserver->grid, cells);
    const enum block_kind kind = sdpls_solid_kind(conserver->stepper->immersed.solid, cells);
    const uint32_t start = conserver->signs[number] & ANYWHERE ? STARTED_INSIDE : 0;
    if (kind != ALL_FLUID)
        return start | (kind == AT_WALL ? READS_UNSEEN : IS_BURIED);
    if (!is_in_tiles(tiles, grid_clip(conserver->grid, read)))
        return start | READS_UNSEEN;
    return start | (is_in_tiles(tiles, read) ? 0 : READS_GHOSTS);
}

static bool needs_visit(const struct choice *choice, int64_t number)
{
    const struct conserver *conserver = choice->conserver;
    const uint32_t entry = conserver->signs[number];
    if (entry & READS_UNSEEN)
        return choice->occasion != AFTER_SHIFT || is_near_a_piece(conserver, number);
    if (entry & IS_BURIED || (choice->occasion == AFTER_SHIFT && !(entry & FEELS_SHIFT)))
        return false;
    if (entry & (WAS_VISITED | READS_GHOSTS))
        return true;
    const unsigned others = entry & STARTED_INSIDE ? ANYWHERE << POSITIVE : ANYWHERE;
    return signs_around(conserver, number, sdpls_block_cells(&conserver->blocks, number)) & others;
}

/* Flags the blocks whose cuts read a cell that has moved. */
static void spread_shift(struct conserver *conserver, int64_t number)
{
    int64_t steps[3][3];
    find_steps(conserver->blocks.tiles, sdpls_block_cells(&conserver->blocks, number), 1, steps);
    for (uint32_t *left = &conserver->felt_in[number]; *left; *left &= *left - 1) {
        const int n = __builtin_ctz(*left);
        conserver->signs[number + steps[0][n % 3] + steps[1][n / 3 % 3] + steps[2][n / 9]] |=
            FEELS_SHIFT;
    }
}

sdpls_status sdpls_choose_visits(struct conserver *conserver, enum occasion occasion)
{
    struct choice choice = {conserver, occasion};
    if (occasion == BEFORE_STAGES)
        TRY(list_stored_blocks(conserver));
    TRY(sdpls_parallel_for(conserver->stepper->call.threads, conserver->stored.count, scan_block,
                           &choice));
    for (int64_t i = 0; occasion == AFTER_SHIFT && i < conserver->stored.count; i++)
        if (conserver->felt_in[conserver->stored.items[i]])
            spread_shift(conserver, conserver->stored.items[i]);
    conserver->visited.count = 0;
    for (int64_t i = 0; i < conserver->stored.count; i++) {
        const int64_t number = conserver->stored.items[i];
        uint32_t *entry = &conserver->signs[number];
        if (occasion == BEFORE_STAGES)
            *entry = (*entry & (SIGNS | IS_STORED)) | classify(conserver, number);
        if (!needs_visit(&choice, number))
            continue;
        if (!(*entry & WAS_VISITED))
            TRY(sdpls_blocks_use(&conserver->blocks, number, *entry & STARTED_INSIDE,
                                 occasion == BEFORE_STAGES));
        *entry |= WAS_VISITED;
        struct volume_block *block = conserver->blocks.at[number];
        if (occasion == BEFORE_STAGES && conserver->stepper->conservation.is_current &&
            block->has_kept && is_inner(conserver->grid, block))
            continue;
        /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
        LIST_APPEND(&conserver->visited, block, "the list of blocks");
    }
    for (int64_t i = 0; i < conserver->stored.count; i++)
        conserver->signs[conserver->stored.items[i]] &= ~(uint32_t)FEELS_SHIFT;
    return SDPLS_OK;
}

struct cell_mask sdpls_cells_between(const struct conserver *conserver,
                                     const struct volume_block *block)
{
    static const struct cell_mask level[2] = {{{0}},
                                              {{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}}};
    int64_t steps[3][3];
    find_steps(conserver->blocks.tiles, block->cells, 1, steps);
    const struct cell_mask *negative[MOST_AROUND];
#pragma GCC unroll 27
    for (int n = 0; n < MOST_AROUND; n++) {
        const int64_t number =
            block->number + steps[0][n % 3] + steps[1][n / 3 % 3] + steps[2][n / 9];
        const uint32_t entry = conserver->signs[number];
        negative[n] =
            entry & IS_STORED ? &conserver->negative[number] : &level[(entry & ANYWHERE) != 0];
    }
    struct cell_mask between;
    KERNEL(cells_between, conserver->grid->isa)(negative, &between);
    return between;
}
