/* Derivatives at the centres, each as the result of three cells per axis plus the correction that
 * five cells give. The sum is exact for quartics along an axis, on cells of any widths. Lengths are
 * in mean widths. */
#ifndef SDPLS_GEOMETRY_KERNELS_DERIVATIVES_H
#define SDPLS_GEOMETRY_KERNELS_DERIVATIVES_H

#include "geometry/kernels/differences.h"

/* The quartic through five centres is the parabola through the middle three plus
 * (x - x_-1) x (x - x_1) q(x), where the line q takes the two third divided differences at the
 * outer centres. So its derivatives gain these multiples of the second difference's two steps. */
struct corrections {
    axis_tables of_slope[2], of_second[2];
};

INLINE void find_corrections(int dim, const struct spacing *spacing, struct corrections *found)
{
    for (int axis = 0; axis < dim; axis++)
        for (int i = BLOCK - 1; i < 2 * BLOCK + LANES; i += LANES) {
            const double *width = spacing->width[axis] + i;
            vec gap[4];
            UNROLLED_FOR (int n = 0; n < 4; n++)
                gap[n] = (v_load(width + n - 2) + v_load(width + n - 1)) * 0.5;
            const vec inner = gap[1] + gap[2], whole = gap[0] + inner + gap[3];
            const vec product = -gap[1] * gap[2], skew = 2 * (gap[1] - gap[2]);
            UNROLLED_FOR (int up = 0; up < 2; up++) {
                const vec unit = 0.5 / ((inner + gap[3 * up]) * whole);
                const vec arm = up ? gap[0] + gap[1] : gap[2] + gap[3];
                v_store(found->of_slope[up][axis] + i, unit * arm * product);
                v_store(found->of_second[up][axis] + i,
                        unit * (arm * skew + product * (up ? 2.0 : -2.0)));
            }
        }
}

INLINE vec slope_between(const struct cell_vector *at, int axis, vec before, vec here, vec next)
{
    if (at->even)
        return (next - before) * 0.5;
    const vec low = SPACING(per_gap, at, axis, -1), high = SPACING(per_gap, at, axis, 0);
    const vec falling = (here - before) * low, rising = (next - here) * high;
    const vec width = SPACING(width, at, axis, -1) + SPACING(width, at, axis, 0);
    return falling + (rising - falling) * (width * SPACING(per_span, at, axis, 0) * 0.25);
}

INLINE vec slope_at(const struct cell_vector *at, int axis, const double *phi)
{
    const ptrdiff_t step = padded_stride(axis);
    return slope_between(at, axis, v_load(phi - step), v_load(phi), v_load(phi + step));
}

struct line_derivatives {
    vec slope, slope_correction;
    vec second[3], second_correction; /* second[1] is the cell's, between its neighbours' */
};

INLINE struct line_derivatives differentiate(const struct cell_vector *at,
                                             const struct corrections *by, int axis,
                                             const vec values[5])
{
    struct line_derivatives line = {.slope =
                                        slope_between(at, axis, values[1], values[2], values[3])};
    UNROLLED_FOR (int n = 0; n < 3; n++)
        line.second[n] =
            second_difference(at, axis, n - 1, values[n], values[n + 1], values[n + 2]);
    const vec below = line.second[1] - line.second[0], above = line.second[2] - line.second[1];
    if (at->even) {
        line.slope_correction = (below + above) * (-1.0 / 12);
        line.second_correction = (above - below) * (-1.0 / 12);
    } else {
        line.slope_correction = below * table_entry(by->of_slope[0][axis], at, axis, 0) +
                                above * table_entry(by->of_slope[1][axis], at, axis, 0);
        line.second_correction = below * table_entry(by->of_second[0][axis], at, axis, 0) +
                                 above * table_entry(by->of_second[1][axis], at, axis, 0);
    }
    return line;
}

INLINE struct line_derivatives derivatives_along(const struct cell_vector *at,
                                                 const struct corrections *by, int axis,
                                                 const double *phi)
{
    vec values[5];
    UNROLLED_FOR (int n = 0; n < 5; n++)
        values[n] = v_load(phi + (n - 2) * padded_stride(axis));
    return differentiate(at, by, axis, values);
}

INLINE vec twist(const double *phi, ptrdiff_t a, ptrdiff_t b)
{
    return (v_load(phi + a + b) - v_load(phi + a - b)) -
           (v_load(phi - a + b) - v_load(phi - a - b));
}

/* It does without the cells two away along both axes, which a band of 4 cells would clamp. */
INLINE vec mixed_derivative(const struct cell_vector *at, const struct corrections *by, int a,
                            int b, const double *phi, vec *correction)
{
    const ptrdiff_t along_a = padded_stride(a), along_b = padded_stride(b);
    if (at->even) {
        const vec inner = twist(phi, along_a, along_b);
        *correction =
            (inner * 4 - (twist(phi, 2 * along_a, along_b) + twist(phi, along_a, 2 * along_b))) *
            (1.0 / 24);
        return inner * 0.25;
    }
    vec slopes[2][5];
    UNROLLED_FOR (int n = 0; n < 5; n++) {
        slopes[0][n] = slope_at(at, b, phi + (n - 2) * along_a);
        slopes[1][n] = slope_at(at, a, phi + (n - 2) * along_b);
    }
    const struct line_derivatives first = differentiate(at, by, a, slopes[0]);
    *correction = first.slope_correction + differentiate(at, by, b, slopes[1]).slope_correction;
    return first.slope;
}

#endif
