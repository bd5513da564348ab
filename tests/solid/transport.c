/* Steps along and around solids. */
#include "solid/rig.h"

/* The paper's wall y = 0, turned about its point (0.65, 0), which lies at `pivot`. */
struct turned {
    double slope, pivot[2];
};

static void to_grid(const struct turned *frame, double along, double across, double x[3])
{
    x[0] = frame->pivot[0] + (along - 0.65) * cos(frame->slope) - across * sin(frame->slope);
    x[1] = frame->pivot[1] + (along - 0.65) * sin(frame->slope) + across * cos(frame->slope);
}

static int turned_vortex(void *user, double t, size_t n, const double *x, double *v)
{
    (void)t;
    const struct turned *frame = user;
    const double c = cos(frame->slope), s = sin(frame->slope);
    for (size_t i = 0; i < n; i++) {
        const double dx = x[i] - frame->pivot[0], dy = x[n + i] - frame->pivot[1];
        const double along = PI * (0.65 + c * dx + s * dy), across = PI * (c * dy - s * dx);
        const double u = 0.2 * sin(along) * cos(across), w = -0.2 * cos(along) * sin(across);
        v[i] = c * u - s * w;
        v[n + i] = s * u + c * w;
    }
    return 0;
}

/* On the wall, tan(pi x / 2) grows as exp(0.2 pi t). The flow stretches the wall by the ratio of
 * its speeds and squeezes its normal by as much, so tan(angle) changes by that ratio's square. */
static double exact_angle(double start, double t)
{
    const double x = 2 / PI * atan(tan(PI * start / 2) * exp(0.2 * PI * t));
    return atan(sqrt(3) * pow(sin(PI * start) / sin(PI * x), 2));
}

/* A host's arrays on the faces, with `buried` wherever a face touches a solid cell. */
static sdpls_velocity *sample_faces(const struct rig *rig, size_t cells, struct turned *frame,
                                    double buried, double *arrays)
{
    sdpls_velocity *velocity;
    const double *solid = values_of(rig->solid);
    OK(sdpls_velocity_create_arrays(rig->grid, SDPLS_AT_FACES, &velocity));
    for (size_t axis = 0; axis < 2; axis++) {
        double *face = arrays + axis * cells * (cells + 1);
        OK(sdpls_velocity_set_component(velocity, (int)axis, face, NULL));
        for (size_t j = 0; j < cells + axis; j++)
            for (size_t i = 0; i < cells + 1 - axis; i++) {
                const double x[2] = {((double)i + 0.5 * (double)axis) / (double)cells,
                                     ((double)j + 0.5 * (double)(1 - axis)) / (double)cells};
                const size_t above = (i - (i == cells)) + cells * (j - (j == cells));
                const size_t below = axis ? i + cells * (j - (j > 0)) : i - (i > 0) + cells * j;
                double v[2];
                turned_vortex(frame, 0, 1, x, v);
                *face++ = solid[above] < 0 || solid[below] < 0 ? buried : v[axis];
            }
    }
    return velocity;
}

enum vortex_kind { DENSE, BANDED, FROM_ARRAYS, STRETCHED };

/* The largest error of both contact angles at ten times, in degrees. */
static double vortex_error(enum vortex_kind kind, int cells, double slope)
{
    struct turned frame = {slope * DEGREE,
                           {0.5 + 0.15 * cos(slope * DEGREE), 0.4013 + 0.15 * sin(slope * DEGREE)}};
    struct rig rig = rig_on(kind == STRETCHED ? stretched_square(cells) : unit_grid(2, cells));
    const double normal[3] = {-sin(frame.slope), cos(frame.slope)};
    double foot[3] = {0}, error = 0, *arrays = calloc(4 * rig.count, sizeof *arrays);
    to_grid(&frame, 0.5, 0, foot);
    set_cap(&rig, foot, normal, 0.3, 60 * DEGREE);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    sdpls_stepper *stepper =
        stepper_of(rig.phi,
                   kind == FROM_ARRAYS ? sample_faces(&rig, (size_t)cells, &frame, 0, arrays)
                                       : steady(2, turned_vortex, &frame),
                   kind == BANDED ? 12 : 0);
    for (int i = 1; i <= 10; i++) {
        double points[2][2], angles[2];
        size_t count;
        OK(sdpls_stepper_advance(stepper, (i - 1) / 10.0, i / 10.0));
        OK(sdpls_field_solid_contact_points(rig.phi, 2, points[0], angles, &count));
        ck_assert_uint_eq(count, 2);
        for (int k = 0; k < 2; k++) {
            const double start = 0.5 + copysign(0.15 * sqrt(3), points[k][0] - points[1 - k][0]);
            error = fmax(error, fabs(angles[k] - exact_angle(start, i / 10.0)) / DEGREE);
        }
    }
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
    free(arrays);
    return error;
}

START_TEST(the_turned_vortex_has_the_exact_angles)
{
    static const double slopes[] = {30, 45, 0, 3, 10, 17, 24, 38};
    const int count = getenv("SDPLS_LONG_TESTS") ? 8 : 1, finest = count > 1 ? 400 : 200;
    double coarser = 1;
    for (int cells = 100; cells <= finest; cells *= 2) {
        double error = 0;
        for (int i = 0; i < count; i++)
            error = fmax(error, vortex_error(DENSE, cells, slopes[i]));
        AT_MOST(figure("Vortex, degrees; cells", cells, error), fmin(coarser / 3, 0.1));
        coarser = error;
    }
}
END_TEST

START_TEST(so_it_has_from_arrays_in_a_band_and_on_a_stretched_grid)
{
    AT_MOST(figure("Vortex from arrays", 200, vortex_error(FROM_ARRAYS, 200, 30)), 0.03);
    AT_MOST(figure("Vortex in a band of 12", 200, vortex_error(BANDED, 200, 30)), 0.2);
    AT_MOST(figure("Vortex, stretched", 100, vortex_error(STRETCHED, 100, 30)), 0.2);
}
END_TEST

/* Around (32, 32), at a rate that grows by `shear` per cell from the radius 16 on. */
static int swirl(void *shear, double t, size_t n, const double *x, double *v)
{
    (void)t;
    for (size_t i = 0; i < n; i++) {
        const double dx = x[i] - 32, dy = x[n + i] - 32;
        const double rate = 1 + *(double *)shear * (hypot(dx, dy) - 16);
        v[i] = -rate * dy;
        v[n + i] = rate * dx;
    }
    return 0;
}

/* A disc of radius 10 that meets a cylinder of radius 16 at 60 degrees. */
static struct rig drop_on_cylinder(double angle)
{
    struct rig rig = rig_on(box_of(2, 64, 64, 1));
    OK(sdpls_field_set_sphere(rig.solid, (double[]){32, 32}, 16));
    OK(sdpls_field_set_sphere(rig.phi, (double[]){32, 32 + 14}, 10));
    spoil_buried(&rig, NAN);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, angle));
    return rig;
}

/* Two turns are 200 cells along the wall. */
START_TEST(a_drop_rides_a_cylinder_through_every_slope)
{
    struct rig rig = drop_on_cylinder(0);
    const double volume = volume_of(rig.phi);
    sdpls_stepper *stepper = stepper_of(rig.phi, steady(2, swirl, &(double){0}), 0);
    OK(sdpls_stepper_advance(stepper, 0, 4 * PI));
    AT_MOST(figure("Ride, degrees; turns", 2, angle_error(rig.phi, 60 * DEGREE) / DEGREE), 1);
    ck_assert_double_eq_tol(volume_of(rig.phi), volume, 1e-3 * volume);
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
}
END_TEST

/* The shear draws the drop out to a sheet along the wall. */
START_TEST(a_sheared_drop_keeps_its_volume)
{
    struct rig rig = drop_on_cylinder(_i < 2 ? 0 : 60 * DEGREE);
    const double volume = volume_of(rig.phi);
    sdpls_stepper *stepper = stepper_of(rig.phi, steady(2, swirl, &(double){0.05}), _i % 2 * 6);
    OK(sdpls_stepper_set_conservative(stepper, 1));
    for (int i = 0; i < 6; i++) {
        OK(sdpls_stepper_advance(stepper, i / 2.0, (i + 1) / 2.0));
        double unplaced;
        OK(sdpls_stepper_get_remainders(stepper, NULL, &unplaced));
        AT_MOST(fabs(unplaced), 1e-9 * volume);
        ck_assert_double_eq_tol(volume_of(rig.phi) + unplaced, volume, 1e-11 * volume);
    }
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
}
END_TEST

START_TEST(a_new_stepper_goes_on_with_the_same_bits)
{
    struct rig rigs[2] = {drop_on_cylinder(1), drop_on_cylinder(1)};
    double shear = 0.05;
    for (int steppers = 1; steppers <= 2; steppers++)
        for (int part = 0; part < steppers; part++) {
            sdpls_stepper *stepper =
                stepper_of(rigs[steppers - 1].phi, steady(2, swirl, &shear), _i * 6);
            OK(sdpls_stepper_set_conservative(stepper, 1));
            OK(sdpls_stepper_set_dt_limit(stepper, 1.0 / 256));
            OK(sdpls_stepper_advance(stepper, part / 16.0, part / 16.0 + 0.125 / steppers));
            sdpls_stepper_destroy(stepper);
        }
    ck_assert(same_bits(values_of(rigs[0].phi), values_of(rigs[1].phi), rigs[0].count));
    rig_free(&rigs[0]);
    rig_free(&rigs[1]);
}
END_TEST

static int stream(void *velocity, double t, size_t n, const double *x, double *v)
{
    (void)t, (void)x;
    for (size_t i = 0; i < 2 * n; i++)
        v[i] = ((double *)velocity)[i / n];
    return 0;
}

/* The plate rises into the fluid, or sinks and uncovers cells. In all it sweeps 1.25 times the
 * drop's volume, of which conservation must know. */
START_TEST(a_moving_plate_carries_its_drop)
{
    const double normal[3] = {-0.6, 0.8}, way = _i % 2 ? -0.4 : 0.4;
    double velocity[2] = {way * normal[0], way * normal[1]}, foot[3] = {32, 28};
    struct rig rig = rig_on(box_of(2, 64, 64, 1));
    set_cap(&rig, foot, normal, 18, 60 * DEGREE);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    const double volume = volume_of(rig.phi);
    sdpls_stepper *stepper = stepper_of(rig.phi, steady(2, stream, velocity), 0);
    OK(sdpls_stepper_set_conservative(stepper, _i / 2));
    for (int step = 0; step < 20; step++) {
        OK(sdpls_stepper_step(stepper, step, 1));
        foot[0] += velocity[0];
        foot[1] += velocity[1];
        OK(sdpls_field_set_plane(rig.solid, foot, normal));
    }
    AT_MOST(figure("Moving plate, degrees; run", _i, angle_error(rig.phi, 60 * DEGREE) / DEGREE),
            _i < 2 ? 0.1 : 2);
    AT_MOST(figure("Moving plate, volume; run", _i, fabs(volume_of(rig.phi) / volume - 1)),
            _i < 2 ? 1e-4 : 0.02);
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
}
END_TEST

/* The flow runs along a sloping wall, so that it has no divergence through the open parts of the
 * faces. The fluxes then take the fractions to those of the moved cap. */
START_TEST(fluxes_move_the_fluid_part_of_each_cell)
{
    const double normal[3] = {-0.6, 0.8}, dt = 0.3;
    struct rig rig = rig_on(box_of(2, 48, 48, 1));
    sdpls_velocity *velocity = steady(2, stream, (double[]){0.8, 0.6});
    sdpls_field *before = new_field(rig.grid);
    static double across[48][49], up[49][48];
    set_cap(&rig, (double[3]){24, 20.3}, normal, 18, 60 * DEGREE);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    OK(sdpls_field_fraction(rig.phi, before));
    OK(sdpls_field_fluxes(rig.phi, velocity, dt, (double *[]){across[0], up[0]}, NULL));
    set_cap(&rig, (double[3]){24 + 0.8 * dt, 20.3 + 0.6 * dt}, normal, 18, 60 * DEGREE);
    OK(sdpls_field_fraction(rig.phi, rig.out));
    for (int j = 0; j < 48; j++)
        for (int i = 0; i < 48; i++) {
            const double moved = values_of(before)[i + 48 * j] -
                                 dt * (across[j][i + 1] - across[j][i] + up[j + 1][i] - up[j][i]);
            ck_assert_double_ge(moved, -1e-12);
            ck_assert_double_eq_tol(moved, values_of(rig.out)[i + 48 * j], 0.02);
        }
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(before);
    rig_free(&rig);
}
END_TEST

/* A cap that grows along its normals keeps its centre, and so flattens toward a right angle. */
START_TEST(a_normal_speed_is_read_in_the_fluid_alone)
{
    struct rig rig = rig_on(box_of(2, 64, 64, 1));
    set_cap(&rig, (double[3]){32, 26}, (double[3]){-0.6, 0.8}, 15, 110 * DEGREE);
    for (size_t i = 0; i < rig.count; i++)
        values_of(rig.out)[i] = values_of(rig.solid)[i] < 0 ? NAN : 1;
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    sdpls_stepper *stepper = stepper_of(rig.phi, steady(2, stream, (double[2]){0}), 0);
    OK(sdpls_stepper_set_normal_speed(stepper, rig.out));
    OK(sdpls_stepper_advance(stepper, 0, 5));
    AT_MOST(figure("Growth, degrees", 110,
                   angle_error(rig.phi, acos(0.75 * cos(110 * DEGREE))) / DEGREE),
            0.2);
    sdpls_stepper_destroy(stepper);
    rig_free(&rig);
}
END_TEST

void add_transport_tests(Suite *suite)
{
    TCase *once = add_case(suite, "transport");
    tcase_add_test(once, the_turned_vortex_has_the_exact_angles);
    tcase_add_test(once, so_it_has_from_arrays_in_a_band_and_on_a_stretched_grid);
    tcase_add_test(once, a_drop_rides_a_cylinder_through_every_slope);
    once = add_case(suite, "features");
    tcase_add_loop_test(once, a_sheared_drop_keeps_its_volume, 0, 4);
    tcase_add_loop_test(once, a_new_stepper_goes_on_with_the_same_bits, 0, 2);
    tcase_add_loop_test(once, a_moving_plate_carries_its_drop, 0, 4);
    tcase_add_test(once, fluxes_move_the_fluid_part_of_each_cell);
    tcase_add_test(once, a_normal_speed_is_read_in_the_fluid_alone);
}
