/* What conservation adds to a step in a band, for one drop and for many of the same total area. */
#include <math.h>
#include <sdpls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BAND = 5, WARM_STEPS = 2, TIMED_STEPS = 3 };
static const double pi = 3.14159265358979323846, cfl = 0.2;

/* Equal drops on a lattice in the periodic unit box. */
struct spray {
    int64_t cells;
    int per_axis;
    double radius;
};

static void must(sdpls_status status)
{
    if (status != SDPLS_OK) {
        (void)fprintf(stderr, "status %d: %s\n", status, sdpls_last_error());
        exit(1);
    }
}

static int spray_distance(void *user, size_t n, const double *x, double *phi)
{
    const struct spray *spray = user;
    for (size_t i = 0; i < n; i++) {
        double square = 0;
        for (size_t axis = 0; axis < 3; axis++) {
            const double way = x[axis * n + i] * spray->per_axis - 0.49;
            square += pow((way - round(way)) / spray->per_axis, 2);
        }
        phi[i] = sqrt(square) - spray->radius;
    }
    return 0;
}

/* Each component varies along the next axis only, so the faces have no divergence. The sum of their
 * sizes is at most 3. */
static double *sheared_component(int64_t cells, int axis)
{
    int64_t length[3] = {cells, cells, cells};
    length[axis]++;
    const int64_t count = length[0] * length[1] * length[2];
    double *values = malloc((size_t)count * sizeof *values);
    double *profile = malloc((size_t)cells * sizeof *profile);
    must(values && profile ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    for (int64_t i = 0; i < cells; i++)
        profile[i] = 0.7 + 0.3 * sin(2 * pi * ((double)i + 0.5) / (double)cells);
    for (int64_t i = 0; i < count; i++) {
        const int64_t index[3] = {i % length[0], i / length[0] % length[1],
                                  i / length[0] / length[1]};
        values[i] = profile[index[(axis + 1) % 3]];
    }
    free(profile);
    return values;
}

/* The least processor time of a step, in seconds. The two steppers take turns, so that a busy
 * machine slows both. */
static void time_steps(struct spray spray, double seconds[2])
{
    sdpls_grid *grid;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *steppers[2];
    double *components[3];
    must(sdpls_grid_create(3, (int64_t[]){spray.cells, spray.cells, spray.cells},
                           (double[]){0, 0, 0}, (double[]){1, 1, 1}, &grid));
    must(sdpls_grid_set_threads(grid, 1));
    for (int side = 0; side < 6; side++)
        must(sdpls_grid_set_boundary(grid, (sdpls_side)side, SDPLS_BOUNDARY_PERIODIC));
    must(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    for (int axis = 0; axis < 3; axis++) {
        components[axis] = sheared_component(spray.cells, axis);
        must(sdpls_velocity_set_component(velocity, axis, components[axis], NULL));
    }
    must(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    for (int on = 0; on < 2; on++) {
        sdpls_field *phi;
        must(sdpls_field_create(grid, &phi));
        must(sdpls_field_fill(phi, spray_distance, &spray));
        must(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &steppers[on]));
        must(sdpls_stepper_set_band(steppers[on], BAND));
        must(sdpls_stepper_set_exclusive(steppers[on], 1));
        must(sdpls_stepper_set_conservative(steppers[on], on));
        sdpls_field_destroy(phi);
        seconds[on] = INFINITY;
    }
    const double dt = cfl / (3 * (double)spray.cells);
    for (int step = 0; step < WARM_STEPS + TIMED_STEPS; step++)
        for (int on = 0; on < 2; on++) {
            const clock_t start = clock();
            must(sdpls_stepper_advance(steppers[on], step * dt, (step + 1) * dt));
            if (step >= WARM_STEPS)
                seconds[on] = fmin(seconds[on], (double)(clock() - start) / CLOCKS_PER_SEC);
        }
    for (int on = 0; on < 2; on++)
        sdpls_stepper_destroy(steppers[on]);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_grid_destroy(grid);
    for (int axis = 0; axis < 3; axis++)
        free(components[axis]);
}

int main(int argc, char **argv)
{
    /* The first two have the same area. */
    static const struct spray full[] = {{256, 1, 0.45}, {256, 10, 0.01423}, {128, 4, 0.075}, {0}};
    static const struct spray tiny[] = {{32, 1, 0.3}, {32, 2, 0.15}, {0}};
    const int is_tiny = argc == 2 && strcmp(argv[1], "--tiny") == 0;
    if (argc > 1 && !is_tiny) {
        (void)fprintf(stderr, "Usage: %s [--tiny]\n", argv[0]);
        return 2;
    }
    printf("A step from face arrays at CFL %g, in a band of %d, on one thread\n", cfl, BAND);
    printf("%6s %6s %7s %10s %15s %6s\n", "cells", "drops", "radius", "plain, ms", "conserving, ms",
           "ratio");
    for (const struct spray *spray = is_tiny ? tiny : full; spray->cells; spray++) {
        double seconds[2];
        time_steps(*spray, seconds);
        printf("%4d^3 %6.0f %7g %10.1f %15.1f %6.2f\n", (int)spray->cells, pow(spray->per_axis, 3),
               spray->radius, 1e3 * seconds[0], 1e3 * seconds[1], seconds[1] / seconds[0]);
    }
    return 0;
}
