/* Liquid that enters through an open side. */
#include "support/ranks.h"
#include "sustained/pose.h"

/* A shape that the stream u = 1 carries in the case's x. */
struct arrival {
    const struct pose *pose;
    plane_function shape;
    double t;
    int calls, fail_at_call;
    double bad_value; /* given at that call; 0 makes it return 7 */
};

static int arriving(void *user, double t, size_t n, const double *x, double *phi)
{
    struct arrival *arrival = user;
    for (size_t i = 0; i < n; i++) {
        double p[2];
        case_point(arrival->pose, x + i, n, p);
        phi[i] = arrival->shape(p[0] - t, p[1]);
    }
    if (!arrival->fail_at_call || ++arrival->calls != arrival->fail_at_call)
        return 0;
    phi[n - 1] = arrival->bad_value;
    return arrival->bad_value == 0 ? 7 : 0;
}

static int arrived(void *user, size_t n, const double *x, double *phi)
{
    return arriving(user, ((struct arrival *)user)->t, n, x, phi);
}

static double stream(double x, double y)
{
    (void)x;
    return y;
}

static double drop(double x, double y)
{
    return hypot(x + 0.3, y - 0.51) - 0.2;
}

static double drop_at_the_side(double x, double y)
{
    return drop(x - 0.099, y);
}

static double wave(double x, double y)
{
    return (y - 0.5 - 0.05 * sin(2 * M_PI * x)) / hypot(1, 0.1 * M_PI * cos(2 * M_PI * x));
}

static double empty(double x, double y)
{
    (void)x, (void)y;
    return 1;
}

/* In cells, over those that the exact interface passes. */
static double miss(const struct posed_run *run, struct arrival *arrival)
{
    sdpls_field *exact = new_field(run->rig.grid);
    OK(sdpls_field_fill(exact, arrived, arrival));
    double largest = 0;
    size_t near = 0, wrong_sign = 0;
    for (size_t i = 0; i < run->rig.count; i++) {
        const double wanted = values_of(exact)[i] * run->pose.cells;
        const double got = run->rig.values[i] * run->pose.cells;
        near += fabs(wanted) <= 0.5;
        wrong_sign += fabs(wanted) > 0.5 && (wanted < 0) != (got < 0);
        largest = fmax(largest, fabs(wanted) <= 0.5 ? fabs(got - wanted) : 0);
    }
    ck_assert_uint_gt(near, 0);
    ck_assert_uint_eq(wrong_sign, 0);
    sdpls_field_destroy(exact);
    return largest;
}

static double let_in(struct pose pose, plane_function shape, plane_function start)
{
    struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_OPEN, stream, start);
    struct arrival arrival = {.pose = &pose, .shape = shape, .t = 0.8};
    OK(sdpls_stepper_set_inflow(run.rig.stepper, posed_side(&pose, SDPLS_SIDE_X_LOWER), arriving,
                                &arrival));
    OK(sdpls_stepper_advance(run.rig.stepper, 0, arrival.t));
    const double result = miss(&run, &arrival);
    free_posed(&run);
    return result;
}

START_TEST(a_drop_and_a_wave_come_in)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        AT_MOST(let_in(pose, drop, drop), 0.02);
        AT_MOST(let_in(pose, wave, wave), 0.02);
        AT_MOST(let_in(pose, drop, empty), 0.02);
        /* The box knows nothing of this one, which touches it from the start. */
        AT_MOST(let_in(pose, drop_at_the_side, empty), 0.05);
    }
}
END_TEST

static int slanted_sphere(void *user, double t, size_t n, const double *x, double *phi)
{
    const struct linear_flow *flow = user;
    for (size_t i = 0; i < n; i++) {
        double square = 0;
        for (size_t a = 0; a < 3; a++)
            square += pow(x[a * n + i] - 0.5 - (t - 1) * flow->shift[a], 2);
        phi[i] = sqrt(square) - 0.3;
    }
    return 0;
}

/* It comes over a corner of the box, and the sides where the fluid leaves have the inflow too. */
START_TEST(a_sphere_comes_in_through_three_sides)
{
    const struct linear_flow flow = {.dim = 3, .shift = {0.8, -0.7, 0.9}};
    struct rig rig = default_rig(unit_grid(3, 32), steady_linear(&flow));
    OK(sdpls_stepper_set_band(rig.stepper, 8));
    for (int side = 0; side < 6; side++)
        OK(sdpls_stepper_set_inflow(rig.stepper, (sdpls_side)side, slanted_sphere, (void *)&flow));
    OK(sdpls_field_set_sphere(rig.phi, (double[]){9, 9, 9}, 1));
    OK(sdpls_stepper_advance(rig.stepper, 0, 1));
    AT_MOST(error_near_sphere(&rig, (double[]){0.5, 0.5, 0.5}, 0.3, 1.0 / 32) * 32, 0.02);
    free_rig(&rig);
}
END_TEST

static double slanted_front(double x, double y)
{
    return 0.8 * (x + 0.1) + 0.6 * y;
}

/* Upwind differences of a plane are exact. */
START_TEST(the_first_order_scheme_lets_a_plane_in_exactly)
{
    const struct pose pose = {2, 32, 0, {1, 0}, {true, false}};
    const struct linear_flow flow = {.dim = 2, .shift = {0, -1}};
    for (int source = NO_SOURCE; source <= SDPLS_SOURCE_RESTORING; source++)
        for (int band = 0; band <= 40; band += 40) {
            struct posed_run run = {.pose = pose};
            run.rig =
                make_rig(unit_grid(2, 32), steady_linear(&flow), source, SDPLS_SCHEME_UPWIND1);
            struct arrival arrival = {.pose = &pose, .shape = slanted_front};
            OK(sdpls_stepper_set_band(run.rig.stepper, 2 * band));
            OK(sdpls_field_fill(run.rig.phi, arrived, &arrival));
            OK(sdpls_stepper_set_inflow(run.rig.stepper, SDPLS_SIDE_Y_UPPER, arriving, &arrival));
            OK(sdpls_stepper_advance(run.rig.stepper, 0, arrival.t = 0.7));
            AT_MOST(miss(&run, &arrival), 1e-12);
            free_posed(&run);
        }
}
END_TEST

/* Its error of first order is about h t / 2R, which is 2 cells per unit of time here. */
START_TEST(a_first_order_band_wakes_from_the_side)
{
    const struct pose pose = {2, 64, 0, {0, 1}, {false, false}};
    const struct linear_flow flow = {.dim = 2, .shift = {1}};
    struct rig rig = make_rig(unit_grid(2, 64), steady_linear(&flow), SDPLS_SOURCE_RESTORING,
                              SDPLS_SCHEME_UPWIND1);
    struct arrival arrival = {.pose = &pose, .shape = drop};
    OK(sdpls_stepper_set_band(rig.stepper, 6));
    OK(sdpls_field_set_sphere(rig.phi, (double[]){9, 9}, 1));
    OK(sdpls_stepper_set_inflow(rig.stepper, SDPLS_SIDE_X_LOWER, arriving, &arrival));
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.6));
    AT_MOST(error_near_sphere(&rig, (double[]){0.3, 0.51, 0}, 0.2, 1.0 / 64) * 64, 0.5);
    free_rig(&rig);
}
END_TEST

struct shared_run {
    sdpls_field *phi;
    int band, failing_rank;
    sdpls_scheme scheme;
    sdpls_status status[TEST_RANKS];
};

static void run_part(sdpls_grid *part, int rank, void *context)
{
    static const struct pose pose = {2, 40, 0, {0, 1}, {false, false}};
    static const struct linear_flow flow = {2, {1, -0.2}, {{0}, {0.3}}};
    struct shared_run *run = context;
    struct arrival arrival = {&pose, drop, .fail_at_call = run->failing_rank ? 50 : 0};
    sdpls_field *phi = part_of(part, run->phi);
    sdpls_velocity *velocity = steady_linear(&flow);
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(phi, velocity, source, run->scheme, &stepper));
    OK(sdpls_stepper_set_band(stepper, run->band));
    for (int side = 0; side < 4; side++)
        if (side != 1 || rank != -run->failing_rank || rank == 0)
            OK(sdpls_stepper_set_inflow(stepper, (sdpls_side)side, arriving, &arrival));
    run->status[rank] = sdpls_stepper_advance(stepper, 0, 0.7);
    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(phi);
}

static sdpls_field *empty_box(sdpls_grid *grid)
{
    sdpls_field *phi = new_field(grid);
    OK(sdpls_field_set_sphere(phi, (double[]){-0.3, 0.51}, 0.2));
    return phi;
}

START_TEST(ranks_give_the_serial_bits)
{
    sdpls_grid *grid = unit_grid(2, 40);
    for (int index = 0; index < 4; index++) {
        struct shared_run serial = {
            empty_box(grid), index / 2 * 5, 0, (sdpls_scheme)(index % 2), {0}};
        struct shared_run shared = serial;
        shared.phi = empty_box(grid);
        run_part(grid, 0, &serial);
        run_on_ranks(grid, NULL, run_part, &shared);
        double volume;
        OK(sdpls_field_volume(shared.phi, &volume));
        ck_assert_double_gt(volume, 0.1);
        ck_assert(same_bits(values_of(serial.phi), values_of(shared.phi), cell_count(grid)));
        sdpls_field_destroy(serial.phi);
        sdpls_field_destroy(shared.phi);
    }
    sdpls_grid_destroy(grid);
}
END_TEST

/* The callback fails on each rank that has a side, or one rank lacks an inflow. */
START_TEST(a_failure_reaches_all_ranks)
{
    sdpls_grid *grid = unit_grid(2, 40);
    sdpls_field *start = empty_box(grid);
    for (int failing = -3; failing <= 1; failing += 4) {
        struct shared_run run = {empty_box(grid), 5, failing, SDPLS_SCHEME_WENO5, {0}};
        run_on_ranks(grid, NULL, run_part, &run);
        for (int rank = 0; rank < TEST_RANKS; rank++)
            ck_assert_int_eq(run.status[rank],
                             failing > 0 ? SDPLS_ERROR_CALLBACK : SDPLS_ERROR_ARGUMENT);
        ck_assert(same_bits(values_of(start), values_of(run.phi), cell_count(grid)));
        sdpls_field_destroy(run.phi);
    }
    sdpls_field_destroy(start);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(bad_inflows_are_named_and_change_nothing)
{
    const struct pose pose = {2, 32, 0, {0, 1}, {false, false}};
    struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_OPEN, stream, drop);
    sdpls_stepper *stepper = run.rig.stepper;
    double *start = copy_of_phi(&run.rig);
    struct arrival arrival = {&pose, drop, .fail_at_call = 500};
    REFUSED(sdpls_stepper_set_inflow(NULL, SDPLS_SIDE_X_LOWER, arriving, NULL),
            SDPLS_ERROR_ARGUMENT, "stepper is NULL");
    REFUSED(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_Z_LOWER, arriving, NULL),
            SDPLS_ERROR_ARGUMENT, "side = 4");
    OK(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER, arriving, &arrival));
    REFUSED(sdpls_stepper_advance(stepper, 0, 1), SDPLS_ERROR_CALLBACK,
            "inflow callback of side 0");
    arrival = (struct arrival){&pose, drop, .fail_at_call = 500, .bad_value = NAN};
    REFUSED(sdpls_stepper_advance(stepper, 0, 1), SDPLS_ERROR_VALUE, "NaN at cell -1");
    OK(sdpls_grid_set_boundary(run.rig.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_WALL));
    REFUSED(sdpls_stepper_advance(stepper, 0, 1), SDPLS_ERROR_ARGUMENT, "side 0 is not open");
    REFUSED(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER, arriving, &arrival),
            SDPLS_ERROR_ARGUMENT, "side 0 is not open");
    ck_assert(same_bits(start, run.rig.values, run.rig.count));
    OK(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER, NULL, NULL));
    OK(sdpls_stepper_advance(stepper, 0, 1));
    ck_assert_int_eq(count_drops(&run.rig), 0);
    free(start);
    free_posed(&run);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("inflow");
    add_numerical_test(suite, a_drop_and_a_wave_come_in);
    add_numerical_test(suite, the_first_order_scheme_lets_a_plane_in_exactly);
    TCase *calls = add_case(suite, "calls");
    tcase_add_test(calls, a_sphere_comes_in_through_three_sides);
    tcase_add_test(calls, a_first_order_band_wakes_from_the_side);
    tcase_add_test(calls, ranks_give_the_serial_bits);
    tcase_add_test(calls, a_failure_reaches_all_ranks);
    tcase_add_test(calls, bad_inflows_are_named_and_change_nothing);
    return suite;
}
