/* Derivatives at the centres, each as the result of three cells per axis plus the correction that
 * five cells give. The sum is exact for quartics along an axis, on cells of any widths. Lengths are
 * in mean widths. */
#ifndef SDPLS_GEOMETRY_KERNELS_DERIVATIVES_H
#define SDPLS_GEOMETRY_KERNELS_DERIVATIVES_H

#include "geometry/kernels/differences.h"

/* On an uneven grid, each is a sum of the rises between neighbours times these weights. */
struct stencils {
    axis_tables slope[2], slope_correction[4], second_correction[2];
};

/* The quartic through five centres is the parabola through the middle three plus
 * (x - x_-1) x (x - x_1) q(x), where the line q takes the two third divided differences at the
 * outer centres. So its derivatives gain multiples of the second difference's two steps. */
INLINE void find_stencils(int dim, const struct spacing *spacing, struct stencils *found)
{
    for (int axis = 0; axis < dim; axis++)
        for (int i = BLOCK - 1; i < 2 * BLOCK + LANES; i += LANES) {
            const double *width = spacing->width[axis] + i, *per_gap = spacing->per_gap[axis] + i,
                         *per_span = spacing->per_span[axis] + i;
            vec gap[4], of_step[2];
            UNROLLED_FOR (int n = 0; n < 4; n++)
                gap[n] = (v_load(width + n - 2) + v_load(width + n - 1)) * 0.5;
            const vec inner = gap[1] + gap[2], whole = gap[0] + inner + gap[3];
            const vec product = -gap[1] * gap[2], skew = 2 * (gap[1] - gap[2]);
            UNROLLED_FOR (int up = 0; up < 2; up++) {
                const vec unit = 0.5 / ((inner + gap[3 * up]) * whole);
                const vec arm = up ? gap[0] + gap[1] : gap[2] + gap[3];
                of_step[up] = unit * arm * product;
                v_store(found->slope[up][axis] + i,
                        gap[2 - up] * v_load(per_gap + up - 1) * v_load(per_span) * 0.5);
                v_store(found->second_correction[up][axis] + i,
                        unit * (arm * skew + product * (up ? 2.0 : -2.0)));
            }
            const vec of_bend[5] = {v_set(0), -of_step[0] * v_load(per_span - 1),
                                    (of_step[0] - of_step[1]) * v_load(per_span),
                                    of_step[1] * v_load(per_span + 1), v_set(0)};
            UNROLLED_FOR (int n = 0; n < 4; n++)
                v_store(found->slope_correction[n][axis] + i,
                        (of_bend[n] - of_bend[n + 1]) * v_load(per_gap + n - 2));
        }
}

#define STENCIL(by, table, at, axis) table_entry((by)->table[axis], at, axis, 0)

/* All these come times `factor`, which on an even grid joins their constants outside any loop. */
INLINE vec slope_between(const struct cell_vector *at, const struct stencils *by, int axis,
                         const vec values[3], vec factor)
{
    if (at->even)
        return (values[2] - values[0]) * (factor * 0.5);
    return v_fma(values[1] - values[0], STENCIL(by, slope[0], at, axis),
                 (values[2] - values[1]) * STENCIL(by, slope[1], at, axis)) *
           factor;
}

INLINE vec slope_at(const struct cell_vector *at, const struct stencils *by, int axis,
                    const double *phi, vec factor)
{
    const ptrdiff_t step = padded_stride(axis);
    return slope_between(at, by, axis, (vec[]){v_load(phi - step), v_load(phi), v_load(phi + step)},
                         factor);
}

INLINE vec uneven_correction(const struct cell_vector *at, const struct stencils *by, int axis,
                             const vec values[5])
{
    vec sum = (values[1] - values[0]) * STENCIL(by, slope_correction[0], at, axis);
    UNROLLED_FOR (int n = 1; n < 4; n++)
        sum = v_fma(values[n + 1] - values[n], STENCIL(by, slope_correction[n], at, axis), sum);
    return sum;
}

/* The result of three cells, and what five add to it. */
struct derivative {
    vec narrow, correction;
};

struct line_derivatives {
    struct derivative slope, second;
    vec differences[3]; /* the second ones, of the cell and its neighbours, without the factor */
};

INLINE struct line_derivatives derivatives_along(const struct cell_vector *at,
                                                 const struct stencils *by, int axis,
                                                 const double *phi, vec factor)
{
    vec values[5];
    UNROLLED_FOR (int n = 0; n < 5; n++)
        values[n] = v_load(phi + (n - 2) * padded_stride(axis));
    struct line_derivatives line;
    second_differences(at, axis, values, line.differences);
    const vec *second = line.differences, square = factor * factor;
    line.slope.narrow = slope_between(at, by, axis, values + 1, factor);
    line.second.narrow = second[1] * square;
    if (at->even) {
        line.slope.correction = (second[2] - second[0]) * (factor * (-1.0 / 12));
        line.second.correction =
            v_fnma(second[1], v_set(2), second[0] + second[2]) * (square * (-1.0 / 12));
    } else {
        line.slope.correction = uneven_correction(at, by, axis, values) * factor;
        line.second.correction =
            v_fma(second[1] - second[0], STENCIL(by, second_correction[0], at, axis),
                  (second[2] - second[1]) * STENCIL(by, second_correction[1], at, axis)) *
            square;
    }
    return line;
}

INLINE vec twist(const double *phi, ptrdiff_t a, ptrdiff_t b)
{
    return (v_load(phi + a + b) - v_load(phi + a - b)) -
           (v_load(phi - a + b) - v_load(phi - a - b));
}

/* It does without the cells two away along both axes, which a band of 4 cells would clamp. */
INLINE struct derivative mixed_derivative(const struct cell_vector *at, const struct stencils *by,
                                          int a, int b, const double *phi, vec factor)
{
    const ptrdiff_t along_a = padded_stride(a), along_b = padded_stride(b);
    if (at->even) {
        const vec inner = twist(phi, along_a, along_b),
                  outer = twist(phi, 2 * along_a, along_b) + twist(phi, along_a, 2 * along_b);
        return (struct derivative){inner * (factor * 0.25),
                                   v_fnma(inner, v_set(4), outer) * (factor * (-1.0 / 24))};
    }
    vec slopes[5];
    UNROLLED_FOR (int n = 0; n < 5; n++)
        slopes[n] = slope_at(at, by, b, phi + (n - 2) * along_a, v_set(1));
    const vec narrow = slope_between(at, by, a, slopes + 1, factor),
              half = uneven_correction(at, by, a, slopes);
    UNROLLED_FOR (int n = 0; n < 5; n++)
        slopes[n] = slope_at(at, by, a, phi + (n - 2) * along_b, v_set(1));
    return (struct derivative){narrow, (half + uneven_correction(at, by, b, slopes)) * factor};
}

#endif
