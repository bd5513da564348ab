/* Bad input gets its cause named, and changes no output. */
#include "geometry/scene.h"
#include "support/ranks.h"

#include <fenv.h>

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
static const sdpls_side wall = SDPLS_SIDE_Y_LOWER;
static const double middle[3] = {0.5, 0.5, 0.5};

static void refuse_all(const sdpls_field *phi, sdpls_field *const out[3], sdpls_status status,
                       const char *words)
{
    double numbers[3] = {7, 7, 7};
    size_t count = 7;
    REFUSED(sdpls_field_volume(phi, numbers), status, words);
    REFUSED(sdpls_field_area(phi, numbers), status, words);
    REFUSED(sdpls_field_centroid(phi, numbers), status, words);
    REFUSED(sdpls_field_gradient_error(phi, numbers, numbers + 1), status, words);
    REFUSED(sdpls_field_fraction(phi, out[0]), status, words);
    REFUSED(sdpls_field_curvature(phi, out[0]), status, words);
    REFUSED(sdpls_field_normal(phi, out), status, words);
    REFUSED(sdpls_field_heaviside(phi, 0.1, out[0]), status, words);
    REFUSED(sdpls_field_delta(phi, 0.1, out[0]), status, words);
    REFUSED(sdpls_field_crossing(phi, 1, out[0]), status, words);
    REFUSED(sdpls_field_probe(phi, middle, numbers, NULL, NULL, NULL), status, words);
    REFUSED(sdpls_field_contact_point(phi, wall, middle, numbers, NULL, NULL, NULL), status, words);
    REFUSED(sdpls_field_contact_points(phi, wall, 1, numbers, NULL, &count), status, words);
    ck_assert(numbers[0] == 7 && numbers[1] == 7 && numbers[2] == 7 && count == 7);
}

static void refuse_on_rank(sdpls_grid *part, int rank, void *context)
{
    const struct scene *scene = context;
    sdpls_field *phi = part_of(part, scene->phi), *out[3] = {new_field(part), new_field(part)};
    double volume;
    refuse_all(phi, out, SDPLS_ERROR_VALUE, "at cell 9, 10");
    REFUSED(sdpls_field_volume(out[0], rank == 3 ? NULL : &volume), bad, "volume is NULL");
    REFUSED(sdpls_field_crossing(out[0], rank == 2, out[1]), bad, "axis");
    sdpls_field_destroy(phi);
    sdpls_field_destroy(out[0]);
    sdpls_field_destroy(out[1]);
}

START_TEST(values_that_are_not_finite_are_named)
{
    static const uint64_t signalling = 0x7ff4000000000001;
    struct scene scene = unit_scene(2, 20);
    sdpls_field *out[3] = {scene.out, new_field(scene.grid)};
    OK(sdpls_field_set_sphere(scene.phi, middle, 0.3));
    feclearexcept(FE_ALL_EXCEPT);
    scene.values[209] = -INFINITY;
    refuse_all(scene.phi, out, SDPLS_ERROR_VALUE, "phi is infinite at cell 9, 10");
    memcpy(&scene.values[209], &signalling, sizeof signalling);
    refuse_all(scene.phi, out, SDPLS_ERROR_VALUE, "phi is NaN at cell 9, 10");
    ck_assert(!fetestexcept(FE_INVALID));
    ck_assert(same_bits(scene.results, (double[400]){0}, 400));
    run_on_ranks(scene.grid, NULL, refuse_on_rank, &scene);
    scene.values[209] = 1e200;
    REFUSED(sdpls_field_curvature(scene.phi, scene.out), SDPLS_ERROR_VALUE, "beyond the limit");
    sdpls_field_destroy(out[1]);
    close_scene(&scene);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    struct scene scene = unit_scene(2, 8), other = unit_scene(2, 9);
    const sdpls_field *phi = scene.phi;
    double point[3];
    size_t count;
    refuse_all(NULL, (sdpls_field *[]){scene.out, NULL, NULL}, bad, "phi is NULL");
    REFUSED(sdpls_field_volume(phi, NULL), bad, "sdpls_field_volume: volume is NULL");
    REFUSED(sdpls_field_centroid(phi, point), SDPLS_ERROR_NOT_FOUND, "nothing is inside");
    REFUSED(sdpls_field_fraction(phi, NULL), bad, "sdpls_field_fraction: out is NULL");
    REFUSED(sdpls_field_curvature(phi, other.out), bad, "sdpls_field_curvature: out");
    REFUSED(sdpls_field_normal(phi, NULL), bad, "out is NULL");
    REFUSED(sdpls_field_normal(phi, (sdpls_field *[]){scene.out, NULL}), bad, "out[1] is NULL");
    REFUSED(sdpls_field_normal(phi, (sdpls_field *[]){scene.out, scene.out}), bad, "same array");
    REFUSED(sdpls_field_heaviside(phi, 0, scene.out), bad, "sdpls_field_heaviside: width = 0");
    REFUSED(sdpls_field_delta(phi, NAN, scene.out), bad, "width");
    REFUSED(sdpls_field_crossing(phi, 2, scene.out), bad, "axis");
    REFUSED(sdpls_field_probe(phi, NULL, NULL, NULL, NULL, NULL), bad, "point is NULL");
    REFUSED(sdpls_field_probe(phi, (double[]){0, 1.01}, NULL, NULL, NULL, NULL), bad,
            "point[1] = 1.01 is outside");
    REFUSED(sdpls_field_probe(phi, (double[]){NAN, 0}, NULL, NULL, NULL, NULL), bad, "finite");
    REFUSED(sdpls_field_contact_point(phi, wall, NULL, point, NULL, NULL, NULL), bad,
            "guess is NULL");
    REFUSED(sdpls_field_contact_point(phi, wall, (double[]){NAN, 0}, point, NULL, NULL, NULL), bad,
            "guess[0]");
    REFUSED(sdpls_field_contact_points(phi, wall, 0, NULL, NULL, NULL), bad, "count is NULL");
    REFUSED(sdpls_field_contact_points(phi, SDPLS_SIDE_Z_LOWER, 0, NULL, NULL, &count), bad,
            "side");
    OK(sdpls_grid_set_boundary(scene.grid, wall, SDPLS_BOUNDARY_PERIODIC));
    REFUSED(sdpls_field_contact_points(phi, wall, 0, NULL, NULL, &count), bad, "periodic");
    close_scene(&scene);
    close_scene(&other);
}
END_TEST

void add_refusal_tests(Suite *suite)
{
    add_numerical_test(suite, values_that_are_not_finite_are_named);
    tcase_add_test(add_case(suite, "arguments"), bad_arguments_are_named);
}
