/* On a simplex with the sorted values f_0 <= ... <= f_d, the share where a linear function is
 * negative is V(0, d), by the recurrence of B-splines:
 *     V(i, j) = t V(i, j - 1) + (1 - t) V(i + 1, j),    t = f_i / (f_i - f_j) clamped to [0, 1],
 * and V(i, i) is 1 if f_i < 0, else 0. See "Volume, fractions, area and centroid" in
 * doc/geometry.md.
 *
 * Each lane holds one cell. Its nodes are its centre, corners and the middles of its faces and
 * edges, numbered from 0 to 2 along each axis, x fastest. */
#include "geometry/kernels/cut.h"

#include "base/assert.h"
#include "geometry/kernels/differences.h"

#include <float.h>

enum { MOST_NODES = 27 };

/* Moments are about the cell's centre, in its own widths. */
struct cut {
    vec volume, area, moment[3], area_moment[2], first_rate, second_rate;
};

/* What is to be found. A ring's measures need the moments, by Pappus's rule. */
struct task {
    int dim;
    enum cut_kind kind;
    bool rings, rates;
};

INLINE int node_stride(int axis)
{
    return axis == 0 ? 1 : axis == 1 ? 3 : 9;
}

INLINE int moment_count(struct task task)
{
    return task.kind == CUT_MOMENTS || task.rings ? task.dim : 0;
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

/* On an even grid, scattered cells are first packed into the lanes of a small array of their own.
 */
enum { PACKED_EDGE = 5, PACKED_VECTORS = PACKED_EDGE * PACKED_EDGE * PACKED_EDGE };

INLINE ptrdiff_t stride_of(bool packed, int axis)
{
    return packed ? LANES * (axis == 0   ? 1
                             : axis == 1 ? PACKED_EDGE
                                         : PACKED_EDGE * PACKED_EDGE)
                  : padded_stride(axis);
}

/* The offset of the neighbouring cell that has the same number as a node. */
INLINE ptrdiff_t cell_offset(int dim, bool packed, int node)
{
    return (node % 3 - 1) * stride_of(packed, 0) + (node / 3 % 3 - 1) * stride_of(packed, 1) +
           (dim == 3 ? node / 9 - 1 : 0) * stride_of(packed, 2);
}

/* Moves the outer values of each line from the neighbours' centres to the faces. */
INLINE void average_along(const struct cell_vector *at, int axis, vec *values)
{
    const int step = node_stride(axis);
    UNROLLED_FOR (int line = 0; line < line_count(at->dim); line++) {
        vec *v = values + line_start(axis, line);
        v[0] = on_face(at, axis, -1, v[0], v[step]);
        v[2 * step] = on_face(at, axis, 0, v[step], v[2 * step]);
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

/* What the second differences along an axis add to multilinear values: -1/8 of them interpolates to
 * a face, and -1/48 everywhere offsets the mean error of chords that are half a cell long. */
INLINE void bend_along(const struct cell_vector *at, int axis, const double *phi, vec *bend)
{
    const int step = node_stride(axis), dim = at->dim;
    const ptrdiff_t next = stride_of(at->even, axis);
    vec factor[3] = {v_set(-7.0 / 48), v_set(-1.0 / 48), v_set(-7.0 / 48)};
    UNROLLED_FOR (int n = 0; n < 3; n++)
        if (!at->even)
            factor[n] *= SPACING(width, at, axis, 0) * SPACING(width, at, axis, n - 1);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++) {
        const int start = line_start(axis, line);
        const double *first = phi + cell_offset(dim, at->even, start);
        vec second[3];
        UNROLLED_FOR (int n = 0; n < 3; n++)
            second[n] = second_difference(at, axis, n - 1, v_load(first + (n - 1) * next),
                                          v_load(first + n * next), v_load(first + (n + 1) * next));
        bend[start] = limited((second[0] + second[1]) * 0.5, second[0], second[1]) * factor[0];
        bend[start + step] = limited(second[1], second[0], second[2]) * factor[1];
        bend[start + 2 * step] =
            limited((second[1] + second[2]) * 0.5, second[1], second[2]) * factor[2];
    }
    UNROLLED_FOR (int other = 0; other < dim; other++)
        if (other != axis)
            average_along(at, other, bend);
}

/* A node goes at most half way from its multilinear value to its bounds. So it has no sign that the
 * cells lack, and no two nodes get stuck on one value. Cells that share it give it the same bits.
 */
INLINE void find_nodes(const struct cell_vector *at, const double *phi, vec *nodes)
{
    const int dim = at->dim;
    vec least[MOST_NODES], most[MOST_NODES], bend[3][MOST_NODES];
    const int count = 3 * line_count(dim);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++)
        UNROLLED_FOR (int i = 0; i < 3; i++) {
            const int n = 3 * line + i;
            nodes[n] = least[n] = most[n] = v_load(phi + cell_offset(dim, at->even, n));
        }
    UNROLLED_FOR (int axis = 0; axis < dim; axis++) {
        average_along(at, axis, nodes);
        bound_along(dim, axis, least, most);
        bend_along(at, axis, phi, bend[axis]);
    }
#pragma GCC unroll 27
    for (int n = 0; n < count; n++) {
        vec change = bend[0][n] + bend[1][n];
        if (dim == 3)
            change += bend[2][n];
        nodes[n] += v_min(v_max(change, (least[n] - nodes[n]) * 0.5), (most[n] - nodes[n]) * 0.5);
    }
}

/* The lanes whose nodes may differ in sign, on an even grid. A limited second difference is at most
 * twice the middle one of its line, so a node lies within 7/24 of those of its multilinear value.
 */
INLINE unsigned may_be_cut(const struct cell_vector *at, const double *phi)
{
    const int dim = at->dim, count = 3 * line_count(dim);
    vec values[MOST_NODES], bend = v_set(0);
#pragma GCC unroll 27
    for (int n = 0; n < count; n++)
        values[n] = v_load(phi + cell_offset(dim, false, n));
    UNROLLED_FOR (int axis = 0; axis < dim; axis++) {
        vec largest = v_set(0);
        UNROLLED_FOR (int line = 0; line < line_count(dim); line++) {
            const vec *v = values + line_start(axis, line);
            const int step = node_stride(axis);
            largest = v_max(largest, v_abs((v[0] - v[step]) + (v[2 * step] - v[step])));
        }
        bend += largest;
    }
    const vec centre = values[count / 2];
    UNROLLED_FOR (int axis = 0; axis < dim; axis++)
        average_along(at, axis, values);
    vec least[3] = {centre, centre, centre}, most[3] = {centre, centre, centre};
#pragma GCC unroll 27
    for (int n = 0; n < count; n++) {
        least[n % 3] = v_min(least[n % 3], values[n]);
        most[n % 3] = v_max(most[n % 3], values[n]);
    }
    const vec clearance =
        v_max(v_min(v_min(least[0], least[1]), least[2]), -v_max(v_max(most[0], most[1]), most[2]));
    return ~v_mask_bits(v_less(bend * 0.3, clearance)) & ALL_LANES;
}

/* Packs all that find_nodes reads: the cells around, and one more along each axis. */
INLINE void pack_cells(int dim, const double *const cells[LANES], double *packed)
{
    const int depth = dim == 3 ? 2 : 0;
    UNROLLED_FOR (int k = -depth; k <= depth; k++)
        UNROLLED_FOR (int j = -2; j <= 2; j++)
            UNROLLED_FOR (int i = -2; i <= 2; i++) {
                if ((i * i == 4) + (j * j == 4) + (k * k == 4) > 1)
                    continue;
                vec value;
                UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
                    value[lane] = cells[lane][padded_offset(i, j, k)];
                v_store(packed + i * stride_of(true, 0) + j * stride_of(true, 1) +
                            k * stride_of(true, 2),
                        value);
            }
}

/* Sorts a simplex's values, and for moments its corners with them. */
INLINE void sort_corners(struct task task, vec *value, vec (*corners)[3])
{
    static const int pairs[5][2] = {{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}};
    UNROLLED_FOR (int pair = 0; pair < 5; pair++) {
        const int a = pairs[pair][0], b = pairs[pair][1];
        if (b > task.dim)
            continue;
        const vec low = v_min(value[a], value[b]), high = v_max(value[a], value[b]);
        const vec_mask swap = v_less(value[b], value[a]);
        value[a] = low;
        value[b] = high;
        UNROLLED_FOR (int axis = 0; axis < moment_count(task); axis++) {
            const vec first = v_select(swap, corners[b][axis], corners[a][axis]);
            corners[b][axis] = v_select(swap, corners[a][axis], corners[b][axis]);
            corners[a][axis] = first;
        }
    }
}

/* A triangle's segment ends on its two short edges, after their inside shares, and on its long
 * one. */
INLINE void add_segment(vec length, vec (*corners)[3], const vec *share, vec of_long_edge,
                        struct cut *cut)
{
    UNROLLED_FOR (int axis = 0; axis < 2; axis++) {
        const vec first = corners[1][axis] - corners[0][axis],
                  second = corners[2][axis] - corners[1][axis];
        cut->area_moment[axis] +=
            length * (corners[0][axis] + 0.5 * ((share[0] + of_long_edge) * first +
                                                (share[1] + of_long_edge) * second));
    }
}

/* The derivatives of a B-spline are divided differences of the shorter ones. `share` has those of
 * the three runs that are two shorter than the simplex, and `longer` those of the two in between.
 */
INLINE void add_rates(int dim, const vec *value, double per_unit, const vec *share,
                      const vec *longer, struct cut *cut)
{
    const vec least = v_set(1e-6), most = v_set(1e30);
    const vec whole = v_min(v_max((value[dim] - value[0]) * per_unit, least), most),
              lower = v_min(v_max((value[dim - 1] - value[0]) * per_unit, least), most),
              upper = v_min(v_max((value[dim] - value[1]) * per_unit, least), most);
    const vec per_all = 1 / (whole * (lower * upper));
    cut->first_rate += (longer[1] - longer[0]) * (lower * upper) * per_all;
    cut->second_rate += ((share[0] - share[1]) * upper - (share[1] - share[2]) * lower) * per_all;
}

/* The inside shares of the edges between sorted corners. Only one of them can be cut. */
INLINE void cut_edges(int dim, const vec *value, vec *share)
{
    const vec zero = v_set(0);
    vec low = value[0], high = value[1];
    UNROLLED_FOR (int n = 1; n < dim; n++) {
        low = v_select(v_less(value[n], zero), value[n], low);
        high = v_select(v_less(value[n], zero), value[n + 1], high);
    }
    const vec below = v_max(low, zero) - low;
    const vec cut = below / v_max(below + v_max(high, zero), v_set(DBL_MIN));
    UNROLLED_FOR (int n = 0; n < dim; n++)
        share[n] = v_max(share[n + 1], v_min(share[n], cut));
}

/* The zero on the edge from the least value to the greatest splits a simplex into two cones over
 * two of its facets. So the inside share of each run of sorted corners follows from those of the
 * two shorter runs, as in the recurrence of B-splines; and likewise the share times the sum of the
 * corners. Adds the results for a simplex of unit volume. `slope` is the gradient's components. */
INLINE void cut_simplex(struct task task, vec *value, vec (*corners)[3], const vec *slope,
                        double per_unit, struct cut *cut)
{
    const int dim = task.dim;
    const vec zero = v_set(0), tiny = v_set(DBL_MIN);
    vec below[4], above[4], share[4], shorter[3], sum[4][3];
    sort_corners(task, value, corners);
    UNROLLED_FOR (int n = 0; n <= dim; n++) {
        above[n] = v_max(value[n], zero);
        below[n] = above[n] - value[n];
        share[n] = v_select(v_less(value[n], zero), v_set(1), zero);
        UNROLLED_FOR (int axis = 0; axis < moment_count(task); axis++)
            sum[n][axis] = share[n] * corners[n][axis];
    }
    UNROLLED_FOR (int run = 1; run <= dim; run++) {
        UNROLLED_FOR (int n = 0; n < 3; n++)
            if (run == dim - 1)
                shorter[n] = share[n];
        if (task.rates && run == dim)
            add_rates(dim, value, per_unit, shorter, share, cut);
        if (task.kind == CUT_AREA && run == dim) {
            /* The area is |gradient| times the rate at which the share grows with the level. */
            const vec per_range = 1 / v_max(value[dim] - value[0], tiny);
            vec square = zero;
            UNROLLED_FOR (int axis = 0; axis < dim; axis++)
                square += (slope[axis] * per_range) * (slope[axis] * per_range);
            const vec area = (share[0] - share[1]) * v_sqrt(square) * (double)dim;
            cut->area += area;
            if (task.rings)
                add_segment(area, corners, share, below[0] / v_max(below[0] + above[2], tiny), cut);
        }
        if (run == 1 && moment_count(task) == 0) {
            cut_edges(dim, value, share);
            continue;
        }
        const int last = dim - run;
        UNROLLED_FOR (int n = 0; n <= last; n++) {
            const vec t = below[n] / v_max(below[n] + above[n + run], tiny);
            share[n] = v_fma(t, share[n] - share[n + 1], share[n + 1]);
            UNROLLED_FOR (int axis = 0; axis < moment_count(task); axis++)
                sum[n][axis] =
                    sum[n + 1][axis] + t * (sum[n][axis] - sum[n + 1][axis]) +
                    share[n] * (corners[n][axis] + t * (corners[n + run][axis] - corners[n][axis]));
        }
    }
    cut->volume += share[0];
    UNROLLED_FOR (int axis = 0; axis < moment_count(task); axis++)
        cut->moment[axis] += sum[0][axis] * (1.0 / (dim + 1));
}

/* Few of a vector's octants are cut, so the nodes of several vectors wait here, with a list of
 * those octants. An octant is the part of a cell between its centre and one corner; bit `a` of its
 * number says which way that lies along axis a, and bit `a` of a corner's number that it is away
 * from the centre. A slot is a lane of one of the vectors. */
enum { WAITING_VECTORS = 8, SLOTS = WAITING_VECTORS * LANES };

struct waiting {
    vec nodes[WAITING_VECTORS][MOST_NODES];
    int cell[SLOTS];
    uint16_t octants[8 * SLOTS + LANES]; /* 8 slot + octant */
    int vectors, count;
};

/* Volumes count simplices until the end. */
struct cutter {
    enum cut_kind kind;
    const struct spacing *spacing;
    double *volume; /* of each cell, laid out as a result */
    struct cut_rates *rates;
    struct cut_sums sums;
    struct waiting waiting;
};

INLINE int simplex_count(int dim)
{
    return dim == 3 ? 6 : 2;
}

INLINE int way_of(int octant, int axis)
{
    return (octant >> axis & 1) * 2 - 1;
}

INLINE int node_of(int dim, int octant, int corner)
{
    int node = 3 * line_count(dim) / 2;
    UNROLLED_FOR (int axis = 0; axis < dim; axis++)
        node += (corner >> axis & 1) * way_of(octant, axis) * node_stride(axis);
    return node;
}

INLINE int index_of(int cell, int axis)
{
    return cell >> 3 * axis & (BLOCK - 1);
}

INLINE double width_of(const struct spacing *spacing, int cell, int axis)
{
    return spacing->is_even ? 1 : spacing->width[axis][BLOCK + index_of(cell, axis)];
}

INLINE double volume_of(const struct spacing *spacing, int cell)
{
    const int radial = spacing->radial_axis;
    return width_of(spacing, cell, 0) * width_of(spacing, cell, 1) *
           (radial < 0 ? width_of(spacing, cell, 2)
                       : spacing->radius[BLOCK + index_of(cell, radial)]);
}

/* Adds what one lane has found in an octant. The two coordinates count as uncorrelated in it, which
 * costs a ring's axial moment an error of fourth order. */
INLINE void add_octant(struct task task, struct cutter *cutter, int cell, int octant,
                       const struct cut *cut, int lane)
{
    const struct spacing *spacing = cutter->spacing;
    double volume = cut->volume[lane], area = cut->area[lane], ring = 1;
    if (task.rings) {
        const int radial = spacing->radial_axis;
        const double lean = way_of(octant, radial) * width_of(spacing, cell, radial) /
                            spacing->radius[BLOCK + index_of(cell, radial)];
        ring += volume > DBL_MIN ? lean * cut->moment[radial][lane] / volume : 0;
        area += lean * cut->area_moment[radial][lane];
    }
    cutter->volume[cell] += volume * ring;
    if (task.rates) {
        cutter->rates->first[cell] += cut->first_rate[lane];
        cutter->rates->second[cell] += cut->second_rate[lane];
    }
    if (task.kind == CUT_AREA)
        cutter->sums.area += area * volume_of(spacing, cell);
    for (int axis = 0; task.kind == CUT_MOMENTS && axis < task.dim; axis++)
        cutter->sums.moment[axis] += way_of(octant, axis) * cut->moment[axis][lane] * ring *
                                     width_of(spacing, cell, axis) * volume_of(spacing, cell);
}

/* Loads the corners of a vector of listed octants. */
INLINE void load_octants(int dim, const struct waiting *waiting, const uint16_t *listed, vec *nodes)
{
    const double *centre[LANES];
    ptrdiff_t step[LANES][3];
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
        const unsigned slot = listed[lane] / 8U;
        centre[lane] =
            (const double *)&waiting->nodes[slot / LANES][node_of(dim, 0, 0)] + slot % LANES;
        UNROLLED_FOR (int axis = 0; axis < 3; axis++)
            step[lane][axis] = way_of(listed[lane], axis) * node_stride(axis) * LANES;
    }
    UNROLLED_FOR (int corner = 0; corner < 1 << dim; corner++) {
        vec value;
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
            value[lane] =
                centre[lane][(corner & 1) * step[lane][0] + (corner >> 1 & 1) * step[lane][1] +
                             (corner >> 2) * step[lane][2]];
        nodes[corner] = value;
    }
}

/* Each simplex of an octant is a path from the centre along the axes in some order. */
INLINE void cut_octants(struct task task, struct cutter *cutter, const uint16_t *listed, int count)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const struct waiting *waiting = &cutter->waiting;
    const double per_unit = task.rates ? 1 / cutter->rates->unit : 0;
    struct cut cut = {0};
    vec nodes[8], per_edge[3] = {{0}};
    load_octants(task.dim, waiting, listed, nodes);
    for (int axis = 0; task.kind == CUT_AREA && axis < task.dim; axis++)
        for (int lane = 0; lane < count; lane++)
            per_edge[axis][lane] = 2 * cutter->spacing->per_width[axis] /
                                   width_of(cutter->spacing, waiting->cell[listed[lane] / 8], axis);
    UNROLLED_FOR (int order = 0; order < simplex_count(task.dim); order++) {
        vec value[4] = {nodes[0]}, corners[4][3] = {{{0}}}, slope[3];
        int corner = 0;
        UNROLLED_FOR (int n = 0; n < task.dim; n++) {
            const int axis = orders[order][n];
            corner |= 1 << axis;
            value[n + 1] = nodes[corner];
            slope[n] = (value[n + 1] - value[n]) * per_edge[axis];
            UNROLLED_FOR (int a = 0; a < moment_count(task); a++)
                corners[n + 1][a] = v_set(0.5 * (corner >> a & 1));
        }
        cut_simplex(task, value, corners, slope, per_unit, &cut);
    }
    /* The first derivative has the factor d and the second d (d - 1); a cell has d! 2^d simplices.
     */
    cut.first_rate *= (double)task.dim / (simplex_count(task.dim) << task.dim);
    cut.second_rate *= 1.0 / (1 << task.dim);
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        if (lane < count)
            add_octant(task, cutter, waiting->cell[listed[lane] / 8], listed[lane] % 8, &cut, lane);
}

INLINE void cut_listed(struct task task, struct cutter *cutter)
{
    struct waiting *waiting = &cutter->waiting;
    for (int lane = 0; lane < LANES; lane++)
        waiting->octants[waiting->count + lane] = waiting->octants[0];
    for (int first = 0; first < waiting->count; first += LANES)
        cut_octants(task, cutter, waiting->octants + first,
                    waiting->count - first < LANES ? waiting->count - first : LANES);
}

INLINE void cut_of_kind(int dim, bool rings, struct cutter *cutter)
{
    if (cutter->rates)
        cut_listed((struct task){dim, CUT_VOLUME, rings, true}, cutter);
    else if (cutter->kind == CUT_VOLUME)
        cut_listed((struct task){dim, CUT_VOLUME, rings, false}, cutter);
    else if (cutter->kind == CUT_AREA)
        cut_listed((struct task){dim, CUT_AREA, rings, false}, cutter);
    else
        cut_listed((struct task){dim, CUT_MOMENTS, rings, false}, cutter);
}

static void cut_waiting(int dim, struct cutter *cutter)
{
    if (cutter->waiting.count > 0) {
        if (dim == 3)
            cut_of_kind(3, false, cutter);
        else if (cutter->spacing->radial_axis < 0)
            cut_of_kind(2, false, cutter);
        else
            cut_of_kind(2, true, cutter);
    }
    cutter->waiting.vectors = cutter->waiting.count = 0;
}

/* The octants of a set count as a cut with the volume and the moments of a whole one. */
static void add_full_octants(int dim, struct cutter *cutter, int cell, int full)
{
    const struct task task = {dim, cutter->kind, cutter->spacing->radial_axis >= 0, false};
    const vec volume = v_set(simplex_count(dim));
    const struct cut whole = {volume, .moment = {volume / 4, volume / 4, volume / 4}};
    cutter->volume[cell] = 0;
    for (; full; full &= full - 1)
        add_octant(task, cutter, cell, __builtin_ctz((unsigned)full), &whole, 0);
}

/* From a bit per node to one per octant, which is set if all its nodes have theirs. */
INLINE unsigned whole_octants(int dim, uint32_t nodes)
{
    nodes &= nodes >> 1;
    nodes &= nodes >> 3;
    if (dim == 3)
        nodes &= nodes >> 9;
    return (nodes & 3) | (nodes >> 1 & 12) |
           (dim == 3 ? (nodes >> 5 & 48) | (nodes >> 6 & 192) : 0);
}

/* Counts the full octants of the newest vector's cells, and lists those that are cut. */
INLINE void list_octants(int dim, unsigned lanes, struct cutter *cutter)
{
    struct waiting *waiting = &cutter->waiting;
    const vec *nodes = waiting->nodes[waiting->vectors];
    const bool is_plain = cutter->kind != CUT_MOMENTS && cutter->spacing->radial_axis < 0;
    vec_bits negative = {0};
#pragma GCC unroll 27
    for (int n = 3 * line_count(dim) - 1; n >= 0; n--)
        negative = negative + negative - (vec_bits)(nodes[n] < v_set(0));
    int count = waiting->count;
    for (; lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes), slot = waiting->vectors * LANES + lane;
        const int cell = waiting->cell[slot];
        const unsigned full = whole_octants(dim, (uint32_t)negative[lane]);
        const unsigned mixed = ~(full | whole_octants(dim, ~(uint32_t)negative[lane]));
        int full_count = 0;
        UNROLLED_FOR (int octant = 0; octant < 1 << dim; octant++) {
            waiting->octants[count] = (uint16_t)(8 * slot + octant);
            count += (int)(mixed >> octant & 1);
            full_count += (int)(full >> octant & 1);
        }
        cutter->volume[cell] = simplex_count(dim) * full_count;
        if (!is_plain && full_count < 1 << dim)
            add_full_octants(dim, cutter, cell, (int)full);
        if (cutter->rates)
            cutter->rates->first[cell] = cutter->rates->second[cell] = 0;
    }
    waiting->count = count;
    if (++waiting->vectors == WAITING_VECTORS)
        cut_waiting(dim, cutter);
}

/* Cuts up to a vector of an even grid's cells, which may lie anywhere. */
INLINE void cut_scattered(int dim, const double *padded, const uint16_t *cells, int count,
                          struct cutter *cutter)
{
    struct waiting *waiting = &cutter->waiting;
    const double *centres[LANES];
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
        const int cell = waiting->cell[waiting->vectors * LANES + lane] =
            cells[lane < count ? lane : 0];
        centres[lane] =
            padded + padded_offset(index_of(cell, 0), index_of(cell, 1), index_of(cell, 2));
    }
    vec packed[PACKED_VECTORS];
    double *middle = (double *)&packed[PACKED_VECTORS / 2];
    pack_cells(dim, centres, middle);
    find_nodes(&(struct cell_vector){dim, true, cutter->spacing, {0}}, middle,
               waiting->nodes[waiting->vectors]);
    list_octants(dim, count < LANES ? (1U << count) - 1 : ALL_LANES, cutter);
}

INLINE void cut_marked(int dim, bool even, const double *padded, const struct block_shape *shape,
                       const cell_marks *near, struct cutter *cutter)
{
    struct waiting *waiting = &cutter->waiting;
    uint16_t cells[BLOCK_CELLS + LANES];
    struct listed vectors[BLOCK_CELLS / LANES + 1];
    int listed = 0, count = 0;
    FOR_EACH_ROW (j, k, shape)
        listed += cover_row(near[mark_row(j, k)] & ((1U << BLOCK) - 1) << BLOCK, BLOCK, j, k,
                            vectors + listed);
    for (int n = 0; n < listed; n++) {
        const int i = (int)vectors[n].index[0], j = (int)vectors[n].index[1],
                  k = (int)vectors[n].index[2];
        const unsigned lanes = vectors[n].lanes;
        const struct cell_vector at = {dim, even, cutter->spacing, {i, j, k}};
        const double *phi = padded + padded_offset(i, j, k);
        if (even) {
            const unsigned kept = lanes & may_be_cut(&at, phi);
            UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
                cells[count] = (uint16_t)result_offset(i + lane, j, k);
                count += (int)(kept >> lane & 1);
            }
            continue;
        }
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
            waiting->cell[waiting->vectors * LANES + lane] = result_offset(i + lane, j, k);
        find_nodes(&at, phi, waiting->nodes[waiting->vectors]);
        list_octants(dim, lanes, cutter);
    }
    for (int first = 0; even && first < count; first += LANES)
        cut_scattered(dim, padded, cells + first, count - first, cutter);
    cut_waiting(dim, cutter);
}

INLINE vec cell_volumes(const struct cell_vector *at)
{
    const int radial = at->spacing->radial_axis;
    return SPACING(width, at, 0, 0) * SPACING(width, at, 1, 0) *
           (radial < 0 ? SPACING(width, at, 2, 0)
                       : table_entry(at->spacing->radius, at, radial, 0));
}

/* Turns counts of simplices into fractions, and adds them up. */
static struct cut_sums finish(const struct block_shape *shape, const struct cutter *cutter)
{
    const double per_cell = simplex_count(shape->dim) << shape->dim;
    const double per_simplex = 1 / per_cell; /* a full cell still comes to 1 */
    const struct spacing *spacing = cutter->spacing;
    double arm[3][BLOCK] = {{0}};
    for (int axis = 0; cutter->kind == CUT_MOMENTS && axis < shape->dim; axis++)
        for (int i = 1; i < shape->length[axis]; i++)
            arm[axis][i] = arm[axis][i - 1] +
                           (spacing->is_even ? 1 : 1 / spacing->per_gap[axis][BLOCK + i - 1]);
    vec volume = v_set(0), moment[3] = {{0}};
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES) {
            double *fraction = cutter->volume + result_offset(i, j, k);
            const vec_mask is_real = v_bits_mask(((1U << shape->length[0]) - 1) >> i & ALL_LANES);
            vec held = v_select(is_real, v_min(v_load(fraction) * per_simplex, v_set(1)), v_set(0));
            v_store(fraction, held);
            if (!spacing->is_even)
                held *= cell_volumes(&(struct cell_vector){shape->dim, false, spacing, {i, j, k}});
            volume += held;
            moment[0] += held * v_load(arm[0] + i);
            moment[1] += held * arm[1][j];
            moment[2] += held * arm[2][k];
        }
    struct cut_sums sums = {.area = cutter->sums.area / per_cell};
    for (int lane = 0; lane < LANES; lane++)
        sums.volume += volume[lane];
    for (int axis = 0; axis < 3; axis++) {
        sums.moment[axis] = cutter->sums.moment[axis] / per_cell;
        for (int lane = 0; lane < LANES; lane++)
            sums.moment[axis] += moment[axis][lane];
    }
    return sums;
}

static struct cut_sums cut_block(const double *padded, const struct block_shape *shape,
                                 const cell_marks *near, enum cut_kind kind,
                                 const struct spacing *spacing, double *fraction,
                                 struct cut_rates *rates)
{
    const vec full = v_set(simplex_count(shape->dim) << shape->dim);
    struct cutter cutter; /* too large to clear */
    cutter.kind = kind;
    cutter.spacing = spacing;
    cutter.volume = fraction;
    cutter.rates = rates;
    cutter.sums = (struct cut_sums){0};
    cutter.waiting.vectors = cutter.waiting.count = 0;
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES)
            v_store(fraction + result_offset(i, j, k),
                    v_select(v_less(v_load(padded + padded_offset(i, j, k)), v_set(0)), full,
                             v_set(0)));
    if (shape->dim == 3 && spacing->is_even)
        cut_marked(3, true, padded, shape, near, &cutter);
    else if (shape->dim == 3)
        cut_marked(3, false, padded, shape, near, &cutter);
    else if (spacing->is_even)
        cut_marked(2, true, padded, shape, near, &cutter);
    else
        cut_marked(2, false, padded, shape, near, &cutter);
    return finish(shape, &cutter);
}

struct cut_sums KERNEL_NAME(cut_cells)(const double *padded, const struct block_shape *shape,
                                       const cell_marks *near, enum cut_kind kind,
                                       const struct spacing *spacing, double *fraction)
{
    return cut_block(padded, shape, near, kind, spacing, fraction, NULL);
}

void KERNEL_NAME(cut_with_rates)(const double *padded, const struct block_shape *shape,
                                 const cell_marks *near, const struct spacing *spacing,
                                 double *fraction, struct cut_rates *rates)
{
    (void)cut_block(padded, shape, near, CUT_VOLUME, spacing, fraction, rates);
}
