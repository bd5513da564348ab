/* A loop index of 2 or 3 is the dimension. */
#include "redistance/bodies.h"
#include "support/ranks.h"

#include <fenv.h>
#include <float.h>

static const double everywhere = 1e9;

/* Shows that phi is the distance `exact` to within the bound, and releases all three. */
static void finish(const char *name, sdpls_grid *grid, sdpls_field *phi, sdpls_field *exact,
                   double reach, double bound)
{
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    check_figure(name, dim, error_within(grid, phi, exact, reach), bound);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(exact);
    sdpls_grid_destroy(grid);
}

/* The largest relative error in the cells beside the interface. */
static double curvature_error(sdpls_grid *grid, const sdpls_field *phi, const sdpls_field *exact)
{
    sdpls_field *curvature = new_field(grid);
    OK(sdpls_field_curvature(phi, curvature));
    double h = largest_spacing(grid), error = 0;
    FOR_EACH_INDEX (i, grid)
        if (fabs(values_of(phi)[i]) < h)
            error = fmax(error, fabs(values_of(curvature)[i] / values_of(exact)[i] - 1));
    sdpls_field_destroy(curvature);
    return error;
}

static sdpls_field *new_quadric(sdpls_grid *grid, const sdpls_field *ball, double radius)
{
    sdpls_field *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = values_of(ball)[i] * (values_of(ball)[i] + 2 * radius);
    return phi;
}

START_TEST(a_quadric_becomes_a_distance_with_its_curvature)
{
    sdpls_grid *grid = unit_grid(_i, 40);
    sdpls_field *ball = new_ball(grid, off_centre, 0.32), *phi = new_quadric(grid, ball, 0.32);
    sdpls_field *curvature = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(curvature)[i] = -(_i - 1) / 0.32;
    redistance(grid, phi);
    check_figure("r^2 - R^2, curvature", _i, curvature_error(grid, phi, curvature), 0.01);
    sdpls_field_destroy(curvature);
    finish("r^2 - R^2, all cells", grid, phi, ball, everywhere, 1e-3);
}
END_TEST

START_TEST(a_spheroid_becomes_a_distance_with_its_curvature)
{
    sdpls_grid *grid = unit_grid(_i, 64);
    sdpls_field *curvature = new_field(grid), *exact = new_spheroid(grid, curvature);
    sdpls_field *phi = new_distorted(grid, exact);
    redistance(grid, phi);
    check_figure("spheroid, curvature from the exact distance", _i,
                 curvature_error(grid, exact, curvature), 0.01);
    check_figure("spheroid, curvature", _i, curvature_error(grid, phi, curvature), 0.01);
    sdpls_field_destroy(curvature);
    finish("spheroid, all cells", grid, phi, exact, everywhere, 1e-3);
}
END_TEST

START_TEST(spacings_may_differ)
{
    sdpls_grid *grid = box_grid(_i, 32, _i == 2 ? 400 : 80, 45);
    sdpls_field *ball = new_ball(grid, off_centre, 0.3), *phi = new_distorted(grid, ball);
    redistance(grid, phi);
    finish("unequal spacings", grid, phi, ball, everywhere, 1e-3);
}
END_TEST

static void check_drift(const char *name, sdpls_grid *grid, sdpls_field *phi)
{
    sdpls_field *start = new_copy(grid, phi);
    for (int call = 0; call < 100; call++)
        OK(sdpls_field_redistance(phi));
    finish(name, grid, phi, start, 1, 0.01);
}

START_TEST(a_ball_does_not_drift)
{
    sdpls_grid *grid = unit_grid(_i, 40);
    check_drift("100 calls, ball", grid, new_ball(grid, off_centre, 0.32));
}
END_TEST

START_TEST(a_contact_line_does_not_drift)
{
    sdpls_grid *grid = unit_grid(_i, 40);
    check_drift("100 calls, cap", grid, new_ball(grid, (double[]){0.51, -0.28, 0.5}, 0.4));
}
END_TEST

START_TEST(corners_and_small_drops_do_not_drift)
{
    sdpls_grid *grid = unit_grid(_i, 40);
    sdpls_field *phi = new_ball(grid, off_centre, 0.3), *other = new_field(grid);
    OK(sdpls_field_set_sphere(other, (double[]){0.7, 0.6, 0.5}, 0.2));
    OK(sdpls_field_difference(phi, other));
    OK(sdpls_field_set_sphere(other, (double[]){0.13, 0.14, 0.5}, 0.06));
    OK(sdpls_field_union(phi, other));
    sdpls_field_destroy(other);
    /* In 3D the rim is thinner than a cell, and the first calls wear it down. */
    for (int call = 0; call < (_i == 2 ? 1 : 3); call++)
        redistance(grid, phi);
    check_drift("100 more calls, corners", grid, phi);
}
END_TEST

START_TEST(scales_do_not_matter)
{
    const double values[] = {1e-305, 1e-9, -1, 1e306}, lengths[] = {1, 1e-6, 1e20, 1e-20};
    sdpls_grid *grid = unit_grid(2, 48), *scaled;
    sdpls_field *exact = new_spheroid(grid, NULL), *phi = new_distorted(grid, exact);
    double length = lengths[_i];
    OK(sdpls_grid_create(2, (int64_t[]){48, 48}, (double[]){length, -length},
                         (double[]){2 * length, 0}, &scaled));
    sdpls_field *other = new_field(scaled);
    FOR_EACH_INDEX (i, grid)
        values_of(other)[i] = values_of(phi)[i] * values[_i];
    redistance(grid, phi);
    redistance(scaled, other);
    FOR_EACH_INDEX (i, grid)
        values_of(exact)[i] = values_of(other)[i] / copysign(length, values[_i]);
    sdpls_field_destroy(other);
    sdpls_grid_destroy(scaled);
    finish("other units", grid, phi, exact, everywhere, 1e-9);
}
END_TEST

START_TEST(a_mask_becomes_a_distance)
{
    sdpls_grid *grid = unit_grid(_i, 40);
    sdpls_field *ball = new_ball(grid, off_centre, 0.32), *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = 0.5 - (values_of(ball)[i] < 0);
    redistance(grid, phi);
    double slope_error, volume,
        exact_volume = _i == 2 ? M_PI * 0.32 * 0.32 : M_PI * pow(0.32, 3) * 4 / 3;
    OK(sdpls_field_gradient_error(phi, &slope_error, NULL));
    OK(sdpls_field_volume(phi, &volume));
    check_figure("mask, rms of |grad phi| - 1", _i, slope_error, 0.05);
    check_figure("mask, volume", _i, fabs(volume / exact_volume - 1), 0.01);
    finish("mask, all cells", grid, phi, ball, everywhere, 0.6);
}
END_TEST

START_TEST(a_band_is_filled_out)
{
    const int dim = 2 + _i % 2;
    const double width = (double[]){8, 3, 2}[_i / 2] / 40;
    const char *names[] = {"band of 8, all cells", "band of 3, all cells", "band of 2, all cells"};
    sdpls_grid *grid = unit_grid(dim, 40);
    sdpls_field *ball = new_ball(grid, off_centre, 0.32), *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = fmax(-width, fmin(values_of(ball)[i], width));
    redistance(grid, phi);
    finish(names[_i / 2], grid, phi, ball, everywhere, _i < 2 ? 1e-3 : _i < 4 ? 0.05 : 0.02);
}
END_TEST

START_TEST(a_thin_gap_stays_open)
{
    sdpls_grid *grid = unit_grid(_i, 48);
    sdpls_field *exact = new_ball(grid, (double[]){0.28, 0.5, 0.5}, 0.2);
    sdpls_field *second = new_ball(grid, (double[]){0.72, 0.51, 0.49}, 0.2);
    OK(sdpls_field_union(exact, second));
    sdpls_field_destroy(second);
    sdpls_field *phi = new_distorted(grid, exact);
    redistance(grid, phi);
    finish("two drops 2 cells apart", grid, phi, exact, 5, 0.01);
}
END_TEST

START_TEST(a_seam_gets_its_distance)
{
    /* On the axis of two equal circles, the nearest point from between the centres is a corner. */
    sdpls_grid *grid = unit_grid(2, 65);
    sdpls_field *phi = new_ball(grid, (double[]){0.35, 0.5}, 0.25);
    sdpls_field *second = new_ball(grid, (double[]){0.65, 0.5}, 0.25);
    OK(sdpls_field_union(phi, second));
    redistance(grid, phi);
    for (int i = 23; i <= 41; i++)
        ck_assert_double_eq_tol(values_of(phi)[32 * 65 + i], -hypot((i - 32) / 65.0, 0.2),
                                0.5 / 65);
    sdpls_field_destroy(second);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(planes_are_exact)
{
    const double normals[][3] = {{1, 0, 0}, {0, -1, 0}, {1, 1, 0}, {1, -2, 3}};
    for (int dim = 2; dim <= 3; dim++) {
        sdpls_grid *grid = box_grid(dim, 16, 9, 6);
        sdpls_field *exact = new_field(grid), *phi = new_field(grid);
        /* On faces along x, and through centres along y. */
        OK(sdpls_field_set_plane(exact, (double[]){0.5, 0.5, 0.5}, normals[_i]));
        FOR_EACH_INDEX (i, grid)
            values_of(phi)[i] = 3 * values_of(exact)[i];
        redistance(grid, phi);
        finish("plane", grid, phi, exact, everywhere, 1e-9);
    }
}
END_TEST

static void check_cap(int dim, sdpls_side side, double degrees)
{
    const int axis = (int)side / 2;
    const double radius = 0.4, angle = degrees * M_PI / 180;
    sdpls_grid *grid = unit_grid(dim, dim == 2 ? 80 : 32);
    OK(sdpls_grid_set_boundary(grid, side, SDPLS_BOUNDARY_WALL));
    double centre[3] = {off_centre[0], off_centre[1], off_centre[2]}, angles[400], error = 0;
    centre[axis] = side % 2 ? 1 + radius * cos(angle) : -radius * cos(angle);
    sdpls_field *cap = new_ball(grid, centre, radius), *phi = new_distorted(grid, cap);
    redistance(grid, phi);
    size_t count;
    OK(sdpls_field_contact_points(phi, side, 400, NULL, angles, &count));
    ck_assert(count >= 2 && count <= 400);
    for (size_t i = 0; i < count; i++)
        error = fmax(error, fabs(angles[i] * 180 / M_PI - degrees));
    check_figure("cap, degrees", dim, error, 0.05);
    finish("cap, all cells", grid, phi, cap, everywhere, 0.01);
}

START_TEST(contact_lines_keep_their_angle)
{
    const double degrees[] = {20, 45, 135, 160, 90, 60};
    check_cap(3, (sdpls_side)_i, degrees[_i]);
    check_cap(2, (sdpls_side)(_i % 4), degrees[_i]);
}
END_TEST

START_TEST(periodic_images_count)
{
    sdpls_grid *grid = unit_grid(_i, 32);
    for (int axis = 0; axis < _i; axis++)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)(2 * axis), SDPLS_BOUNDARY_PERIODIC));
    const double centre[3] = {0.1, 0.62, 0.97};
    sdpls_field *exact = new_field(grid);
    FOR_EACH_INDEX (i, grid) {
        double x[3], radius = 0;
        centre_of(grid, i, x);
        for (int axis = 0; axis < _i; axis++)
            radius = hypot(radius, remainder(x[axis] - centre[axis], 1));
        values_of(exact)[i] = radius - 0.25;
    }
    sdpls_field *phi = new_quadric(grid, exact, 0.25);
    redistance(grid, phi);
    finish("periodic", grid, phi, exact, everywhere, 1e-3);
}
END_TEST

START_TEST(a_symmetry_side_mirrors)
{
    sdpls_grid *grid = unit_grid(_i, 24);
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_SYMMETRY));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_SYMMETRY));
    sdpls_field *ball = new_ball(grid, (double[]){0, 1, 0.5}, 0.4);
    sdpls_field *phi = new_quadric(grid, ball, 0.4);
    redistance(grid, phi);
    finish("symmetry", grid, phi, ball, everywhere, 1e-3);
}
END_TEST

START_TEST(without_an_interface_nothing_changes)
{
    sdpls_grid *grid = unit_grid(3, 8);
    sdpls_field *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = _i == 3 ? 1 + (double)i : 0.3 * (_i - 1);
    sdpls_field *before = new_copy(grid, phi);
    redistance(grid, phi);
    finish("no interface", grid, phi, before, everywhere, 0);
}
END_TEST

static double wild_value(int kind, size_t i)
{
    double sign = noise(i) < 0.5 ? -1 : 1, other = noise(i + 100000);
    const double values[] = {sign * other,
                             sign,
                             i % 2 ? 1 : -1,
                             floor(3 * other) - 1,
                             sign * pow(10, 630 * other - 322),
                             sign * (other < 0.5 ? DBL_MAX : DBL_TRUE_MIN),
                             i == 40 ? -1e-300 : 1,
                             pow((double)(i % 9) - 4, 3)};
    return values[kind];
}

START_TEST(wild_data_keep_their_signs_and_trap_nothing)
{
    const int dim = 2 + _i % 2;
    sdpls_grid *grid = box_grid(dim, 9, _i % 3 ? 7 : 30, 6);
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_X_LOWER, (sdpls_boundary)(_i / 2 % 4)));
    sdpls_field *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = wild_value(_i / 2, i);
    feclearexcept(FE_ALL_EXCEPT);
    redistance(grid, phi);
    redistance(grid, phi);
    ck_assert(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    double largest = 0;
    FOR_EACH_INDEX (i, grid)
        largest = fmax(largest, fabs(values_of(phi)[i]));
    AT_MOST(largest, sqrt(dim));
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

static void redistance_part(sdpls_grid *part, int rank, void *whole)
{
    (void)rank;
    sdpls_field *phi = part_of(part, whole);
    OK(sdpls_field_redistance(phi));
    sdpls_field_destroy(phi);
}

/* A drop in a corner, so that some ranks have no interface: smooth, as a mask, and as fractions. */
static sdpls_field *new_start(sdpls_grid *grid, int kind)
{
    sdpls_field *ball = new_ball(grid, (double[]){0.2, 0.1, 0.25}, 0.3);
    sdpls_field *phi = new_distorted(grid, ball);
    if (kind > 0) {
        OK(sdpls_field_fraction(ball, phi));
        FOR_EACH_INDEX (i, grid)
            values_of(phi)[i] = 0.5 - (kind == 1 ? round(values_of(phi)[i]) : values_of(phi)[i]);
    }
    sdpls_field_destroy(ball);
    return phi;
}

START_TEST(threads_ranks_and_layout_change_no_bit)
{
    enum { NX = 30, NY = 26, NZ = 14 };
    const int dim = 2 + _i % 2;
    const sdpls_boundary along_x = _i < 4 ? SDPLS_BOUNDARY_PERIODIC : SDPLS_BOUNDARY_SYMMETRY;
    const sdpls_boundary boundaries[6] = {along_x, along_x, SDPLS_BOUNDARY_WALL};
    sdpls_grid *grid = box_grid(dim, NX, NY, NZ);
    for (int side = 0; side < 2 * dim; side++)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, boundaries[side]));
    sdpls_field *serial = new_start(grid, _i / 2), *other = new_copy(grid, serial), *wrapped;

    static double host[NX + 2][NY + 2][NZ];
    memset(host, 0xFF, sizeof host);
    OK(sdpls_field_wrap(grid, &host[NX][1][0], (ptrdiff_t[]){-(NY + 2) * NZ, NZ, 1}, &wrapped));
    OK(sdpls_field_copy(serial, wrapped));

    OK(sdpls_grid_set_threads(grid, 1));
    redistance(grid, serial);
    run_on_ranks(grid, boundaries, redistance_part, other);
    ck_assert(same_bits(values_of(serial), values_of(other), cell_count(grid)));

    OK(sdpls_grid_set_threads(grid, 3));
    OK(sdpls_field_redistance(wrapped));
    OK(sdpls_field_copy(wrapped, other));
    ck_assert(same_bits(values_of(serial), values_of(other), cell_count(grid)));
    ck_assert(isnan(host[0][1][0]) && isnan(host[NX][NY + 1][0]));
    sdpls_field_destroy(wrapped);
    sdpls_field_destroy(other);
    sdpls_field_destroy(serial);
    sdpls_grid_destroy(grid);
}
END_TEST

static void refuse_part(sdpls_grid *part, int rank, void *whole)
{
    (void)rank;
    sdpls_field *phi = part_of(part, whole);
    REFUSED(sdpls_field_redistance(phi), SDPLS_ERROR_VALUE, "15, 14");
    sdpls_field_destroy(phi);
}

START_TEST(a_bad_value_leaves_phi_untouched)
{
    sdpls_grid *grid = unit_grid(2, 16);
    sdpls_field *phi = new_start(grid, 0);
    values_of(phi)[14 * 16 + 15] = _i ? NAN : INFINITY;
    sdpls_field *before = new_copy(grid, phi);
    REFUSED(sdpls_field_redistance(NULL), SDPLS_ERROR_ARGUMENT, "phi is NULL");
    REFUSED(sdpls_field_redistance(phi), SDPLS_ERROR_VALUE, "sdpls_field_redistance: phi");
    run_on_ranks(grid, NULL, refuse_part, phi);
    ck_assert(same_bits(values_of(phi), values_of(before), cell_count(grid)));
    sdpls_field_destroy(before);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

/* Redistancing has no kernel per instruction set, so one run of each test is enough. */
Suite *test_suite(void)
{
    Suite *suite = suite_create("redistance");
    TCase *tcase = add_case(suite, "redistance");
    const char *setting = getenv("SDPLS_LONG_TESTS");
    int drift_end = setting && strcmp(setting, "1") == 0 ? 4 : 3;
    tcase_add_loop_test(tcase, a_quadric_becomes_a_distance_with_its_curvature, 2, 4);
    tcase_add_loop_test(tcase, a_spheroid_becomes_a_distance_with_its_curvature, 2, 4);
    tcase_add_loop_test(tcase, spacings_may_differ, 2, 4);
    tcase_add_loop_test(tcase, a_ball_does_not_drift, 2, drift_end);
    tcase_add_loop_test(tcase, a_contact_line_does_not_drift, 2, drift_end);
    tcase_add_loop_test(tcase, corners_and_small_drops_do_not_drift, 2, drift_end);
    tcase_add_loop_test(tcase, scales_do_not_matter, 0, 4);
    tcase_add_loop_test(tcase, a_mask_becomes_a_distance, 2, 4);

    tcase_add_loop_test(tcase, a_band_is_filled_out, 0, 5);
    tcase_add_loop_test(tcase, a_thin_gap_stays_open, 2, 4);
    tcase_add_test(tcase, a_seam_gets_its_distance);
    tcase_add_loop_test(tcase, planes_are_exact, 0, 4);
    tcase_add_loop_test(tcase, contact_lines_keep_their_angle, 0, 6);
    tcase_add_loop_test(tcase, periodic_images_count, 2, 4);
    tcase_add_loop_test(tcase, a_symmetry_side_mirrors, 2, 4);
    tcase_add_loop_test(tcase, without_an_interface_nothing_changes, 0, 4);
    tcase_add_loop_test(tcase, wild_data_keep_their_signs_and_trap_nothing, 0, 16);
    tcase_add_loop_test(tcase, threads_ranks_and_layout_change_no_bit, 0, 6);
    tcase_add_loop_test(tcase, a_bad_value_leaves_phi_untouched, 0, 2);
    return suite;
}
