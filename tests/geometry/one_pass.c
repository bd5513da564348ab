/* All outputs in one pass, against the single calls. */
#include "geometry/scene.h"
#include "support/ranks.h"

enum { MOST_OUTPUTS = 10 };

static const struct {
    sdpls_quantity quantity;
    int axis;
} outputs[MOST_OUTPUTS] = {{SDPLS_QUANTITY_CURVATURE, 0}, {SDPLS_QUANTITY_FRACTION, 0},
                           {SDPLS_QUANTITY_HEAVISIDE, 0}, {SDPLS_QUANTITY_DELTA, 0},
                           {SDPLS_QUANTITY_CROSSING, 0},  {SDPLS_QUANTITY_NORMAL, 0},
                           {SDPLS_QUANTITY_CROSSING, 1},  {SDPLS_QUANTITY_NORMAL, 1},
                           {SDPLS_QUANTITY_CROSSING, 2},  {SDPLS_QUANTITY_NORMAL, 2}};

/* Two drops that drift through a box, and the packed fields of the whole grid. */
struct run {
    struct scene scene;
    sdpls_boundary boundaries[6];
    int count, band, threads, steps;
    bool conserves; /* the stepper then hands its fractions on */
    double width;
    double breakdown; /* if not 0, the velocity fails from this time on */
    sdpls_field *start, *found[MOST_OUTPUTS], *expected[MOST_OUTPUTS];
};

static int drift(void *user, double t, size_t n, const double *x, double *v)
{
    (void)x;
    const struct run *run = user;
    for (size_t i = 0; i < n * (size_t)run->scene.dim; i++)
        v[i] = i < n ? -1 : i < 2 * n ? 0.4 : 0.3;
    return run->breakdown > 0 && t >= run->breakdown;
}

static void open_run(struct run *run, struct scene scene, sdpls_boundary boundary)
{
    *run = (struct run){.scene = scene,
                        .count = 4 + 2 * scene.dim,
                        .band = 5,
                        .threads = 1,
                        .steps = 5,
                        .width = 0.04};
    for (int side = 0; side < 2 * scene.dim; side++) {
        run->boundaries[side] = boundary;
        OK(sdpls_grid_set_boundary(scene.grid, (sdpls_side)side, boundary));
    }
    SET_PHI(scene, fmin(distance(scene.dim, x, (double[]){0.2, 0.8, 0.5}) - 0.15,
                        distance(scene.dim, x, (double[]){0.7, 0.3, 0.6}) - 0.22))
    run->start = new_field(scene.grid);
    OK(sdpls_field_copy(scene.phi, run->start));
    for (int i = 0; i < run->count; i++) {
        run->found[i] = new_field(scene.grid);
        run->expected[i] = new_field(scene.grid);
    }
}

static void close_run(struct run *run)
{
    for (int i = 0; i < run->count; i++) {
        sdpls_field_destroy(run->found[i]);
        sdpls_field_destroy(run->expected[i]);
    }
    sdpls_field_destroy(run->start);
    close_scene(&run->scene);
}

static void compare_with_single_calls(const struct run *run)
{
    const sdpls_field *phi = run->scene.phi;
    sdpls_field *const *out = run->expected;
    OK(sdpls_field_curvature(phi, out[0]));
    OK(sdpls_field_fraction(phi, out[1]));
    OK(sdpls_field_heaviside(phi, run->width, out[2]));
    OK(sdpls_field_delta(phi, run->width, out[3]));
    for (int axis = 0; axis < run->scene.dim; axis++)
        OK(sdpls_field_crossing(phi, axis, out[4 + 2 * axis]));
    OK(sdpls_field_normal(phi, (sdpls_field *[]){out[5], out[7], out[9]}));
    for (int i = 0; i < run->count; i++)
        ck_assert_msg(same_bits(values_of(run->found[i]), values_of(out[i]), run->scene.count),
                      "output %d differs", i);
}

struct host {
    sdpls_stepper *stepper;
    sdpls_geometry *geometry;
};

static struct host open_host(struct run *run, sdpls_field *phi, sdpls_field *const fields[])
{
    struct host host;
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(run->scene.dim, drift, NULL, run, &velocity));
    OK(sdpls_stepper_create(phi, velocity, NULL, SDPLS_SCHEME_WENO5, &host.stepper));
    sdpls_velocity_destroy(velocity);
    OK(sdpls_stepper_set_band(host.stepper, run->band));
    OK(sdpls_stepper_set_exclusive(host.stepper, 1));
    OK(sdpls_stepper_set_conservative(host.stepper, run->conserves));
    OK(sdpls_geometry_create(phi, &host.geometry));
    OK(sdpls_geometry_set_width(host.geometry, run->width));
    for (int i = 0; i < run->count; i++)
        OK(sdpls_geometry_set_output(host.geometry, outputs[i].quantity, outputs[i].axis,
                                     fields[i]));
    return host;
}

static void step_host(const struct host *host, int step)
{
    OK(sdpls_stepper_advance(host->stepper, 0.04 * step, 0.04 * (step + 1)));
    OK(sdpls_geometry_update(host->geometry));
}

static void close_host(const struct host *host)
{
    sdpls_stepper_destroy(host->stepper);
    sdpls_geometry_destroy(host->geometry);
}

static void check_run(struct run *run)
{
    OK(sdpls_grid_set_threads(run->scene.grid, run->threads));
    const struct host host = open_host(run, run->scene.phi, run->found);
    for (int step = 0; step < run->steps; step++) {
        step_host(&host, step);
        compare_with_single_calls(run);
    }
    close_host(&host);
    close_run(run);
}

START_TEST(one_pass_has_the_bits_of_the_single_calls_as_drops_move)
{
    struct run run;
    for (int round = 0; round < 12; round++) {
        const sdpls_boundary boundary = (sdpls_boundary)(round % 4);
        const int64_t cells[3] = {round % 3 ? 73 : 96, 66, 1};
        open_run(
            &run,
            scene_on(stretched_grid(2, cells, (double[3]){0}, (double[]){1, 1},
                                    (enum stretching[]){round / 4 == 1 ? SMOOTH_FACES : EVEN_FACES,
                                                        EVEN_FACES},
                                    2),
                     2),
            boundary);
        if (boundary == SDPLS_BOUNDARY_WALL)
            OK(sdpls_grid_set_contact_angle(run.scene.grid, SDPLS_SIDE_X_LOWER, 1));
        if (round / 4 == 2 && boundary != SDPLS_BOUNDARY_PERIODIC)
            OK(sdpls_grid_set_axisymmetric(run.scene.grid, 1));
        run.conserves = _i;
        run.band = round == 3 ? 0 : 5;
        run.threads = 1 + round % 2;
        run.width = round % 5 ? 0.02 : 0.3;
        check_run(&run);
    }
    for (int round = 0; round < 4; round++) {
        int64_t cells[3] = {41, 34, 26};
        if (round > 0)
            cells[round - 1] = 1;
        open_run(&run, box_scene(3, cells, (double[]){1, 1, 1}),
                 round % 2 ? SDPLS_BOUNDARY_WALL : SDPLS_BOUNDARY_PERIODIC);
        run.steps = 3;
        run.conserves = _i;
        check_run(&run);
    }
}
END_TEST

START_TEST(fractions_of_a_conserving_step_serve_only_while_they_hold)
{
    struct run run;
    open_run(&run, unit_scene(2, 64), SDPLS_BOUNDARY_OPEN);
    run.conserves = true;
    const struct host host = open_host(&run, run.scene.phi, run.found);
    step_host(&host, 0);
    OK(sdpls_grid_set_axisymmetric(run.scene.grid, 1));
    OK(sdpls_geometry_update(host.geometry));
    compare_with_single_calls(&run);

    step_host(&host, 1);
    OK(sdpls_stepper_set_conservative(host.stepper, 0));
    step_host(&host, 2);
    compare_with_single_calls(&run);

    /* This call fails after some steps, whose fractions are not those of phi. */
    OK(sdpls_stepper_set_conservative(host.stepper, 1));
    step_host(&host, 3);
    run.breakdown = 0.2;
    REFUSED(sdpls_stepper_advance(host.stepper, 0.16, 0.3), SDPLS_ERROR_CALLBACK, "velocity");
    OK(sdpls_geometry_update(host.geometry));
    compare_with_single_calls(&run);

    run.breakdown = 0;
    step_host(&host, 4);
    sdpls_stepper_destroy(host.stepper);
    OK(sdpls_geometry_update(host.geometry));
    compare_with_single_calls(&run);
    sdpls_geometry_destroy(host.geometry);
    close_run(&run);
}
END_TEST

static void run_rank(sdpls_grid *part, int rank, void *context)
{
    struct run *run = context;
    (void)rank;
    sdpls_field *phi = part_of(part, run->scene.phi), *fields[MOST_OUTPUTS];
    for (int i = 0; i < run->count; i++)
        fields[i] = part_of(part, run->found[i]);
    const struct host host = open_host(run, phi, fields);
    for (int step = 0; step < run->steps; step++)
        step_host(&host, step);
    if (rank == 1)
        OK(sdpls_geometry_set_output(host.geometry, SDPLS_QUANTITY_FRACTION, 0, NULL));
    REFUSED(sdpls_geometry_update(host.geometry), SDPLS_ERROR_ARGUMENT, "outputs");
    close_host(&host);
    for (int i = 0; i < run->count; i++)
        sdpls_field_destroy(fields[i]);
    sdpls_field_destroy(phi);
}

START_TEST(ranks_give_the_same_bits_and_must_agree_on_the_outputs)
{
    for (int round = 0; round < 6; round++) {
        struct run run;
        const int dim = 2 + round / 4;
        open_run(
            &run,
            box_scene(dim,
                      dim == 2 ? (int64_t[]){90, 75, 1} : (int64_t[]){36, 33, 1 + 19 * (round % 2)},
                      (double[]){1, 1, 1}),
            round % 2 ? SDPLS_BOUNDARY_PERIODIC : SDPLS_BOUNDARY_OPEN);
        run.steps = round / 2 == 1 ? 6 : 2;
        run.conserves = round % 3 > 0;
        run_on_ranks(run.scene.grid, run.boundaries, run_rank, &run);
        compare_with_single_calls(&run);
        close_run(&run);
    }
}
END_TEST

/* A mark far from the drops shows what is written, and a NaN there what is read. */
START_TEST(only_the_promise_lets_it_leave_the_far_cells_alone)
{
    struct run run;
    open_run(&run, unit_scene(2, 128), SDPLS_BOUNDARY_PERIODIC);
    const struct host host = open_host(&run, run.scene.phi, run.found);
    const size_t far = 128 * 100 + 88;
    double *mark = values_of(run.found[1]) + far;
    step_host(&host, 0);
    const double level = run.scene.values[far];
    *mark = 7;
    run.scene.values[far] = NAN;
    step_host(&host, 1);
    ck_assert_double_eq(*mark, 7);
    OK(sdpls_geometry_set_output(host.geometry, SDPLS_QUANTITY_FRACTION, 0, run.found[1]));
    OK(sdpls_geometry_update(host.geometry));
    ck_assert_double_eq(*mark, 0);

    *mark = 7;
    OK(sdpls_stepper_set_exclusive(host.stepper, 1));
    REFUSED(sdpls_geometry_update(host.geometry), SDPLS_ERROR_VALUE, "88, 100");
    ck_assert_double_eq(*mark, 7);
    run.scene.values[far] = level;
    step_host(&host, 2);
    compare_with_single_calls(&run);

    /* The library's own calls may write to an output or to phi. */
    OK(sdpls_field_copy(run.start, run.found[0]));
    step_host(&host, 3);
    compare_with_single_calls(&run);
    OK(sdpls_field_copy(run.start, run.scene.phi));
    OK(sdpls_geometry_update(host.geometry));
    compare_with_single_calls(&run);

    step_host(&host, 0);
    sdpls_stepper_destroy(host.stepper);
    run.scene.values[far] = -level;
    *values_of(run.found[4]) = 7;
    OK(sdpls_geometry_update(host.geometry));
    compare_with_single_calls(&run);
    sdpls_geometry_destroy(host.geometry);
    close_run(&run);
}
END_TEST

START_TEST(bad_outputs_are_refused_and_interleaved_ones_are_not)
{
    enum { N = 12 };
    const struct scene scene = unit_scene(2, N), other = unit_scene(2, N + 1);
    static double records[N + 1][N][3];
    sdpls_field *member[3], *shifted;
    for (int i = 0; i < 3; i++)
        OK(sdpls_field_wrap(scene.grid, &records[0][0][i], (ptrdiff_t[]){3, 3 * N}, &member[i]));
    OK(sdpls_field_wrap(scene.grid, &records[1][0][1], (ptrdiff_t[]){3, 3 * N}, &shifted));
    OK(sdpls_field_set_sphere(member[0], (double[]){0.5, 0.5}, 0.3));
    sdpls_geometry *geometry;
    REFUSED(sdpls_geometry_create(NULL, &geometry), SDPLS_ERROR_ARGUMENT, "phi is NULL");
    ck_assert_ptr_null(geometry);
    REFUSED(sdpls_geometry_update(NULL), SDPLS_ERROR_ARGUMENT, "geometry is NULL");
    OK(sdpls_geometry_create(member[0], &geometry));
    OK(sdpls_geometry_update(geometry));
    OK(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_FRACTION, 0, member[1]));
    OK(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_HEAVISIDE, 0, member[2]));
    const struct {
        int quantity, axis;
        sdpls_field *out;
        const char *words;
    } cases[] = {{SDPLS_QUANTITY_CURVATURE, 0, other.out, "out"},
                 {SDPLS_QUANTITY_CURVATURE, 0, member[0], "is phi"},
                 {SDPLS_QUANTITY_CURVATURE, 0, member[1], "overlaps the output for the fraction"},
                 {SDPLS_QUANTITY_HEAVISIDE, 0, shifted, "overlaps the output for the fraction"},
                 {SDPLS_QUANTITY_CURVATURE, 1, scene.out, "has no axis"},
                 {SDPLS_QUANTITY_CROSSING, 2, scene.out, "axis = 2"},
                 {SDPLS_QUANTITY_NORMAL, -1, scene.out, "axis = -1"},
                 {6, 0, scene.out, "quantity = 6"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        REFUSED(sdpls_geometry_set_output(geometry, (sdpls_quantity)cases[i].quantity,
                                          cases[i].axis, cases[i].out),
                SDPLS_ERROR_ARGUMENT, cases[i].words);
    REFUSED(sdpls_geometry_set_width(geometry, 0), SDPLS_ERROR_ARGUMENT, "width = 0");
    OK(sdpls_field_fraction(member[0], scene.out));
    OK(sdpls_field_heaviside(member[0], 1.5 * scene.h, scene.phi));
    for (int i = 0; i < 3; i++)
        sdpls_field_destroy(member[i]);
    OK(sdpls_geometry_update(geometry));
    for (int i = 0; i < N * N; i++) {
        ck_assert_double_eq(records[i / N][i % N][1], scene.results[i]);
        ck_assert_double_eq(records[i / N][i % N][2], scene.values[i]);
    }
    sdpls_geometry_destroy(geometry);
    sdpls_field_destroy(shifted);
    close_scene(&scene);
    close_scene(&other);
}
END_TEST

void add_one_pass_tests(Suite *suite)
{
    TCase *plain = add_case(suite, "one pass");
    tcase_add_loop_test(plain, one_pass_has_the_bits_of_the_single_calls_as_drops_move, 0, 2);
    tcase_add_test(plain, fractions_of_a_conserving_step_serve_only_while_they_hold);
    tcase_add_test(plain, ranks_give_the_same_bits_and_must_agree_on_the_outputs);
    tcase_add_test(plain, only_the_promise_lets_it_leave_the_far_cells_alone);
    tcase_add_test(plain, bad_outputs_are_refused_and_interleaved_ones_are_not);
}
