/* A cell is a member if its centre lies in the phase. Along a side, the phase can also be a film
 * that holds no centre, and whose cells must be members for its volume to belong to a drop. */
#include "base/memory.h"
#include "geometry/drops/drops.h"
#include "geometry/solid/fluid_cut.h"

struct member_search {
    sdpls_phase phase;
    struct marked_block *blocks; /* by number */
    enum { OUTSIDE, INSIDE, NEAR } * kinds;
};

/* For a cut cell whose centre is not in the phase: whether the phase comes from the ghosts across
 * its own sides, or from no centre at all. If not, it is the edge of a drop next door. */
static bool holds_film(const struct block *block, sdpls_phase phase, const struct patch *phi,
                       const int64_t cell[3])
{
    const struct box around = box_grow(box_of_cell(cell), block->shape.dim, 1),
                     real = grid_clip(block->grid, around);
    bool beside_centre = false;
    FOR_EACH_CELL (other, around) {
        if (!is_in_phase(phase, *patch_at(phi, other)))
            continue;
        bool is_own_ghost = true;
        for (int axis = 0; axis < 3; axis++)
            is_own_ghost &= other[axis] == cell[axis] || other[axis] < real.lo[axis] ||
                            other[axis] >= real.hi[axis];
        if (is_own_ghost)
            return true;
        beside_centre |= box_covers(real, box_of_cell(other));
    }
    return !beside_centre;
}

/* The fluid centres around a cell: bit 0 if there is one in the phase, and bit 1 for the other. */
static unsigned phases_around(const struct block *block, sdpls_phase phase, const int64_t cell[3])
{
    const int dim = block->shape.dim;
    const struct box around = grid_clip(block->grid, box_grow(box_of_cell(cell), dim, 1));
    const struct patch phi = padded_patch(block, (double *)block->phi, around);
    unsigned found = 0;
    FOR_EACH_CELL (other, around)
        if (!is_buried(block->solid, other))
            found |= is_in_phase(phase, *patch_at(&phi, other)) ? 1 : 2;
    return found;
}

/* At a solid, only centres in the fluid count. A film lies where a cell has such centres around it,
 * but none in the phase. The cells beside it join it to its drop, as at the tip of a wedge. */
static bool is_member_at_solid(const struct block *block, sdpls_phase phase,
                               const struct patch *phi, const int64_t cell[3])
{
    const int dim = block->shape.dim;
    const bool in_phase = is_in_phase(phase, *patch_at(phi, cell));
    if (in_phase && !is_buried(block->solid, cell))
        return true;
    if (open_fraction(block->solid, cell) == 0 || (!in_phase && !may_be_cut(block, cell)))
        return false;
    const struct box around = grid_clip(block->grid, box_grow(box_of_cell(cell), dim, 1));
    bool is_at_film = phases_around(block, phase, cell) == 2;
    FOR_EACH_CELL (other, around)
        if (!is_at_film && is_beside(block->solid, other, true))
            is_at_film = phases_around(block, phase, other) == 2;
    return is_at_film &&
           sdpls_solid_cut_cell(block->solid, cell, patch_at(phi, cell), may_be_cut(block, cell),
                                phase == SDPLS_PHASE_INSIDE, CUT_VOLUME)
                   .fraction > 0;
}

static void visit_near(const struct block *block, void *context)
{
    const struct member_search *search = context;
    const struct box around = box_grow(block->box, block->shape.dim, 1);
    const bool is_at_side = !box_covers(grid_clip(block->grid, around), around);
    const struct patch phi = padded_patch(block, (double *)block->phi, around),
                       fractions = result_patch(block, 0);
    if (is_at_side)
        (void)KERNEL(cut_cells, block->grid->isa)(block->phi, &block->shape, block->near,
                                                  CUT_VOLUME, block->spacing, block->out[0]);
    const double none = search->phase == SDPLS_PHASE_INSIDE ? 0 : 1;
    FOR_EACH_CELL (cell, block->box)
        if (block->solid ? is_member_at_solid(block, search->phase, &phi, cell)
                         : is_in_phase(search->phase, *patch_at(&phi, cell)) ||
                               (is_at_side && *patch_at(&fractions, cell) != none &&
                                holds_film(block, search->phase, &phi, cell)))
            mask_add(&search->blocks[block->number].cells, offset_in_block(block->box, cell));
    search->kinds[block->number] = NEAR;
}

static void visit_inside(const struct block *block, void *context)
{
    ((const struct member_search *)context)->kinds[block->number] = INSIDE;
}

static struct cell_mask all_cells(struct box box)
{
    return mask_of_extent(
        (int[]){(int)box_length(box, 0), (int)box_length(box, 1), (int)box_length(box, 2)});
}

sdpls_status sdpls_drops_find_members(sdpls_drops *drops, const struct range_scan *scan)
{
    const int64_t blocks = lattice_count(&scan->blocks);
    ALLOCATE(drops->members, blocks + 1, "the cells of the drops");
    struct member_search search = {drops->phase, drops->members, NULL};
    ALLOCATE(search.kinds, blocks + 1, "the cells of the drops");
    struct pass pass = pass_over_cuts(visit_near, &search);
    pass.visit_inside = visit_inside;
    sdpls_pass(scan, &pass);
    for (int64_t number = 0; number < blocks; number++) {
        struct marked_block block = drops->members[number];
        lattice_index(&scan->blocks, number, block.index);
        if (search.kinds[number] == (drops->phase == SDPLS_PHASE_INSIDE ? INSIDE : OUTSIDE) &&
            !(scan->phi.solid && scan->phi.solid->kinds[number] == ALL_BURIED))
            block.cells = all_cells(lattice_cells(&scan->blocks, block.index));
        if (!mask_is_empty(&block.cells))
            drops->members[drops->member_blocks++] = block;
    }
    free(search.kinds);
    return SDPLS_OK;
}
