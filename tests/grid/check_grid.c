#include "support/support.h"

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

Suite *test_suite(void)
{
    Suite *suite = suite_create("grid");
    TCase *tcase = add_case(suite, "grid");
    tcase_add_test(tcase, spacing_differs_by_axis);
    tcase_add_test(tcase, bad_boxes_are_refused);
    return suite;
}
