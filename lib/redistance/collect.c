#include "redistance/collect.h"

#include "base/memory.h"
#include "base/threads.h"
#include "geometry/gather.h"
#include "redistance/beyond.h"
#include "redistance/edge.h"

enum { TILE = 24 };

struct collector {
    const struct view *phi;
    int64_t tiles[3], scratch_size;
    double *scratch;         /* per thread */
    struct site_list *found; /* per thread */
};

static bool ends_at(const sdpls_grid *grid, int side)
{
    return grid->sides[side].kind == SDPLS_BOUNDARY_OPEN ||
           grid->sides[side].kind == SDPLS_BOUNDARY_WALL;
}

/* The tile and its surroundings, periodic and mirror images included, but nothing extrapolated. */
static struct patch gather(const struct view *phi, struct box tile, double *scratch)
{
    const sdpls_grid *grid = phi->grid;
    struct box box = box_grow(tile, grid->dim, EDGE_REACH);
    for (int axis = 0; axis < grid->dim; axis++) {
        if (ends_at(grid, 2 * axis))
            box.lo[axis] = larger_index(box.lo[axis], 0);
        if (ends_at(grid, 2 * axis + 1))
            box.hi[axis] = smaller_index(box.hi[axis], grid->domain.hi[axis]);
    }
    struct patch values = patch_packed(scratch, box);
    const struct ghost_degrees unused = ghosts_of_degree(0);
    sdpls_gather(phi, &values, &unused, 0);
    return values;
}

static sdpls_status add_edge(const struct edge *edge, struct site_list *list)
{
    const sdpls_grid *grid = edge->grid;
    struct site site = sdpls_edge_site(edge);
    TRY(sdpls_site_append(list, &site));
    for (int side = 0; side < 2 * grid->dim; side++) {
        int axis = side / 2;
        int64_t layer = side % 2 ? grid->domain.hi[axis] - 1 : 0;
        if (axis != edge->axis && edge->cell[axis] == layer && ends_at(grid, side))
            TRY(sdpls_continue_beyond(grid, side, &site, list));
    }
    return SDPLS_OK;
}

static sdpls_status collect_tile(void *context, int64_t item, int thread)
{
    const struct collector *collector = context;
    const sdpls_grid *grid = collector->phi->grid;
    struct box tile;
    for (int axis = 0; axis < 3; axis++) {
        tile.lo[axis] = grid->own.lo[axis] + item % collector->tiles[axis] * TILE;
        tile.hi[axis] = smaller_index(tile.lo[axis] + TILE, grid->own.hi[axis]);
        item /= collector->tiles[axis];
    }
    struct patch values =
        gather(collector->phi, tile, collector->scratch + thread * collector->scratch_size);
    for (int axis = 0; axis < grid->dim; axis++) {
        struct box starts = tile;
        starts.hi[axis] = smaller_index(tile.hi[axis], values.box.hi[axis] - 1);
        FOR_EACH_CELL (cell, starts) {
            const double *ends = patch_at(&values, cell);
            if ((ends[0] < 0) != (ends[values.stride[axis]] < 0))
                TRY(add_edge(&(struct edge){grid, &values, {cell[0], cell[1], cell[2]}, axis},
                             &collector->found[thread]));
        }
    }
    return SDPLS_OK;
}

static sdpls_status collect(struct collector *collector, int threads, struct site_list *list)
{
    const sdpls_grid *grid = collector->phi->grid;
    int64_t tile_count = 1;
    collector->scratch_size = 1;
    for (int axis = 0; axis < 3; axis++) {
        collector->tiles[axis] = (box_length(grid->own, axis) + TILE - 1) / TILE;
        collector->scratch_size *= axis < grid->dim ? TILE + 2 * EDGE_REACH : 1;
        tile_count *= collector->tiles[axis];
    }
    ALLOCATE(collector->found, threads, "the interface's points");
    ALLOCATE(collector->scratch, threads * collector->scratch_size, "a tile of phi");
    TRY(sdpls_parallel_for(threads, tile_count, collect_tile, collector));
    *list = collector->found[0];
    collector->found[0].sites = NULL;
    for (int thread = 1; thread < threads; thread++)
        for (int64_t i = 0; i < collector->found[thread].count; i++)
            TRY(sdpls_site_append(list, &collector->found[thread].sites[i]));
    return SDPLS_OK;
}

sdpls_status sdpls_collect_sites(const struct view *phi, struct site_list *list)
{
    struct collector collector = {.phi = phi};
    int threads = sdpls_usable_threads(phi->grid->threads);
    sdpls_status status = collect(&collector, threads, list);
    for (int thread = 0; collector.found && thread < threads; thread++)
        free(collector.found[thread].sites);
    free(collector.found);
    free(collector.scratch);
    return status;
}
