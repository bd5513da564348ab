/* The distance from a mesh of a sphere, beside a redistancing of the same sphere. */
#include "mesh/shapes.h"

#include <sdpls.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static const double centre[] = {0.503, 0.489, 0.507}, radius = 0.3;

static void must(sdpls_status status)
{
    if (status != SDPLS_OK) {
        (void)fprintf(stderr, "%s\n", sdpls_last_error());
        exit(1);
    }
}

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void time_mesh(sdpls_field *phi, sdpls_field *exact, int64_t cells, int rings,
                      double redistancing)
{
    const struct soup soup = sphere_soup(centre, radius, rings);
    const double start = cpu_seconds();
    must(sdpls_field_set_mesh(phi, 3 * soup.count, soup.corners[0][0], soup.count, NULL));
    const double seconds = cpu_seconds() - start, faceting = faceting_error(radius, rings);
    double *values, *expected, error = 0;
    long wrong_signs = 0;
    must(sdpls_field_get_data(phi, &values, NULL));
    must(sdpls_field_get_data(exact, &expected, NULL));
    for (int64_t i = 0; i < cells * cells * cells; i++) {
        error = fmax(error, fabs(values[i] - expected[i]));
        wrong_signs += fabs(expected[i]) > faceting && (values[i] < 0) != (expected[i] < 0);
    }
    printf("%10zu %8.2f %6.2f %10.2g %12.2g %12ld\n", soup.count, seconds, seconds / redistancing,
           error * (double)cells, faceting * (double)cells, wrong_signs);
    free(soup.corners);
}

int main(int argc, char **argv)
{
    const int is_tiny = argc == 2 && strcmp(argv[1], "--tiny") == 0;
    if (argc > 1 && !is_tiny) {
        (void)fprintf(stderr, "Usage: %s [--tiny]\n", argv[0]);
        return 2;
    }
    const int64_t n = is_tiny ? 32 : 256;
    sdpls_grid *grid;
    sdpls_field *phi, *exact;
    must(sdpls_grid_create(3, (int64_t[]){n, n, n}, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                           &grid));
    must(sdpls_grid_set_threads(grid, 1));
    must(sdpls_field_create(grid, &phi));
    must(sdpls_field_create(grid, &exact));
    must(sdpls_field_set_sphere(exact, centre, radius));
    must(sdpls_field_copy(exact, phi));
    const double start = cpu_seconds();
    must(sdpls_field_redistance(phi));
    const double redistancing = cpu_seconds() - start;
    printf("A sphere of radius %g on %d^3 cells, on one thread; redistancing it takes %.2f s\n",
           radius, (int)n, redistancing);
    printf("%10s %8s %6s %10s %12s %12s\n", "triangles", "seconds", "ratio", "error / h",
           "faceting / h", "wrong signs");
    static const int rings[] = {16, 159, 500};
    for (int i = 0; i < 3; i++)
        time_mesh(phi, exact, n, (int)((rings[i] * n + 255) / 256), redistancing);
    sdpls_field_destroy(exact);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    return 0;
}
