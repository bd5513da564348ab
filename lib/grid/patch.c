#include "grid/patch.h"

#include "base/memory.h"
#include "simd/copy.h"
#include "simd/prefetch.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

sdpls_status sdpls_patch_borrow(int dim, struct box box, const double *first,
                                const ptrdiff_t strides[], struct patch *patch)
{
    struct patch borrowed = patch_packed((double *)first, box);
    REQUIRE(first || box_is_empty(box), "first is NULL");
    double reach = 0;
    for (int axis = 0; strides && axis < dim; axis++) {
        borrowed.stride[axis] = strides[axis];
        reach += fabs((double)strides[axis]) * (double)box_length(box, axis);
        REQUIRE(reach < (double)(PTRDIFF_MAX / sizeof(double)),
                "strides[%d] = %td overflows the address space; strides count elements", axis,
                strides[axis]);
    }
    *patch = borrowed;
    return SDPLS_OK;
}

/* The addresses of the first and the last element. */
static void span_of(const struct patch *patch, uintptr_t span[2])
{
    ptrdiff_t reach[2] = {0, 0};
    for (int axis = 0; axis < 3; axis++)
        reach[patch->stride[axis] > 0] += patch->stride[axis] * (box_length(patch->box, axis) - 1);
    span[0] = (uintptr_t)(patch->first + reach[0]);
    span[1] = (uintptr_t)(patch->first + reach[1]);
}

bool sdpls_patches_interleave(const struct patch *a, const struct patch *b)
{
    if (box_is_empty(a->box) || box_is_empty(b->box))
        return false;
    uintptr_t first[2], second[2];
    span_of(a, first);
    span_of(b, second);
    return first[0] <= second[1] && second[0] <= first[1];
}

sdpls_status sdpls_patches_overlap(const struct patch *a, const struct patch *b, bool *overlap)
{
    *overlap = sdpls_patches_interleave(a, b);
    if (!*overlap || a->first == b->first)
        return SDPLS_OK;
    uintptr_t span[2];
    span_of(a, span);
    const uintptr_t last = (span[1] - span[0]) / sizeof(double);
    uint8_t *taken;
    ALLOCATE(taken, (int64_t)(last / 8 + 1), "a comparison of two arrays");
    FOR_EACH_CELL (cell, a->box) {
        const uintptr_t element = ((uintptr_t)patch_at(a, cell) - span[0]) / sizeof(double);
        taken[element / 8] |= (uint8_t)(1 << element % 8);
    }
    *overlap = false;
    FOR_EACH_CELL (cell, b->box) {
        const uintptr_t element = ((uintptr_t)patch_at(b, cell) - span[0]) / sizeof(double);
        *overlap |= element <= last && taken[element / 8] >> element % 8 & 1;
    }
    free(taken);
    return SDPLS_OK;
}

void sdpls_patch_copy(enum isa isa, const struct patch *from, const struct patch *to)
{
    struct box box = box_intersect(from->box, to->box);
    if (box_is_empty(box))
        return;
    const int64_t length[3] = {box_length(box, 0), box_length(box, 1), box_length(box, 2)};
    KERNEL(copy, isa)
    (patch_at(from, box.lo), from->stride, patch_at(to, box.lo), to->stride, length);
}

void sdpls_patch_fill(const struct patch *patch, double value)
{
    FOR_EACH_CELL (cell, patch->box)
        *patch_at(patch, cell) = value;
}

void sdpls_patch_prefetch(const struct patch *patch, int axis)
{
    const int outer = axis == 2 ? 0 : 2, middle = 3 - axis - outer;
    const int64_t planes = box_length(patch->box, outer), rows = box_length(patch->box, middle);
    for (int64_t i = box_length(patch->box, axis) - 1; i >= 0; i -= CACHE_LINE_VALUES)
        for (int64_t k = 0; k < planes; k++) {
            const double *first = patch->first + i * patch->stride[axis] + k * patch->stride[outer];
            for (int64_t j = 0; j < rows; j++)
                prefetch(first + j * patch->stride[middle]);
        }
}

sdpls_status sdpls_patch_check(enum isa isa, int dim, const struct patch *patch, double limit,
                               const char *what)
{
    struct box box = patch->box;
    const int64_t length[3] = {box_length(box, 0), box_length(box, 1), box_length(box, 2)};
    if (box_is_empty(box) || KERNEL(all_within, isa)(patch->first, patch->stride, length, limit))
        return SDPLS_OK;
    FOR_EACH_CELL (cell, box) {
        double value = *patch_at(patch, cell);
        if (is_within(value, limit))
            continue;
        if (is_finite(value))
            return FAIL(SDPLS_ERROR_VALUE, "%s is %g at cell %s, beyond the limit of %g", what,
                        value, sdpls_name_cell(dim, cell).text, limit);
        return FAIL(SDPLS_ERROR_VALUE, "%s is %s at cell %s; it must be finite", what,
                    is_within(value, INFINITY) ? "infinite" : "NaN",
                    sdpls_name_cell(dim, cell).text);
    }
    return SDPLS_OK;
}

struct cell_name sdpls_name_cell(int dim, const int64_t cell[3])
{
    struct cell_name name;
    int used = snprintf(name.text, sizeof name.text, "%" PRId64 ", %" PRId64, cell[0], cell[1]);
    if (dim == 3)
        (void)snprintf(name.text + used, sizeof name.text - (size_t)used, ", %" PRId64, cell[2]);
    return name;
}
