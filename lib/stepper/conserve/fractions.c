/* The inside fractions of the tiles' phi, with the bits that sdpls_field_fraction gives. A table of
 * the blocks' signs says where a cell may be cut, so that only those blocks are gathered. */
#include "stepper/conserve/conserver.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/gather.h"
#include "geometry/kernels/cut.h"
#include "geometry/kernels/signs.h"
#include "geometry/spacing.h"
#include "stepper/conserve/at_solid.h"

/* An entry has seven bits for the negative cells: a bit per face of the block that has one, then
 * one for the whole block. The next seven are the same for the other cells. */
enum {
    ANYWHERE = 1 << 6,
    ALL_NEGATIVE = (1 << 7) - 1,
    POSITIVE = 7,
    FEELS_SHIFT = 1 << 14,
    STARTED_INSIDE = 1 << 15, /* it had a negative cell before the stages */
    IS_STORED = 1 << 16,
    NEEDS_SCAN = 1 << 17,
    WAS_VISITED = 1 << 18 /* in this step */
};

struct update {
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
    const struct update *update = context;
    const struct conserver *conserver = update->conserver;
    const int64_t number = conserver->stored.items[item];
    uint32_t *entry = &conserver->signs[number];
    if (update->occasion != AFTER_STAGES && !(*entry & NEEDS_SCAN))
        return SDPLS_OK;
    const struct box cells = sdpls_block_cells(&conserver->blocks, number);
    const struct block_shape shape = shape_of_cells(conserver->grid->dim, cells);
    const struct patch phi = sdpls_block_phi(conserver->blocks.tiles, cells);
    struct cell_mask negative, positive = mask_of_extent(shape.length);
    KERNEL(negative_cells, conserver->grid->isa)(phi.first, phi.stride, &shape, &negative);
    mask_remove(&positive, &negative);
    if (conserver->negative)
        conserver->negative[number] = negative;
    *entry = (*entry & (STARTED_INSIDE | IS_STORED | WAS_VISITED)) | faces_with(&negative) |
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
    return sdpls_blocks_use(&conserver->blocks, number, conserver->signs[number] & STARTED_INSIDE, false);
}

bool sdpls_block_is_stored(const struct conserver *conserver, int64_t number)
{
    return conserver->signs[number] & IS_STORED;
}

/* Whether this rank's tiles hold the cells, if need be across a periodic side that they wrap at. */
static bool is_in_tiles(const struct tiles *tiles, struct box cells)
{
    const struct box own = tiles->lattice.cells;
    for (int axis = 0; axis < 3; axis++)
        if (!tiles->wraps[axis] && (cells.lo[axis] < own.lo[axis] || cells.hi[axis] > own.hi[axis]))
            return false;
    return true;
}

/* What leads from the number of a block to those below, beside and above it along each axis, in a
 * lattice with `border` more blocks at either end. Where there is none, the block itself stands in.
 */
static void find_steps(const struct tiles *tiles, struct box cells, int border, int64_t steps[3][3])
{
    const struct box own = tiles->lattice.cells;
    int64_t stride = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t count = (box_length(own, axis) + BLOCK - 1) / BLOCK;
        const int64_t around = tiles->wraps[axis] ? (count - 1) * stride : 0;
        steps[axis][0] = cells.lo[axis] > own.lo[axis] ? -stride : around;
        steps[axis][1] = 0;
        steps[axis][2] = cells.hi[axis] < own.hi[axis] ? stride : -around;
        stride *= count + 2 * border;
    }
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

/* What the cuts of these cells may read; see sdpls_gather_box. */
static struct box read_for(const sdpls_grid *grid, struct box cells)
{
    return box_grow(cells, grid->dim, 3);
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

static bool needs_visit(const struct update *update, int64_t number)
{
    const struct conserver *conserver = update->conserver;
    const sdpls_grid *grid = conserver->grid;
    const struct tiles *tiles = conserver->blocks.tiles;
    const struct box cells = sdpls_block_cells(&conserver->blocks, number),
                     read = read_for(grid, cells);
    const uint32_t entry = conserver->signs[number];
    const enum block_kind kind = sdpls_solid_kind(conserver->stepper->immersed.solid, cells);
    if (kind != ALL_FLUID)
        return kind == AT_WALL &&
               (update->occasion != AFTER_SHIFT || is_near_a_piece(conserver, number));
    if (!is_in_tiles(tiles, grid_clip(grid, read)))
        return update->occasion != AFTER_SHIFT || is_near_a_piece(conserver, number);
    if (update->occasion == AFTER_SHIFT && !(entry & FEELS_SHIFT))
        return false;
    if (entry & WAS_VISITED || !is_in_tiles(tiles, read))
        return true;
    const unsigned others = entry & STARTED_INSIDE ? ANYWHERE << POSITIVE : ANYWHERE;
    return signs_around(conserver, number, cells) & others;
}

/* Flags the blocks whose cuts read a cell that has moved. */
static void spread_shift(struct conserver *conserver, int64_t number)
{
    int64_t steps[3][3];
    find_steps(conserver->blocks.tiles, sdpls_block_cells(&conserver->blocks, number), 1, steps);
    for (uint32_t *left = &conserver->felt_in[number]; *left; *left &= *left - 1) {
        const int n = __builtin_ctz(*left);
        conserver->signs[number + steps[0][n % 3] + steps[1][n / 3 % 3] + steps[2][n / 9]] |= FEELS_SHIFT;
    }
}

static sdpls_status choose_blocks(struct update *update)
{
    struct conserver *conserver = update->conserver;
    if (update->occasion == BEFORE_STAGES)
        TRY(list_stored_blocks(conserver));
    TRY(sdpls_parallel_for(conserver->stepper->call.threads, conserver->stored.count, scan_block,
                           update));
    for (int64_t i = 0; update->occasion == AFTER_SHIFT && i < conserver->stored.count; i++)
        if (conserver->felt_in[conserver->stored.items[i]])
            spread_shift(conserver, conserver->stored.items[i]);
    conserver->visited.count = 0;
    for (int64_t i = 0; i < conserver->stored.count; i++) {
        const int64_t number = conserver->stored.items[i];
        uint32_t *entry = &conserver->signs[number];
        if (update->occasion == BEFORE_STAGES)
            *entry =
                (*entry & ~(uint32_t)(STARTED_INSIDE | WAS_VISITED)) | (*entry & ANYWHERE ? STARTED_INSIDE : 0);
        if (!needs_visit(update, number))
            continue;
        if (!(*entry & WAS_VISITED))
            TRY(sdpls_blocks_use(&conserver->blocks, number, *entry & STARTED_INSIDE,
                                 update->occasion == BEFORE_STAGES));
        *entry |= WAS_VISITED;
        /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
        LIST_APPEND(&conserver->visited, conserver->blocks.at[number], "the list of blocks");
    }
    for (int64_t i = 0; i < conserver->stored.count; i++)
        conserver->signs[conserver->stored.items[i]] &= ~(uint32_t)FEELS_SHIFT;
    return SDPLS_OK;
}

/* In 3D a tile is a block. */
static void pad_from_tiles(const struct tiles *tiles, struct box cells, const struct cell_mask *wanted, double *phi)
{
    int64_t steps[3][3];
    find_steps(tiles, cells, 0, steps);
    double *const *own =
        tiles->values + tile_number(tiles, lattice_covering(&tiles->lattice, cells).lo);
    const double *around[MOST_AROUND];
#pragma GCC unroll 27
    for (int n = 0; n < MOST_AROUND; n++)
        around[n] = own[steps[0][n % 3] + steps[1][n / 3 % 3] + steps[2][n / 9]] +
                    tiles->current * TILE_PITCH;
    KERNEL(pad_block, tiles->grid->isa)(around, wanted, phi);
}

static void gather_block(const struct conserver *conserver, const struct volume_block *block,
                         double *phi)
{
    const sdpls_grid *grid = conserver->grid;
    const struct ghost_degrees rule = ghosts_of_degree(DEGREE_LIMITED);
    struct patch padded = {phi, {1, PADDED_ROW, PADDED_PLANE}, block->cells};
    const struct box box = sdpls_gather_box(grid, box_grow(block->cells, grid->dim, 2), &rule);
    for (int axis = 0; axis < grid->dim; axis++)
        padded.first += (box.lo[axis] - block->cells.lo[axis]) * padded.stride[axis];
    padded.box = box;
    const struct patch own = patch_part(&padded, lattice_local_box(grid));
    const struct tiles *tiles = conserver->blocks.tiles;
    const bool by_tiles = grid->dim == 3 && box_covers(box_grow(block->cells, 3, 2), box);
    const struct cell_mask all = mask_of_extent(block->shape.length);
    if (by_tiles)
        pad_from_tiles(tiles, block->cells, &all, phi);
    else
        sdpls_tiles_read(tiles, tiles->current, &own);
    const struct patch real = patch_part(&padded, grid_clip(grid, box));
    if (by_tiles ? !is_in_tiles(tiles, real.box) : !box_covers(own.box, real.box))
        sdpls_halo_read(conserver->halo, &padded);
    sdpls_tiles_lower_plateau(tiles, &real);
    sdpls_gather_ghosts(grid, &padded, &rule);
}

/* Whether its fractions are all there is to know of it, and follow from this rank's phi alone. */
static bool is_inner(const sdpls_grid *grid, const struct volume_block *block)
{
    const struct box read = read_for(grid, block->cells);
    return box_covers(grid_is_distributed(grid) ? lattice_local_box(grid) : grid_clip(grid, read),
                      read);
}

/* A digest tells the next call whether the host has changed phi. In a block that is not inner, it
 * also tells whether the ghosts have changed. */
static bool wants_digest(const struct update *update, const struct volume_block *block)
{
    const struct conserver *conserver = update->conserver;
    return update->occasion != AFTER_STAGES && !block->solid &&
           (!is_inner(conserver->grid, block) ||
            (!conserver->stepper->exclusive && (update->occasion == BEFORE_STAGES || conserver->ends_call)));
}

/* A block while it is being cut. */
struct visit {
    struct volume_block *block;
    bool wants_digest;
    double *phi;              /* padded */
    struct cell_mask read;    /* the cells around which that is set */
    struct cell_mask negative;
    cell_marks near[MARK_ROWS];
    struct fractions fractions;
};

/* The scan's signs tell which cells may be cut, so that only their part of phi is read. */
static bool read_by_scan(const struct conserver *conserver, struct visit *visit)
{
    static const struct cell_mask level[2] = {{{0}}, {{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}}};
    const struct volume_block *block = visit->block;
    int64_t steps[3][3];
    find_steps(conserver->blocks.tiles, block->cells, 1, steps);
    const struct cell_mask *negative[MOST_AROUND];
#pragma GCC unroll 27
    for (int n = 0; n < MOST_AROUND; n++) {
        const int64_t number = block->number + steps[0][n % 3] + steps[1][n / 3 % 3] + steps[2][n / 9];
        const uint32_t entry = conserver->signs[number];
        negative[n] = entry & IS_STORED ? &conserver->negative[number] : &level[(entry & ANYWHERE) != 0];
    }
    visit->negative = *negative[MOST_AROUND / 2];
    struct cell_mask between;
    KERNEL(cells_between, conserver->grid->isa)(negative, &between);
    /* Marks need phi also where a cell was cut, or has changed sides. */
    visit->read = cells_in_play(&block->fractions, &(struct fractions){.cut = between, .full = visit->negative});
    if (mask_is_empty(&visit->read))
        return false;
    if (visit->wants_digest)
        visit->read = level[1];
    pad_from_tiles(conserver->blocks.tiles, block->cells, &visit->read, visit->phi);
    memset(visit->near, 0, sizeof visit->near);
    for (int k = 0; k < BLOCK; k++)
#pragma GCC unroll 8
        for (int j = 0; j < BLOCK; j++)
            visit->near[mark_row(j, k)] = (cell_marks)(between.plane[k] >> BLOCK * j & 0xff) << BLOCK;
    return !mask_is_empty(&between);
}

/* Finds phi, the negative cells, and those that may be cut. False if there are none of those. */
static bool read_block(const struct conserver *conserver, struct visit *visit)
{
    const struct volume_block *block = visit->block;
    const struct tiles *tiles = conserver->blocks.tiles;
    if (conserver->negative && !conserver->stepper->immersed.solid && !tiles->levels_vary &&
        is_in_tiles(tiles, box_grow(block->cells, 3, 2)))
        return read_by_scan(conserver, visit);
    const enum isa isa = conserver->grid->isa;
    const int *length = block->shape.length, depth = block->shape.dim == 3;
    const struct cell_span cells = {{0, 0, 0}, {length[0], length[1], length[2]}};
    const struct cell_span felt = {{-1, -1, -depth},
                                   {length[0] + 1, length[1] + 1, length[2] + depth}};
    gather_block(conserver, block, visit->phi);
    visit->read = mask_of_extent(length);
    KERNEL(negative_cells, isa)(visit->phi, (ptrdiff_t[]){1, PADDED_ROW, PADDED_PLANE}, &block->shape, &visit->negative);
    return KERNEL(mark_near, isa)(visit->phi, &felt, (int[]){1, 1, 1}, &cells, visit->near);
}

/* Finds the visit's fractions. False, and nothing found, if the block's own still hold. */
static bool cut_block(const struct conserver *conserver, struct visit *visit, double *scratch,
                      struct cut_rates *rates)
{
    const enum isa isa = conserver->grid->isa;
    struct volume_block *block = visit->block;
    const double *phi = visit->phi;
    const bool had_digest = block->has_digest;
    block->has_digest = false;
    if (!read_block(conserver, visit)) {
        set_uniform(&visit->fractions, &block->shape, mask_has(&visit->negative, 0));
        return true;
    }
    if (visit->wants_digest) {
        const uint64_t last = block->digest;
        block->digest = KERNEL(digest_block, isa)(phi, &block->shape);
        block->has_digest = true;
        if (had_digest && block->digest == last)
            return false;
    }
    struct spacing spacing;
    sdpls_find_spacing(conserver->grid, block->cells, &spacing);
    if (block->solid)
        sdpls_cut_at_solid(block, phi, visit->near, &spacing, scratch);
    else if (rates)
        KERNEL(cut_with_rates, isa)(phi, &block->shape, visit->near, &spacing, scratch, rates);
    else
        (void)KERNEL(cut_cells, isa)(phi, &block->shape, visit->near, CUT_VOLUME, &spacing, scratch);
    KERNEL(pack_fractions, isa)(scratch, &visit->read, &visit->negative, &visit->fractions);
    return true;
}

static void tally_changes(const struct conserver *conserver, struct volume_block *block,
                          const struct fractions *now, int thread)
{
    const struct cell_mask cells = cells_in_play(&block->fractions, now);
    struct piece_sums *tallies = thread_tallies(conserver, thread);
    int taken[2] = {0};
    bool has_far_owners = false;
    FOR_EACH_IN_MASK (offset, &cells) {
        const double change = (next_fraction(now, offset, &taken[1]) -
                               next_fraction(&block->fractions, offset, &taken[0])) *
                              volume_at(block->metric, offset) * open_at(block, offset);
        if (!mask_has(&block->owned, offset)) {
            if (change != 0 && !has_far_owners)
                sdpls_find_far_owners(conserver, block);
            has_far_owners |= change != 0;
            /* Only a solid's ghosts can carry a shift beyond all owners. */
            ASSERT(change == 0 || mask_has(&block->owned, offset) || block->solid);
            if (change == 0 || owner_of(block, offset) < 0)
                continue;
        }
        exact_sum_add(&tallies[owner_of(block, offset)].change, change);
    }
}

static sdpls_status update_block(void *context, int64_t item, int thread)
{
    const struct update *update = context;
    const struct conserver *conserver = update->conserver;
    const sdpls_grid *grid = conserver->grid;
    struct volume_block *block = conserver->visited.items[item];
    prefetch_block(&conserver->visited, item + 1);
    const struct solid *solid = conserver->stepper->immersed.solid;
    block->solid = sdpls_solid_kind(solid, block->cells) == AT_WALL ? solid : NULL;
    if (update->occasion == BEFORE_STAGES && conserver->stepper->conservation.is_current &&
        block->has_kept && is_inner(grid, block))
        return SDPLS_OK;
    double *scratch = conserve_scratch(conserver, thread) + PADDED_SCRATCH;
    struct visit visit; /* too large to clear */
    visit.block = block;
    visit.phi = conserve_scratch(conserver, thread) + padded_origin(grid->dim);
    visit.wants_digest = wants_digest(update, block);
    visit.fractions.values = scratch + BLOCK_CELLS;
    struct cut_rates room, *rates = update->occasion == AFTER_STAGES && !solid ? &room : NULL;
    room.unit = metric_least_width(grid);
    const bool is_new = cut_block(conserver, &visit, scratch, rates);
    if (update->occasion == BEFORE_STAGES)
        sdpls_note_sides(grid, block, visit.phi);
    if (!is_new)
        return SDPLS_OK;
    if (update->occasion == AFTER_STAGES && !mask_is_empty(&visit.read))
        sdpls_mark_cells(grid, block, visit.phi, &visit.negative, &visit.fractions, rates);
    else if (update->occasion == AFTER_SHIFT)
        tally_changes(conserver, block, &visit.fractions, thread);
    double *values = block->fractions.values;
    block->fractions = visit.fractions;
    block->fractions.values = memcpy(values, visit.fractions.values, (size_t)visit.fractions.count * sizeof *values);
    return SDPLS_OK;
}

sdpls_status sdpls_update_fractions(struct conserver *conserver, enum occasion occasion)
{
    struct update update = {conserver, occasion};
    const struct tiles *tiles = conserver->blocks.tiles;
    TRY(sdpls_immersed_continue_freely(conserver->stepper));
    TRY(sdpls_gather_start_halo(&(struct gather){.tiles = tiles, .copy = tiles->current},
                                conserver->halo));
    const sdpls_status status = choose_blocks(&update);
    TRY(sdpls_halo_finish(conserver->halo));
    TRY(sdpls_ranks_agree(conserver->grid, status));
    return sdpls_parallel_for(conserver->stepper->call.threads, conserver->visited.count,
                              update_block, &update);
}
