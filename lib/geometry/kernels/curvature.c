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
        const vec *s = line.second, unit = per_cell[a] * per_cell[a] * scale;
        const vec rise = unit * v_max(v_abs(s[1]) - v_min(v_abs(s[0]), v_abs(s[2])), v_set(0));
        sum += unit * v_min(v_abs(s[1] - s[0]), v_abs(s[2] - s[1])) + rise * rise;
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
 * meet well away from phi = 0. A wrinkle does not do the first, nor a corner the second. */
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
    return ramp(facing, RIDGE_FACING_FROM, RIDGE_FACING_TO) *
           ramp(depth, RIDGE_DEPTH_FROM, RIDGE_DEPTH_TO);
}

/* The curvature of the nearest interface point. `scale` makes the gradient about 1 long. */
INLINE vec nearest_curvature(const struct cell_vector *at, const vec per_cell[3], vec phi,
                             struct derivatives *of_phi, vec scale)
{
    const int dim = at->dim, radial = at->even ? -1 : at->spacing->radial_axis;
    vec *n = of_phi->gradient, hessian[3][3];
    const vec per_slope = normalise(dim, n, scale);
    vec trace = v_set(0), along_normal = v_set(0);
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = a; b < dim; b++) {
            hessian[b][a] = hessian[a][b] = of_phi->hessian[a][b] * per_slope;
            along_normal = v_fma((a == b ? n[a] : n[a] + n[a]) * n[b], hessian[a][b], along_normal);
            if (a == b)
                trace += hessian[a][a];
        }
    /* The second term, which a distance function lacks, follows phi's bend along the normal. */
    const vec straight = phi * per_slope;
    const vec d =
        straight * (1 + clamp(straight * along_normal * 0.5, v_set(MOST_DISTANCE_CHANGE)));
    vec here = along_normal - trace,
        gaussian = dim == 3 ? gaussian_curvature(n, hessian) : v_set(0);
    if (dim == 2 && radial >= 0) {
        const vec around = (radial ? -n[1] * per_cell[1] : -n[0] * per_cell[0]) /
                           table_entry(at->spacing->radius, at, radial, 0);
        gaussian = here * around;
        here += around;
    }
    return (here + 2 * gaussian * d) / v_max(1 + (here + gaussian * d) * d, v_set(LEAST_SHRINK));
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
    double *weight, *weighted;
};

INLINE void weigh_vector(const struct cell_vector *at, const struct weighing *job,
                         const double *padded, unsigned lanes)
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
        used.gradient[a] = v_fma(kept, correction.gradient[a], used.gradient[a]);
        UNROLLED_FOR (int b = a; b < dim; b++)
            used.hessian[a][b] = v_fma(kept, correction.hessian[a][b], used.hessian[a][b]);
    }
    const vec curvature = nearest_curvature(at, scales.per_cell, phi, &used, scale);
    v_store(job->weight + offset, weight);
    v_store(job->weighted + offset,
            v_select(counted,
                     weight * clamp(curvature, limit_of(at, scales.per_cell, used.gradient)) *
                         scales.per_size,
                     zero));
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

INLINE void weigh_block(struct cell_vector at, const struct weighing *job, const double *padded,
                        const struct block_shape *shape, const cell_marks *near)
{
    const int ghost_z = at.dim == 3;
    for (int k = -ghost_z; k < shape->length[2] + ghost_z; k++)
        for (int j = -1; j <= shape->length[1]; j++) {
            const ptrdiff_t row = padded_offset(0, j, k);
            for (int i = -1; i <= BLOCK; i += LANES) {
                v_store(job->weight + row + i, v_set(0));
                v_store(job->weighted + row + i, v_set(0));
            }
            at.index[1] = j;
            at.index[2] = k;
            cell_marks chosen = 0;
            FOR_EACH_VECTOR (lanes, at.index[0], near[mark_row(j, k)])
                chosen |= (lanes & near_lanes(&at, padded)) << (BLOCK + at.index[0]);
            FOR_EACH_VECTOR (lanes, at.index[0], chosen)
                weigh_vector(&at, job, padded, lanes);
        }
}

void KERNEL_NAME(weighted_curvature)(const double *padded, const struct block_shape *shape,
                                     const cell_marks *near, const struct spacing *spacing,
                                     double *weight, double *weighted)
{
    struct weighing job;
    job.weight = weight;
    job.weighted = weighted;
    if (!spacing->is_even)
        find_corrections(shape->dim, spacing, &job.corrections);
    FOR_THIS_GRID(weigh_block, shape, spacing, 0, 0, 0, &job, padded, shape, near);
}

INLINE vec one_two_one(vec before, vec here, vec after)
{
    return (before + after) + (here + here);
}

/* Averages one column of vectors; `sums` receives those of the block's own rows. */
INLINE void average_column(const double *padded, const struct block_shape *shape,
                           vec sums[BLOCK + 2][BLOCK])
{
    const int ghost_z = shape->dim == 3;
    for (int k = 0; k < shape->length[2] + 2 * ghost_z; k++) {
        vec before = v_set(0), here = v_set(0);
        for (int j = -1; j <= shape->length[1]; j++) {
            const double *at = padded + padded_offset(0, j, k - ghost_z);
            const vec after = one_two_one(v_load(at - 1), v_load(at), v_load(at + 1));
            if (j > 0)
                sums[k][j - 1] = one_two_one(before, here, after);
            before = here;
            here = after;
        }
    }
    if (ghost_z)
        FOR_EACH_ROW (j, k, shape)
            sums[k][j] = one_two_one(sums[k][j], sums[k + 1][j], sums[k + 2][j]);
}

row_set KERNEL_NAME(average_curvature)(const double *weight, const double *weighted,
                                       const struct block_shape *shape, double unit,
                                       double *curvature)
{
    row_set busy = 0;
    vec weights[BLOCK + 2][BLOCK], products[BLOCK + 2][BLOCK];
    for (int i = 0; i < shape->length[0]; i += LANES) {
        average_column(weight + i, shape, weights);
        average_column(weighted + i, shape, products);
        FOR_EACH_ROW (j, k, shape) {
            const vec_mask counted = v_less(v_set(0), weights[k][j]);
            const vec mean = products[k][j] / v_select(counted, weights[k][j], v_set(1));
            v_store(curvature + result_offset(i, j, k), v_select(counted, mean * unit, v_set(0)));
            busy |= (row_set)(v_mask_bits(counted) != 0) << (j + BLOCK * k);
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
