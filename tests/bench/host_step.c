/* Times what a host pays in each step: advance at CFL 0.2 from face arrays, then curvature,
 * fractions and crossings, in a periodic box. It prints the milliseconds of the two parts.
 * host_step.sh builds it for today's library, WITH_MPI, and FOR_RELEASE_1_0, and compares them. */
#include "bench/timing.h"

#include <math.h>
#include <sdpls.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef WITH_MPI
#include <sdpls/mpi.h>
#endif

enum { OUTPUTS = 5, MOST_STEPS = 1000 };

struct options {
    int cells;   /* per unit of length */
    int box;     /* its side, in those units */
    int drops;   /* per axis: 1 of R = 0.15, or several of 0.3 times their distance */
    int depth;   /* 0 for a cube, 1 for a slab of one cell, 2 for a 2D grid */
    int stretch; /* the ratio of the widest cell to the narrowest */
    int band, threads, conserve, steps;
};

struct host {
    struct options options;
    int dim;
    int64_t cells[3], first[3], own[3];
    double *faces[3], *components[3];
    sdpls_grid *grid;
    sdpls_field *phi, *outputs[OUTPUTS];
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
#ifndef FOR_RELEASE_1_0
    sdpls_geometry *geometry;
#endif
};

static void check(sdpls_status status)
{
    if (status != SDPLS_OK) {
        fprintf(stderr, "host_step: %s\n", sdpls_last_error());
        exit(EXIT_FAILURE);
    }
}

static double *new_values(int64_t count)
{
    double *values = malloc((size_t)count * sizeof *values);
    if (!values) {
        perror("host_step");
        exit(EXIT_FAILURE);
    }
    return values;
}

static int distance_from_drops(void *user, size_t n, const double *x, double *out)
{
    const struct options *options = user;
    const double pitch = (double)options->box / options->drops;
    for (size_t i = 0; i < n; i++) {
        double square = 0;
        for (size_t a = 0; a < (options->depth ? 2U : 3U); a++)
            square += pow(remainder(x[a * n + i] - 0.49 * pitch, pitch), 2);
        out[i] = sqrt(square) - (options->drops == 1 ? 0.15 : 0.3 * pitch);
    }
    return 0;
}

/* A stream with eddies. No component depends on its own coordinate, so there is no divergence. */
static double speed(int axis, const double x[3])
{
    return 1 - 0.3 * axis + 0.3 * sin(2 * M_PI * x[(axis + 1) % 3]) +
           0.3 * cos(2 * M_PI * x[(axis + 2) % 3]);
}

static void create_grid(struct host *host)
{
    const struct options *options = &host->options;
    const double bulge = (options->stretch - 1.0) / (options->stretch + 1) / (2 * M_PI);
    host->dim = options->depth == 2 ? 2 : 3;
    for (int a = 0; a < 3; a++) {
        const int64_t cells = a == 2 && options->depth ? 1 : options->cells * options->box;
        host->cells[a] = host->own[a] = cells;
        host->faces[a] = new_values(cells + 1);
        for (int64_t i = 0; i <= cells; i++) {
            const double share = (double)i / (double)cells;
            host->faces[a][i] = options->box * (share + bulge * sin(2 * M_PI * share));
        }
    }
    const double lower[3] = {0}, upper[3] = {options->box, options->box, options->box};
#if defined(WITH_MPI)
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    host->first[2] = host->cells[2] * rank / ranks;
    host->own[2] = host->cells[2] * (rank + 1) / ranks - host->first[2];
    check(sdpls_mpi_grid_create(MPI_COMM_WORLD, 3, host->cells, lower, upper, host->first,
                                host->own, &host->grid));
#elif defined(FOR_RELEASE_1_0)
    check(sdpls_grid_create(host->dim, host->cells, lower, upper, &host->grid));
#else
    check(options->stretch == 1
              ? sdpls_grid_create(host->dim, host->cells, lower, upper, &host->grid)
              : sdpls_grid_create_rectilinear(host->dim, host->cells,
                                              (const double *const *)host->faces, &host->grid));
#endif
    for (int a = 0; a < host->dim; a++)
        check(sdpls_grid_set_boundary(host->grid, (sdpls_side)(2 * a), SDPLS_BOUNDARY_PERIODIC));
    check(sdpls_grid_set_threads(host->grid, options->threads));
}

static void create_component(struct host *host, int axis)
{
    int64_t length[3] = {host->own[0], host->own[1], host->own[2]};
    length[axis]++;
    const int64_t count = length[0] * length[1] * length[2];
    host->components[axis] = new_values(count);
    for (int64_t i = 0; i < count; i++) {
        double x[3];
        for (int64_t a = 0, rest = i; a < 3; rest /= length[a++]) {
            const double *face = host->faces[a] + host->first[a] + rest % length[a];
            x[a] = a == axis ? face[0] : (face[0] + face[1]) / 2;
        }
        host->components[axis][i] = speed(axis, x);
    }
    check(sdpls_velocity_set_component(host->velocity, axis, host->components[axis], NULL));
}

static void create_objects(struct host *host)
{
    sdpls_source *source;
    check(sdpls_field_create(host->grid, &host->phi));
    check(sdpls_field_fill(host->phi, distance_from_drops, &host->options));
    check(sdpls_velocity_create_arrays(host->grid, SDPLS_AT_FACES, &host->velocity));
    for (int axis = 0; axis < host->dim; axis++)
        create_component(host, axis);
    for (int i = 0; i < OUTPUTS; i++)
        check(sdpls_field_create(host->grid, &host->outputs[i]));
    check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(host->phi, host->velocity, source, SDPLS_SCHEME_WENO5,
                               &host->stepper));
    sdpls_source_destroy(source);
    check(sdpls_stepper_set_band(host->stepper, host->options.band));
    check(sdpls_stepper_set_exclusive(host->stepper, 1));
#ifndef FOR_RELEASE_1_0
    check(sdpls_stepper_set_conservative(host->stepper, host->options.conserve));
    check(sdpls_geometry_create(host->phi, &host->geometry));
    check(sdpls_geometry_set_output(host->geometry, SDPLS_QUANTITY_CURVATURE, 0, host->outputs[0]));
    check(sdpls_geometry_set_output(host->geometry, SDPLS_QUANTITY_FRACTION, 0, host->outputs[1]));
    for (int axis = 0; axis < (host->options.depth ? 2 : 3); axis++)
        check(sdpls_geometry_set_output(host->geometry, SDPLS_QUANTITY_CROSSING, axis,
                                        host->outputs[2 + axis]));
#endif
}

static void find_geometry(const struct host *host)
{
#ifdef FOR_RELEASE_1_0
    check(sdpls_field_curvature(host->phi, host->outputs[0]));
    check(sdpls_field_fraction(host->phi, host->outputs[1]));
    for (int axis = 0; axis < (host->options.depth ? 2 : 3); axis++)
        check(sdpls_field_crossing(host->phi, axis, host->outputs[2 + axis]));
#else
    check(sdpls_geometry_update(host->geometry));
#endif
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, compare);
    return values[count / 2];
}

static void run(const struct host *host)
{
    const int steps = host->options.steps;
    double transport[MOST_STEPS], geometry[MOST_STEPS], dt;
    check(sdpls_stepper_max_dt(host->stepper, 0, &dt));
    dt *= 0.2 / 0.8;
    for (int step = 0; step < steps; step++) {
        const double start = now();
        check(sdpls_stepper_advance(host->stepper, step * dt, (step + 1) * dt));
        const double middle = now();
        find_geometry(host);
        transport[step] = middle - start;
        geometry[step] = now() - middle;
    }
    if (host->first[2] == 0)
        printf("%.4f %.4f\n", 1e3 * median(transport, steps), 1e3 * median(geometry, steps));
}

static bool read_option(const char *word, const char *name, int most, int *value)
{
    const size_t length = strlen(name);
    if (strncmp(word, name, length) != 0 || word[length] != '=')
        return false;
    char *end;
    const long number = strtol(word + length + 1, &end, 10);
    *value = (int)number;
    return *end == '\0' && number >= 0 && number <= most;
}

int main(int argc, char **argv)
{
    static struct host host = {
        .options = {.cells = 128, .box = 1, .drops = 1, .stretch = 1, .threads = 1, .steps = 25}};
    struct options *options = &host.options;
#ifdef WITH_MPI
    MPI_Init(&argc, &argv);
#endif
    for (int i = 1; i < argc; i++)
        if (!read_option(argv[i], "cells", 4096, &options->cells) &&
            !read_option(argv[i], "box", 16, &options->box) &&
            !read_option(argv[i], "drops", 64, &options->drops) &&
            !read_option(argv[i], "depth", 2, &options->depth) &&
            !read_option(argv[i], "stretch", 64, &options->stretch) &&
            !read_option(argv[i], "band", 64, &options->band) &&
            !read_option(argv[i], "threads", 4096, &options->threads) &&
            !read_option(argv[i], "conserve", 1, &options->conserve) &&
            !read_option(argv[i], "steps", MOST_STEPS, &options->steps)) {
            fprintf(stderr,
                    "host_step: cannot use %s; give NAME=NUMBER, for a member of struct options\n",
                    argv[i]);
            return EXIT_FAILURE;
        }
    create_grid(&host);
    create_objects(&host);
    run(&host);
#ifdef WITH_MPI
    MPI_Finalize();
#endif
    return EXIT_SUCCESS;
}
