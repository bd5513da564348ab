#include "stepper/stepper.h"

#include "base/memory.h"
#include "base/threads.h"

#include <inttypes.h>

sdpls_status sdpls_stepper_create(sdpls_field *phi, sdpls_velocity *velocity, sdpls_source *source,
                                  sdpls_scheme scheme, sdpls_stepper **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE_POINTER(phi);
    REQUIRE_POINTER(velocity);
    const struct scheme *found = sdpls_find_scheme(scheme);
    REQUIRE(found, "scheme = %d is neither SDPLS_SCHEME_UPWIND1 nor SDPLS_SCHEME_WENO5",
            (int)scheme);
    TRY(sdpls_velocity_check_grid(velocity, phi->grid));
    ALLOCATE(*out, 1, "a stepper");
    **out = (sdpls_stepper){.phi = sdpls_field_retain(phi),
                            .grid = phi->grid,
                            .velocity = sdpls_velocity_retain(velocity),
                            .source = sdpls_source_retain(source),
                            .scheme = found,
                            .cfl = found->cfl,
                            .conservation.least_piece = DEFAULT_LEAST_PIECE,
                            .dt_limit = DBL_MAX,
                            .step_limit = 10000000};
    return SDPLS_OK;
}

void sdpls_stepper_destroy(sdpls_stepper *stepper)
{
    if (!stepper)
        return;
    sdpls_workspace_clear(&stepper->work);
    sdpls_source_destroy(stepper->source);
    sdpls_velocity_destroy(stepper->velocity);
    sdpls_field_destroy(stepper->speed.field);
    forget_band(stepper->phi);
    sdpls_field_destroy(stepper->phi);
    free(stepper);
}

sdpls_status sdpls_stepper_set_threads(sdpls_stepper *stepper, int threads)
{
    REQUIRE_POINTER(stepper);
    TRY(sdpls_check_threads(threads));
    stepper->threads = threads;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_band(sdpls_stepper *stepper, int cells)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(cells == 0 || cells >= stepper->scheme->least_band,
            "a band of %d cells is too thin for %s; use at least %d, or 0 for the whole grid",
            cells, stepper->scheme->name, stepper->scheme->least_band);
    stepper->band = cells;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_wall_band(sdpls_stepper *stepper, double width)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(is_within(width, LARGEST_VALUE), "width is %s; it must be a finite length",
            describe_bad_value(width));
    REQUIRE(width >= 0, "width = %g is negative; use 0 for the same band everywhere", width);
    stepper->wall_band = width + 0; /* not -0, as ranks compare its bytes */
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_exclusive(sdpls_stepper *stepper, int exclusive)
{
    REQUIRE_POINTER(stepper);
    stepper->exclusive = exclusive != 0;
    forget_band(stepper->phi);
    stepper->work.holds_phi = false;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_cfl(sdpls_stepper *stepper, double cfl)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(is_within(cfl, 1) && cfl > 0, "cfl = %g must be above 0 and at most 1", cfl);
    stepper->cfl = cfl;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_dt_limit(sdpls_stepper *stepper, double dt)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(is_within(dt, INFINITY) && dt > 0, "dt = %g must be positive", dt);
    stepper->dt_limit = smaller(dt, DBL_MAX);
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_step_limit(sdpls_stepper *stepper, int64_t steps)
{
    REQUIRE_POINTER(stepper);
    REQUIRE(steps > 0, "steps = %" PRId64 " must be positive", steps);
    stepper->step_limit = steps;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_set_monitor(sdpls_stepper *stepper, sdpls_monitor_fn monitor, void *user)
{
    REQUIRE_POINTER(stepper);
    stepper->monitor = monitor;
    stepper->monitor_user = user;
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_get_work(const sdpls_stepper *stepper, int64_t *steps,
                                    int64_t *cell_steps, int64_t *bytes)
{
    REQUIRE_POINTER(stepper);
    if (steps)
        *steps = stepper->steps;
    if (cell_steps)
        *cell_steps = stepper->cell_steps;
    if (bytes)
        *bytes = larger_index(stepper->most_bytes, stepper->work.tiles.bytes);
    return SDPLS_OK;
}
