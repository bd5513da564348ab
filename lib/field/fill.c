/* Sets a field from a formula: the caller's, or a ready shape. */
#include "base/memory.h"
#include "comm/ranks.h"
#include "field/field.h"

#include <math.h>
#include <sdpls/shape.h>

enum { BATCH = 256 };

sdpls_status sdpls_evaluate_at_centres(const sdpls_grid *grid, sdpls_field_fn function, void *user,
                                       const struct patch *to)
{
    double x[3 * BATCH], values[BATCH];
    struct box rows = box_slice(to->box, 0, 0, 1);
    FOR_EACH_CELL (row, rows)
        for (int64_t start = to->box.lo[0]; start < to->box.hi[0]; start += BATCH) {
            int64_t n = smaller_index(BATCH, to->box.hi[0] - start);
            for (int axis = 0; axis < grid->dim; axis++)
                for (int64_t i = 0; i < n; i++)
                    x[axis * n + i] = metric_centre(grid, axis, axis == 0 ? start + i : row[axis]);
            int code = function(user, (size_t)n, x, values);
            if (code != 0)
                return FAIL(SDPLS_ERROR_CALLBACK, "the callback failed: it returned %d", code);
            struct box batch = {{start, row[1], row[2]}, {start + n, row[1] + 1, row[2] + 1}};
            struct patch from = patch_packed(values, batch);
            sdpls_patch_copy(grid->isa, &from, to);
        }
    return SDPLS_OK;
}

static sdpls_status evaluate_checked(const sdpls_grid *grid, sdpls_field_fn function, void *user,
                                     struct patch *draft)
{
    REQUIRE_POINTER(function);
    ALLOCATE(draft->first, box_cells(draft->box), "the new values of a field");
    TRY(sdpls_evaluate_at_centres(grid, function, user, draft));
    return sdpls_patch_check(grid->isa, grid->dim, draft, DBL_MAX, "the callback's value");
}

sdpls_status sdpls_field_fill(sdpls_field *field, sdpls_field_fn function, void *user)
{
    REQUIRE_POINTER(field);
    const sdpls_grid *grid = field->grid;
    /* The callback may fail at the last cell, and the field must then be as it was. */
    struct patch draft = patch_packed(NULL, lattice_local_box(grid));
    sdpls_status status = sdpls_ranks_agree(grid, evaluate_checked(grid, function, user, &draft));
    if (status == SDPLS_OK) {
        sdpls_patch_copy(grid->isa, &draft, &field->values);
        field->revision++;
    }
    free(draft.first);
    return TRACE(status);
}

struct shape {
    int dim;
    const double *point;
    double radius, normal[3];
};

static int sphere_distance(void *user, size_t n, const double *x, double *out)
{
    const struct shape *sphere = user;
    for (size_t i = 0; i < n; i++) {
        double square = 0;
        for (int axis = 0; axis < sphere->dim; axis++) {
            double offset = x[(size_t)axis * n + i] - sphere->point[axis];
            square += offset * offset;
        }
        out[i] = sqrt(square) - sphere->radius;
    }
    return 0;
}

static int plane_distance(void *user, size_t n, const double *x, double *out)
{
    const struct shape *plane = user;
    for (size_t i = 0; i < n; i++) {
        out[i] = 0;
        for (int axis = 0; axis < plane->dim; axis++)
            out[i] += (x[(size_t)axis * n + i] - plane->point[axis]) * plane->normal[axis];
    }
    return 0;
}

static sdpls_status check_vector(int dim, const double vector[], const char *name)
{
    REQUIRE(vector != NULL, "%s is NULL", name);
    for (int axis = 0; axis < dim; axis++)
        REQUIRE(is_within(vector[axis], LARGEST_VALUE), "%s[%d] = %g must be finite, and within %g",
                name, axis, vector[axis], LARGEST_VALUE);
    return SDPLS_OK;
}

sdpls_status sdpls_field_set_sphere(sdpls_field *phi, const double centre[], double radius)
{
    REQUIRE_POINTER(phi);
    struct shape sphere = {.dim = phi->grid->dim, .point = centre, .radius = radius};
    TRY(check_vector(sphere.dim, centre, "centre"));
    REQUIRE(is_within(radius, LARGEST_VALUE) && radius > 0,
            "radius = %g must be positive and finite", radius);
    phi->revision++;
    return TRACE(sdpls_evaluate_at_centres(phi->grid, sphere_distance, &sphere, &phi->values));
}

sdpls_status sdpls_field_set_plane(sdpls_field *phi, const double point[], const double normal[])
{
    REQUIRE_POINTER(phi);
    struct shape plane = {.dim = phi->grid->dim, .point = point};
    TRY(check_vector(plane.dim, point, "point"));
    TRY(check_vector(plane.dim, normal, "normal"));
    double length = 0;
    for (int axis = 0; axis < plane.dim; axis++)
        length = hypot(length, normal[axis]);
    REQUIRE(length > 0, "normal is zero; it must give the plane's direction");
    for (int axis = 0; axis < plane.dim; axis++)
        plane.normal[axis] = normal[axis] / length;
    phi->revision++;
    return TRACE(sdpls_evaluate_at_centres(phi->grid, plane_distance, &plane, &phi->values));
}
