/* Curvature, with and without Young's force, and normals. */
#include "geometry/scene.h"

static const double off_centre[3] = {0.503, 0.4917, 0.5071};

/* The largest relative error in the cells within one spacing of a sphere. */
static double sphere_error(const struct scene *scene, const double centre[3], double radius)
{
    double worst = 0;
    OK(sdpls_field_curvature(scene->phi, scene->out));
    for (size_t i = 0; i < scene->count; i++) {
        double x[3];
        scene_centre(scene, i, x);
        if (fabs(distance(scene->dim, x, centre) - radius) < scene->h)
            worst = fmax(worst, fabs(scene->results[i] * radius / (1 - scene->dim) - 1));
    }
    return worst;
}

static void check_sphere(const struct scene *scene, double radius, double bound, const char *name)
{
    AT_MOST(figure(sphere_error(scene, off_centre, radius), "%dD %s, curvature", scene->dim, name),
            bound);
}

START_TEST(spheres_have_their_curvature)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = unit_scene(dim, 32);
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.1));
        check_sphere(&scene, 0.1, 2e-2, "R = 3.2");
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.4));
        check_sphere(&scene, 0.4, 1e-3, "R = 12.8");
        clamp_to_band(&scene, 4);
        check_sphere(&scene, 0.4, 1e-3, "band of 4");
        SET_PHI(scene, 1e-200 * (pow(distance(dim, x, off_centre), 2) - 0.16))
        check_sphere(&scene, 0.4, 1e-3, "r^2 - R^2");
        close_scene(&scene);
        scene = box_scene(dim, (int64_t[]){32, 75, 45}, (double[]){1, 1, 1});
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.4));
        check_sphere(&scene, 0.4, 1e-3, "unequal spacing");
        close_scene(&scene);
    }
}
END_TEST

/* On a torus the principal curvatures differ, and on its inner half so do their signs. */
START_TEST(a_torus_has_the_curvature_of_the_nearest_point)
{
    struct scene scene = box_scene(3, (int64_t[]){40, 40, 16}, (double[]){1, 1, 0.4});
    for (int side = 0; side < 6; side += 2)
        OK(sdpls_grid_set_boundary(scene.grid, (sdpls_side)side, SDPLS_BOUNDARY_SYMMETRY));
    SET_PHI(scene, hypot(hypot(x[0], x[1]) - 0.6, x[2]) - 0.25)
    OK(sdpls_field_curvature(scene.phi, scene.out));
    double worst = 0, far = 0;
    for (size_t i = 0; i < scene.count; i++) {
        double x[3];
        scene_centre(&scene, i, x);
        const double outward = (hypot(x[0], x[1]) - 0.6) / (scene.values[i] + 0.25);
        if (fabs(scene.values[i]) < scene.h)
            worst = fmax(worst, fabs(scene.results[i] + 4 + outward / (0.6 + 0.25 * outward)));
        if (fabs(scene.values[i]) > 3.3 * scene.h)
            far = fmax(far, fabs(scene.results[i]));
    }
    AT_MOST(figure(worst / 4, "torus, curvature"), 1e-2);
    ck_assert_double_eq(far, 0);
    close_scene(&scene);
}
END_TEST

/* Shells 3 cells thick, balls 2 cells apart, and the same inside out, in several positions. The
 * box holds a part of them, and its sides are open. */
START_TEST(films_and_gaps_have_the_curvature_of_their_nearer_side)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = box_scene(dim, (int64_t[]){28, 28, 28}, (double[]){28, 28, 28});
        double worst[2] = {0};
        for (int pose = 0; pose < (dim == 2                     ? 800
                                   : getenv("SDPLS_LONG_TESTS") ? 400
                                                                : 12);
             pose++) {
            const int is_gap = pose % 2, sign = pose / 2 % 2 ? -1 : 1, turn = pose / 4;
            const double tilt = dim == 3 ? 0.3 * turn : 0, shift = fmod(0.37 * pose, 1);
            const double way[3] = {cos(0.39 * turn) * cos(tilt), sin(0.39 * turn) * cos(tilt),
                                   sin(tilt)};
            double a[3], b[3];
            for (int axis = 0; axis < 3; axis++) {
                a[axis] = 14 + shift - 21 * way[axis];
                b[axis] = 14 + shift + 21 * way[axis];
            }
            SET_PHI(scene, sign * (is_gap ? fmin(distance(dim, x, a), distance(dim, x, b)) - 20
                                          : fabs(distance(dim, x, a) - 20) - 1.5))
            OK(sdpls_field_curvature(scene.phi, scene.out));
            for (size_t i = 0; i < scene.count; i++) {
                double x[3];
                scene_centre(&scene, i, x);
                const double radius = is_gap ? 20 : distance(dim, x, a) > 20 ? 21.5 : -18.5;
                if (fabs(scene.values[i]) < 1 && distance(dim, x, (double[]){14, 14, 14}) < 11)
                    worst[is_gap] =
                        fmax(worst[is_gap], fabs(scene.results[i] * radius * sign / (1 - dim) - 1));
            }
        }
        AT_MOST(figure(worst[0], "%dD film of 3 cells, curvature", dim), 0.2);
        AT_MOST(figure(worst[1], "%dD gap of 2 cells, curvature", dim), 0.2);
        close_scene(&scene);
    }
}
END_TEST

/* Surface tension must pull on whatever is rough and no film: on a wrinkle of 4 cells, whose linear
 * response comes from the stencils' symbols, and on a wedge, whose tip pulls with 2 cos(half
 * angle). */
START_TEST(wrinkles_and_wedges_keep_their_force)
{
    struct scene scene = box_scene(2, (int64_t[]){32, 32, 1}, (double[]){32, 32, 0});
    SET_PHI(scene, x[1] - 16.2 + 0.02 * cos(M_PI_2 * (x[0] - 0.5)))
    OK(sdpls_field_curvature(scene.phi, scene.out));
    ck_assert_double_eq_tol(scene.results[16 * 32 + 16] / (0.02 * 7 / 3 / 2), 1, 0.1);
    for (int degrees = 15; degrees <= 45; degrees += 15) {
        SET_PHI(scene,
                fabs(x[1] - 16.2) * cos(degrees * DEGREE) - (x[0] - 10.3) * sin(degrees * DEGREE))
        OK(sdpls_field_curvature(scene.phi, scene.out));
        double force = 0;
        for (size_t i = 1; i < scene.count; i++)
            if (i % 32 > 0)
                force += (scene.results[i] + scene.results[i - 1]) / 2 *
                         ((scene.values[i] < 0) - (scene.values[i - 1] < 0));
        AT_MOST(
            figure(force / (2 * cos(degrees * DEGREE)), "wedge of %d degrees, force", 2 * degrees),
            -0.3);
    }
    close_scene(&scene);
}
END_TEST

START_TEST(planes_and_cliffs_have_no_curvature)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int kind = 0; kind < 4; kind++) {
            struct scene scene = unit_scene(dim, 16);
            SET_PHI(scene, kind < 2    ? x[0] - 0.5 - kind * scene.h / 2
                           : kind == 2 ? x[0] - 2 * x[1] + x[2] + 0.3
                                       : 0.01 + (distance(dim, x, off_centre) > 0.42))
            OK(sdpls_field_curvature(scene.phi, scene.out));
            SET_PHI(scene, 0)
            AT_MOST(largest_difference(scene.results, scene.values, scene.count), 1e-9);
            close_scene(&scene);
        }
}
END_TEST

/* R is 32 cells, and the box holds the cap's foot. */
START_TEST(caps_at_their_own_angle_have_their_curvature_up_to_every_wall)
{
    static const double angles[] = {20, 45, 90, 135, 160};
    for (int dim = 2; dim <= 3; dim++) {
        double worst[2] = {0};
        for (int side = 0; side < 2 * dim; side++)
            for (int i = 0; i < 5; i++) {
                int64_t cells[3] = {40, 40, 40};
                cells[side / 2] = 10;
                struct scene scene = box_scene(
                    dim, cells, (double[]){(double)cells[0], (double)cells[1], (double)cells[2]});
                double centre[3] = {3.3, 36.1, 4.7};
                set_cap(&scene, side, angles[i] * DEGREE, 32, centre);
                clamp_to_band(&scene, 8);
                worst[0] = fmax(worst[0], sphere_error(&scene, centre, 32));
                OK(sdpls_grid_set_contact_angle(scene.grid, (sdpls_side)side, angles[i] * DEGREE));
                worst[1] = fmax(worst[1], sphere_error(&scene, centre, 32));
                close_scene(&scene);
            }
        AT_MOST(figure(worst[0], "%dD caps on a passive wall, curvature", dim), 2e-3);
        AT_MOST(figure(worst[1], "%dD caps with their angle, curvature", dim), 1e-2);
    }
}
END_TEST

START_TEST(a_drop_in_a_corner_has_its_curvature)
{
    static const double angles[][3] = {{70, 60, 100}, {120, 65, 80}, {110, 115, 120}};
    for (int dim = 2; dim <= 3; dim++) {
        double worst = 0;
        for (int i = 0; i < 3; i++) {
            struct scene scene = unit_scene(dim, 40);
            double centre[3] = {0};
            for (int axis = 0; axis < dim; axis++) {
                const int side = 2 * axis + (axis == i);
                set_cap(&scene, side, angles[i][axis] * DEGREE, 0.6, centre);
                OK(sdpls_grid_set_contact_angle(scene.grid, (sdpls_side)side,
                                                angles[i][axis] * DEGREE));
            }
            worst = fmax(worst, sphere_error(&scene, centre, 0.6));
            close_scene(&scene);
        }
        AT_MOST(figure(worst, "%dD drops in a corner, curvature", dim), 1e-2);
    }
}
END_TEST

/* The surface force along the wall, summed over faces as a solver does, is Young's. */
START_TEST(a_wrong_angle_pulls_with_youngs_force)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = box_scene(dim, (int64_t[]){24, 30, 8}, (double[]){1, 1, 0.3});
        OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
        OK(sdpls_grid_set_contact_angle(scene.grid, SDPLS_SIDE_Y_LOWER, 60 * DEGREE));
        SET_PHI(scene, x[0] - 0.51)
        OK(sdpls_field_curvature(scene.phi, scene.out));
        double force = 0;
        for (size_t i = 11; i < scene.count; i += 24)
            force += (scene.results[i] + scene.results[i + 1]) / 2 * scene.spacing[1];
        ck_assert_double_eq_tol(force / (double)scene.cells[2], 0.5, 1e-10);
        /* A drop that hovers over the wall has no contact point, and feels none. */
        const double centre[3] = {0.5, 0.42, 0.1};
        OK(sdpls_field_set_sphere(scene.phi, centre, 0.4));
        AT_MOST(sphere_error(&scene, centre, 0.4), 2e-2);
        close_scene(&scene);
    }
}
END_TEST

START_TEST(normals_point_outward_near_the_interface)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = box_scene(dim, (int64_t[]){32, 45, 35}, (double[]){1, 1, 1});
        const double centre[3] = {0.503, 0.2, 0.5071};
        sdpls_field *out[3] = {scene.out, new_field(scene.grid), new_field(scene.grid)};
        SET_PHI(scene, 1e-200 * (distance(dim, x, centre) - 0.4))
        OK(sdpls_field_normal(scene.phi, out));
        double worst = 0, far = 0;
        for (int axis = 0; axis < dim; axis++) {
            const double *normal = values_of(out[axis]);
            for (size_t i = 0; i < scene.count; i++) {
                double x[3];
                scene_centre(&scene, i, x);
                const double r = distance(dim, x, centre);
                if (fabs(r - 0.4) < scene.h)
                    worst = fmax(worst, fabs(normal[i] - (x[axis] - centre[axis]) / r));
                if (fabs(r - 0.4) > 5 * scene.h)
                    far = fmax(far, fabs(normal[i]));
            }
        }
        AT_MOST(figure(worst, "%dD R = 12.8, normal", dim), 2e-4);
        ck_assert_double_eq(far, 0);
        sdpls_field_destroy(out[1]);
        sdpls_field_destroy(out[2]);
        close_scene(&scene);
    }
}
END_TEST

void add_curvature_tests(Suite *suite)
{
    add_numerical_test(suite, spheres_have_their_curvature);
    add_numerical_test(suite, a_torus_has_the_curvature_of_the_nearest_point);
    add_numerical_test(suite, films_and_gaps_have_the_curvature_of_their_nearer_side);
    add_numerical_test(suite, wrinkles_and_wedges_keep_their_force);
    add_numerical_test(suite, planes_and_cliffs_have_no_curvature);
    add_numerical_test(suite, caps_at_their_own_angle_have_their_curvature_up_to_every_wall);
    add_numerical_test(suite, a_drop_in_a_corner_has_its_curvature);
    add_numerical_test(suite, a_wrong_angle_pulls_with_youngs_force);
    add_numerical_test(suite, normals_point_outward_near_the_interface);
}
