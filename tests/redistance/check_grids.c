/* Redistancing on stretched and thin grids. Errors count the size of the cell at the interface. */
#include "redistance/bodies.h"
#include "support/faces.h"
#include "support/ranks.h"

#include <stdio.h>

static const struct {
    const char *name;
    enum stretching kind;
    double ratio;
} stretchings[] = {{"smooth 8:1", SMOOTH_FACES, 8},
                   {"geometric 8:1", GEOMETRIC_FACES, 8},
                   {"jump of 2:1", JUMPING_FACES, 2},
                   {"jump of 3:1", JUMPING_FACES, 3}};
enum { STRETCHINGS = sizeof stretchings / sizeof *stretchings };

static sdpls_grid *grid_of_case(int index, int64_t cells_2d, int64_t cells_3d)
{
    return stretched_unit_grid(2 + index % 2, index % 2 ? cells_3d : cells_2d,
                               stretchings[index / 2].kind, stretchings[index / 2].ratio);
}

static void check_case(int index, const char *what, double value, double bound)
{
    char name[80];
    (void)snprintf(name, sizeof name, "%s, %s", what, stretchings[index / 2].name);
    check_figure(name, 2 + index % 2, value, bound);
}

/* It crosses the jumps, which lie at 1/3 and 1/4. */
static sdpls_field *new_crossing_ball(sdpls_grid *grid)
{
    return new_ball(grid, (double[]){0.4147, 0.4017, 0.4231}, 0.3);
}

START_TEST(a_distorted_ball_becomes_its_distance)
{
    sdpls_grid *grid = grid_of_case(_i, 96, 40);
    sdpls_field *ball = new_crossing_ball(grid), *phi = new_distorted(grid, ball);
    redistance(grid, phi);
    check_case(_i, "ball", local_error(grid, phi, ball, 2), _i % 2 ? 1e-4 : 1e-6);
    check_case(_i, "ball, everywhere", error_within(grid, phi, ball, 1e9), 1e-3);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(ball);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(a_mask_is_met_to_about_half_a_cell)
{
    sdpls_grid *grid = grid_of_case(_i, 96, 28);
    sdpls_field *ball = new_crossing_ball(grid), *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = values_of(ball)[i] < 0 ? -0.5 : 0.5;
    redistance(grid, phi);
    check_case(_i, "mask", local_error(grid, phi, ball, 1), 0.6);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(ball);
    sdpls_grid_destroy(grid);
}
END_TEST

static void check_plane(sdpls_grid *grid, const double point[], const double normal[])
{
    sdpls_field *plane = new_field(grid), *phi = new_field(grid);
    OK(sdpls_field_set_plane(plane, point, normal));
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = 40 * values_of(plane)[i];
    redistance(grid, phi);
    AT_MOST(local_error(grid, phi, plane, 3), 1e-9);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(plane);
    sdpls_grid_destroy(grid);
}

START_TEST(a_plane_is_exact_up_to_the_sides)
{
    check_plane(grid_of_case(_i, 40, 14), (double[]){0.3, 0.31, 0.32}, (double[]){1, 2, -1.3});
}
END_TEST

START_TEST(a_plane_may_cross_a_thin_axis)
{
    const int64_t cells[][3] = {{20, 2, 20}, {3, 20, 20}, {20, 20, 4}, {5, 4, 3}};
    const double upper[] = {(double)cells[_i][0], (double)cells[_i][1], (double)cells[_i][2]};
    sdpls_grid *grid;
    OK(sdpls_grid_create(3, cells[_i], (double[]){0, 0, 0}, upper, &grid));
    check_plane(grid, (double[]){upper[0] / 2, upper[1] / 2, upper[2] / 2},
                (double[]){1, 1.1, -1.3});
}
END_TEST

START_TEST(a_grid_of_one_row_holds_a_front)
{
    check_plane(box_grid(2 + _i, 1, 30, 1), (double[]){0, 0.4321, 0}, (double[]){0, -1, 0});
}
END_TEST

/* The cells at the wall are 50 times as wide as high. */
static sdpls_grid *boundary_layer(void)
{
    return stretched_grid(2, (int64_t[]){96, 128}, (double[]){0, 0}, (double[]){1, 1},
                          (enum stretching[]){EVEN_FACES, GEOMETRIC_FACES}, 200);
}

START_TEST(a_boundary_layer_does_not_magnify_single_precision)
{
    sdpls_grid *grid = boundary_layer();
    sdpls_field *cap = new_ball(grid, (double[]){0.513, 0.34}, 0.35), *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = (double)(float)(3 * values_of(cap)[i] + 1) - 1;
    redistance(grid, phi);
    check_figure("single precision in a boundary layer", 2, local_error(grid, phi, cap, 2), 0.02);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(cap);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(a_cap_in_a_boundary_layer_does_not_drift)
{
    sdpls_grid *grid = boundary_layer();
    sdpls_field *cap = new_ball(grid, (double[]){0.513, -0.1}, 0.35), *phi = new_copy(grid, cap);
    for (int call = 0; call < 20; call++)
        OK(sdpls_field_redistance_band(phi, 4));
    check_figure("20 calls, cap in a boundary layer", 2, local_error(grid, phi, cap, 3), 1e-5);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(cap);
    sdpls_grid_destroy(grid);
}
END_TEST

enum { BAND = 4 };

static void redistance_band_of_part(sdpls_grid *part, int rank, void *whole)
{
    sdpls_field *phi = part_of(part, whole);
    OK(sdpls_grid_set_threads(part, 1 + rank % 2));
    OK(sdpls_field_redistance_band(phi, BAND));
    sdpls_field_destroy(phi);
}

static void redistance_part(sdpls_grid *part, int rank, void *whole)
{
    (void)rank;
    sdpls_field *phi = part_of(part, whole);
    OK(sdpls_field_redistance(phi));
    sdpls_field_destroy(phi);
}

/* The last case is a slab of one cell. */
START_TEST(the_band_counts_each_cell_s_own_size_on_any_ranks)
{
    sdpls_grid *grid =
        _i < 4
            ? grid_of_case(_i, 64, 20)
            : stretched_grid(3, (int64_t[]){40, 1, 40}, (double[]){0, 0, 0}, (double[]){1, 0.8, 1},
                             (enum stretching[]){SMOOTH_FACES, EVEN_FACES, JUMPING_FACES}, 3);
    sdpls_field *ball = new_crossing_ball(grid), *whole = new_distorted(grid, ball);
    sdpls_field *band = new_copy(grid, whole), *parts = new_copy(grid, whole),
                *band_parts = new_copy(grid, whole);
    OK(sdpls_field_redistance(whole));
    OK(sdpls_field_redistance_band(band, BAND));
    run_on_ranks(grid, NULL, redistance_part, parts);
    run_on_ranks(grid, NULL, redistance_band_of_part, band_parts);
    ck_assert(same_bits(values_of(parts), values_of(whole), cell_count(grid)));
    ck_assert(same_bits(values_of(band_parts), values_of(band), cell_count(grid)));
    sdpls_field *sizes = new_sizes(grid);
    FOR_EACH_INDEX (i, grid) {
        const double level = BAND * values_of(sizes)[i];
        values_of(whole)[i] = fmax(-level, fmin(values_of(whole)[i], level));
    }
    AT_MOST(largest_difference(values_of(band), values_of(whole), cell_count(grid)), 1e-15);
    sdpls_field *fields[] = {ball, whole, band, parts, band_parts, sizes};
    for (size_t i = 0; i < 6; i++)
        sdpls_field_destroy(fields[i]);
    sdpls_grid_destroy(grid);
}
END_TEST

enum { SIDE = 32, DATA_KINDS = 3 };

/* Two drops with corners between them, one of which wets a side: smooth, as a mask and as a ramp.
 */
static double start_at(int kind, int64_t i, int64_t j)
{
    const double x = (double)i, y = (double)j;
    const double d = fmin(hypot(x - 11.3, y - 3.1) - 8, hypot(x - 19.4, y - 13.2) - 7);
    return kind == 0 ? 0.03 * d : kind == 1 ? copysign(0.5, d) : fmax(-0.5, fmin(d, 0.5));
}

static double slab_error(int kind, int thin, int64_t layers, double depth, sdpls_boundary ends)
{
    int64_t cells[] = {SIDE, SIDE, SIDE};
    double upper[] = {1, 1, 1};
    cells[thin] = layers;
    upper[thin] = depth;
    sdpls_grid *plane = unit_grid(2, SIDE), *slab;
    OK(sdpls_grid_create(3, cells, (double[]){0, 0, 0}, upper, &slab));
    for (int side = 2 * thin; side < 2 * thin + 2; side++)
        OK(sdpls_grid_set_boundary(slab, (sdpls_side)side, ends));
    sdpls_field *flat = new_field(plane), *phi = new_field(slab), *expected = new_field(slab);
    FOR_EACH_INDEX (i, plane)
        values_of(flat)[i] = start_at(kind, (int64_t)i % SIDE, (int64_t)i / SIDE);
    redistance(plane, flat);
    FOR_EACH_INDEX (i, slab) {
        const int64_t n = (int64_t)i,
                      cell[] = {n % cells[0], n / cells[0] % cells[1], n / cells[0] / cells[1]};
        const int64_t a = cell[thin == 0], b = cell[thin == 2 ? 1 : 2];
        values_of(phi)[i] = start_at(kind, a, b);
        values_of(expected)[i] = values_of(flat)[a + SIDE * b];
    }
    redistance(slab, phi);
    const double error =
        SIDE * largest_difference(values_of(phi), values_of(expected), cell_count(slab));
    sdpls_field_destroy(expected);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(flat);
    sdpls_grid_destroy(slab);
    sdpls_grid_destroy(plane);
    return error;
}

/* Six cells are no thin axis, so their depth must be far from the other widths to be a dummy. */
START_TEST(a_slab_of_any_depth_gives_the_2d_result)
{
    const int64_t layers = (int64_t[]){1, 2, 4, 6}[_i];
    const double depths[] = {1e-6, 500, 1e4, 0.05};
    double worst = 0;
    for (int n = 0; n < (layers < 6 ? 4 : 3) * DATA_KINDS; n++)
        worst = fmax(worst, slab_error(n % DATA_KINDS, (n + n / DATA_KINDS) % 3, layers,
                                       depths[n / DATA_KINDS], (sdpls_boundary)((n + _i) % 4)));
    char name[80];
    (void)snprintf(name, sizeof name, "slab of %d cells, from 2D", (int)layers);
    check_figure(name, 3, worst, 1e-4);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("redistancing on grids");
    TCase *tcase = add_case(suite, "grids");
    tcase_add_loop_test(tcase, a_distorted_ball_becomes_its_distance, 0, 2 * STRETCHINGS);
    tcase_add_loop_test(tcase, a_mask_is_met_to_about_half_a_cell, 0, 2 * STRETCHINGS);
    tcase_add_loop_test(tcase, a_plane_is_exact_up_to_the_sides, 0, 2 * STRETCHINGS);
    tcase_add_loop_test(tcase, a_plane_may_cross_a_thin_axis, 0, 4);
    tcase_add_loop_test(tcase, a_grid_of_one_row_holds_a_front, 0, 2);
    tcase_add_loop_test(tcase, the_band_counts_each_cell_s_own_size_on_any_ranks, 0, 5);
    tcase_add_loop_test(tcase, a_slab_of_any_depth_gives_the_2d_result, 0, 4);
    tcase_add_test(tcase, a_cap_in_a_boundary_layer_does_not_drift);
    tcase_add_test(tcase, a_boundary_layer_does_not_magnify_single_precision);
    return suite;
}
