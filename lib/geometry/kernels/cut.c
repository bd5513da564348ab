/* A cell's fraction is the mean inside share of its simplices; see "Volume, fractions, area and
 * centroid" in doc/geometry.md.
 *
 * An octant is the part of a cell between its centre and one corner; bit `a` of its number says
 * which way that lies along axis a. Its own corners are one node of each kind. Few octants have
 * nodes of both signs, so those are listed, and each lane cuts one of them. */
#include "geometry/kernels/cut.h"

#include "geometry/kernels/cover.h"
#include "geometry/kernels/nodes.h"
#include "geometry/kernels/share.h"
#include "geometry/kernels/simplex.h"

/* In a row's set of octants, BLOCK octant + i is the bit of one in cell i. */
typedef uint64_t octant_set;
static const octant_set all_octants = UINT64_MAX / 255;

/* Octants wait here until there are enough for a long loop. A row may add 8 BLOCK. */
enum { ENOUGH_WAITING = 64, MOST_WAITING = ENOUGH_WAITING + 8 * BLOCK + LANES };

struct waiting {
    _Alignas(vec) double corners[8][MOST_WAITING]; /* by their kind */
    uint16_t cell[MOST_WAITING];
    uint8_t octant[MOST_WAITING];
    int count;
};

/* Volumes count simplices until the end. */
struct cutter {
    enum cut_kind kind;
    const struct spacing *spacing;
    double *volume; /* of each cell, laid out as a result */
    struct cut_rates *rates;
    struct cut_sums sums;
    struct bend_plane bends[2]; /* these two by the parity of k */
    struct node_plane nodes[2];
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

/* Each simplex of an octant is a path from the centre along the axes in some order. */
static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

/* The volume alone, and its rates in a shift by `unit`. */
INLINE struct cut share_octants(int dim, vec *nodes, double unit)
{
    const vec scale = normalise_corners(1 << dim, nodes), corner = nodes[(1 << dim) - 1];
    const vec low = v_min(nodes[0], corner), high = v_max(nodes[0], corner);
    struct shares sums = {0};
    UNROLLED_FOR (int order = 0; order < simplex_count(dim); order++) {
        const int face = 1 << orders[order][0], edge = face | 1 << orders[order][1];
        if (dim == 2)
            add_triangle(low, high, nodes[face], &sums);
        else
            add_tetrahedron(low, high, nodes[face], nodes[edge], &sums);
    }
    /* A cell has d! 2^d simplices. */
    const vec most = v_set(MOST_CUT_RATE), step = v_min(scale, most / unit) * unit;
    const vec first = v_max(v_max(sums.first_rate, -most) * step, -most);
    const vec second = v_within(v_within(sums.second_rate, most) * step * step, most);
    return (struct cut){.volume = ((double)simplex_count(dim) - sums.signs) * 0.5 + sums.share,
                        .first_rate = first * ((double)dim / (simplex_count(dim) << dim)),
                        .second_rate = second * (1.0 / (1 << dim))};
}

/* The volume with the area or the moments. */
INLINE struct cut measure_octants(struct task task, const struct spacing *spacing, const vec *nodes,
                                  const uint16_t *cells)
{
    struct cut cut = {0};
    vec per_edge[3] = {{0}};
    for (int axis = 0; task.kind == CUT_AREA && axis < task.dim; axis++)
        for (int lane = 0; lane < LANES; lane++)
            per_edge[axis][lane] =
                2 * spacing->per_width[axis] / width_of(spacing, cells[lane], axis);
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
        cut_simplex(task, value, corners, slope, &cut);
    }
    return cut;
}

INLINE void cut_listed(struct task task, struct cutter *cutter)
{
    struct waiting *waiting = &cutter->waiting;
    const int count = waiting->count;
    const double unit = task.rates ? cutter->rates->unit : 1;
    for (int lane = 0; lane < LANES; lane++)
        waiting->cell[count + lane] = 0;
    UNROLLED_FOR (int kind = 0; kind < 1 << task.dim; kind++)
        v_store(waiting->corners[kind] + count, v_set(0));
    for (int first = 0; first < count; first += LANES) {
        vec nodes[8];
        UNROLLED_FOR (int kind = 0; kind < 1 << task.dim; kind++)
            nodes[kind] = v_load(waiting->corners[kind] + first);
        const bool is_plain = task.kind == CUT_VOLUME && !task.rings;
        struct cut cut = {0};
        if (!is_plain)
            cut = measure_octants(task, cutter->spacing, nodes, waiting->cell + first);
        if (is_plain || task.rates) {
            const struct cut shared = share_octants(task.dim, nodes, unit);
            cut.volume = is_plain ? shared.volume : cut.volume;
            cut.first_rate = shared.first_rate;
            cut.second_rate = shared.second_rate;
        }
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
            if (first + lane < count)
                add_octant(task, cutter, waiting->cell[first + lane], waiting->octant[first + lane],
                           &cut, lane);
    }
    waiting->count = 0;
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
    if (dim == 3)
        cut_of_kind(3, false, cutter);
    else if (cutter->spacing->radial_axis < 0)
        cut_of_kind(2, false, cutter);
    else
        cut_of_kind(2, true, cutter);
}

/* In a cell that is not full, each full octant counts as a cut with the volume and the moments of a
 * whole one. */
static void add_full_octants(int dim, struct cutter *cutter, int row, octant_set full)
{
    const struct task task = {dim, cutter->kind, cutter->spacing->radial_axis >= 0, false};
    const vec volume = v_set(simplex_count(dim));
    const struct cut whole = {volume, .moment = {volume / 4, volume / 4, volume / 4}};
    for (int i = 0; i < BLOCK; i++) {
        octant_set left = full >> i & all_octants;
        if (!left || cutter->volume[row + i] == simplex_count(dim) << dim)
            continue;
        cutter->volume[row + i] = 0;
        for (; left; left &= left - 1)
            add_octant(task, cutter, row + i, __builtin_ctzll(left) / BLOCK, &whole, 0);
    }
}

/* From words like those of node_plane, of some rows and of those before them, to the four squares
 * in each cell whose nodes all have their bit. They make the lower half of an octant_set. */
INLINE vec_words whole_squares(vec_words row, vec_words before)
{
    const uint64_t half = UINT32_MAX, bytes = UINT64_C(0x000000ff000000ff);
    const vec_words lines = (row & before >> 32) | (row & row << 32);
    const vec_words squares =
        (lines >> 1 & lines >> 16 & bytes) | (lines >> 1 & lines >> 17 & bytes) << 8;
    return (squares | squares >> 16) & half;
}

/* The octants of some rows whose nodes are all negative; or with all bits in `flip`, none. */
INLINE vec_words whole_octants(int dim, const struct cutter *cutter, int j, int k, uint64_t flip)
{
    const struct node_plane *own = &cutter->nodes[k & 1];
    const vec_words row = v_load_words(own->negative[0] + j + 1) ^ flip,
                    before = v_load_words(own->negative[0] + j) ^ flip;
    if (dim == 2)
        return whole_squares(row, before);
    vec_words whole = {0};
    UNROLLED_FOR (int up = 0; up < 2; up++) {
        const uint64_t *faces = cutter->nodes[(k + 1 + up) & 1].negative[1] + j;
        whole |= whole_squares(row & (v_load_words(faces + 1) ^ flip),
                               before & (v_load_words(faces) ^ flip))
                 << 32 * up;
    }
    return whole;
}

/* Starts the marked cells of a row with the volume of their full octants. */
INLINE void count_full(int dim, struct cutter *cutter, int row, int length, unsigned marks,
                       octant_set full)
{
    UNROLLED_FOR (int i = 0; i < BLOCK; i += LANES) {
        if (i >= length)
            break;
        vec_words shifts;
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
            shifts[lane] = (uint64_t)i + (uint64_t)lane;
        vec_words count = full >> shifts & all_octants;
        UNROLLED_FOR (int axis = 0; axis < dim; axis++)
            count += count >> (BLOCK << axis);
        /* From 2^52 on, the last bits of a double count ones. */
        const vec whole = (vec)((count & 255) | (vec_words)v_set(0x1p52)) - 0x1p52;
        double *volume = cutter->volume + row + i;
        v_store(volume, v_select(v_bits_mask(marks >> i & ALL_LANES),
                                 whole * (double)simplex_count(dim), v_load(volume)));
        if (cutter->rates) {
            v_store(cutter->rates->first + row + i, v_set(0));
            v_store(cutter->rates->second + row + i, v_set(0));
        }
    }
    if (cutter->kind == CUT_MOMENTS || cutter->spacing->radial_axis >= 0)
        add_full_octants(dim, cutter, row, full);
}

/* Copies the corners of a row's octants. Those on a lower face are the neighbour's. */
INLINE void list_octants(int dim, struct cutter *cutter, int j, int k, octant_set octants)
{
    struct waiting *waiting = &cutter->waiting;
    const double *const own = cutter->nodes[k & 1].tables + node_offset(0, j),
                        *const faces[2] = {cutter->nodes[~k & 1].tables + node_offset(0, j), own};
    ptrdiff_t count = waiting->count;
    for (; octants; octants &= octants - 1, count++) {
        const size_t bit = (size_t)__builtin_ctzll(octants), i = bit % BLOCK, octant = bit / BLOCK;
        const double *const planes[2] = {own + i, faces[octant >> 2] + i};
        const ptrdiff_t along_x = (ptrdiff_t)(octant & 1) - 1, along_y = octant & 2 ? 0 : -NODE_ROW;
        UNROLLED_FOR (int kind = 0; kind < 1 << dim; kind++)
            waiting->corners[kind][count] =
                planes[kind >> 2]
                      [kind * NODE_TABLE + (kind & 1) * along_x + (kind >> 1 & 1) * along_y];
        waiting->cell[count] = (uint16_t)result_offset((int)i, j, k);
        waiting->octant[count] = (uint8_t)octant;
    }
    waiting->count = (int)count;
    if (count >= ENOUGH_WAITING)
        cut_waiting(dim, cutter);
}

INLINE void cut_plane(int dim, struct cutter *cutter, const struct block_shape *shape, int k,
                      const uint16_t *cells)
{
    unsigned rows = 0;
    UNROLLED_FOR (int j = 0; j < BLOCK; j++)
        rows |= (unsigned)(cells[j] != 0) << j;
    if (!rows)
        return;
    octant_set full[BLOCK], empty[BLOCK];
    UNROLLED_FOR (int j = 0; j < BLOCK; j += LANES) {
        const vec_words negative = whole_octants(dim, cutter, j, k, 0),
                        other = whole_octants(dim, cutter, j, k, UINT64_MAX);
        memcpy(full + j, &negative, sizeof negative);
        memcpy(empty + j, &other, sizeof other);
    }
    for (; rows; rows &= rows - 1) {
        const int j = __builtin_ctz(rows);
        const unsigned marks = cells[j] >> 1;
        const octant_set marked = marks * all_octants >> (dim == 3 ? 0 : 32);
        count_full(dim, cutter, result_offset(0, j, k), shape->length[0], marks, full[j] & marked);
        list_octants(dim, cutter, j, k, marked & ~(full[j] | empty[j]));
    }
}

/* The cells to cut, those that own their nodes, and those whose bends count for these. */
struct needs {
    struct layer_marks cut, owners, bent;
};

INLINE void find_needs(int dim, const struct block_shape *shape, const cell_marks *near,
                       struct needs *needs)
{
    const int depth = dim == 3, up = depth * LAYER_ROWS, planes = shape->length[2];
    uint16_t *const cut = needs->cut.rows, *const owners = needs->owners.rows;
    for (int n = layer_row(-2, -1 - depth); n < layer_row(-2, planes + 1 + depth); n += SHORTS) {
        store_shorts(cut + n, (shorts){0});
        store_shorts(owners + n, (shorts){0});
    }
    FOR_EACH_ROW (j, k, shape)
        cut[layer_row(j, k)] =
            (uint16_t)(near[mark_row(j, k)] >> (BLOCK - 1) & ((1U << BLOCK) - 1) << 1);
    for (int n = layer_row(-2, -depth); n < layer_row(-2, planes); n += SHORTS) {
        const shorts any = load_shorts(cut + n) | load_shorts(cut + n + 1) |
                           load_shorts(cut + n + up) | load_shorts(cut + n + up + 1);
        store_shorts(owners + n, any | any >> 1);
    }
    for (int n = layer_row(-1, -depth); n < layer_row(-1, planes + depth); n += SHORTS) {
        const shorts any = load_shorts(owners + n) | load_shorts(owners + n - 1) |
                           load_shorts(owners + n - up) | load_shorts(owners + n - up - 1);
        store_shorts(needs->bent.rows + n, any | any << 1);
    }
}

/* The bends are found one plane ahead of the nodes. */
INLINE void cut_marked(struct cell_vector at, const double *padded, const struct block_shape *shape,
                       const cell_marks *near, struct cutter *cutter)
{
    const int dim = at.dim, depth = dim == 3;
    struct needs needs;
    find_needs(dim, shape, near, &needs);
    for (int plane = 0; plane <= depth; plane++)
        start_bends(dim, &cutter->bends[plane]);
    uint16_t vectors[MOST_IN_PLANE];
    for (int next = -depth; next < shape->length[2] + depth; next++) {
        int count = cover_plane(&needs.bent, next, vectors);
        if (count == 0)
            continue;
        for (int n = 0; n < count; n++) {
            move_in_plane(&at, vectors[n], next);
            find_bends(&at, padded, &cutter->bends[next & 1]);
        }
        const int k = next - depth;
        const struct bend_plane *const bends[2] = {&cutter->bends[k & 1], &cutter->bends[next & 1]};
        struct node_plane *nodes = &cutter->nodes[k & 1];
        memset(nodes->negative, 0, sizeof nodes->negative);
        count = cover_plane(&needs.owners, k, vectors);
        for (int n = 0; n < count; n++) {
            move_in_plane(&at, vectors[n], k);
            find_nodes(&at, padded, bends, nodes);
        }
        cut_plane(dim, cutter, shape, k, needs.cut.rows + layer_row(0, k));
    }
    if (cutter->waiting.count > 0)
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
            if (cutter->kind != CUT_MOMENTS)
                continue;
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
    cutter.waiting.count = 0;
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES)
            v_store(fraction + result_offset(i, j, k),
                    v_select(v_less(v_load(padded + padded_offset(i, j, k)), v_set(0)), full,
                             v_set(0)));
    FOR_THIS_GRID(cut_marked, shape, spacing, 0, 0, 0, padded, shape, near, &cutter);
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
