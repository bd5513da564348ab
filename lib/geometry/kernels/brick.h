/* The unit of geometry's work: a brick of up to 8 cells per axis. Its arrays have fixed strides, so
 * that a stencil's offsets are constants. Indices count from the brick's first cell. */
#ifndef SDPLS_GEOMETRY_KERNELS_BRICK_H
#define SDPLS_GEOMETRY_KERNELS_BRICK_H

#include <stddef.h>
#include <stdint.h>

enum {
    BRICK = 8,
    BRICK_CELLS = BRICK * BRICK * BRICK,
    /* A block holds a brick and its surroundings, and is addressed by the brick's first cell. What
     * it holds beyond the cells that were gathered is finite, so whole vectors may be read. */
    BLOCK_MARGIN = 6,
    BLOCK_ROW = 3 * BRICK,
    BLOCK_ROWS = BRICK + 2 * BLOCK_MARGIN,
    BLOCK_PLANE = BLOCK_ROWS * BLOCK_ROW,
    MARK_ROWS = (BRICK + 2) * (BRICK + 2)
};

struct brick_shape {
    int dim, length[3];
};

/* lo is included, hi is not. */
struct cell_span {
    int lo[3], hi[3];
};

/* One bit per cell of a row: that of cell i is BRICK + i. */
typedef uint32_t cell_marks;

/* Marks exist for a brick and the rim of one cell around it. */
static inline int mark_row(int j, int k)
{
    return j + 1 + (k + 1) * (BRICK + 2);
}

static inline ptrdiff_t block_stride(int axis)
{
    return axis == 0 ? 1 : axis == 1 ? BLOCK_ROW : BLOCK_PLANE;
}

static inline ptrdiff_t block_offset(int i, int j, int k)
{
    return i + j * BLOCK_ROW + k * BLOCK_PLANE;
}

/* Where the brick's first cell lies in a block's memory. */
static inline ptrdiff_t block_origin(int dim)
{
    return block_offset(BRICK, BLOCK_MARGIN, dim == 3 ? BLOCK_MARGIN : 0);
}

/* Results cover a full brick and nothing else. */
static inline int result_offset(int i, int j, int k)
{
    return i + BRICK * (j + BRICK * k);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): j and k are names to declare */
#define FOR_EACH_ROW(j, k, shape)                                                                  \
    for (int k = 0; (k) < (shape)->length[2]; (k)++)                                               \
        for (int j = 0; (j) < (shape)->length[1]; (j)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* For the short loops whose indices must become constants. */
#define UNROLLED_FOR(...) _Pragma("GCC unroll 9") for (__VA_ARGS__)

#endif
