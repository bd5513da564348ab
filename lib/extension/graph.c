#include "extension/graph.h"

#include "grid/metric.h"
#include "grid/slab.h"

enum { LONGEST_BLOCK_EDGE = 32 };

sdpls_status sdpls_graph_init(struct upwind_graph *graph, const sdpls_grid *grid,
                              struct lattice blocks, int components)
{
    *graph = (struct upwind_graph){.grid = grid, .blocks = blocks, .components = components};
    graph->block_size = blocks.edge[0] * blocks.edge[1] * blocks.edge[2];
    for (int side = 0; side < 6; side++) {
        const int axis = side / 2;
        const int64_t layer = side % 2 ? blocks.cells.hi[axis] : blocks.cells.lo[axis] - 1;
        ASSERT(blocks.edge[axis] <= LONGEST_BLOCK_EDGE);
        if (axis < grid->dim && !box_is_empty(blocks.cells) && lattice_has_halo(grid, side))
            graph->halo_cells[side] = box_slice(blocks.cells, axis, layer, layer + 1);
        graph->halo_start[side + 1] = graph->halo_start[side] + box_cells(graph->halo_cells[side]);
    }
    for (int component = 0; component < components; component++)
        TRY(sdpls_halo_create(grid, 1, WITHOUT_CORNERS, AT_CENTRES, &graph->halos[component]));
    ALLOCATE(graph->first_node, lattice_count(&blocks), "an extension");
    for (int64_t number = 0; number < lattice_count(&blocks); number++)
        graph->first_node[number] = NO_NODE;
    return SDPLS_OK;
}

static void free_nodes(struct upwind_graph *graph)
{
    free(graph->nodes);
    free(graph->values);
    free(graph->ways);
    free(graph->stack);
    graph->nodes = NULL;
    graph->values = NULL;
    graph->ways = NULL;
    graph->stack = NULL;
    graph->capacity = 0;
}

void sdpls_graph_clear(struct upwind_graph *graph)
{
    for (int component = 0; component < MOST_COMPONENTS; component++)
        sdpls_halo_destroy(graph->halos[component]);
    free_nodes(graph);
    free(graph->first_node);
    free(graph->members.items);
    *graph = (struct upwind_graph){0};
}

void sdpls_graph_remove_members(struct upwind_graph *graph)
{
    while (graph->members.count > 0)
        graph->first_node[graph->members.items[--graph->members.count]] = NO_NODE;
}

sdpls_status sdpls_graph_add_member(struct upwind_graph *graph, int64_t number)
{
    const int64_t first = graph_node_count(graph);
    if (first + graph->block_size > INT32_MAX)
        return FAIL(
            SDPLS_ERROR_LIMIT,
            "an extension covers more than 2^31 cells of one rank; use a band or more ranks");
    LIST_APPEND(&graph->members, number, "an extension");
    graph->first_node[number] = (int32_t)first;
    return SDPLS_OK;
}

sdpls_status sdpls_graph_allocate(struct upwind_graph *graph)
{
    const int64_t count = graph_node_count(graph);
    if (graph->nodes && count <= graph->capacity)
        return SDPLS_OK;
    /* One that has grown once will do so again. */
    const int64_t capacity = graph->nodes ? count + count / 4 : count;
    const char *const what = "an extension";
    free_nodes(graph);
    graph->values = sdpls_allocate(graph->components * capacity, sizeof *graph->values, what);
    graph->stack = sdpls_allocate(capacity, sizeof *graph->stack, what);
    if (graph->components > 1)
        graph->ways = sdpls_allocate(capacity, sizeof *graph->ways, what);
    if (graph->values && graph->stack && (graph->ways || graph->components == 1))
        graph->nodes = sdpls_allocate(capacity, sizeof *graph->nodes, what);
    TRY(graph->nodes ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    graph->capacity = capacity;
    return SDPLS_OK;
}

/* The node across a side of a cell that is the last of its block that way. */
static int32_t node_across(const struct upwind_graph *graph, const struct box *block,
                           const int64_t from[3], int side)
{
    const int axis = side / 2;
    int64_t cell[3] = {from[0], from[1], from[2]};
    cell[axis] += side % 2 ? 1 : -1;
    const struct box *own = &graph->blocks.cells, *layer = &graph->halo_cells[side];
    if (cell[axis] < own->lo[axis] || cell[axis] >= own->hi[axis]) {
        ASSERT(box_covers(*layer, box_of_cell(cell)));
        const int64_t row =
            cell[1] - layer->lo[1] + box_length(*layer, 1) * (cell[2] - layer->lo[2]);
        return (int32_t)(graph->halo_start[side] + cell[0] - layer->lo[0] +
                         box_length(*layer, 0) * row);
    }
    struct box beside = *block;
    beside.lo[axis] += (side % 2 ? 1 : -1) * graph->blocks.edge[axis];
    const int64_t number =
        lattice_number(&graph->blocks, lattice_covering(&graph->blocks, box_of_cell(cell)).lo);
    return graph->first_node[number] == NO_NODE ? NO_NODE
                                                : (int32_t)graph_node(graph, number, &beside, cell);
}

static void link_axis(const struct upwind_graph *graph, int64_t number, const struct patch *phi,
                      int axis)
{
    const struct box cells = graph_block_cells(graph, number);
    const int *edge = graph->blocks.edge;
    const int stride = (axis > 0 ? edge[0] : 1) * (axis > 1 ? edge[1] : 1);
    double per_way[LONGEST_BLOCK_EDGE + 1];
    for (int64_t i = 0; i <= box_length(cells, axis); i++)
        per_way[i] = 1 / metric_way(graph->grid, axis, (double)(cells.lo[axis] + i - 1), 1);
    FOR_EACH_CELL (cell, cells) {
        const int64_t index = graph_node(graph, number, &cells, cell);
        struct upwind_node *node = &graph->nodes[index];
        const double *at = patch_at(phi, cell), *inverse = per_way + cell[axis] - cells.lo[axis];
        const double below = at[-phi->stride[axis]], above = at[phi->stride[axis]];
        const int crossings = ((below < 0) != (*at < 0)) | ((above < 0) != (*at < 0)) << 1;
        const double falls[2] = {(fabs(*at) - fabs(below)) * inverse[0],
                                 (fabs(*at) - fabs(above)) * inverse[1]};
        const int upper = falls[1] > falls[0];
        node->state = NODE_PENDING;
        node->crossings |= (uint8_t)(crossings << 2 * axis);
        if (crossings || falls[upper] <= 0)
            continue;
        node->upper |= (uint8_t)(upper << axis);
        node->weight[axis] = falls[upper] * inverse[upper];
        node->from[axis] = cell[axis] == (upper ? cells.hi[axis] - 1 : cells.lo[axis])
                               ? node_across(graph, &cells, cell, 2 * axis + upper)
                               : (int32_t)(index + (upper ? stride : -stride));
    }
}

void sdpls_graph_link(const struct upwind_graph *graph, int64_t number, const struct patch *phi)
{
    const int64_t first = graph->first_node[number];
    for (int64_t index = first; index < first + graph->block_size; index++)
        graph->nodes[index] = (struct upwind_node){.from = {NO_NODE, NO_NODE, NO_NODE}};
    for (int component = 0; component < graph->components; component++)
        memset(graph_value(graph, component, first), 0, (size_t)graph->block_size * sizeof(double));
    for (int axis = 0; axis < graph->grid->dim; axis++)
        link_axis(graph, number, phi, axis);
}

void sdpls_graph_read(const struct upwind_graph *graph, int component, const struct patch *to)
{
    const struct box own = box_intersect(to->box, graph->blocks.cells);
    if (box_is_empty(own))
        return;
    const struct box indices = lattice_covering(&graph->blocks, own);
    const int *edge = graph->blocks.edge;
    FOR_EACH_CELL (index, indices) {
        const int32_t first = graph->first_node[lattice_number(&graph->blocks, index)];
        const struct patch part = patch_part(to, lattice_cells(&graph->blocks, index));
        if (first == NO_NODE)
            sdpls_patch_fill(&part, 0);
        else
            sdpls_patch_copy(graph->grid->isa,
                             &(struct patch){graph_value(graph, component, first),
                                             {1, edge[0], edge[0] * edge[1]},
                                             lattice_cells(&graph->blocks, index)},
                             &part);
    }
}

void sdpls_copy_to_ghosts(const sdpls_grid *grid, const struct patch *patch)
{
    for (int side = 0; side < 2 * grid->dim; side++) {
        struct side_lines lines;
        if (!sdpls_side_lines(grid, patch, side, &lines))
            continue;
        FOR_EACH_CELL (cell, lines.edge.box) {
            double *edge = patch_at(&lines.edge, cell);
            memcpy(edge - lines.inward, edge, sizeof *edge);
        }
    }
}

sdpls_status sdpls_refuse_known_value(const sdpls_grid *grid, const int64_t cell[3], double value,
                                      const char *what)
{
    int64_t image[3];
    for (int axis = 0; axis < 3; axis++)
        image[axis] = (cell[axis] + 2 * grid->domain.hi[axis]) % grid->domain.hi[axis];
    return FAIL(SDPLS_ERROR_VALUE, "%s has %s at cell %s, beside the interface", what,
                describe_bad_value(value), sdpls_name_host_cell(grid, image).text);
}
