/* Takes the speed where the interface crosses the line between two centres, and extends it. */
#include "base/threads.h"
#include "comm/ranks.h"
#include "grid/slab.h"
#include "stepper/normal_speed/constants.h"
#include "stepper/normal_speed/extended.h"

#include <sdpls/phase.h>

/* A tile with one more layer, in 3D. */
enum { PADDED_TILE = 10 * 10 * 10 };

/* A crossing nearer to a centre than this share of the way has all the weight that it needs. */
static const double least_share = 1e-12;

struct speed_reading {
    const sdpls_stepper *stepper;
    const struct patch *host; /* NULL to read the last extension */
};

sdpls_status sdpls_stepper_set_normal_speed(sdpls_stepper *stepper, const sdpls_field *speed)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(!stepper->busy, "the stepper is in use; its own callbacks must not change it");
    if (speed)
        TRY(sdpls_field_check_partner(stepper->phi, speed, "speed"));
    sdpls_field *const old = stepper->speed.field;
    /* Only the count of its holders is written. */
    stepper->speed =
        (struct normal_speed){speed ? sdpls_field_retain((sdpls_field *)speed) : NULL, 0};
    sdpls_field_destroy(old);
    return SDPLS_OK;
}

void sdpls_extended_speed_destroy(struct extended_speed *extended)
{
    if (!extended)
        return;
    sdpls_graph_clear(&extended->now);
    sdpls_graph_clear(&extended->last);
    sdpls_halo_destroy(extended->halo);
    free(extended);
}

static void read_speed(const void *context, const struct patch *to)
{
    const struct speed_reading *reading = context;
    if (reading->host)
        sdpls_patch_copy(reading->stepper->grid->isa, reading->host, to);
    else
        sdpls_graph_read(&reading->stepper->work.speed->last, 0, to);
}

/* A film between a side and the first centres has no cell of its own. Ghosts of the other sign
 * stand for it, so that it can dry out. */
static void reveal_films(const sdpls_grid *grid, const struct patch *phi, struct box cells)
{
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        struct side_lines lines;
        if (grid->domain.hi[axis] < 2 || grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY ||
            !sdpls_side_lines(grid, phi, side, &lines))
            continue;
        const struct box layer = sdpls_side_layer(grid, cells, side);
        const double width = metric_width(grid, axis, layer.lo[axis]);
        const double way = fabs(metric_way(grid, axis, (double)layer.lo[axis], side % 2 ? -1 : 1));
        FOR_EACH_CELL (cell, layer) {
            double *edge = patch_at(phi, cell);
            const double step = (*edge - edge[lines.inward]) * (width / way);
            if (fabs(*edge) <= width && (*edge + step / 2 < 0) != (*edge < 0))
                edge[-lines.inward] = *edge + step;
        }
    }
}

static sdpls_status check_speed(const sdpls_grid *grid, const struct patch *speed,
                                const int64_t cell[3])
{
    if (is_within(*patch_at(speed, cell), LARGEST_VALUE))
        return SDPLS_OK;
    return sdpls_refuse_known_value(grid, cell, *patch_at(speed, cell), "the normal speed");
}

/* The crossing takes the place of the upwind neighbour, with phi = 0 and an interpolated speed. */
static sdpls_status hold_crossing(const struct upwind_graph *graph, const struct solid *solid,
                                  const struct patch *phi, const struct patch *speed,
                                  const int64_t cell[3], int side, int64_t node)
{
    const int axis = side / 2, step = side % 2 ? 1 : -1;
    int64_t other[3] = {cell[0], cell[1], cell[2]};
    other[axis] += step;
    const int64_t *ends[] = {cell, solid && is_buried(solid, other) ? cell : other};
    const int far = fabs(*patch_at(phi, ends[1])) > fabs(*patch_at(phi, cell));
    if (fabs(*patch_at(phi, ends[far])) >
        SPEED_KNOWN_CELLS * metric_cell_size(graph->grid, ends[far]))
        ends[far] = ends[!far];
    TRY(check_speed(graph->grid, speed, ends[0]));
    TRY(check_speed(graph->grid, speed, ends[1]));
    const double rise = fabs(*patch_at(phi, cell) - *patch_at(phi, other));
    const double share = fabs(*patch_at(phi, cell)) / rise, own = *patch_at(speed, ends[0]);
    const double way = metric_way(graph->grid, axis, (double)cell[axis], step);
    const double weight = rise / (larger(share, least_share) * way * way);
    graph->nodes[node].held += weight;
    *graph_value(graph, 0, node) += weight * (own + share * (*patch_at(speed, ends[1]) - own));
    return SDPLS_OK;
}

/* No speed comes from a solid, or goes into it. */
static void unlink_solid(const struct upwind_graph *graph, int64_t number,
                         const struct solid *solid)
{
    const struct box cells = graph_block_cells(graph, number);
    FOR_EACH_CELL (cell, cells) {
        struct upwind_node *node = &graph->nodes[graph_node(graph, number, &cells, cell)];
        const double *distance = patch_at(&solid->distance, cell);
        node->crossings = *distance < 0 ? 0 : node->crossings;
        for (int axis = 0; axis < graph->grid->dim; axis++)
            if (*distance < 0 ||
                distance[(node->upper >> axis & 1 ? 1 : -1) * solid->distance.stride[axis]] < 0) {
                node->weight[axis] = 0;
                node->from[axis] = NO_NODE;
            }
    }
}

static bool has_crossings(const struct upwind_graph *graph, int64_t number)
{
    const struct upwind_node *nodes = graph->nodes + graph->first_node[number];
    for (int cell = 0; cell < TILE_CELLS; cell++)
        if (nodes[cell].crossings)
            return true;
    return false;
}

static sdpls_status link_tile(void *context, int64_t item, int thread)
{
    (void)thread;
    const struct speed_reading *reading = context;
    const struct workspace *work = &reading->stepper->work;
    const struct upwind_graph *graph = &work->speed->now;
    const sdpls_grid *grid = graph->grid;
    const int64_t number = graph->members.items[item];
    const struct box cells = graph_block_cells(graph, number),
                     around = box_grow(cells, grid->dim, 1);
    const bool at_halo = !box_covers(graph->blocks.cells, grid_clip(grid, around));
    double room[2][PADDED_TILE];
    ASSERT(box_cells(around) <= PADDED_TILE);
    const struct patch phi = patch_packed(room[0], around), speed = patch_packed(room[1], around);
    const struct patch own = patch_part(&phi, graph->blocks.cells);
    sdpls_tiles_read(&work->tiles, work->tiles.current, &own);
    if (at_halo)
        sdpls_halo_read(work->halo, &phi);
    sdpls_copy_to_ghosts(grid, &phi);
    reveal_films(grid, &phi, cells);
    sdpls_graph_link(graph, number, &phi);
    const struct solid *solid = reading->stepper->immersed.solid;
    if (sdpls_solid_kind(solid, cells) != ALL_FLUID)
        unlink_solid(graph, number, solid);
    if (!has_crossings(graph, number))
        return SDPLS_OK;

    read_speed(reading, &speed);
    if (at_halo)
        sdpls_halo_read(work->speed->halo, &speed);
    sdpls_copy_to_ghosts(grid, &speed);
    FOR_EACH_CELL (cell, cells) {
        const int64_t node = graph_node(graph, number, &cells, cell);
        for (int side = 0; graph->nodes[node].crossings >> side; side++)
            if (graph->nodes[node].crossings >> side & 1)
                TRY(hold_crossing(graph, solid, &phi, &speed, cell, side, node));
    }
    return SDPLS_OK;
}

static sdpls_status prepare(sdpls_stepper *stepper, bool is_first_step)
{
    const struct tiles *tiles = &stepper->work.tiles;
    if (!stepper->work.speed)
        ALLOCATE(stepper->work.speed, 1, "the normal speed");
    struct extended_speed *extended = stepper->work.speed;
    if (!extended->halo)
        TRY(sdpls_halo_create(stepper->grid, 1, WITHOUT_CORNERS, AT_CENTRES, &extended->halo));
    if (!is_first_step) {
        const struct upwind_graph spare = extended->last;
        extended->last = extended->now;
        extended->now = spare;
    }
    struct upwind_graph *graph = &extended->now;
    if (!graph->first_node) {
        sdpls_graph_clear(graph);
        TRY(sdpls_graph_init(graph, stepper->grid, tiles->lattice, 1));
    }
    sdpls_graph_remove_members(graph);
    for (int64_t i = 0; i < tiles->active_count; i++)
        TRY(sdpls_graph_add_member(graph, tile_number(tiles, tiles->active[i]->index)));
    return sdpls_graph_allocate(graph);
}

sdpls_status sdpls_speed_extend(sdpls_stepper *stepper, bool is_first_step)
{
    if (!stepper->speed.field)
        return SDPLS_OK;
    const sdpls_grid *grid = stepper->grid, *slab = slab_of_twin(grid);
    const struct patch *values = &stepper->speed.field->values;
    const struct patch host = slab ? slab_twin_patch(slab, values) : *values;
    struct speed_reading reading = {stepper, is_first_step ? &host : NULL};
    TRY(sdpls_ranks_agree(grid, prepare(stepper, is_first_step)));
    struct extended_speed *extended = stepper->work.speed;
    TRY(sdpls_halo_start(extended->halo, read_speed, &reading));
    TRY(sdpls_halo_finish(extended->halo));
    TRY(sdpls_speed_fetch_phi(stepper, stepper->work.tiles.current));
    TRY(sdpls_ranks_agree(grid,
                          sdpls_parallel_for(stepper->call.threads, extended->now.members.count,
                                             link_tile, &reading)));
    TRY(sdpls_graph_solve(&extended->now));
    return sdpls_speed_find_rate(stepper);
}
