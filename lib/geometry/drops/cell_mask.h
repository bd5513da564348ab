/* A set of the cells of one block, as bits. A 2D block uses the first plane only. */
#ifndef SDPLS_GEOMETRY_DROPS_CELL_MASK_H
#define SDPLS_GEOMETRY_DROPS_CELL_MASK_H

#include "grid/box.h"

enum { MASK_EDGE = 8 };

/* Cell (i, j, k) is bit i + 8 j of plane k. Its offset, i + 8 j + 64 k, is that in a result. */
struct cell_mask {
    uint64_t plane[MASK_EDGE];
};

#define MASK_FIRST_COLUMN UINT64_C(0x0101010101010101)

static inline void mask_add(struct cell_mask *mask, int offset)
{
    mask->plane[offset >> 6] |= UINT64_C(1) << (offset & 63);
}

static inline bool mask_has(const struct cell_mask *mask, int offset)
{
    return mask->plane[offset >> 6] >> (offset & 63) & 1;
}

static inline bool masks_meet(const struct cell_mask *a, const struct cell_mask *b)
{
    uint64_t common = 0;
    for (int k = 0; k < MASK_EDGE; k++)
        common |= a->plane[k] & b->plane[k];
    return common != 0;
}

static inline bool mask_is_empty(const struct cell_mask *mask)
{
    return !masks_meet(mask, mask);
}

static inline void mask_join(struct cell_mask *mask, const struct cell_mask *other)
{
    for (int k = 0; k < MASK_EDGE; k++)
        mask->plane[k] |= other->plane[k];
}

static inline void mask_remove(struct cell_mask *mask, const struct cell_mask *other)
{
    for (int k = 0; k < MASK_EDGE; k++)
        mask->plane[k] &= ~other->plane[k];
}

/* All cells of a block that is so long, from 1 to 8, along each axis. */
static inline struct cell_mask mask_of_extent(const int length[3])
{
    struct cell_mask mask;
    const uint64_t rows = MASK_FIRST_COLUMN >> MASK_EDGE * (MASK_EDGE - length[1]);
    for (int k = 0; k < MASK_EDGE; k++)
        mask.plane[k] = k < length[2] ? rows * ((1U << length[0]) - 1) : 0;
    return mask;
}

/* The least offset that is not below `from`, or -1. */
static inline int mask_next(const struct cell_mask *mask, int from)
{
    uint64_t allowed = UINT64_MAX << (from & 63);
    for (int k = from >> 6; k < MASK_EDGE; k++, allowed = UINT64_MAX)
        if (mask->plane[k] & allowed)
            return 64 * k + __builtin_ctzll(mask->plane[k] & allowed);
    return -1;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): offset is a name to declare */
#define FOR_EACH_IN_MASK(offset, mask)                                                             \
    for (int offset = mask_next((mask), 0); (offset) >= 0;                                         \
         (offset) = mask_next((mask), (offset) + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

/* The coordinate of an offset along an axis. */
static inline int offset_along(int offset, int axis)
{
    return offset >> 3 * axis & 7;
}

static inline int offset_in_block(struct box block, const int64_t cell[3])
{
    return (int)(cell[0] - block.lo[0] +
                 MASK_EDGE * (cell[1] - block.lo[1] + MASK_EDGE * (cell[2] - block.lo[2])));
}

/* The cells moved by -7 to 7 along an axis, without those that leave the block. */
static inline struct cell_mask mask_moved(const struct cell_mask *mask, int axis, int by)
{
    struct cell_mask moved;
    const int bits = (by < 0 ? -by : by) << (axis == 1 ? 3 : 0);
    const uint64_t kept =
        axis == 0 ? MASK_FIRST_COLUMN * ((by < 0 ? 0xffu >> bits : 0xffu << bits) & 0xffu)
                  : UINT64_MAX;
    for (int k = 0; k < MASK_EDGE; k++)
        if (axis == 2)
            moved.plane[k] = k - by >= 0 && k - by < MASK_EDGE ? mask->plane[k - by] : 0;
        else
            moved.plane[k] = (by < 0 ? mask->plane[k] >> bits : mask->plane[k] << bits) & kept;
    return moved;
}

/* The cells and their two neighbours along an axis. */
static inline struct cell_mask mask_widened(const struct cell_mask *mask, int axis)
{
    struct cell_mask wide = mask_moved(mask, axis, -1);
    const struct cell_mask above = mask_moved(mask, axis, 1);
    mask_join(&wide, &above);
    mask_join(&wide, mask);
    return wide;
}

#endif
