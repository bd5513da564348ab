/* What a host may do with a solid: cut it among ranks, leave anything in it, or get it wrong. */
#include "solid/rig.h"

enum { RESULTS = 8 };

/* A drop on a ball that reaches across a periodic side, in a flow that slides along neither. */
struct story {
    struct rig rig;
    sdpls_field *velocity, *results[RESULTS]; /* the same values serve each component */
    int band, threads;
    double sums[3];
};

static int wavy_angle(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    (void)user;
    for (size_t i = 0; i < n; i++)
        wanted[i] = (measured[i] + 1.3 + 0.2 * sin(x[i])) / 2;
    return 0;
}

static int wrapped_ball(void *user, size_t n, const double *x, double *out)
{
    const double *ball = user; /* the dimension, the centre and the radius */
    for (size_t i = 0; i < n; i++)
        out[i] = hypot(hypot(remainder(x[i] - ball[1], 26), x[n + i] - ball[2]),
                       ball[0] == 3 ? x[2 * n + i] - ball[3] : 0) -
                 ball[4];
    return 0;
}

static struct story new_story(int dim, int band, int threads, double buried)
{
    struct story story = {rig_on(box_of(dim, 26, 24, 14)), .band = band, .threads = threads};
    struct rig *rig = &story.rig;
    OK(sdpls_grid_set_boundary(rig->grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    OK(sdpls_field_fill(rig->solid, wrapped_ball, (double[]){dim, 22.3, 6.1, 6.2, 9}));
    OK(sdpls_field_fill(rig->phi, wrapped_ball, (double[]){dim, 18.2, 13.4, 7.3, 6}));
    spoil_buried(rig, buried);
    story.velocity = new_field(rig->grid);
    for (size_t i = 0; i < rig->count; i++)
        values_of(story.velocity)[i] =
            values_of(rig->solid)[i] < 0 ? buried : 0.3 + 0.01 * values_of(rig->solid)[i];
    for (int i = 0; i < RESULTS; i++)
        story.results[i] = new_field(rig->grid);
    return story;
}

static void tell(sdpls_grid *grid, int rank, void *context)
{
    struct story *story = context;
    sdpls_field *phi = part_of(grid, story->rig.phi), *solid = part_of(grid, story->rig.solid),
                *speed = part_of(grid, story->velocity), *out[RESULTS];
    for (int i = 0; i < RESULTS; i++)
        out[i] = part_of(grid, story->results[i]);
    sdpls_velocity *velocity;
    sdpls_drops *drops;
    double *first, sums[3];
    ptrdiff_t strides[3];
    size_t contacts;
    OK(sdpls_grid_set_threads(grid, story->threads));
    OK(sdpls_field_get_data(speed, &first, strides));
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_CELLS, &velocity));
    for (int axis = 0; axis < story->rig.dim; axis++)
        OK(sdpls_velocity_set_component(velocity, axis, first, strides));
    OK(sdpls_field_set_solid(phi, solid, 1));
    OK(sdpls_field_set_solid_angle_function(phi, wavy_angle, NULL));
    OK(sdpls_field_curvature(phi, out[0]));
    OK(sdpls_field_fraction(phi, out[1]));
    OK(sdpls_field_crossing(phi, 0, out[2]));
    sdpls_stepper *stepper = stepper_of(phi, velocity, story->band);
    OK(sdpls_stepper_advance(stepper, 0, 1));
    OK(sdpls_field_copy(phi, out[3]));
    OK(sdpls_stepper_set_conservative(stepper, 1));
    OK(sdpls_stepper_set_normal_speed(stepper, speed));
    OK(sdpls_stepper_advance(stepper, 1, 1.5));
    OK(sdpls_field_copy(phi, out[4]));
    OK(sdpls_drops_create(phi, SDPLS_PHASE_INSIDE, &drops));
    OK(sdpls_drops_get_labels(drops, out[5]));
    OK(sdpls_drops_get(drops, 0, &sums[0], &sums[1], NULL));
    OK(sdpls_field_solid_contact_points(phi, 0, NULL, NULL, &contacts));
    sums[2] = (double)contacts;
    OK(sdpls_field_normal(phi, (sdpls_field *[]){out[6], out[7], speed}));
    OK(sdpls_field_redistance(phi));
    if (rank == 1)
        memcpy(story->sums, sums, sizeof sums);
    sdpls_drops_destroy(drops);
    sdpls_stepper_destroy(stepper);
    for (int i = 0; i < RESULTS; i++)
        sdpls_field_destroy(out[i]);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(solid);
    sdpls_field_destroy(speed);
}

static void end_story(struct story *story)
{
    for (int i = 0; i < RESULTS; i++)
        sdpls_field_destroy(story->results[i]);
    sdpls_field_destroy(story->velocity);
    rig_free(&story->rig);
}

START_TEST(neither_ranks_nor_threads_nor_buried_values_change_a_bit)
{
    static const sdpls_boundary sides[6] = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_PERIODIC};
    const int dim = 2 + _i / 2, band = _i % 2 * 5;
    struct story serial = new_story(dim, band, 1, -7), shared = new_story(dim, band, 2, NAN);
    tell(serial.rig.grid, 1, &serial);
    run_on_ranks(shared.rig.grid, sides, tell, &shared);
    ck_assert(serial.sums[2] >= 2 && same_bits(serial.sums, shared.sums, 3));
    for (int i = 0; i < RESULTS; i++)
        ck_assert_msg(
            same_bits(values_of(serial.results[i]), values_of(shared.results[i]), serial.rig.count),
            "result %d differs", i);
    ck_assert(same_bits(values_of(serial.rig.phi), values_of(shared.rig.phi), serial.rig.count));
    end_story(&serial);
    end_story(&shared);
}
END_TEST

static int at_rest(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t, (void)x;
    memset(v, 0, 2 * n * sizeof *v);
    return 0;
}

static int given_angle(void *angle, size_t n, const double *x, const double *measured,
                       double *wanted)
{
    (void)x, (void)measured;
    for (size_t i = 0; i < n; i++)
        wanted[i] = *(double *)angle;
    return *(double *)angle == 0;
}

/* The wall is y = 8.25, and the interface x = 10.3. */
static struct rig upright_interface(void)
{
    struct rig rig = rig_on(box_of(2, 24, 24, 1));
    OK(sdpls_field_set_plane(rig.solid, (double[]){0, 8.25}, (double[]){0, 1}));
    OK(sdpls_field_set_plane(rig.phi, (double[]){10.3, 0}, (double[]){1, 0}));
    return rig;
}

START_TEST(a_step_leaves_the_wanted_angle_in_the_solid)
{
    struct rig rig = upright_interface();
    const double *phi = values_of(rig.phi), *curvature = values_of(rig.out);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, PI / 4));
    OK(sdpls_field_curvature(rig.phi, rig.out));
    const double force = curvature[10 + 24 * 8];
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 2));
    OK(sdpls_field_set_solid_angle_function(rig.phi, given_angle, &(double){PI / 4}));
    OK(sdpls_field_curvature(rig.phi, rig.out));
    ck_assert(force > 0.3 && curvature[10 + 24 * 8] == force);
    sdpls_stepper *stepper = stepper_of(rig.phi, steady(2, at_rest, NULL), 0);
    OK(sdpls_stepper_step(stepper, 0, 1));
    for (int j = 6; j < 10; j++)
        ck_assert_double_eq_tol(phi[11 + 24 * j], 1.2 - fmax(7.75 - j, 0), 1e-12);
    AT_MOST(angle_error(rig.phi, PI / 2), 1e-12);

    OK(sdpls_field_set_solid(rig.phi, NULL, 0));
    OK(sdpls_field_set_plane(rig.phi, (double[]){10.3, 0}, (double[]){1, 0}));
    ck_assert_double_eq_tol(volume_of(rig.phi), 10.3 * 24, 1e-12);
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
}
END_TEST

START_TEST(a_wrong_solid_is_refused)
{
    struct rig rig = upright_interface(), other = rig_on(box_of(2, 24, 25, 1));
    const sdpls_status argument = SDPLS_ERROR_ARGUMENT;
    size_t count;
    REFUSED(sdpls_field_set_solid(NULL, rig.solid, 1), argument, "phi is NULL");
    REFUSED(sdpls_field_set_solid(rig.phi, other.solid, 1), argument, "solid");
    REFUSED(sdpls_field_set_solid(rig.phi, rig.phi, 1), argument, "phi's own array");
    sdpls_field *mirrored;
    OK(sdpls_field_wrap(rig.grid, values_of(rig.phi) + 23, (ptrdiff_t[]){-1, 24}, &mirrored));
    REFUSED(sdpls_field_set_solid(rig.phi, mirrored, 1), argument, "phi's own array");
    sdpls_field_destroy(mirrored);
    sdpls_geometry *geometry;
    OK(sdpls_geometry_create(rig.phi, &geometry));
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 1));
    REFUSED(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_FRACTION, 0, rig.solid), argument,
            "out is phi's solid");
    OK(sdpls_field_set_solid(rig.phi, NULL, 0));
    sdpls_geometry_destroy(geometry);
    const double angles[] = {-1, PI, 60, NAN};
    for (int i = 0; i < 4; i++)
        REFUSED(sdpls_field_set_solid(rig.phi, rig.solid, angles[i]), argument, "between 0 and pi");
    values_of(rig.out)[3 + 24 * 5] = NAN;
    REFUSED(sdpls_field_set_solid(rig.phi, rig.out, 1), SDPLS_ERROR_VALUE,
            "solid is NaN at cell 3, 5");
    REFUSED(sdpls_field_set_solid_angle_function(rig.phi, given_angle, NULL), argument, "no solid");
    REFUSED(sdpls_field_solid_contact_points(rig.phi, 0, NULL, NULL, &count), argument, "no solid");
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 1));
    REFUSED(sdpls_field_set_solid(rig.solid, rig.phi, 1), argument, "a solid of its own");
    REFUSED(sdpls_field_solid_contact_points(rig.phi, 0, NULL, NULL, NULL), argument, "count");
    rig_free(&rig);
    rig_free(&other);
}
END_TEST

START_TEST(what_goes_wrong_later_leaves_phi_alone)
{
    struct rig rig = upright_interface();
    double *solid = values_of(rig.solid), angle = 4, volume;
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 1));
    OK(sdpls_field_copy(rig.phi, rig.out));
    sdpls_stepper *stepper = stepper_of(rig.phi, steady(2, at_rest, NULL), 0);
    OK(sdpls_field_set_solid_angle_function(rig.phi, given_angle, &angle));
    REFUSED(sdpls_stepper_step(stepper, 0, 1), SDPLS_ERROR_VALUE, "4 at (10.3, 8.25)");
    REFUSED(sdpls_field_curvature(rig.phi, rig.out), SDPLS_ERROR_VALUE, "solid's angle function");
    angle = 0;
    REFUSED(sdpls_stepper_step(stepper, 0, 1), SDPLS_ERROR_CALLBACK, "returned 1");
    angle = 1;
    solid[7] = NAN;
    REFUSED(sdpls_stepper_step(stepper, 0, 1), SDPLS_ERROR_VALUE, "solid is NaN at cell 7, 0");
    REFUSED(sdpls_field_redistance(rig.phi), SDPLS_ERROR_VALUE, "solid is NaN at cell 7, 0");
    ck_assert(same_bits(values_of(rig.phi), values_of(rig.out), rig.count));
    solid[7] = solid[6];
    OK(sdpls_stepper_step(stepper, 0, 1));
    values_of(rig.phi)[2 + 24 * 8] = NAN;
    REFUSED(sdpls_field_volume(rig.phi, &volume), SDPLS_ERROR_VALUE, "phi is NaN at cell 2, 8");
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
}
END_TEST

void add_host_tests(Suite *suite)
{
    TCase *once = add_case(suite, "hosts");
    tcase_add_loop_test(once, neither_ranks_nor_threads_nor_buried_values_change_a_bit, 0, 4);
    tcase_add_test(once, a_step_leaves_the_wanted_angle_in_the_solid);
    tcase_add_test(once, a_wrong_solid_is_refused);
    tcase_add_test(once, what_goes_wrong_later_leaves_phi_alone);
}
