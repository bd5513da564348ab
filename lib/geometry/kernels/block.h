/* The unit of geometry's work: a block of up to 8 cells per axis. Its arrays have fixed strides, so
 * that a stencil's offsets are constants. Indices count from the block's first cell. */
#ifndef SDPLS_GEOMETRY_KERNELS_BLOCK_H
#define SDPLS_GEOMETRY_KERNELS_BLOCK_H

#include <stddef.h>
#include <stdint.h>

enum {
    BLOCK = 8,
    BLOCK_CELLS = BLOCK * BLOCK * BLOCK,
    /* A padded holds a block and its surroundings, and is addressed by the block's first cell. What
     * it holds beyond the cells that were gathered is finite, so whole vectors may be read. */
    PADDING = 6,
    PADDED_ROW = 3 * BLOCK,
    PADDED_ROWS = BLOCK + 2 * PADDING,
    PADDED_PLANE = PADDED_ROWS * PADDED_ROW,
    MARK_ROWS = (BLOCK + 2) * (BLOCK + 2)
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

/* Marks exist for a block and the ghost layer of one cell around it. */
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

/* Where the block's first cell lies in a padded's memory. */
static inline ptrdiff_t padded_origin(int dim)
{
    return padded_offset(BLOCK, PADDING, dim == 3 ? PADDING : 0);
}

/* Results cover a full block and nothing else. */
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
