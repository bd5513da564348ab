#include "field/field.h"

#include "base/memory.h"

#include <inttypes.h>

/* Two cells share an element if some steps along the axes cancel. Nested axes, the usual case, are
 * told apart from the rest at once; only the rest need the search. */
static bool cells_overlap(const struct patch *patch)
{
    int64_t stride[3], last[3];
    bool nested = true;
    for (int axis = 0; axis < 3; axis++) {
        last[axis] = box_length(patch->box, axis) - 1;
        stride[axis] = last[axis] > 0 ? imaxabs(patch->stride[axis]) : 1;
        if (stride[axis] == 0)
            return true;
    }
    for (int axis = 0; axis < 3; axis++) {
        int64_t inner_reach = 0;
        for (int other = 0; other < 3; other++)
            if (other != axis && stride[other] <= stride[axis])
                inner_reach += last[other] * stride[other];
        nested = nested && (last[axis] == 0 || inner_reach < stride[axis]);
    }
    for (int64_t k = 0; !nested && k <= last[2]; k++)
        for (int64_t j = k == 0 ? 1 : -last[1]; j <= last[1]; j++) {
            int64_t offset = imaxabs(j * stride[1] + k * stride[2]);
            if (offset % stride[0] == 0 && offset / stride[0] <= last[0])
                return true;
        }
    return false;
}

sdpls_status sdpls_field_wrap(sdpls_grid *grid, double *first, const ptrdiff_t strides[],
                              sdpls_field **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE_POINTER(grid);
    struct patch values;
    TRY(sdpls_patch_borrow(grid->dim, lattice_local_box(grid), first, strides, &values));
    REQUIRE(box_is_empty(values.box) || !cells_overlap(&values),
            "these strides make cells overlap in memory; give each axis its own, in elements");
    sdpls_field *field;
    ALLOCATE(field, 1, "a field");
    field->grid = sdpls_grid_retain(grid);
    field->values = values;
    *out = sdpls_field_retain(field);
    return SDPLS_OK;
}

sdpls_status sdpls_field_create(sdpls_grid *grid, sdpls_field **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE_POINTER(grid);
    double *storage;
    ALLOCATE(storage, box_cells(lattice_local_box(grid)), "the values of a field");
    sdpls_status status = sdpls_field_wrap(grid, storage, NULL, out);
    if (status == SDPLS_OK)
        (*out)->storage = storage;
    else
        free(storage);
    return TRACE(status);
}

sdpls_field *sdpls_field_retain(sdpls_field *field)
{
    count_retain(&field->references);
    return field;
}

void sdpls_field_destroy(sdpls_field *field)
{
    if (!field || !count_release(&field->references))
        return;
    if (field->immersion)
        field->immersion->destroy(field->immersion);
    sdpls_grid_destroy(field->grid);
    free(field->band);
    free(field->storage);
    free(field);
}

sdpls_status sdpls_field_ask_for_band(sdpls_field *field)
{
    const struct lattice pieces = lattice_of(field->grid, BAND_PIECE, BAND_PIECE, BAND_PIECE);
    if (!field->band)
        field->band = sdpls_allocate_zeros(1, sizeof *field->band + (size_t)lattice_count(&pieces),
                                           "a map of the band");
    return field->band ? SDPLS_OK : SDPLS_ERROR_MEMORY;
}

sdpls_status sdpls_field_check_partner(const sdpls_field *field, const sdpls_field *other,
                                       const char *what)
{
    REQUIRE(other != NULL, "%s is NULL", what);
    return sdpls_grid_check_same(field->grid, other->grid, what);
}

sdpls_status sdpls_field_get_data(const sdpls_field *field, double **first, ptrdiff_t strides[])
{
    REQUIRE_POINTER(field);
    if (first)
        *first = field->values.first;
    for (int axis = 0; strides && axis < field->grid->dim; axis++)
        strides[axis] = field->values.stride[axis];
    return SDPLS_OK;
}

sdpls_status sdpls_field_copy(const sdpls_field *from, sdpls_field *to)
{
    REQUIRE_POINTER(from);
    TRY(sdpls_field_check_partner(from, to, "to"));
    sdpls_patch_copy(from->grid->isa, &from->values, &to->values);
    to->revision++;
    return SDPLS_OK;
}
