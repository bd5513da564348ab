/* An extension beside a curvature, and a step with a normal speed beside one without. */
#include <math.h>
#include <sdpls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct drop {
    sdpls_field *phi, *out;
    sdpls_stepper *stepper;
    double dt;
};

static void must(sdpls_status status)
{
    if (status != SDPLS_OK) {
        (void)fprintf(stderr, "%s\n", sdpls_last_error());
        exit(1);
    }
}

static void find_curvature(const struct drop *drop)
{
    must(sdpls_field_curvature(drop->phi, drop->out));
}

static void extend(const struct drop *drop)
{
    must(sdpls_field_extend(drop->phi, SDPLS_PHASE_INSIDE, drop->out));
}

static void step(const struct drop *drop)
{
    must(sdpls_stepper_step(drop->stepper, 0, drop->dt));
}

static double best_milliseconds(void (*run)(const struct drop *), const struct drop *drop)
{
    double best = INFINITY;
    for (int repeat = 0; repeat < 5; repeat++) {
        const clock_t start = clock();
        run(drop);
        best = fmin(best, 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    return best;
}

/* The drop has a radius of 16 cells on any grid, and the field `ones` is both flow and speed. */
static void time_drop(int64_t n)
{
    const double size = (double)n;
    struct drop drop = {.dt = 0.1};
    sdpls_grid *grid;
    sdpls_field *ones;
    sdpls_velocity *velocity;
    sdpls_source *source;
    double *values;
    must(sdpls_grid_create(3, (int64_t[]){n, n, n}, (double[]){0, 0, 0},
                           (double[]){size, size, size}, &grid));
    must(sdpls_grid_set_threads(grid, 1));
    must(sdpls_field_create(grid, &drop.phi));
    must(sdpls_field_create(grid, &drop.out));
    must(sdpls_field_create(grid, &ones));
    must(sdpls_field_set_sphere(drop.phi, (double[]){size / 2, size / 2, size / 2}, 16));
    must(sdpls_field_get_data(ones, &values, NULL));
    for (int64_t i = 0; i < n * n * n; i++)
        values[i] = 1;
    must(sdpls_velocity_create_arrays(grid, SDPLS_AT_CELLS, &velocity));
    for (int axis = 0; axis < 3; axis++)
        must(sdpls_velocity_set_component(velocity, axis, values, NULL));
    must(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    must(sdpls_stepper_create(drop.phi, velocity, source, SDPLS_SCHEME_WENO5, &drop.stepper));
    must(sdpls_stepper_set_band(drop.stepper, 8));

    printf("%4d^3 %10.1f", (int)n, best_milliseconds(find_curvature, &drop));
    printf(" %10.1f", best_milliseconds(extend, &drop));
    printf(" %10.1f", best_milliseconds(step, &drop));
    must(sdpls_stepper_set_normal_speed(drop.stepper, ones));
    printf(" %13.1f\n", best_milliseconds(step, &drop));

    sdpls_stepper_destroy(drop.stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(ones);
    sdpls_field_destroy(drop.out);
    sdpls_field_destroy(drop.phi);
    sdpls_grid_destroy(grid);
}

int main(int argc, char **argv)
{
    const int is_tiny = argc == 2 && strcmp(argv[1], "--tiny") == 0;
    if (argc > 1 && !is_tiny) {
        (void)fprintf(stderr, "Usage: %s [--tiny]\n", argv[0]);
        return 2;
    }
    printf("CPU milliseconds for a drop of R = 16 h on one thread; the steps are in a band of 8\n");
    printf("%6s %10s %10s %10s %13s\n", "cells", "curvature", "extension", "step", "with a speed");
    for (int64_t n = 64; n <= (is_tiny ? 64 : 256); n *= 2)
        time_drop(n);
    return 0;
}
