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

/* Covers a row's marked cells with vectors, and sets `first` to the index of each one's first cell.
 * That is a marked one, so that few lanes are idle. */
/* NOLINTBEGIN(bugprone-macro-parentheses): lanes is a name to declare */
#define FOR_EACH_VECTOR(lanes, first, marks)                                                       \
    for (cell_marks left = (marks), lanes; left && ((first) = __builtin_ctz(left) - BLOCK,         \
                                                   lanes = left >> (BLOCK + (first)) & ALL_LANES); \
         left ^= lanes << (BLOCK + (first)))
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE vec table_entry(const double *table, const struct cell_vector *at, int axis, int shift)
{
    const double *entry = table + BLOCK + at->index[axis] + shift;
    return axis == 0 ? v_load(entry) : v_set(*entry);
}

/* A table's entries for the cells `shift` further along an axis. */
#define SPACING(table, at, axis, shift) table_entry((at)->spacing->table[axis], at, axis, shift)

/* The value on the upper face of the cells `shift` further on. Both neighbours get these bits. */
INLINE vec on_face(const struct cell_vector *at, int axis, int shift, vec here, vec next)
{
    return at->even ? (here + next) * 0.5
                    : here + SPACING(to_face, at, axis, shift) * (next - here);
}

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

/* The value, but at most twice either of a and b, and 0 if they differ in sign. */
INLINE vec limited(vec value, vec a, vec b)
{
    const vec zero = v_set(0), low = v_min(v_max(a, b), zero), high = v_max(v_min(a, b), zero);
    return v_min(v_max(value, low + low), high + high);
}

#endif
