/* The cases of examples/hosts in plain serial C, on packed arrays: `arrays` or `formula`. */
#include <inttypes.h>
#include <sdpls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 64 };

static double phi[N * N], u[N][N + 1], v[N + 1][N];

static void check(sdpls_status status)
{
    if (status != SDPLS_OK) {
        fprintf(stderr, "%s\n", sdpls_last_error());
        exit(EXIT_FAILURE);
    }
}

static double swirl(double along, double across)
{
    return 4 * along * (1 - along) * (1 - 2 * across);
}

static int formula(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        out[i] = swirl(x[i], x[n + i]);
        out[n + i] = 4 * x[n + i] * (1 - x[n + i]) * (2 * x[i] - 1);
    }
    return 0;
}

static void create_face_velocity(sdpls_grid *grid, sdpls_velocity **velocity)
{
    for (int face = 0; face <= N; face++)
        for (int cell = 0; cell < N; cell++) {
            u[cell][face] = swirl((double)face / N, (cell + 0.5) / N);
            v[face][cell] = -u[cell][face];
        }
    check(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, velocity));
    check(sdpls_velocity_set_component(*velocity, 0, (double *)u, NULL));
    check(sdpls_velocity_set_component(*velocity, 1, (double *)v, NULL));
}

int main(int argc, char **argv)
{
    int arrays = argc > 1 && strcmp(argv[1], "arrays") == 0;
    sdpls_grid *grid;
    sdpls_field *field;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    check(sdpls_grid_create(2, (int64_t[]){N, N}, (double[]){0, 0}, (double[]){1, 1}, &grid));
    check(sdpls_field_wrap(grid, phi, NULL, &field));
    check(sdpls_field_set_sphere(field, (double[]){0.5, 0.7}, 0.15));
    if (arrays)
        create_face_velocity(grid, &velocity);
    else
        check(sdpls_velocity_create_callback(2, formula, NULL, NULL, &velocity));
    check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(field, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    for (int step = 0; arrays && step < 50; step++)
        check(sdpls_stepper_step(stepper, step * 0.005, 0.005));
    if (!arrays)
        check(sdpls_stepper_advance(stepper, 0, 0.25));

    double area;
    uint64_t bits, checksum = 0;
    check(sdpls_field_volume(field, &area));
    for (int i = 0; i < N * N; i++) {
        memcpy(&bits, &phi[i], sizeof bits);
        checksum ^= bits;
    }
    printf("area %.6f, checksum %016" PRIX64 "\n", area, checksum);

    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(field);
    sdpls_grid_destroy(grid);
    return 0;
}
