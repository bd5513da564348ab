/* Calls before MPI_Init and after MPI_Finalize, where MPI itself would end the process. */
#include "support/support.h"

#include <sdpls/mpi.h>

static sdpls_status create_halves(int rank, sdpls_grid **out)
{
    return sdpls_mpi_grid_create(MPI_COMM_WORLD, 2, (int64_t[]){16, 8}, (double[]){0, 0},
                                 (double[]){1, 1}, (int64_t[]){8 * rank, 0}, (int64_t[]){8, 8},
                                 out);
}

static int abscissa(void *user, size_t n, const double *x, double *out)
{
    (void)user;
    memcpy(out, x, n * sizeof *out);
    return 0;
}

START_TEST(a_grid_may_outlive_mpi)
{
    sdpls_grid *grid, *late;
    REFUSED(create_halves(0, &grid), SDPLS_ERROR_ARGUMENT, "MPI_Init");
    REFUSED(sdpls_mpi_grid_create_f90(0, 2, NULL, NULL, NULL, NULL, NULL, &grid),
            SDPLS_ERROR_ARGUMENT, "MPI_Init");

    int rank;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    OK(create_halves(rank, &grid));
    sdpls_field *field = new_field(grid);
    MPI_Finalize();

    REFUSED(create_halves(rank, &late), SDPLS_ERROR_ARGUMENT, "finalised");
    REFUSED(sdpls_field_fill(field, abscissa, NULL), SDPLS_ERROR_COMMUNICATION, "finalised");
    ck_assert_double_eq(values_of(field)[0], 0);
    sdpls_field_destroy(field);
    sdpls_grid_destroy(grid);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("mpi lifetime");
    tcase_add_test(add_case(suite, "lifetime"), a_grid_may_outlive_mpi);
    return suite;
}
