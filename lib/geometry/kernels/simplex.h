/* On a simplex with the sorted values f_0 <= ... <= f_d, the share where a linear function is
 * negative is V(0, d), by the recurrence of B-splines:
 *     V(i, j) = t V(i, j - 1) + (1 - t) V(i + 1, j),    t = f_i / (f_i - f_j) clamped to [0, 1],
 * and V(i, i) is 1 if f_i < 0, else 0. Each lane holds one simplex. */
#ifndef SDPLS_GEOMETRY_KERNELS_SIMPLEX_H
#define SDPLS_GEOMETRY_KERNELS_SIMPLEX_H

#include "geometry/kernels/cut.h"
#include "simd/simd.h"

#include <float.h>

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

INLINE int moment_count(struct task task)
{
    return task.kind == CUT_MOMENTS || task.rings ? task.dim : 0;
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

#endif
