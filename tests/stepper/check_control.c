/* The settings of a stepper, its monitor, its count of work and the lifetime of its objects. */
#include "stepper/rig.h"

/* On 32 x 32 cells, sum(|v_a| / h_a) is 32. */
static const struct linear_flow drift = {.dim = 2, .shift = {0.75, -0.25}};
static const double centre[3] = {0.3, 0.6};

static struct rig drifting_drop(sdpls_scheme scheme)
{
    struct rig rig =
        make_rig(unit_grid(2, 32), steady_linear(&drift), SDPLS_SOURCE_RESTORING, scheme);
    OK(sdpls_field_set_sphere(rig.phi, centre, 0.2));
    return rig;
}

START_TEST(the_cfl_number_sets_the_largest_step)
{
    struct rig rig = drifting_drop((sdpls_scheme)_i);
    double dt;
    OK(sdpls_stepper_max_dt(rig.stepper, 0, &dt));
    ck_assert_double_eq_tol(32 * dt, _i == SDPLS_SCHEME_WENO5 ? 0.8 : 0.9, 1e-14);
    OK(sdpls_stepper_step(rig.stepper, 0, dt));
    OK(sdpls_stepper_set_cfl(rig.stepper, 0.25));
    REFUSED(sdpls_stepper_step(rig.stepper, 0, dt), SDPLS_ERROR_UNSTABLE, "stable 0.0078125");
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.125));
    ck_assert_int_eq(steps_of(&rig), 1 + 16);
    free_rig(&rig);
}
END_TEST

START_TEST(the_dt_limit_binds_advance_alone)
{
    struct rig rig = drifting_drop(SDPLS_SCHEME_WENO5);
    OK(sdpls_stepper_set_dt_limit(rig.stepper, 0.01));
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.1));
    ck_assert_int_eq(steps_of(&rig), 10);
    OK(sdpls_stepper_step(rig.stepper, 0.1, 0.025));
    OK(sdpls_stepper_set_step_limit(rig.stepper, 9));
    REFUSED(sdpls_stepper_advance(rig.stepper, 0, 0.1), SDPLS_ERROR_LIMIT, "limit of 9 steps");
    OK(sdpls_stepper_set_dt_limit(rig.stepper, INFINITY));
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.1));
    ck_assert_int_eq(steps_of(&rig), 10 + 1 + 4);
    free_rig(&rig);
}
END_TEST

struct log {
    int count, stop_at;
    double t[8], dt[8];
};

static int record(void *user, double t, double dt)
{
    struct log *log = user;
    ck_assert_int_lt(log->count, 8);
    log->t[log->count] = t;
    log->dt[log->count] = dt;
    return ++log->count == log->stop_at ? -1 : 0;
}

START_TEST(the_monitor_hears_of_each_step_of_a_span)
{
    struct rig rig = drifting_drop(SDPLS_SCHEME_WENO5);
    struct log log = {0};
    OK(sdpls_stepper_set_monitor(rig.stepper, record, &log));
    OK(sdpls_stepper_advance(rig.stepper, -0.01, 0.1));
    ck_assert_int_eq(log.count, 5);
    for (int step = 0; step < 5; step++) {
        ck_assert_double_eq_tol(log.dt[step], 0.022, 1e-15);
        ck_assert_double_eq_tol(log.t[step], -0.01 + 0.022 * (step + 1), 1e-15);
    }
    ck_assert_double_eq(log.t[4], 0.1);
    OK(sdpls_stepper_step(rig.stepper, 0.1, 0.01));
    OK(sdpls_stepper_set_monitor(rig.stepper, NULL, NULL));
    OK(sdpls_stepper_advance(rig.stepper, 0.11, 0.2));
    ck_assert_int_eq(log.count, 5);
    free_rig(&rig);
}
END_TEST

START_TEST(a_stopped_run_holds_the_steps_taken_and_can_go_on)
{
    struct rig rig = drifting_drop(SDPLS_SCHEME_WENO5),
               by_steps = drifting_drop(SDPLS_SCHEME_WENO5);
    struct log log = {.stop_at = 2};
    OK(sdpls_stepper_set_band(rig.stepper, 4 * _i));
    OK(sdpls_stepper_set_band(by_steps.stepper, 4 * _i));
    OK(sdpls_stepper_set_monitor(rig.stepper, record, &log));
    REFUSED(sdpls_stepper_advance(rig.stepper, 0, 0.125), SDPLS_STOPPED, "t = 0.05");
    OK(sdpls_stepper_step(by_steps.stepper, 0, log.dt[0]));
    OK(sdpls_stepper_step(by_steps.stepper, log.t[0], log.dt[1]));
    ck_assert(same_bits(rig.values, by_steps.values, rig.count));
    /* A stop at the last step stops nothing. */
    log.stop_at = 5;
    OK(sdpls_stepper_advance(rig.stepper, log.t[1], 0.125));
    ck_assert_int_eq(log.count, 5);
    free_rig(&rig);
    free_rig(&by_steps);
}
END_TEST

static int refused_entries;

static int enter_again(void *user, double t, double dt)
{
    sdpls_stepper *stepper = *(sdpls_stepper **)user;
    REFUSED(sdpls_stepper_step(stepper, t, dt), SDPLS_ERROR_ARGUMENT, "in use");
    REFUSED(sdpls_stepper_advance(stepper, t, t + dt), SDPLS_ERROR_ARGUMENT, "in use");
    REFUSED(sdpls_stepper_max_dt(stepper, t, &dt), SDPLS_ERROR_ARGUMENT, "in use");
    refused_entries++;
    return 0;
}

static int drift_and_enter(void *user, double t, size_t n, const double *x, double *out)
{
    enter_again(user, t, 0.01);
    return linear_value((void *)&drift, t, n, x, out);
}

START_TEST(callbacks_cannot_enter_their_own_stepper)
{
    struct rig plain = drifting_drop(SDPLS_SCHEME_WENO5), rig;
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(2, drift_and_enter, NULL, &rig.stepper, &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    rig = default_rig(unit_grid(2, 32), velocity);
    OK(sdpls_field_copy(plain.phi, rig.phi));
    OK(sdpls_stepper_set_monitor(rig.stepper, enter_again, &rig.stepper));
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.1));
    OK(sdpls_stepper_advance(plain.stepper, 0, 0.1));
    ck_assert_int_gt(refused_entries, 4);
    ck_assert(same_bits(rig.values, plain.values, rig.count));
    free_rig(&rig);
    free_rig(&plain);
}
END_TEST

static int step_another(void *user, double t, double dt)
{
    return sdpls_stepper_step(user, t - dt, dt) != SDPLS_OK;
}

START_TEST(a_monitor_may_drive_another_stepper)
{
    struct rig leader = drifting_drop(SDPLS_SCHEME_WENO5), led = drifting_drop(SDPLS_SCHEME_WENO5);
    OK(sdpls_stepper_set_monitor(leader.stepper, step_another, led.stepper));
    OK(sdpls_stepper_advance(leader.stepper, 0, 0.1));
    ck_assert(same_bits(leader.values, led.values, led.count));
    free_rig(&leader);
    free_rig(&led);
}
END_TEST

static void write_phi(struct rig *rig, int how)
{
    sdpls_field *other = new_field(rig->grid);
    sdpls_stepper *second;
    OK(sdpls_field_set_sphere(other, (double[]){0.6, 0.4}, 0.25));
    OK(sdpls_stepper_create(rig->phi, rig->velocity, NULL, SDPLS_SCHEME_UPWIND1, &second));
    switch (how) {
    case 0:
        OK(sdpls_field_set_sphere(rig->phi, centre, 0.1));
        break;
    case 1:
        OK(sdpls_field_set_plane(rig->phi, centre, centre));
        break;
    case 2:
        set_periodic_sphere(rig->phi, 2, centre, 0.1);
        break;
    case 3:
        OK(sdpls_field_copy(other, rig->phi));
        break;
    case 4:
        OK(sdpls_field_union(rig->phi, other));
        break;
    case 5:
        OK(sdpls_field_redistance(rig->phi));
        break;
    case 6:
        OK(sdpls_field_correct_volume(rig->phi, 0.1));
        break;
    case 7:
        OK(sdpls_field_fraction(other, rig->phi));
        break;
    case 8:
        OK(sdpls_field_normal(other, (sdpls_field *[]){rig->phi, other}));
        break;
    case 9:
        OK(sdpls_stepper_step(second, 0, 0.02));
        break;
    case 10:
        OK(sdpls_stepper_set_band(rig->stepper, 6));
        break;
    default:
        REFUSED(sdpls_stepper_step(rig->stepper, 0, 1), SDPLS_ERROR_UNSTABLE, "stable");
    }
    sdpls_stepper_destroy(second);
    sdpls_field_destroy(other);
}

enum { WRITES = 12 };

START_TEST(an_exclusive_stepper_sees_what_the_library_writes)
{
    struct rig rigs[2];
    for (int exclusive = 0; exclusive < 2; exclusive++) {
        struct rig *rig = &rigs[exclusive];
        *rig = drifting_drop(SDPLS_SCHEME_WENO5);
        OK(sdpls_stepper_set_band(rig->stepper, _i / WRITES * 4));
        OK(sdpls_stepper_set_exclusive(rig->stepper, exclusive));
        OK(sdpls_stepper_advance(rig->stepper, 0, 0.05));
        write_phi(rig, _i % WRITES);
        OK(sdpls_stepper_advance(rig->stepper, 0.05, 0.1));
    }
    ck_assert(same_bits(rigs[0].values, rigs[1].values, rigs[0].count));
    free_rig(&rigs[0]);
    free_rig(&rigs[1]);
}
END_TEST

START_TEST(an_exclusive_stepper_reads_the_array_only_when_told)
{
    struct rig rig = drifting_drop(SDPLS_SCHEME_WENO5);
    OK(sdpls_stepper_set_band(rig.stepper, 4 * _i));
    OK(sdpls_stepper_set_exclusive(rig.stepper, 1));
    OK(sdpls_stepper_step(rig.stepper, 0, 0.01));
    rig.values[31] = NAN;
    OK(sdpls_stepper_step(rig.stepper, 0, 0.01));
    rig.values[31] = NAN;
    OK(sdpls_stepper_set_exclusive(rig.stepper, 1));
    REFUSED(sdpls_stepper_step(rig.stepper, 0, 0.01), SDPLS_ERROR_VALUE, "cell 31, 0");
    free_rig(&rig);
}
END_TEST

START_TEST(work_is_counted_in_steps_cells_and_bytes)
{
    int64_t bytes[2], cell_steps[2];
    for (int banded = 0; banded < 2; banded++) {
        struct rig rig = default_rig(unit_grid(2, 250), steady_linear(&drift));
        double dt;
        OK(sdpls_stepper_set_band(rig.stepper, 4 * banded));
        OK(sdpls_field_set_sphere(rig.phi, centre, 0.1));
        OK(sdpls_stepper_max_dt(rig.stepper, 0, &dt));
        ck_assert_int_eq(steps_of(&rig) + cell_steps_of(&rig), 0);
        OK(sdpls_stepper_step(rig.stepper, 0, dt));
        OK(sdpls_stepper_advance(rig.stepper, 0, 1.5 * dt));
        ck_assert_int_eq(steps_of(&rig), 3);
        OK(sdpls_stepper_get_work(rig.stepper, NULL, &cell_steps[banded], &bytes[banded]));
        free_rig(&rig);
    }
    ck_assert_int_eq(cell_steps[0], 3 * 250 * 250);
    /* The ring is 50 pi cells long, and 8 wide before its neighbours are added. */
    ck_assert_double_eq_tol((double)cell_steps[1] / (3 * 50 * M_PI), 11, 3);
    ck_assert_int_ge(bytes[0], 250 * 250 * sizeof(double));
    ck_assert(bytes[1] > 0 && bytes[1] < bytes[0] / 4);
}
END_TEST

/* The stepper follows its grid and its band, as if it had been made after the change. */
START_TEST(settings_may_change_between_calls)
{
    struct rig rig = drifting_drop(SDPLS_SCHEME_WENO5);
    for (int change = 0; change < 6; change++) {
        struct rig fresh = drifting_drop(SDPLS_SCHEME_WENO5);
        OK(sdpls_field_copy(rig.phi, fresh.phi));
        for (int which = 0; which < 2; which++) {
            const struct rig *each = which ? &fresh : &rig;
            if (change % 2 == 0 || which)
                set_all_sides(each->grid,
                              change < 4 ? SDPLS_BOUNDARY_WALL : SDPLS_BOUNDARY_PERIODIC);
            if (change == 1 || change == 2)
                OK(sdpls_grid_set_contact_angle(each->grid, SDPLS_SIDE_X_LOWER, 1));
            if (change == 3)
                OK(sdpls_grid_clear_contact_angle(each->grid, SDPLS_SIDE_X_LOWER));
            OK(sdpls_stepper_set_band(each->stepper, change < 5 ? 8 : 0));
            OK(sdpls_stepper_set_threads(each->stepper, which ? 0 : 1 + change % 3));
            OK(sdpls_stepper_step(each->stepper, 0, 0.02));
        }
        ck_assert_msg(same_bits(rig.values, fresh.values, rig.count), "change %d", change);
        free_rig(&fresh);
    }
    free_rig(&rig);
}
END_TEST

static void destroy_handle(const struct rig *rig, int handle)
{
    switch (handle) {
    case 0:
        sdpls_stepper_destroy(rig->stepper);
        break;
    case 1:
        sdpls_grid_destroy(rig->grid);
        break;
    case 2:
        sdpls_field_destroy(rig->phi);
        break;
    case 3:
        sdpls_velocity_destroy(rig->velocity);
        break;
    default:
        sdpls_source_destroy(rig->source);
    }
}

/* All 120 orders. While the stepper lives it works, and phi's storage lives with it. */
START_TEST(handles_may_be_destroyed_in_any_order)
{
    for (int order = 0; order < 120; order++) {
        sdpls_grid *grid = unit_grid(2, 8);
        struct arrays arrays = sample_arrays(grid, SDPLS_AT_FACES, linear_value, (void *)&drift);
        struct rig rig = default_rig(grid, arrays.velocity);
        OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_WALL));
        OK(sdpls_field_set_plane(rig.phi, (double[]){0, 0}, (double[]){1, 0}));
        int left[5] = {0, 1, 2, 3, 4};
        bool has_stepper = true;
        for (int count = 5, digits = order; count > 0; digits /= count--) {
            const int handle = left[digits % count];
            left[digits % count] = left[count - 1];
            destroy_handle(&rig, handle);
            has_stepper = has_stepper && handle != 0;
            if (!has_stepper)
                continue;
            const double before = rig.values[0];
            OK(sdpls_stepper_step(rig.stepper, 0, 0.01));
            ck_assert_double_eq_tol(before - rig.values[0], 0.0075, 1e-12);
        }
        free_arrays(&arrays);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("control");
    TCase *tcase = add_case(suite, "control");
    tcase_add_loop_test(tcase, the_cfl_number_sets_the_largest_step, 0, 2);
    tcase_add_test(tcase, the_dt_limit_binds_advance_alone);
    tcase_add_test(tcase, the_monitor_hears_of_each_step_of_a_span);
    tcase_add_loop_test(tcase, a_stopped_run_holds_the_steps_taken_and_can_go_on, 0, 2);
    tcase_add_test(tcase, callbacks_cannot_enter_their_own_stepper);
    tcase_add_test(tcase, a_monitor_may_drive_another_stepper);
    tcase_add_loop_test(tcase, an_exclusive_stepper_sees_what_the_library_writes, 0, 2 * WRITES);
    tcase_add_loop_test(tcase, an_exclusive_stepper_reads_the_array_only_when_told, 0, 2);
    tcase_add_test(tcase, work_is_counted_in_steps_cells_and_bytes);
    tcase_add_test(tcase, settings_may_change_between_calls);
    tcase_add_test(tcase, handles_may_be_destroyed_in_any_order);
    return suite;
}
