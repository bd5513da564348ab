/* All ranks against one, on the dense 3D deformation with WENO5 and the restoring source. */
#include "common/fail.h"
#include "common/options.h"

#include <math.h>
#include <sdpls/mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct run {
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_stepper *stepper;
    double *faces[3];
    double dt, best_seconds;
};

static double deformation(int axis, const double x[3])
{
    double value = axis == 0 ? 2 : -1;
    for (int each = 0; each < 3; each++)
        value *= each == axis ? pow(sin(M_PI * x[each]), 2) : sin(2 * M_PI * x[each]);
    return value;
}

static int formula(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++)
        for (int axis = 0; axis < 3; axis++)
            out[(size_t)axis * n + i] = deformation(axis, (double[]){x[i], x[n + i], x[2 * n + i]});
    return 0;
}

static double *sample_faces(int axis, int cells, const int64_t first[3], const int64_t local[3])
{
    int64_t count[3] = {local[0], local[1], local[2]};
    count[axis]++;
    double *values = allocate((size_t)(count[0] * count[1] * count[2]), sizeof *values);
    for (int64_t n = 0; n < count[0] * count[1] * count[2]; n++) {
        int64_t index[3] = {n % count[0], n / count[0] % count[1], n / count[0] / count[1]};
        double x[3];
        for (int each = 0; each < 3; each++)
            x[each] = ((double)(first[each] + index[each]) + (each == axis ? 0 : 0.5)) / cells;
        values[n] = deformation(axis, x);
    }
    return values;
}

/* Cuts z first, along which the arrays run slowest. */
static void choose_box(MPI_Comm comm, int64_t cells, int64_t first[3], int64_t local[3])
{
    int rank, size, parts[3] = {0};
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    MPI_Dims_create(size, 3, parts);
    for (int axis = 0; axis < 3; axis++) {
        int count = parts[2 - axis], place = rank % count;
        first[axis] = cells * place / count;
        local[axis] = cells * (place + 1) / count - first[axis];
        rank /= count;
    }
}

static struct run open_run(MPI_Comm comm, int cells, bool arrays)
{
    struct run run = {.best_seconds = INFINITY};
    int64_t first[3], local[3];
    sdpls_velocity *velocity;
    sdpls_source *source;
    choose_box(comm, cells, first, local);
    check(sdpls_mpi_grid_create(comm, 3, (int64_t[]){cells, cells, cells}, (double[]){0, 0, 0},
                                (double[]){1, 1, 1}, first, local, &run.grid));
    check(sdpls_grid_set_threads(run.grid, 1));
    check(sdpls_field_create(run.grid, &run.phi));
    check(sdpls_field_set_sphere(run.phi, (double[]){0.35, 0.35, 0.35}, 0.15));
    if (arrays) {
        check(sdpls_velocity_create_arrays(run.grid, SDPLS_AT_FACES, &velocity));
        for (int axis = 0; axis < 3; axis++) {
            run.faces[axis] = sample_faces(axis, cells, first, local);
            check(sdpls_velocity_set_component(velocity, axis, run.faces[axis], NULL));
        }
    } else {
        check(sdpls_velocity_create_callback(3, formula, NULL, NULL, &velocity));
        check(sdpls_velocity_set_separable(velocity, NULL));
    }
    check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(run.phi, velocity, source, SDPLS_SCHEME_WENO5, &run.stepper));
    check(sdpls_stepper_max_dt(run.stepper, 0, &run.dt));
    run.dt /= 2;
    check(sdpls_stepper_set_dt_limit(run.stepper, run.dt));
    check(sdpls_stepper_step(run.stepper, 0, run.dt));
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    return run;
}

static void close_run(struct run *run)
{
    sdpls_stepper_destroy(run->stepper);
    sdpls_field_destroy(run->phi);
    sdpls_grid_destroy(run->grid);
    for (int axis = 0; axis < 3; axis++)
        free(run->faces[axis]);
}

/* A flow solver makes one call per step; a formula needs only one for all. */
static void time_steps(struct run *run, int steps)
{
    double start = MPI_Wtime();
    for (int step = 0; run->faces[0] && step < steps; step++)
        check(sdpls_stepper_step(run->stepper, step * run->dt, run->dt));
    if (!run->faces[0])
        check(sdpls_stepper_advance(run->stepper, 0, steps * run->dt));
    run->best_seconds = fmin(run->best_seconds, (MPI_Wtime() - start) / steps);
}

/* Ranks that spin would slow down the one that works alone. */
static void sleep_until_all_arrive(void)
{
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    MPI_Barrier(MPI_COMM_WORLD);
}

static void compare(int rank, int cells, int steps, int rounds, bool arrays)
{
    struct run alone = {0}, together = open_run(MPI_COMM_WORLD, cells, arrays);
    if (rank == 0)
        alone = open_run(MPI_COMM_SELF, cells, arrays);
    int64_t before[3], sent[3];
    check(sdpls_mpi_grid_get_traffic(together.grid, &before[0], &before[1], &before[2]));
    for (int round = 0; round < rounds; round++) {
        if (rank == 0)
            time_steps(&alone, steps);
        sleep_until_all_arrive();
        time_steps(&together, steps);
    }
    check(sdpls_mpi_grid_get_traffic(together.grid, &sent[0], &sent[1], &sent[2]));
    double most[4] = {[3] = together.best_seconds};
    for (int i = 0; i < 3; i++)
        most[i] = (double)(sent[i] - before[i]) / steps / rounds;
    MPI_Allreduce(MPI_IN_PLACE, most, 4, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%-22s %9.2f %9.2f %8.2f x %9.1f %11.0f %11.1f\n",
               arrays ? "face arrays, step" : "formula, advance", 1e3 * alone.best_seconds,
               1e3 * most[3], alone.best_seconds / most[3], most[0], most[1], most[2]);
    close_run(&alone);
    close_run(&together);
}

int main(int argc, char **argv)
{
    int cells = 128, steps = 10, rounds = 5, rank, size;
    bool tiny = false;
    const option_spec options[] = {
        {"cells", "N", "cells along each axis (128)", read_count, &cells},
        {"steps", "N", "steps in a timing (10)", read_count, &steps},
        {"rounds", "N", "timings, of which the best counts (5)", read_count, &rounds},
        {"tiny", NULL, "a small size, to see that it runs", read_flag, &tiny},
        {0}};
    parse_options(argc, argv, "Times all ranks against one, and counts their messages.", options);
    if (steps < 1 || rounds < 1)
        fail("--steps and --rounds must be at least 1");
    if (tiny)
        cells = 16, steps = 2, rounds = 1;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (rank == 0)
        printf("%d ranks against one: dense WENO5 with the restoring source, %d^3 cells.\n"
               "All is per step, and the counts are those of the busiest rank.\n"
               "%-22s %9s %9s %10s %9s %11s %11s\n",
               size, cells, "velocity, call", "one, ms", "all, ms", "speed-up", "messages", "bytes",
               "reductions");
    compare(rank, cells, steps, rounds, false);
    compare(rank, cells, steps, rounds, true);
    MPI_Finalize();
    return 0;
}
