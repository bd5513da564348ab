/* Memory runs out: at each allocation of each call in turn, and under a real limit. */
#include "faults/ledger.h"
#include "scenes/compare.h"

#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static int halve_angles(void *user, size_t n, const double *x, const double *measured,
                        double *wanted)
{
    (void)user, (void)x;
    for (size_t i = 0; i < n; i++)
        wanted[i] = measured[i] / 2;
    return 0;
}

/* A drop on a wall, whose band grows into new tiles and crosses a periodic side. */
static struct scene small_scene(int method)
{
    struct scene scene = standard_scene(method, 0);
    const int64_t cells[2][3] = {{70, 20, 1}, {26, 9, 7}};
    for (int axis = 0; axis < scene.dim; axis++) {
        scene.cells[axis] = cells[scene.dim - 2][axis];
        scene.size[axis] = (double)scene.cells[axis] / 32;
        scene.centre[0][axis] = axis == 1 ? 0.03 : 0.1;
    }
    scene.radius[0] = 0.11;
    scene.boundary[0] = scene.boundary[1] = SDPLS_BOUNDARY_PERIODIC;
    scene.boundary[SDPLS_SIDE_Y_LOWER] = SDPLS_BOUNDARY_WALL;
    scene.angle[SDPLS_SIDE_Y_LOWER] = 1;
    scene.angle_function = method % 3 == 1 ? halve_angles : NULL;
    scene.flow.shift[0] = -5;
    scene.delivery = (enum delivery[]){SEPARABLE, ON_FACES_WITH_END, ON_CELLS}[method % 3];
    scene.band = scene.band ? 4 : 0;
    scene.conservative = method % 4 == 0 || method % 4 == 3;
    return scene;
}

static void expect_no_memory(sdpls_status status)
{
    REFUSED(status, SDPLS_ERROR_MEMORY, "out of memory");
    ck_assert_msg(strncmp(sdpls_last_error(), "sdpls_", 6) == 0, "%s", sdpls_last_error());
}

/* False once the call has fewer allocations than that. */
static bool fail_one_allocation(struct host *host, int call, long nth, struct results expected)
{
    destroy_objects(host);
    ck_assert_msg(live_allocations() == 0, "%s leaks near allocation %ld", calls[call].name, nth);
    OK(create_objects(host));
    reset_host(host);
    const struct results before = read_results(host);
    fail_allocation(nth);
    const sdpls_status status = make_call(host, call);
    const bool failed = allocation_has_failed();
    if (failed) {
        expect_no_memory(status);
        expect_results(host, calls[call].name, before, 0);
        OK(make_call(host, call));
    }
    expect_results(host, calls[call].name, expected, 0);
    free(before.values);
    return failed;
}

START_TEST(each_allocation_of_each_call_may_fail)
{
    const struct scene scene = small_scene(_i);
    struct habits habits = plain_habits();
    habits.exclusive = _i % 2;
    habits.threads = _i == 3 ? 2 : 1;
    struct host *host = open_host(&scene, habits);
    /* Only the stepper's calls depend on the method. */
    for (int call = 0; call < (_i % 4 == 3 ? CALLS : STEPPER_CALLS); call++) {
        const struct results expected = results_of(host, call);
        long nth = 1;
        while (fail_one_allocation(host, call, nth, expected))
            nth++;
        ck_assert(nth > 1 || call >= STEPPER_CALLS);
        free(expected.values);
    }
    close_host(host);
    ck_assert_int_eq(live_allocations(), 0);
}
END_TEST

START_TEST(each_allocation_of_each_object_may_fail)
{
    const struct scene scene = small_scene(_i);
    struct host *host = open_host(&scene, plain_habits());
    long nth = 0;
    for (bool failed = true; failed;) {
        destroy_objects(host);
        ck_assert_int_eq(live_allocations(), 0);
        fail_allocation(++nth);
        const sdpls_status status = create_objects(host);
        failed = allocation_has_failed();
        if (failed)
            expect_no_memory(status);
    }
    ck_assert_int_gt(nth, 8);
    close_host(host);
}
END_TEST

START_TEST(no_call_reads_unset_memory_or_leaks)
{
    const struct scene scene = random_scene(_i);
    use_isa(_i % isa_count());
    struct host *host = open_host(&scene, plain_habits());
    for (int call = 0; call < CALLS; call++)
        free(results_of(host, call).values);
    close_host(host);
    ck_assert_int_eq(live_allocations(), 0);
}
END_TEST

/* A sanitizer has reserved terabytes already, so the limit is counted from the present size. */
static void limit_growth(rlim_t bytes)
{
    char text[32] = "";
    FILE *sizes = fopen("/proc/self/statm", "r");
    ck_assert(sizes && fgets(text, sizeof text, sizes) && fclose(sizes) == 0);
    struct rlimit limit;
    ck_assert_int_eq(getrlimit(RLIMIT_AS, &limit), 0);
    limit.rlim_cur = strtoull(text, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + bytes;
    ck_assert_int_eq(setrlimit(RLIMIT_AS, &limit), 0);
}

static int never_called(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t, (void)n, (void)x, (void)out;
    abort();
}

/* The host's array faults at any access, so the refusal comes before any work on it. */
START_TEST(a_grid_too_large_is_refused_at_once)
{
    const size_t bytes = sizeof(double) << 30;
    sdpls_grid *grid = unit_grid(_i, _i == 2 ? 1 << 15 : 1 << 10);
    sdpls_field *phi, *owner;
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    struct rlimit original;
    double *values = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(values != MAP_FAILED && getrlimit(RLIMIT_AS, &original) == 0);
    limit_growth(1 << 30);
    expect_no_memory(sdpls_field_create(grid, &owner));
    ck_assert_ptr_null(owner);
    OK(sdpls_field_wrap(grid, values, NULL, &phi));
    OK(sdpls_velocity_create_callback(_i, never_called, NULL, NULL, &velocity));
    OK(sdpls_stepper_create(phi, velocity, NULL, SDPLS_SCHEME_WENO5, &stepper));
    expect_no_memory(sdpls_stepper_advance(stepper, 0, 1));
    ck_assert_int_eq(setrlimit(RLIMIT_AS, &original), 0);
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    munmap(values, bytes);
    ck_assert_int_eq(live_allocations(), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("memory");
    TCase *tcase = add_case(suite, "memory");
    tcase_add_loop_test(tcase, each_allocation_of_each_call_may_fail, 0, METHODS);
    tcase_add_loop_test(tcase, each_allocation_of_each_object_may_fail, 0, 2);
    tcase_add_loop_test(tcase, no_call_reads_unset_memory_or_leaks, 0, tests_are_long() ? 100 : 16);
    if (access("/proc/self/statm", R_OK) == 0)
        tcase_add_loop_test(tcase, a_grid_too_large_is_refused_at_once, 2, 4);
    return suite;
}
