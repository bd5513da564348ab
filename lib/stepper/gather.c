#include "stepper/gather.h"

static void read_tiles(const void *context, const struct patch *to)
{
    const struct gather *gather = context;
    sdpls_tiles_read(gather->tiles, gather->copy, to);
}

sdpls_status sdpls_gather_start_halo(const struct gather *gather, struct halo *halo)
{
    return sdpls_halo_start(halo, read_tiles, gather);
}

/* How many ghosts beyond a side the stencils of these cells read. */
static int ghost_depth(const struct gather *gather, const struct box *cells, int side)
{
    const sdpls_grid *grid = gather->tiles->grid;
    const int axis = side / 2;
    const int64_t gap = side % 2 ? grid->domain.hi[axis] - cells->hi[axis] : cells->lo[axis];
    return grid_is_periodic(grid, axis) ? 0 : (int)larger_index(gather->scheme->reach - gap, 0);
}

static void fill_ghosts(const struct gather *gather, const struct box *cells, int side,
                        const double *side_velocity, double *lines)
{
    const sdpls_grid *grid = gather->tiles->grid;
    const int axis = side / 2, count = tile_lines(grid->dim, axis);
    const int64_t edge = (side % 2 ? grid->domain.hi[axis] - 1 : 0) - cells->lo[axis];
    struct ghost_rule rule = gather->ghosts[side];
    rule.side_velocity = side_velocity;
    KERNEL(fill_ghosts, grid->isa)
    (&rule, lines + edge * count, side % 2 ? -count : count, count,
     ghost_depth(gather, cells, side));
}

static void gather_lines(const struct gather *gather, const struct gather_tile *request, int axis,
                         double *lines)
{
    const struct box *cells = &request->tile->cells;
    const struct tiles *tiles = gather->tiles;
    const sdpls_grid *grid = tiles->grid;
    const double *own = tile_phi(request->tile, gather->copy), *ends[2];
    int reach = gather->scheme->reach;
    bool from_halo = false;
    for (int side = 2 * axis; side < 2 * axis + 2; side++) {
        /* Without a neighbour any finite values will do: those that count are overwritten. */
        ends[side % 2] = phi_beside(tiles, request->tile, side, gather->copy);
        from_halo = from_halo || reaches_halo(grid, cells, side);
        if (ghost_depth(gather, cells, side) > 0)
            reach = LINE_PAD;
    }
    KERNEL(gather_lines, grid->isa)(grid->dim, axis, ends[0], own, ends[1], reach, lines);
    if (from_halo) {
        struct patch padded = lines_patch(
            grid->dim, axis, lines - LINE_PAD * tile_lines(grid->dim, axis),
            box_slice(*cells, axis, cells->lo[axis] - LINE_PAD, cells->hi[axis] + LINE_PAD));
        sdpls_halo_read(gather->halo, &padded);
    }
    for (int side = 2 * axis; side < 2 * axis + 2; side++)
        if (ghost_depth(gather, cells, side) > 0)
            fill_ghosts(gather, cells, side, request->side_velocity[side], lines);
}

void sdpls_gather_slopes(const struct gather *gather, struct gather_tile *request,
                         struct gather_scratch *scratch)
{
    const sdpls_grid *grid = gather->tiles->grid;
    double *lines = scratch->lines + LINES_ORIGIN;
    for (int axis = 0; axis < grid->dim; axis++) {
        gather_lines(gather, request, axis, lines);
        gather->scheme->slopes(grid->isa,
                               &(struct sweep){.dim = grid->dim,
                                               .axis = axis,
                                               .lines = lines,
                                               .wanted_lines = request->wanted_lines[axis],
                                               .spacing = grid->spacing[axis],
                                               .most_departure = gather->most_departure,
                                               .spare = &scratch->spare,
                                               .out = &scratch->slopes[axis],
                                               .ahead = &request->ahead});
    }
}
