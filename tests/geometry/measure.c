/* Volume, fractions, area and centroid. */
#include "geometry/scene.h"

static const double off_centre[3] = {0.503, 0.4917, 0.5071};

static double area_of(const sdpls_field *phi)
{
    double area;
    OK(sdpls_field_area(phi, &area));
    return area;
}

static void check_ball(const struct scene *scene, double radius, double bound, const char *name)
{
    const int dim = scene->dim;
    const double volume = volume_of(scene->phi), exact = ball_volume(dim, radius);
    double centroid[3], sum = 0;
    AT_MOST(figure(fabs(volume / exact - 1), "%dD %s, volume", dim, name), bound);
    AT_MOST(
        figure(fabs(area_of(scene->phi) * radius / (dim * exact) - 1), "%dD %s, area", dim, name),
        pow(scene->h / radius, 2) / 20);
    OK(sdpls_field_centroid(scene->phi, centroid));
    AT_MOST(figure(distance(dim, centroid, off_centre) / scene->h, "%dD %s, centroid in cells", dim,
                   name),
            3e-3);
    OK(sdpls_field_fraction(scene->phi, scene->out));
    bool bounded = true;
    for (size_t i = 0; i < scene->count; i++) {
        sum += scene->results[i];
        bounded &= scene->results[i] >= 0 && scene->results[i] <= 1;
    }
    ck_assert(bounded);
    ck_assert_double_eq_tol(sum / (double)scene->count, volume, 1e-13);
}

START_TEST(balls_have_their_measures)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = unit_scene(dim, 32);
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.1));
        check_ball(&scene, 0.1, 1e-3, "R = 3.2");
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.4));
        check_ball(&scene, 0.4, 3e-5, "R = 12.8");
        clamp_to_band(&scene, 4);
        check_ball(&scene, 0.4, 3e-5, "band of 4");
        SET_PHI(scene, pow(distance(dim, x, off_centre), 2) - 0.16)
        check_ball(&scene, 0.4, 1e-4, "r^2 - R^2");
        close_scene(&scene);
        scene = box_scene(dim, (int64_t[]){32, 75, 45}, (double[]){1, 1, 1});
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.4));
        check_ball(&scene, 0.4, 3e-5, "unequal spacing");
        close_scene(&scene);
    }
}
END_TEST

/* The reference integrates the circle's height over each cell by the midpoint rule. */
START_TEST(fractions_converge_cell_by_cell)
{
    enum { STRIPS = 2000 };
    for (int cells = 32; cells <= 64; cells *= 2) {
        struct scene scene = unit_scene(2, cells);
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.4));
        OK(sdpls_field_fraction(scene.phi, scene.out));
        double worst = 0;
        for (size_t i = 0; i < scene.count; i++) {
            double x[3], exact = scene.values[i] < 0;
            scene_centre(&scene, i, x);
            for (int strip = 0; strip < STRIPS && fabs(scene.values[i]) < scene.h; strip++) {
                double across = x[0] - off_centre[0] + ((strip + 0.5) / STRIPS - 0.5) * scene.h;
                double half = sqrt(fmax(0.16 - across * across, 0)), y = x[1] - off_centre[1];
                double inside = fmin(half, y + scene.h / 2) - fmax(-half, y - scene.h / 2);
                exact += (fmax(inside, 0) / scene.h - (scene.values[i] < 0)) / STRIPS;
            }
            worst = fmax(worst, fabs(scene.results[i] - exact));
        }
        /* Half the height of the arc over the longest chord, which is h / sqrt(2) long. */
        AT_MOST(figure(worst, "2D R = %g, one fraction", 0.4 * cells), scene.h / (32 * 0.4));
        close_scene(&scene);
    }
}
END_TEST

START_TEST(planes_on_faces_and_centres_are_exact)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int cells = 10; cells <= 16; cells += 6) {
            struct scene scene = unit_scene(dim, cells);
            const double places[] = {0.5, 0.5 + scene.h / 2, 0.3, scene.h / 5, 1 - scene.h / 2};
            for (int i = 0; i < 5; i++)
                for (int sign = -1; sign <= 1; sign += 2) {
                    SET_PHI(scene, sign * (x[i % dim] - places[i]))
                    ck_assert_double_eq_tol(volume_of(scene.phi),
                                            sign > 0 ? places[i] : 1 - places[i], 1e-14);
                    ck_assert_double_eq_tol(area_of(scene.phi), 1, 1e-13);
                }
            close_scene(&scene);
        }
}
END_TEST

/* The plane cuts a simplex with these edges off the box's corner. */
START_TEST(slanted_planes_are_exact)
{
    static const double edge[3] = {0.9, 1.3, 0.45};
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = box_scene(dim, (int64_t[]){17, 11, 10}, (double[]){1, 2, 0.5});
        SET_PHI(scene, x[0] / edge[0] + x[1] / edge[1] + x[2] / edge[2] - 1)
        const double volume = edge[0] * edge[1] / 2 * (dim == 3 ? edge[2] / 3 : 1);
        const double slope = hypot(hypot(1 / edge[0], 1 / edge[1]), (dim - 2) / edge[2]);
        double centroid[3];
        ck_assert_double_eq_tol(volume_of(scene.phi), volume, 1e-14);
        ck_assert_double_eq_tol(area_of(scene.phi), dim * volume * slope, 1e-13);
        OK(sdpls_field_centroid(scene.phi, centroid));
        for (int axis = 0; axis < dim; axis++)
            ck_assert_double_eq_tol(centroid[axis], edge[axis] / (dim + 1), 1e-13);
        close_scene(&scene);
    }
}
END_TEST

START_TEST(measures_ignore_the_scale_of_phi)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = unit_scene(dim, 16);
        OK(sdpls_field_set_sphere(scene.phi, off_centre, 0.55));
        const double volume = volume_of(scene.phi), area = area_of(scene.phi);
        for (int exponent = -290; exponent < 300; exponent += 147) {
            SET_PHI(scene, pow(10, exponent) * (distance(dim, x, off_centre) - 0.55))
            ck_assert_double_eq_tol(volume_of(scene.phi), volume, 1e-14);
            ck_assert_double_eq_tol(area_of(scene.phi), area, 1e-13);
        }
        SET_PHI(scene, -value)
        ck_assert_double_eq_tol(volume_of(scene.phi), 1 - volume, 1e-14);
        close_scene(&scene);
    }
}
END_TEST

/* Cells join and leave the computation when a value passes through zero, so look there. */
START_TEST(volume_is_continuous_and_monotone_in_a_shift)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = unit_scene(dim, dim == 2 ? 11 : 6);
        SET_PHI(scene, sin(1e3 * x[0] * x[1] + 77 * x[2] + x[0]) + 3 * x[0])
        for (size_t i = 0; i < scene.count; i += 3) {
            const double level = scene.values[i];
            SET_PHI(scene, value - level - 1e-10)
            const double before = volume_of(scene.phi);
            SET_PHI(scene, value + 2e-10)
            const double drop = before - volume_of(scene.phi);
            ck_assert_msg(drop >= 0 && drop < 1e-8, "the volume drops by %g", drop);
        }
        close_scene(&scene);
    }
}
END_TEST

START_TEST(every_kind_of_side_cuts_a_ball_rightly)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int kind = SDPLS_BOUNDARY_OPEN; kind <= SDPLS_BOUNDARY_PERIODIC; kind++) {
            struct scene scene = unit_scene(dim, 33);
            for (int side = 0; side < 2 * dim; side++)
                OK(sdpls_grid_set_boundary(scene.grid, (sdpls_side)side, (sdpls_boundary)kind));
            const double at = kind == SDPLS_BOUNDARY_PERIODIC ? 0.07 : 0;
            SET_PHI(scene, hypot(hypot(remainder(x[0] - at, 1), remainder(x[1] + at, 1)),
                                 remainder(x[2], 1)) -
                               0.3)
            ck_assert_double_eq_tol(volume_of(scene.phi) / ball_volume(dim, 0.3), 1, 1e-4);
            close_scene(&scene);
        }
}
END_TEST

START_TEST(signs_count_beyond_a_band)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = unit_scene(dim, 48);
        SET_PHI(scene, fabs(distance(dim, x, off_centre) - 0.3) - 0.15)
        clamp_to_band(&scene, 4);
        ck_assert_double_eq_tol(
            volume_of(scene.phi) / (ball_volume(dim, 0.45) - ball_volume(dim, 0.15)), 1, 1e-4);
        for (int sign = -1; sign <= 1; sign++) {
            SET_PHI(scene, sign * -0.1)
            ck_assert_double_eq_tol(volume_of(scene.phi), sign > 0, 1e-14);
            ck_assert_double_eq(area_of(scene.phi), 0);
        }
        close_scene(&scene);
    }
}
END_TEST

START_TEST(kinks_and_cliffs_do_not_move_the_interface)
{
    struct scene scene = unit_scene(2, 32);
    SET_PHI(scene, fabs(x[1] - 0.507) - 1.2 * scene.h)
    ck_assert_double_eq_tol(volume_of(scene.phi), 2.4 * scene.h, 1e-14);
    SET_PHI(scene, x[0] > 0.55 ? 1e3 : x[0] - 0.51)
    ck_assert_double_eq_tol(volume_of(scene.phi), 0.51, 1e-14);
    SET_PHI(scene, x[0] < 0.25 ? -0.5 : 0.5)
    ck_assert_double_eq_tol(volume_of(scene.phi), 0.25, 1e-14);
    close_scene(&scene);
}
END_TEST

START_TEST(fractions_follow_permuted_and_mirrored_axes)
{
    struct scene scene = unit_scene(3, 12), turned = unit_scene(3, 12);
    SET_PHI(scene, fmin(distance(3, x, off_centre) - 0.3, hypot(x[0] - 0.2, x[1] - 0.5) - 0.1))
    size_t image[12 * 12 * 12];
    for (size_t i = 0; i < scene.count; i++) {
        image[i] = i / 12 + 144 * (11 - i % 12);
        turned.values[image[i]] = scene.values[i];
    }
    OK(sdpls_field_fraction(scene.phi, scene.out));
    OK(sdpls_field_fraction(turned.phi, turned.out));
    double worst = 0;
    for (size_t i = 0; i < scene.count; i++)
        worst = fmax(worst, fabs(turned.results[image[i]] - scene.results[i]));
    AT_MOST(worst, 1e-13);
    close_scene(&scene);
    close_scene(&turned);
}
END_TEST

void add_measure_tests(Suite *suite)
{
    add_numerical_test(suite, balls_have_their_measures);
    add_numerical_test(suite, fractions_converge_cell_by_cell);
    add_numerical_test(suite, planes_on_faces_and_centres_are_exact);
    add_numerical_test(suite, slanted_planes_are_exact);
    add_numerical_test(suite, measures_ignore_the_scale_of_phi);
    add_numerical_test(suite, volume_is_continuous_and_monotone_in_a_shift);
    add_numerical_test(suite, every_kind_of_side_cuts_a_ball_rightly);
    add_numerical_test(suite, signs_count_beyond_a_band);
    add_numerical_test(suite, kinks_and_cliffs_do_not_move_the_interface);
    add_numerical_test(suite, fractions_follow_permuted_and_mirrored_axes);
}
