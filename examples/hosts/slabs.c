/* An MPI host: each rank keeps a slab of rows, with ghost cells and velocities on faces. */
#include <inttypes.h>
#include <sdpls/mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 64, GHOSTS = 2, WIDTH = N + 2 * GHOSTS, STEPS = 50 };

static void check(sdpls_status status)
{
    if (status != SDPLS_OK) {
        fprintf(stderr, "%s\n", sdpls_last_error());
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
}

/* Stands for the host's flow solver: one component of a vortex. */
static double swirl(double along, double across)
{
    return 4 * along * (1 - along) * (1 - 2 * across);
}

int main(int argc, char **argv)
{
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    const int start = N * rank / ranks, rows = N * (rank + 1) / ranks - start;
    static double phi[WIDTH][WIDTH], u[WIDTH][WIDTH], v[WIDTH][WIDTH]; /* room for any slab */
    const ptrdiff_t strides[] = {1, WIDTH};
    for (int j = 0; j <= rows; j++)
        for (int i = 0; i <= N; i++) {
            u[GHOSTS + j][GHOSTS + i] = swirl((double)i / N, (start + j + 0.5) / N);
            v[GHOSTS + j][GHOSTS + i] = -swirl((double)(start + j) / N, (i + 0.5) / N);
        }

    /* Only this call differs from a serial program. */
    sdpls_grid *grid;
    check(sdpls_mpi_grid_create(MPI_COMM_WORLD, 2, (int64_t[]){N, N}, (double[]){0, 0},
                                (double[]){1, 1}, (int64_t[]){0, start}, (int64_t[]){N, rows},
                                &grid));

    sdpls_field *field;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    check(sdpls_field_wrap(grid, &phi[GHOSTS][GHOSTS], strides, &field));
    check(sdpls_field_set_sphere(field, (double[]){0.5, 0.7}, 0.15));
    check(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    check(sdpls_velocity_set_component(velocity, 0, &u[GHOSTS][GHOSTS], strides));
    check(sdpls_velocity_set_component(velocity, 1, &v[GHOSTS][GHOSTS], strides));
    check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(field, velocity, source, SDPLS_SCHEME_WENO5, &stepper));

    const double dt = 0.005;
    for (int step = 0; step < STEPS; step++)
        check(sdpls_stepper_step(stepper, step * dt, dt));

    double area;
    check(sdpls_field_volume(field, &area));
    uint64_t bits, checksum = 0;
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < N; i++) {
            memcpy(&bits, &phi[GHOSTS + j][GHOSTS + i], sizeof bits);
            checksum ^= bits;
        }
    MPI_Allreduce(MPI_IN_PLACE, &checksum, 1, MPI_UINT64_T, MPI_BXOR, MPI_COMM_WORLD);
    if (rank == 0)
        printf("area %.6f, checksum %016" PRIX64 "\n", area, checksum);

    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(field);
    sdpls_grid_destroy(grid);
    MPI_Finalize();
    return 0;
}
