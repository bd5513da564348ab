/* The unit of geometry's work: a block of up to 8 cells per axis. Its arrays have fixed strides, so
 * that a stencil's offsets are constants. Indices count from the block's first cell, x fastest.
 *
 *     i =       -8    -1 0      7 8     15
 *     padded    ..pppppp BBBBBBBB pppppp..    j, and k in 3D, run from -6 to 13
 *     marks            g BBBBBBBB g           one word per row; j and k run from -1 to 8
 *     result             BBBBBBBB             j and k run from 0 to 7
 *
 * B is the block, g its ghost layer, and p the padding that a gather may fill. The rest of a padded
 * array is finite too, so whole vectors may be read. A thread's scratch space is
 *
 *     | result 0 | result 1 | ... | handed on | padded phi | room to slide |
 *
 * Moving the origin of phi on by BLOCK gives the next block along x the cells that the two share.
 */
#ifndef SDPLS_GEOMETRY_KERNELS_BLOCK_H
#define SDPLS_GEOMETRY_KERNELS_BLOCK_H

#include <stddef.h>
#include <stdint.h>

enum {
    BLOCK = 8,
    BLOCK_CELLS = BLOCK * BLOCK * BLOCK,
    PADDING = 6,
    PADDED_ROW = 3 * BLOCK,
    PADDED_ROWS = BLOCK + 2 * PADDING,
    PADDED_PLANE = PADDED_ROWS * PADDED_ROW,
    MARK_ROWS = (BLOCK + 2) * (BLOCK + 2),
    MOST_RESULTS = 10,
    HANDED_ON = 2 * BLOCK_CELLS,
    LONGEST_RUN = 16 /* blocks along x that one thread takes at a time */
};

struct block_shape {
    int dim, length[3];
};

/* lo is included, hi is not. */
struct cell_span {
    int lo[3], hi[3];
};

/* One bit per cell of a row: that of cell i is BLOCK + i. */
typedef uint32_t cell_marks;

/* One bit per row of the block itself: that of row j, k is j + BLOCK k. */
typedef uint64_t row_set;

static inline row_set row_bit(int j, int k)
{
    return (row_set)1 << (j + BLOCK * k);
}

static inline row_set all_rows(const struct block_shape *shape)
{
    return UINT64_MAX / 255 * ((1U << shape->length[1]) - 1) >> BLOCK * (BLOCK - shape->length[2]);
}

static inline int mark_row(int j, int k)
{
    return j + 1 + (k + 1) * (BLOCK + 2);
}

static inline ptrdiff_t padded_stride(int axis)
{
    return axis == 0 ? 1 : axis == 1 ? PADDED_ROW : PADDED_PLANE;
}

static inline ptrdiff_t padded_offset(int i, int j, int k)
{
    return i + j * PADDED_ROW + k * PADDED_PLANE;
}

/* Where the block's first cell lies in a padded array. Half a cache line further on, the cells that
 * most stencils reach take two lines of a row instead of three. */
static inline ptrdiff_t padded_origin(int dim)
{
    return padded_offset(BLOCK + BLOCK / 2, PADDING, dim == 3 ? PADDING : 0);
}

static inline int64_t padded_size(int dim)
{
    return (dim == 3 ? PADDED_ROWS : 1) * PADDED_PLANE + PADDED_ROW;
}

static inline int64_t scratch_size(int dim)
{
    return MOST_RESULTS * BLOCK_CELLS + HANDED_ON + padded_size(dim) + LONGEST_RUN * BLOCK;
}

static inline int result_offset(int i, int j, int k)
{
    return i + BLOCK * (j + BLOCK * k);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): j and k are names to declare */
#define FOR_EACH_ROW(j, k, shape)                                                                  \
    for (int k = 0; (k) < (shape)->length[2]; (k)++)                                               \
        for (int j = 0; (j) < (shape)->length[1]; (j)++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
