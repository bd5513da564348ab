/* Each lane holds one cell. Its nodes are its centre, corners and the middles of its faces and
 * edges, numbered from 0 to 2 along each axis, x fastest. */
#include "kernels/cut.h"

#include "kernels/simd.h"

#include <float.h>

enum { MOST_NODES = 27 };

struct cut {
    vec volume, area, moment[3];
};

INLINE int node_stride(int axis)
{
    return axis == 0 ? 1 : axis == 1 ? 3 : 9;
}

INLINE int moment_count(int dim, enum cut_kind kind)
{
    return kind == CUT_MOMENTS ? dim : 0;
}

INLINE int line_count(int dim)
{
    return dim == 3 ? 9 : 3;
}

/* The first node of one of the lines along an axis. */
INLINE int line_start(int axis, int line)
{
    return line % node_stride(axis) + line / node_stride(axis) * 3 * node_stride(axis);
}

/* The offset of the neighbouring cell that has the same number as a node. */
INLINE ptrdiff_t cell_offset(int dim, int node)
{
    return block_offset(node % 3 - 1, node / 3 % 3 - 1, dim == 3 ? node / 9 - 1 : 0);
}

/* Moves the outer values of each line from the neighbours' centres to the faces. */
INLINE void average_along(int dim, int axis, vec *values)
{
    const int step = node_stride(axis);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++) {
        vec *v = values + line_start(axis, line);
        v[0] = (v[0] + v[step]) * 0.5;
        v[2 * step] = (v[2 * step] + v[step]) * 0.5;
    }
}

/* A node's bounds come from the cells that are neighbours of every cell that shares the node. */
INLINE void bound_along(int dim, int axis, vec *least, vec *most)
{
    const int step = node_stride(axis);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++) {
        vec *low = least + line_start(axis, line), *high = most + line_start(axis, line);
        low[0] = v_min(low[0], low[step]);
        low[2 * step] = v_min(low[2 * step], low[step]);
        low[step] = v_min(low[0], low[2 * step]);
        high[0] = v_max(high[0], high[step]);
        high[2 * step] = v_max(high[2 * step], high[step]);
        high[step] = v_max(high[0], high[2 * step]);
    }
}

/* The value, but at most twice either of a and b, and 0 if they differ in sign. */
INLINE vec limited(vec value, vec a, vec b)
{
    const vec zero = v_set(0), low = v_min(v_max(a, b), zero), high = v_max(v_min(a, b), zero);
    return v_min(v_max(value, low + low), high + high);
}

/* What the second differences along an axis add to multilinear values: -1/8 of them interpolates to
 * a face, and -1/48 everywhere offsets the mean error of chords that are half a cell long. */
INLINE void bend_along(int dim, int axis, const double *phi, vec *bend)
{
    const int step = node_stride(axis);
    const ptrdiff_t next = block_stride(axis);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++) {
        const int start = line_start(axis, line);
        const double *at = phi + cell_offset(dim, start);
        vec second[3];
        UNROLLED_FOR (int n = 0; n < 3; n++) {
            const vec here = v_load(at + n * next);
            second[n] = (v_load(at + (n - 1) * next) - here) + (v_load(at + (n + 1) * next) - here);
        }
        bend[start] = limited((second[0] + second[1]) * 0.5, second[0], second[1]) * (-7.0 / 48);
        bend[start + step] = limited(second[1], second[0], second[2]) * (-1.0 / 48);
        bend[start + 2 * step] =
            limited((second[1] + second[2]) * 0.5, second[1], second[2]) * (-7.0 / 48);
    }
    UNROLLED_FOR (int other = 0; other < dim; other++)
        if (other != axis)
            average_along(dim, other, bend);
}

/* A node goes at most half way from its multilinear value to its bounds. So it has no sign that the
 * cells lack, and no two nodes get stuck on one value. Cells that share it give it the same bits.
 */
INLINE void find_nodes(int dim, const double *phi, vec *nodes)
{
    vec least[MOST_NODES], most[MOST_NODES], bend[3][MOST_NODES];
    const int count = 3 * line_count(dim);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++)
        UNROLLED_FOR (int i = 0; i < 3; i++) {
            const int n = 3 * line + i;
            nodes[n] = least[n] = most[n] = v_load(phi + cell_offset(dim, n));
        }
    UNROLLED_FOR (int axis = 0; axis < dim; axis++) {
        average_along(dim, axis, nodes);
        bound_along(dim, axis, least, most);
        bend_along(dim, axis, phi, bend[axis]);
    }
    for (int n = 0; n < count; n++) {
        vec change = bend[0][n] + bend[1][n];
        if (dim == 3)
            change += bend[2][n];
        nodes[n] += v_min(v_max(change, (least[n] - nodes[n]) * 0.5), (most[n] - nodes[n]) * 0.5);
    }
}

/* Sorts a simplex's values, and for moments its corners with them. */
INLINE void sort_corners(int dim, enum cut_kind kind, vec *value, vec (*corners)[3])
{
    static const int pairs[5][2] = {{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}};
    UNROLLED_FOR (int pair = 0; pair < 5; pair++) {
        const int a = pairs[pair][0], b = pairs[pair][1];
        if (b > dim)
            continue;
        const vec low = v_min(value[a], value[b]), high = v_max(value[a], value[b]);
        const vec_mask swap = v_less(value[b], value[a]);
        value[a] = low;
        value[b] = high;
        UNROLLED_FOR (int axis = 0; axis < moment_count(dim, kind); axis++) {
            const vec first = v_select(swap, corners[b][axis], corners[a][axis]);
            corners[b][axis] = v_select(swap, corners[a][axis], corners[b][axis]);
            corners[a][axis] = first;
        }
    }
}

/* The zero on the edge from the least value to the greatest splits a simplex into two cones over
 * two of its facets. So the inside share of each run of sorted corners follows from those of the
 * two shorter runs, as in the recurrence of B-splines; and likewise the share times the sum of the
 * corners. Adds the results for a simplex of unit volume. `slope` is the gradient's components. */
INLINE void cut_simplex(int dim, enum cut_kind kind, vec *value, vec (*corners)[3],
                        const vec *slope, struct cut *cut)
{
    const vec zero = v_set(0), tiny = v_set(DBL_MIN);
    vec below[4], above[4], share[4], sum[4][3];
    sort_corners(dim, kind, value, corners);
    UNROLLED_FOR (int n = 0; n <= dim; n++) {
        above[n] = v_max(value[n], zero);
        below[n] = above[n] - value[n];
        share[n] = v_select(v_less(value[n], zero), v_set(1), zero);
        UNROLLED_FOR (int axis = 0; axis < moment_count(dim, kind); axis++)
            sum[n][axis] = share[n] * corners[n][axis];
    }
    UNROLLED_FOR (int run = 1; run <= dim; run++) {
        if (kind == CUT_AREA && run == dim) {
            /* The area is |gradient| times the rate at which the share grows with the level. */
            const vec per_range = 1 / v_max(value[dim] - value[0], tiny);
            vec square = zero;
            UNROLLED_FOR (int axis = 0; axis < dim; axis++)
                square += (slope[axis] * per_range) * (slope[axis] * per_range);
            cut->area += (share[0] - share[1]) * v_sqrt(square) * (double)dim;
        }
        const int last = dim - run;
        UNROLLED_FOR (int n = 0; n <= last; n++) {
            const vec t = below[n] / v_max(below[n] + above[n + run], tiny);
            share[n] = share[n + 1] + t * (share[n] - share[n + 1]);
            UNROLLED_FOR (int axis = 0; axis < moment_count(dim, kind); axis++)
                sum[n][axis] =
                    sum[n + 1][axis] + t * (sum[n][axis] - sum[n + 1][axis]) +
                    share[n] * (corners[n][axis] + t * (corners[n + run][axis] - corners[n][axis]));
        }
    }
    cut->volume += share[0];
    UNROLLED_FOR (int axis = 0; axis < moment_count(dim, kind); axis++)
        cut->moment[axis] += sum[0][axis] * (1.0 / (dim + 1));
}

/* The part of a cell between its centre and one corner, as the sum over its simplices. Each is a
 * path along the axes in some order. */
INLINE void cut_octant(int dim, enum cut_kind kind, const vec *centre, const int way[3],
                       const double slope_weight[3], struct cut *cut)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    for (int order = 0; order < (dim == 3 ? 6 : 2); order++) {
        vec value[4] = {*centre}, corners[4][3] = {{{0}}}, slope[3];
        const vec *node = centre;
        UNROLLED_FOR (int n = 0; n < dim; n++) {
            const int axis = orders[order][n];
            node += way[axis] * node_stride(axis);
            value[n + 1] = *node;
            slope[n] = (value[n + 1] - value[n]) * (2 * slope_weight[axis]);
            UNROLLED_FOR (int a = 0; a < moment_count(dim, kind); a++)
                corners[n + 1][a] = a == axis ? v_set(0.5 * way[a]) : corners[n][a];
        }
        cut_simplex(dim, kind, value, corners, slope, cut);
    }
}

/* Fractions of the lanes in `lanes`; moments are about each cell's centre. */
INLINE struct cut cut_vector(int dim, enum cut_kind kind, const vec *nodes, unsigned lanes,
                             const double slope_weight[3])
{
    const int simplices = dim == 3 ? 6 : 2, octants = 1 << dim;
    const vec *centre = nodes + 3 * line_count(dim) / 2;
    struct cut cut = {0};
    for (int octant = 0; octant < octants; octant++) {
        const int way[3] = {octant & 1 ? 1 : -1, octant & 2 ? 1 : -1, octant & 4 ? 1 : -1};
        vec least = *centre, most = *centre;
        UNROLLED_FOR (int n = 1; n < octants; n++) {
            const vec node =
                centre[(n & 1) * way[0] + (n >> 1 & 1) * 3 * way[1] + (n >> 2) * 9 * way[2]];
            least = v_min(least, node);
            most = v_max(most, node);
        }
        const vec_mask full = v_less(most, v_set(0));
        const unsigned mixed = v_mask_bits(v_less(least, v_set(0))) & ~v_mask_bits(full) & lanes;
        struct cut part = {0};
        if (mixed)
            cut_octant(dim, kind, centre, way, slope_weight, &part);
        const vec whole = v_select(full, v_set(simplices), v_set(0));
        cut.volume += v_select(full, whole, part.volume);
        cut.area += part.area;
        UNROLLED_FOR (int axis = 0; axis < moment_count(dim, kind); axis++)
            cut.moment[axis] += v_select(full, whole * (0.25 * way[axis]), part.moment[axis]);
    }
    const double count = simplices * octants;
    return (struct cut){cut.volume / count,
                        cut.area / count,
                        {cut.moment[0] / count, cut.moment[1] / count, cut.moment[2] / count}};
}

INLINE struct cut cut_near(int dim, enum cut_kind kind, const double *phi, unsigned lanes,
                           const double slope_weight[3])
{
    vec nodes[MOST_NODES];
    find_nodes(dim, phi, nodes);
    if (kind == CUT_VOLUME)
        return cut_vector(dim, CUT_VOLUME, nodes, lanes, slope_weight);
    if (kind == CUT_AREA)
        return cut_vector(dim, CUT_AREA, nodes, lanes, slope_weight);
    return cut_vector(dim, CUT_MOMENTS, nodes, lanes, slope_weight);
}

struct cut_sums KERNEL_NAME(cut_cells)(const double *block, const struct brick_shape *shape,
                                       const cell_marks *near, enum cut_kind kind,
                                       const double slope_weight[3], double *fraction)
{
    const vec zero = v_set(0);
    vec lane_index = zero;
    for (int lane = 0; lane < LANES; lane++)
        lane_index[lane] = lane;
    struct cut total = {0};
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES) {
            const double *phi = block + block_offset(i, j, k);
            const vec index[3] = {lane_index + (double)i, v_set(j), v_set(k)};
            const unsigned lanes = near[mark_row(j, k)] >> (BRICK + i) & ALL_LANES;
            vec inside = v_select(v_less(v_load(phi), zero), v_set(1), zero);
            if (lanes) {
                const struct cut cut = shape->dim == 3
                                           ? cut_near(3, kind, phi, lanes, slope_weight)
                                           : cut_near(2, kind, phi, lanes, slope_weight);
                const vec_mask marked = v_bits_mask(lanes);
                inside = v_select(marked, cut.volume, inside);
                total.area += v_select(marked, cut.area, zero);
                for (int axis = 0; axis < 3; axis++)
                    total.moment[axis] += v_select(marked, cut.moment[axis], zero);
            }
            v_store(fraction + result_offset(i, j, k), inside);
            inside = v_select(v_less(index[0], v_set(shape->length[0])), inside, zero);
            total.volume += inside;
            for (int axis = 0; kind == CUT_MOMENTS && axis < 3; axis++)
                total.moment[axis] += inside * index[axis];
        }
    struct cut_sums sums = {0};
    for (int lane = 0; lane < LANES; lane++) {
        sums.volume += total.volume[lane];
        sums.area += total.area[lane];
        for (int axis = 0; axis < 3; axis++)
            sums.moment[axis] += total.moment[axis][lane];
    }
    return sums;
}
