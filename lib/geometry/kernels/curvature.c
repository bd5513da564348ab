/* With g = |grad phi| and H the Hessian over g, a level set has
 *     n = grad phi / g,    kappa = n . H n - tr H,    K = n . adj(H) n.
 * The interface lies at the distance d = s (1 + s n . H n / 2), with s = phi / g. As a parallel
 * surface it has the curvature (kappa + 2 K d) / (1 + kappa d + K d^2), which is then averaged with
 * the weight max(1 - (s / CURVATURE_WIDTH)^2, 0)^2. About an axis, H has the third eigenvalue
 * n_r / r. See "Curvature and normal" in doc/geometry.md. */
#include "geometry/kernels/curvature.h"

#include "geometry/kernels/cover.h"
#include "geometry/kernels/derivatives.h"

#include <float.h>

/* Half of it is still no denormal, which a host may flush to zero. */
static const double least_slope = 4 * DBL_MIN;

/* Lengths are in the cells' own size: their largest width along an axis that sets lengths. */
struct scales {
    vec per_cell[3]; /* that size over each axis's mean width */
    vec per_size;    /* the grid's largest width over that size */
};

INLINE struct scales scales_of(const struct cell_vector *at)
{
    const struct spacing *spacing = at->spacing;
    vec size = v_set(at->even ? 1 : DBL_MIN); /* not 0, by which clang would divide early */
    UNROLLED_FOR (int a = 0; a < at->dim; a++)
        if (!at->even && spacing->sets_length[a])
            size = v_max(size, SPACING(width, at, a, 0) * (1 / spacing->per_width[a]));
    struct scales scales = {.per_size = 1 / size};
    UNROLLED_FOR (int a = 0; a < at->dim; a++)
        scales.per_cell[a] = size * spacing->per_width[a];
    return scales;
}

INLINE vec clamp(vec value, vec bound)
{
    return v_min(v_max(value, -bound), bound);
}

INLINE vec largest_of(int dim, const vec *components)
{
    vec largest = v_abs(components[0]);
    UNROLLED_FOR (int a = 1; a < dim; a++)
        largest = v_max(largest, v_abs(components[a]));
    return largest;
}

/* Scaling first keeps the squares in range for any size of phi. */
INLINE vec scaled_square(int dim, const vec *components, vec scale)
{
    vec square = (components[0] * scale) * (components[0] * scale);
    UNROLLED_FOR (int a = 1; a < dim; a++)
        square = v_fma(components[a] * scale, components[a] * scale, square);
    return square;
}

/* Turns a gradient into the unit normal. `scale` makes it about 1 long;
 * the bound only keeps lanes without a gradient from dividing by zero. */
INLINE void normalise(int dim, vec *gradient, vec scale)
{
    const vec per_length = scale / v_sqrt(v_max(scaled_square(dim, gradient, scale), v_set(0.25)));
    UNROLLED_FOR (int a = 0; a < dim; a++)
        gradient[a] *= per_length;
}

/* The work on a vector has three parts, each short enough for the processor to overlap several
 * vectors. This is what they hand on. */
struct weighed {
    vec gradient[3], hessian[6]; /* by hessian_entry */
    vec narrow_gradient[3];
    vec size;      /* the largest of phi and the Hessian of three cells */
    vec roughness; /* the sum of that Hessian's corrections */
    /* The least of the three second differences along an axis, for the axis where that is largest.
     * A ridge spoils only two of them, so this is the bend that phi has beside it. */
    vec bend;
    vec scale; /* makes the gradient about 1 long */
    vec weight;
};

INLINE int hessian_entry(int a, int b)
{
    return a == b ? a : 2 + a + b;
}

INLINE vec corrected(struct derivative derivative, const vec *kept)
{
    return derivative.narrow + (kept ? *kept * derivative.correction : derivative.correction);
}

/* Keeps a share of the corrections; all if `kept` is NULL. */
INLINE void find_derivatives(const struct cell_vector *at, const struct stencils *by,
                             const double *phi, const vec *kept, struct weighed *found)
{
    const struct scales scales = scales_of(at);
    const vec *per_cell = scales.per_cell;
    vec bend = v_set(0), size = v_abs(v_load(phi)), roughness = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++)
        UNROLLED_FOR (int b = a; b >= 0; b--) {
            struct derivative second;
            if (a == b) {
                const struct line_derivatives line = derivatives_along(at, by, a, phi, per_cell[a]);
                const vec *s = line.differences;
                const vec least =
                    v_min(v_min(v_abs(s[0]), v_abs(s[2])) * (per_cell[a] * per_cell[a]),
                          v_abs(line.second.narrow));
                bend = a ? v_max(bend, least) : least;
                found->narrow_gradient[a] = line.slope.narrow;
                found->gradient[a] = corrected(line.slope, kept);
                second = line.second;
            } else {
                second = mixed_derivative(at, by, b, a, phi, per_cell[a] * per_cell[b]);
            }
            found->size = size = v_max(size, v_abs(second.narrow));
            found->roughness = roughness =
                a ? roughness + v_abs(second.correction) : v_abs(second.correction);
            found->hessian[hessian_entry(a, b)] = corrected(second, kept);
        }
    found->bend = bend;
}

/* How far the three cells per axis are from lying on one smooth function: along an axis the lesser
 * third difference that holds them all, and in a plane the fourth difference of its nine cells. A
 * ridge midway between two cells leaves one third difference 0, but the second one far above that
 * on the other side. */
INLINE vec narrow_roughness(const struct cell_vector *at, const struct stencils *by,
                            const vec per_cell[3], const double *phi, vec scale)
{
    vec sum = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        const struct line_derivatives line = derivatives_along(at, by, a, phi, per_cell[a]);
        const ptrdiff_t step = padded_stride(a);
        const vec *s = line.differences, square = per_cell[a] * per_cell[a];
        const vec rise =
            square * v_max(v_abs(s[1]) - v_min(v_abs(s[0]), v_abs(s[2])), v_set(0)) * scale;
        sum += square * v_min(v_abs(s[1] - s[0]), v_abs(s[2] - s[1])) * scale + rise * rise;
        UNROLLED_FOR (int b = 0; b < a; b++) {
            vec second[3];
            UNROLLED_FOR (int n = 0; n < 3; n++) {
                const double *row = phi + (n - 1) * padded_stride(b);
                second[n] = second_difference(at, a, 0, v_load(row - step), v_load(row),
                                              v_load(row + step));
            }
            vec fourth = second_difference(at, b, 0, second[0], second[1], second[2]);
            if (!at->even)
                fourth *= SPACING(width, at, a, 0) * SPACING(width, at, b, 0);
            sum += per_cell[a] * per_cell[b] * v_abs(fourth) * scale;
        }
    }
    return sum;
}

/* Rises from 0 at `from` to 1 at `to`. */
INLINE vec ramp(vec x, double from, double to)
{
    return v_min(v_max((x - from) * (1 / (to - from)), v_set(0)), v_set(1));
}

/* Whether a ridge between two interfaces that face each other crosses a diagonal of the five cells
 * per axis, from 0 to 1. The planes through the diagonal's ends then slope against each other, and
 * meet well away from phi = 0 and from the tip of their wedge. A wrinkle does not do the first, nor
 * a corner the second. */
INLINE vec ridge_across(const struct cell_vector *at, const vec per_cell[3], const double *phi,
                        int diagonal)
{
    vec rise[2][3], height = v_set(0), fall = v_set(0), size = v_set(least_slope);
    UNROLLED_FOR (int end = 0; end < 2; end++) {
        int way[3] = {0};
        UNROLLED_FOR (int a = 0; a < at->dim; a++)
            way[a] = (diagonal >> a & 1) == end ? 1 : -1;
        const double *corner = phi + 2 * padded_offset(way[0], way[1], way[2]);
        const vec value = v_load(corner);
        height += value;
        size = v_max(size, v_abs(value) * FLAT_SHARE);
        UNROLLED_FOR (int a = 0; a < at->dim; a++) {
            const vec inward = v_load(corner - way[a] * padded_stride(a)) - value;
            fall += inward;
            rise[end][a] = inward * per_cell[a];
            if (!at->even)
                rise[end][a] *= SPACING(per_gap, at, a, way[a] > 0 ? 1 : -2);
            size = v_max(size, v_abs(rise[end][a]));
        }
    }
    const vec scale = 1 / size;
    vec product = v_set(0), square = v_set(0), widths = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        const vec first = rise[0][a] * scale, second = rise[1][a] * scale;
        product += 2 * first * second;
        square += first * first + second * second;
        widths += (first + second) * (first + second);
    }
    const vec facing = product / v_max(square, v_set(1));
    /* Twice the planes' mean at the cell, over twice the slope: half the distance between them. */
    const vec depth =
        v_times_sign((height + 2 * fall) * scale, fall) / v_sqrt(v_max(widths, v_set(1)));
    const vec to_tip = depth / v_sqrt(v_max((1 - facing) * 0.5, v_set(DBL_EPSILON)));
    return ramp(facing, RIDGE_FACING_FROM, RIDGE_FACING_TO) *
           ramp(depth, RIDGE_DEPTH_FROM, RIDGE_DEPTH_TO) *
           ramp(to_tip, RIDGE_TIP_FROM, RIDGE_TIP_TO);
}

/* What all cells of a block share. */
struct weighing {
    const double *padded;
    bool follows;
    struct shared_weights *shared;
    struct stencils stencils;
    struct layer_marks marks; /* the cells that may get a weight */
};

INLINE const double *phi_at(const struct cell_vector *at, const struct weighing *job)
{
    return job->padded + padded_offset(at->index[0], at->index[1], at->index[2]);
}

/* The roughness of a smooth phi; `bend` is over the slope. */
INLINE vec smooth_roughness(vec bend)
{
    return v_fma(bend * bend, bend * WIDE_PER_BEND, v_set(WIDE_ROUGHNESS));
}

/* Where five cells span a ridge, three must do; where three do too, others get the weight. */
INLINE void avoid_ridges(struct cell_vector at, const struct weighing *job, struct weighed *found)
{
    const struct scales scales = scales_of(&at);
    const double *phi = phi_at(&at, job);
    const vec bend = found->bend * found->scale, smooth = smooth_roughness(bend),
              wide = found->roughness * found->scale;
    const vec narrow = narrow_roughness(&at, &job->stencils, scales.per_cell, phi, found->scale);
    const vec kept = 1 - ramp(wide / (smooth + WIDE_PER_NARROW * narrow), 1, 2);
    vec ridge = v_set(0), excess = narrow / (NARROW_ROUGHNESS + NARROW_PER_BEND * bend * bend);
    for (int diagonal = 0; diagonal < 1 << (at.dim - 1); diagonal++)
        ridge = v_max(ridge, ridge_across(&at, scales.per_cell, phi, diagonal));
    excess *= excess;
    excess *= excess * ramp(wide / smooth, 1, 2);
    found->weight *= (1 + excess * (1 - ridge)) / (1 + excess);
    find_derivatives(&at, &job->stencils, phi, &kept, found);
}

/* Whether a lane is too rough for its weight and derivatives to stand. */
INLINE bool weigh_vector(int dim, vec phi, unsigned lanes, struct weighed *found)
{
    /* With a gradient this small beside the rest, the quotients below could overflow. */
    const vec flat = v_max((found->size + found->roughness) * FLAT_SHARE, v_set(least_slope));
    const vec largest = largest_of(dim, found->narrow_gradient), scale = 1 / v_max(largest, flat);
    const vec straight = phi * (1 / CURVATURE_WIDTH) * scale;
    const vec near =
        v_max(1 - straight * straight /
                      v_max(scaled_square(dim, found->narrow_gradient, scale), v_set(1)),
              v_set(0));
    const vec_mask counted = v_less(flat, largest) & v_bits_mask(lanes);
    found->scale = scale;
    found->weight = v_select(counted, near * near, v_set(0));
    return v_mask_bits(v_less(smooth_roughness(found->bend * scale), found->roughness * scale) &
                       counted);
}

/* The curvature of the nearest interface point, and the part of it that goes around an axis. The
 * grid resolves 1 / width along each direction of the tangent plane, and as much around an axis.
 * The gradient's length comes in last, so that little waits for its root. */
INLINE vec nearest_curvature(const struct cell_vector *at, const vec per_cell[3], vec phi,
                             const struct weighed *found, vec *around)
{
    const int dim = at->dim, radial = at->even ? -1 : at->spacing->radial_axis;
    vec g[3], h[6], products[6], square = v_set(0), trace = v_set(0), along = v_set(0),
                                 gaussian = v_set(0);
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        g[a] = found->gradient[a] * found->scale;
        products[a] = g[a] * g[a];
        square = a ? square + products[a] : products[a];
    }
    /* The bound only keeps lanes without a gradient from dividing by zero. */
    square = v_max(square, v_set(0.25));
    const vec per_square = 1 / square, per_length = v_sqrt(square) * per_square;
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = a; b >= 0; b--) {
            const int n = hessian_entry(a, b);
            h[n] = found->hessian[n] * found->scale;
            if (a == b)
                trace = a ? trace + h[n] : h[n];
            else
                products[n] = (g[a] + g[a]) * g[b];
            along = a ? v_fma(products[n], h[n], along) : products[n] * h[n];
        }
    UNROLLED_FOR (int a = 0; a < 3; a++) {
        if (dim == 2)
            break;
        const int b = (a + 1) % 3, c = (a + 2) % 3, bc = hessian_entry(b, c);
        const vec own = v_fnma(h[bc], h[bc], h[b] * h[c]),
                  mixed = v_fnma(h[a], h[bc], h[hessian_entry(a, b)] * h[hessian_entry(a, c)]);
        gaussian =
            v_fma(products[bc], mixed, a ? v_fma(products[a], own, gaussian) : products[a] * own);
    }
    gaussian *= per_square * per_square;
    along *= per_square;
    vec here = (along - trace) * per_length, limit = v_set(radial >= 0);
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        vec per_width = per_cell[a] * (double)at->spacing->sets_length[a];
        if (!at->even)
            per_width /= SPACING(width, at, a, 0);
        limit = v_fma(v_max(v_fnma(products[a], per_square, v_set(1)), v_set(0)), per_width, limit);
    }
    /* The second term, which a distance function lacks, follows phi's bend along the normal. */
    const vec scaled = phi * found->scale, straight = scaled * per_length;
    const vec d = v_fma(
        straight, clamp(scaled * 0.5 * per_square * along, v_set(MOST_DISTANCE_CHANGE)), straight);
    if (dim == 2 && radial >= 0) {
        const vec ring = (radial ? -g[1] * per_cell[1] : -g[0] * per_cell[0]) * per_length /
                         table_entry(at->spacing->radius, at, radial, 0);
        *around = clamp(ring / v_max(v_fma(ring, d, v_set(1)), v_set(LEAST_SHRINK)), v_set(1));
        gaussian = here * ring;
        here += ring;
    }
    const vec sum = v_fma(gaussian, d, here);
    return clamp(v_fma(gaussian, d, sum) / v_max(v_fma(sum, d, v_set(1)), v_set(LEAST_SHRINK)),
                 limit);
}

/* Idle lanes may clear the start of the next row, which comes later. */
INLINE void finish_vector(const struct cell_vector *at, const struct weighing *job,
                          const struct weighed *found, struct curvature_weights *weights)
{
    const int offset = layer_offset(at->index[0], at->index[1], at->index[2]);
    const struct scales scales = scales_of(at);
    vec around = v_set(0);
    const vec curvature =
        nearest_curvature(at, scales.per_cell, v_load(phi_at(at, job)), found, &around) *
        scales.per_size;
    v_store(weights->weight + offset, found->weight);
    v_store(weights->weighted + offset,
            v_select(v_less(v_set(0), found->weight), found->weight * curvature, v_set(0)));
    if (at->dim == 2 && !at->even)
        v_store(weights->around + offset, around * scales.per_size);
}

/* The lanes that may be near enough for a weight. The gradient is no longer than its largest
 * component plus sqrt(2) - 1 times the others. */
INLINE unsigned near_lanes(const struct cell_vector *at, const struct weighing *job)
{
    const double *phi = phi_at(at, job);
    const struct scales scales = scales_of(at);
    vec largest = v_set(0), sum = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        const vec component = v_abs(
            slope_at(at, &job->stencils, a, phi, scales.per_cell[a] * (0.42 * CURVATURE_WIDTH)));
        largest = a ? v_max(largest, component) : component;
        sum = a ? sum + component : component;
    }
    return v_mask_bits(v_less(v_abs(v_load(phi)), v_fma(largest, v_set(0.58 / 0.42), sum)));
}

/* Covers the cells that may get a weight with vectors, and notes their rows. */
INLINE int list_vectors(struct cell_vector at, struct weighing *job, struct shared_weights *next,
                        const struct block_shape *shape, const cell_marks *near, uint16_t *vectors,
                        struct curvature_weights *weights)
{
    const int ghost_z = at.dim == 3;
    uint16_t marked[MARK_ROWS + 1];
    const int known = job->follows ? 2 : 0;
    const cell_marks wanted = ~0U << (BLOCK - 1 + known);
    int row_count = 0, count = 0;
    for (int k = -ghost_z; k < shape->length[2] + ghost_z; k++)
#pragma GCC unroll 10
        for (int j = -1; j <= BLOCK; j++) {
            marked[row_count] = (uint16_t)layer_row(j, k);
            row_count += (near[mark_row(j, k)] & wanted) != 0;
        }
    for (int n = 0; n < row_count; n++) {
        move_in_block(&at, 16U * marked[n]);
        unsigned left = 0;
        UNROLLED_FOR (int first = 0; first < BLOCK + 2; first += LANES) {
            if (first + known >= BLOCK + 2)
                break;
            at.index[0] = first + known - 1;
            left |= near_lanes(&at, job) << first;
        }
        job->marks.rows[marked[n]] =
            (uint16_t)(left << known & near[mark_row(at.index[1], at.index[2])] >> (BLOCK - 1));
    }
    int left_count = 0;
    for (int n = 0; n < row_count; n++) {
        marked[left_count] = marked[n];
        left_count += job->marks.rows[marked[n]] != 0;
    }
    for (int n = 0; n < left_count; n++) {
        const unsigned left = job->marks.rows[marked[n]];
        move_in_block(&at, 16U * marked[n]);
        const int row = mark_row(at.index[1], at.index[2]);
        count += cover_row(left, marked[n], vectors + count);
        start_row(weights, row);
        next->rows[next->count] = (uint8_t)row;
        next->count += left >> BLOCK != 0;
    }
    return count;
}

/* Takes the first two columns from the block before, and leaves the last two in their place. */
INLINE void share_columns(int tables, const struct weighing *job, const struct shared_weights *next,
                          struct curvature_weights *weights)
{
    struct shared_weights *shared = job->shared;
    double *const table[3] = {weights->weight, weights->weighted, weights->around};
    for (int n = 0; job->follows && n < shared->count; n++) {
        const int row = shared->rows[n];
        UNROLLED_FOR (int t = 0; t < tables; t++)
            memcpy(table[t] + LAYER_EDGE * row, shared->of_row[n][t], sizeof shared->of_row[n][t]);
    }
    memcpy(shared, next, offsetof(struct shared_weights, of_row));
    for (int n = 0; n < next->count; n++)
        UNROLLED_FOR (int t = 0; t < tables; t++)
            memcpy(shared->of_row[n][t], table[t] + LAYER_EDGE * next->rows[n] + BLOCK,
                   sizeof shared->of_row[n][t]);
}

enum { BATCH = 16 };

INLINE void weigh_block(struct cell_vector at, struct weighing *job,
                        const struct block_shape *shape, const cell_marks *near,
                        struct curvature_weights *weights)
{
    /* A copy that no store can change lets the scales stay in registers. */
    struct spacing even;
    if (at.even) {
        memcpy(&even, at.spacing, offsetof(struct spacing, width));
        at.spacing = &even;
    }
    uint16_t vectors[MARK_ROWS * MOST_IN_ROW + SHORTS];
    struct shared_weights next;
    next.count = 0;
    for (int n = 0; job->follows && n < job->shared->count; n++)
        start_row(weights, job->shared->rows[n]);
    const int count = list_vectors(at, job, &next, shape, near, vectors, weights);
    for (int first = 0; first < count; first += BATCH) {
        const int size = count - first < BATCH ? count - first : BATCH;
        const uint16_t *listed = vectors + first;
        struct weighed found[BATCH];
        unsigned rough = 0;
        for (int n = 0; n < size; n++) {
            move_in_block(&at, listed[n]);
            find_derivatives(&at, &job->stencils, phi_at(&at, job), NULL, &found[n]);
        }
        for (int n = 0; n < size; n++) {
            move_in_block(&at, listed[n]);
            rough |= (unsigned)weigh_vector(at.dim, v_load(phi_at(&at, job)),
                                            marked_lanes(&job->marks, listed[n]), &found[n])
                     << n;
        }
        for (; rough; rough &= rough - 1) {
            move_in_block(&at, listed[__builtin_ctz(rough)]);
            avoid_ridges(at, job, &found[__builtin_ctz(rough)]);
        }
        for (int n = 0; n < size; n++) {
            move_in_block(&at, listed[n]);
            finish_vector(&at, job, &found[n], weights);
        }
    }
    share_columns(at.dim == 2 && !at.even ? 3 : 2, job, &next, weights);
}

void KERNEL_NAME(weighted_curvature)(const double *padded, const struct block_shape *shape,
                                     const cell_marks *near, const struct spacing *spacing,
                                     bool follows, struct shared_weights *shared,
                                     struct curvature_weights *weights)
{
    memset(weights->rows, 0, sizeof weights->rows);
    struct weighing job; /* too large to clear */
    job.padded = padded;
    job.follows = follows;
    job.shared = shared;
    if (!spacing->is_even)
        find_stencils(shape->dim, spacing, &job.stencils);
    FOR_THIS_GRID(weigh_block, shape, spacing, 0, 0, 0, &job, shape, near, weights);
}

INLINE vec one_two_one(vec before, vec here, vec after)
{
    return v_fma(here, v_set(2), before + after);
}

/* A row's averages along x, of the weights and of their products. */
struct row_averages {
    vec of[2][BLOCK / LANES];
};

/* `rows` points to the middle one of a plane's three. */
INLINE vec average_across(const struct row_averages *const *rows, int table, int n)
{
    return one_two_one(rows[-1]->of[table][n], rows[0]->of[table][n], rows[1]->of[table][n]);
}

INLINE void average_row(int dim, const struct row_averages *const *rows, double unit,
                        double *curvature)
{
    UNROLLED_FOR (int n = 0; n < BLOCK / LANES; n++) {
        vec sums[2];
        UNROLLED_FOR (int table = 0; table < 2; table++) {
            sums[table] = average_across(rows, table, n);
            if (dim == 3)
                sums[table] = one_two_one(average_across(rows - LAYER_EDGE, table, n), sums[table],
                                          average_across(rows + LAYER_EDGE, table, n));
        }
        const vec_mask counted = v_less(v_set(0), sums[0]);
        v_store(curvature + n * LANES,
                v_select(counted, sums[1] / v_select(counted, sums[0], v_set(1)) * unit, v_set(0)));
    }
}

row_set KERNEL_NAME(average_curvature)(const struct curvature_weights *weights,
                                       const struct block_shape *shape, double unit,
                                       double *curvature)
{
    static const struct row_averages none;
    struct row_averages averages[MARK_ROWS];
    const struct row_averages *rows[MARK_ROWS];
    const int ghost_z = shape->dim == 3;
    row_set busy = 0;
    for (int k = -ghost_z; k < shape->length[2] + ghost_z; k++) {
#pragma GCC unroll 10
        for (int j = -1; j <= BLOCK; j++)
            rows[mark_row(j, k)] = &none;
        for (unsigned left = weights->rows[k + 1]; left; left &= left - 1) {
            const int j = __builtin_ctz(left) - 1, row = mark_row(j, k);
            rows[row] = &averages[row];
            UNROLLED_FOR (int n = 0; n < BLOCK / LANES; n++)
                UNROLLED_FOR (int table = 0; table < 2; table++) {
                    const double *at = (table ? weights->weighted : weights->weight) +
                                       layer_offset(0, j, k) + n * LANES;
                    averages[row].of[table][n] =
                        one_two_one(v_load(at - 1), v_load(at), v_load(at + 1));
                }
        }
    }
    for (int k = 0; k < shape->length[2]; k++) {
        const unsigned any =
            weights->rows[k + 1 - ghost_z] | weights->rows[k + 1] | weights->rows[k + 1 + ghost_z];
        busy |= (row_set)((any | any >> 1 | any >> 2) & 255) << BLOCK * k;
    }
    busy &= all_rows(shape);
    for (row_set left = busy; left; left &= left - 1) {
        const int row = __builtin_ctzll(left);
        if (ghost_z)
            average_row(3, rows + mark_row(row % BLOCK, row / BLOCK), unit,
                        curvature + BLOCK * row);
        else
            average_row(2, rows + mark_row(row, 0), unit, curvature + BLOCK * row);
    }
    return busy;
}

INLINE void find_normal(struct cell_vector at, const struct stencils *by, const double *phi,
                        unsigned lanes, vec normal[3])
{
    const struct scales scales = scales_of(&at);
    UNROLLED_FOR (int a = 0; a < at.dim; a++) {
        const struct line_derivatives line = derivatives_along(&at, by, a, phi, scales.per_cell[a]);
        normal[a] = corrected(line.slope, NULL);
    }
    /* A gradient of rounding errors has no direction. */
    const vec flat = v_max(v_abs(v_load(phi)) * FLAT_SHARE, v_set(least_slope));
    const vec largest = largest_of(at.dim, normal);
    normalise(at.dim, normal, 1 / v_max(largest, flat));
    UNROLLED_FOR (int a = 0; a < at.dim; a++)
        normal[a] = v_select(v_less(flat, largest) & v_bits_mask(lanes), normal[a], v_set(0));
}

void KERNEL_NAME(unit_normal)(const double *padded, const struct block_shape *shape,
                              const cell_marks *near, const struct spacing *spacing,
                              double *const normal[3])
{
    struct stencils stencils;
    if (!spacing->is_even)
        find_stencils(shape->dim, spacing, &stencils);
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES) {
            const unsigned lanes = near[mark_row(j, k)] >> (BLOCK + i) & ALL_LANES;
            vec n[3] = {{0}};
            if (lanes)
                FOR_THIS_GRID(find_normal, shape, spacing, i, j, k, &stencils,
                              padded + padded_offset(i, j, k), lanes, n);
            UNROLLED_FOR (int a = 0; a < 3; a++)
                if (normal[a])
                    v_store(normal[a] + result_offset(i, j, k), n[a]);
        }
}
