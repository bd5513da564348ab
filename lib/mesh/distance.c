/* Sets a field from a mesh, a packet of cells at a time. Packets are cut from the whole grid, so a
 * cell's search does not depend on the ranks' boxes. */
#include "base/memory.h"
#include "base/threads.h"
#include "field/field.h"
#include "mesh/mesh.h"

#include <sdpls/shape.h>

struct mesh_distance {
    const sdpls_field *phi;
    struct closed_mesh mesh;
    struct facet_tree tree;
    bool *inside;
    int edge[3];        /* of a packet, in cells */
    struct box packets; /* the indices of those that hold this rank's cells */
};

/* Doubles the shortest edge that can grow, since points that lie close share their search. */
static void shape_packets(struct mesh_distance *work)
{
    const sdpls_grid *grid = work->phi->grid;
    const struct box own = lattice_local_box(grid);
    int *edge = work->edge;
    edge[0] = edge[1] = edge[2] = 1;
    while (edge[0] * edge[1] * edge[2] < PACKET_POINTS) {
        int shortest = 0;
        double least = DBL_MAX;
        for (int axis = 0; axis < grid->dim; axis++) {
            const double length = edge[axis] * metric_uniform_width(grid, axis);
            if (edge[axis] < grid->domain.hi[axis] && length < least) {
                least = length;
                shortest = axis;
            }
        }
        edge[shortest] *= 2;
    }
    for (int axis = 0; axis < 3; axis++)
        work->packets = box_slice(work->packets, axis, own.lo[axis] / edge[axis],
                                  (own.hi[axis] + edge[axis] - 1) / edge[axis]);
}

static void write_packet(const struct mesh_distance *work, struct box cells)
{
    const sdpls_grid *grid = work->phi->grid;
    const struct box own = lattice_local_box(grid), written = box_intersect(cells, own);
    struct packet packet;
    double centres[3][PACKET_POINTS] = {{0}};
    for (int axis = 0; axis < grid->dim; axis++)
        for (int i = 0; i < work->edge[axis]; i++)
            centres[axis][i] = metric_centre(
                grid, axis, smaller_index(cells.lo[axis] + i, grid->domain.hi[axis] - 1));
    int point = 0;
    FOR_EACH_CELL (cell, cells) {
        for (int axis = 0; axis < 3; axis++)
            packet.x[axis][point] = centres[axis][cell[axis] - cells.lo[axis]];
        point++;
    }
    KERNEL(nearest_facets, grid->isa)(&work->tree, &packet);
    const struct patch distances = patch_packed(packet.distance, cells);
    FOR_EACH_CELL (cell, written) {
        const int64_t row = cell[1] - own.lo[1] + box_length(own, 1) * (cell[2] - own.lo[2]);
        const double distance = *patch_at(&distances, cell);
        *patch_at(&work->phi->values, cell) =
            work->inside[cell[0] - own.lo[0] + box_length(own, 0) * row] ? 0 - distance : distance;
    }
}

static sdpls_status write_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct mesh_distance *work = context;
    const struct box *packets = &work->packets;
    const int64_t rows = packets->hi[1] - packets->lo[1];
    int64_t index[3] = {packets->lo[0], packets->lo[1] + row % rows, packets->lo[2] + row / rows};
    for (; index[0] < packets->hi[0]; index[0]++) {
        struct box cells;
        for (int axis = 0; axis < 3; axis++) {
            cells.lo[axis] = index[axis] * work->edge[axis];
            cells.hi[axis] = cells.lo[axis] + work->edge[axis];
        }
        write_packet(work, cells);
    }
    return SDPLS_OK;
}

static sdpls_status set_mesh(struct mesh_distance *work, const struct mesh_arrays *arrays)
{
    const sdpls_grid *grid = work->phi->grid;
    TRY(sdpls_mesh_repair(arrays, &work->mesh));
    if (box_is_empty(lattice_local_box(grid)))
        return SDPLS_OK;
    TRY(sdpls_mesh_build_tree(&work->mesh, &work->tree));
    ALLOCATE(work->inside, box_cells(lattice_local_box(grid)), "the signs of the cells");
    sdpls_mesh_find_inside(grid, &work->mesh, work->inside);
    shape_packets(work);
    return sdpls_parallel_for(sdpls_usable_threads(grid->threads),
                              box_length(work->packets, 1) * box_length(work->packets, 2),
                              write_row, work);
}

sdpls_status sdpls_field_set_mesh(sdpls_field *phi, size_t vertex_count, const double vertices[],
                                  size_t triangle_count, const int64_t triangles[])
{
    REQUIRE_POINTER(phi);
    const struct mesh_arrays arrays = {phi->grid->dim, vertex_count, triangle_count, vertices,
                                       triangles};
    struct mesh_distance work = {.phi = phi};
    const sdpls_status status = set_mesh(&work, &arrays);
    phi->revision += status == SDPLS_OK;
    free(work.mesh.facets);
    free(work.tree.nodes);
    free(work.tree.facets);
    free(work.inside);
    return TRACE(status);
}
