#include "velocity/velocity.h"

#include "base/memory.h"
#include "grid/lattice.h"

sdpls_status sdpls_velocity_create_callback(int dim, sdpls_velocity_fn value,
                                            sdpls_velocity_fn gradient, void *user,
                                            sdpls_velocity **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE(dim == 2 || dim == 3, "dim = %d; the dimension must be 2 or 3", dim);
    REQUIRE(value != NULL, "the value callback is NULL");
    sdpls_velocity *velocity;
    ALLOCATE(velocity, 1, "a velocity");
    velocity->dim = dim;
    velocity->value = value;
    velocity->gradient = gradient;
    velocity->user = user;
    *out = sdpls_velocity_retain(velocity);
    return SDPLS_OK;
}

static sdpls_status check_callbacks(const sdpls_velocity *velocity)
{
    REQUIRE_POINTER(velocity);
    REQUIRE(!velocity_has_arrays(velocity),
            "this velocity reads arrays; the call is for one from sdpls_velocity_create_callback");
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_set_separable(sdpls_velocity *velocity,
                                          double (*factor)(void *user, double t))
{
    TRY(check_callbacks(velocity));
    velocity->separable = true;
    velocity->factor = factor;
    velocity->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_set_thread_safe(sdpls_velocity *velocity, int safe)
{
    TRY(check_callbacks(velocity));
    velocity->thread_safe = safe != 0;
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_factor(const sdpls_velocity *velocity, double t, double *factor)
{
    *factor = velocity->factor ? velocity->factor(velocity->user, t) : 1;
    if (!is_within(*factor, LARGEST_VALUE))
        return FAIL(SDPLS_ERROR_VALUE,
                    "the velocity's factor callback gave %s at t = %g; it must be finite",
                    describe_bad_value(*factor), t);
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_create_arrays(sdpls_grid *grid, sdpls_placement placement,
                                          sdpls_velocity **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE_POINTER(grid);
    REQUIRE(placement == SDPLS_AT_FACES || placement == SDPLS_AT_CELLS,
            "placement = %d is neither SDPLS_AT_FACES nor SDPLS_AT_CELLS", (int)placement);
    sdpls_velocity *velocity;
    ALLOCATE(velocity, 1, "a velocity");
    velocity->dim = grid->dim;
    velocity->grid = sdpls_grid_retain(grid);
    velocity->placement = placement;
    *out = sdpls_velocity_retain(velocity);
    return SDPLS_OK;
}

static sdpls_status check_arrays(const sdpls_velocity *velocity)
{
    REQUIRE_POINTER(velocity);
    REQUIRE(velocity_has_arrays(velocity),
            "this velocity has callbacks; the call is for one from sdpls_velocity_create_arrays");
    return SDPLS_OK;
}

static sdpls_status borrow(sdpls_velocity *velocity, int set, int axis, const double *first,
                           const ptrdiff_t strides[])
{
    TRY(check_arrays(velocity));
    TRY(sdpls_grid_check_axis(velocity->grid, axis));
    struct box box = lattice_local_box(velocity->grid);
    if (velocity->placement == SDPLS_AT_FACES && !box_is_empty(box))
        box.hi[axis]++;
    struct array_set *arrays = &velocity->arrays[set];
    TRY(sdpls_patch_borrow(velocity->dim, box, first, strides, &arrays->component[axis]));
    arrays->is_set[axis] = true;
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_set_component(sdpls_velocity *velocity, int axis, const double *first,
                                          const ptrdiff_t strides[])
{
    return TRACE(borrow(velocity, 0, axis, first, strides));
}

sdpls_status sdpls_velocity_set_end_component(sdpls_velocity *velocity, int axis,
                                              const double *first, const ptrdiff_t strides[])
{
    return TRACE(borrow(velocity, 1, axis, first, strides));
}

sdpls_status sdpls_velocity_clear_end(sdpls_velocity *velocity)
{
    TRY(check_arrays(velocity));
    velocity->arrays[1] = (struct array_set){0};
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_check_grid(const sdpls_velocity *velocity, const sdpls_grid *grid)
{
    REQUIRE(velocity->dim == grid->dim, "the velocity has dimension %d, but phi has dimension %d",
            velocity->dim, grid->dim);
    if (velocity_has_arrays(velocity))
        TRY(sdpls_grid_check_same(grid, velocity->grid, "the velocity"));
    return SDPLS_OK;
}

sdpls_status sdpls_velocity_check_complete(const sdpls_velocity *velocity)
{
    if (!velocity_has_arrays(velocity) || box_is_empty(lattice_local_box(velocity->grid)))
        return SDPLS_OK;
    for (int axis = 0; axis < velocity->dim; axis++) {
        REQUIRE(velocity->arrays[0].is_set[axis],
                "velocity component %d (%c) was never set; call sdpls_velocity_set_component", axis,
                "xyz"[axis]);
        REQUIRE(velocity->arrays[1].is_set[axis] || !velocity_has_end(velocity),
                "end component %d (%c) of the velocity was never set; set all end components, or "
                "call sdpls_velocity_clear_end",
                axis, "xyz"[axis]);
    }
    return SDPLS_OK;
}

sdpls_velocity *sdpls_velocity_retain(sdpls_velocity *velocity)
{
    count_retain(&velocity->references);
    return velocity;
}

void sdpls_velocity_destroy(sdpls_velocity *velocity)
{
    if (!velocity || !count_release(&velocity->references))
        return;
    sdpls_grid_destroy(velocity->grid);
    free(velocity);
}
