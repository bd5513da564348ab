/* With g = |grad phi| and H the Hessian over g, a level set has
 *     n = grad phi / g,    kappa = n . H n - tr H,    K = n . adj(H) n.
 * The interface lies at the distance d = s (1 + s n . H n / 2), with s = phi / g. As a parallel
 * surface it has the curvature (kappa + 2 K d) / (1 + kappa d + K d^2), which is then averaged with
 * the weight max(1 - (d / CURVATURE_WIDTH)^2, 0)^2. See "Curvature and normal" in doc/geometry.md.
 */
#include "geometry/kernels/curvature.h"

#include "simd/simd.h"

#include <float.h>

/* Half of it is still no denormal, which a host may flush to zero. */
static const double least_slope = 4 * DBL_MIN;

INLINE vec across(const double *phi, ptrdiff_t step)
{
    return v_load(phi + step) - v_load(phi - step);
}

INLINE vec first_derivative(const double *phi, ptrdiff_t step)
{
    return across(phi, step) * (8.0 / 12) - across(phi, 2 * step) * (1.0 / 12);
}

INLINE vec second_derivative(const double *phi, ptrdiff_t step)
{
    const vec twice = v_load(phi) * 2;
    return (v_load(phi + step) + v_load(phi - step) - twice) * (16.0 / 12) -
           (v_load(phi + 2 * step) + v_load(phi - 2 * step) - twice) * (1.0 / 12);
}

INLINE vec twist(const double *phi, ptrdiff_t a, ptrdiff_t b)
{
    return across(phi + a, b) - across(phi - a, b);
}

/* It does without the cells two away along both axes, which a band of 4 cells would clamp. */
INLINE vec mixed_derivative(const double *phi, ptrdiff_t a, ptrdiff_t b)
{
    return twist(phi, a, b) * (10.0 / 24) -
           (twist(phi, 2 * a, b) + twist(phi, a, 2 * b)) * (1.0 / 24);
}

INLINE vec clamp(vec value, vec bound)
{
    return v_min(v_max(value, -bound), bound);
}

/* Gives the unit normal and |gradient|. Scaling first keeps squares in range for any size of phi.
 * Below `flat` there is no gradient: the normal is 0 and the length is about `flat`. */
INLINE vec find_normal(int dim, const double *phi, const double per_cell[3], vec flat,
                       vec normal[3], vec_mask *sloped)
{
    vec largest = v_set(0), square = v_set(0);
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        normal[a] = first_derivative(phi, padded_stride(a)) * per_cell[a];
        largest = v_max(largest, v_abs(normal[a]));
    }
    *sloped = v_less(flat, largest);
    largest = v_max(largest, flat);
    const vec scale = 1 / largest;
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        normal[a] *= scale;
        square += normal[a] * normal[a];
    }
    /* A sloped lane has square >= 1; the bound keeps the others from dividing by zero. */
    const vec length = v_sqrt(v_max(square, v_set(0.25)));
    const vec shrink = v_select(*sloped, 1 / length, v_set(0));
    UNROLLED_FOR (int a = 0; a < dim; a++)
        normal[a] *= shrink;
    return largest * length;
}

/* n . adj(H) n */
INLINE vec gaussian_curvature(const vec n[3], vec h[3][3])
{
    vec sum = v_set(0);
    UNROLLED_FOR (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        sum += n[a] * n[a] * (h[b][b] * h[c][c] - h[b][c] * h[b][c]) +
               2 * n[b] * n[c] * (h[a][b] * h[a][c] - h[a][a] * h[b][c]);
    }
    return sum;
}

INLINE void weigh_vector(int dim, const double *phi, unsigned lanes, const double per_cell[3],
                         vec *weight, vec *weighted)
{
    vec hessian[3][3], n[3], size = v_abs(v_load(phi));
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = a; b < dim; b++) {
            hessian[a][b] = (a == b ? second_derivative(phi, padded_stride(a))
                                    : mixed_derivative(phi, padded_stride(a), padded_stride(b))) *
                            (per_cell[a] * per_cell[b]);
            size = v_max(size, v_abs(hessian[a][b]));
        }
    /* With a gradient this small beside the rest, the quotients below could overflow. */
    const vec flat = v_max(size * FLAT_SHARE, v_set(least_slope));
    vec_mask sloped;
    const vec per_slope = 1 / find_normal(dim, phi, per_cell, flat, n, &sloped);
    vec trace = v_set(0), along_normal = v_set(0);
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = a; b < dim; b++) {
            hessian[b][a] = hessian[a][b] *= per_slope;
            along_normal += n[a] * n[b] * hessian[a][b] * (a == b ? 1.0 : 2.0);
            if (a == b)
                trace += hessian[a][a];
        }
    /* The second term, which a distance function lacks, follows phi's bend along the normal. */
    const vec straight = v_load(phi) * per_slope;
    const vec d =
        straight * (1 + clamp(straight * along_normal * 0.5, v_set(MOST_DISTANCE_CHANGE)));
    const vec here = along_normal - trace;
    const vec gaussian = dim == 3 ? gaussian_curvature(n, hessian) : v_set(0);
    const vec moved =
        (here + 2 * gaussian * d) / v_max(1 + (here + gaussian * d) * d, v_set(LEAST_SHRINK));
    const vec near = v_max(1 - d * d * (1 / (CURVATURE_WIDTH * CURVATURE_WIDTH)), v_set(0));
    const vec_mask counted = sloped & v_bits_mask(lanes);
    *weight = v_select(counted, near * near, v_set(0));
    *weighted = v_select(counted, near * near * clamp(moved, v_set(dim - 1)), v_set(0));
}

void KERNEL_NAME(weighted_curvature)(const double *padded, const struct block_shape *shape,
                                     const cell_marks *near, const double per_cell[3],
                                     double *weight, double *weighted)
{
    const int ghost_z = shape->dim == 3;
    for (int k = -ghost_z; k < shape->length[2] + ghost_z; k++)
        for (int j = -1; j <= shape->length[1]; j++) {
            const ptrdiff_t row = padded_offset(0, j, k);
            for (int i = -1; i <= BLOCK; i += LANES) {
                v_store(weight + row + i, v_set(0));
                v_store(weighted + row + i, v_set(0));
            }
            /* Each vector starts at a marked cell, so that few lanes are idle. */
            for (cell_marks left = near[mark_row(j, k)]; left;) {
                const int bit = __builtin_ctz(left);
                const ptrdiff_t at = row + bit - BLOCK;
                const unsigned lanes = left >> bit & ALL_LANES;
                vec own, product;
                if (shape->dim == 3)
                    weigh_vector(3, padded + at, lanes, per_cell, &own, &product);
                else
                    weigh_vector(2, padded + at, lanes, per_cell, &own, &product);
                v_store(weight + at, own);
                v_store(weighted + at, product);
                left ^= lanes << bit;
            }
        }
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

void KERNEL_NAME(average_curvature)(const double *weight, const double *weighted,
                                    const struct block_shape *shape, double unit, double *curvature)
{
    vec weights[BLOCK + 2][BLOCK], products[BLOCK + 2][BLOCK];
    for (int i = 0; i < shape->length[0]; i += LANES) {
        average_column(weight + i, shape, weights);
        average_column(weighted + i, shape, products);
        FOR_EACH_ROW (j, k, shape) {
            const vec_mask counted = v_less(v_set(0), weights[k][j]);
            const vec mean = products[k][j] / v_select(counted, weights[k][j], v_set(1));
            v_store(curvature + result_offset(i, j, k), v_select(counted, mean * unit, v_set(0)));
        }
    }
}

void KERNEL_NAME(unit_normal)(const double *padded, const struct block_shape *shape,
                              const cell_marks *near, const double per_cell[3],
                              double *const normal[3])
{
    FOR_EACH_ROW (j, k, shape)
        for (int i = 0; i < shape->length[0]; i += LANES) {
            const double *phi = padded + padded_offset(i, j, k);
            const unsigned lanes = near[mark_row(j, k)] >> (BLOCK + i) & ALL_LANES;
            vec n[3] = {{0}};
            if (lanes) {
                /* A gradient of rounding errors has no direction. */
                const vec flat = v_max(v_abs(v_load(phi)) * FLAT_SHARE, v_set(least_slope));
                vec_mask sloped;
                if (shape->dim == 3)
                    find_normal(3, phi, per_cell, flat, n, &sloped);
                else
                    find_normal(2, phi, per_cell, flat, n, &sloped);
                UNROLLED_FOR (int a = 0; a < 3; a++)
                    n[a] = v_select(v_bits_mask(lanes), n[a], v_set(0));
            }
            UNROLLED_FOR (int a = 0; a < 3; a++)
                v_store(normal[a] + result_offset(i, j, k), n[a]);
        }
}
