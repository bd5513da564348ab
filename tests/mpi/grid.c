/* Creating a distributed grid, and what it refuses. */
#include "mpi/world.h"
#include "support/faces.h"

#include <stdio.h>

/* Slabs of 6 columns each, which a test may spoil. */
struct request {
    int dim;
    int64_t cells[3], first[3], local[3];
    double lower[3], upper[3];
};

static struct request slabs(int rank, int size)
{
    return (struct request){2, {6 * size, 8, 8}, {6 * rank, 0, 0}, {6, 8, 8}, {0}, {1, 1, 1}};
}

static sdpls_status create(MPI_Comm comm, const struct request *request, sdpls_grid **out)
{
    return sdpls_mpi_grid_create(comm, request->dim, request->cells, request->lower, request->upper,
                                 request->first, request->local, out);
}

/* All ranks must hear of what is wrong with the last one's request. */
static void refuse_last(struct request spoiled, const char *words)
{
    struct request request = world_rank == world_size - 1 ? spoiled : slabs(world_rank, world_size);
    sdpls_grid *grid = (sdpls_grid *)&request;
    REFUSED(create(MPI_COMM_WORLD, &request, &grid), SDPLS_ERROR_ARGUMENT, words);
    ck_assert_ptr_null(grid);
    ck_assert_ptr_eq(strstr(sdpls_last_error(), "sdpls_mpi_grid_create: "), sdpls_last_error());
}

#define REFUSE_LAST(change, words)                                                                 \
    do {                                                                                           \
        struct request request = slabs(world_size - 1, world_size);                                \
        (void)(change);                                                                            \
        refuse_last(request, (words));                                                             \
    } while (0)

START_TEST(a_rank_holds_the_box_it_gave)
{
    struct request request = slabs(world_rank, world_size);
    sdpls_grid *grid;
    int64_t first[2], local[2], cells[2];
    OK(create(MPI_COMM_WORLD, &request, &grid));
    OK(sdpls_grid_get_local_box(grid, first, local));
    OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
    ck_assert_mem_eq(first, request.first, sizeof first);
    ck_assert_mem_eq(local, request.local, sizeof local);
    ck_assert_mem_eq(cells, request.cells, sizeof cells);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(bad_boxes_are_refused_on_all_ranks)
{
    char gap[80];
    (void)snprintf(gap, sizeof gap, "no rank holds cell %d, 7; 6 are missing", 6 * world_size - 6);
    REFUSE_LAST(request.local[1] = 7, gap);
    REFUSE_LAST(request.local[0] = 0, "48 are missing");
    REFUSE_LAST(request.local[0] = -1, "local_cells[0] = -1 is negative");
    REFUSE_LAST(request.local[0] = 7, "leaves the grid");
    REFUSE_LAST(request.first[1] = -1, "leaves the grid");
    REFUSE_LAST(request.first[1] = INT64_MAX, "leaves the grid");
    REFUSE_LAST(request.local[1] = INT64_MAX, "leaves the grid");
    REFUSE_LAST(request.dim = 4, "2 or 3");
    /* An overlap and a gap of one size leave the number of cells right. */
    if (world_size > 1)
        REFUSE_LAST(request.first[0]--, "overlap at cell");
}
END_TEST

START_TEST(ranks_must_agree_on_the_grid)
{
    if (world_size == 1)
        return;
    REFUSE_LAST(request.dim = 3, "disagree: dim");
    REFUSE_LAST(request.cells[1] = 9, "disagree: cells[1]");
    REFUSE_LAST(request.lower[0] = 1e-17, "disagree: lower[0]");
    REFUSE_LAST(request.upper[1] = 2, "upper[1]");
}
END_TEST

/* Long enough that the faces are compared in several batches. */
enum { ROWS = 700, MOST_RANKS = 1024 };

static sdpls_status create_rectilinear(const double *y, sdpls_grid **out)
{
    double x[MOST_RANKS + 1];
    make_faces(EVEN_FACES, 1, world_size, 0, 1, x);
    return sdpls_mpi_grid_create_rectilinear(MPI_COMM_WORLD, 2, (int64_t[]){world_size, ROWS},
                                             (const double *[]){x, y}, (int64_t[]){world_rank, 0},
                                             (int64_t[]){1, ROWS}, out);
}

START_TEST(ranks_must_agree_on_the_faces)
{
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    const bool last = world_rank == world_size - 1;
    double y[ROWS + 1];
    sdpls_grid *grid;
    make_faces(GEOMETRIC_FACES, 8, ROWS, 0, 1, y);
    REFUSED(create_rectilinear(last ? NULL : y, &grid), bad, "faces[1] is NULL");
    if (world_size == 1)
        return;
    y[600] = last ? nextafter(y[600], 1) : y[600];
    REFUSED(create_rectilinear(y, &grid), bad, "disagree: faces[1][600]");
    make_faces(last ? EVEN_FACES : GEOMETRIC_FACES, 8, ROWS, 0, 1, y);
    REFUSED(create_rectilinear(y, &grid), bad, "disagree: faces[1][1]");
    make_faces(GEOMETRIC_FACES, 8, ROWS, 0, last ? 2 : 1, y);
    REFUSED(create_rectilinear(y, &grid), bad, "upper[1], the whole grid's faces 0 and 700");
    ck_assert_ptr_null(grid);
}
END_TEST

START_TEST(fortran_passes_the_faces_in_one_array)
{
    double faces[3 + MOST_RANKS + 1], found[MOST_RANKS + 1];
    make_faces(GEOMETRIC_FACES, 2, 2, 0, 1, faces);
    make_faces(GEOMETRIC_FACES, 2, world_size, 3, 4, faces + 3);
    const int handle = (int)MPI_Comm_c2f(MPI_COMM_WORLD);
    sdpls_grid *grid;
    OK(sdpls_mpi_grid_create_rectilinear_f08(&handle, 2, (int[]){2, world_size}, faces,
                                             (int[]){1, world_rank + 1}, (int[]){2, 1}, &grid));
    OK(sdpls_grid_get_faces(grid, 1, found));
    ck_assert(same_bits(found, faces + 3, (size_t)world_size + 1));
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(a_null_on_one_rank_is_refused_on_all)
{
    struct request r = slabs(world_rank, world_size);
    bool last = world_rank == world_size - 1;
    sdpls_grid *grid;
    REFUSED(create(MPI_COMM_WORLD, &r, last ? NULL : &grid), SDPLS_ERROR_ARGUMENT, "out is NULL");
    REFUSED(sdpls_mpi_grid_create(MPI_COMM_WORLD, 2, r.cells, r.lower, r.upper,
                                  last ? NULL : r.first, r.local, &grid),
            SDPLS_ERROR_ARGUMENT, "first is NULL");
    REFUSED(create(MPI_COMM_NULL, &r, &grid), SDPLS_ERROR_ARGUMENT, "MPI_COMM_NULL");
    REFUSED(sdpls_mpi_grid_create_f08(NULL, 2, NULL, NULL, NULL, NULL, NULL, &grid),
            SDPLS_ERROR_ARGUMENT, "comm is NULL");
}
END_TEST

START_TEST(an_intercommunicator_is_refused)
{
    if (world_size == 1)
        return;
    MPI_Comm half, both;
    MPI_Comm_split(MPI_COMM_WORLD, world_rank % 2, 0, &half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - world_rank % 2, 0, &both);
    struct request request = slabs(0, 1);
    sdpls_grid *grid;
    REFUSED(create(both, &request, &grid), SDPLS_ERROR_ARGUMENT, "intracommunicator");
    MPI_Comm_free(&both);
    MPI_Comm_free(&half);
}
END_TEST

static int zero(void *user, size_t n, const double *x, double *out)
{
    (void)x;
    memset(out, 0, n * sizeof *out);
    return *(const int *)user;
}

START_TEST(a_fortran_handle_of_a_subcommunicator_leaves_other_ranks_alone)
{
    MPI_Comm comm;
    MPI_Comm_split(MPI_COMM_WORLD, world_rank % 2 ? MPI_UNDEFINED : 0, -world_rank, &comm);
    if (comm == MPI_COMM_NULL)
        return;
    int rank, size, handle = (int)MPI_Comm_c2f(comm);
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    sdpls_grid *grid;
    OK(sdpls_mpi_grid_create_f08(&handle, 2, (int[]){6 * size, 8}, (double[]){0, 0},
                                 (double[]){1, 1}, (int[]){6 * rank + 1, 1}, (int[]){6, 8}, &grid));
    MPI_Comm_free(&comm);
    int64_t first[2];
    OK(sdpls_grid_get_local_box(grid, first, NULL));
    ck_assert_int_eq(first[0], 6 * rank);
    sdpls_field *field = new_field(grid);
    REFUSED(sdpls_field_fill(field, zero, &(int){rank == size - 1 ? 5 : 0}), SDPLS_ERROR_CALLBACK,
            "returned 5");
    sdpls_grid_destroy(grid);
    sdpls_field_destroy(field);
}
END_TEST

START_TEST(differing_boundaries_are_refused)
{
    if (world_size == 1)
        return;
    struct twins twins = make_twins(2, (int64_t[]){16, 16}, CUT_EVEN, 0);
    sdpls_field *field = new_field(twins.part);
    if (world_rank == 0)
        OK(sdpls_grid_set_boundary(twins.part, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    REFUSED(sdpls_field_fill(field, zero, &(int){0}), SDPLS_ERROR_ARGUMENT, "boundaries");
    set_boundary(&twins, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC);
    OK(sdpls_field_fill(field, zero, &(int){0}));
    if (world_rank == 0)
        OK(sdpls_grid_set_axisymmetric(twins.part, 1));
    REFUSED(sdpls_field_fill(field, zero, &(int){0}), SDPLS_ERROR_ARGUMENT, "axis 1 is radial");
    sdpls_field_destroy(field);
    destroy_twins(&twins);
}
END_TEST

START_TEST(all_ranks_run_the_plainest_kernels_among_them)
{
    if (world_rank == world_size - 1)
        ck_assert_int_eq(setenv("SDPLS_ISA", "baseline", 1), 0);
    struct twins twins = make_twins(2, (int64_t[]){16, 16}, CUT_EVEN, 0);
    unsetenv("SDPLS_ISA");
    const char *name;
    OK(sdpls_grid_get_instruction_set(twins.part, &name));
    ck_assert_str_eq(name, "baseline");
    destroy_twins(&twins);
}
END_TEST

void add_grid_tests(Suite *suite)
{
    add_rank_test(suite, a_rank_holds_the_box_it_gave, 1);
    add_rank_test(suite, bad_boxes_are_refused_on_all_ranks, 1);
    add_rank_test(suite, ranks_must_agree_on_the_grid, 1);
    add_rank_test(suite, ranks_must_agree_on_the_faces, 1);
    add_rank_test(suite, fortran_passes_the_faces_in_one_array, 1);
    add_rank_test(suite, a_null_on_one_rank_is_refused_on_all, 1);
    add_rank_test(suite, an_intercommunicator_is_refused, 1);
    add_rank_test(suite, a_fortran_handle_of_a_subcommunicator_leaves_other_ranks_alone, 1);
    add_rank_test(suite, differing_boundaries_are_refused, 1);
    add_rank_test(suite, all_ranks_run_the_plainest_kernels_among_them, 1);
}
