/* The library as a guest in a process whose threads and floating-point modes are the host's. Check
 * runs each test in a process of its own, which starts with one thread. */
#define _GNU_SOURCE
#include "scenes/compare.h"

#include <dirent.h>
#include <fenv.h>
#include <pthread.h>
#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

static struct scene callback_scene(int method)
{
    struct scene scene = standard_scene(method, 12);
    scene.delivery = WITH_GRADIENT;
    return scene;
}

static struct habits with_threads(int threads)
{
    struct habits habits = plain_habits();
    habits.threads = threads;
    return habits;
}

/* 0 where the system does not tell. */
static int count_threads(void)
{
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    for (const struct dirent *entry; tasks && (entry = readdir(tasks));)
        count += entry->d_name[0] != '.';
    if (tasks)
        closedir(tasks);
    return count;
}

START_TEST(no_thread_starts_unless_asked_for)
{
    const char *const settings[] = {NULL, "", "1", "many", "0", "-2", "1,4", NULL};
    const struct scene scene = callback_scene(_i);
    const int before = count_threads();
    if (settings[_i])
        setenv("OMP_NUM_THREADS", settings[_i], 1);
    else
        unsetenv("OMP_NUM_THREADS");
    compare_habits(&scene, with_threads(0), 0, settings[_i] ? STEPPER_CALLS : CALLS, 0);
    ck_assert_int_eq(count_threads(), before);
}
END_TEST

static _Thread_local bool is_calling_thread;

static void expect_calling_thread(struct host *host)
{
    if (!is_calling_thread)
        ck_abort_msg("scene %d: a callback ran on another thread", host->scene.seed);
}

START_TEST(callbacks_stay_on_the_calling_thread)
{
    const struct scene scene = callback_scene(_i);
    struct host *host = open_host(&scene, with_threads(2));
    is_calling_thread = true;
    host->on_callback = expect_calling_thread;
    OK(make_call(host, STEP));
    OK(make_call(host, call_named("fill")));
    ck_assert_int_gt(host->callback_calls, 0);
    close_host(host);
}
END_TEST

#ifdef _OPENMP
START_TEST(the_environment_gives_threads_and_openmp_keeps_its_settings)
{
    const struct scene scene = callback_scene(3);
    const int before = count_threads();
    setenv("OMP_NUM_THREADS", "3", 1);
    omp_set_num_threads(5);
    omp_set_max_active_levels(2);
    compare_habits(&scene, with_threads(0), 0, CALLS_WITHOUT_FILES, 0);
    ck_assert(before != 1 || count_threads() == 3);
    ck_assert_int_eq(omp_get_max_threads(), 5);
    ck_assert_int_eq(omp_get_max_active_levels(), 2);
}
END_TEST

START_TEST(the_host_can_overrule_the_environment)
{
    const struct scene scene = callback_scene(3);
    const int before = count_threads(), allowed = _i + 1;
    setenv("OMP_NUM_THREADS", "4", 1);
    omp_set_num_threads(allowed);
    compare_habits(&scene, with_threads(0), 0, CALLS_WITHOUT_FILES, 0);
    ck_assert(before != 1 || count_threads() == allowed);
}
END_TEST

static void expect_no_nested_team(struct host *host)
{
    if (omp_get_active_level() != 1)
        ck_abort_msg("scene %d: the library nested a team", host->scene.seed);
}

START_TEST(a_call_in_a_parallel_region_stays_on_its_thread)
{
    const struct scene scene = callback_scene(_i);
    struct host *plain = open_host(&scene, plain_habits());
    struct host *nested = open_host(&scene, with_threads(4));
    omp_set_max_active_levels(4);
    nested->on_callback = expect_no_nested_team;
#pragma omp parallel num_threads(2)
    if (omp_get_thread_num() == 1)
        compare_hosts(plain, nested, 0, _i % 4 == 3 ? CALLS : STEPPER_CALLS, 0);
    ck_assert_int_gt(nested->callback_calls, 0);
    close_host(plain);
    close_host(nested);
}
END_TEST
#endif

struct worker {
    struct host *host;
    struct results expected[CALLS_WITHOUT_FILES];
    pthread_barrier_t *barrier;
    int index;
};

static void *work(void *context)
{
    struct worker *worker = context;
    struct host *host = worker->host;
    for (int call = 0; call < CALLS_WITHOUT_FILES; call++) {
        pthread_barrier_wait(worker->barrier);
        free(results_of(host, call).values);
        expect_results(host, calls[call].name, worker->expected[call], 0);
        free(worker->expected[call].values);
    }
    const sdpls_status status = sdpls_stepper_step(host->stepper, 0, -1 - worker->index);
    pthread_barrier_wait(worker->barrier);
    REFUSED(status, SDPLS_ERROR_ARGUMENT, worker->index ? "dt = -2" : "dt = -1");
    return NULL;
}

/* What musl gives a thread. AddressSanitizer keeps the variables of all inlined calls apart. */
#ifdef __SANITIZE_ADDRESS__
enum { SMALL_STACK = 1 << 20 };
#else
enum { SMALL_STACK = 128 << 10 };
#endif

/* They share the grid, the velocity and the source. */
START_TEST(two_host_threads_do_not_disturb_each_other)
{
    struct scene scene = standard_scene(_i, 12);
    struct worker workers[2];
    pthread_t threads[2];
    pthread_barrier_t barrier;
    pthread_attr_t attributes;
    scene.delivery = _i % 3 ? SEPARABLE : ON_FACES;
    for (int i = 0; i < 2; i++) {
        scene.radius[0] *= 0.8;
        workers[i] = (struct worker){
            .host = open_host(&scene, plain_habits()), .barrier = &barrier, .index = i};
        for (int call = 0; call < CALLS_WITHOUT_FILES; call++)
            workers[i].expected[call] = results_of(workers[i].host, call);
    }
    struct host *first = workers[0].host, *second = workers[1].host;
    struct host_field *phi = &second->fields[PHI];
    sdpls_stepper_destroy(second->stepper);
    sdpls_field_destroy(phi->field);
    OK(sdpls_field_wrap(first->grid, phi->array.first, phi->array.strides, &phi->field));
    OK(sdpls_stepper_create(phi->field, first->velocity, first->source, scene.scheme,
                            &second->stepper));
    OK(sdpls_stepper_set_band(second->stepper, scene.band));
    ck_assert(pthread_barrier_init(&barrier, NULL, 2) == 0 && pthread_attr_init(&attributes) == 0);
    ck_assert_int_eq(pthread_attr_setstacksize(&attributes, SMALL_STACK), 0);
    for (int i = 0; i < 2; i++)
        ck_assert_int_eq(pthread_create(&threads[i], &attributes, work, &workers[i]), 0);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    pthread_attr_destroy(&attributes);
    pthread_barrier_destroy(&barrier);
    close_host(first);
    close_host(second);
}
END_TEST

#ifdef __GLIBC__
/* New threads inherit the traps. Processors that cannot trap still have make_call()'s flags. */
START_TEST(a_host_that_traps_is_never_stopped)
{
    struct scene scene = standard_scene(_i % METHODS, 12);
    scene.shape = _i < METHODS ? mask : balls;
    scene.delivery = (enum delivery)((_i + _i / METHODS) % DELIVERIES);
    if (_i >= METHODS)
        scene.flow = (struct flow){0};
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const int traps = fegetexcept();
    compare_habits(&scene, with_threads(2), 0, _i % 4 == 3 ? CALLS : STEPPER_CALLS, 0);
    ck_assert_int_eq(fegetexcept(), traps);
}
END_TEST
#endif

/* The host changes the mode after OpenMP has started its threads, which keep the old one. */
START_TEST(threads_follow_the_hosts_rounding_mode)
{
    const struct scene scene = standard_scene(_i, 12);
    const int mode = (int[]){FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}[_i % 3];
    struct host *plain = open_host(&scene, plain_habits());
    struct host *threaded = open_host(&scene, with_threads(2));
    /* The threads start in the usual mode, and both steppers make their tables in it. */
    const struct results nearest = results_of(threaded, ADVANCE);
    free(results_of(plain, ADVANCE).values);
    ck_assert_int_eq(fesetround(mode), 0);
    compare_hosts(plain, threaded, 0, _i % 4 == 3 ? CALLS_WITHOUT_FILES : STEPPER_CALLS, 0);
    free(results_of(threaded, ADVANCE).values);
    expect_results(threaded, "rounding", nearest, 1e-10);
    ck_assert_int_eq(fegetround(), mode);
    fesetround(FE_TONEAREST);
    free(nearest.values);
    close_host(plain);
    close_host(threaded);
}
END_TEST

#ifdef __SSE2__
/* As in a program linked with -ffast-math, where a denormal is 0 to all but its bits. */
START_TEST(a_host_may_flush_denormals_to_zero)
{
    const unsigned flush = 0x8040, mode = _mm_getcsr();
    struct scene scene = standard_scene(3 + 4 * (_i % 2), 12);
    scene.steepness = (double[]){1, 1e-306}[_i / 2];
    _mm_setcsr(mode | flush);
    compare_habits(&scene, with_threads(2), 0, CALLS_WITHOUT_FILES, 0);
    ck_assert_uint_eq(_mm_getcsr() & flush, flush);
    _mm_setcsr(mode);
}
END_TEST
#endif

Suite *test_suite(void)
{
    Suite *suite = suite_create("process");
    TCase *tcase = add_case(suite, "process");
    tcase_add_loop_test(tcase, no_thread_starts_unless_asked_for, 0, METHODS);
    tcase_add_loop_test(tcase, callbacks_stay_on_the_calling_thread, 0, METHODS);
#ifdef _OPENMP
    tcase_add_test(tcase, the_environment_gives_threads_and_openmp_keeps_its_settings);
    tcase_add_loop_test(tcase, the_host_can_overrule_the_environment, 0, 2);
    tcase_add_loop_test(tcase, a_call_in_a_parallel_region_stays_on_its_thread, 0, METHODS);
#endif
    tcase_add_loop_test(tcase, two_host_threads_do_not_disturb_each_other, 2, 6);
#ifdef __GLIBC__
    tcase_add_loop_test(tcase, a_host_that_traps_is_never_stopped, 0, 2 * METHODS);
#endif
    tcase_add_loop_test(tcase, threads_follow_the_hosts_rounding_mode, 0, METHODS);
#ifdef __SSE2__
    tcase_add_loop_test(tcase, a_host_may_flush_denormals_to_zero, 0, 4);
#endif
    return suite;
}
