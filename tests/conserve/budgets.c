/* Volume changes by what flows through the sides and by real divergence, and by nothing else. */
#include "conserve/suites.h"

static double growth(struct setup setup, double end)
{
    struct run *run = start_run(setup);
    const double start = volume_of(run);
    OK(sdpls_stepper_set_dt_limit(run->stepper, 0.015));
    OK(sdpls_stepper_advance(run->stepper, 0, end));
    const double ratio = volume_of(run) / start;
    ck_assert_double_eq(unplaced_of(run), 0);
    end_run(run);
    return ratio;
}

static void expansion(const double x[3], double v[3])
{
    for (int axis = 0; axis < 3; axis++)
        v[axis] = x[axis] - 0.5;
}

/* A drop of three cells is too coarse for phi alone to grow it rightly. */
START_TEST(a_drop_expands)
{
    const int dim = _i == SUPPLIES ? 3 : 2;
    const struct setup setup = {.dim = dim,
                                .cells = 32,
                                .balls = {{{0.51, 0.48, 0.5}, 3.0 / 32}},
                                .flow = expansion,
                                .supply = _i % SUPPLIES,
                                .band = 8};
    KEPT(growth(setup, 0.8), exp(dim * 0.8), 5e-4);
}
END_TEST

static void slow_expansion_in_a_stream(const double x[3], double v[3])
{
    v[0] = 1;
    v[1] = 0.01 * (x[1] - 0.5);
}

START_TEST(a_slow_expansion_is_not_lost_in_a_fast_stream)
{
    const struct setup setup = {.dim = 2,
                                .cells = 64,
                                .sides = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_PERIODIC},
                                .balls = {{{0.5, 0.5}, 0.1}},
                                .flow = slow_expansion_in_a_stream,
                                .supply = _i};
    KEPT(growth(setup, 1), exp(0.01), 1e-6);
}
END_TEST

/* The source has the strength 2 pi 0.01, and lies within r = 0.05. */
static void point_source(const double x[3], double v[3])
{
    const double square = fmax(pow(x[0] - 0.5, 2) + pow(x[1] - 0.5, 2), 0.05 * 0.05);
    v[0] = 0.01 * (x[0] - 0.5) / square;
    v[1] = 0.01 * (x[1] - 0.5) / square;
}

/* The flow has no divergence anywhere near the interface. */
START_TEST(a_source_within_feeds_a_drop)
{
    const struct setup setup = {
        .dim = 2, .cells = 64, .balls = {{{0.5, 0.5}, 0.15}}, .flow = point_source, .supply = _i};
    KEPT(growth(setup, 2), 1 + 2 * 0.02 / (0.15 * 0.15), 2e-3);
}
END_TEST

/* The wave numbers differ between the axes, so that the errors of samples do not cancel. */
static void uneven_cells(const double x[3], double v[3])
{
    v[0] = sin(PI * x[0]) * cos(3 * PI * x[1]);
    v[1] = -cos(PI * x[0]) * sin(3 * PI * x[1]) / 3;
}

/* What a pressure solver might leave: a smooth divergence, and noise. */
static void unconverged_stream(const double x[3], double v[3])
{
    v[0] = 1 + 1e-7 * sin(1e5 * x[0] * x[1]);
    v[1] = 1e-4 * (x[1] - 0.5);
}

START_TEST(noise_does_not_become_drift)
{
    struct setup setup = {.dim = 2,
                          .cells = 48,
                          .sides = WALLS,
                          .balls = {{{0.4, 0.45}, 0.2}},
                          .flow = uneven_cells,
                          .supply = _i};
    KEPT(growth(setup, 0.5), 1, 1e-11);
    setup.flow = unconverged_stream;
    setup.sides[0] = setup.sides[1] = SDPLS_BOUNDARY_PERIODIC;
    KEPT(growth(setup, 0.5), 1, 1e-11);
}
END_TEST

static void creeping_strain(const double x[3], double v[3])
{
    v[0] = 1e-3 * (x[0] - 0.5);
    v[1] = -0.99e-3 * (x[1] - 0.5);
}

static void creeping_expansion(const double x[3], double v[3])
{
    v[0] = 5e-6 * (x[0] - 0.5);
    v[1] = 5e-6 * (x[1] - 0.5);
}

/* Both have a divergence of 1.5e-7 per step, as a solver leaves in a fluid that is nearly at rest.
 */
START_TEST(a_slow_flow_expands_only_if_that_is_what_it_does)
{
    struct setup setup = {
        .dim = 2, .cells = 32, .balls = {{{0.5, 0.5}, 0.2}}, .flow = creeping_strain};
    KEPT(growth(setup, 0.3), 1, 1e-12);
    setup.flow = creeping_expansion;
    KEPT(growth(setup, 0.3), exp(3e-6), 1e-10);
}
END_TEST

static double low_level(const double x[3])
{
    return x[1] - 0.25;
}

/* 0.01 enters through the floor per unit of time, under a swirl that is a hundred times as fast. */
static double filling_stream(double x, double y)
{
    return -0.01 * x + pow(sin(PI * x) * sin(PI * y), 2) / PI;
}

START_TEST(a_tank_fills_by_what_flows_in)
{
    const struct setup setup = {.dim = 2,
                                .cells = 48,
                                .sides = {SDPLS_BOUNDARY_WALL, SDPLS_BOUNDARY_WALL},
                                .shape = low_level,
                                .stream = filling_stream,
                                .band = _i ? 8 : 0};
    KEPT(growth(setup, 1), 0.26 / 0.25, 1e-10);
}
END_TEST

/* Half of it is out at t = 0.25. A drop that stays must not inherit any of the other's errors. */
START_TEST(a_drop_flows_out)
{
    const int dim = 2 + _i / 2;
    struct run *run =
        start_run((struct setup){.dim = dim,
                                 .cells = dim == 2 ? 64 : 32,
                                 .balls = {{{0.75, 0.5, 0.5}, 0.18}, {{0.15, 0.5, 0.5}, 0.1}},
                                 .flow = along_x,
                                 .supply = AS_FACE_SAMPLES,
                                 .bubbles = _i % 2,
                                 .band = 8});
    const double leaving = volume_within(run, (struct ball){{0.75, 0.5, 0.5}, 0.25});
    const double staying = volume_within(run, (struct ball){{0.15, 0.5, 0.5}, 0.2});
    OK(sdpls_stepper_advance(run->stepper, 0, 0.25));
    KEPT(volume_within(run, (struct ball){{1, 0.5, 0.5}, 0.25}), leaving / 2, 5e-3);
    OK(sdpls_stepper_advance(run->stepper, 0.25, 0.5));
    KEPT(volume_within(run, (struct ball){{0.5, 0.5, 0.5}, 1}), staying, 1e-10);
    ck_assert_double_eq(unplaced_of(run), 0);
    end_run(run);
}
END_TEST

static int coming_drop(void *user, double t, size_t n, const double *x, double *phi)
{
    (void)user;
    for (size_t i = 0; i < n; i++)
        phi[i] = hypot(x[i] + 0.25 - t, x[n + i] - 0.47) - 0.2;
    return 0;
}

/* The box is empty at first. Half of the drop is in at t = 0.25, and all of it at t = 0.45. */
START_TEST(a_drop_flows_in)
{
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 64,
                                               .balls = {{{-0.25, 0.47}, 0.2}},
                                               .flow = along_x,
                                               .supply = AS_FACE_SAMPLES,
                                               .band = _i ? 5 : 0});
    OK(sdpls_stepper_set_inflow(run->stepper, SDPLS_SIDE_X_LOWER, coming_drop, NULL));
    OK(sdpls_stepper_advance(run->stepper, 0, 0.25));
    KEPT(volume_of(run), PI * 0.02, 1e-3);
    OK(sdpls_stepper_advance(run->stepper, 0.25, 0.5));
    const double whole = volume_of(run);
    KEPT(whole, PI * 0.04, 1e-3);
    OK(sdpls_stepper_advance(run->stepper, 0.5, 0.75));
    KEPT(volume_of(run), whole, 1e-12);
    double centroid[2];
    OK(sdpls_field_centroid(run->phi, centroid));
    AT_MOST(hypot(centroid[0] - 0.5, centroid[1] - 0.47), 0.02 / 64);
    end_run(run);
}
END_TEST

static double front(const double x[3])
{
    return x[0] - 0.803;
}

/* The whole side is wetted within one step. */
START_TEST(a_front_flows_out)
{
    struct run *run =
        start_run((struct setup){.dim = 2, .cells = 32, .shape = front, .flow = along_x});
    for (int i = 1; i <= 30; i++) {
        OK(sdpls_stepper_advance(run->stepper, 0.01 * (i - 1), 0.01 * i));
        KEPT(volume_of(run), fmin(0.803 + 0.01 * i, 1), 1e-10);
    }
    ck_assert_double_eq(unplaced_of(run), 0);
    end_run(run);
}
END_TEST

static void channel(const double x[3], double v[3])
{
    v[0] = 4 * x[1] * (1 - x[1]);
}

static double river(const double x[3])
{
    return x[1] - 0.403;
}

START_TEST(a_river_keeps_its_level)
{
    const struct setup setup = {.dim = 2,
                                .cells = 32,
                                .sides = {SDPLS_BOUNDARY_OPEN, SDPLS_BOUNDARY_OPEN,
                                          SDPLS_BOUNDARY_WALL, SDPLS_BOUNDARY_WALL},
                                .shape = river,
                                .flow = channel,
                                .supply = _i};
    KEPT(growth(setup, 4), 1, 1e-10);
}
END_TEST

/* Both arrays of a step, and a formula's factor, count with their mean over it. */
static double doubling(void *user, double t)
{
    (void)user;
    return 2 * t;
}

START_TEST(the_velocity_changes_in_time)
{
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 32,
                                               .balls = {{{0.51, 0.48}, 0.1}},
                                               .flow = expansion,
                                               .supply = _i ? AS_FACE_SAMPLES : AS_STEADY_FORMULA});
    const double start = volume_of(run), at_rest = 0;
    if (_i == 0)
        OK(sdpls_velocity_set_separable(run->velocity, doubling));
    for (int axis = 0; _i == 1 && axis < 2; axis++)
        OK(sdpls_velocity_set_end_component(run->velocity, axis, &at_rest, (ptrdiff_t[]){0, 0}));
    OK(sdpls_stepper_set_dt_limit(run->stepper, 0.02));
    OK(sdpls_stepper_advance(run->stepper, 0, 1));
    KEPT(volume_of(run), start * exp(_i ? 1 : 2), 5e-4);
    end_run(run);
}
END_TEST

void add_budget_tests(Suite *suite)
{
    TCase *budgets = add_case(suite, "budgets");
    add_some(budgets, a_drop_expands, SUPPLIES + 1, 0, 3);
    add_some(budgets, a_slow_expansion_is_not_lost_in_a_fast_stream, SUPPLIES, 2, 2);
    add_some(budgets, a_source_within_feeds_a_drop, SUPPLIES, 2, 2);
    tcase_add_loop_test(budgets, noise_does_not_become_drift, 0, SUPPLIES);
    tcase_add_test(budgets, a_slow_flow_expands_only_if_that_is_what_it_does);
    tcase_add_loop_test(budgets, a_tank_fills_by_what_flows_in, 0, 2);
    add_some(budgets, a_drop_flows_out, 4, 1, 4);
    tcase_add_loop_test(budgets, a_drop_flows_in, 0, 2);
    tcase_add_test(budgets, a_front_flows_out);
    add_some(budgets, a_river_keeps_its_level, SUPPLIES, 2, 1);
    tcase_add_loop_test(budgets, the_velocity_changes_in_time, 0, 2);
}
