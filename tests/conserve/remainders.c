/* Specks, and volume that a piece cannot keep. */
#include "conserve/suites.h"

static const double h = 1.0 / 64;

/* The speck's nearest drop is the first, across a periodic side. */
static struct setup speck_between_drops(double radius, bool bubbles)
{
    return (struct setup){
        .dim = 2,
        .cells = 64,
        .sides = PERIODIC,
        .balls = {{{0.8, 0.5}, 0.1}, {{0.4, 0.5}, 0.1}, {{3.5 * h, 32.5 * h}, radius}},
        .bubbles = bubbles,
        .flow = diagonal};
}

static void measure_three(const struct run *run, double volumes[3])
{
    for (int i = 0; i < 3; i++) {
        struct ball around = run->setup.balls[i];
        around.radius += 3 * h;
        volumes[i] = volume_within(run, around);
    }
}

/* A speck of R = 0.5 cells falls under the default; one of 2.5 cells, which has full cells within,
 * under a least size of 25. */
START_TEST(a_speck_goes_to_the_nearest_drop)
{
    struct run *run = start_run(speck_between_drops(_i / 2 ? 2.5 * h : 0.5 * h, _i % 2));
    double before[3], after[3];
    if (_i / 2)
        OK(sdpls_stepper_set_least_piece(run->stepper, 25));
    measure_three(run, before);
    ck_assert_double_gt(before[2], 0.1 * h * h);
    for (int step = 0; step < 4; step++)
        OK(sdpls_stepper_step(run->stepper, 0, 0.1 * h));
    measure_three(run, after);
    ck_assert_double_eq(after[2], 0);
    KEPT(after[0], before[0] + before[2], 1e-11);
    KEPT(after[1], before[1], 1e-11);
    KEPT(handed_over_of(run), before[2], 1e-9);
    ck_assert_double_eq(unplaced_of(run), 0);
    end_run(run);
}
END_TEST

/* One of 19.6 cells is above a least size of 19, and the least size 0 keeps any. */
START_TEST(a_piece_above_the_least_size_stays)
{
    struct run *run = start_run(speck_between_drops(_i / 2 ? 2.5 * h : 0.5 * h, _i % 2));
    double before[3], after[3];
    OK(sdpls_stepper_set_least_piece(run->stepper, _i / 2 ? 19 : 0));
    measure_three(run, before);
    OK(sdpls_stepper_advance(run->stepper, 0, h));
    measure_three(run, after);
    for (int i = 0; i < 3; i++)
        KEPT(after[i], before[i], 1e-11);
    ck_assert_double_eq(handed_over_of(run), 0);
    end_run(run);
}
END_TEST

static void along_floor(const double x[3], double v[3])
{
    (void)x;
    v[1] = 1;
}

/* Half a disc of R = 3 cells, on either wall, has 14.1 cells. */
START_TEST(a_drop_on_a_wall_has_its_own_size)
{
    const struct ball on_wall = {{_i % 2, 0.3}, 3 * h}, around = {{_i % 2, 0.3}, 6 * h};
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 64,
                                               .sides = {SDPLS_BOUNDARY_WALL, SDPLS_BOUNDARY_WALL},
                                               .balls = {on_wall, {{0.5, 0.5}, 0.1}},
                                               .bubbles = _i / 2,
                                               .flow = along_floor});
    const double start = volume_within(run, around);
    OK(sdpls_stepper_set_least_piece(run->stepper, 13.5));
    OK(sdpls_stepper_step(run->stepper, 0, 0.1 * h));
    KEPT(volume_within(run, around), start, 1e-11);
    OK(sdpls_stepper_set_least_piece(run->stepper, 14.5));
    for (int step = 0; step < 4; step++)
        OK(sdpls_stepper_step(run->stepper, 0, 0.1 * h));
    ck_assert_double_eq(volume_within(run, around), 0);
    end_run(run);
}
END_TEST

START_TEST(a_lone_speck_stays)
{
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 64,
                                               .sides = PERIODIC,
                                               .balls = {{{3.5 * h, 32.5 * h}, 0.5 * h}},
                                               .flow = diagonal});
    const double start = volume_of(run);
    OK(sdpls_stepper_advance(run->stepper, 0, 10 * h));
    KEPT(volume_of(run), start, 1e-10);
    end_run(run);
}
END_TEST

static double fails_late(void *user, double t)
{
    (void)user;
    return t < 0.5 * h ? 1 : NAN;
}

/* The one piece that stays is too small to take, in one step, all that three others hand it. */
START_TEST(what_cannot_be_placed_is_reported)
{
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 64,
                                               .sides = PERIODIC,
                                               .balls = {{{0.2, 0.2}, 3.2 * h},
                                                         {{0.7, 0.2}, 3 * h},
                                                         {{0.2, 0.7}, 3 * h},
                                                         {{0.7, 0.7}, 3 * h}},
                                               .flow = diagonal,
                                               .bubbles = _i});
    const double start = volume_of(run);
    OK(sdpls_stepper_set_least_piece(run->stepper, 30));
    OK(sdpls_stepper_step(run->stepper, 0, 0.1 * h));
    ck_assert_double_gt(fabs(unplaced_of(run)), 10 * h * h);
    KEPT(volume_of(run) + unplaced_of(run), start, 1e-12);

    /* A call that fails takes back what its steps reported, with phi. */
    sdpls_field *again = phi_for(&run->setup, run->grid);
    const double unplaced = unplaced_of(run);
    memcpy(values_of(run->phi), values_of(again), cell_count(run->grid) * sizeof(double));
    OK(sdpls_velocity_set_separable(run->velocity, fails_late));
    OK(sdpls_stepper_set_dt_limit(run->stepper, 0.1 * h));
    ck_assert_int_ne(sdpls_stepper_advance(run->stepper, 0, h), SDPLS_OK);
    ck_assert_double_eq(unplaced_of(run), unplaced);
    sdpls_field_destroy(again);
    end_run(run);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    struct run *run = start_run(speck_between_drops(h, false));
    REFUSED(sdpls_stepper_set_conservative(NULL, 1), SDPLS_ERROR_ARGUMENT, "stepper is NULL");
    REFUSED(sdpls_stepper_set_least_piece(NULL, 1), SDPLS_ERROR_ARGUMENT, "stepper is NULL");
    REFUSED(sdpls_stepper_get_remainders(NULL, NULL, NULL), SDPLS_ERROR_ARGUMENT,
            "stepper is NULL");
    REFUSED(sdpls_stepper_set_least_piece(run->stepper, -1), SDPLS_ERROR_ARGUMENT, "negative");
    REFUSED(sdpls_stepper_set_least_piece(run->stepper, NAN), SDPLS_ERROR_ARGUMENT, "a NaN");
    REFUSED(sdpls_stepper_set_least_piece(run->stepper, INFINITY), SDPLS_ERROR_ARGUMENT, "finite");
    end_run(run);
}
END_TEST

void add_remainder_tests(Suite *suite)
{
    TCase *remainders = add_case(suite, "remainders");
    tcase_add_loop_test(remainders, a_speck_goes_to_the_nearest_drop, 0, 4);
    tcase_add_loop_test(remainders, a_piece_above_the_least_size_stays, 0, 4);
    tcase_add_loop_test(remainders, a_drop_on_a_wall_has_its_own_size, 0, 4);
    tcase_add_test(remainders, a_lone_speck_stays);
    tcase_add_loop_test(remainders, what_cannot_be_placed_is_reported, 0, 2);
    tcase_add_test(remainders, bad_arguments_are_refused);
}
