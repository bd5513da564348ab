/* Gives each node of a graph its value, after those that it links to. */
#include "comm/ranks.h"
#include "extension/graph.h"

/* In a message, these take the place of a first component that is not there, or not yet. */
static const double void_mark = -DBL_MAX, pending_mark = DBL_MAX;

static void evaluate(const struct upwind_graph *graph, int64_t index)
{
    struct upwind_node *node = &graph->nodes[index];
    double total = node->held;
    for (int axis = 0; axis < 3; axis++) {
        const int32_t from = node->from[axis];
        if (from == NO_NODE || graph->nodes[from].state == NODE_VOID)
            continue;
        const double weight = node->weight[axis];
        total += weight;
        for (int component = 0; component < graph->components; component++)
            *graph_value(graph, component, index) += weight * *graph_value(graph, component, from);
        if (graph->components > 1)
            *graph_value(graph, 0, index) +=
                weight * graph->ways[index][axis] * *graph_value(graph, 1 + axis, from);
    }
    node->state = total > 0 ? NODE_SOLVED : NODE_VOID;
    for (int component = 0; total > 0 && component < graph->components; component++)
        *graph_value(graph, component, index) /= total;
}

/* A link to a node that has no final state yet, or NO_NODE. */
static int32_t open_link(const struct upwind_graph *graph, const struct upwind_node *node)
{
    for (int axis = 0; axis < 3; axis++)
        if (node->from[axis] != NO_NODE && graph->nodes[node->from[axis]].state >= NODE_PENDING)
            return node->from[axis];
    return NO_NODE;
}

/* Depth first, as far as the halo allows. Counts the nodes that must wait. */
static int64_t solve_locally(const struct upwind_graph *graph)
{
    const int64_t first = graph->halo_start[6], end = graph_node_count(graph);
    int64_t waiting = 0;
    for (int64_t root = first; root < end; root++) {
        if (graph->nodes[root].state != NODE_PENDING)
            continue;
        graph->stack[0] = (int32_t)root;
        for (int64_t top = 0; top >= 0;) {
            struct upwind_node *node = &graph->nodes[graph->stack[top]];
            const int32_t link = open_link(graph, node);
            if (link == NO_NODE) {
                evaluate(graph, graph->stack[top--]);
            } else if (graph->nodes[link].state == NODE_PENDING) {
                graph->stack[++top] = link;
            } else {
                node->state = NODE_WAITING;
                waiting++;
                top--;
            }
        }
    }
    for (int64_t index = first; waiting > 0 && index < end; index++)
        if (graph->nodes[index].state == NODE_WAITING)
            graph->nodes[index].state = NODE_PENDING;
    return waiting;
}

struct component_of_graph {
    const struct upwind_graph *graph;
    int component;
};

static void read_message(const void *context, const struct patch *to)
{
    const struct component_of_graph *source = context;
    const struct upwind_graph *graph = source->graph;
    const struct box indices = lattice_covering(&graph->blocks, to->box);
    FOR_EACH_CELL (index, indices) {
        const int64_t number = lattice_number(&graph->blocks, index);
        const struct box cells = lattice_cells(&graph->blocks, index);
        const struct patch part = patch_part(to, cells);
        if (graph->first_node[number] == NO_NODE) {
            sdpls_patch_fill(&part, void_mark);
            continue;
        }
        FOR_EACH_CELL (cell, part.box) {
            const int64_t node = graph_node(graph, number, &cells, cell);
            const int state = graph->nodes[node].state;
            *patch_at(&part, cell) = state == NODE_SOLVED
                                         ? *graph_value(graph, source->component, node)
                                     : state == NODE_VOID ? void_mark
                                                          : pending_mark;
        }
    }
}

static sdpls_status exchange(const struct upwind_graph *graph)
{
    for (int component = 0; component < graph->components; component++)
        TRY(sdpls_halo_start(graph->halos[component], read_message,
                             &(struct component_of_graph){graph, component}));
    for (int component = 0; component < graph->components; component++) {
        TRY(sdpls_halo_finish(graph->halos[component]));
        for (int side = 0; side < 6; side++) {
            const struct patch layer = patch_packed(
                graph_value(graph, component, graph->halo_start[side]), graph->halo_cells[side]);
            sdpls_halo_read(graph->halos[component], &layer);
        }
    }
    for (int64_t index = 0; index < graph->halo_start[6]; index++) {
        const double value = *graph_value(graph, 0, index);
        graph->nodes[index].state = value == void_mark      ? NODE_VOID
                                    : value == pending_mark ? NODE_WAITING
                                                            : NODE_SOLVED;
    }
    return SDPLS_OK;
}

sdpls_status sdpls_graph_solve(struct upwind_graph *graph)
{
    for (int64_t index = 0; index < graph->halo_start[6]; index++)
        graph->nodes[index].state = NODE_WAITING;
    for (int64_t waiting = 1;;) {
        if (waiting > 0)
            waiting = solve_locally(graph);
        int64_t most = waiting;
        TRY(sdpls_ranks_reduce(graph->grid, REDUCE_MAX_INT64, &most, 1));
        if (most == 0)
            return SDPLS_OK;
        TRY(exchange(graph));
    }
}
