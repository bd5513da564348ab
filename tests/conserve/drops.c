/* In a flow without divergence, all drops together and each by itself keep their volume. */
#include "conserve/suites.h"

static void keeps_total(struct setup setup, double end)
{
    struct run *run = start_run(setup);
    const double start = volume_of(run);
    for (int i = 0; i < 4; i++) {
        OK(sdpls_stepper_advance(run->stepper, i * end / 4, (i + 1) * end / 4));
        KEPT(volume_of(run), start, 1e-10);
    }
    ck_assert_double_eq(unplaced_of(run), 0);
    end_run(run);
}

/* The vortex draws the disc into a spiral that is thinner than a cell, and that breaks up. */
START_TEST(a_disc_in_a_steady_vortex)
{
    keeps_total((struct setup){.dim = 2,
                               .cells = 48,
                               .sides = WALLS,
                               .balls = {{{0.5, 0.75}, 0.15}},
                               .flow = vortex,
                               .supply = _i % SUPPLIES,
                               .band = _i / SUPPLIES % 2 ? 8 : 0,
                               .upwind = _i / SUPPLIES / 2,
                               .bubbles = _i % 3 == 2},
                _i % SUPPLIES == AS_FORMULA ? 1 : 5);
}
END_TEST

START_TEST(a_sphere_that_tears)
{
    keeps_total((struct setup){.dim = 3,
                               .cells = 24,
                               .sides = WALLS,
                               .balls = {{{0.35, 0.35, 0.35}, 0.15}},
                               .flow = deformation,
                               .band = 5},
                0.8);
}
END_TEST

static void sliding_cells(const double x[3], double v[3])
{
    v[0] = -sin(PI * x[0]) * cos(PI * x[1]);
    v[1] = cos(PI * x[0]) * sin(PI * x[1]);
}

static double level(const double x[3])
{
    return x[1] - 0.3;
}

/* A level from wall to wall, or a drop on the floor, is swept along the walls and round corners. */
START_TEST(contact_lines_slide)
{
    const sdpls_boundary kind = _i / 2 ? SDPLS_BOUNDARY_SYMMETRY : SDPLS_BOUNDARY_WALL;
    keeps_total((struct setup){.dim = 2,
                               .cells = 45,
                               .sides = ALL_SIDES(kind),
                               .shape = _i % 2 ? level : NULL,
                               .balls = {{{0.5, -0.05}, _i % 2 ? 0 : 0.25}},
                               .flow = sliding_cells,
                               .supply = AS_FACE_SAMPLES},
                3);
}
END_TEST

static void wavy_stream(const double x[3], double v[3])
{
    v[0] = 1 + 0.1 * sin(2 * PI * x[1]);
    v[1] = 0.1 * cos(2 * PI * x[0]);
}

/* R = 38 and 3 cells. The stream bends the large one, and carries both across the sides. */
START_TEST(a_small_drop_beside_a_large_one)
{
    const double h = 1.0 / 128, end = 0.6;
    struct run *run =
        start_run((struct setup){.dim = 2,
                                 .cells = 128,
                                 .sides = PERIODIC,
                                 .balls = {{{0.5, 0.4}, 38 * h}, {{0.5, 0.4 + 48 * h}, 3 * h}},
                                 .flow = wavy_stream,
                                 .supply = AS_FACE_SAMPLES,
                                 .band = _i % 2 ? 8 : 0,
                                 .bubbles = _i / 2});
    struct ball around = {{0.5, 0.4 + 48 * h}, 6 * h};
    const double total = volume_of(run), small = volume_within(run, around);
    OK(sdpls_stepper_advance(run->stepper, 0, end));
    for (int i = 0; i < 1000; i++) {
        double v[3];
        wavy_stream(around.centre, v);
        around.centre[0] += v[0] * end / 1000;
        around.centre[1] += v[1] * end / 1000;
    }
    KEPT(volume_within(run, around), small, 1e-10);
    KEPT(volume_of(run), total, 1e-10);
    end_run(run);
}
END_TEST

/* One lap, along an axis or the diagonal, for R = 1 and 2 cells. A large drop goes along, which
 * would take the small one's volume if that counted as a speck. */
START_TEST(a_drop_of_a_cell_or_two)
{
    const int dim = _i / 8 ? 3 : 2;
    const int64_t cells = dim == 3 ? 24 : 64;
    const double h = 1 / (double)cells;
    const struct ball drop = {{0.25 + 0.3 * h, 0.25 + 0.1 * h, 0.25}, (1 + _i % 2) * h};
    struct run *run = start_run((struct setup){.dim = dim,
                                               .cells = cells,
                                               .sides = PERIODIC,
                                               .balls = {drop, {{0.75, 0.75, 0.75}, 0.15}},
                                               .flow = _i / 2 % 2 ? diagonal : along_x,
                                               .supply = AS_FACE_SAMPLES,
                                               .band = _i / 4 % 2 ? 8 : 0});
    const struct ball around = {{0.25, 0.25, 0.25}, 5 * h};
    const double start = volume_within(run, around);
    OK(sdpls_stepper_advance(run->stepper, 0, 1));
    KEPT(volume_within(run, around), start, 1e-10);

    double centroid[3], square = 0;
    sdpls_field *cutter = new_field(run->grid);
    OK(sdpls_field_set_sphere(cutter, around.centre, around.radius));
    OK(sdpls_field_intersection(run->phi, cutter));
    OK(sdpls_field_centroid(run->phi, centroid));
    for (int axis = 0; axis < dim; axis++)
        square += pow(centroid[axis] - drop.centre[axis], 2);
    AT_MOST(sqrt(square) / h, 0.1);
    sdpls_field_destroy(cutter);
    end_run(run);
}
END_TEST

static double above_wave(const double x[3])
{
    return x[1] - 0.5 - 0.05 * sin(2 * PI * x[0]);
}

static double wave(const double x[3])
{
    return above_wave(x) / hypot(1, 0.1 * PI * cos(2 * PI * x[0]));
}

static const double half_cell = 0.5 / 64;

static double reversing_stream(double x, double y)
{
    return -fabs(above_wave((double[]){x, y, 0}) - half_cell);
}

static void reversing_flow(const double x[3], double v[3])
{
    v[0] = above_wave(x) < half_cell ? 1 : -1;
    v[1] = v[0] * 0.1 * PI * cos(2 * PI * x[0]);
}

/* The wave is a streamline, and the flow reverses half a cell above it. Samples of that jump have a
 * divergence as large as the velocity over a cell. */
START_TEST(a_shear_layer_beside_the_interface)
{
    keeps_total((struct setup){.dim = 2,
                               .cells = 64,
                               .sides = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_PERIODIC,
                                         SDPLS_BOUNDARY_OPEN, SDPLS_BOUNDARY_OPEN},
                               .shape = wave,
                               .stream = _i < 2 ? reversing_stream : NULL,
                               .flow = reversing_flow,
                               .supply = _i == 2 ? AS_FACE_SAMPLES : AS_CENTRE_SAMPLES,
                               .band = _i % 2 ? 8 : 0},
                5);
}
END_TEST

static void squeeze(const double x[3], double v[3])
{
    v[0] = -sin(2 * PI * (x[0] - 0.5)) * cos(2 * PI * (x[1] - 0.5));
    v[1] = cos(2 * PI * (x[0] - 0.5)) * sin(2 * PI * (x[1] - 0.5));
}

/* Two drops are pressed into one at the middle, and that is pulled in two again. */
START_TEST(drops_merge_and_part)
{
    struct run *run = start_run((struct setup){.dim = 2,
                                               .cells = 64,
                                               .sides = PERIODIC,
                                               .balls = {{{0.38, 0.5}, 0.09}, {{0.62, 0.5}, 0.09}},
                                               .flow = squeeze,
                                               .band = _i ? 8 : 0});
    const struct ball middle = {{0.5, 0.5}, 1.0 / 64};
    const double start = volume_of(run), all_of_middle = 4.0 / (64 * 64);
    ck_assert_double_eq(volume_within(run, middle), 0);
    OK(sdpls_stepper_advance(run->stepper, 0, 0.3));
    ck_assert_double_gt(volume_within(run, middle), 0.6 * all_of_middle);
    KEPT(volume_of(run), start, 1e-10);
    OK(sdpls_stepper_advance(run->stepper, 0.3, 1));
    ck_assert_double_eq(volume_within(run, middle), 0);
    KEPT(volume_of(run), start, 1e-10);
    end_run(run);
}
END_TEST

/* The paper's vortex carries a cap along the floor. The exact angle follows from how the flow
 * stretches the wall: tan(theta) falls as the square of that. */
static void papers_vortex(const double x[3], double v[3])
{
    v[0] = 0.2 * sin(PI * x[0]) * cos(PI * x[1]);
    v[1] = -0.2 * cos(PI * x[0]) * sin(PI * x[1]);
}

START_TEST(a_contact_angle_is_spared)
{
    double errors[2];
    for (int conserve = 0; conserve < 2; conserve++) {
        struct run *run = start_run((struct setup){.dim = 2,
                                                   .cells = 128,
                                                   .sides = WALLS,
                                                   .balls = {{{0.5, -0.15}, 0.3}},
                                                   .flow = papers_vortex});
        OK(sdpls_stepper_set_conservative(run->stepper, conserve));
        OK(sdpls_stepper_advance(run->stepper, 0, 0.5));
        const double start = 0.5 + sqrt(0.0675),
                     end = 2 / PI * atan(tan(PI * start / 2) * exp(0.1 * PI));
        double angle;
        OK(sdpls_field_contact_point(run->phi, SDPLS_SIDE_Y_LOWER, (double[]){end, 0}, NULL, &angle,
                                     NULL, NULL));
        errors[conserve] = fabs(angle - atan(sqrt(3) * pow(sin(PI * start) / sin(PI * end), 2)));
        end_run(run);
    }
    AT_MOST(errors[1], 2 * errors[0]);
}
END_TEST

/* A shift of the plateau would wake every tile. */
START_TEST(a_band_stays_narrow)
{
    int64_t cell_steps[2];
    for (int conserve = 0; conserve < 2; conserve++) {
        struct run *run = start_run((struct setup){.dim = 2,
                                                   .cells = 96,
                                                   .sides = PERIODIC,
                                                   .balls = {{{0.5, 0.5}, 0.1}},
                                                   .flow = diagonal,
                                                   .band = 4});
        OK(sdpls_stepper_set_conservative(run->stepper, conserve));
        OK(sdpls_stepper_advance(run->stepper, 0, 0.5));
        OK(sdpls_stepper_get_work(run->stepper, NULL, &cell_steps[conserve], NULL));
        end_run(run);
    }
    AT_MOST((double)cell_steps[1], 1.05 * (double)cell_steps[0]);
}
END_TEST

void add_drop_tests(Suite *suite)
{
    TCase *drops = add_case(suite, "drops");
    add_some(drops, a_disc_in_a_steady_vortex, 4 * SUPPLIES, 1, 5);
    add_some(drops, contact_lines_slide, 4, 0, 3);
    add_some(drops, a_small_drop_beside_a_large_one, 4, 1, 4);
    add_some(drops, a_drop_of_a_cell_or_two, 12, 1, 5);
    add_some(drops, a_shear_layer_beside_the_interface, 4, 3, 4);
    add_some(drops, drops_merge_and_part, 2, 1, 2);
    tcase_add_test(drops, a_contact_angle_is_spared);
    tcase_add_test(drops, a_band_stays_narrow);
    add_numerical_test(suite, a_sphere_that_tears);
}
