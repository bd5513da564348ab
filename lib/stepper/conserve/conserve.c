#include "stepper/conserve/conserver.h"

#include "comm/ranks.h"

sdpls_status sdpls_stepper_set_conservative(sdpls_stepper *stepper, int on)
{
    REQUIRE_POINTER(stepper);
    stepper->conservation.on = on != 0;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_least_piece(sdpls_stepper *stepper, double cells)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(is_finite(cells), "cells is %s; it must be finite", describe_bad_value(cells));
    REQUIRE(cells >= 0, "cells = %g is negative; use 0 to keep every piece", cells);
    stepper->conservation.least_piece = cells + 0; /* not -0, as ranks compare its bytes */
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_get_remainders(const sdpls_stepper *stepper, double *handed_over,
                                          double *unplaced)
{
    REQUIRE_POINTER(stepper);
    if (handed_over)
        *handed_over = stepper->conservation.committed.handed_over;
    if (unplaced)
        *unplaced = stepper->conservation.committed.unplaced;
    return SDPLS_OK;
}

void sdpls_conserver_destroy(struct conserver *conserver)
{
    if (!conserver)
        return;
    sdpls_halo_destroy(conserver->halo);
    sdpls_blocks_clear(&conserver->blocks);
    sdpls_components_clear(&conserver->components);
    sdpls_guests_clear(&conserver->guests);
    free(conserver->scratch);
    free(conserver->signs);
    free(conserver->felt_in);
    free(conserver->negative);
    free(conserver->first_seed);
    free(conserver->stored.items);
    free(conserver->visited.items);
    free(conserver->shifted.items);
    free(conserver->marks.items);
    free(conserver->marked.items);
    free(conserver->seeds.items);
    free(conserver->pieces);
    free(conserver->tallies);
    free(conserver->focus_sums);
    free(conserver);
}

static sdpls_status build(struct conserver *conserver, sdpls_stepper *stepper)
{
    const sdpls_grid *grid = stepper->grid;
    conserver->stepper = stepper;
    conserver->grid = grid;
    /* Cuts read two layers; the ghosts of a box that ends one cell from a side take a third. */
    TRY(sdpls_halo_create_sparse(grid, 3, WITH_CORNERS, AT_CENTRES, &conserver->halo));
    TRY(sdpls_blocks_init(&conserver->blocks, &stepper->work.tiles));
    ALLOCATE(conserver->signs, lattice_count(&conserver->blocks.lattice) + 1,
             "the signs of the blocks");
    ALLOCATE(conserver->felt_in, lattice_count(&conserver->blocks.lattice),
             "the moves of the blocks");
    if (grid->dim == 3)
        ALLOCATE(conserver->negative, lattice_count(&conserver->blocks.lattice),
                 "the signs of the cells");
    ALLOCATE(conserver->first_seed, lattice_count(&conserver->blocks.lattice) + 1,
             "the pieces of the blocks");
    TRY(sdpls_components_init(&conserver->components, grid, BY_CORNERS, sdpls_budget_size()));
    return sdpls_guests_init(&conserver->guests, grid, sdpls_budget_size());
}

static sdpls_status prepare(sdpls_stepper *stepper)
{
    struct conserver *conserver = stepper->work.conserver;
    if (!conserver) {
        ALLOCATE(conserver, 1, "conservation");
        const sdpls_status status = build(conserver, stepper);
        if (status != SDPLS_OK) {
            sdpls_conserver_destroy(conserver);
            return status;
        }
        stepper->work.conserver = conserver;
    }
    if (conserver->scratch_threads < stepper->call.threads) {
        free(conserver->scratch);
        conserver->scratch_threads = 0;
        ALLOCATE(conserver->scratch, (int64_t)stepper->call.threads * CONSERVE_SCRATCH,
                 "the threads' scratch space");
        conserver->scratch_threads = stepper->call.threads;
    }
    return SDPLS_OK;
}

sdpls_status sdpls_conserve_before_step(sdpls_stepper *stepper)
{
    if (!stepper->conservation.on) {
        stepper->conservation.is_current = false;
        return SDPLS_OK;
    }
    TRY(sdpls_ranks_agree(stepper->grid, prepare(stepper)));
    sdpls_blocks_next_step(&stepper->work.conserver->blocks);
    return sdpls_update_fractions(stepper->work.conserver, BEFORE_STAGES);
}

sdpls_status sdpls_conserve_after_step(sdpls_stepper *stepper, double t, double dt)
{
    struct conserver *conserver = stepper->work.conserver;
    if (!stepper->conservation.on)
        return SDPLS_OK;
    conserver->ends_call = t + 1.5 * dt > stepper->call.end;
    TRY(sdpls_update_fractions(conserver, AFTER_STAGES));
    TRY(sdpls_find_pieces(conserver));
    TRY(sdpls_find_budgets(conserver, sdpls_find_territories(conserver), t, dt));
    TRY(sdpls_solve_shifts(conserver));
    stepper->conservation.is_current = true;
    return SDPLS_OK;
}
