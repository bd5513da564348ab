#include "stepper/wetting.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/contact/angle_law.h"
#include "geometry/contact/young.h"
#include "geometry/kernels/block.h"

/* phi as the host will see it, so that curvature and step measure the same angles. */
static void read_phi(const void *context, const struct patch *to)
{
    const struct tiles *tiles = context;
    sdpls_tiles_read(tiles, tiles->current, to);
    sdpls_tiles_lower_plateau(tiles, to);
}

/* This rank's cells within so many layers of a side. */
static struct box cells_near(const sdpls_grid *grid, int side, int layers)
{
    const struct box own = lattice_local_box(grid);
    const int64_t first = side % 2 ? grid->domain.hi[side / 2] - layers : 0;
    return box_intersect(own, box_slice(own, side / 2, first, first + layers));
}

/* The view holds only the layers at the wall. A rank's lines may end there though its cells do not.
 */
static sdpls_status allocate_for_side(sdpls_stepper *stepper, int side, struct view *view)
{
    const sdpls_grid *grid = stepper->grid;
    struct patch *cosines = &stepper->work.wall_cosines[side];
    const int64_t edge = side % 2 ? grid->domain.hi[side / 2] - 1 : 0;
    view->own = patch_packed(NULL, cells_near(grid, side, CONTACT_VIEW_WIDTH));
    if (box_is_empty(view->own.box))
        return SDPLS_OK;
    ALLOCATE(view->own.first, box_cells(view->own.box), "the cells next to a wall");
    if (!cosines->first) {
        *cosines = patch_packed(NULL, box_slice(view->own.box, side / 2, edge, edge + 1));
        ALLOCATE(cosines->first, box_cells(cosines->box), "the angles of a wall");
    }
    return SDPLS_OK;
}

struct wall_spread {
    const sdpls_grid *grid;
    int side;
    struct contact_line line;
    struct lattice lattice; /* one piece thick */
    const struct patch *cosines;
};

static sdpls_status spread_over_piece(void *context, int64_t number, int thread)
{
    (void)thread;
    const struct wall_spread *spread = context;
    const int axis = spread->side / 2;
    const int64_t edge = spread->cosines->box.lo[axis];
    int64_t index[3];
    lattice_index(&spread->lattice, number, index);
    const struct patch piece = patch_part(
        spread->cosines, box_slice(lattice_cells(&spread->lattice, index), axis, edge, edge + 1));
    sdpls_wanted_cosines(spread->grid, spread->side, &spread->line, ANGLE_POINT_HEIGHT, &piece);
    return SDPLS_OK;
}

static sdpls_status find_cosines(sdpls_stepper *stepper, int side)
{
    const sdpls_grid *grid = stepper->grid;
    struct workspace *work = &stepper->work;
    struct view view = {.grid = grid, .halo = work->wall_halo};
    struct wall_spread spread = {grid, side, .cosines = &work->wall_cosines[side],
                                 .lattice = lattice_of(grid, BLOCK, BLOCK, BLOCK)};
    spread.lattice.pieces.hi[side / 2] = 1;
    sdpls_status status = sdpls_ranks_agree(grid, allocate_for_side(stepper, side, &view));
    if (status == SDPLS_OK && view.own.first)
        read_phi(&work->tiles, &view.own);
    if (status == SDPLS_OK)
        status = sdpls_wetted_line_find(&view, side, &spread.line);
    if (status == SDPLS_OK && view.own.first)
        status = sdpls_parallel_for(stepper->call.threads, lattice_count(&spread.lattice),
                                    spread_over_piece, &spread);
    free(spread.line.items);
    free(view.own.first);
    return status;
}

static sdpls_status fetch_halo(const sdpls_grid *grid, struct workspace *work)
{
    TRY(sdpls_ranks_agree(grid, work->wall_halo
                                    ? SDPLS_OK
                                    : sdpls_halo_create(grid, CONTACT_VIEW_WIDTH, WITH_CORNERS,
                                                        AT_CENTRES, &work->wall_halo)));
    TRY(sdpls_halo_start(work->wall_halo, read_phi, &work->tiles));
    return sdpls_halo_finish(work->wall_halo);
}

sdpls_status sdpls_wetting_before_step(sdpls_stepper *stepper)
{
    const sdpls_grid *grid = stepper->grid;
    bool has_halo = false;
    for (int side = 0; side < 2 * grid->dim; side++) {
        if (!grid->sides[side].law.function || grid->domain.hi[side / 2] == 1)
            continue;
        if (!has_halo)
            TRY(fetch_halo(grid, &stepper->work));
        has_halo = true;
        TRY(find_cosines(stepper, side));
    }
    return SDPLS_OK;
}
