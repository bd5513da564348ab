/* The values at the corners of the simplices, which are the cells' centres and corners and the
 * middles of their faces and edges. Such a node has the value
 *     m + clamp(sum over the axes of bend, (least - m) / 2, (most - m) / 2),
 * where m is multilinear, and the bounds come from the cells that are neighbours of every cell that
 * shares the node. So it has no sign that those cells lack, and no two nodes get stuck on one
 * value.
 *
 * A cell owns one node of each kind: bit `a` of the kind says that the node lies on the cell's
 * upper face along axis a. Nodes are found a plane of cells at a time, and two planes are kept. */
#ifndef SDPLS_GEOMETRY_KERNELS_NODES_H
#define SDPLS_GEOMETRY_KERNELS_NODES_H

#include "geometry/kernels/differences.h"

/* A table has the cells from -1 to BLOCK along x and y, and room for a vector that starts at any.
 */
enum { NODE_ROW = BLOCK + 1 + LANES, NODE_TABLE = (BLOCK + 2) * NODE_ROW };

INLINE int node_offset(int i, int j)
{
    return i + 1 + (j + 1) * NODE_ROW;
}

/* Twice the bend along each axis, at the centre and on the upper face. Idle lanes read entries
 * that were never found, so all must be finite. */
struct bend_plane {
    _Alignas(vec) double tables[6 * NODE_TABLE + LANES];
};

INLINE int bend_table(int axis, int on_face)
{
    return (2 * axis + on_face) * NODE_TABLE;
}

/* Zeros would become a string instruction, which is slow to start. */
INLINE void start_bends(int dim, struct bend_plane *bends)
{
#pragma GCC unroll 4
    for (int n = 0; n < bend_table(dim, 0); n += LANES)
        v_store(bends->tables + n, v_set(1));
}

/* In a row's word, 16 (kind % 4) + i + 1 is the bit of the node of cell i. */
struct node_plane {
    double tables[8 * NODE_TABLE];   /* by kind */
    uint64_t negative[2][BLOCK + 1]; /* by kind / 4 and j + 1 */
};

/* What the second differences add to multilinear values: -1/8 of them interpolates to a face, and
 * -1/48 everywhere offsets the mean error of chords that are half a cell long. Each is limited to
 * twice those beside it. */
INLINE void find_bends(const struct cell_vector *at, const double *padded, struct bend_plane *bends)
{
    const double *phi = padded + padded_offset(at->index[0], at->index[1], at->index[2]);
    double *bend = bends->tables + node_offset(at->index[0], at->index[1]);
    const vec here = v_load(phi);
    UNROLLED_FOR (int axis = 0; axis < at->dim; axis++) {
        vec line[5], second[3], of_centre = v_set(-4.0 / 48), of_face = v_set(-28.0 / 48);
        UNROLLED_FOR (int n = 0; n < 5; n++)
            line[n] = n == 2 ? here : v_load(phi + (n - 2) * padded_stride(axis));
        second_differences(at, axis, line, second);
        if (!at->even) {
            of_centre *= SPACING(width, at, axis, 0) * SPACING(width, at, axis, 0);
            of_face *= SPACING(width, at, axis, 0) * SPACING(width, at, axis, 1);
        }
        const vec size = v_abs(second[1]);
        const vec before = v_max(v_times_sign(second[0], second[1]), v_set(0)),
                  after = v_max(v_times_sign(second[2], second[1]), v_set(0));
        const vec centre = v_min(v_min(before, after), size * 0.5),
                  face = v_min(v_min(size, after), v_fma(after, v_set(0.25), size * 0.25));
        v_store(bend + bend_table(axis, 0), v_times_sign(centre * of_centre, second[1]));
        v_store(bend + bend_table(axis, 1), v_times_sign(face * of_face, second[1]));
    }
}

/* Takes the values of the cells above along some axes to the nodes between. On an even grid it only
 * adds them, and share_of has the rest. */
INLINE void join_along(const struct cell_vector *at, int axes, vec values[8])
{
    UNROLLED_FOR (int axis = 0; axis < at->dim; axis++)
        UNROLLED_FOR (int kind = 0; kind < 1 << at->dim; kind++)
            if (kind & axes & 1 << axis) {
                const vec low = values[kind ^ 1 << axis];
                values[kind] = at->even
                                   ? low + values[kind]
                                   : v_fma(SPACING(to_face, at, axis, 0), values[kind] - low, low);
            }
}

INLINE double share_of(const struct cell_vector *at, int kind)
{
    return at->even ? 1.0 / ((1 + (kind & 1)) * (1 + (kind >> 1 & 1)) * (1 + (kind >> 2))) : 1;
}

/* Twice the sum of the bends at each node. */
INLINE void sum_bends(const struct cell_vector *at, const struct bend_plane *const planes[2],
                      vec sums[8])
{
    const int offset = node_offset(at->index[0], at->index[1]);
    const double *const first[2] = {planes[0]->tables + offset, planes[1]->tables + offset};
    UNROLLED_FOR (int axis = 0; axis < at->dim; axis++) {
        const int others = 7 ^ 1 << axis;
        vec bend[8];
        UNROLLED_FOR (int kind = 0; kind < 1 << at->dim; kind++) {
            const int cell = kind & others;
            bend[kind] = v_load(first[cell >> 2] + (bend_table(axis, kind >> axis & 1) +
                                                    (cell & 1) + (cell >> 1 & 1) * NODE_ROW));
        }
        join_along(at, others, bend);
        UNROLLED_FOR (int kind = 0; kind < 1 << at->dim; kind++) {
            const double share = share_of(at, kind & others);
            sums[kind] = axis == 0    ? bend[kind] * share
                         : share == 1 ? bend[kind] + sums[kind]
                                      : v_fma(bend[kind], v_set(share), sums[kind]);
        }
    }
}

/* A node has the cells of the nodes above it, and some that lie below on all those axes. */
INLINE void bound_node(int dim, const double *phi, int kind, vec least[8], vec most[8])
{
    bool is_first = true;
    UNROLLED_FOR (int cell = 0; cell < 1 << dim; cell++)
        if (!(cell & ~kind)) {
            const int lower = ~kind & ((1 << dim) - 1);
            const vec value = v_load(phi + padded_offset(cell & 1, cell >> 1 & 1, cell >> 2) -
                                     padded_offset(lower & 1, lower >> 1 & 1, lower >> 2));
            least[kind] = is_first ? value : v_min(least[kind], value);
            most[kind] = is_first ? value : v_max(most[kind], value);
            is_first = false;
        }
    UNROLLED_FOR (int axis = 0; axis < dim; axis++)
        if (!(kind >> axis & 1)) {
            least[kind] = v_min(least[kind], least[kind | 1 << axis]);
            most[kind] = v_max(most[kind], most[kind | 1 << axis]);
        }
}

/* Needs the bends of these cells and of those above them, in this plane and the next. */
INLINE void find_nodes(const struct cell_vector *at, const double *padded,
                       const struct bend_plane *const bends[2], struct node_plane *nodes)
{
    const int dim = at->dim;
    double *found = nodes->tables + node_offset(at->index[0], at->index[1]);
    const double *phi = padded + padded_offset(at->index[0], at->index[1], at->index[2]);
    vec change[8], linear[8], least[8], most[8];
    sum_bends(at, bends, change);
    UNROLLED_FOR (int kind = 0; kind < 1 << dim; kind++)
        linear[kind] = v_load(phi + padded_offset(kind & 1, kind >> 1 & 1, kind >> 2));
    join_along(at, 7, linear);
    uint64_t negative[2] = {0};
    UNROLLED_FOR (int kind = (1 << dim) - 1; kind >= 0; kind--) {
        bound_node(dim, phi, kind, least, most);
        const vec share = v_set(share_of(at, kind));
        const vec down = v_fnma(linear[kind], share, least[kind]),
                  up = v_fnma(linear[kind], share, most[kind]);
        const vec node =
            v_fma(v_min(v_max(change[kind], down), up), v_set(0.5), linear[kind] * share);
        v_store(found + kind * NODE_TABLE, node);
        negative[kind / 4] = negative[kind / 4] << 16 | v_negative_lanes(node);
    }
    UNROLLED_FOR (int word = 0; word < dim - 1; word++)
        nodes->negative[word][at->index[1] + 1] |= negative[word] << (at->index[0] + 1);
}

#endif
