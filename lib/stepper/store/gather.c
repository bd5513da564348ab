#include "stepper/store/gather.h"

#include "geometry/contact/young.h"
#include "grid/metric.h"

static void read_tiles(const void *context, const struct patch *to)
{
    const struct tiles_view *view = context;
    sdpls_tiles_read(view->tiles, view->copy, to);
}

static bool probe_tiles(const void *context, struct box cells, double *value)
{
    return sdpls_tiles_are_level(((const struct tiles_view *)context)->tiles, cells, value);
}

sdpls_status sdpls_gather_start_halo(const struct gather *gather, struct halo *halo)
{
    return sdpls_halo_start_sparse(halo, read_tiles, probe_tiles,
                                   &gather->tiles->views[gather->copy]);
}

/* How many ghosts beyond a side the stencils of these cells read. */
static int ghost_depth(const struct gather *gather, const struct box *cells, int side)
{
    const sdpls_grid *grid = gather->tiles->grid;
    const int axis = side / 2;
    const int64_t gap = side % 2 ? grid->domain.hi[axis] - cells->hi[axis] : cells->lo[axis];
    return grid_is_periodic(grid, axis) ? 0 : (int)larger_index(gather->scheme->reach - gap, 0);
}

/* The greatest size of a cell, over that of each line's cell beside a side. */
static const double *size_ratios(const sdpls_grid *grid, const struct box *cells, int side,
                                 double ratios[MOST_LINES])
{
    const int axis = side / 2;
    const int64_t edge = side % 2 ? grid->domain.hi[axis] - 1 : 0;
    const struct patch layer =
        lines_patch(grid->dim, axis, memset(ratios, 0, MOST_LINES * sizeof *ratios),
                    box_slice(*cells, axis, edge, edge + 1));
    FOR_EACH_CELL (cell, layer.box)
        *patch_at(&layer, cell) = metric_largest_width(grid) / metric_cell_size(grid, cell);
    return ratios;
}

struct line_angles {
    double rise[MOST_LINES], has_angle[MOST_LINES];
};

static void find_line_angles(const struct gather *gather, const struct box *cells, int side,
                             struct line_angles *angles)
{
    const sdpls_grid *grid = gather->tiles->grid;
    const struct patch *cosines = gather->ghosts[side].cosines;
    const int axis = side / 2;
    const int64_t edge = cosines->box.lo[axis];
    const double unit = sdpls_side_unit(grid, side);
    const struct patch rise =
        lines_patch(grid->dim, axis, angles->rise, box_slice(*cells, axis, edge, edge + 1));
    memset(angles, 0, sizeof *angles);
    FOR_EACH_CELL (cell, rise.box) {
        const double cosine = *patch_at(cosines, cell);
        const ptrdiff_t line = patch_at(&rise, cell) - angles->rise;
        angles->has_angle[line] = cosine != NO_COSINE;
        angles->rise[line] = -cosine * unit * angles->has_angle[line];
    }
}

static void fill_ghosts(const struct gather *gather, const struct box *cells, int side,
                        const double *side_velocity, double *lines)
{
    const sdpls_grid *grid = gather->tiles->grid;
    const int axis = side / 2, count = tile_lines(grid->dim, axis);
    const int depth = ghost_depth(gather, cells, side);
    const int64_t edge = side % 2 ? grid->domain.hi[axis] - 1 : 0;
    double inflow[MOST_GHOSTS * MOST_LINES], ratios[MOST_LINES];
    struct ghost_rule rule = gather->ghosts[side];
    rule.side_velocity = side_velocity;
    struct line_angles angles;
    if (rule.cosines) {
        find_line_angles(gather, cells, side, &angles);
        rule.rises = angles.rise;
        rule.has_angle = angles.has_angle;
    }
    if ((rule.rise != 0 || rule.cosines) && !metric_is_uniform(grid))
        rule.size_ratio = size_ratios(grid, cells, side, ratios);
    if (side_velocity && gather->inflow[side].first) {
        const int64_t first = side % 2 ? edge + 1 : -depth;
        const struct patch ghosts =
            lines_patch(grid->dim, axis, inflow, box_slice(*cells, axis, first, first + depth));
        rule.inflow = memset(inflow, 0, sizeof inflow);
        sdpls_patch_copy(grid->isa, &gather->inflow[side], &ghosts);
    }
    KERNEL(fill_ghosts, grid->isa)
    (&rule, lines + (edge - cells->lo[axis]) * count, side % 2 ? -count : count, count, depth);
}

/* Whether the lines along an axis reach values that no tile holds. */
static bool leaves_tiles(const struct gather *gather, const struct box *cells, int axis)
{
    const sdpls_grid *grid = gather->tiles->grid;
    if (gather->tiles->wraps[axis] ||
        (cells->lo[axis] > lattice_local_box(grid).lo[axis] &&
         cells->hi[axis] + LINE_PAD <= lattice_local_box(grid).hi[axis]))
        return false;
    for (int side = 2 * axis; side < 2 * axis + 2; side++)
        if (reaches_halo(grid, cells, side) || ghost_depth(gather, cells, side) > 0)
            return true;
    return false;
}

static struct patch padded_lines(int dim, int axis, const struct box *cells, double *lines)
{
    return lines_patch(
        dim, axis, lines - LINE_PAD * tile_lines(dim, axis),
        box_slice(*cells, axis, cells->lo[axis] - LINE_PAD, cells->hi[axis] + LINE_PAD));
}

/* Without a neighbour any finite values will do in `beside`: those that count are overwritten. */
static void gather_lines(const struct gather *gather, const struct gather_tile *request, int axis,
                         const double *const beside[], double *lines)
{
    const struct box *cells = &request->tile->cells;
    const sdpls_grid *grid = gather->tiles->grid;
    KERNEL(gather_lines, grid->isa)
    (grid->dim, axis, beside[2 * axis], tile_phi(request->tile, gather->copy), beside[2 * axis + 1],
     lines);
    if (!leaves_tiles(gather, cells, axis))
        return;
    if (reaches_halo(grid, cells, 2 * axis) || reaches_halo(grid, cells, 2 * axis + 1)) {
        const struct patch padded = padded_lines(grid->dim, axis, cells, lines);
        sdpls_halo_read(gather->halo, &padded);
    }
    for (int side = 2 * axis; side < 2 * axis + 2; side++)
        if (ghost_depth(gather, cells, side) > 0)
            fill_ghosts(gather, cells, side, request->side_velocity[side], lines);
}

static void gather_neighbours(const struct gather *gather, const struct gather_tile *request,
                              const double *const beside[], struct gather_scratch *scratch)
{
    const struct box *cells = &request->tile->cells;
    const sdpls_grid *grid = gather->tiles->grid;
    const int dim = grid->dim;
    double *lines = scratch->lines + LINES_ORIGIN;
    KERNEL(gather_neighbours, grid->isa)
    (dim, tile_phi(request->tile, gather->copy), beside, scratch->padded);
    for (int axis = 0; axis < dim; axis++) {
        if (!leaves_tiles(gather, cells, axis))
            continue;
        gather_lines(gather, request, axis, beside, lines);
        const struct patch from = padded_lines(dim, axis, cells, lines);
        for (int upper = 0; upper < 2; upper++) {
            const int64_t layer = upper ? cells->hi[axis] : cells->lo[axis] - 1;
            const struct patch to = {scratch->padded + padded_index(dim, 0) +
                                         (layer - cells->lo[axis]) * padded_tile_stride(dim, axis),
                                     {1, padded_tile_stride(dim, 1), padded_tile_stride(dim, 2)},
                                     box_slice(*cells, axis, layer, layer + 1)};
            sdpls_patch_copy(grid->isa, &from, &to);
        }
    }
}

static void gather_slopes(const struct gather *gather, struct gather_tile *request,
                          const double *const beside[], struct gather_scratch *scratch)
{
    const sdpls_grid *grid = gather->tiles->grid;
    const struct tile_metric metric = tables_at(&gather->tiles->tables, request->tile->cells.lo);
    const bool levels_off = gather->tiles->levels_vary;
    double *lines = scratch->lines + LINES_ORIGIN;
    for (int axis = 0; axis < grid->dim; axis++) {
        const bool is_even =
            !levels_off && !metric_is_stretched(grid, axis) && !gather->scheme->on_faces;
        const int edge = tile_edge(grid->dim, axis), stride = tile_stride(grid->dim, axis);
        struct line_parts phi = {beside[2 * axis] + edge * stride,
                                 tile_phi(request->tile, gather->copy), beside[2 * axis + 1],
                                 stride};
        if (axis == 0 || leaves_tiles(gather, &request->tile->cells, axis)) {
            gather_lines(gather, request, axis, beside, lines);
            phi =
                (struct line_parts){lines, lines, lines + TILE_CELLS, tile_lines(grid->dim, axis)};
        }
        gather->scheme->slopes(
            grid->isa,
            &(struct slope_arguments){.dim = grid->dim,
                                      .axis = axis,
                                      .phi = phi,
                                      .wanted_lines = request->wanted_lines[axis],
                                      .spacing = tables_spacing(&gather->tiles->tables, grid, axis),
                                      .metric = is_even ? NULL : &metric,
                                      .levels_off = levels_off,
                                      .spare = &scratch->spare,
                                      .out = &scratch->slopes[axis],
                                      .ahead = &request->ahead});
    }
}

void sdpls_gather_tile(const struct gather *gather, struct gather_tile *request,
                       struct gather_scratch *scratch)
{
    const double *beside[6] = {0};
    for (int side = 0; side < 2 * gather->tiles->grid->dim; side++)
        beside[side] = phi_beside(gather->tiles, request->tile, side, gather->copy);
    if (gather->wants_slopes)
        gather_slopes(gather, request, beside, scratch);
    else
        gather_neighbours(gather, request, beside, scratch);
}
