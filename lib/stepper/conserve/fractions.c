/* The inside fractions of the tiles' phi, with the bits that sdpls_field_fraction gives. */
#include "stepper/conserve/conserver.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/gather.h"
#include "geometry/kernels/cut.h"
#include "geometry/kernels/signs.h"
#include "geometry/spacing.h"
#include "stepper/conserve/at_solid.h"
#include "stepper/conserve/visits.h"

struct update {
    struct conserver *conserver;
    enum occasion occasion;
};

/* In 3D a tile is a block. */
static void pad_from_tiles(const struct tiles *tiles, struct box cells,
                           const struct cell_mask *wanted, double *phi)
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

/* A digest tells the next call whether the host has changed phi. In a block that is not inner, it
 * also tells whether the ghosts have changed. */
static bool wants_digest(const struct update *update, const struct volume_block *block)
{
    const struct conserver *conserver = update->conserver;
    return update->occasion != AFTER_STAGES && !block->solid &&
           (!is_inner(conserver->grid, block) ||
            (!conserver->stepper->exclusive &&
             (update->occasion == BEFORE_STAGES || conserver->ends_call)));
}

/* A block while it is being cut. */
struct block_visit {
    struct volume_block *block;
    bool wants_digest;
    double *phi;           /* padded */
    struct cell_mask read; /* the cells around which that is set */
    struct cell_mask negative;
    cell_marks near[MARK_ROWS];
    struct fractions fractions;
};

/* The scan's signs tell which cells may be cut, so that only their part of phi is read. */
static bool read_by_scan(const struct conserver *conserver, struct block_visit *visit)
{
    const struct volume_block *block = visit->block;
    const struct cell_mask between = sdpls_cells_between(conserver, block);
    visit->negative = conserver->negative[block->number];
    /* Marks need phi also where a cell was cut, or has changed sides. */
    visit->read = cells_in_play(&block->fractions,
                                &(struct fractions){.cut = between, .full = visit->negative});
    if (mask_is_empty(&visit->read))
        return false;
    if (visit->wants_digest)
        visit->read = mask_of_extent(block->shape.length);
    pad_from_tiles(conserver->blocks.tiles, block->cells, &visit->read, visit->phi);
    memset(visit->near, 0, sizeof visit->near);
    for (int k = 0; k < BLOCK; k++)
#pragma GCC unroll 8
        for (int j = 0; j < BLOCK; j++)
            visit->near[mark_row(j, k)] = (cell_marks)(between.plane[k] >> BLOCK * j & 0xff)
                                          << BLOCK;
    return !mask_is_empty(&between);
}

/* Finds phi, the negative cells, and those that may be cut. False if there are none of those. */
static bool read_block(const struct conserver *conserver, struct block_visit *visit)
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
    KERNEL(negative_cells, isa)
    (visit->phi, (ptrdiff_t[]){1, PADDED_ROW, PADDED_PLANE}, &block->shape, visit->phi,
     &visit->negative);
    return KERNEL(mark_near, isa)(visit->phi, &felt, (int[]){1, 1, 1}, &cells, visit->near);
}

/* Finds the visit's fractions. False, and nothing found, if the block's own still hold. */
static bool cut_block(const struct conserver *conserver, struct block_visit *visit, double *scratch,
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
        (void)KERNEL(cut_cells, isa)(phi, &block->shape, visit->near, CUT_VOLUME, &spacing,
                                     scratch);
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
            if (!mask_has(&block->owned, offset) && block->sole_owner == SEVERAL_OWNERS)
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
    double *scratch = conserve_scratch(conserver, thread) + PADDED_SCRATCH;
    struct block_visit visit; /* too large to clear */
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
    block->fractions.values =
        memcpy(values, visit.fractions.values, (size_t)visit.fractions.count * sizeof *values);
    return SDPLS_OK;
}

sdpls_status sdpls_update_fractions(struct conserver *conserver, enum occasion occasion)
{
    struct update update = {conserver, occasion};
    const struct tiles *tiles = conserver->blocks.tiles;
    TRY(sdpls_immersed_continue_freely(conserver->stepper));
    TRY(sdpls_gather_start_halo(&(struct gather){.tiles = tiles, .copy = tiles->current},
                                conserver->halo));
    const sdpls_status status = sdpls_choose_visits(conserver, occasion);
    TRY(sdpls_halo_finish(conserver->halo));
    TRY(sdpls_ranks_agree(conserver->grid, status));
    return sdpls_parallel_for(conserver->stepper->call.threads, conserver->visited.count,
                              update_block, &update);
}

static bool recall_fractions(const void *owner, const sdpls_grid *grid, struct box cells,
                             uint64_t rows, double *fraction)
{
    const struct conserver *conserver = owner;
    const struct lattice *lattice = &conserver->blocks.lattice;
    if (grid != conserver->grid || grid->revision != conserver->stepper->work.key.grid_revision)
        return false;
    const struct volume_block *block = block_in_use(
        &conserver->blocks, lattice_number(lattice, lattice_covering(lattice, cells).lo));
    if (!block || !is_inner(grid, block))
        return false;
    KERNEL(unpack_fractions, grid->isa)(&block->fractions, rows, fraction);
    return true;
}

void sdpls_lend_fractions(const sdpls_stepper *stepper, struct lent_fractions *lent)
{
    if (stepper->conservation.is_current)
        *lent = (struct lent_fractions){recall_fractions, stepper->work.conserver};
}
