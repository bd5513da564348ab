/* Conservation on stretched, axisymmetric and thin grids. */
#include "conserve/suites.h"

static void volumes_of_two(const struct run *run, double volumes[2])
{
    sdpls_drops *drops;
    int64_t count;
    OK(sdpls_drops_create(run->phi, SDPLS_PHASE_INSIDE, &drops));
    OK(sdpls_drops_get_count(drops, &count));
    ck_assert_int_eq(count, 2);
    for (int i = 0; i < 2; i++)
        OK(sdpls_drops_get(drops, i, &volumes[i], NULL, NULL));
    sdpls_drops_destroy(drops);
}

/* Without divergence in rings about x = 0: its stream function is (x sin(pi x) sin(pi y))^2 / 4. */
static void ring_vortex(const double x[3], double v[3])
{
    const double s = sin(PI * x[0]);
    v[0] = PI / 4 * x[0] * s * s * sin(2 * PI * x[1]);
    v[1] = -s * (s + PI * x[0] * cos(PI * x[0])) * pow(sin(PI * x[1]), 2) / 2;
}

/* The drops pass from fine cells to coarse ones. With rings, one is a sphere and one a torus. */
START_TEST(each_drop_keeps_its_volume)
{
    const enum stretching kinds[] = {SMOOTH_FACES, JUMPING_FACES, GEOMETRIC_FACES, EVEN_FACES};
    const bool rings = _i / 12 % 2;
    struct run *run =
        start_run((struct setup){.dim = 2,
                                 .cells = 48,
                                 .stretching = kinds[_i / 4 % 3 + (rings && _i / 4 % 3 == 2)],
                                 .axisymmetric = rings,
                                 .sides = WALLS,
                                 .balls = {{{rings ? 0 : 0.4, 0.3}, 0.12}, {{0.55, 0.65}, 0.11}},
                                 .flow = rings ? ring_vortex : vortex,
                                 .supply = _i % SUPPLIES,
                                 .band = _i % 3 ? 5 : 0});
    double before[2], after[2];
    volumes_of_two(run, before);
    const double total = volume_of(run);
    OK(sdpls_stepper_advance(run->stepper, 0, 0.15));
    volumes_of_two(run, after);
    KEPT(after[0], before[0], 1e-11);
    KEPT(after[1], before[1], 1e-11);
    OK(sdpls_stepper_advance(run->stepper, 0.15, _i % SUPPLIES == AS_FORMULA ? 0.3 : 1));
    KEPT(volume_of(run), total, 1e-11);
    end_run(run);
}
END_TEST

START_TEST(a_ball_keeps_its_volume_in_stretched_cells)
{
    struct run *run = start_run((struct setup){.dim = 3,
                                               .cells = 20,
                                               .stretching = SMOOTH_FACES,
                                               .sides = PERIODIC,
                                               .balls = {{{0.55, 0.6, 0.5}, 0.2}},
                                               .flow = diagonal,
                                               .supply = AS_FACE_SAMPLES,
                                               .band = 5});
    const double start = volume_of(run);
    OK(sdpls_stepper_advance(run->stepper, 0, 0.2));
    KEPT(volume_of(run), start, 1e-11);
    end_run(run);
}
END_TEST

static void outward(const double x[3], double v[3])
{
    v[0] = x[0];
    v[1] = x[1] - 0.5;
}

/* In rings this flow has the divergence 3, and in a plane 2. */
START_TEST(a_drop_expands_by_the_grids_divergence)
{
    const bool rings = _i % 3 > 0;
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 32,
                                               .stretching = _i % 3 < 2 ? SMOOTH_FACES : EVEN_FACES,
                                               .axisymmetric = rings,
                                               .balls = {{{rings ? 0 : 0.4, 0.5}, 0.15}},
                                               .flow = outward,
                                               .supply = _i % SUPPLIES});
    const double start = volume_of(run);
    OK(sdpls_stepper_set_dt_limit(run->stepper, 0.01));
    OK(sdpls_stepper_advance(run->stepper, 0, 0.4));
    KEPT(volume_of(run), start * exp((2 + rings) * 0.4), 2e-4);
    end_run(run);
}
END_TEST

static double rising_level(const double x[3])
{
    return x[1] - 0.25;
}

/* pi / 50 enters through the floor per unit of time. */
static double filling_pipe(double x, double y)
{
    return -0.01 * x * x + pow(x * sin(PI * x) * sin(PI * y), 2) / 4;
}

START_TEST(a_pipe_fills_by_what_flows_in)
{
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 32,
                                               .stretching = _i ? SMOOTH_FACES : EVEN_FACES,
                                               .axisymmetric = true,
                                               .sides = {SDPLS_BOUNDARY_WALL, SDPLS_BOUNDARY_WALL},
                                               .shape = rising_level,
                                               .stream = filling_pipe});
    OK(sdpls_stepper_advance(run->stepper, 0, 0.5));
    KEPT(volume_of(run), PI * 0.26, 1e-10);
    end_run(run);
}
END_TEST

/* The third drop is a speck in the plane, and must be one in a slab of four cells too. */
START_TEST(a_slab_gives_the_result_of_its_plane)
{
    struct setup setup = {.dim = 2,
                          .cells = 32,
                          .sides = WALLS,
                          .balls = {{{0.5, 0.75}, 0.15}, {{0.5, 0}, 0.15}, {{0.14, 0.39}, 0.016}},
                          .flow = vortex,
                          .supply = _i % 2 ? AS_FACE_SAMPLES : AS_STEADY_FORMULA,
                          .band = _i % 2 ? 5 : 0};
    struct run *plane = start_run(setup);
    setup.dim = 3;
    setup.thin_cells = 1 << _i % 3;
    setup.sides[4] = setup.sides[5] = (sdpls_boundary)(_i / 3);
    struct run *slab = start_run(setup);
    OK(sdpls_stepper_advance(plane->stepper, 0, 0.4));
    OK(sdpls_stepper_advance(slab->stepper, 0, 0.4));
    const size_t count = cell_count(plane->grid);
    for (size_t layer = 0; layer < (size_t)setup.thin_cells; layer++)
        AT_MOST(
            largest_difference(values_of(plane->phi), values_of(slab->phi) + layer * count, count),
            1e-4 / 32);
    ck_assert_double_gt(handed_over_of(plane), 0);
    KEPT(handed_over_of(slab), handed_over_of(plane), 1e-4);
    end_run(plane);
    end_run(slab);
}
END_TEST

void add_grid_tests(Suite *suite)
{
    TCase *grids = add_case(suite, "grids");
    add_some(grids, each_drop_keeps_its_volume, 24, 2, 5);
    tcase_add_test(grids, a_ball_keeps_its_volume_in_stretched_cells);
    add_some(grids, a_drop_expands_by_the_grids_divergence, 3 * SUPPLIES, 3, 4);
    tcase_add_loop_test(grids, a_pipe_fills_by_what_flows_in, 0, 2);
    add_some(grids, a_slab_gives_the_result_of_its_plane, 12, 0, 5);
}
