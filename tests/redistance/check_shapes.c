/* Combinations of shapes, and volume correction. */
#include "redistance/bodies.h"
#include "support/ranks.h"

#include <fenv.h>

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

static double volume_of(const sdpls_field *phi)
{
    double volume;
    OK(sdpls_field_volume(phi, &volume));
    return volume;
}

START_TEST(combinations_follow_the_logic_of_sets)
{
    sdpls_status (*const combine[])(sdpls_field *, const sdpls_field *) = {
        sdpls_field_union, sdpls_field_intersection, sdpls_field_difference};
    sdpls_grid *grid = box_grid(3, 12, 9, 7);
    sdpls_field *a = new_ball(grid, off_centre, 0.3), *phi = new_copy(grid, a), *row_major;
    sdpls_field *b = new_ball(grid, (double[]){0.7, 0.6, 0.5}, 0.25);
    double host[12][9][7];
    OK(sdpls_field_wrap(grid, &host[0][0][0], (ptrdiff_t[]){63, 7, 1}, &row_major));
    OK(sdpls_field_copy(b, row_major));
    OK(combine[_i](phi, row_major));
    size_t wrong = 0;
    FOR_EACH_INDEX (i, grid) {
        double x = values_of(a)[i], y = values_of(b)[i], found = values_of(phi)[i];
        const bool inside[] = {x < 0 || y < 0, x < 0 && y < 0, x < 0 && y > 0};
        wrong += (found < 0) != inside[_i] || (found != x && fabs(found) != fabs(y));
    }
    ck_assert_uint_eq(wrong, 0);

    values_of(b)[cell_count(grid) - 1] = NAN;
    OK(sdpls_field_copy(a, phi));
    sdpls_grid *another = unit_grid(3, 9);
    sdpls_field *stranger = new_field(another);
    REFUSED(combine[_i](phi, b), SDPLS_ERROR_VALUE, "other");
    REFUSED(combine[_i](phi, stranger), bad, "another grid");
    REFUSED(combine[_i](phi, NULL), bad, "other is NULL");
    REFUSED(combine[_i](NULL, a), bad, "phi is NULL");
    ck_assert(same_bits(values_of(phi), values_of(a), cell_count(grid)));
    sdpls_field *fields[] = {a, b, phi, row_major, stranger};
    for (int i = 0; i < 5; i++)
        sdpls_field_destroy(fields[i]);
    sdpls_grid_destroy(another);
    sdpls_grid_destroy(grid);
}
END_TEST

static int make_half_ring(sdpls_field *phi, sdpls_field *tool)
{
    const double centre[] = {0.5, 0.5}, up[] = {0, 1};
    int failed = sdpls_field_set_sphere(phi, centre, 0.4) ||
                 sdpls_field_set_sphere(tool, centre, 0.2) || sdpls_field_difference(phi, tool) ||
                 sdpls_field_set_plane(tool, centre, up) || sdpls_field_intersection(phi, tool) ||
                 sdpls_field_redistance(phi);
    return failed;
}

START_TEST(the_half_ring_of_the_manual_has_its_area)
{
    sdpls_grid *grid = unit_grid(2, 100);
    sdpls_field *phi = new_field(grid), *tool = new_field(grid);
    ck_assert(!make_half_ring(phi, tool));
    ck_assert_double_eq_tol(volume_of(phi) / (M_PI * (0.16 - 0.04) / 2), 1, 1e-3);
    sdpls_field_destroy(tool);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(a_drop_keeps_its_own_volume_and_takes_another)
{
    for (int dim = 2; dim <= 3; dim++) {
        const double radius = 5.0 / 32;
        sdpls_grid *grid = unit_grid(dim, 32);
        sdpls_field *ball = new_ball(grid, off_centre, radius), *phi = new_copy(grid, ball);
        double own = volume_of(phi);
        OK(sdpls_field_correct_volume(phi, own));
        ck_assert(same_bits(values_of(phi), values_of(ball), cell_count(grid)));
        const double factors[] = {1.01, 1 - 1e-9, 0.05, 7};
        for (int i = 0; i < 4; i++) {
            OK(sdpls_field_correct_volume(phi, factors[i] * own));
            check_figure("corrected volume", dim, fabs(volume_of(phi) / (factors[i] * own) - 1),
                         1e-10);
            OK(sdpls_field_set_sphere(ball, off_centre, radius * pow(factors[i], 1.0 / dim)));
            AT_MOST(error_within(grid, phi, ball, 1e9), i < 2 ? 1e-3 : 0.05);
        }
        sdpls_field_destroy(phi);
        sdpls_field_destroy(ball);
        sdpls_grid_destroy(grid);
    }
}
END_TEST

START_TEST(any_profile_can_be_corrected)
{
    sdpls_grid *grid = unit_grid(2, 32);
    sdpls_field *phi = new_ball(grid, off_centre, 0.25);
    FOR_EACH_INDEX (i, grid) {
        double d = values_of(phi)[i];
        const double profiles[] = {1e-300 * d,
                                   1e299 * d,
                                   d * exp(2000 * d * d * d),
                                   d < 0 ? -0.5 : 0.5,
                                   fmax(-0.1, fmin(d, 0.1)),
                                   d + 1};
        values_of(phi)[i] = profiles[_i];
    }
    feclearexcept(FE_ALL_EXCEPT);
    OK(sdpls_field_correct_volume(phi, 0.2));
    ck_assert(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    ck_assert_double_eq_tol(volume_of(phi), 0.2, 0.2e-10);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(impossible_volumes_are_refused)
{
    sdpls_grid *grid = unit_grid(2, 16);
    sdpls_field *phi = new_ball(grid, off_centre, 0.25);
    const double flat[] = {0, 1, -1};
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = _i < 3 ? flat[_i] : fmin(values_of(phi)[i], 0.1);
    sdpls_field *before = new_copy(grid, phi);
    REFUSED(sdpls_field_correct_volume(phi, 0.9), SDPLS_ERROR_NOT_FOUND, "phi is flat");
    REFUSED(sdpls_field_correct_volume(phi, -0.1), bad, "between 0 and the box's 1");
    REFUSED(sdpls_field_correct_volume(phi, 1.1), bad, "between 0 and");
    REFUSED(sdpls_field_correct_volume(phi, NAN), bad, "between 0 and");
    REFUSED(sdpls_field_correct_volume(NULL, 0.1), bad, "phi is NULL");
    OK(sdpls_field_correct_volume(phi, volume_of(phi)));
    ck_assert(same_bits(values_of(phi), values_of(before), cell_count(grid)));
    values_of(phi)[5] = NAN;
    REFUSED(sdpls_field_correct_volume(phi, 0.1), SDPLS_ERROR_VALUE, "5, 0");
    sdpls_field_destroy(before);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

static void correct_part(sdpls_grid *part, int rank, void *whole)
{
    sdpls_field *phi = part_of(part, whole);
    REFUSED(sdpls_field_union(phi, rank == 3 ? NULL : phi), bad, "other is NULL (on rank 3)");
    REFUSED(sdpls_field_correct_volume(phi, rank == 1 ? 0.2 : 0.1), bad, "disagree on the volume");
    OK(sdpls_field_intersection(phi, phi));
    OK(sdpls_field_correct_volume(phi, 0.1));
    sdpls_field_destroy(phi);
}

START_TEST(ranks_find_the_serial_shift)
{
    sdpls_grid *grid = unit_grid(_i, 20);
    sdpls_field *serial = new_ball(grid, (double[]){0.3, 0.2, 0.3}, 0.25);
    sdpls_field *shared = new_copy(grid, serial);
    OK(sdpls_field_correct_volume(serial, 0.1));
    run_on_ranks(grid, NULL, correct_part, shared);
    AT_MOST(error_within(grid, shared, serial, 1e9), 1e-11);
    sdpls_field_destroy(shared);
    sdpls_field_destroy(serial);
    sdpls_grid_destroy(grid);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("shapes");
    TCase *tcase = add_case(suite, "shapes");
    tcase_add_loop_test(tcase, combinations_follow_the_logic_of_sets, 0, 3);
    tcase_add_test(tcase, the_half_ring_of_the_manual_has_its_area);
    add_numerical_test(suite, a_drop_keeps_its_own_volume_and_takes_another);
    tcase_add_loop_test(tcase, any_profile_can_be_corrected, 0, 6);
    tcase_add_loop_test(tcase, impossible_volumes_are_refused, 0, 4);
    tcase_add_loop_test(tcase, ranks_find_the_serial_shift, 2, 4);
    return suite;
}
