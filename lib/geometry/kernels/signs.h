/* Finds where phi changes sign. Zero counts as positive. */
#ifndef SDPLS_GEOMETRY_KERNELS_SIGNS_H
#define SDPLS_GEOMETRY_KERNELS_SIGNS_H

#include "geometry/kernels/block.h"
#include "simd/isa.h"

#include <stdbool.h>

/* A word per row of a padded array. Its low half marks the negative cells of the span, and its high
 * half the others. The spare rows let whole vectors be read. */
struct sign_rows {
    struct cell_span span;
    uint64_t words[PADDED_ROWS][PADDED_ROWS + BLOCK];
};

static inline cell_marks negative_in_row(const struct sign_rows *signs, int j, int k)
{
    return (cell_marks)signs->words[PADDING + k][PADDING + j];
}

/* False unless the span has both signs. If the block `follows` one along x, and the span is the
 * same along y and z, it starts from that block's signs. */
DECLARE_KERNEL(bool, find_signs,
               (const double *padded, const struct cell_span *span, bool follows,
                struct sign_rows *signs));

/* Marks the `wanted` cells that have both signs within `reach`. False if none is marked. */
DECLARE_KERNEL(bool, mark_by_signs,
               (const struct sign_rows *signs, const int reach[3], const struct cell_span *wanted,
                cell_marks near[MARK_ROWS]));

/* Both in turn. If it gives false, the marks may be unset. */
DECLARE_KERNEL(bool, mark_near,
               (const double *padded, const struct cell_span *span, const int reach[3],
                const struct cell_span *wanted, cell_marks near[MARK_ROWS]));

DECLARE_KERNEL(void, fill_row, (double *row, ptrdiff_t stride, int64_t length, double value));

/* What a block's output holds. Only the busy rows are in `values`; the others are constant. */
struct result {
    double *values;
    row_set busy, inside_rows;
    double inside, outside;
};

/* Writes some rows to an array whose strides along y and z are given, and along x is 1. */
DECLARE_KERNEL(void, write_rows,
               (const struct result *result, row_set rows, int length, double *first,
                const ptrdiff_t stride[3]));

#endif
