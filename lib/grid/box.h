/* Ranges of cell indices. A 2D grid has the one layer z = 0, so most code needs no dimension. */
#ifndef SDPLS_GRID_BOX_H
#define SDPLS_GRID_BOX_H

#include "base/number.h"

/* lo is included, hi is not. */
struct box {
    int64_t lo[3], hi[3];
};

/* With constant indices a box stays in registers. In memory, each copy of one that has just been
 * changed waits for the stores. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it is a name to declare */
#define FOR_EACH_AXIS(axis) _Pragma("GCC unroll 3") for (int axis = 0; (axis) < 3; (axis)++)

static inline struct box box_of_cell(const int64_t cell[3])
{
    return (struct box){{cell[0], cell[1], cell[2]}, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
}

static inline int64_t box_length(struct box box, int axis)
{
    return larger_index(box.hi[axis] - box.lo[axis], 0);
}

static inline int64_t box_cells(struct box box)
{
    return box_length(box, 0) * box_length(box, 1) * box_length(box, 2);
}

static inline bool box_is_empty(struct box box)
{
    return box.hi[0] <= box.lo[0] || box.hi[1] <= box.lo[1] || box.hi[2] <= box.lo[2];
}

static inline struct box box_intersect(struct box a, struct box b)
{
    FOR_EACH_AXIS (axis) {
        a.lo[axis] = larger_index(a.lo[axis], b.lo[axis]);
        a.hi[axis] = smaller_index(a.hi[axis], b.hi[axis]);
    }
    return a;
}

/* For boxes that are not empty. Most pairs part at the first test. */
static inline bool boxes_meet(const struct box *a, const struct box *b)
{
    FOR_EACH_AXIS (axis)
        if (a->lo[2 - axis] >= b->hi[2 - axis] || b->lo[2 - axis] >= a->hi[2 - axis])
            return false;
    return true;
}

static inline bool box_covers(struct box outer, struct box inner)
{
    FOR_EACH_AXIS (axis)
        if (inner.lo[axis] < outer.lo[axis] || inner.hi[axis] > outer.hi[axis])
            return false;
    return true;
}

/* The least box that covers both. */
static inline struct box box_join(struct box a, struct box b)
{
    FOR_EACH_AXIS (axis) {
        a.lo[axis] = smaller_index(a.lo[axis], b.lo[axis]);
        a.hi[axis] = larger_index(a.hi[axis], b.hi[axis]);
    }
    return a;
}

static inline struct box box_shift(struct box box, const int64_t by[3], int sign)
{
    FOR_EACH_AXIS (axis) {
        box.lo[axis] += sign * by[axis];
        box.hi[axis] += sign * by[axis];
    }
    return box;
}

static inline struct box box_grow(struct box box, int dim, int64_t width)
{
    FOR_EACH_AXIS (axis) {
        box.lo[axis] -= axis < dim ? width : 0;
        box.hi[axis] += axis < dim ? width : 0;
    }
    return box;
}

/* The box with another range along one axis. */
static inline struct box box_slice(struct box box, int axis, int64_t lo, int64_t hi)
{
    FOR_EACH_AXIS (each) {
        box.lo[each] = each == axis ? lo : box.lo[each];
        box.hi[each] = each == axis ? hi : box.hi[each];
    }
    return box;
}

/* Declares int64_t cell[3] and runs it through the box, x fastest. `break` does not leave it. */
#define FOR_EACH_CELL(cell, box)                                                                   \
    for (int64_t cell[3] = {0, 0, (box).lo[2]}; (cell)[2] < (box).hi[2]; (cell)[2]++)              \
        for ((cell)[1] = (box).lo[1]; (cell)[1] < (box).hi[1]; (cell)[1]++)                        \
            for ((cell)[0] = (box).lo[0]; (cell)[0] < (box).hi[0]; (cell)[0]++)

#endif
