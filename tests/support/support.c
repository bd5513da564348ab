#include "support/support.h"

#include "grid/grid.h"

static const char *const isa_names[] = {"baseline", "avx2", "avx512"};

static int machine_isas(void)
{
    int count = 1;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        count += 1 + (__builtin_cpu_supports("avx512dq") != 0);
#endif
    return count;
}

int isa_count(void)
{
    return getenv("SDPLS_TEST_ONE_ISA") ? 1 : machine_isas();
}

static const char *isa_name(int index)
{
    return isa_names[machine_isas() - isa_count() + index];
}

void use_isa(int index)
{
    ck_assert_int_eq(setenv("SDPLS_ISA", isa_name(index), 1), 0);
}

static void use_first_isa(void)
{
    use_isa(0);
}

static void use_second_isa(void)
{
    use_isa(1);
}

static void use_third_isa(void)
{
    use_isa(2);
}

static void use_best_isa(void)
{
    unsetenv("SDPLS_ISA");
}

TCase *add_case(Suite *suite, const char *name)
{
    TCase *tcase = tcase_create(name);
    tcase_set_timeout(tcase, 1200);
    suite_add_tcase(suite, tcase);
    return tcase;
}

void add_numerical_test(Suite *suite, const TTest *test)
{
    const SFun fixtures[] = {use_first_isa, use_second_isa, use_third_isa};
    for (int index = 0; index < isa_count(); index++) {
        TCase *tcase = add_case(suite, isa_name(index));
        tcase_add_checked_fixture(tcase, fixtures[index], use_best_isa);
        tcase_add_test(tcase, test);
    }
}

sdpls_grid *unit_grid(int dim, int64_t cells)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, (int64_t[]){cells, cells, cells}, (double[]){0, 0, 0},
                         (double[]){1, 1, 1}, &grid));
    return grid;
}

sdpls_field *new_field(sdpls_grid *grid)
{
    sdpls_field *field;
    OK(sdpls_field_create(grid, &field));
    return field;
}

/* Check records every assertion that passes, which is too slow for the helpers used per cell. */
double *values_of(const sdpls_field *field)
{
    double *values = NULL;
    if (sdpls_field_get_data(field, &values, NULL) != SDPLS_OK)
        ck_abort_msg("%s", sdpls_last_error());
    return values;
}

size_t cell_count(const sdpls_grid *grid)
{
    int64_t cells[3] = {1, 1, 1};
    if (sdpls_grid_get_local_box(grid, NULL, cells) != SDPLS_OK)
        ck_abort_msg("%s", sdpls_last_error());
    return (size_t)(cells[0] * cells[1] * cells[2]);
}

void centre_of(const sdpls_grid *grid, size_t index, double x[3])
{
    int64_t cells[3] = {1, 1, 1};
    double lower[3] = {0}, spacing[3] = {0};
    if (sdpls_grid_get_extent(grid, cells, lower, NULL, spacing) != SDPLS_OK)
        ck_abort_msg("%s", sdpls_last_error());
    for (int axis = 0; axis < 3; axis++) {
        /* The public getter copies all faces, which is too slow for each cell. */
        const double *faces = grid->faces[axis];
        const size_t i = index % (size_t)cells[axis];
        x[axis] =
            faces ? (faces[i] + faces[i + 1]) / 2 : lower[axis] + ((double)i + 0.5) * spacing[axis];
        index /= (size_t)cells[axis];
    }
}

bool same_bits(const double *a, const double *b, size_t count)
{
    return memcmp((const void *)a, (const void *)b, count * sizeof *a) == 0;
}

double largest_difference(const double *a, const double *b, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        double difference = fabs(a[i] - b[i]);
        if (isnan(difference))
            return INFINITY;
        largest = fmax(largest, difference);
    }
    return largest;
}

int main(void)
{
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
