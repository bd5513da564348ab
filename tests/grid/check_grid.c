#include "support/faces.h"

static const int64_t cells[] = {8, 10, 16};
static const double lower[] = {-1, 0, 2}, upper[] = {1, 5, 3};

START_TEST(spacing_differs_by_axis)
{
    sdpls_grid *grid;
    double spacing[3];
    OK(sdpls_grid_create(3, cells, lower, upper, &grid));
    OK(sdpls_grid_get_extent(grid, NULL, NULL, NULL, spacing));
    ck_assert(same_bits(spacing, (double[]){0.25, 0.5, 0.0625}, 3));
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(bad_boxes_are_refused)
{
    sdpls_grid *grid;
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    REFUSED(sdpls_grid_create(4, cells, lower, upper, &grid), bad, "sdpls_grid_create: dim = 4");
    REFUSED(sdpls_grid_create(2, NULL, lower, upper, &grid), bad, "cells is NULL");
    REFUSED(sdpls_grid_create(2, cells, lower, lower, &grid), bad, "empty");
    REFUSED(sdpls_grid_create(2, cells, (double[]){2, 0}, upper, &grid), bad, "reversed");
    REFUSED(sdpls_grid_create(2, cells, (double[]){0, NAN}, upper, &grid), bad, "finite");
    REFUSED(sdpls_grid_create(2, (int64_t[]){8, 0}, lower, upper, &grid), bad, "too few");
    REFUSED(sdpls_grid_create(3, (int64_t[]){1 << 30, 1 << 30, 1 << 30}, lower, upper, &grid), bad,
            "overflows");
    ck_assert_ptr_null(grid);
}
END_TEST

static sdpls_status create_with_rows(int64_t rows, const double *y, sdpls_grid **out)
{
    return sdpls_grid_create_rectilinear(2, (int64_t[]){2, rows},
                                         (const double *[]){(double[]){-1, 0, 2}, y}, out);
}

static void refuse_rows(const double y[4], const char *words)
{
    sdpls_grid *grid;
    REFUSED(create_with_rows(3, y, &grid), SDPLS_ERROR_ARGUMENT, words);
    ck_assert_ptr_null(grid);
}

START_TEST(bad_faces_are_refused_with_axis_and_index)
{
    refuse_rows(NULL, "sdpls_grid_create_rectilinear: faces[1] is NULL");
    refuse_rows((double[]){0, 1, 1, 2}, "must rise, but faces[1][2] = 1 follows 1");
    refuse_rows((double[]){3, 2, 1, 0}, "must rise, but faces[1][1]");
    refuse_rows((double[]){0, NAN, 2, 3}, "faces[1][1] = nan must be finite");
    refuse_rows((double[]){0, 1, 2, INFINITY}, "faces[1][3] = inf must be finite");
    refuse_rows((double[]){0, 1, 2, 5.1},
                "axis 1 is too abrupt to be stable: the neighbouring cells 1 and 2");
    refuse_rows((double[]){0, 1e-31, 2e-31, 4e-31}, "cell 0 along axis 1 is 1e-31 wide");
    refuse_rows((double[]){1e13, 1e13 + 1, 1e13 + 2, 1e13 + 4}, "cell 0 along axis 1 is lost");
    sdpls_grid *grid;
    REFUSED(sdpls_grid_create_rectilinear(2, cells, NULL, &grid), SDPLS_ERROR_ARGUMENT,
            "faces is NULL");
    OK(create_with_rows(3, (double[]){0, 0.1, 0.4, 1.3}, &grid));
    REFUSED(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_PERIODIC),
            SDPLS_ERROR_ARGUMENT,
            "axis 1 is too abrupt to be stable: the neighbouring cells 2 and 0");
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(bad_radial_axes_are_refused)
{
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    sdpls_grid *grid = unit_grid(3, 6);
    int radial;
    REFUSED(sdpls_grid_set_axisymmetric(grid, 0), bad, "3D grid cannot be axisymmetric");
    sdpls_grid_destroy(grid);
    OK(sdpls_grid_create(2, cells, lower, upper, &grid));
    REFUSED(sdpls_grid_set_axisymmetric(grid, 2), bad, "axis = 2");
    REFUSED(sdpls_grid_set_axisymmetric(grid, 0), bad,
            "face 0 along axis 0 has the negative radius -1");
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_PERIODIC));
    REFUSED(sdpls_grid_set_axisymmetric(grid, 1), bad, "axis 1 is periodic");
    OK(sdpls_grid_get_axisymmetric(grid, &radial));
    ck_assert_int_eq(radial, -1);
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_WALL));
    OK(sdpls_grid_set_axisymmetric(grid, 1));
    REFUSED(sdpls_grid_set_axisymmetric(grid, 0), bad, "axis 1 is the radial one already");
    REFUSED(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_PERIODIC), bad,
            "axis 1 is the radial one");
    REFUSED(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL), bad,
            "axis of revolution");
    OK(sdpls_grid_get_axisymmetric(grid, &radial));
    ck_assert_int_eq(radial, 1);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(shapes_are_taken_midway_between_the_faces)
{
    const double x[] = {-1, 0, 2}, y[] = {0, 1, 3, 7};
    sdpls_grid *grid;
    double found[4], spacing[2];
    OK(create_with_rows(3, y, &grid));
    OK(sdpls_grid_get_faces(grid, 1, found));
    OK(sdpls_grid_get_extent(grid, NULL, NULL, NULL, spacing));
    ck_assert(same_bits(found, y, 4) && same_bits(spacing, (double[]){1.5, 7.0 / 3}, 2));
    sdpls_field *ball = new_field(grid), *plane = new_field(grid);
    OK(sdpls_field_set_sphere(ball, (double[]){0, 0}, 2));
    OK(sdpls_field_set_plane(plane, (double[]){0, 0}, (double[]){3, 4}));
    for (int cell = 0; cell < 6; cell++) {
        const double a = (x[cell % 2] + x[cell % 2 + 1]) / 2,
                     b = (y[cell / 2] + y[cell / 2 + 1]) / 2;
        ck_assert_double_eq_tol(values_of(ball)[cell], hypot(a, b) - 2, 1e-14);
        ck_assert_double_eq_tol(values_of(plane)[cell], 0.6 * a + 0.8 * b, 1e-14);
    }
    sdpls_field_destroy(ball);
    sdpls_field_destroy(plane);
    sdpls_grid_destroy(grid);
}
END_TEST

/* Fields may be copied only between grids with the same cells. */
START_TEST(faces_that_are_even_to_rounding_make_a_uniform_grid)
{
    double faces[101] = {0};
    for (int i = 0; i < 99; i++)
        faces[i + 1] = faces[i] + 0.01;
    faces[100] = 1;
    sdpls_grid *grids[] = {unit_grid(2, 100), NULL,
                           stretched_unit_grid(2, 100, SMOOTH_FACES, 1.001), unit_grid(2, 100)};
    OK(sdpls_grid_create_rectilinear(2, (int64_t[]){100, 100}, (const double *[]){faces, faces},
                                     &grids[1]));
    OK(sdpls_grid_set_axisymmetric(grids[3], 1));
    sdpls_field *fields[4];
    for (int i = 0; i < 4; i++)
        fields[i] = new_field(grids[i]);
    OK(sdpls_field_copy(fields[0], fields[1]));
    REFUSED(sdpls_field_copy(fields[0], fields[2]), SDPLS_ERROR_ARGUMENT, "face 1 along axis 0");
    REFUSED(sdpls_field_copy(fields[0], fields[3]), SDPLS_ERROR_ARGUMENT, "axis 1 is radial");
    for (int i = 0; i < 4; i++) {
        sdpls_field_destroy(fields[i]);
        sdpls_grid_destroy(grids[i]);
    }
}
END_TEST

START_TEST(the_manual_s_grid_holds_a_sphere)
{
    enum { NR = 48, NZ = 96 };
    sdpls_grid *grid = NULL;
    sdpls_field *phi = NULL;
    double r[NR + 1], z[NZ + 1], volume = 0;
    for (int i = 0; i <= NR; i++)
        r[i] = sinh(2.0 * i / NR) / sinh(2);
    for (int j = 0; j <= NZ; j++)
        z[j] = 2.0 * j / NZ;
    const double *faces[] = {r, z};
    int failed = sdpls_grid_create_rectilinear(2, (int64_t[]){NR, NZ}, faces, &grid) ||
                 sdpls_grid_set_axisymmetric(grid, 0) || sdpls_field_create(grid, &phi) ||
                 sdpls_field_set_sphere(phi, (double[]){0, 1}, 0.5) ||
                 sdpls_field_volume(phi, &volume); /* 4/3 pi 0.5^3 */
    ck_assert_msg(!failed, "%s", sdpls_last_error());
    ck_assert_double_eq_tol(volume / (acos(-1) / 6), 1, 1e-4);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("grid");
    TCase *tcase = add_case(suite, "grid");
    tcase_add_test(tcase, spacing_differs_by_axis);
    tcase_add_test(tcase, bad_boxes_are_refused);
    tcase_add_test(tcase, bad_faces_are_refused_with_axis_and_index);
    tcase_add_test(tcase, bad_radial_axes_are_refused);
    tcase_add_test(tcase, shapes_are_taken_midway_between_the_faces);
    tcase_add_test(tcase, faces_that_are_even_to_rounding_make_a_uniform_grid);
    tcase_add_test(tcase, the_manual_s_grid_holds_a_sphere);
    return suite;
}
