/* Continues a field q from one phase into the other, linearly along the normals (Aslam, 2004):
 *
 *     n . grad g = 0,   n . grad q = n . g,   with g = grad q in the known phase.
 *
 * Carrying the whole gradient, and not only n . g, keeps the order at corners (Bochkov and Gibou,
 * 2020). */
#include "base/threads.h"
#include "comm/ranks.h"
#include "comm/view.h"
#include "extension/constants.h"
#include "extension/gradient.h"
#include "extension/graph.h"
#include "geometry/solid/solid.h"

#include <sdpls/phase.h>

/* A block reads the known cells beside it, and their neighbours. */
enum { EDGE = 8, LAYERS = 2, PADDED_EDGE = EDGE + 2 * LAYERS };
enum { PADDED_CELLS = PADDED_EDGE * PADDED_EDGE * PADDED_EDGE };

struct extension {
    const sdpls_grid *grid;
    bool inside_is_known;
    int threads;
    struct view phi, values;
    struct upwind_graph graph;
    struct range *ranges; /* by a block's number */
    bool *is_reached;     /* likewise */
};

static bool is_known(const struct extension *extension, double phi)
{
    return (phi < 0) == extension->inside_is_known;
}

static struct patch read_around(const struct view *view, struct box cells, int layers,
                                double room[PADDED_CELLS])
{
    const struct patch padded = patch_packed(room, box_grow(cells, view->grid->dim, layers));
    sdpls_view_read(view, &padded);
    sdpls_copy_to_ghosts(view->grid, &padded);
    return padded;
}

static double depth_in_cells(const sdpls_grid *grid, double phi, const int64_t cell[3])
{
    return fabs(phi) / metric_cell_size(grid, cell);
}

/* Whether the cell may get a value. A band's plateau has no way down to the interface. */
static bool is_in_reach(const struct extension *extension, const struct patch *phi,
                        const int64_t cell[3])
{
    const double *at = patch_at(phi, cell);
    bool falls = false;
    if (is_known(extension, *at))
        return false;
    for (int side = 0; side < 2 * extension->grid->dim; side++) {
        const double beside = at[(side % 2 ? 1 : -1) * phi->stride[side / 2]];
        if (is_known(extension, beside))
            return true;
        falls = falls || fabs(beside) < fabs(*at);
    }
    return falls && depth_in_cells(extension->grid, *at, cell) <= EXTENSION_REACH;
}

/* Rules out most blocks by their ranges and those of their neighbours. */
static bool may_be_reached(const struct extension *extension, int64_t number)
{
    const sdpls_grid *grid = extension->grid;
    const struct lattice *blocks = &extension->graph.blocks;
    struct range range = extension->ranges[number];
    if (is_known(extension, range.least) && is_known(extension, range.most))
        return false;
    for (int side = 0; side < 2 * grid->dim; side++) {
        int64_t index[3];
        lattice_index(blocks, number, index);
        index[side / 2] += side % 2 ? 1 : -1;
        if (box_covers(blocks->pieces, box_of_cell(index)))
            range = range_join(range, extension->ranges[lattice_number(blocks, index)]);
        else if (lattice_has_halo(grid, side))
            return true;
    }
    const double reach = (EXTENSION_REACH + 1) * metric_largest_width(grid);
    return range.least < range.most && range.least <= reach && range.most >= -reach;
}

static sdpls_status judge_block(void *context, int64_t number, int thread)
{
    (void)thread;
    const struct extension *extension = context;
    if (!may_be_reached(extension, number))
        return SDPLS_OK;
    double room[PADDED_CELLS];
    const struct box cells = graph_block_cells(&extension->graph, number);
    const struct patch phi = read_around(&extension->phi, cells, 1, room);
    FOR_EACH_CELL (cell, cells)
        if (is_in_reach(extension, &phi, cell)) {
            extension->is_reached[number] = true;
            return SDPLS_OK;
        }
    return SDPLS_OK;
}

/* Adds what the known cell across one side says of this one. */
static sdpls_status hold_neighbour(const struct extension *extension, const struct patch *phi,
                                   const struct patch *values, const int64_t cell[3], int side,
                                   int64_t node)
{
    const struct upwind_graph *graph = &extension->graph;
    const int axis = side / 2, step = side % 2 ? 1 : -1;
    int64_t known[3] = {cell[0], cell[1], cell[2]};
    double gradient[3];
    known[axis] += step;
    TRY(sdpls_one_sided_gradient(extension->grid, phi, values, known, gradient));
    const double way = -metric_way(extension->grid, axis, (double)cell[axis], step);
    const double weight = fabs(*patch_at(phi, cell) - *patch_at(phi, known)) / (way * way);
    graph->nodes[node].held += weight;
    *graph_value(graph, 0, node) += weight * (*patch_at(values, known) + way * gradient[axis]);
    for (int other = 0; other < extension->grid->dim; other++)
        *graph_value(graph, 1 + other, node) += weight * gradient[other];
    return SDPLS_OK;
}

static sdpls_status link_block(void *context, int64_t member, int thread)
{
    (void)thread;
    const struct extension *extension = context;
    const struct upwind_graph *graph = &extension->graph;
    const sdpls_grid *grid = extension->grid;
    const int64_t number = graph->members.items[member];
    const struct box cells = graph_block_cells(graph, number);
    double room[2][PADDED_CELLS];
    const struct patch phi = read_around(&extension->phi, cells, LAYERS, room[0]);
    const struct patch values = read_around(&extension->values, cells, LAYERS, room[1]);
    sdpls_graph_link(graph, number, &phi);
    FOR_EACH_CELL (cell, cells) {
        const int64_t index = graph_node(graph, number, &cells, cell);
        struct upwind_node *node = &graph->nodes[index];
        if (!is_in_reach(extension, &phi, cell)) {
            node->state = NODE_VOID;
            continue;
        }
        const double depth = depth_in_cells(grid, *patch_at(&phi, cell), cell);
        const double share =
            clamp_between((LEVEL_FROM - depth) / (LEVEL_FROM - LINEAR_REACH), 0, 1);
        for (int axis = 0; axis < grid->dim; axis++)
            graph->ways[index][axis] = -share * metric_way(grid, axis, (double)cell[axis],
                                                           node->upper >> axis & 1 ? 1 : -1);
        for (int side = 0; node->crossings >> side; side++)
            if (node->crossings >> side & 1)
                TRY(hold_neighbour(extension, &phi, &values, cell, side, index));
    }
    return SDPLS_OK;
}

static sdpls_status build_graph(struct extension *extension)
{
    struct upwind_graph *graph = &extension->graph;
    const int64_t count = lattice_count(&graph->blocks);
    TRY(sdpls_parallel_for(extension->threads, count, judge_block, extension));
    for (int64_t number = 0; number < count; number++)
        if (extension->is_reached[number])
            TRY(sdpls_graph_add_member(graph, number));
    TRY(sdpls_graph_allocate(graph));
    return sdpls_parallel_for(extension->threads, graph->members.count, link_block, extension);
}

static void write_block(const struct extension *extension, int64_t number)
{
    const struct upwind_graph *graph = &extension->graph;
    const struct box cells = graph_block_cells(graph, number);
    const struct range range = extension->ranges[number];
    const struct patch out = patch_part(&extension->values.own, cells);
    const bool is_reached = extension->is_reached[number];
    if (is_reached || is_known(extension, range.least) != is_known(extension, range.most)) {
        FOR_EACH_CELL (cell, cells)
            if (!is_known(extension, *patch_at(&extension->phi.own, cell)))
                *patch_at(&out, cell) =
                    is_reached ? *graph_value(graph, 0, graph_node(graph, number, &cells, cell))
                               : 0;
    } else if (!is_known(extension, range.least)) {
        sdpls_patch_fill(&out, 0);
    }
}

static sdpls_status write_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct extension *extension = context;
    const struct lattice *blocks = &extension->graph.blocks;
    const int axis = patch_fastest_axis(&extension->values.own, extension->grid->dim);
    int64_t index[3];
    for (lattice_row_start(blocks, axis, row, index); index[axis] < blocks->pieces.hi[axis];
         index[axis]++)
        write_block(extension, lattice_number(blocks, index));
    return SDPLS_OK;
}

/* This is about the host's phi, of which a solid makes the rest see a copy. */
static sdpls_status check_values(const sdpls_field *phi, const sdpls_field *values)
{
    bool overlap;
    TRY(sdpls_field_check_partner(phi, values, "values"));
    TRY(sdpls_patches_overlap(&phi->values, &values->values, &overlap));
    REQUIRE(!overlap && values != phi,
            "values is phi, or overlaps it in memory; give it an array of its own");
    return SDPLS_OK;
}

static sdpls_status scan_phi(struct extension *extension, const sdpls_field *phi, sdpls_phase known,
                             sdpls_status checked)
{
    const sdpls_grid *grid = extension->grid;
    TRY(checked);
    REQUIRE(known == SDPLS_PHASE_INSIDE || known == SDPLS_PHASE_OUTSIDE,
            "known = %d is neither SDPLS_PHASE_INSIDE nor SDPLS_PHASE_OUTSIDE", (int)known);
    const struct lattice blocks = lattice_of(grid, EDGE, EDGE, grid->dim == 3 ? EDGE : 1);
    TRY(sdpls_graph_init(&extension->graph, grid, blocks, 1 + grid->dim));
    ALLOCATE(extension->ranges, lattice_count(&blocks), "a scan of phi");
    ALLOCATE(extension->is_reached, lattice_count(&blocks), "a scan of phi");
    if (box_is_empty(blocks.cells))
        return SDPLS_OK;
    return sdpls_lattice_scan(grid, &blocks, &phi->values, LARGEST_VALUE, extension->threads,
                              extension->ranges);
}

static sdpls_status extend(struct extension *extension, const sdpls_field *phi, sdpls_phase known,
                           sdpls_field *values, sdpls_status checked)
{
    const sdpls_grid *grid = extension->grid;
    const struct lattice *blocks = &extension->graph.blocks;
    TRY(sdpls_ranks_compare(grid, scan_phi(extension, phi, known, checked), &known, sizeof known,
                            "the known phase"));
    TRY(sdpls_view_open(&extension->phi, grid, &phi->values, LAYERS));
    TRY(sdpls_view_open(&extension->values, grid, &values->values, LAYERS));
    TRY(sdpls_ranks_agree(grid, build_graph(extension)));
    TRY(sdpls_graph_solve(&extension->graph));
    values->revision++;
    const int64_t rows = lattice_rows(blocks, patch_fastest_axis(&values->values, grid->dim));
    return sdpls_parallel_for(extension->threads, rows, write_row, extension);
}

sdpls_status sdpls_field_extend(const sdpls_field *phi, sdpls_phase known, sdpls_field *values)
{
    REQUIRE_POINTER(phi);
    struct extension extension = {.grid = phi->grid,
                                  .inside_is_known = known == SDPLS_PHASE_INSIDE,
                                  .threads = sdpls_usable_threads(phi->grid->threads)};
    /* A solid is unknown, and so far from the interface that nothing comes by way of it. */
    struct continued_field fluid;
    sdpls_status status =
        sdpls_fluid_open(&fluid, phi, extension.inside_is_known ? LARGEST_VALUE : -LARGEST_VALUE,
                         LARGEST_VALUE, SDPLS_OK);
    if (status == SDPLS_OK)
        status = extend(&extension, &fluid.field, known, values, check_values(phi, values));
    sdpls_continued_close(&fluid);
    sdpls_view_close(&extension.phi);
    sdpls_view_close(&extension.values);
    sdpls_graph_clear(&extension.graph);
    free(extension.ranges);
    free(extension.is_reached);
    return TRACE(status);
}
