/* Union, intersection and difference of the insides of two fields. */
#include "comm/ranks.h"
#include "field/field.h"

#include <sdpls/shape.h>

static sdpls_status check_operands(const sdpls_field *phi, const sdpls_field *other)
{
    const sdpls_grid *grid = phi->grid;
    TRY(sdpls_field_check_partner(phi, other, "other"));
    TRY(sdpls_patch_check(grid->isa, grid->dim, &phi->values, DBL_MAX, "phi"));
    return sdpls_patch_check(grid->isa, grid->dim, &other->values, DBL_MAX, "other");
}

/* A sign of -1 takes the complement, so one union serves for all three. */
static sdpls_status combine(sdpls_field *phi, double sign, const sdpls_field *other,
                            double other_sign)
{
    REQUIRE_POINTER(phi);
    TRY(sdpls_ranks_agree(phi->grid, check_operands(phi, other)));
    FOR_EACH_CELL (cell, phi->values.box) {
        double *value = patch_at(&phi->values, cell);
        *value = sign * smaller(sign * *value, other_sign * *patch_at(&other->values, cell));
    }
    phi->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_field_union(sdpls_field *phi, const sdpls_field *other)
{
    return TRACE(combine(phi, 1, other, 1));
}

sdpls_status sdpls_field_intersection(sdpls_field *phi, const sdpls_field *other)
{
    return TRACE(combine(phi, -1, other, -1));
}

sdpls_status sdpls_field_difference(sdpls_field *phi, const sdpls_field *other)
{
    return TRACE(combine(phi, -1, other, 1));
}
