/* Probes and contact points. */
#include "geometry/scene.h"

static double quintic(const double x[3])
{
    return pow(x[0], 5) - 2 * x[0] * pow(x[1], 4) + x[1] * pow(x[2], 3) + x[1] - 0.3;
}

START_TEST(quintics_are_exact_up_to_the_corners)
{
    static const double points[][3] = {{0, 0, 0}, {1, 2, 0.5}, {0.37, 1.21, 0.26}, {1, 0.03, 0}};
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = box_scene(dim, (int64_t[]){9, 6, 11}, (double[]){1, 2, 0.5});
        SET_PHI(scene, quintic(x))
        for (int i = 0; i < 4; i++) {
            const double p[3] = {points[i][0], points[i][1], dim == 3 ? points[i][2] : 0};
            const double exact[3] = {5 * pow(p[0], 4) - 2 * pow(p[1], 4),
                                     1 - 8 * p[0] * pow(p[1], 3) + pow(p[2], 3),
                                     3 * p[1] * p[2] * p[2]};
            double value, gradient[3];
            OK(sdpls_field_probe(scene.phi, p, &value, gradient, NULL, NULL));
            ck_assert_double_eq_tol(value, quintic(p), 1e-11);
            AT_MOST(distance(dim, gradient, exact), 1e-9);
        }
        close_scene(&scene);
    }
}
END_TEST

START_TEST(a_sphere_has_its_normal_and_curvature_at_any_scale)
{
    static const double centre[3] = {0.1, -0.1, 0.4}, point[3] = {0.43, 0, 0.61};
    for (int dim = 2; dim <= 3; dim++)
        for (int exponent = -250; exponent < 100; exponent += 170) {
            struct scene scene = box_scene(dim, (int64_t[]){32, 48, 28}, (double[]){1, 1, 1});
            const double r = distance(dim, point, centre), scale = pow(10, exponent);
            SET_PHI(scene, scale * (distance(dim, x, centre) - 0.3))
            double normal[3], curvature;
            OK(sdpls_field_probe(scene.phi, point, NULL, NULL, normal, &curvature));
            for (int axis = 0; axis < dim; axis++)
                ck_assert_double_eq_tol(normal[axis], (point[axis] - centre[axis]) / r,
                                        10 * pow(scene.h / r, 5));
            ck_assert_double_eq_tol(curvature * r, 1 - dim, 1e-3);
            close_scene(&scene);
        }
}
END_TEST

START_TEST(probes_see_across_periodic_and_symmetry_sides)
{
    struct scene scene = unit_scene(2, 32);
    OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_SYMMETRY));
    OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_Y_UPPER, SDPLS_BOUNDARY_SYMMETRY));
    SET_PHI(scene, sin(2 * M_PI * x[0] + 1) * cos(M_PI * x[1]))
    for (int corner = 0; corner < 2; corner++) {
        double value, gradient[2];
        OK(sdpls_field_probe(scene.phi, (double[]){corner, corner}, &value, gradient, NULL, NULL));
        ck_assert_double_eq_tol(value, (1 - 2 * corner) * sin(1), 1e-6);
        ck_assert_double_eq_tol(gradient[1], 0, 1e-13);
    }
    close_scene(&scene);
}
END_TEST

/* Gives the largest error of the angle, in degrees. */
static double check_cap(const struct scene *scene, int side, double angle)
{
    enum { CAPACITY = 300 };
    const int dim = scene->dim, axis = side / 2;
    const double radius = 32 * scene->h, base = radius * sin(angle);
    double foot[3] = {0.503, 0.4917, 0.5071}, points[CAPACITY * 3], angles[CAPACITY], worst = 0;
    set_cap(scene, side, angle, radius, foot);
    clamp_to_band(scene, 8);
    foot[axis] = side % 2 ? (double)scene->cells[axis] * scene->spacing[axis] : 0;
    size_t count;
    OK(sdpls_field_contact_points(scene->phi, (sdpls_side)side, CAPACITY, points, angles, &count));
    /* A circle crosses the lines of centres of both axes twice each. */
    ck_assert_double_eq_tol((double)count, dim == 2 ? 2 : 8 * base / scene->h, dim == 2 ? 0.5 : 4);
    double off = 0;
    for (size_t i = 0; i < count; i++) {
        off = fmax(off, fabs(distance(dim, points + i * (size_t)dim, foot) - base));
        worst = fmax(worst, fabs(angles[i] - angle));
    }
    AT_MOST(off, 1e-5 * scene->h);
    for (int far = 0; far < 3; far++) {
        double guess[3], exact[3], way[3] = {0}, point[3], measured, curvature, norm;
        way[(axis + 1) % dim] = dim == 2 ? far % 2 * 2 - 1 : cos(1 + 2 * far);
        way[dim == 2 ? 2 : (axis + 2) % 3] = sin(1 + 2 * far);
        for (int a = 0; a < dim; a++) {
            exact[a] = foot[a] + base * way[a];
            guess[a] = foot[a] + base * pow(5, far - 1) * way[a] + (a == axis ? 0.1 : 0);
        }
        OK(sdpls_field_contact_point(scene->phi, (sdpls_side)side, guess, point, &measured,
                                     &curvature, &norm));
        AT_MOST(distance(dim, point, exact), 1e-3 * scene->h);
        ck_assert_double_eq_tol(curvature * radius, 1 - dim, 1e-3);
        ck_assert_double_eq_tol(norm, 1, 1e-5);
        worst = fmax(worst, fabs(measured - angle));
    }
    return worst / DEGREE;
}

START_TEST(caps_have_their_angles_on_every_side)
{
    static const double angles[] = {20, 45, 90, 135, 160};
    for (int dim = 2; dim <= 3; dim++) {
        double worst = 0;
        for (int side = 0; side < 2 * dim; side++) {
            int64_t cells[3] = {80, 80, 80};
            double upper[3] = {1, 1, 1};
            cells[side / 2] = 10;
            upper[side / 2] = 0.125;
            struct scene scene = box_scene(dim, cells, upper);
            for (int i = 0; i < 5; i++)
                worst = fmax(worst, check_cap(&scene, side, angles[i] * DEGREE));
            close_scene(&scene);
        }
        AT_MOST(figure(worst, "%dD caps, angle in degrees", dim), 1e-3);
    }
}
END_TEST

START_TEST(contact_points_reach_into_corners_and_onto_centres)
{
    struct scene scene = unit_scene(2, 16);
    const double places[] = {0.01, 0.5, 0.5 + scene.h / 2, 0.99};
    for (int i = 0; i < 4; i++) {
        SET_PHI(scene, x[0] - places[i] + (i % 3 == 0) * x[1])
        double point[2], angle;
        size_t count;
        OK(sdpls_field_contact_points(scene.phi, SDPLS_SIDE_Y_LOWER, 1, point, &angle, &count));
        ck_assert_uint_eq(count, 1);
        ck_assert_double_eq_tol(point[0], places[i], 1e-12);
        ck_assert_double_eq_tol(angle, (i % 3 == 0 ? 45 : 90) * DEGREE, 1e-11);
    }
    close_scene(&scene);
    /* The nearest point of this line lies beyond an edge of the wall. */
    scene = unit_scene(3, 16);
    SET_PHI(scene, x[0] + x[2] - 0.4 + x[1])
    double point[3];
    OK(sdpls_field_contact_point(scene.phi, SDPLS_SIDE_Y_LOWER, (double[]){0.9, 0, 0.1}, point,
                                 NULL, NULL, NULL));
    AT_MOST(distance(3, point, (double[]){0.4, 0, 0}), 1e-10);
    close_scene(&scene);
}
END_TEST

START_TEST(the_nearest_contact_point_may_lie_across_a_periodic_side)
{
    struct scene scene = unit_scene(2, 64);
    OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_SYMMETRY));
    SET_PHI(scene, hypot(remainder(x[0] - 0.203, 1), x[1]) - 0.2)
    double point[2], angle;
    OK(sdpls_field_contact_point(scene.phi, SDPLS_SIDE_Y_LOWER, (double[]){0.9, 0}, point, &angle,
                                 NULL, NULL));
    ck_assert_double_eq_tol(point[0], 0.003, 1e-7);
    ck_assert_double_eq_tol(angle, M_PI / 2, 1e-12);
    close_scene(&scene);
}
END_TEST

/* The polynomial through these rows is negative on the wall wherever the cliff stands. */
START_TEST(a_cliff_beside_a_wall_is_no_contact)
{
    struct scene scene = unit_scene(2, 32);
    for (int row = 1; row < 6; row++) {
        SET_PHI(scene, x[0] > 0.5 && (x[1] > row * scene.h) == row % 2 ? 5 : 0.05)
        REFUSED(sdpls_field_contact_point(scene.phi, SDPLS_SIDE_Y_LOWER, (double[]){0.5, 0}, NULL,
                                          NULL, NULL, NULL),
                SDPLS_ERROR_NOT_FOUND, "does not meet");
        ck_assert_double_eq(volume_of(scene.phi), 0);
    }
    close_scene(&scene);
}
END_TEST

START_TEST(a_mask_has_its_two_contact_points)
{
    struct scene scene = unit_scene(2, 64);
    double centre[3] = {0.5}, points[4];
    for (int degrees = 30; degrees < 160; degrees += 15) {
        set_cap(&scene, SDPLS_SIDE_Y_LOWER, degrees * DEGREE, 0.3, centre);
        SET_PHI(scene, value < 0 ? -0.5 : 0.5)
        size_t count;
        OK(sdpls_field_contact_points(scene.phi, SDPLS_SIDE_Y_LOWER, 2, points, NULL, &count));
        ck_assert_uint_eq(count, 2);
        ck_assert_double_eq_tol(points[2], 0.5 + 0.3 * sin(degrees * DEGREE), 2 * scene.h);
    }
    close_scene(&scene);
}
END_TEST

void add_probe_tests(Suite *suite)
{
    TCase *tcase = add_case(suite, "probes");
    tcase_add_test(tcase, quintics_are_exact_up_to_the_corners);
    tcase_add_test(tcase, a_sphere_has_its_normal_and_curvature_at_any_scale);
    tcase_add_test(tcase, probes_see_across_periodic_and_symmetry_sides);
    tcase_add_test(tcase, contact_points_reach_into_corners_and_onto_centres);
    tcase_add_test(tcase, the_nearest_contact_point_may_lie_across_a_periodic_side);
    tcase_add_test(tcase, a_cliff_beside_a_wall_is_no_contact);
    tcase_add_test(tcase, a_mask_has_its_two_contact_points);
    add_numerical_test(suite, caps_have_their_angles_on_every_side);
}
