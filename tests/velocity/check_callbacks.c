/* Velocities from formulas. */
#include "stepper/rig.h"

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

/* v_a = strength sin(2 x_a + 3 x_(a+1)), and what the library has asked of it. */
struct waves {
    int dim;
    double strength;
    bool pulsates, failing_gradient;
    long values, gradients, stray_points;
    double latest;
};

static double pulse(void *user, double t)
{
    (void)user;
    return cos(8 * t);
}

static double amplitude(const struct waves *waves, double t)
{
    return waves->strength * (waves->pulsates ? pulse(NULL, t) : 1);
}

static int wave_value(void *user, double t, size_t n, const double *x, double *out)
{
    struct waves *waves = user;
    const size_t dim = (size_t)waves->dim;
    const double scale = amplitude(waves, t);
    for (size_t a = 0; a < dim; a++)
        for (size_t i = 0; i < n; i++) {
            out[a * n + i] = scale * sin(2 * x[a * n + i] + 3 * x[(a + 1) % dim * n + i]);
            waves->stray_points += !(x[a * n + i] >= 0 && x[a * n + i] <= 1);
        }
    waves->values += (long)n;
    waves->latest = fmax(waves->latest, t);
    return 0;
}

/* In 3D it leaves the entries that are zero unset. */
static int wave_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    struct waves *waves = user;
    const size_t dim = (size_t)waves->dim;
    const double scale = amplitude(waves, t);
    for (size_t a = 0; a < dim; a++)
        for (size_t i = 0; i < n; i++) {
            const size_t b = (a + 1) % dim;
            const double slope = scale * cos(2 * x[a * n + i] + 3 * x[b * n + i]);
            out[(a * dim + a) * n + i] = 2 * slope;
            out[(a * dim + b) * n + i] = 3 * slope;
        }
    waves->gradients += (long)n;
    return waves->failing_gradient;
}

static struct rig drop_in(struct waves *waves, sdpls_velocity_fn gradient, int source,
                          sdpls_scheme scheme)
{
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(waves->dim, wave_value, gradient, waves, &velocity));
    struct rig rig =
        make_rig(unit_grid(waves->dim, waves->dim == 2 ? 37 : 13), velocity, source, scheme);
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0.45, 0.5, 0.55}, 0.3));
    return rig;
}

static void take_steps(const struct rig *rig)
{
    for (int step = 0; step < 4; step++)
        OK(sdpls_stepper_step(rig->stepper, 0.17 + 0.01 * step, 0.01));
}

START_TEST(differences_give_the_result_of_a_gradient_callback)
{
    for (int index = 0; index < 8; index++) {
        struct waves waves = {.dim = 2 + index / 4, .strength = 1};
        struct rig exact = drop_in(&waves, wave_gradient, index % 2, (sdpls_scheme)(index / 2 % 2));
        struct rig differenced = drop_in(&waves, NULL, index % 2, (sdpls_scheme)(index / 2 % 2));
        take_steps(&exact);
        take_steps(&differenced);
        ck_assert_int_gt(waves.gradients, 0);
        ck_assert_int_eq(waves.stray_points, 0);
        AT_MOST(largest_difference(exact.values, differenced.values, exact.count), 1e-7);
        free_rig(&exact);
        free_rig(&differenced);
    }
}
END_TEST

/* The factor changes its sign during these steps. */
START_TEST(a_separable_flow_gives_the_result_of_its_product)
{
    for (int index = 0; index < 12; index++) {
        struct waves waves = {.dim = 2 + index / 6, .strength = 2, .pulsates = true};
        const sdpls_scheme scheme = (sdpls_scheme)(index / 3 % 2);
        struct rig plain = drop_in(&waves, wave_gradient, NO_SOURCE + index % 3, scheme);
        struct rig separable = drop_in(&waves, wave_gradient, NO_SOURCE + index % 3, scheme);
        OK(sdpls_velocity_set_separable(separable.velocity, pulse));
        take_steps(&plain);
        take_steps(&separable);
        AT_MOST(largest_difference(plain.values, separable.values, plain.count), 1e-13);
        free_rig(&plain);
        free_rig(&separable);
    }
}
END_TEST

START_TEST(a_separable_flow_is_sampled_once_until_it_is_declared_again)
{
    struct waves waves = {.dim = 2, .strength = 1};
    struct rig rig = drop_in(&waves, wave_gradient, SDPLS_SOURCE_RESTORING, SDPLS_SCHEME_WENO5);
    double slow, fast;
    OK(sdpls_velocity_set_separable(rig.velocity, NULL));
    OK(sdpls_stepper_max_dt(rig.stepper, 5, &slow));
    const long first_values = waves.values;
    take_steps(&rig);
    OK(sdpls_stepper_advance(rig.stepper, 1, 1.1));
    ck_assert_int_eq(waves.values, first_values);
    ck_assert_int_eq(waves.gradients, 37 * 37);
    ck_assert_double_eq(waves.latest, 0);
    waves.strength = 4;
    OK(sdpls_velocity_set_separable(rig.velocity, NULL));
    OK(sdpls_stepper_max_dt(rig.stepper, 5, &fast));
    ck_assert_double_eq_tol(slow / fast, 4, 1e-12);
    free_rig(&rig);
}
END_TEST

START_TEST(a_plain_flow_is_sampled_anew_in_each_call_and_within_its_span)
{
    struct waves waves = {.dim = 2, .strength = 1};
    struct rig rig = drop_in(&waves, NULL, NO_SOURCE, (sdpls_scheme)_i);
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.125));
    AT_MOST(waves.latest, 0.125);
    double *moved = copy_of_phi(&rig);
    waves.strength = 0;
    OK(sdpls_stepper_step(rig.stepper, 0.125, 0.01));
    ck_assert(same_bits(rig.values, moved, rig.count));
    free(moved);
    free_rig(&rig);
}
END_TEST

START_TEST(only_a_source_needs_the_gradient)
{
    struct waves waves = {.dim = 3, .strength = 1, .failing_gradient = true};
    struct rig plain = drop_in(&waves, wave_gradient, NO_SOURCE, SDPLS_SCHEME_WENO5);
    struct rig sourced = drop_in(&waves, wave_gradient, SDPLS_SOURCE_BASIC, SDPLS_SCHEME_WENO5);
    take_steps(&plain);
    ck_assert_int_eq(waves.gradients, 0);
    REFUSED(sdpls_stepper_step(sourced.stepper, 0, 0.01), SDPLS_ERROR_CALLBACK,
            "gradient callback failed");
    free_rig(&plain);
    free_rig(&sourced);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    sdpls_velocity *velocity = steady(2, cell_value), *made = velocity;
    const double value = 0;
    REFUSED(sdpls_velocity_create_callback(1, cell_value, NULL, NULL, &made), bad, "dim = 1");
    ck_assert_ptr_null(made);
    REFUSED(sdpls_velocity_create_callback(2, NULL, cell_value, NULL, &made), bad,
            "value callback is NULL");
    REFUSED(sdpls_velocity_create_callback(2, cell_value, NULL, NULL, NULL), bad, "out is NULL");
    REFUSED(sdpls_velocity_set_separable(NULL, NULL), bad, "velocity is NULL");
    REFUSED(sdpls_velocity_set_thread_safe(NULL, 1), bad, "velocity is NULL");
    REFUSED(sdpls_velocity_set_component(velocity, 0, &value, NULL), bad, "has callbacks");
    REFUSED(sdpls_velocity_set_end_component(velocity, 0, &value, NULL), bad, "has callbacks");
    REFUSED(sdpls_velocity_clear_end(velocity), bad, "has callbacks");
    sdpls_velocity_destroy(velocity);
    sdpls_velocity_destroy(NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("velocity callbacks");
    TCase *tcase = add_case(suite, "calls");
    tcase_add_test(tcase, bad_arguments_are_named);
    tcase_add_test(tcase, a_separable_flow_is_sampled_once_until_it_is_declared_again);
    tcase_add_loop_test(tcase, a_plain_flow_is_sampled_anew_in_each_call_and_within_its_span, 0, 2);
    tcase_add_test(tcase, only_a_source_needs_the_gradient);
    add_numerical_test(suite, differences_give_the_result_of_a_gradient_callback);
    add_numerical_test(suite, a_separable_flow_gives_the_result_of_its_product);
    return suite;
}
