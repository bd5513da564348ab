/* With g = |grad phi| and H the Hessian over g, a level set has
 *     n = grad phi / g,    kappa = n . H n - tr H,    K = n . adj(H) n.
 * The interface lies at the distance d = s (1 + s n . H n / 2), with s = phi / g. As a parallel
 * surface it has the curvature (kappa + 2 K d) / (1 + kappa d + K d^2), which is then averaged with
 * the weight max(1 - (s / CURVATURE_WIDTH)^2, 0)^2. About an axis, H has the third eigenvalue
 * n_r / r. See "Curvature and normal" in doc/geometry.md. */
#include "geometry/kernels/curvature.h"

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
    vec size = v_set(at->even);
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

/* Turns a gradient into the unit normal, and gives 1 / its length. `scale` makes it about 1 long;
 * the bound only keeps lanes without a gradient from dividing by zero. */
INLINE vec normalise(int dim, vec *gradient, vec scale)
{
    const vec per_length = scale / v_sqrt(v_max(scaled_square(dim, gradient, scale), v_set(0.25)));
    UNROLLED_FOR (int a = 0; a < dim; a++)
        gradient[a] *= per_length;
    return per_length;
}

/* n . adj(H) n */
INLINE vec gaussian_curvature(const vec n[3], vec h[3][3])
{
    vec sum = v_set(0);
    UNROLLED_FOR (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        sum = v_fma(n[a] * n[a], v_fnma(h[b][c], h[b][c], h[b][b] * h[c][c]), sum);
        sum = v_fma((n[b] + n[b]) * n[c], v_fnma(h[a][a], h[b][c], h[a][b] * h[a][c]), sum);
    }
    return sum;
}

/* A gradient and the upper triangle of a Hessian. */
struct derivatives {
    vec gradient[3], hessian[3][3];
};

/* Gives the least of the three second differences along an axis, for the axis where that is
 * largest. A ridge spoils only two of them, so this is the bend that phi has beside it. */
INLINE vec find_derivatives(const struct cell_vector *at, const struct corrections *by,
                            const vec per_cell[3], const double *phi, struct derivatives *narrow,
                            struct derivatives *correction)
{
    vec bend = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        const struct line_derivatives line = derivatives_along(at, by, a, phi);
        const vec square = per_cell[a] * per_cell[a];
        narrow->gradient[a] = line.slope * per_cell[a];
        correction->gradient[a] = line.slope_correction * per_cell[a];
        narrow->hessian[a][a] = line.second[1] * square;
        correction->hessian[a][a] = line.second_correction * square;
        bend = v_max(bend, square * v_min(v_abs(line.second[1]),
                                          v_min(v_abs(line.second[0]), v_abs(line.second[2]))));
        UNROLLED_FOR (int b = 0; b < a; b++) {
            vec more;
            narrow->hessian[b][a] =
                mixed_derivative(at, by, b, a, phi, &more) * (per_cell[a] * per_cell[b]);
            correction->hessian[b][a] = more * (per_cell[a] * per_cell[b]);
        }
    }
    return bend;
}

/* How far the three cells per axis are from lying on one smooth function: along an axis the lesser
 * third difference that holds them all, and in a plane the fourth difference of its nine cells. A
 * ridge midway between two cells leaves one third difference 0, but the second one far above that
 * on the other side. */
INLINE vec narrow_roughness(const struct cell_vector *at, const struct corrections *by,
                            const vec per_cell[3], const double *phi, vec scale)
{
    vec sum = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        const struct line_derivatives line = derivatives_along(at, by, a, phi);
        const ptrdiff_t step = padded_stride(a);
        const vec *s = line.second, square = per_cell[a] * per_cell[a];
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

/* What the first half of the work leaves for the second. Each half is short enough for the
 * processor to overlap several vectors. */
struct weighed {
    struct derivatives of_phi;
    vec scale; /* makes the gradient about 1 long */
    vec weight;
};

/* The curvature of the nearest interface point, and the part of it that goes around an axis. The
 * gradient becomes the normal. */
INLINE vec nearest_curvature(const struct cell_vector *at, const vec per_cell[3], vec phi,
                             struct derivatives *of_phi, vec scale, vec *around)
{
    const int dim = at->dim, radial = at->even ? -1 : at->spacing->radial_axis;
    vec *n = of_phi->gradient, (*hessian)[3] = of_phi->hessian;
    const vec per_slope = normalise(dim, n, scale);
    vec trace = v_set(0), along_normal = v_set(0);
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        vec row = v_set(0);
        UNROLLED_FOR (int b = a; b < dim; b++) {
            hessian[b][a] = hessian[a][b] *= per_slope;
            row = a == b ? n[a] * hessian[a][a] : v_fma(n[b] + n[b], hessian[a][b], row);
        }
        along_normal = a ? v_fma(n[a], row, along_normal) : n[a] * row;
        trace = a ? trace + hessian[a][a] : hessian[a][a];
    }
    /* The second term, which a distance function lacks, follows phi's bend along the normal. */
    const vec straight = phi * per_slope;
    const vec d = v_fma(straight, clamp(straight * 0.5 * along_normal, v_set(MOST_DISTANCE_CHANGE)),
                        straight);
    vec here = along_normal - trace,
        gaussian = dim == 3 ? gaussian_curvature(n, hessian) : v_set(0);
    if (dim == 2 && radial >= 0) {
        const vec ring = (radial ? -n[1] * per_cell[1] : -n[0] * per_cell[0]) /
                         table_entry(at->spacing->radius, at, radial, 0);
        *around = clamp(ring / v_max(v_fma(ring, d, v_set(1)), v_set(LEAST_SHRINK)), v_set(1));
        gaussian = here * ring;
        here += ring;
    }
    const vec sum = v_fma(gaussian, d, here);
    return v_fma(gaussian, d, sum) / v_max(v_fma(sum, d, v_set(1)), v_set(LEAST_SHRINK));
}

/* The grid resolves 1 / width along each direction of the tangent plane, and as much around an
 * axis. */
INLINE vec limit_of(const struct cell_vector *at, const vec per_cell[3], const vec normal[3])
{
    vec limit = v_set(!at->even && at->spacing->radial_axis >= 0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        vec per_width = per_cell[a] * (double)at->spacing->sets_length[a];
        if (!at->even)
            per_width /= SPACING(width, at, a, 0);
        limit = v_fma(v_max(v_fnma(normal[a], normal[a], v_set(1)), v_set(0)), per_width, limit);
    }
    return limit;
}

/* What all cells of a block share. */
struct weighing {
    struct corrections corrections;
    double *weight, *weighted, *around;
};

INLINE void weigh_vector(const struct cell_vector *at, const struct weighing *job,
                         const double *padded, unsigned lanes, struct weighed *found)
{
    const int dim = at->dim;
    const ptrdiff_t offset = padded_offset(at->index[0], at->index[1], at->index[2]);
    const struct scales scales = scales_of(at);
    const vec phi = v_load(padded + offset), zero = v_set(0), one = v_set(1);
    struct derivatives used, correction;
    vec bend = find_derivatives(at, &job->corrections, scales.per_cell, padded + offset, &used,
                                &correction);
    vec size = v_abs(phi), wide_roughness = zero;
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = a; b < dim; b++) {
            size = v_max(size, v_abs(used.hessian[a][b]));
            wide_roughness += v_abs(correction.hessian[a][b]);
        }
    /* With a gradient this small beside the rest, the quotients below could overflow. */
    const vec flat = v_max((size + wide_roughness) * FLAT_SHARE, v_set(least_slope));
    const vec largest = largest_of(dim, used.gradient), scale = 1 / v_max(largest, flat);
    const vec straight = phi * scale * (1 / CURVATURE_WIDTH);
    const vec near =
        v_max(1 - straight * straight / v_max(scaled_square(dim, used.gradient, scale), one), zero);
    const vec_mask counted = v_less(flat, largest) & v_bits_mask(lanes);
    vec weight = v_select(counted, near * near, zero), kept = one;

    /* Where five cells span a ridge, three must do; where three do too, others get the weight. */
    bend *= scale;
    const vec smooth = v_fma(bend * bend * bend, v_set(WIDE_PER_BEND), v_set(WIDE_ROUGHNESS));
    wide_roughness *= scale;
    if (v_mask_bits(v_less(smooth, wide_roughness) & counted)) {
        const vec narrow =
            narrow_roughness(at, &job->corrections, scales.per_cell, padded + offset, scale);
        kept = 1 - ramp(wide_roughness / (smooth + WIDE_PER_NARROW * narrow), 1, 2);
        vec ridge = zero, excess = narrow / (NARROW_ROUGHNESS + NARROW_PER_BEND * bend * bend);
        for (int diagonal = 0; diagonal < 1 << (dim - 1); diagonal++)
            ridge = v_max(ridge, ridge_across(at, scales.per_cell, padded + offset, diagonal));
        excess *= excess;
        excess *= excess * ramp(wide_roughness / smooth, 1, 2);
        weight *= (1 + excess * (1 - ridge)) / (1 + excess);
    }
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        found->of_phi.gradient[a] = v_fma(kept, correction.gradient[a], used.gradient[a]);
        UNROLLED_FOR (int b = a; b < dim; b++)
            found->of_phi.hessian[a][b] = v_fma(kept, correction.hessian[a][b], used.hessian[a][b]);
    }
    found->scale = scale;
    found->weight = weight;
}

INLINE void finish_vector(const struct cell_vector *at, const struct weighing *job,
                          const double *padded, const struct weighed *found)
{
    const ptrdiff_t offset = padded_offset(at->index[0], at->index[1], at->index[2]);
    const struct scales scales = scales_of(at);
    struct derivatives of_phi;
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        of_phi.gradient[a] = found->of_phi.gradient[a];
        UNROLLED_FOR (int b = a; b < at->dim; b++)
            of_phi.hessian[a][b] = found->of_phi.hessian[a][b];
    }
    vec around = v_set(0);
    vec curvature = nearest_curvature(at, scales.per_cell, v_load(padded + offset), &of_phi,
                                      found->scale, &around);
    curvature = clamp(curvature, limit_of(at, scales.per_cell, of_phi.gradient)) * scales.per_size;
    v_store(job->weight + offset, found->weight);
    v_store(job->weighted + offset,
            v_select(v_less(v_set(0), found->weight), found->weight * curvature, v_set(0)));
    if (at->dim == 2 && !at->even)
        v_store(job->around + offset, around * scales.per_size);
}

/* The lanes that may be near enough for a weight. The gradient is no longer than its largest
 * component plus sqrt(2) - 1 times the others. */
INLINE unsigned near_lanes(const struct cell_vector *at, const double *padded)
{
    const double *phi = padded + padded_offset(at->index[0], at->index[1], at->index[2]);
    const struct scales scales = scales_of(at);
    vec largest = v_set(0), sum = v_set(0);
    UNROLLED_FOR (int a = 0; a < at->dim; a++) {
        const vec component = v_abs(slope_at(at, a, phi)) * scales.per_cell[a];
        largest = a ? v_max(largest, component) : component;
        sum = a ? sum + component : component;
    }
    const vec reach = v_fma(sum, v_set(0.42 * CURVATURE_WIDTH), largest * (0.58 * CURVATURE_WIDTH));
    return v_mask_bits(v_less(v_abs(v_load(phi)), reach));
}

enum { ROW_VECTORS = (BLOCK + 2 + LANES - 1) / LANES, BATCH = 16 };

/* Clears the sums, and covers the cells that may get a weight with vectors. No branch depends on
 * the data, as none could be predicted. */
INLINE int list_vectors(struct cell_vector at, const struct weighing *job, const double *padded,
                        const struct block_shape *shape, const cell_marks *near,
                        struct listed *vectors)
{
    const int ghost_z = at.dim == 3, last_row = shape->length[1];
    double *const weight = job->weight, *const weighted = job->weighted;
    struct listed rows[MARK_ROWS + 1];
    int row_count = 0, count = 0;
    for (int k = -ghost_z; k < shape->length[2] + ghost_z; k++)
        for (int j = -1; j <= last_row; j++) {
            UNROLLED_FOR (int i = -LANES; i <= BLOCK; i += LANES) {
                v_store(weight + padded_offset(i, j, k), v_set(0));
                v_store(weighted + padded_offset(i, j, k), v_set(0));
            }
            rows[row_count] = (struct listed){{-1, (int8_t)j, (int8_t)k}, 0};
            row_count += near[mark_row(j, k)] != 0;
        }
    for (int row = 0; row < row_count; row++) {
        move_to(&at, rows[row]);
        cell_marks left = 0;
        UNROLLED_FOR (int n = 0; n < ROW_VECTORS; n++) {
            at.index[0] = n * LANES - 1;
            left |= near_lanes(&at, padded) << (BLOCK + at.index[0]);
        }
        count += cover_row(left & near[mark_row(at.index[1], at.index[2])], BLOCK + 2, at.index[1],
                           at.index[2], vectors + count);
    }
    return count;
}

INLINE void weigh_block(struct cell_vector at, const struct weighing *job, const double *padded,
                        const struct block_shape *shape, const cell_marks *near)
{
    /* A copy that no store can change lets the scales stay in registers. */
    struct spacing even;
    if (at.even) {
        memcpy(&even, at.spacing, offsetof(struct spacing, width));
        at.spacing = &even;
    }
    struct listed vectors[MARK_ROWS * ROW_VECTORS + 1];
    const int count = list_vectors(at, job, padded, shape, near, vectors);
    for (int first = 0; first < count; first += BATCH) {
        const int size = count - first < BATCH ? count - first : BATCH;
        struct weighed found[BATCH];
        for (int n = 0; n < size; n++) {
            move_to(&at, vectors[first + n]);
            weigh_vector(&at, job, padded, vectors[first + n].lanes, &found[n]);
        }
        for (int n = 0; n < size; n++) {
            move_to(&at, vectors[first + n]);
            finish_vector(&at, job, padded, &found[n]);
        }
    }
}

void KERNEL_NAME(weighted_curvature)(const double *padded, const struct block_shape *shape,
                                     const cell_marks *near, const struct spacing *spacing,
                                     double *weight, double *weighted, double *around)
{
    struct weighing job;
    job.around = around;
    job.weight = weight;
    job.weighted = weighted;
    if (!spacing->is_even)
        find_corrections(shape->dim, spacing, &job.corrections);
    FOR_THIS_GRID(weigh_block, shape, spacing, 0, 0, 0, &job, padded, shape, near);
}

INLINE vec one_two_one(vec before, vec here, vec after)
{
    return v_fma(here, v_set(2), before + after);
}

/* Averages a column of vectors of one plane along x and y. */
INLINE void average_plane(const double *padded, vec sums[BLOCK])
{
    vec along_x[BLOCK + 2];
#pragma GCC unroll 10
    for (int j = 0; j < BLOCK + 2; j++) {
        const double *at = padded + padded_offset(0, j - 1, 0);
        along_x[j] = one_two_one(v_load(at - 1), v_load(at), v_load(at + 1));
        if (j > 1)
            sums[j - 2] = one_two_one(along_x[j - 2], along_x[j - 1], along_x[j]);
    }
}

row_set KERNEL_NAME(average_curvature)(const double *weight, const double *weighted,
                                       const struct block_shape *shape, double unit,
                                       double *curvature)
{
    const int ghost_z = shape->dim == 3, planes = shape->length[2];
    row_set busy = 0;
    for (int i = 0; i < shape->length[0]; i += LANES) {
        vec weights[BLOCK + 2][BLOCK], products[BLOCK + 2][BLOCK];
        for (int k = 0; k < planes + 2 * ghost_z; k++) {
            average_plane(weight + padded_offset(i, 0, k - ghost_z), weights[k]);
            average_plane(weighted + padded_offset(i, 0, k - ghost_z), products[k]);
        }
        for (int k = 0; k < planes; k++) {
            unsigned rows = 0;
            /* A plane that is averaged with itself only scales both sums. */
            const int middle = k + ghost_z, after = k + 2 * ghost_z;
            UNROLLED_FOR (int j = 0; j < BLOCK; j++) {
                const vec sum = one_two_one(weights[k][j], weights[middle][j], weights[after][j]);
                const vec_mask counted = v_less(v_set(0), sum);
                const vec mean =
                    one_two_one(products[k][j], products[middle][j], products[after][j]) /
                    v_select(counted, sum, v_set(1));
                v_store(curvature + result_offset(i, j, k),
                        v_select(counted, mean * unit, v_set(0)));
                rows |= (unsigned)(v_mask_bits(counted) != 0) << j;
            }
            busy |= (row_set)rows << BLOCK * k;
        }
    }
    return busy;
}

INLINE void find_normal(struct cell_vector at, const struct corrections *by, const double *phi,
                        unsigned lanes, vec normal[3])
{
    const struct scales scales = scales_of(&at);
    UNROLLED_FOR (int a = 0; a < at.dim; a++) {
        const struct line_derivatives line = derivatives_along(&at, by, a, phi);
        normal[a] = (line.slope + line.slope_correction) * scales.per_cell[a];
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
    struct corrections corrections;
    if (!spacing->is_even)
        find_corrections(shape->dim, spacing, &corrections);
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES) {
            const unsigned lanes = near[mark_row(j, k)] >> (BLOCK + i) & ALL_LANES;
            vec n[3] = {{0}};
            if (lanes)
                FOR_THIS_GRID(find_normal, shape, spacing, i, j, k, &corrections,
                              padded + padded_offset(i, j, k), lanes, n);
            UNROLLED_FOR (int a = 0; a < 3; a++)
                if (normal[a])
                    v_store(normal[a] + result_offset(i, j, k), n[a]);
        }
}
