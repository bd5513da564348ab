/* Fields on the library's memory and on the caller's, and the ways to set them. */
#include "support/support.h"

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

enum { NX = 300, NY = 6, NZ = 7, CELLS = NX * NY * NZ };

/* Cells of size 1 whose centres are their indices. */
static sdpls_grid *index_grid(void)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(3, (int64_t[]){NX, NY, NZ}, (double[]){-0.5, -0.5, -0.5},
                         (double[]){NX - 0.5, NY - 0.5, NZ - 0.5}, &grid));
    return grid;
}

static int packed_index(void *user, size_t n, const double *x, double *out)
{
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = x[i] + NX * (x[n + i] + NY * x[2 * n + i]);
    return 0;
}

START_TEST(a_new_field_is_packed_and_zero)
{
    static const double zeros[CELLS];
    sdpls_grid *grid = index_grid();
    sdpls_field *field = new_field(grid);
    ptrdiff_t strides[3];
    sdpls_grid_destroy(grid);
    OK(sdpls_field_get_data(field, NULL, strides));
    ck_assert(strides[0] == 1 && strides[1] == NX && strides[2] == NX * NY);
    ck_assert(same_bits(values_of(field), zeros, CELLS));
    sdpls_field_destroy(field);
}
END_TEST

/* The caller's array has z fastest and x reversed, in every second element. */
START_TEST(fill_and_copy_follow_the_strides)
{
    static double array[2 * CELLS];
    const ptrdiff_t strides[3] = {-2 * NY * NZ, 2 * NZ, 2};
    double *first = array + (NX - 1) * 2 * NY * NZ;
    sdpls_grid *grid = index_grid();
    sdpls_field *wrapped, *packed = new_field(grid);
    OK(sdpls_field_wrap(grid, first, strides, &wrapped));
    ck_assert_ptr_eq(values_of(wrapped), first);
    OK(sdpls_field_fill(wrapped, packed_index, NULL));
    OK(sdpls_field_copy(wrapped, packed));
    int wrong = 0;
    for (int i = 0; i < CELLS; i++) {
        const double *at =
            first + i % NX * strides[0] + i / NX % NY * strides[1] + i / (NX * NY) * strides[2];
        wrong += at[0] != i || at[1] != 0 || values_of(packed)[i] != i;
    }
    ck_assert_int_eq(wrong, 0);
    sdpls_field_destroy(wrapped);
    sdpls_field_destroy(packed);
    sdpls_grid_destroy(grid);
}
END_TEST

static bool has_a_shared_element(const ptrdiff_t strides[2])
{
    for (int i = -5; i <= 5; i++)
        for (int j = 0; j <= 5; j++)
            if ((i != 0 || j != 0) && i * strides[0] + j * strides[1] == 0)
                return true;
    return false;
}

START_TEST(strides_are_refused_exactly_when_cells_overlap)
{
    static double array[2 * 5 * 2 * 14 + 1];
    sdpls_grid *grid = unit_grid(2, 6);
    for (int index = 0; index < 29 * 29; index++) {
        const ptrdiff_t strides[2] = {index % 29 - 14, index / 29 - 14};
        sdpls_field *field;
        const sdpls_status status = sdpls_field_wrap(grid, array + 5 * 2 * 14, strides, &field);
        if (has_a_shared_element(strides))
            REFUSED(status, bad, "overlap");
        else
            OK(status);
        sdpls_field_destroy(field);
    }
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(spheres_and_planes_are_distances)
{
    sdpls_grid *grid = index_grid();
    sdpls_field *phi = new_field(grid);
    const double *at = values_of(phi) + 283 + NX * (4 + NY * 6);
    OK(sdpls_field_set_sphere(phi, (double[]){281, 1, 0}, 10));
    ck_assert_double_eq_tol(*at, 7 - 10, 1e-13);
    OK(sdpls_field_set_plane(phi, (double[]){281, 1, 0}, (double[]){-1e-200, 2e-200, 2e-200}));
    ck_assert_double_eq_tol(*at, (-2 + 6 + 12) / 3.0, 1e-13);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

static int nan_in_the_last_cell(void *user, size_t n, const double *x, double *out)
{
    packed_index(user, n, x, out);
    if (out[n - 1] == CELLS - 1)
        out[n - 1] = NAN;
    return 0;
}

START_TEST(bad_arguments_are_named_and_change_nothing)
{
    static const double zeros[CELLS];
    sdpls_grid *grid = index_grid(), *small = unit_grid(3, 6);
    sdpls_field *field = new_field(grid), *other = new_field(small), *made = field;
    REFUSED(sdpls_field_create(NULL, &made), bad, "sdpls_field_create: grid is NULL");
    ck_assert_ptr_null(made);
    REFUSED(sdpls_field_create(grid, NULL), bad, "out is NULL");
    REFUSED(sdpls_field_wrap(NULL, values_of(field), NULL, &made), bad, "grid is NULL");
    REFUSED(sdpls_field_wrap(grid, NULL, NULL, &made), bad, "first is NULL");
    REFUSED(sdpls_field_wrap(grid, values_of(field), (ptrdiff_t[]){1, NX, PTRDIFF_MIN}, &made), bad,
            "strides[2]");
    REFUSED(sdpls_field_get_data(NULL, NULL, NULL), bad, "field is NULL");
    REFUSED(sdpls_field_fill(NULL, packed_index, NULL), bad, "field is NULL");
    REFUSED(sdpls_field_fill(field, NULL, NULL), bad, "function is NULL");
    REFUSED(sdpls_field_fill(field, nan_in_the_last_cell, NULL), SDPLS_ERROR_VALUE,
            "NaN at cell 299, 5, 6");
    REFUSED(sdpls_field_copy(NULL, field), bad, "from is NULL");
    REFUSED(sdpls_field_copy(field, NULL), bad, "to is NULL");
    REFUSED(sdpls_field_copy(other, field), bad, "another grid");
    REFUSED(sdpls_field_set_sphere(field, NULL, 1), bad, "centre is NULL");
    REFUSED(sdpls_field_set_sphere(field, zeros, 0), bad, "radius = 0");
    REFUSED(sdpls_field_set_plane(field, zeros, zeros), bad, "normal is zero");
    ck_assert(same_bits(values_of(field), zeros, CELLS));
    sdpls_field_destroy(NULL);
    sdpls_field_destroy(field);
    sdpls_field_destroy(other);
    sdpls_grid_destroy(grid);
    sdpls_grid_destroy(small);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("field");
    TCase *tcase = add_case(suite, "field");
    tcase_add_test(tcase, a_new_field_is_packed_and_zero);
    tcase_add_test(tcase, strides_are_refused_exactly_when_cells_overlap);
    tcase_add_test(tcase, spheres_and_planes_are_distances);
    tcase_add_test(tcase, bad_arguments_are_named_and_change_nothing);
    add_numerical_test(suite, fill_and_copy_follow_the_strides);
    return suite;
}
