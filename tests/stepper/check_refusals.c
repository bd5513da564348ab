/* Bad input gives a status and a message that names the cause, and leaves phi as it was. */
#include "stepper/rig.h"

#include <float.h>

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

/* Fails, or gives a NaN, once its time has come. */
struct fault {
    double from;
    int code;
};

static int faulty_value(void *user, double t, size_t n, const double *x, double *out)
{
    const struct fault *fault = user;
    cell_value(NULL, t, n, x, out);
    if (t < fault->from)
        return 0;
    out[n] = NAN;
    return fault->code;
}

static struct rig rig;
static struct fault fault;
static double *start;

/* One for each scheme, dense and banded. */
enum { VARIANTS = 4 };

static void set_up(int variant)
{
    sdpls_velocity *velocity;
    fault = (struct fault){.from = INFINITY};
    OK(sdpls_velocity_create_callback(2, faulty_value, NULL, &fault, &velocity));
    rig = make_rig(unit_grid(2, 20), velocity, SDPLS_SOURCE_RESTORING, (sdpls_scheme)(variant % 2));
    OK(sdpls_stepper_set_band(rig.stepper, variant / 2 * 4));
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0.5, 0.3}, 0.2));
    start = copy_of_phi(&rig);
}

static void expect_untouched_phi(void)
{
    ck_assert(same_bits(rig.values, start, rig.count));
    free(start);
    free_rig(&rig);
}

START_TEST(a_stepper_needs_fitting_objects)
{
    set_up(0);
    const sdpls_scheme weno = SDPLS_SCHEME_WENO5;
    sdpls_velocity *spatial = steady(3, cell_value);
    sdpls_stepper *made = rig.stepper;
    REFUSED(sdpls_stepper_create(NULL, rig.velocity, NULL, weno, &made), bad,
            "sdpls_stepper_create: phi is NULL");
    ck_assert_ptr_null(made);
    REFUSED(sdpls_stepper_create(rig.phi, NULL, NULL, weno, &made), bad, "velocity is NULL");
    REFUSED(sdpls_stepper_create(rig.phi, rig.velocity, NULL, weno, NULL), bad, "out is NULL");
    REFUSED(sdpls_stepper_create(rig.phi, spatial, NULL, weno, &made), bad, "dimension 3");
    REFUSED(sdpls_stepper_create(rig.phi, rig.velocity, NULL, (sdpls_scheme)7, &made), bad,
            "scheme = 7");
    REFUSED(sdpls_stepper_create(rig.phi, rig.velocity, NULL, (sdpls_scheme)-1, &made), bad,
            "scheme = -1");
    sdpls_velocity_destroy(spatial);
    expect_untouched_phi();
}
END_TEST

#define NEEDS_A_STEPPER(call, ...) REFUSED(call(NULL, __VA_ARGS__), bad, #call ": stepper is NULL")

START_TEST(every_call_refuses_a_null_stepper)
{
    double dt;
    NEEDS_A_STEPPER(sdpls_stepper_set_threads, 1);
    NEEDS_A_STEPPER(sdpls_stepper_set_band, 8);
    NEEDS_A_STEPPER(sdpls_stepper_set_exclusive, 1);
    NEEDS_A_STEPPER(sdpls_stepper_set_cfl, 0.5);
    NEEDS_A_STEPPER(sdpls_stepper_set_dt_limit, 1);
    NEEDS_A_STEPPER(sdpls_stepper_set_step_limit, 1);
    NEEDS_A_STEPPER(sdpls_stepper_set_monitor, NULL, NULL);
    NEEDS_A_STEPPER(sdpls_stepper_max_dt, 0, &dt);
    NEEDS_A_STEPPER(sdpls_stepper_step, 0, 1);
    NEEDS_A_STEPPER(sdpls_stepper_advance, 0, 1);
    NEEDS_A_STEPPER(sdpls_stepper_get_work, NULL, NULL, NULL);
    sdpls_stepper_destroy(NULL);
}
END_TEST

START_TEST(a_refused_setting_leaves_the_old_one)
{
    set_up(_i);
    double before, after;
    OK(sdpls_stepper_max_dt(rig.stepper, 0, &before));
    REFUSED(sdpls_stepper_set_threads(rig.stepper, -1), bad, "threads = -1");
    REFUSED(sdpls_stepper_set_threads(rig.stepper, 4097), bad, "4096");
    REFUSED(sdpls_stepper_set_cfl(rig.stepper, 0), bad, "cfl = 0");
    REFUSED(sdpls_stepper_set_cfl(rig.stepper, 1.5), bad, "at most 1");
    REFUSED(sdpls_stepper_set_cfl(rig.stepper, NAN), bad, "cfl");
    REFUSED(sdpls_stepper_set_dt_limit(rig.stepper, 0), bad, "positive");
    REFUSED(sdpls_stepper_set_dt_limit(rig.stepper, -1), bad, "dt = -1");
    REFUSED(sdpls_stepper_set_dt_limit(rig.stepper, NAN), bad, "dt");
    REFUSED(sdpls_stepper_set_step_limit(rig.stepper, 0), bad, "steps = 0");
    OK(sdpls_stepper_max_dt(rig.stepper, 0, &after));
    ck_assert_double_eq(after, before);
    OK(sdpls_stepper_advance(rig.stepper, 0, 2.5 * before));
    ck_assert_int_eq(steps_of(&rig), 3);
    free(start);
    free_rig(&rig);
}
END_TEST

START_TEST(bad_times_are_refused)
{
    set_up(_i);
    double dt;
    REFUSED(sdpls_stepper_step(rig.stepper, 0, -0.01), bad,
            "sdpls_stepper_step: dt = -0.01 is negative");
    REFUSED(sdpls_stepper_step(rig.stepper, 0, NAN), bad, "dt is a NaN");
    REFUSED(sdpls_stepper_step(rig.stepper, 0, INFINITY), bad, "dt is an infinite");
    REFUSED(sdpls_stepper_step(rig.stepper, NAN, 0.01), bad, "t is a NaN");
    REFUSED(sdpls_stepper_max_dt(rig.stepper, -INFINITY, &dt), bad, "t is an infinite");
    REFUSED(sdpls_stepper_max_dt(rig.stepper, 0, NULL), bad, "dt is NULL");
    REFUSED(sdpls_stepper_advance(rig.stepper, 1, 0), bad, "end = 0 is before start = 1");
    REFUSED(sdpls_stepper_advance(rig.stepper, NAN, 0), bad, "start is a NaN");
    REFUSED(sdpls_stepper_advance(rig.stepper, 0, DBL_MAX), bad, "end is beyond");
    expect_untouched_phi();
}
END_TEST

START_TEST(an_empty_step_or_span_does_nothing)
{
    set_up(_i);
    OK(sdpls_stepper_step(rig.stepper, 1, 0));
    OK(sdpls_stepper_advance(rig.stepper, 1, 1));
    ck_assert_int_eq(steps_of(&rig), 0);
    expect_untouched_phi();
}
END_TEST

START_TEST(an_unstable_step_is_refused)
{
    set_up(_i);
    double dt;
    OK(sdpls_stepper_max_dt(rig.stepper, 0, &dt));
    REFUSED(sdpls_stepper_step(rig.stepper, 0, 1.001 * dt), SDPLS_ERROR_UNSTABLE,
            "exceeds the stable");
    REFUSED(sdpls_stepper_step(rig.stepper, 0, DBL_MAX), SDPLS_ERROR_UNSTABLE,
            "sdpls_stepper_advance");
    expect_untouched_phi();
}
END_TEST

/* The speed is 2 in one cell and 1 in the others: dt = 0.8 h / 2. */
START_TEST(the_refusal_names_the_stable_step_and_the_fastest_cell)
{
    const struct linear_flow flow = {.dim = 3, .shift = {0, 1}};
    sdpls_grid *grid = unit_grid(3, 20);
    struct arrays arrays = sample_arrays(grid, SDPLS_AT_CELLS, linear_value, (void *)&flow);
    struct rig fast = default_rig(grid, arrays.velocity);
    arrays.component[1][17 + 20 * (3 + 20 * 9)] = -2;
    REFUSED(sdpls_stepper_step(fast.stepper, 0, 0.03), SDPLS_ERROR_UNSTABLE,
            "dt = 0.03 exceeds the stable 0.02 (cell 17, 3, 9)");
    free_arrays(&arrays);
    free_rig(&fast);
}
END_TEST

/* The span fails after several good steps. */
START_TEST(a_callback_that_fails_or_gives_a_nan_is_named)
{
    set_up(_i);
    fault = (struct fault){.from = 0.25, .code = -3};
    REFUSED(sdpls_stepper_step(rig.stepper, 0.5, 0.01), SDPLS_ERROR_CALLBACK,
            "velocity callback failed with -3 at t = 0.5");
    REFUSED(sdpls_stepper_advance(rig.stepper, 0, 1), SDPLS_ERROR_CALLBACK, "failed with -3");
    fault.code = 0;
    REFUSED(sdpls_stepper_step(rig.stepper, 0.5, 0.01), SDPLS_ERROR_VALUE,
            "velocity callback gave a NaN in entry 1 at t = 0.5");
    REFUSED(sdpls_stepper_advance(rig.stepper, 0, 1), SDPLS_ERROR_VALUE, "gave a NaN");
    expect_untouched_phi();
}
END_TEST

/* With v = x, the basic source multiplies the plane phi = x by e^t, and advection undoes that. An
 * inflow that copies the boundary cell undoes nothing, so there phi grows without bound. */
START_TEST(a_phi_that_would_overflow_is_refused)
{
    const struct linear_flow flow = {2, {1}, {{1}}};
    rig = make_rig(unit_grid(2, 8), steady_linear(&flow), SDPLS_SOURCE_BASIC, SDPLS_SCHEME_UPWIND1);
    OK(sdpls_field_set_plane(rig.phi, (double[]){-1, 0}, (double[]){1, 0}));
    start = copy_of_phi(&rig);
    REFUSED(sdpls_stepper_advance(rig.stepper, 0, 1000), SDPLS_ERROR_VALUE, "cut-off");
    expect_untouched_phi();
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("refusals");
    TCase *tcase = add_case(suite, "refusals");
    tcase_add_test(tcase, a_stepper_needs_fitting_objects);
    tcase_add_test(tcase, every_call_refuses_a_null_stepper);
    tcase_add_loop_test(tcase, a_refused_setting_leaves_the_old_one, 0, VARIANTS);
    tcase_add_loop_test(tcase, bad_times_are_refused, 0, VARIANTS);
    tcase_add_loop_test(tcase, an_empty_step_or_span_does_nothing, 0, VARIANTS);
    tcase_add_loop_test(tcase, an_unstable_step_is_refused, 0, VARIANTS);
    tcase_add_test(tcase, the_refusal_names_the_stable_step_and_the_fastest_cell);
    tcase_add_loop_test(tcase, a_callback_that_fails_or_gives_a_nan_is_named, 0, VARIANTS);
    tcase_add_test(tcase, a_phi_that_would_overflow_is_refused);
    return suite;
}
