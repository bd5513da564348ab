/* Differences of padded values on cells of any widths. `even` is a constant in each use, so the
 * code for a uniform grid reads no table. */
#ifndef SDPLS_GEOMETRY_KERNELS_DIFFERENCES_H
#define SDPLS_GEOMETRY_KERNELS_DIFFERENCES_H

#include "geometry/kernels/spacing.h"
#include "simd/simd.h"

/* A vector of cells along x, by the indices of its first in the block. */
struct cell_vector {
    int dim;
    bool even;
    const struct spacing *spacing;
    int index[3];
};

/* Calls an inline function, whose first argument is the cells, with constants for the kind of
 * grid. */
#define FOR_THIS_GRID(function, shape, spacing, i, j, k, ...)                                      \
    ((shape)->dim == 3                                                                             \
         ? (spacing)->is_even                                                                      \
               ? function((struct cell_vector){3, true, spacing, {i, j, k}}, __VA_ARGS__)          \
               : function((struct cell_vector){3, false, spacing, {i, j, k}}, __VA_ARGS__)         \
     : (spacing)->is_even                                                                          \
         ? function((struct cell_vector){2, true, spacing, {i, j, k}}, __VA_ARGS__)                \
         : function((struct cell_vector){2, false, spacing, {i, j, k}}, __VA_ARGS__))

INLINE vec table_entry(const double *table, const struct cell_vector *at, int axis, int shift)
{
    const double *entry = table + BLOCK + at->index[axis] + shift;
    return axis == 0 ? v_load(entry) : v_set(*entry);
}

/* A table's entries for the cells `shift` further along an axis. */
#define SPACING(table, at, axis, shift) table_entry((at)->spacing->table[axis], at, axis, shift)

/* The second derivative of the parabola through three values, around the cells `shift` on. */
INLINE vec second_difference(const struct cell_vector *at, int axis, int shift, vec before,
                             vec here, vec next)
{
    if (at->even)
        return (before - here) + (next - here);
    return ((before - here) * SPACING(per_gap, at, axis, shift - 1) +
            (next - here) * SPACING(per_gap, at, axis, shift)) *
           SPACING(per_span, at, axis, shift);
}

/* The same around the cells from one before to one after, of which `values` has two more. */
INLINE void second_differences(const struct cell_vector *at, int axis, const vec values[5],
                               vec second[3])
{
    vec rise[4];
    UNROLLED_FOR (int n = 0; n < 4; n++) {
        rise[n] = values[n + 1] - values[n];
        if (!at->even)
            rise[n] *= SPACING(per_gap, at, axis, n - 2);
    }
    UNROLLED_FOR (int n = 0; n < 3; n++) {
        second[n] = rise[n + 1] - rise[n];
        if (!at->even)
            second[n] *= SPACING(per_span, at, axis, n - 1);
    }
}

/* The value, but at most twice either of a and b, and 0 if they differ in sign. */
INLINE vec limited(vec value, vec a, vec b)
{
    const vec zero = v_set(0), low = v_min(v_max(a, b), zero), high = v_max(v_min(a, b), zero);
    return v_min(v_max(value, low + low), high + high);
}

#endif
