/* Callbacks that fail, data that are not numbers, and spans without end. Each gives a status,
 * changes nothing, and leaves objects that work. */
#include "scenes/compare.h"

#include <float.h>

/* Two tiles, so that a failure can come after some work. */
static struct scene small_scene(int method, enum delivery delivery)
{
    struct scene scene = standard_scene(method, 0);
    const int64_t cells[2][3] = {{34, 6, 1}, {10, 6, 6}};
    memcpy(scene.cells, cells[scene.dim - 2], sizeof scene.cells);
    scene.delivery = delivery;
    scene.conservative = (method + (int)delivery) % 3 == 1;
    scene.band = scene.band ? 4 : 0;
    return scene;
}

static void fail_each_callback(struct host *host, int call, long stride)
{
    /* New objects have no samples that would spare them a callback. */
    destroy_objects(host);
    OK(create_objects(host));
    reset_host(host);
    const struct results before = read_results(host);
    host->callback_calls = host->failing_call = 0;
    const struct results expected = results_of(host, call);
    const long count = host->callback_calls;
    ck_assert_int_gt(count, 0);
    for (long nth = 1; nth <= count; nth += stride) {
        destroy_objects(host);
        OK(create_objects(host));
        reset_host(host);
        host->callback_calls = 0;
        host->failing_call = nth;
        host->mishap = (enum mishap)(nth % MISHAPS);
        const sdpls_status status = make_call(host, call);
        if (status == SDPLS_ERROR_CALLBACK)
            REFUSED(status, SDPLS_ERROR_CALLBACK, "42");
        else
            REFUSED(status, SDPLS_ERROR_VALUE, host->mishap == GIVES_INFINITY ? "infinite" : "NaN");
        expect_results(host, calls[call].name, before, 0);
        OK(make_call(host, call));
        expect_results(host, calls[call].name, expected, 0);
    }
    free(before.values);
    free(expected.values);
}

START_TEST(each_call_of_a_callback_may_fail)
{
    const struct scene scene = small_scene(_i % METHODS, (enum delivery)(_i / METHODS));
    struct habits habits = plain_habits();
    habits.exclusive = _i % 3 == 0;
    struct host *host = open_host(&scene, habits);
    fail_each_callback(host, MAX_DT, 1);
    fail_each_callback(host, STEP, 1);
    /* Hundreds of calls, each at the cost of a run; a prime stride meets every kind of them. */
    const bool costly = scene.delivery < STEADY && !(tests_are_long() && scene.dim == 2);
    fail_each_callback(host, ADVANCE, costly ? 29 : 1);
    fail_each_callback(host, call_named("fill"), 1);
    close_host(host);
}
END_TEST

START_TEST(a_callback_may_fail_on_any_thread)
{
    const struct scene scene = small_scene(_i, WITH_GRADIENT);
    struct habits habits = plain_habits();
    habits.threads = 3;
    struct host *host = open_host(&scene, habits);
    fail_each_callback(host, STEP, 5);
    close_host(host);
}
END_TEST

static void spoil(double *value, int kind)
{
    if (kind == 0)
        fill_with_unset(value, sizeof *value);
    else
        *value = (double[]){NAN, -INFINITY, DBL_MAX}[kind - 1];
}

/* The cell lies beside the interface and the side y = 0, where every call that reads phi looks. */
START_TEST(a_bad_value_in_phi_is_refused_with_its_cell)
{
    struct scene scene = small_scene(_i % METHODS, ON_FACES);
    const size_t cell = (size_t)scene.cells[0] / 3 + (scene.dim == 3 ? 3 * 60 : 0);
    scene.centre[0][0] = 0.33;
    scene.centre[0][1] = 0.05;
    scene.radius[0] = 0.12;
    struct host *host = open_host(&scene, plain_habits());
    for (int call = 0; call < CALLS; call++) {
        if (!calls[call].checks_phi)
            continue;
        const struct results expected = results_of(host, call);
        reset_host(host);
        spoil(host_value(host, PHI, cell), _i % 3);
        const struct results before = read_results(host);
        const sdpls_status status = make_call(host, call);
        ck_assert_msg(status == SDPLS_ERROR_VALUE, "%s gave %d", calls[call].name, status);
        REFUSED(status, SDPLS_ERROR_VALUE, scene.dim == 2 ? "cell 11, 0" : "cell 3, 0, 3");
        expect_results(host, calls[call].name, before, 0);
        reset_host(host);
        OK(make_call(host, call));
        expect_results(host, calls[call].name, expected, 0);
        free(before.values);
        free(expected.values);
    }
    close_host(host);
}
END_TEST

START_TEST(a_bad_value_in_a_velocity_array_is_refused_with_its_place)
{
    const struct scene scene = small_scene(_i % METHODS, (enum delivery)(ON_FACES + _i / METHODS));
    struct host *host = open_host(&scene, plain_habits());
    const struct array *array = &host->components[scene.delivery >= ON_FACES_WITH_END][1];
    double *value = array_at(array, (int64_t[]){9, 5, 0});
    const double good = *value;
    protect_array(array, false);
    for (int call = 0; call < STEPPER_CALLS; call++) {
        const struct results expected = results_of(host, call);
        reset_host(host);
        const struct results before = read_results(host);
        spoil(value, (_i + call) % 4);
        REFUSED(make_call(host, call), SDPLS_ERROR_VALUE, "9, 5");
        expect_results(host, calls[call].name, before, 0);
        *value = good;
        OK(make_call(host, call));
        expect_results(host, calls[call].name, expected, 0);
        free(before.values);
        free(expected.values);
    }
    close_host(host);
}
END_TEST

static int64_t steps_taken(const struct host *host)
{
    int64_t steps;
    OK(sdpls_stepper_get_work(host->stepper, &steps, NULL, NULL));
    return steps;
}

/* A flow that starts from rest gives no warning at the first instant. */
START_TEST(an_absurd_span_is_refused_before_any_step)
{
    struct scene scene = small_scene(_i % 4, (enum delivery)(_i / 4));
    scene.flow.pulse = _i % 3 ? 0.3 : 1;
    const double start = -M_PI / 2 / scene.flow.frequency;
    struct host *host = open_host(&scene, plain_habits());
    const struct results before = read_results(host);
    const double ends[] = {1e7, 1e12, 1e30, 1e300};
    for (size_t i = 0; i < sizeof ends / sizeof *ends; i++)
        REFUSED(sdpls_stepper_advance(host->stepper, start, ends[i]), SDPLS_ERROR_LIMIT,
                "sdpls_stepper_set_step_limit");
    ck_assert_int_le(steps_taken(host), 100);
    expect_results(host, "a refused span", before, 0);
    free(before.values);
    close_host(host);
}
END_TEST

START_TEST(the_step_limit_is_exact_for_a_steady_flow)
{
    const struct scene scene = small_scene(_i, STEADY);
    struct host *host = open_host(&scene, plain_habits());
    const struct results expected = results_of(host, ADVANCE);
    const int64_t steps = steps_taken(host);
    reset_host(host);
    OK(sdpls_stepper_set_step_limit(host->stepper, steps - 1));
    REFUSED(make_call(host, ADVANCE), SDPLS_ERROR_LIMIT, "limit");
    OK(sdpls_stepper_set_step_limit(host->stepper, steps));
    OK(make_call(host, ADVANCE));
    expect_results(host, "the limit", expected, 0);
    free(expected.values);
    close_host(host);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("failures");
    TCase *tcase = add_case(suite, "failures");
    tcase_add_loop_test(tcase, each_call_of_a_callback_may_fail, 0, ON_FACES * METHODS);
    tcase_add_loop_test(tcase, a_callback_may_fail_on_any_thread, 0, 2);
    tcase_add_loop_test(tcase, a_bad_value_in_phi_is_refused_with_its_cell, 0, 2 * METHODS);
    tcase_add_loop_test(tcase, a_bad_value_in_a_velocity_array_is_refused_with_its_place, 0,
                        4 * METHODS);
    tcase_add_loop_test(tcase, an_absurd_span_is_refused_before_any_step, 0, 4 * DELIVERIES);
    tcase_add_loop_test(tcase, the_step_limit_is_exact_for_a_steady_flow, 0, METHODS);
    return suite;
}
