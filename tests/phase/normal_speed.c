#include "phase/rig.h"

#include <float.h>

static const int bands[] = {0, 8, 5};

static void open_ball(struct growth *growth, int kind, int64_t cells, double radius)
{
    open_growth(growth, grid_of_kind(kind, cells), ball_for(kind, radius), SDPLS_SCHEME_WENO5);
}

/* Goes on at a constant speed in the uniform stream, and moves the exact ball along. */
static void grow(struct growth *growth, double speed, double end, bool in_one_call)
{
    for (double t = 0; t < end;) {
        double dt = end;
        set_speed(growth, speed);
        if (!in_one_call)
            OK(sdpls_stepper_max_dt(growth->stepper, t, &dt));
        dt = fmin(dt, end - t);
        OK(in_one_call ? sdpls_stepper_advance(growth->stepper, t, end)
                       : sdpls_stepper_step(growth->stepper, t, dt));
        t = dt < end - t ? t + dt : end;
    }
    growth->ball.radius += speed * end;
    for (int axis = 0; axis < 3; axis++)
        growth->ball.centre[axis] += growth->stream[axis] * end;
}

static double error_in_cells(const struct growth *growth, double cells)
{
    return ball_error(growth->grid, growth->phi, &growth->ball, cells * growth->h) / growth->h;
}

/* Dense and in both bands; by steps and in one call; without and with conservation. */
START_TEST(a_circle_grows_in_a_stream)
{
    struct growth growth;
    open_growth(&growth, unit_grid(2, 96), (struct ball){2, {0.35, 0.4}, 0.1}, SDPLS_SCHEME_WENO5);
    growth.stream[0] = 0.25;
    growth.stream[1] = 0.15;
    OK(sdpls_stepper_set_band(growth.stepper, bands[_i % 3]));
    OK(sdpls_stepper_set_conservative(growth.stepper, _i / 6));
    grow(&growth, 0.2, 1, _i / 3 % 2);
    figure("growing circle: error / h", _i, error_in_cells(&growth, 1));
    AT_MOST(error_in_cells(&growth, 1), 0.02);
    AT_MOST(error_in_cells(&growth, 3), 0.05);
    close_growth(&growth);
}
END_TEST

/* Its core, which starts 3 cells deep, must deepen with it. */
START_TEST(a_nucleus_stays_a_distance_in_a_fluid_at_rest)
{
    struct growth growth;
    open_ball(&growth, PLANE, 64, 3.0 / 64);
    grow(&growth, 0.3, 1, true);
    figure("nucleus: error in the whole grid / h", 0, error_in_cells(&growth, 100));
    AT_MOST(error_in_cells(&growth, 100), 0.5);
    AT_MOST(error_in_cells(&growth, 8), 0.1);
    close_growth(&growth);
}
END_TEST

START_TEST(a_ball_grows_and_shrinks_on_every_grid)
{
    const int kind = _i / 2;
    struct growth growth;
    open_ball(&growth, kind, ball_for(kind, 1).dim == 3 ? 28 : 48, _i % 2 ? 0.3 : 0.2);
    growth.stream[0] = 0.05;
    OK(sdpls_stepper_set_band(growth.stepper, _i % 2 ? 5 : 0));
    grow(&growth, _i % 2 ? -0.1 : 0.1, 1, _i % 2);
    figure("ball on each grid: error / h", _i, error_in_cells(&growth, 1));
    AT_MOST(error_in_cells(&growth, 1), 0.03);
    close_growth(&growth);
}
END_TEST

START_TEST(a_slab_of_one_cell_gives_the_plane_result)
{
    struct growth plane, slab;
    sdpls_grid *grid;
    OK(sdpls_grid_create(3, (int64_t[]){32, 32, 1}, (double[]){0, 0, 0}, (double[]){1, 1, 9},
                         &grid));
    open_growth(&slab, grid, ball_for(PLANE, 0.2), SDPLS_SCHEME_WENO5);
    open_ball(&plane, PLANE, 32, 0.2);
    grow(&slab, 0.1, 1, false);
    grow(&plane, 0.1, 1, false);
    ck_assert(same_bits(values_of(plane.phi), values_of(slab.phi), 32 * 32));
    close_growth(&slab);
    close_growth(&plane);
}
END_TEST

START_TEST(the_first_order_scheme_converges)
{
    double errors[2];
    for (int level = 0; level < 2; level++) {
        struct growth growth;
        open_growth(&growth, unit_grid(2, 48 << level), ball_for(PLANE, 0.2), SDPLS_SCHEME_UPWIND1);
        growth.stream[0] = 0.05 * _i;
        OK(sdpls_stepper_set_band(growth.stepper, 8 * _i));
        grow(&growth, 0.1, 1, true);
        errors[level] = error_in_cells(&growth, 1) * growth.h;
        close_growth(&growth);
    }
    AT_MOST(errors[0], 0.5 / 48);
    AT_MOST(errors[1], 0.6 * errors[0]);
}
END_TEST

/* R' = R + F. Taking the flow and the speed one after the other would be off by 0.1 h. */
START_TEST(is_of_second_order_with_a_straining_flow)
{
    struct growth growth;
    open_ball(&growth, PLANE, 64, 0.1);
    growth.expansion = 1;
    OK(sdpls_stepper_set_band(growth.stepper, 8));
    grow(&growth, 0.2, 0.5, true);
    growth.ball.radius = 0.3 * exp(0.5) - 0.2;
    figure("with strain: error / h", 0, error_in_cells(&growth, 1));
    AT_MOST(error_in_cells(&growth, 1), 0.01);
    close_growth(&growth);
}
END_TEST

/* R^2 = R0^2 - 4 t. */
START_TEST(a_sphere_shrinks_by_its_curvature)
{
    const double first = 0.3, last = 0.6 * first, end = (first * first - last * last) / 4;
    const int steps = 150; /* h^2 / 6 is the limit of a diffusion */
    struct growth growth;
    double volume;
    open_ball(&growth, _i ? SPACE : AXISYMMETRIC, 40, first);
    OK(sdpls_stepper_set_band(growth.stepper, _i == 1 ? 5 : 0));
    for (int step = 0; step < steps; step++) {
        OK(sdpls_field_curvature(growth.phi, growth.speed));
        OK(sdpls_stepper_step(growth.stepper, 0, end / steps));
    }
    OK(sdpls_field_volume(growth.phi, &volume));
    figure("shrinking sphere: radius, relative", _i, cbrt(volume * 3 / (4 * M_PI)) / last - 1);
    ck_assert_double_eq_tol(cbrt(volume * 3 / (4 * M_PI)) / last, 1, 0.005);
    close_growth(&growth);
}
END_TEST

/* F = U . n moves the circle as a stream U would. The host's values also change steeply along the
 * normals, which must not matter. */
START_TEST(a_speed_that_varies_keeps_phi_a_distance)
{
    const int steps = 200;
    struct growth growth;
    double x[3], slope_error;
    open_ball(&growth, PLANE, 64, 0.2);
    OK(sdpls_stepper_set_band(growth.stepper, bands[_i]));
    for (int step = 0; step < steps; step++) {
        growth.ball.centre[0] += 0.1 / steps;
        for (size_t i = 0; i < 64 * 64; i++) {
            centre_of(growth.grid, i, x);
            values_of(growth.speed)[i] =
                0.2 * (x[0] - growth.ball.centre[0]) / (ball_distance(&growth.ball, x) + 0.2) +
                5 * values_of(growth.phi)[i];
        }
        OK(sdpls_stepper_step(growth.stepper, 0, 1.0 / steps));
        growth.ball.centre[0] += 0.1 / steps;
    }
    OK(sdpls_field_gradient_error(growth.phi, &slope_error, NULL));
    figure("varying speed: error / h", _i, error_in_cells(&growth, 1));
    figure("varying speed: slope error", _i, slope_error);
    AT_MOST(error_in_cells(&growth, 1), 0.05);
    AT_MOST(slope_error, 0.01);
    close_growth(&growth);
}
END_TEST

/* A plane front meets two sides at a slope. At one, its normals come in from beyond the side, where
 * a band leaves little to continue phi from. */
START_TEST(a_front_runs_along_sides_and_out_of_the_box)
{
    const double normal[] = {cos(0.5), sin(0.5)};
    struct growth growth;
    double volume;
    open_ball(&growth, PLANE, 48, 0.1);
    for (int side = 0; _i % 2 && side < 4; side++)
        OK(sdpls_grid_set_boundary(growth.grid, (sdpls_side)side, SDPLS_BOUNDARY_WALL));
    OK(sdpls_stepper_set_band(growth.stepper, _i / 2 ? 8 : 0));
    OK(sdpls_field_set_plane(growth.phi, (double[]){0.3, 0.5}, normal));
    grow(&growth, normal[0], 0.4, false);
    OK(sdpls_field_volume(growth.phi, &volume));
    figure("front at a slope: volume", _i, volume - 0.7);
    ck_assert_double_eq_tol(volume, 0.7, _i / 2 ? 0.005 : 1e-6);

    OK(sdpls_field_set_plane(growth.phi, (double[]){0.2, 0.5}, (double[]){1, 0}));
    grow(&growth, -1, 0.21, false);
    OK(sdpls_field_volume(growth.phi, &volume));
    ck_assert_double_eq(volume, 0);
    close_growth(&growth);
}
END_TEST

/* Caps of under and over 90 degrees grow or shrink by 16 cells, on a plain wall or one with an
 * angle. Whatever the contact line does, the top must not feel it. */
START_TEST(a_cap_on_a_wall_stays_smooth)
{
    const double speed = _i % 2 ? -0.25 : 0.25, height = _i / 2 % 2 ? 0.08 : -0.08;
    struct growth growth;
    double slope_error, top;
    open_growth(&growth, unit_grid(2, 64), (struct ball){2, {0.5, height}, 0.3 - speed / 2},
                SDPLS_SCHEME_WENO5);
    OK(sdpls_grid_set_boundary(growth.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    if (_i / 8)
        OK(sdpls_grid_set_contact_angle(growth.grid, SDPLS_SIDE_Y_LOWER, acos(-height / 0.3)));
    OK(sdpls_stepper_set_band(growth.stepper, _i / 4 % 2 * 8));
    grow(&growth, speed, 1, false);
    OK(sdpls_field_gradient_error(growth.phi, NULL, &slope_error));
    OK(sdpls_field_probe(growth.phi, (double[]){0.5, height + growth.ball.radius}, &top, NULL, NULL,
                         NULL));
    figure("cap: error / h", _i, error_in_cells(&growth, 1));
    figure("cap: slope error", _i, slope_error);
    AT_MOST(error_in_cells(&growth, 1), _i < 4 ? 0.02 : 0.3);
    AT_MOST(slope_error, 0.02);
    AT_MOST(fabs(top), 0.01 * growth.h);
    close_growth(&growth);
}
END_TEST

/* One grows, and one of 2 cells, which the stream alone would wear away, has no speed. */
START_TEST(conserved_drops_change_by_their_speed)
{
    struct growth growth;
    double volumes[2][2], x[3];
    sdpls_drops *drops;
    open_growth(&growth, unit_grid(2, 64), (struct ball){2, {0.2, 0.15}, 2.0 / 64},
                SDPLS_SCHEME_WENO5);
    set_ball(growth.grid, growth.speed, &(struct ball){2, {0.3, 0.65}, 0.1});
    OK(sdpls_field_union(growth.phi, growth.speed));
    for (size_t i = 0; i < 64 * 64; i++) {
        centre_of(growth.grid, i, x);
        values_of(growth.speed)[i] = x[1] > 0.4 ? 0.1 : 0;
    }
    growth.stream[0] = 0.4;
    OK(sdpls_stepper_set_conservative(growth.stepper, 1));
    OK(sdpls_stepper_set_band(growth.stepper, bands[_i]));
    for (int after = 0; after < 2; after++) {
        OK(sdpls_stepper_advance(growth.stepper, 0, after));
        OK(sdpls_drops_create(growth.phi, SDPLS_PHASE_INSIDE, &drops));
        for (int drop = 0; drop < 2; drop++)
            OK(sdpls_drops_get(drops, drop, &volumes[after][drop], NULL, NULL));
        sdpls_drops_destroy(drops);
    }
    figure("conserved: the small drop", _i, volumes[1][0] / volumes[0][0] - 1);
    figure("conserved: the growing drop", _i, volumes[1][1] / (M_PI * 0.04) - 1);
    ck_assert_double_eq_tol(volumes[1][0] / volumes[0][0], 1, 1e-9);
    ck_assert_double_eq_tol(volumes[1][1] / (M_PI * 0.04), 1, 2e-3);
    close_growth(&growth);
}
END_TEST

/* Two circles merge, and then shrink until nothing is left. */
START_TEST(drops_merge_and_vanish)
{
    struct growth growth;
    double volume, dt;
    open_growth(&growth, unit_grid(2, 64), (struct ball){2, {0.35, 0.5}, 0.1}, SDPLS_SCHEME_WENO5);
    set_ball(growth.grid, growth.speed, &(struct ball){2, {0.65, 0.5}, 0.1});
    OK(sdpls_field_union(growth.phi, growth.speed));
    OK(sdpls_stepper_set_band(growth.stepper, bands[_i]));
    grow(&growth, 1, 0.15, false);
    OK(sdpls_field_volume(growth.phi, &volume));
    const double lens = 2 * 0.0625 * acos(0.6) - 0.3 * 0.2;
    ck_assert_double_eq_tol(volume / (2 * M_PI * 0.0625 - lens), 1, 3e-3);
    grow(&growth, -1, 0.27, false);
    OK(sdpls_field_volume(growth.phi, &volume));
    OK(sdpls_stepper_max_dt(growth.stepper, 0, &dt));
    ck_assert_double_eq(volume, 0);
    ck_assert_double_eq(dt, DBL_MAX);
    close_growth(&growth);
}
END_TEST

START_TEST(a_steep_phi_needs_no_speed_where_it_exceeds_the_reach)
{
    struct growth growth;
    double before, after;
    open_ball(&growth, PLANE, 32, 0.2);
    for (size_t i = 0; i < 32 * 32; i++)
        values_of(growth.phi)[i] *= 2;
    OK(sdpls_field_volume(growth.phi, &before));
    grow(&growth, 1, 1e-3, false);
    OK(sdpls_field_volume(growth.phi, &after));
    ck_assert_double_eq_tol((after - before) / (2 * M_PI * 0.2 * 1e-3), 1, 0.1);
    close_growth(&growth);
}
END_TEST

START_TEST(the_speed_limits_the_step)
{
    struct growth growth;
    double dt;
    open_ball(&growth, PLANE, 32, 0.2);
    growth.stream[0] = _i;
    set_speed(&growth, -2);
    OK(sdpls_stepper_max_dt(growth.stepper, 0, &dt));
    ck_assert_double_eq_tol(dt, 0.8 / (32 * (_i + 2 * sqrt(2))), 1e-12);
    REFUSED(sdpls_stepper_step(growth.stepper, 0, 1.01 * dt), SDPLS_ERROR_UNSTABLE, "the stable");
    set_speed(&growth, 1e12);
    REFUSED(sdpls_stepper_advance(growth.stepper, 0, 1), SDPLS_ERROR_LIMIT,
            "speed is 1e+12 at cell");
    OK(sdpls_stepper_set_normal_speed(growth.stepper, NULL));
    OK(sdpls_stepper_max_dt(growth.stepper, 0, &dt));
    ck_assert_double_eq(dt, _i ? 0.8 / 32 : DBL_MAX);
    close_growth(&growth);
}
END_TEST

START_TEST(a_speed_of_zero_changes_no_bit)
{
    struct growth runs[2];
    for (int i = 0; i < 2; i++) {
        open_ball(&runs[i], PLANE, 32, 0.2);
        runs[i].stream[0] = runs[i].expansion = 0.2;
        OK(sdpls_stepper_set_normal_speed(runs[i].stepper, i ? runs[i].speed : NULL));
        OK(sdpls_stepper_advance(runs[i].stepper, 0, 0.5));
    }
    ck_assert(same_bits(values_of(runs[0].phi), values_of(runs[1].phi), 32 * 32));
    close_growth(&runs[0]);
    close_growth(&runs[1]);
}
END_TEST

/* A flow, then growth at rest, then the flow again. */
START_TEST(conservation_keeps_what_has_grown_at_rest)
{
    struct growth growth;
    double grown, after;
    open_ball(&growth, PLANE, 48, 0.2);
    OK(sdpls_stepper_set_conservative(growth.stepper, 1));
    OK(sdpls_stepper_set_exclusive(growth.stepper, 1));
    for (int phase = 0; phase < 3; phase++) {
        growth.stream[0] = phase == 1 ? 0 : 0.2;
        set_speed(&growth, phase == 1 ? 0.2 : 0);
        OK(sdpls_field_volume(growth.phi, &grown));
        OK(sdpls_stepper_advance(growth.stepper, 0, 0.05));
    }
    OK(sdpls_field_volume(growth.phi, &after));
    ck_assert_double_eq_tol(grown / (M_PI * 0.21 * 0.21), 1, 2e-3);
    ck_assert_double_eq_tol(after / grown, 1, 1e-12);
    close_growth(&growth);
}
END_TEST

/* Without the promise phi is read anew in each call, as it is after a restart. */
START_TEST(a_wall_band_restarts_with_the_same_bits)
{
    struct growth runs[2];
    for (int i = 0; i < 2; i++) {
        open_ball(&runs[i], PLANE, 40, 0.2);
        OK(sdpls_grid_set_boundary(runs[i].grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
        OK(sdpls_stepper_set_band(runs[i].stepper, 5));
        OK(sdpls_stepper_set_wall_band(runs[i].stepper, 0.25));
        OK(sdpls_stepper_set_exclusive(runs[i].stepper, i));
        for (int step = 0; step < 12; step++) {
            set_speed(&runs[i], 1);
            OK(sdpls_stepper_step(runs[i].stepper, 0, 0.004));
        }
    }
    ck_assert(same_bits(values_of(runs[0].phi), values_of(runs[1].phi), 40 * 40));
    close_growth(&runs[0]);
    close_growth(&runs[1]);
}
END_TEST

struct shared_growth {
    struct growth whole;
    int band;
    const char *refusal; /* or NULL */
};

static int drift(void *user, double t, size_t n, const double *x, double *v)
{
    for (size_t i = 0; i < (size_t) * (const int *)user * n; i++)
        v[i] = i < n ? 0.5 + t + 0.2 * x[n + i] : 0;
    return 0;
}

static void grow_part(sdpls_grid *part, int rank, void *context)
{
    struct shared_growth *run = context;
    sdpls_field *phi = part_of(part, run->whole.phi), *speed = part_of(part, run->whole.speed);
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_velocity_create_callback(run->whole.dim, drift, NULL, &run->whole.dim, &velocity));
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    OK(sdpls_stepper_set_threads(stepper, 1 + rank % 2));
    OK(sdpls_stepper_set_band(stepper, run->band));
    OK(sdpls_stepper_set_conservative(stepper, run->band > 0));
    OK(sdpls_stepper_set_normal_speed(stepper, speed));
    if (run->refusal)
        REFUSED(sdpls_stepper_advance(stepper, 0, 0.06), SDPLS_ERROR_VALUE, run->refusal);
    else
        OK(sdpls_stepper_advance(stepper, 0, 0.06));
    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(speed);
    sdpls_field_destroy(phi);
}

START_TEST(ranks_and_threads_give_the_same_bits)
{
    const int kind = _i / 2;
    sdpls_boundary kinds[6] = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_PERIODIC};
    kinds[2] = kind == AXISYMMETRIC ? SDPLS_BOUNDARY_SYMMETRY : SDPLS_BOUNDARY_OPEN;
    struct shared_growth runs[2] = {{.band = _i % 2 * 5}, {.band = _i % 2 * 5}};
    for (int i = 0; i < 2; i++) {
        struct growth *whole = &runs[i].whole;
        open_ball(whole, kind, ball_for(kind, 1).dim == 3 ? 19 : 43, 0.3);
        OK(sdpls_grid_set_boundary(whole->grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
        OK(sdpls_field_set_plane(whole->speed, (double[]){0.4, 0.4, 0.4}, (double[]){1, 2, 1}));
        whole->ball.centre[0] = 0.68;
        set_ball(whole->grid, whole->phi, &whole->ball);
    }
    grow_part(runs[0].whole.grid, 0, &runs[0]);
    run_on_ranks(runs[1].whole.grid, kinds, grow_part, &runs[1]);
    ck_assert(same_bits(values_of(runs[0].whole.phi), values_of(runs[1].whole.phi),
                        cell_count(runs[0].whole.grid)));
    close_growth(&runs[0].whole);
    close_growth(&runs[1].whole);
}
END_TEST

START_TEST(refuses_bad_input_and_leaves_phi)
{
    struct shared_growth run = {.refusal = "the normal speed has a NaN at cell 22, 15"};
    struct growth *growth = &run.whole, other;
    open_ball(growth, PLANE, 32, 0.2);
    open_ball(&other, PLANE, 33, 0.2);
    REFUSED(sdpls_stepper_set_normal_speed(NULL, NULL), SDPLS_ERROR_ARGUMENT, "stepper is NULL");
    REFUSED(sdpls_stepper_set_normal_speed(growth->stepper, other.speed), SDPLS_ERROR_ARGUMENT,
            "speed");
    set_speed(growth, 1);
    values_of(growth->speed)[15 * 32 + 22] = NAN;
    REFUSED(sdpls_stepper_step(growth->stepper, 0, 1e-3), SDPLS_ERROR_VALUE, run.refusal);
    run_on_ranks(growth->grid, NULL, grow_part, &run);
    ck_assert_double_eq(error_in_cells(growth, 100), 0);
    grow(growth, 1, 0.1, true);
    AT_MOST(error_in_cells(growth, 1), 0.02);
    close_growth(growth);
    close_growth(&other);
}
END_TEST

void add_speed_tests(Suite *suite)
{
    const bool is_long = getenv("SDPLS_LONG_TESTS");
    TCase *tests = add_case(suite, "normal speed");
    add_numerical_test(suite, a_nucleus_stays_a_distance_in_a_fluid_at_rest);
    add_numerical_test(suite, is_of_second_order_with_a_straining_flow);
    tcase_add_loop_test(tests, a_circle_grows_in_a_stream, 0, 12);
    tcase_add_loop_test(tests, a_ball_grows_and_shrinks_on_every_grid, 0, 2 * GRID_KINDS);
    tcase_add_test(tests, a_slab_of_one_cell_gives_the_plane_result);
    tcase_add_loop_test(tests, the_first_order_scheme_converges, 0, 2);
    tcase_add_loop_test(tests, a_sphere_shrinks_by_its_curvature, 0, is_long ? 3 : 2);
    tcase_add_loop_test(tests, a_speed_that_varies_keeps_phi_a_distance, 0, 3);
    tcase_add_loop_test(tests, a_front_runs_along_sides_and_out_of_the_box, 0, 4);
    tcase_add_loop_test(tests, a_cap_on_a_wall_stays_smooth, 0, 16);
    tcase_add_loop_test(tests, conserved_drops_change_by_their_speed, 0, 3);
    tcase_add_test(tests, conservation_keeps_what_has_grown_at_rest);
    tcase_add_loop_test(tests, drops_merge_and_vanish, 0, 3);
    tcase_add_test(tests, a_steep_phi_needs_no_speed_where_it_exceeds_the_reach);
    tcase_add_loop_test(tests, the_speed_limits_the_step, 0, 2);
    tcase_add_test(tests, a_speed_of_zero_changes_no_bit);
    tcase_add_test(tests, a_wall_band_restarts_with_the_same_bits);
    tcase_add_loop_test(tests, ranks_and_threads_give_the_same_bits, 0, 2 * GRID_KINDS);
    tcase_add_test(tests, refuses_bad_input_and_leaves_phi);
}
