/* Times that rounding spoils, and velocities that cannot be right. */
#include "support/ranks.h"
#include "sustained/pose.h"

static const struct linear_flow stream = {.dim = 2, .shift = {1}};

static struct rig front_at(double x, sdpls_velocity *velocity, sdpls_grid *grid)
{
    struct rig rig = default_rig(grid, velocity);
    OK(sdpls_field_set_plane(rig.phi, (double[]){x, 0}, (double[]){1, 0}));
    return rig;
}

START_TEST(an_end_that_rounding_put_before_the_start_is_the_start)
{
    struct rig rig = front_at(0.3, steady_linear(&stream), unit_grid(2, 16));
    double *start = copy_of_phi(&rig);
    OK(sdpls_stepper_advance(rig.stepper, 0.1 + 0.2, 0.3));
    OK(sdpls_stepper_advance(rig.stepper, -0.3, -0.1 - 0.2));
    ck_assert(same_bits(start, rig.values, rig.count));
    REFUSED(sdpls_stepper_advance(rig.stepper, 0.25 + 1e-12, 0.25), SDPLS_ERROR_ARGUMENT,
            "end = 0.25 is before start = 0.25000000000");
    free(start);
    free_rig(&rig);
}
END_TEST

static int note_time(void *user, double t, double dt)
{
    (void)dt;
    *(double *)user = t;
    return 0;
}

START_TEST(a_late_start_moves_the_right_distance)
{
    static const double starts[] = {1e7, 1e11, 1e14, -1e14, 1e15};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        struct rig rig = front_at(0.4, steady_linear(&stream), unit_grid(2, 64));
        double reached = 0;
        OK(sdpls_stepper_set_monitor(rig.stepper, note_time, &reached));
        OK(sdpls_stepper_advance(rig.stepper, starts[i], starts[i] + 0.25));
        ck_assert_double_eq_tol(volume_of(&rig), 0.65, 1e-6);
        ck_assert_double_eq(reached, starts[i] + 0.25);
        free_rig(&rig);
    }
}
END_TEST

/* The speed rises from 0 to 1 over the step, so the front moves by half of dt. */
START_TEST(a_late_step_follows_its_end_arrays)
{
    sdpls_grid *grid = unit_grid(2, 16);
    const double rest = 0, one = 1;
    const ptrdiff_t everywhere[] = {0, 0};
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    for (int axis = 0; axis < 2; axis++) {
        OK(sdpls_velocity_set_component(velocity, axis, &rest, everywhere));
        OK(sdpls_velocity_set_end_component(velocity, axis, axis ? &rest : &one, everywhere));
    }
    struct rig rig = front_at(0.7, velocity, grid);
    OK(sdpls_stepper_step(rig.stepper, 1e16, 0.02));
    ck_assert_double_eq_tol(volume_of(&rig), 0.71, 1e-9);
    free_rig(&rig);
}
END_TEST

START_TEST(a_blown_up_flow_is_refused_at_once_with_its_cell_and_speed)
{
    for (int scheme = 0; scheme < 2; scheme++) {
        sdpls_grid *grid = unit_grid(2, 32);
        struct arrays arrays =
            sample_arrays(grid, (sdpls_placement)scheme, linear_value, (void *)&stream);
        struct rig rig =
            make_rig(grid, arrays.velocity, SDPLS_SOURCE_RESTORING, (sdpls_scheme)scheme);
        OK(sdpls_field_set_sphere(rig.phi, (double[]){0.5, 0.5}, 0.2));
        OK(sdpls_stepper_set_step_limit(rig.stepper, 100));
        /* On faces, it is the upper one of cell (6, 20). */
        arrays.component[0][scheme ? 20 * 32 + 6 : 20 * 33 + 7] = -1e6;
        REFUSED(sdpls_stepper_advance(rig.stepper, 0, 0.01), SDPLS_ERROR_LIMIT,
                "the speed is 1e+06 at cell 6, 20");
        ck_assert_int_eq(steps_of(&rig), 0);
        free_rig(&rig);
        free_arrays(&arrays);
    }
}
END_TEST

static double own_factor(void *user, double t)
{
    (void)t;
    return ((const struct linear_flow *)user)->shift[2];
}

static void advance_with_own_factor(sdpls_grid *part, int rank, void *whole)
{
    struct linear_flow flow = {.dim = 2, .shift = {1, 0, rank == 3 ? 1.1 : 1}};
    sdpls_field *phi = part_of(part, whole);
    sdpls_velocity *velocity = steady_linear(&flow);
    sdpls_stepper *stepper;
    OK(sdpls_velocity_set_separable(velocity, own_factor));
    OK(sdpls_stepper_create(phi, velocity, NULL, SDPLS_SCHEME_WENO5, &stepper));
    REFUSED(sdpls_stepper_advance(stepper, 0, 0.5), SDPLS_ERROR_ARGUMENT,
            "the ranks disagree on the value of the velocity's factor");
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(phi);
}

START_TEST(ranks_whose_factors_differ_are_all_refused)
{
    struct rig rig = front_at(0.3, steady_linear(&stream), unit_grid(2, 32));
    run_on_ranks(rig.grid, NULL, advance_with_own_factor, rig.phi);
    free_rig(&rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("clock");
    TCase *clock = add_case(suite, "clock");
    tcase_add_test(clock, an_end_that_rounding_put_before_the_start_is_the_start);
    tcase_add_test(clock, a_late_start_moves_the_right_distance);
    tcase_add_test(clock, a_late_step_follows_its_end_arrays);
    tcase_add_test(clock, a_blown_up_flow_is_refused_at_once_with_its_cell_and_speed);
    tcase_add_test(clock, ranks_whose_factors_differ_are_all_refused);
    return suite;
}
