/* Carries values away from the interface along the normals:
 *
 *     grad |phi| . grad q = 0,   or upwind   q_i = sum(w_j q_j) / sum(w_j),
 *     w_j = (|phi_i| - |phi_j|) / (x_i - x_j)^2,
 *
 * over the neighbour j on each axis toward which |phi| falls (Adalsteinsson and Sethian, 1999).
 * Links lead downhill only, so they form no loop, and there is one solution whatever the order of
 * work. That is why all threads and ranks get the same bits.
 *
 * Only some blocks of a lattice are members. A node is a cell of the halo or of a member:
 *
 *     | halo at side 0 | ... | halo at side 5 | member 0, x fastest | member 1 | ...
 */
#ifndef SDPLS_EXTENSION_GRAPH_H
#define SDPLS_EXTENSION_GRAPH_H

#include "base/list.h"
#include "comm/halo.h"
#include "grid/lattice.h"

enum { MOST_COMPONENTS = 4, NO_NODE = -1 };

enum node_state {
    NODE_VOID,    /* no value reaches it; its components are 0, and others leave it out */
    NODE_SOLVED,  /* has its value */
    NODE_PENDING, /* its components are the sums of what it holds */
    NODE_WAITING  /* the same, and it needs another rank's next message */
};

struct upwind_node {
    double weight[3];
    double held; /* the weight of the terms from across the interface, which the user adds */
    int32_t from[3];
    uint8_t state;
    uint8_t upper;     /* a bit per axis: the link leads to the next cell, not the last */
    uint8_t crossings; /* a bit per side: the neighbour there is of the other phase */
};

struct upwind_graph {
    const sdpls_grid *grid;
    struct lattice blocks;
    int block_size;
    /* With more than one, the others are the gradient of the first, which then continues linearly:
     * q_j + way . gradient_j takes the place of q_j. */
    int components;
    struct halo *halos[MOST_COMPONENTS];
    struct box halo_cells[6];
    int64_t halo_start[7]; /* the last is where the members start */

    int32_t *first_node; /* by a block's number; NO_NODE unless it is a member */
    struct {
        LIST_OF(int64_t);
    } members; /* their numbers */
    int64_t capacity;
    struct upwind_node *nodes;
    double *values;    /* `capacity` of each component */
    double (*ways)[3]; /* per node and axis; only with a gradient, and for the user to set */
    int32_t *stack;
};

/* All are local but the solution. Clear the graph whatever the status. */
sdpls_status sdpls_graph_init(struct upwind_graph *graph, const sdpls_grid *grid,
                              struct lattice blocks, int components);
void sdpls_graph_clear(struct upwind_graph *graph);

/* A graph is made anew by removing all members, adding others, allocating and linking each. */
void sdpls_graph_remove_members(struct upwind_graph *graph);
sdpls_status sdpls_graph_add_member(struct upwind_graph *graph, int64_t number);
sdpls_status sdpls_graph_allocate(struct upwind_graph *graph);

/* Links a member's cells, and leaves them pending with nothing held. `phi` has one more layer.
 * Threads may link at once. */
void sdpls_graph_link(const struct upwind_graph *graph, int64_t number, const struct patch *phi);

/* Collective. Ranks exchange a layer as often as a path of links passes from one to another. */
sdpls_status sdpls_graph_solve(struct upwind_graph *graph);

/* Fills the part of `to` that lies in this rank's box with a component; 0 beyond the members. */
void sdpls_graph_read(const struct upwind_graph *graph, int component, const struct patch *to);

/* Copies the cells beside the domain's sides into the first ghosts, which so attract no link. */
void sdpls_copy_to_ghosts(const sdpls_grid *grid, const struct patch *patch);

/* Refuses a value that is to be extended, naming it `what`, and its cell or that cell's image. */
sdpls_status sdpls_refuse_known_value(const sdpls_grid *grid, const int64_t cell[3], double value,
                                      const char *what);

static inline struct box graph_block_cells(const struct upwind_graph *graph, int64_t number)
{
    int64_t index[3];
    lattice_index(&graph->blocks, number, index);
    return lattice_cells(&graph->blocks, index);
}

static inline int64_t graph_node_count(const struct upwind_graph *graph)
{
    return graph->halo_start[6] + graph->members.count * graph->block_size;
}

/* The node of a cell of the member with these cells. */
static inline int64_t graph_node(const struct upwind_graph *graph, int64_t number,
                                 const struct box *cells, const int64_t cell[3])
{
    const int *edge = graph->blocks.edge;
    return graph->first_node[number] + (cell[0] - cells->lo[0]) +
           edge[0] * ((cell[1] - cells->lo[1]) + edge[1] * (cell[2] - cells->lo[2]));
}

static inline double *graph_value(const struct upwind_graph *graph, int component, int64_t node)
{
    return graph->values + component * graph->capacity + node;
}

#endif
