/* Level sets and flows that are flat, still, vast or tiny. Every call that make_call() or
 * results_of() makes is also checked for floating-point exceptions. */
#include "scenes/compare.h"
#include "scenes/random.h"

#include <fenv.h>
#include <float.h>

static void make_all_calls(const struct scene *scene, struct habits habits)
{
    struct host *host = open_host(scene, habits);
    for (int call = 0; call < (scene->seed % 4 == 3 ? CALLS : STEPPER_CALLS); call++)
        free(results_of(host, call).values);
    close_host(host);
}

START_TEST(a_constant_stays_constant)
{
    struct scene scene = standard_scene(_i % METHODS, 10);
    const double h = largest_spacing(&scene);
    scene.shape = constant;
    scene.steepness = (double[]){0, 0.3 * h, -h, 1}[_i / METHODS];
    use_isa(_i / METHODS % isa_count());
    make_all_calls(&scene, plain_habits());
    /* The restoring term is there to steepen a flat phi, which it does wherever fluid deforms. */
    for (scene.source = WITHOUT_SOURCE; scene.source <= SDPLS_SOURCE_RESTORING; scene.source++) {
        struct host *host = open_host(&scene, plain_habits());
        const double width = scene.band ? scene.band * h : INFINITY;
        OK(make_call(host, ADVANCE));
        double change = 0;
        for (size_t i = 0; i < scene_cells(&scene); i++)
            change = fmax(change, fabs(*host_value(host, PHI, i) - fmin(scene.steepness, width)));
        ck_assert_msg(change == 0, "source %d changed it by %g", scene.source, change);
        close_host(host);
    }
}
END_TEST

/* A ball on a cell's centre has a cone's tip there; two equal balls have a ridge between them, on
 * the centres or on the faces, and may touch. */
START_TEST(tips_and_ridges_give_finite_results)
{
    struct scene scene = standard_scene(_i % METHODS, 16);
    const int kind = _i / METHODS;
    const double h = largest_spacing(&scene), middle = kind == 2 ? 0.5 : 0.5 + 0.5 * h;
    scene.balls = kind == 0 ? 1 : 2;
    for (int ball = 0; ball < 2; ball++) {
        memcpy(scene.centre[ball], (double[]){middle + (ball ? 0.25 : -0.25), middle, middle},
               sizeof scene.centre[ball]);
        scene.radius[ball] = (double[]){1.2 * h, 0.25 - h, 0.25 - h, 0.25}[kind];
    }
    scene.source = kind % 2;
    use_isa(kind % isa_count());
    make_all_calls(&scene, plain_habits());
}
END_TEST

START_TEST(a_fluid_at_rest_allows_any_step_and_changes_nothing)
{
    struct scene scene = standard_scene(_i % METHODS, 10);
    scene.flow = (struct flow){0};
    scene.delivery = (enum delivery)(_i / METHODS);
    scene.shape = mask;
    scene.steepness = largest_spacing(&scene);
    struct host *host = open_host(&scene, plain_habits());
    const struct results before = read_results(host);
    double dt;
    feclearexcept(FE_ALL_EXCEPT);
    OK(sdpls_stepper_max_dt(host->stepper, 0, &dt));
    ck_assert(dt == DBL_MAX);
    OK(sdpls_stepper_step(host->stepper, 0, dt));
    OK(sdpls_stepper_advance(host->stepper, -1e300, 1e300));
    ck_assert_int_eq(fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), 0);
    expect_results(host, "rest", before, 0);
    free(before.values);
    close_host(host);
}
END_TEST

/* Whatever the sizes of the cells, of phi and of the speed, a call works or says why not. */
START_TEST(extreme_magnitudes_raise_no_exception)
{
    struct scene scene = random_scene(_i);
    struct habits habits = plain_habits();
    uint64_t random = ~(uint64_t)_i;
    const double lengths[] = {1e-27, 1e-9, 1, 1, 1e9, 1e29};
    const double values[] = {1e-320, 1e-300, 1e-160, 1e-100, 1e-30, 1, 1, 1e20, 1e38, 1e200};
    for (int axis = 0; axis < scene.dim; axis++)
        if (scene.cells[axis] >= 6)
            scene.cells[axis] = 6 + scene.cells[axis] % 8;
    habits.length = lengths[random_below(&random, 6)];
    habits.time = habits.length / values[3 + random_below(&random, 6)];
    scene.shape = (shape_fn[]){balls, balls, mask, noise}[random_below(&random, 4)];
    scene.steepness = values[random_below(&random, 10)] / fmax(habits.length, 1e-9);
    use_isa(_i % isa_count());
    struct host *host = open_host(&scene, habits);
    for (int call = 0; call < CALLS_WITHOUT_FILES; call++) {
        reset_host(host);
        const sdpls_status status = make_call(host, call);
        ck_assert_msg(status == SDPLS_OK || status == SDPLS_ERROR_VALUE ||
                          status == SDPLS_ERROR_NOT_FOUND,
                      "%s", sdpls_last_error());
    }
    close_host(host);
}
END_TEST

static double ball_volume(int dim, double radius)
{
    return dim == 2 ? M_PI * pow(radius, 2) : 4 * M_PI / 3 * pow(radius, 3);
}

/* The wall is thick enough for whole tiles in it to lie beyond the band. */
START_TEST(a_hollow_ball_keeps_its_signs_beyond_the_band)
{
    struct scene scene = standard_scene(_i, 40);
    const double h = largest_spacing(&scene), span = 0.1;
    scene.shape = shell;
    scene.radius[0] = 0.44;
    scene.radius[1] = 0.14;
    memcpy(scene.centre[0], (double[]){0.48, 0.5, 0.49}, sizeof scene.centre[0]);
    scene.flow = (struct flow){.shift = {0.4, -0.1, 0.2}};
    scene.band = scene.band ? 4 : 0;
    struct host *host = open_host(&scene, plain_habits());
    OK(sdpls_stepper_advance(host->stepper, 0, span));
    for (int axis = 0; axis < 3; axis++)
        scene.centre[0][axis] += span * scene.flow.shift[axis];
    size_t wrong = 0;
    for (size_t i = 0; i < scene_cells(&scene); i++) {
        double x[3];
        scene_centre(&scene, i, x);
        const double exact = shell(&scene, x);
        wrong += fabs(exact) > 0.5 * h && !(exact * *host_value(host, PHI, i) > 0);
    }
    ck_assert_uint_eq(wrong, 0);
    double volume;
    const double exact = ball_volume(scene.dim, 0.44) - ball_volume(scene.dim, 0.14);
    OK(sdpls_field_volume(host->fields[PHI].field, &volume));
    ck_assert_double_eq_tol(volume, exact,
                            (scene.scheme == SDPLS_SCHEME_WENO5 ? 1e-3 : 2e-2) * exact);
    close_host(host);
}
END_TEST

/* phi slopes, so that a side which extrapolated freely would bring an interface in. */
START_TEST(a_box_that_is_all_inside_stays_so)
{
    struct scene scene = standard_scene(_i % METHODS, 16);
    scene.radius[0] = _i < METHODS ? 1.15 : 5;
    struct host *host = open_host(&scene, plain_habits());
    double volume, area, largest = -1;
    OK(sdpls_stepper_advance(host->stepper, 0, scene.cells[2] < 64 ? 0.5 : 0.2));
    for (size_t i = 0; i < scene_cells(&scene); i++)
        largest = fmax(largest, *host_value(host, PHI, i));
    ck_assert_double_lt(largest, 0);
    OK(sdpls_field_volume(host->fields[PHI].field, &volume));
    OK(sdpls_field_area(host->fields[PHI].field, &area));
    ck_assert_double_eq_tol(volume, 1, 1e-14);
    ck_assert_double_eq(area, 0);
    close_host(host);
}
END_TEST

/* Gives each number in turn a value that compares with nothing, as a host's unset variable has. */
START_TEST(an_unset_argument_is_refused_without_an_exception)
{
    const struct scene scene = standard_scene(3, 0);
    struct host *host = open_host(&scene, plain_habits());
    sdpls_field *phi = host->fields[PHI].field, *out = host->fields[OUT].field;
    sdpls_stepper *stepper = host->stepper;
    sdpls_grid *grid;
    sdpls_vtk *vtk;
    double bad = (double[]){0, NAN, INFINITY, -INFINITY}[_i], dt;
    if (_i == 0)
        fill_with_unset(&bad, sizeof bad);
    const double point[] = {0.5, bad}, good[] = {1, 1};
    OK(sdpls_grid_set_boundary(host->grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_WALL));
    OK(sdpls_vtk_create(host->grid, &vtk));
    OK(sdpls_vtk_add_field(vtk, "phi", phi));
#define QUIETLY_REFUSED(call)                                                                      \
    do {                                                                                           \
        feclearexcept(FE_ALL_EXCEPT);                                                              \
        ck_assert_int_eq(call, SDPLS_ERROR_ARGUMENT);                                              \
        ck_assert_msg(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), #call);              \
    } while (0)
    QUIETLY_REFUSED(sdpls_grid_create(2, scene.cells, point, good, &grid));
    QUIETLY_REFUSED(sdpls_grid_create(2, scene.cells, (double[2]){0}, point, &grid));
    QUIETLY_REFUSED(sdpls_grid_set_contact_angle(host->grid, SDPLS_SIDE_X_LOWER, bad));
    QUIETLY_REFUSED(sdpls_source_set_cutoff(host->source, bad, 1));
    QUIETLY_REFUSED(sdpls_source_set_cutoff(host->source, 1, bad));
    QUIETLY_REFUSED(sdpls_stepper_set_cfl(stepper, bad));
    if (_i != 2)
        QUIETLY_REFUSED(sdpls_stepper_set_dt_limit(stepper, bad));
    QUIETLY_REFUSED(sdpls_stepper_max_dt(stepper, bad, &dt));
    QUIETLY_REFUSED(sdpls_stepper_step(stepper, bad, 1e-3));
    QUIETLY_REFUSED(sdpls_stepper_step(stepper, 0, bad));
    QUIETLY_REFUSED(sdpls_stepper_advance(stepper, bad, 1));
    QUIETLY_REFUSED(sdpls_stepper_advance(stepper, 0, bad));
    QUIETLY_REFUSED(sdpls_field_heaviside(phi, bad, out));
    QUIETLY_REFUSED(sdpls_field_delta(phi, bad, out));
    QUIETLY_REFUSED(sdpls_field_probe(phi, point, &dt, NULL, NULL, NULL));
    QUIETLY_REFUSED(
        sdpls_field_contact_point(phi, SDPLS_SIDE_Y_LOWER, point, NULL, &dt, NULL, NULL));
    QUIETLY_REFUSED(sdpls_field_set_sphere(phi, point, 1));
    QUIETLY_REFUSED(sdpls_field_set_sphere(phi, good, bad));
    QUIETLY_REFUSED(sdpls_field_set_plane(phi, point, good));
    QUIETLY_REFUSED(sdpls_field_set_plane(phi, good, point));
    QUIETLY_REFUSED(sdpls_field_correct_volume(phi, bad));
    QUIETLY_REFUSED(sdpls_vtk_write_frame(vtk, "never-written.pvd", bad));
    sdpls_vtk_destroy(vtk);
    close_host(host);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("values");
    TCase *tcase = add_case(suite, "values");
    tcase_add_loop_test(tcase, a_constant_stays_constant, 0, 4 * METHODS);
    tcase_add_loop_test(tcase, tips_and_ridges_give_finite_results, 0, 4 * METHODS);
    tcase_add_loop_test(tcase, a_fluid_at_rest_allows_any_step_and_changes_nothing, 0,
                        DELIVERIES * METHODS);
    tcase_add_loop_test(tcase, a_hollow_ball_keeps_its_signs_beyond_the_band, 0, METHODS);
    tcase_add_loop_test(tcase, a_box_that_is_all_inside_stays_so, 0, 2 * METHODS);
    tcase_add_loop_test(tcase, an_unset_argument_is_refused_without_an_exception, 0, 4);
    tcase_add_loop_test(add_case(suite, "extremes"), extreme_magnitudes_raise_no_exception, 0,
                        tests_are_long() ? 600 : 60);
    return suite;
}
