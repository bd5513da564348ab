/* A strided array that knows which cells of the grid it holds. Hosts' arrays, halos and scratch
 * arrays are all patches, so one copy routine moves values between any of them. */
#ifndef SDPLS_GRID_PATCH_H
#define SDPLS_GRID_PATCH_H

#include "base/assert.h"
#include "base/status.h"
#include "grid/box.h"
#include "simd/isa.h"

#include <stddef.h>
#include <stdlib.h>

struct patch {
    double *first; /* the value of cell box.lo */
    ptrdiff_t stride[3];
    struct box box;
};

static inline double *patch_at(const struct patch *patch, const int64_t cell[3])
{
    ASSERT(box_covers(patch->box, box_of_cell(cell)));
    return patch->first + ((cell[0] - patch->box.lo[0]) * patch->stride[0] +
                           (cell[1] - patch->box.lo[1]) * patch->stride[1] +
                           (cell[2] - patch->box.lo[2]) * patch->stride[2]);
}

/* x fastest, no padding. */
static inline struct patch patch_packed(double *first, struct box box)
{
    int64_t row = box_length(box, 0);
    return (struct patch){first, {1, row, row * box_length(box, 1)}, box};
}

/* The same memory, limited to the cells that are also in `box`. */
static inline struct patch patch_part(const struct patch *patch, struct box box)
{
    struct patch part = *patch;
    part.box = box_intersect(patch->box, box);
    if (!box_is_empty(part.box))
        part.first = patch_at(patch, part.box.lo);
    return part;
}

/* The axis along which neighbours lie closest in memory. */
static inline int patch_fastest_axis(const struct patch *patch, int dim)
{
    int fastest = 0;
    for (int axis = 1; axis < dim; axis++)
        if (labs(patch->stride[axis]) < labs(patch->stride[fastest]))
            fastest = axis;
    return fastest;
}

/* Describes a caller's array; NULL strides mean packed. Refuses a layout whose offsets overflow. */
sdpls_status sdpls_patch_borrow(int dim, struct box box, const double *first,
                                const ptrdiff_t strides[], struct patch *patch);

/* Whether the memory from one patch's first element to its last meets the other's. */
bool sdpls_patches_interleave(const struct patch *a, const struct patch *b);

/* Whether they share an element. */
sdpls_status sdpls_patches_overlap(const struct patch *a, const struct patch *b, bool *overlap);

/* Copies the cells that both patches hold. */
void sdpls_patch_copy(enum isa isa, const struct patch *from, const struct patch *to);
void sdpls_patch_fill(const struct patch *patch, double value);

/* Asks for the values to be drawn into the cache. `axis` is the one that runs fastest. */
void sdpls_patch_prefetch(const struct patch *patch, int axis);

/* Fails, naming `what` and the first such cell, if a value is NaN or beyond +-limit. */
sdpls_status sdpls_patch_check(enum isa isa, int dim, const struct patch *patch, double limit,
                               const char *what);

/* "41, 7", for messages. */
struct cell_name {
    char text[72];
};
struct cell_name sdpls_name_cell(int dim, const int64_t cell[3]);

#endif
