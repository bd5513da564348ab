/* Geometry on stretched, axisymmetric and thin grids. */
#include "geometry/scene.h"

static const double off_centre[3] = {0.503, 0.4917, 0.5071};

static double size_of(const struct scene *scene, size_t index)
{
    double widths[3];
    scene_widths(scene, index, widths);
    return fmax(fmax(widths[0], widths[1]), widths[2]);
}

static double area_of(const sdpls_field *phi)
{
    double area;
    OK(sdpls_field_area(phi, &area));
    return area;
}

/* The largest relative error within a cell's size of the interface; phi is a distance. */
static double curvature_error(const struct scene *scene, double curvature)
{
    double worst = 0, cells = 0;
    OK(sdpls_field_curvature(scene->phi, scene->out));
    for (size_t i = 0; i < scene->count; i++) {
        double widths[3];
        scene_widths(scene, i, widths);
        const double least = fmin(fmin(widths[0], widths[1]), widths[scene->dim - 1]);
        if (fabs(scene->values[i]) < fmin(size_of(scene, i), 5 * least)) {
            worst = fmax(worst, fabs(scene->results[i] / curvature - 1));
            cells++;
        }
    }
    ck_assert_double_gt(cells, 0);
    return worst;
}

/* The largest distance from the sphere of a point where it is said to cross, in cell sizes. */
static double crossing_error(const struct scene *scene, const double centre[3], double radius)
{
    double worst = 0;
    size_t step = 1;
    for (int axis = 0; axis < scene->dim; step *= (size_t)scene->cells[axis++]) {
        OK(sdpls_field_crossing(scene->phi, axis, scene->out));
        for (size_t i = 0; i < scene->count; i++) {
            if (scene->results[i] < 0)
                continue;
            double x[3], next[3];
            scene_centre(scene, i, x);
            scene_centre(scene, i + step, next);
            x[axis] += scene->results[i] * (next[axis] - x[axis]);
            worst = fmax(worst, fabs(distance(scene->dim, x, centre) - radius) / size_of(scene, i));
        }
    }
    return worst;
}

static void check_ball(int dim, int64_t cells, enum stretching kind, double ratio, double slack)
{
    struct scene scene = scene_on(stretched_unit_grid(dim, cells, kind, ratio), dim);
    const double radius = 0.3, volume = ball_volume(dim, radius);
    SET_PHI(scene, distance(dim, x, off_centre) - radius)
    const double errors[] = {curvature_error(&scene, (1 - dim) / radius),
                             fabs(volume_of(scene.phi) / volume - 1),
                             fabs(area_of(scene.phi) * radius / (dim * volume) - 1),
                             crossing_error(&scene, off_centre, radius)};
    static const char *const names[] = {"curvature", "volume", "area", "crossing"};
    static const double bounds[] = {2e-4, 1e-5, 1e-4, 5e-4};
    for (int i = 0; i < 4; i++)
        AT_MOST(figure(errors[i], "%dD, %d cells, stretching %d of %g:1, %s", dim, (int)cells,
                       (int)kind, ratio, names[i]),
                bounds[i] * slack);
    double centroid[3], rms, largest;
    OK(sdpls_field_centroid(scene.phi, centroid));
    AT_MOST(distance(dim, centroid, off_centre), 3e-6 * slack);
    OK(sdpls_field_gradient_error(scene.phi, &rms, &largest));
    AT_MOST(largest, 2e-3 * slack);
    OK(sdpls_field_correct_volume(scene.phi, ball_volume(dim, 0.31)));
    double value, curvature;
    OK(sdpls_field_probe(scene.phi, (double[]){0.503 + 0.186, 0.4917 - 0.248, 0.5071}, &value, NULL,
                         NULL, &curvature));
    AT_MOST(fabs(value), 2e-6 * slack);
    AT_MOST(fabs(curvature * 0.31 / (1 - dim) - 1), 1e-4 * slack);
    close_scene(&scene);
}

START_TEST(a_ball_keeps_its_measures_on_stretched_grids)
{
    for (enum stretching kind = SMOOTH_FACES; kind <= GEOMETRIC_FACES; kind++) {
        check_ball(2, 128, kind, 8, 1);
        if (getenv("SDPLS_LONG_TESTS"))
            check_ball(3, 128, kind, 8, 1);
    }
    check_ball(2, 128, SMOOTH_FACES, 1.0 / 8, 10);
    check_ball(2, 128, JUMPING_FACES, 2, 1);
    check_ball(3, 40, SMOOTH_FACES, 8, 50);
}
END_TEST

/* Even faces give the uniform result, and so do, by the tables, faces that are a little off. */
START_TEST(even_faces_give_the_uniform_result)
{
    for (int round = 0; round < 4; round++) {
        const int dim = 2 + round % 2;
        const double ratio = round < 2 ? 1 : 1 + 1e-10, tolerance = round < 2 ? 1e-12 : 1e-8;
        const struct scene scenes[2] = {
            unit_scene(dim, 20),
            scene_on(stretched_unit_grid(dim, 20, round < 2 ? EVEN_FACES : JUMPING_FACES, ratio),
                     dim)};
        for (int quantity = 0; quantity < 3; quantity++) {
            for (int i = 0; i < 2; i++) {
                SET_PHI(scenes[i], distance(dim, x, (double[]){0.3, 0.6, 0.8}) - 0.41)
                OK(quantity == 0   ? sdpls_field_curvature(scenes[i].phi, scenes[i].out)
                   : quantity == 1 ? sdpls_field_fraction(scenes[i].phi, scenes[i].out)
                                   : sdpls_field_crossing(scenes[i].phi, 1, scenes[i].out));
            }
            AT_MOST(largest_difference(scenes[0].results, scenes[1].results, scenes[0].count),
                    tolerance);
        }
        close_scene(&scenes[0]);
        close_scene(&scenes[1]);
    }
}
END_TEST

/* The volume under the plane n . x = level in a box of these widths, by inclusion and exclusion. */
static double volume_under(int dim, const double n[3], double level, const double widths[3])
{
    double sum = 0;
    for (int corner = 0; corner < 1 << dim; corner++) {
        double height = level, sign = 1;
        for (int axis = 0; axis < dim; axis++)
            if (corner >> axis & 1) {
                height -= n[axis] * widths[axis];
                sign = -sign;
            }
        sum += sign * pow(fmax(height, 0), dim);
    }
    return sum / (dim == 2 ? 2 * n[0] * n[1] : 6 * n[0] * n[1] * n[2]);
}

START_TEST(planes_are_exact_on_stretched_grids)
{
    static const enum stretching kinds[] = {GEOMETRIC_FACES, JUMPING_FACES, SMOOTH_FACES};
    for (int dim = 2; dim <= 3; dim++) {
        const double n[3] = {0.6, dim == 2 ? 0.8 : 0.64, dim == 2 ? 0 : 0.48}, level = 0.7;
        struct scene scene = scene_on(stretched_grid(dim, (int64_t[]){19, 12, 14}, (double[3]){0},
                                                     (double[]){1, 1, 1}, kinds, 2.5),
                                      dim);
        SET_PHI(scene, n[0] * x[0] + n[1] * x[1] + n[2] * x[2] - level)
        sdpls_field *normal[3] = {new_field(scene.grid), new_field(scene.grid),
                                  new_field(scene.grid)};
        OK(sdpls_field_normal(scene.phi, normal));
        OK(sdpls_field_fraction(scene.phi, scene.out));
        for (size_t i = 0; i < scene.count; i++) {
            double w[3];
            scene_widths(&scene, i, w);
            const double depth = (n[0] * w[0] + n[1] * w[1] + n[2] * w[2]) / 2 - scene.values[i];
            ck_assert_double_eq_tol(scene.results[i] * w[0] * w[1] * (dim == 3 ? w[2] : 1),
                                    volume_under(dim, n, depth, w), 1e-14);
            for (int axis = 0; axis < dim && fabs(scene.values[i]) < size_of(&scene, i); axis++)
                ck_assert_double_eq_tol(values_of(normal[axis])[i], n[axis], 1e-11);
        }
        ck_assert_double_eq_tol(volume_of(scene.phi),
                                volume_under(dim, n, level, (double[]){1, 1, 1}), 1e-14);
        double point[3], angle, largest;
        OK(sdpls_field_contact_point(scene.phi, SDPLS_SIDE_X_LOWER, off_centre, point, &angle, NULL,
                                     NULL));
        ck_assert_double_eq_tol(angle, acos(n[0]), 1e-11);
        ck_assert_double_eq_tol(n[1] * point[1] + (dim == 3 ? n[2] * point[2] : 0), level, 1e-12);
        if (dim == 3)
            ck_assert_double_eq_tol((point[1] - off_centre[1]) * n[2],
                                    (point[2] - off_centre[2]) * n[1], 1e-9);
        OK(sdpls_field_gradient_error(scene.phi, NULL, &largest));
        AT_MOST(largest, 1e-12);
        OK(sdpls_field_curvature(scene.phi, scene.out));
        SET_PHI(scene, 0)
        AT_MOST(largest_difference(scene.results, scene.values, scene.count), 1e-9);
        for (int axis = 0; axis < 3; axis++)
            sdpls_field_destroy(normal[axis]);
        close_scene(&scene);
    }
}
END_TEST

START_TEST(caps_have_their_angle_and_curvature_on_a_refined_wall)
{
    for (int round = 0; round < 6; round++) {
        const bool revolves = round % 2;
        const double angle = (40 + 50 * (round >> 1)) * DEGREE, radius = 0.4;
        const double centre[3] = {revolves ? 0 : 0.503, -radius * cos(angle)};
        struct scene scene =
            scene_on(stretched_grid(2, (int64_t[]){96, 128}, (double[3]){0}, (double[]){1, 1},
                                    (enum stretching[]){SMOOTH_FACES, GEOMETRIC_FACES}, 4),
                     2);
        if (revolves)
            OK(sdpls_grid_set_axisymmetric(scene.grid, 0));
        OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
        SET_PHI(scene, distance(2, x, centre) - radius)
        double point[2], measured, curvature;
        OK(sdpls_field_contact_point(scene.phi, SDPLS_SIDE_Y_LOWER, (double[]){1, 0}, point,
                                     &measured, &curvature, NULL));
        ck_assert_double_eq_tol(point[0], centre[0] + radius * sin(angle), 1e-8);
        AT_MOST(figure(fabs(measured - angle) / DEGREE, "refined wall, angle"), 1e-4);
        ck_assert_double_eq_tol(curvature * radius, -1 - revolves, 1e-4);
        OK(sdpls_grid_set_contact_angle(scene.grid, SDPLS_SIDE_Y_LOWER, angle));
        AT_MOST(
            figure(curvature_error(&scene, (-1 - revolves) / radius), "refined wall, curvature"),
            2e-3);
        close_scene(&scene);
    }
}
END_TEST

static struct scene meridian_plane(int radial, double inner, enum stretching kind)
{
    double lower[2] = {0, 0};
    lower[radial] = inner;
    const struct scene scene = scene_on(stretched_grid(2, (int64_t[]){100, 100}, lower,
                                                       (double[]){lower[0] + 1, lower[1] + 1},
                                                       (enum stretching[]){kind, kind}, 2),
                                        2);
    OK(sdpls_grid_set_axisymmetric(scene.grid, radial));
    return scene;
}

/* R is 25 cells. */
START_TEST(a_sphere_on_the_axis_has_its_measures)
{
    for (int round = 0; round < 4; round++) {
        const int radial = round % 2;
        const struct scene scene =
            meridian_plane(radial, 0, round / 2 ? GEOMETRIC_FACES : EVEN_FACES);
        double centre[3] = {0.503, 0.503}, centroid[2], pole[2], curvature, sum = 0;
        centre[radial] = 0;
        SET_PHI(scene, distance(2, x, centre) - 0.25)
        AT_MOST(figure(curvature_error(&scene, -8), "sphere on the axis, curvature"), 1e-4);
        const double volume = volume_of(scene.phi);
        AT_MOST(figure(fabs(volume / ball_volume(3, 0.25) - 1), "sphere on the axis, volume"),
                1e-5);
        AT_MOST(figure(fabs(area_of(scene.phi) / (M_PI / 4) - 1), "sphere on the axis, area"),
                1e-4);
        OK(sdpls_field_centroid(scene.phi, centroid));
        AT_MOST(distance(2, (double[]){centroid[0], centroid[1], 0}, centre), 3e-6);
        pole[radial] = 0;
        pole[1 - radial] = 0.753;
        OK(sdpls_field_probe(scene.phi, pole, NULL, NULL, NULL, &curvature));
        ck_assert_double_eq_tol(curvature, -8, 1e-3);
        OK(sdpls_field_fraction(scene.phi, scene.out));
        for (size_t i = 0; i < scene.count; i++) {
            double x[3], w[3];
            scene_centre(&scene, i, x);
            scene_widths(&scene, i, w);
            sum += scene.results[i] * 2 * M_PI * x[radial] * w[0] * w[1];
        }
        ck_assert_double_eq_tol(sum, volume, 1e-14);
        /* More than the meridian plane's area, and less than the cylinder's volume. */
        OK(sdpls_field_correct_volume(scene.phi, 1.5));
        ck_assert_double_eq_tol(volume_of(scene.phi), 1.5, 1e-10);
        close_scene(&scene);
    }
}
END_TEST

START_TEST(a_torus_has_its_measures_with_or_without_the_axis)
{
    for (int round = 0; round < 4; round++) {
        const int radial = round % 2;
        const double inner = round / 2 ? 0.1 : 0, major = 0.55;
        const struct scene scene =
            meridian_plane(radial, inner, inner > 0 ? SMOOTH_FACES : EVEN_FACES);
        double centre[3] = {0.503, 0.503}, worst = 0;
        centre[radial] = major;
        SET_PHI(scene, distance(2, x, centre) - 0.25)
        OK(sdpls_field_curvature(scene.phi, scene.out));
        for (size_t i = 0; i < scene.count; i++) {
            double x[3];
            scene_centre(&scene, i, x);
            const double outward = (x[radial] - major) / (scene.values[i] + 0.25);
            if (fabs(scene.values[i]) < size_of(&scene, i))
                worst =
                    fmax(worst, fabs(scene.results[i] + 4 + outward / (major + 0.25 * outward)));
        }
        AT_MOST(figure(worst / 4, "torus about the axis, curvature"), 2e-4);
        AT_MOST(figure(fabs(volume_of(scene.phi) / (2 * M_PI * major * M_PI / 16) - 1),
                       "torus about the axis, volume"),
                1e-5);
        AT_MOST(fabs(area_of(scene.phi) / (M_PI * M_PI * major) - 1), 1e-4);
        /* A cone is straight, and so exact. */
        SET_PHI(scene, x[0] + x[1] - 0.7)
        if (inner > 0) {
            ck_assert_double_eq_tol(area_of(scene.phi), M_PI * 0.48 * M_SQRT2, 1e-13);
            ck_assert_double_eq_tol(volume_of(scene.phi),
                                    M_PI * 0.6 * (0.49 + 0.07 + 0.01) / 3 - M_PI * 0.006, 1e-13);
        }
        close_scene(&scene);
    }
}
END_TEST

/* Each cell of the slab must hold the value of its cell of the plane. */
static void compare_with_plane(const struct scene *slab, const struct scene *plane, int thin,
                               double tolerance)
{
    const size_t before = thin == 0 ? 1 : thin == 1 ? (size_t)slab->cells[0] : plane->count;
    double worst = 0;
    for (size_t i = 0; i < slab->count; i++)
        worst = fmax(
            worst,
            fabs(slab->results[i] -
                 plane->results[i % before + i / before / (size_t)slab->cells[thin] * before]));
    AT_MOST(worst, tolerance);
}

static void check_slab(const struct scene *plane, int thin, int64_t layers, double depth,
                       sdpls_boundary boundary)
{
    const int x_axis = thin == 0, y_axis = thin == 2 ? 1 : 2;
    int64_t cells[3];
    double upper[3];
    cells[x_axis] = plane->cells[0], cells[y_axis] = plane->cells[1], cells[thin] = layers;
    upper[x_axis] = upper[y_axis] = 0.01, upper[thin] = depth;
    const struct scene slab = box_scene(3, cells, upper);
    const sdpls_side wall = (sdpls_side)(2 * y_axis);
    for (int side = 2 * thin; side < 2 * thin + 2; side++)
        OK(sdpls_grid_set_boundary(slab.grid, (sdpls_side)side, boundary));
    OK(sdpls_grid_set_boundary(slab.grid, wall, SDPLS_BOUNDARY_WALL));
    OK(sdpls_grid_set_contact_angle(slab.grid, wall, 1));
    SET_PHI(slab, fmin(hypot(x[x_axis] - 0.004, x[y_axis] - 0.001) - 0.002,
                       hypot(x[x_axis] - 0.008, x[y_axis] - 0.008) - 2e-4))
    OK(sdpls_field_curvature(slab.phi, slab.out));
    OK(sdpls_field_curvature(plane->phi, plane->out));
    compare_with_plane(&slab, plane, thin, 1e-7);
    OK(sdpls_field_fraction(slab.phi, slab.out));
    OK(sdpls_field_fraction(plane->phi, plane->out));
    compare_with_plane(&slab, plane, thin, 1e-13);
    OK(sdpls_field_crossing(slab.phi, y_axis, slab.out));
    OK(sdpls_field_crossing(plane->phi, 1, plane->out));
    compare_with_plane(&slab, plane, thin, 1e-13);
    OK(sdpls_field_crossing(slab.phi, thin, slab.out));
    for (size_t i = 0; i < slab.count; i++)
        plane->results[0] = fmax(i ? plane->results[0] : -1, slab.results[i]);
    ck_assert_double_eq(plane->results[0], -1);
    ck_assert_double_eq_tol(volume_of(slab.phi) / volume_of(plane->phi) / depth, 1, 1e-13);
    ck_assert_double_eq_tol(area_of(slab.phi) / area_of(plane->phi) / depth, 1, 1e-13);
    double of_slab[3], of_plane[2], angles[2];
    OK(sdpls_field_centroid(slab.phi, of_slab));
    OK(sdpls_field_centroid(plane->phi, of_plane));
    ck_assert_double_eq_tol(of_slab[y_axis], of_plane[1], 1e-15);
    ck_assert_double_eq_tol(of_slab[thin] / depth, 0.5, 1e-13);
    OK(sdpls_field_contact_point(slab.phi, wall, (double[3]){0}, of_slab, &angles[0], NULL, NULL));
    OK(sdpls_field_contact_point(plane->phi, SDPLS_SIDE_Y_LOWER, (double[2]){0}, of_plane,
                                 &angles[1], NULL, NULL));
    ck_assert_double_eq_tol(of_slab[x_axis], of_plane[0], 1e-13);
    ck_assert_double_eq_tol(angles[0], angles[1], 1e-10);
    close_scene(&slab);
}

/* A cap at the wrong angle, and a speck whose curvature is at its limit. */
START_TEST(slabs_give_the_2d_result_at_any_depth)
{
    const struct scene plane = box_scene(2, (int64_t[]){26, 28, 1}, (double[]){0.01, 0.01, 0});
    OK(sdpls_grid_set_boundary(plane.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    OK(sdpls_grid_set_contact_angle(plane.grid, SDPLS_SIDE_Y_LOWER, 1));
    SET_PHI(plane, fmin(hypot(x[0] - 0.004, x[1] - 0.001) - 0.002,
                        hypot(x[0] - 0.008, x[1] - 0.008) - 2e-4))
    static const double depths[] = {1, 1e-3, 1e-9};
    for (int round = 0; round < 45; round++)
        check_slab(&plane, round % 3, 1 + round / 3 % 5, depths[round / 15],
                   (sdpls_boundary)(round % 4));
    close_scene(&plane);
}
END_TEST

START_TEST(a_dummy_depth_does_not_limit_the_curvature)
{
    for (int64_t layers = 1; layers <= 6; layers++) {
        const struct scene scene =
            box_scene(3, (int64_t[]){64, 64, layers}, (double[]){0.01, 0.01, 1});
        SET_PHI(scene, hypot(x[0] - 0.005, x[1] - 0.0051) - 0.002)
        OK(sdpls_field_curvature(scene.phi, scene.out));
        double worst = 0;
        for (size_t i = 0; i < scene.count; i++)
            if (fabs(scene.values[i]) < scene.spacing[0])
                worst = fmax(worst, fabs(scene.results[i] + 500));
        AT_MOST(worst, 0.1);
        close_scene(&scene);
    }
}
END_TEST

void add_grid_tests(Suite *suite)
{
    add_numerical_test(suite, a_ball_keeps_its_measures_on_stretched_grids);
    add_numerical_test(suite, even_faces_give_the_uniform_result);
    add_numerical_test(suite, planes_are_exact_on_stretched_grids);
    add_numerical_test(suite, caps_have_their_angle_and_curvature_on_a_refined_wall);
    add_numerical_test(suite, a_sphere_on_the_axis_has_its_measures);
    add_numerical_test(suite, a_torus_has_its_measures_with_or_without_the_axis);
    add_numerical_test(suite, slabs_give_the_2d_result_at_any_depth);
    add_numerical_test(suite, a_dummy_depth_does_not_limit_the_curvature);
}
