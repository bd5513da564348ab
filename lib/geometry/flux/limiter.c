/* In the first round a cell counts on no supply. In each further one it counts on what its
 * neighbours granted in the last. Cuts only shrink, so every round's result is safe. */
#include "geometry/flux/limiter.h"

#include "base/threads.h"
#include "comm/ranks.h"

/* In a step, fluid passes through at most two cells on its way to a third. */
enum { ROUNDS = 4 };

static void read_own_cuts(const void *context, const struct patch *to)
{
    const struct range_scan *scan = context;
    const struct box blocks =
        lattice_covering(&scan->blocks, box_intersect(to->box, scan->blocks.cells));
    sdpls_patch_fill(to, 0);
    FOR_EACH_CELL (index, blocks) {
        const struct block_shares *block = shares_of(scan, lattice_number(&scan->blocks, index));
        for (int i = 0; i < block->short_count; i++) {
            const struct short_cell *found = &block->short_cells[i];
            if (box_covers(to->box, box_of_cell(found->cell)))
                *patch_at(to, found->cell) = found->cut;
        }
    }
}

void sdpls_limiter_read(const struct limiter *limiter, const struct patch *to)
{
    read_own_cuts(limiter->scan, to);
    if (!box_covers(limiter->scan->blocks.cells, to->box))
        sdpls_halo_read(limiter->halo, to);
}

static double cut_for(const struct short_cell *found, double supply)
{
    const double available = found->held + supply;
    return available < found->demand ? found->sign * (1 - available / found->demand) : 0;
}

static sdpls_status revise_block(void *context, int64_t number, int thread)
{
    (void)thread;
    const struct limiter *limiter = context;
    const struct block_shares *block = shares_of(limiter->scan, number);
    if (block->short_count == 0)
        return SDPLS_OK;
    const int dim = limiter->scan->grid->dim;
    int64_t index[3];
    lattice_index(&limiter->scan->blocks, number, index);
    double values[SURROUNDED_CELLS];
    const struct patch cuts =
        patch_packed(values, box_grow(lattice_cells(&limiter->scan->blocks, index), dim, 1));
    sdpls_limiter_read(limiter, &cuts);
    for (int i = 0; i < block->short_count; i++) {
        struct short_cell *found = &block->short_cells[i];
        const double *at = patch_at(&cuts, found->cell);
        double supply = 0;
        for (int face = 0; face < 2 * dim; face++) {
            const double cut = at[(face % 2 ? 1 : -1) * cuts.stride[face / 2]];
            supply += found->supply[face] * (1 - larger(found->sign * cut, 0));
        }
        found->next_cut = cut_for(found, supply);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_limiter_run(struct limiter *limiter)
{
    const struct range_scan *scan = limiter->scan;
    const int64_t blocks = lattice_count(&scan->blocks);
    TRY(sdpls_ranks_agree(
        scan->grid, sdpls_halo_create(scan->grid, 1, WITHOUT_CORNERS, AT_CENTRES, &limiter->halo)));
    for (int round = 0; round < ROUNDS; round++) {
        if (round > 0)
            TRY(sdpls_parallel_for(scan->threads, blocks, revise_block, limiter));
        for (int64_t number = 0; number < blocks; number++)
            for (int i = 0; i < shares_of(scan, number)->short_count; i++) {
                struct short_cell *found = &shares_of(scan, number)->short_cells[i];
                found->cut = round > 0 ? found->next_cut : cut_for(found, 0);
            }
        TRY(sdpls_halo_start(limiter->halo, read_own_cuts, scan));
        TRY(sdpls_halo_finish(limiter->halo));
    }
    return SDPLS_OK;
}
