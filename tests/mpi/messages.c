/* What is sent, and to whom. */
#include "grid/grid.h"
#include "mpi/host.h"
#include "mpi/network.h"

static const struct settings plain = {SDPLS_SCHEME_WENO5, FLOW_SEPARABLE, -1, 0, {0.5, 0.5}, 0.3};

START_TEST(a_stage_sends_one_message_to_each_neighbour)
{
    struct twins twins = make_twins(2, (int64_t[]){8 * world_size, 10}, CUT_ALONG_X, 0);
    struct host host;
    open_host(&host, twins.part, &plain);
    OK(sdpls_stepper_step(host.stepper, 0, 1e-3));
    int64_t messages, bytes, collectives;
    OK(sdpls_mpi_grid_get_traffic(twins.part, &messages, &bytes, &collectives));
    /* Three stages, with four layers: a rank one cell from a side extrapolates from five. One more
     * number tells that the values vary. */
    int neighbours = (world_rank > 0) + (world_rank < world_size - 1);
    ck_assert_int_eq(messages, 3 * neighbours);
    ck_assert_int_eq(bytes, messages * (4 * 10 + 1) * (int64_t)sizeof(double));
    ck_assert_int_eq(collectives > 0, world_size > 1);
    OK(sdpls_mpi_grid_get_traffic(twins.part, NULL, NULL, NULL));
    REFUSED(sdpls_mpi_grid_get_traffic(twins.whole, &messages, NULL, NULL), SDPLS_ERROR_ARGUMENT,
            "not from sdpls_mpi_grid_create");
    REFUSED(sdpls_mpi_grid_get_traffic(NULL, &messages, NULL, NULL), SDPLS_ERROR_ARGUMENT, "NULL");
    close_host(&host);
    destroy_twins(&twins);
}
END_TEST

static int64_t bytes_of_a_step(int band)
{
    const struct settings settings = {SDPLS_SCHEME_WENO5, FLOW_FACES, -1, band, {0.5, 0.5}, 0.01};
    struct twins twins = make_twins(2, (int64_t[]){512, 1024}, CUT_ALONG_X, 0);
    struct host host;
    int64_t bytes;
    open_host(&host, twins.part, &settings);
    OK(sdpls_stepper_step(host.stepper, 0, 1e-5));
    OK(sdpls_mpi_grid_get_traffic(twins.part, NULL, &bytes, NULL));
    close_host(&host);
    destroy_twins(&twins);
    return bytes;
}

/* The drop and its band touch at most 4 of a cut's 32 chunks. */
START_TEST(only_the_band_is_sent)
{
    ck_assert_int_le(bytes_of_a_step(5), bytes_of_a_step(0) / 6);
}
END_TEST

static void assert_a_step_is_serial(const struct twins *twins)
{
    struct host hosts[2];
    for (int i = 0; i < 2; i++) {
        open_host(&hosts[i], i ? twins->part : twins->whole, &plain);
        OK(sdpls_stepper_step(hosts[i].stepper, 0, 1e-3));
    }
    assert_same_cells(twins, hosts[0].phi, hosts[1].phi, "phi");
    close_host(&hosts[0]);
    close_host(&hosts[1]);
}

START_TEST(the_hosts_communicator_is_left_alone)
{
    int letter = 0, arrived;
    MPI_Request request;
    MPI_Irecv(&letter, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    struct twins twins = make_twins(2, (int64_t[]){24, 24}, CUT_RAGGED, 0);
    assert_a_step_is_serial(&twins);
    destroy_twins(&twins);
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    ck_assert(!arrived);
    MPI_Send(&(int){7}, 1, MPI_INT, world_rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    ck_assert_int_eq(letter, 7);

    MPI_Errhandler handler;
    MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
    ck_assert(handler == MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
}
END_TEST

/* MPI counts in int. A lower limit takes the same path as a message of 2^31 values. */
START_TEST(long_messages_go_in_pieces)
{
    struct twins twins = make_twins(2, (int64_t[]){24, 24}, CUT_RAGGED, 0);
    ((struct network *)twins.part->comm->context)->largest_count = 4;
    assert_a_step_is_serial(&twins);
    destroy_twins(&twins);
}
END_TEST

START_TEST(an_error_of_mpi_comes_back_as_a_status)
{
    struct twins twins = make_twins(2, (int64_t[]){24, 24}, CUT_EVEN, 0);
    const struct comm *transport = twins.part->comm;
    struct message message = {.peer = world_size, .values = &(double){0}, .count = 1};
    REFUSED(transport->post(transport->context, &message), SDPLS_ERROR_COMMUNICATION, "MPI failed");
    destroy_twins(&twins);
}
END_TEST

void add_message_tests(Suite *suite)
{
    add_rank_test(suite, a_stage_sends_one_message_to_each_neighbour, 1);
    add_rank_test(suite, only_the_band_is_sent, 1);
    add_rank_test(suite, the_hosts_communicator_is_left_alone, 1);
    add_rank_test(suite, long_messages_go_in_pieces, 1);
    add_rank_test(suite, an_error_of_mpi_comes_back_as_a_status, 1);
}
