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
    vec volume, area, moment[3], area_moment[2];
};

/* What is to be found. A ring's measures need the moments, by Pappus's rule. */
struct task {
    int dim;
    enum cut_kind kind;
    bool rings;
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

/* The offset of the neighbouring cell that has the same number as a node. */
INLINE ptrdiff_t cell_offset(int dim, int node)
{
    return padded_offset(node % 3 - 1, node / 3 % 3 - 1, dim == 3 ? node / 9 - 1 : 0);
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
    const ptrdiff_t next = padded_stride(axis);
    vec factor[3] = {v_set(-7.0 / 48), v_set(-1.0 / 48), v_set(-7.0 / 48)};
    UNROLLED_FOR (int n = 0; n < 3; n++)
        if (!at->even)
            factor[n] *= SPACING(width, at, axis, 0) * SPACING(width, at, axis, n - 1);
    UNROLLED_FOR (int line = 0; line < line_count(dim); line++) {
        const int start = line_start(axis, line);
        const double *first = phi + cell_offset(dim, start);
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
            nodes[n] = least[n] = most[n] = v_load(phi + cell_offset(dim, n));
        }
    UNROLLED_FOR (int axis = 0; axis < dim; axis++) {
        average_along(at, axis, nodes);
        bound_along(dim, axis, least, most);
        bend_along(at, axis, phi, bend[axis]);
    }
    for (int n = 0; n < count; n++) {
        vec change = bend[0][n] + bend[1][n];
        if (dim == 3)
            change += bend[2][n];
        nodes[n] += v_min(v_max(change, (least[n] - nodes[n]) * 0.5), (most[n] - nodes[n]) * 0.5);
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

/* The zero on the edge from the least value to the greatest splits a simplex into two cones over
 * two of its facets. So the inside share of each run of sorted corners follows from those of the
 * two shorter runs, as in the recurrence of B-splines; and likewise the share times the sum of the
 * corners. Adds the results for a simplex of unit volume. `slope` is the gradient's components. */
INLINE void cut_simplex(struct task task, vec *value, vec (*corners)[3], const vec *slope,
                        struct cut *cut)
{
    const int dim = task.dim;
    const vec zero = v_set(0), tiny = v_set(DBL_MIN);
    vec below[4], above[4], share[4], sum[4][3];
    sort_corners(task, value, corners);
    UNROLLED_FOR (int n = 0; n <= dim; n++) {
        above[n] = v_max(value[n], zero);
        below[n] = above[n] - value[n];
        share[n] = v_select(v_less(value[n], zero), v_set(1), zero);
        UNROLLED_FOR (int axis = 0; axis < moment_count(task); axis++)
            sum[n][axis] = share[n] * corners[n][axis];
    }
    UNROLLED_FOR (int run = 1; run <= dim; run++) {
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
        const int last = dim - run;
        UNROLLED_FOR (int n = 0; n <= last; n++) {
            const vec t = below[n] / v_max(below[n] + above[n + run], tiny);
            share[n] = share[n + 1] + t * (share[n] - share[n + 1]);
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

/* Few of a vector's octants are cut, so those wait here until they fill a vector of their own. An
 * octant is the part of a cell between its centre and one corner; bit `a` of its number says which
 * way that lies along axis a, and bit `a` of a node's number that it is away from the centre. */
struct waiting {
    double node[8][LANES];
    int octant[LANES], cell[LANES], count;
};

/* Volumes count simplices until the end. */
struct cutter {
    enum cut_kind kind;
    const struct spacing *spacing;
    double *volume; /* of each cell, laid out as a result */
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
    if (task.kind == CUT_AREA)
        cutter->sums.area += area * volume_of(spacing, cell);
    for (int axis = 0; task.kind == CUT_MOMENTS && axis < task.dim; axis++)
        cutter->sums.moment[axis] += way_of(octant, axis) * cut->moment[axis][lane] * ring *
                                     width_of(spacing, cell, axis) * volume_of(spacing, cell);
}

/* Each simplex of an octant is a path from the centre along the axes in some order. */
INLINE void cut_octants(struct task task, struct cutter *cutter)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    struct waiting *waiting = &cutter->waiting;
    struct cut cut = {0};
    vec per_edge[3] = {{0}};
    for (int axis = 0; task.kind == CUT_AREA && axis < task.dim; axis++)
        for (int lane = 0; lane < waiting->count; lane++)
            per_edge[axis][lane] = 2 * cutter->spacing->per_width[axis] /
                                   width_of(cutter->spacing, waiting->cell[lane], axis);
    for (int order = 0; order < simplex_count(task.dim); order++) {
        vec value[4] = {v_load(waiting->node[0])}, corners[4][3] = {{{0}}}, slope[3];
        int corner = 0;
        UNROLLED_FOR (int n = 0; n < task.dim; n++) {
            const int axis = orders[order][n];
            corner |= 1 << axis;
            value[n + 1] = v_load(waiting->node[corner]);
            slope[n] = (value[n + 1] - value[n]) * per_edge[axis];
            UNROLLED_FOR (int a = 0; a < moment_count(task); a++)
                corners[n + 1][a] = v_set(0.5 * (corner >> a & 1));
        }
        cut_simplex(task, value, corners, slope, &cut);
    }
    for (int lane = 0; lane < waiting->count; lane++)
        add_octant(task, cutter, waiting->cell[lane], waiting->octant[lane], &cut, lane);
    waiting->count = 0;
}

INLINE void cut_of_kind(int dim, bool rings, struct cutter *cutter)
{
    if (cutter->kind == CUT_VOLUME)
        cut_octants((struct task){dim, CUT_VOLUME, rings}, cutter);
    else if (cutter->kind == CUT_AREA)
        cut_octants((struct task){dim, CUT_AREA, rings}, cutter);
    else
        cut_octants((struct task){dim, CUT_MOMENTS, rings}, cutter);
}

static void cut_waiting(int dim, struct cutter *cutter)
{
    if (dim == 3)
        cut_of_kind(3, false, cutter);
    else if (cutter->spacing->radial_axis < 0)
        cut_of_kind(2, false, cutter);
    else
        cut_of_kind(2, true, cutter);
}

/* The octants of a set count as a cut with the volume and the moments of a whole one. */
static void add_full_octants(int dim, struct cutter *cutter, int cell, int full)
{
    const struct task task = {dim, cutter->kind, cutter->spacing->radial_axis >= 0};
    const vec volume = v_set(simplex_count(dim));
    const struct cut whole = {volume, .moment = {volume / 4, volume / 4, volume / 4}};
    cutter->volume[cell] = 0;
    for (; full; full &= full - 1)
        add_octant(task, cutter, cell, __builtin_ctz((unsigned)full), &whole, 0);
}

/* Counts a cell's full octants, and queues those that are cut. Bit n of `negative` is node n's. */
INLINE void sort_octants(int dim, const vec *nodes, int lane, int64_t negative, int cell,
                         struct cutter *cutter)
{
    const int octants = 1 << dim;
    const int64_t first_octant = dim == 3 ? 033033 : 033; /* its nodes; a digit is a line along x */
    struct waiting *waiting = &cutter->waiting;
    int full = 0, mixed = 0;
    UNROLLED_FOR (int octant = 0; octant < octants; octant++) {
        const int64_t own = negative >> node_of(dim, 0, ~octant) & first_octant;
        full |= (own == first_octant) << octant;
        mixed |= (own != first_octant && own != 0) << octant;
    }
    if (cutter->kind == CUT_MOMENTS || cutter->spacing->radial_axis >= 0)
        add_full_octants(dim, cutter, cell, full);
    else
        cutter->volume[cell] = simplex_count(dim) * __builtin_popcount((unsigned)full);
    for (; mixed; mixed &= mixed - 1) {
        const int octant = __builtin_ctz((unsigned)mixed), slot = waiting->count++;
        ASSERT(slot < LANES && cell < BLOCK_CELLS);
        UNROLLED_FOR (int corner = 0; corner < octants; corner++)
            waiting->node[corner][slot] = nodes[node_of(dim, octant, corner)][lane];
        waiting->octant[slot] = octant;
        waiting->cell[slot] = cell;
        if (waiting->count == LANES)
            cut_waiting(dim, cutter);
    }
}

INLINE void cut_vector(struct cell_vector at, const double *phi, unsigned lanes,
                       struct cutter *cutter)
{
    const int dim = at.dim, first_cell = result_offset(at.index[0], at.index[1], at.index[2]);
    vec nodes[MOST_NODES];
    find_nodes(&at, phi, nodes);
    vec_bits negative = {0};
    for (int n = 3 * line_count(dim) - 1; n >= 0; n--)
        negative = negative + negative - (vec_bits)(nodes[n] < v_set(0));
    for (; lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        if (negative[lane] == 0 || negative[lane] == (1 << 3 * line_count(dim)) - 1)
            cutter->volume[first_cell + lane] = negative[lane] ? simplex_count(dim) << dim : 0;
        else
            sort_octants(dim, nodes, lane, negative[lane], first_cell + lane, cutter);
    }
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
            vec held = v_select(is_real, v_min(v_load(fraction) / per_cell, v_set(1)), v_set(0));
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

struct cut_sums KERNEL_NAME(cut_cells)(const double *padded, const struct block_shape *shape,
                                       const cell_marks *near, enum cut_kind kind,
                                       const struct spacing *spacing, double *fraction)
{
    const vec full = v_set(simplex_count(shape->dim) << shape->dim);
    struct cutter cutter = {.kind = kind, .spacing = spacing, .volume = fraction};
    FOR_EACH_ROW (j, k, shape) {
        const double *row = padded + padded_offset(0, j, k);
        for (int i = 0; i < shape->length[0]; i += LANES)
            v_store(fraction + result_offset(i, j, k),
                    v_select(v_less(v_load(row + i), v_set(0)), full, v_set(0)));
        /* Each vector starts at a marked cell, so that few lanes are idle. */
        for (cell_marks left = near[mark_row(j, k)] >> BLOCK; left;) {
            const int i = __builtin_ctz(left);
            const unsigned lanes = left >> i & ALL_LANES;
            FOR_THIS_GRID(cut_vector, shape, spacing, i, j, k, row + i, lanes, &cutter);
            left ^= lanes << i;
        }
    }
    cut_waiting(shape->dim, &cutter);
    return finish(shape, &cutter);
}
