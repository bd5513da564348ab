/* The smoothed step, crossings and the gradient's error. */
#include "geometry/scene.h"

START_TEST(the_step_rises_by_its_delta)
{
    struct scene scene = box_scene(2, (int64_t[]){1000, 6, 1}, (double[]){1, 1, 1});
    sdpls_field *delta = new_field(scene.grid);
    SET_PHI(scene, x[0] - 0.5005)
    OK(sdpls_field_heaviside(scene.phi, 0.2, scene.out));
    OK(sdpls_field_delta(scene.phi, 0.2, delta));
    const double *step = scene.results, *slope = values_of(delta);
    double worst = 0, integral = 0;
    for (int i = 1; i < 999; i++) {
        worst = fmax(worst, fabs((step[i + 1] - step[i - 1]) * 500 - slope[i]));
        integral += slope[i] / 1000;
    }
    AT_MOST(worst, 2e-4);
    ck_assert_double_eq_tol(integral, 1, 1e-12);
    ck_assert(step[0] == 0 && step[299] == 0 && step[701] == 1 && step[999] == 1);
    for (int i = 300; i <= 700; i++) {
        const double x = (i - 500) / 200.0;
        ck_assert_double_eq_tol(step[i], (1 + x + sin(M_PI * x) / M_PI) / 2, 1e-14);
        ck_assert_double_eq_tol(slope[i], (1 + cos(M_PI * x)) / 0.4, 1e-13);
    }
    sdpls_field_destroy(delta);
    close_scene(&scene);
}
END_TEST

START_TEST(crossings_lie_on_the_sphere)
{
    static const double centre[3] = {0.503, 0.7, 0.5071};
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = unit_scene(dim, 32);
        OK(sdpls_field_set_sphere(scene.phi, centre, 0.4));
        double worst = 0;
        bool marked_rightly = true;
        for (int axis = 0; axis < dim; axis++) {
            const size_t next = (size_t)1 << 5 * axis;
            OK(sdpls_field_crossing(scene.phi, axis, scene.out));
            for (size_t i = 0; i < scene.count; i++) {
                double x[3], t = scene.results[i];
                bool crosses =
                    i / next % 32 < 31 && (scene.values[i] < 0) != (scene.values[i + next] < 0);
                marked_rightly &= crosses ? t >= 0 && t <= 1 : t == -1;
                scene_centre(&scene, i, x);
                x[axis] += t * scene.h;
                if (crosses)
                    worst = fmax(worst, fabs(distance(dim, x, centre) - 0.4) / scene.h);
            }
        }
        ck_assert(marked_rightly);
        AT_MOST(figure(worst, "%dD R = 12.8, crossing in cells", dim), 2 * pow(scene.h / 0.4, 3));
        close_scene(&scene);
    }
}
END_TEST

START_TEST(crossings_fall_on_zeros_and_across_periodic_sides)
{
    struct scene scene = unit_scene(2, 8);
    OK(sdpls_grid_set_boundary(scene.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    static const double row[8] = {-1, -5, 0, -5, -5, 5, 7, 3};
    static const double exact[8] = {-1, 1, 0, -1, 0.5, -1, -1, 0.75};
    SET_PHI(scene, row[(int)(8 * x[0])])
    OK(sdpls_field_crossing(scene.phi, 0, scene.out));
    AT_MOST(largest_difference(scene.results, exact, 8), 1e-15);
    close_scene(&scene);
}
END_TEST

/* Differences of second order are exact for a parabola, one-sided ones too. */
START_TEST(the_gradient_error_is_that_beside_the_sign_change)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = box_scene(dim, (int64_t[]){10, 20, 9}, (double[]){1, 1, 1});
        double rms, largest;
        for (int face = 1; face < 10; face += 7) {
            const double at = face / 10.0, below = 2 * at - 1.1, above = 2 * at - 0.9;
            SET_PHI(scene, x[0] * x[0] - at * at)
            OK(sdpls_field_gradient_error(scene.phi, &rms, &largest));
            ck_assert_double_eq_tol(rms, hypot(below, above) / sqrt(2), 1e-13);
            ck_assert_double_eq_tol(largest, fmax(fabs(below), fabs(above)), 1e-13);
        }
        SET_PHI(scene, 1)
        OK(sdpls_field_gradient_error(scene.phi, &rms, &largest));
        ck_assert(rms == 0 && largest == 0);
        close_scene(&scene);
    }
}
END_TEST

void add_pointwise_tests(Suite *suite)
{
    add_numerical_test(suite, the_step_rises_by_its_delta);
    add_numerical_test(suite, crossings_lie_on_the_sphere);
    add_numerical_test(suite, crossings_fall_on_zeros_and_across_periodic_sides);
    add_numerical_test(suite, the_gradient_error_is_that_beside_the_sign_change);
}
