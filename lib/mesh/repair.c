/* Joins vertices that coincide, drops facets that are repeated or degenerate, and checks that the
 * rest is closed: each edge, or in 2D each end, must belong to an even number of facets. */
#include "base/memory.h"
#include "mesh/constants.h"
#include "mesh/mesh.h"

#include <inttypes.h>
#include <stdio.h>

struct triple {
    int32_t at[3];
};

/* Corner c of facet f has the number dim f + c, and so has the edge opposite to it. Of several
 * equal things, the first stands for all. */
struct topology {
    const struct mesh_arrays *arrays;
    int32_t facets, corners;
    struct triple *keys;
    int32_t *table; /* of first_equal */
    uint64_t table_size;
    int32_t *vertex, *edge; /* per corner: the first equal one */
    int32_t *twin, *copies; /* per facet: the first equal one; for that, how many there are */
    int32_t *uses;          /* per edge */
    bool *is_kept;          /* per facet */
};

static const char *facet_word(int dim)
{
    return dim == 3 ? "triangle" : "segment";
}

static int64_t vertex_of(const struct mesh_arrays *arrays, int64_t corner)
{
    return arrays->corners ? arrays->corners[corner] : corner;
}

static struct vector point_of(const struct mesh_arrays *arrays, int64_t corner)
{
    struct vector point = {{0, 0, 0}};
    memcpy(point.at, arrays->vertices + arrays->dim * vertex_of(arrays, corner),
           (size_t)arrays->dim * sizeof(double));
    return point;
}

static sdpls_status check_arrays(const struct mesh_arrays *arrays)
{
    const int dim = arrays->dim;
    REQUIRE(arrays->vertices != NULL, "vertices is NULL");
    REQUIRE(arrays->facet_count > 0 && arrays->facet_count <= INT32_MAX / 3,
            "triangle_count = %zu must be from 1 to %d", arrays->facet_count, INT32_MAX / 3);
    for (int64_t corner = 0; corner < dim * (int64_t)arrays->facet_count; corner++) {
        const int64_t vertex = vertex_of(arrays, corner);
        REQUIRE(vertex >= 0 && (uint64_t)vertex < arrays->vertex_count,
                "%s %" PRId64 " has the index %" PRId64
                ", but there are %zu vertices, which count from 0",
                facet_word(dim), corner / dim, vertex, arrays->vertex_count);
        for (int axis = 0; axis < dim; axis++)
            if (!is_within(arrays->vertices[dim * vertex + axis], LARGEST_VALUE))
                return FAIL(SDPLS_ERROR_VALUE, "vertex %" PRId64 ", counted from 0, has %s", vertex,
                            describe_bad_value(arrays->vertices[dim * vertex + axis]));
    }
    return SDPLS_OK;
}

/* Gives, for each of the keys, the number of the first that equals it. */
static void first_equal(const struct topology *topology, int32_t count, int32_t first[])
{
    memset(topology->table, -1, topology->table_size * sizeof *topology->table);
    for (int32_t i = 0; i < count; i++) {
        const struct triple *key = &topology->keys[i];
        uint64_t slot = 0;
        for (int k = 0; k < 3; k++) {
            slot = (slot + (uint32_t)key->at[k]) * UINT64_C(0x9e3779b97f4a7c15);
            slot ^= slot >> 32;
        }
        for (;; slot++) {
            int32_t *entry = &topology->table[slot & (topology->table_size - 1)];
            if (*entry < 0)
                *entry = i;
            first[i] = *entry;
            if (memcmp(&topology->keys[*entry], key, sizeof *key) == 0)
                break;
        }
    }
}

static void weld(const struct topology *topology)
{
    struct vector least = point_of(topology->arrays, 0), most = least;
    double size = DBL_MIN;
    for (int32_t corner = 0; corner < topology->corners; corner++) {
        const struct vector point = point_of(topology->arrays, corner);
        for (int axis = 0; axis < 3; axis++) {
            least.at[axis] = smaller(least.at[axis], point.at[axis]);
            most.at[axis] = larger(most.at[axis], point.at[axis]);
            size = larger(size, most.at[axis] - least.at[axis]);
        }
    }
    for (int32_t corner = 0; corner < topology->corners; corner++) {
        const struct vector offset = plus(point_of(topology->arrays, corner), -1, least);
        for (int axis = 0; axis < 3; axis++)
            topology->keys[corner].at[axis] =
                (int32_t)(offset.at[axis] / size * WELD_CELLS + WELD_OFFSET);
    }
    first_equal(topology, topology->corners, topology->vertex);
}

/* A facet's vertices but that of one corner, in falling order and filled up with -1. */
static struct triple vertices_without(const struct topology *topology, int32_t facet, int corner)
{
    const int dim = topology->arrays->dim;
    struct triple key = {{-1, -1, -1}};
    for (int k = 0; k < dim; k++) {
        int at = k;
        const int32_t vertex = k == corner ? -1 : topology->vertex[dim * facet + k];
        for (; at > 0 && key.at[at - 1] < vertex; at--)
            key.at[at] = key.at[at - 1];
        key.at[at] = vertex;
    }
    return key;
}

static void find_equals(const struct topology *topology)
{
    const int dim = topology->arrays->dim;
    weld(topology);
    for (int32_t corner = 0; corner < topology->corners; corner++)
        topology->keys[corner] = vertices_without(topology, corner / dim, corner % dim);
    first_equal(topology, topology->corners, topology->edge);
    for (int32_t facet = 0; facet < topology->facets; facet++)
        topology->keys[facet] = vertices_without(topology, facet, -1);
    first_equal(topology, topology->facets, topology->twin);
    for (int32_t facet = 0; facet < topology->facets; facet++) {
        const int32_t *vertices = topology->keys[facet].at;
        if (vertices[0] != vertices[1] && vertices[1] != vertices[2])
            topology->copies[topology->twin[facet]]++;
    }
}

static struct facet facet_of(const struct topology *topology, int32_t number)
{
    const int dim = topology->arrays->dim;
    struct facet facet;
    for (int k = 0; k < 3; k++)
        facet.corner[k] =
            point_of(topology->arrays, topology->vertex[dim * number + (k < dim ? k : 1)]);
    return facet;
}

static bool is_flat(struct facet facet)
{
    const struct vector *corner = facet.corner;
    double longest = 0, scale = 0;
    for (int k = 0; k < 3; k++) {
        longest = larger(longest, squared_distance(corner[k], corner[(k + 1) % 3]));
        scale = larger(scale, norm(corner[k]));
    }
    return norm(cross(plus(corner[1], -1, corner[0]), plus(corner[2], -1, corner[0]))) <=
           FLAT_FACET * scale * sqrt(longest);
}

static void keep(const struct topology *topology, int32_t facet, bool is_kept)
{
    const int dim = topology->arrays->dim;
    for (int k = 0; k < dim; k++)
        topology->uses[topology->edge[dim * facet + k]] += is_kept - topology->is_kept[facet];
    topology->is_kept[facet] = is_kept;
}

/* A triangle without area may close a T-junction, and then stays. If it hangs loose, it goes. */
static void drop_loose_slivers(const struct topology *topology)
{
    for (bool again = topology->arrays->dim == 3; again;) {
        again = false;
        for (int32_t corner = 0; corner < topology->corners; corner++)
            if (topology->is_kept[corner / 3] && topology->uses[topology->edge[corner]] == 1 &&
                is_flat(facet_of(topology, corner / 3))) {
                keep(topology, corner / 3, false);
                again = true;
            }
    }
}

/* Chooses the facets, and gives the first edge that is then open, or -1. */
static int32_t find_open_edge(const struct topology *topology, bool pairs_cancel)
{
    for (int32_t facet = 0; facet < topology->facets; facet++)
        keep(topology, facet, pairs_cancel ? topology->copies[facet] % 2 : topology->copies[facet]);
    drop_loose_slivers(topology);
    for (int32_t corner = 0; corner < topology->corners; corner++)
        if (topology->is_kept[corner / topology->arrays->dim] &&
            topology->uses[topology->edge[corner]] % 2)
            return corner;
    return -1;
}

static sdpls_status refuse_open(const struct mesh_arrays *arrays, int32_t edge)
{
    const int32_t dim = arrays->dim, facet = edge / dim;
    const struct vector a = point_of(arrays, dim * facet + (edge + 1) % dim);
    const struct vector b = point_of(arrays, dim * facet + (edge + 2) % dim);
    char place[160];
    if (dim == 3)
        (void)snprintf(place, sizeof place, "edge from (%.7g, %.7g, %.7g) to (%.7g, %.7g, %.7g)",
                       a.at[0], a.at[1], a.at[2], b.at[0], b.at[1], b.at[2]);
    else
        (void)snprintf(place, sizeof place, "end at (%.7g, %.7g)", a.at[0], a.at[1]);
    return FAIL(SDPLS_ERROR_ARGUMENT,
                "the mesh is open: %s %d, counted from 0, has no partner at its %s; close the mesh",
                facet_word(dim), (int)facet, place);
}

static int64_t count_kept(const struct topology *topology)
{
    int64_t count = 0;
    for (int32_t facet = 0; facet < topology->facets; facet++)
        count += topology->is_kept[facet];
    return count;
}

static sdpls_status repair(struct topology *topology, struct closed_mesh *mesh)
{
    const char *const what = "the mesh";
    ALLOCATE(topology->keys, topology->corners, what);
    ALLOCATE(topology->table, (int64_t)topology->table_size, what);
    ALLOCATE(topology->vertex, 3 * (int64_t)topology->corners + 2 * (int64_t)topology->facets,
             what);
    ALLOCATE(topology->is_kept, topology->facets, what);
    topology->edge = topology->vertex + topology->corners;
    topology->uses = topology->edge + topology->corners;
    topology->twin = topology->uses + topology->corners;
    topology->copies = topology->twin + topology->facets;
    find_equals(topology);
    /* Copies that cannot be mere repeats are the wall between two bodies that touch. */
    const int32_t open = find_open_edge(topology, false);
    if (open >= 0 && (find_open_edge(topology, true) >= 0 || count_kept(topology) == 0))
        return refuse_open(topology->arrays, open);
    REQUIRE(count_kept(topology) > 0, "the mesh encloses nothing, since every %s is degenerate",
            facet_word(topology->arrays->dim));
    ALLOCATE(mesh->facets, count_kept(topology), what);
    for (int32_t facet = 0; facet < topology->facets; facet++)
        if (topology->is_kept[facet])
            mesh->facets[mesh->count++] = facet_of(topology, facet);
    return SDPLS_OK;
}

sdpls_status sdpls_mesh_repair(const struct mesh_arrays *arrays, struct closed_mesh *mesh)
{
    TRY(check_arrays(arrays));
    struct topology topology = {.arrays = arrays,
                                .facets = (int32_t)arrays->facet_count,
                                .corners = arrays->dim * (int32_t)arrays->facet_count,
                                .table_size = 1};
    while (topology.table_size < 2 * (uint64_t)topology.corners)
        topology.table_size *= 2;
    const sdpls_status status = repair(&topology, mesh);
    free(topology.keys);
    free(topology.table);
    free(topology.vertex);
    free(topology.is_kept);
    return status;
}
