/* Geometry, starting data and output on many ranks give the serial results. */
#include "mpi/world.h"

#include <stdio.h>

/* Index 0 is the whole grid, and 1 this rank's part. */
struct scene {
    struct twins twins;
    double centre[3], radius;
    sdpls_field *phi[2], *out[2][3];
};

/* No distance, and cut by the wall at y = 0. */
static int blob(void *user, size_t n, const double *x, double *out)
{
    const struct scene *scene = user;
    for (size_t i = 0; i < n; i++) {
        out[i] = 0.01 * sin(9 * x[i] + 5 * x[n + i]) - pow(scene->radius, 2);
        for (int axis = 0; axis < scene->twins.dim; axis++)
            out[i] += pow(x[(size_t)axis * n + i] - scene->centre[axis], 2);
    }
    return 0;
}

static void open_scene(struct scene *scene, int number)
{
    uint64_t seed = 2000 * (uint64_t)world_size + (uint64_t)number;
    int dim = 2 + number % 2;
    int64_t cells[3];
    for (int axis = 0; axis < 3; axis++) {
        cells[axis] = dim == 2 ? 20 + draw(&seed, 50) : 12 + draw(&seed, 10);
        scene->centre[axis] = axis == 1 ? 0.1 : 0.1 * (double)(2 + draw(&seed, 7));
    }
    scene->radius = 0.25 + 0.05 * (double)draw(&seed, 4);
    scene->twins = make_twins(dim, cells, (enum cut)((number / 2 + 1) % CUT_KINDS), seed);
    draw_boundaries(&scene->twins, &seed);
    set_boundary(&scene->twins, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL);
    for (int i = 0; i < 2; i++) {
        sdpls_grid *grid = i ? scene->twins.part : scene->twins.whole;
        if (number % 3 != 2)
            OK(sdpls_grid_set_contact_angle(grid, SDPLS_SIDE_Y_LOWER, 1));
        scene->phi[i] = new_field(grid);
        OK(sdpls_field_fill(scene->phi[i], blob, scene));
        for (int axis = 0; axis < 3; axis++)
            scene->out[i][axis] = new_field(grid);
    }
}

static void close_scene(struct scene *scene)
{
    for (int i = 0; i < 2; i++) {
        sdpls_field_destroy(scene->phi[i]);
        for (int axis = 0; axis < 3; axis++)
            sdpls_field_destroy(scene->out[i][axis]);
    }
    destroy_twins(&scene->twins);
}

/* Makes the call on both twins, as `i`, and compares the fields that it gives. */
#define SAME_CELLS(scene, call, result)                                                            \
    do {                                                                                           \
        const sdpls_field *results[2];                                                             \
        for (int i = 0; i < 2; i++) {                                                              \
            OK(call);                                                                              \
            results[i] = (result);                                                                 \
        }                                                                                          \
        assert_same_cells(&(scene).twins, results[0], results[1], #call);                          \
    } while (0)

START_TEST(fields_have_the_serial_bits)
{
    struct scene s;
    open_scene(&s, _i);
    SAME_CELLS(s, sdpls_field_curvature(s.phi[i], s.out[i][0]), s.out[i][0]);
    SAME_CELLS(s, sdpls_field_fraction(s.phi[i], s.out[i][0]), s.out[i][0]);
    SAME_CELLS(s, sdpls_field_heaviside(s.phi[i], 0.05, s.out[i][0]), s.out[i][0]);
    SAME_CELLS(s, sdpls_field_delta(s.phi[i], 0.05, s.out[i][0]), s.out[i][0]);
    for (int axis = 0; axis < s.twins.dim; axis++) {
        SAME_CELLS(s, sdpls_field_normal(s.phi[i], s.out[i]), s.out[i][axis]);
        SAME_CELLS(s, sdpls_field_crossing(s.phi[i], axis, s.out[i][0]), s.out[i][0]);
    }
    close_scene(&s);
}
END_TEST

START_TEST(sums_agree_to_rounding)
{
    struct scene s;
    open_scene(&s, _i);
    double sums[2][8] = {{0}};
    for (int i = 0; i < 2; i++) {
        OK(sdpls_field_volume(s.phi[i], &sums[i][0]));
        OK(sdpls_field_area(s.phi[i], &sums[i][1]));
        OK(sdpls_field_gradient_error(s.phi[i], &sums[i][2], &sums[i][3]));
        OK(sdpls_field_centroid(s.phi[i], &sums[i][4]));
        OK(sdpls_field_correct_volume(s.phi[i], 1.1 * sums[0][0]));
        OK(sdpls_field_volume(s.phi[i], &sums[i][7]));
    }
    AT_MOST(largest_difference(sums[0], sums[1], 8), 1e-13);
    ck_assert_double_eq_tol(sums[1][7], 1.1 * sums[0][0], 1e-10);
    assert_shared(sums[1], 8);
    close_scene(&s);
}
END_TEST

START_TEST(points_have_the_serial_bits)
{
    enum { CAPACITY = 200 };
    struct scene s;
    open_scene(&s, _i);
    struct {
        double probes[3][8], contacts[2][6], points[3 * CAPACITY], angles[CAPACITY];
        size_t count;
    } found[2] = {{.count = 0}};
    const double places[3][3] = {{0, 0, 0}, {1, 1, 1}, {0.51, 0.33, 0.48}};
    for (int i = 0; i < 2; i++) {
        for (int n = 0; n < 3; n++) {
            double *to = found[i].probes[n];
            OK(sdpls_field_probe(s.phi[i], places[n], to, to + 1, to + 4, to + 7));
        }
        for (int n = 0; n < 2; n++) {
            double *to = found[i].contacts[n];
            OK(sdpls_field_contact_point(s.phi[i], SDPLS_SIDE_Y_LOWER, places[n], to, to + 3,
                                         to + 4, to + 5));
        }
        OK(sdpls_field_contact_points(s.phi[i], SDPLS_SIDE_Y_LOWER, CAPACITY, found[i].points,
                                      found[i].angles, &found[i].count));
    }
    ck_assert_uint_gt(found[0].count, 0);
    ck_assert_uint_eq(found[0].count, found[1].count);
    ck_assert_mem_eq(found[0].probes, found[1].probes, sizeof found[0].probes);
    ck_assert_mem_eq(found[0].contacts, found[1].contacts, sizeof found[0].contacts);
    ck_assert_mem_eq(&found[0], &found[1], sizeof found[0]);
    close_scene(&s);
}
END_TEST

START_TEST(starting_data_have_the_serial_bits)
{
    struct scene s;
    open_scene(&s, _i);
    SAME_CELLS(s, sdpls_field_set_sphere(s.out[i][0], (double[]){0.7, 0.7, 0.6}, 0.2), s.out[i][0]);
    SAME_CELLS(s, sdpls_field_set_plane(s.out[i][1], s.centre, (double[]){1, 2, 3}), s.out[i][1]);
    if (_i % 3 == 1) {
        SAME_CELLS(s, sdpls_field_intersection(s.phi[i], s.out[i][1]), s.phi[i]);
        SAME_CELLS(s, sdpls_field_difference(s.out[i][0], s.phi[i]), s.out[i][0]);
        SAME_CELLS(s, sdpls_field_union(s.phi[i], s.out[i][0]), s.phi[i]);
    }
    if (_i % 3 == 2)
        for (int i = 0; i < 2; i++) {
            double *values = values_of(s.phi[i]);
            for (size_t n = cell_count(i ? s.twins.part : s.twins.whole); n-- > 0;)
                values[n] = values[n] < 0 ? -0.5 : 0.5;
        }
    SAME_CELLS(s, sdpls_field_redistance(s.phi[i]), s.phi[i]);
    SAME_CELLS(s, sdpls_field_redistance_band(s.phi[i], 2), s.phi[i]);
    close_scene(&s);
}
END_TEST

/* On 4 ranks or more, the plane's continuation passes under a slab far from the one it starts in.
 */
START_TEST(a_band_sees_what_lies_beyond_a_distant_ranks_wall)
{
    struct scene s = {.twins = make_twins(2, (int64_t[]){96, 96, 1}, CUT_ALONG_X, 0)};
    for (int i = 0; i < 2; i++) {
        s.phi[i] = new_field(i ? s.twins.part : s.twins.whole);
        const double point[] = {s.twins.lower[0] + 0.28, s.twins.lower[1]};
        OK(sdpls_field_set_plane(s.phi[i], point, (double[]){0.1, 1}));
    }
    SAME_CELLS(s, sdpls_field_redistance_band(s.phi[i], 8), s.phi[i]);
    close_scene(&s);
}
END_TEST

/* check_ranks.sh gives the two files to VTK's reader. */
START_TEST(output_is_written_in_pieces)
{
    const char *folder = getenv("SDPLS_TEST_FOLDER");
    ck_assert_msg(folder, "start this program through check_ranks.sh");
    struct scene s;
    open_scene(&s, 5);
    for (int i = world_rank > 0; i < 2; i++) {
        char path[1024];
        (void)snprintf(path, sizeof path, "%s/%s", folder, i ? "parts.pvti" : "whole.vti");
        sdpls_vtk *vtk;
        OK(sdpls_vtk_create(i ? s.twins.part : s.twins.whole, &vtk));
        OK(sdpls_vtk_add_field(vtk, "phi", s.phi[i]));
        OK(sdpls_vtk_write(vtk, path));
        sdpls_vtk_destroy(vtk);
    }
    close_scene(&s);
}
END_TEST

void add_geometry_tests(Suite *suite)
{
    add_rank_test(suite, fields_have_the_serial_bits, repeats(6));
    add_rank_test(suite, sums_agree_to_rounding, repeats(6));
    add_rank_test(suite, points_have_the_serial_bits, repeats(6));
    add_rank_test(suite, starting_data_have_the_serial_bits, repeats(6));
    add_rank_test(suite, a_band_sees_what_lies_beyond_a_distant_ranks_wall, 1);
    add_rank_test(suite, output_is_written_in_pieces, 1);
}
