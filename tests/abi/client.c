/* A program written for libsdpls 1.0. Every later release must compile it, and give it these
 * results, which all come from geometry. NEVER EDIT IT: a later API gets a client of its own.
 * It needs no libm, so that the flags from pkg-config are all that it links with. */
#include <float.h>
#include <sdpls.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
#define RADIUS 0.25
#define DISC (PI * RADIUS * RADIUS)
enum { N = 48 };

#define EXPECT(condition) expect((condition) != 0, #condition, __LINE__)
#define OK(call) EXPECT((call) == SDPLS_OK)
#define NEAR(value, exact, tolerance)                                                              \
    EXPECT((value) - (exact) <= (tolerance) && (exact) - (value) <= (tolerance))

static void expect(int holds, const char *text, int line)
{
    if (holds)
        return;
    fprintf(stderr, "client.c:%d: not so: %s\nlast error: %s\n", line, text, sdpls_last_error());
    exit(EXIT_FAILURE);
}

/* Programs have these numbers compiled into them. */
#define COUNTS_UP(...)                                                                             \
    do {                                                                                           \
        const int values[] = {__VA_ARGS__};                                                        \
        for (size_t i = 0; i < sizeof values / sizeof *values; i++)                                \
            EXPECT(values[i] == (int)i);                                                           \
    } while (0)

static void constants(void)
{
    COUNTS_UP(SDPLS_OK, SDPLS_ERROR_ARGUMENT, SDPLS_ERROR_MEMORY, SDPLS_ERROR_UNSTABLE,
              SDPLS_ERROR_VALUE, SDPLS_ERROR_CALLBACK, SDPLS_ERROR_IO, SDPLS_ERROR_NOT_FOUND,
              SDPLS_ERROR_LIMIT, SDPLS_ERROR_COMMUNICATION, SDPLS_STOPPED);
    COUNTS_UP(SDPLS_SIDE_X_LOWER, SDPLS_SIDE_X_UPPER, SDPLS_SIDE_Y_LOWER, SDPLS_SIDE_Y_UPPER,
              SDPLS_SIDE_Z_LOWER, SDPLS_SIDE_Z_UPPER);
    COUNTS_UP(SDPLS_BOUNDARY_OPEN, SDPLS_BOUNDARY_WALL, SDPLS_BOUNDARY_SYMMETRY,
              SDPLS_BOUNDARY_PERIODIC);
    COUNTS_UP(SDPLS_AT_FACES, SDPLS_AT_CELLS);
    COUNTS_UP(SDPLS_SOURCE_BASIC, SDPLS_SOURCE_RESTORING);
    COUNTS_UP(SDPLS_SCHEME_UPWIND1, SDPLS_SCHEME_WENO5);
    EXPECT(sdpls_version()[0] == '0' + SDPLS_VERSION_MAJOR);
}

static void grids(void)
{
    sdpls_grid *grid;
    const int64_t cells[] = {8, 16, 32};
    const double lower[] = {-1, 0, 1}, upper[] = {1, 2, 3};
    EXPECT(sdpls_grid_create(4, cells, lower, upper, &grid) == SDPLS_ERROR_ARGUMENT);
    EXPECT(!grid && *sdpls_last_error());
    OK(sdpls_grid_create(3, cells, lower, upper, &grid));
    OK(sdpls_grid_set_threads(grid, 2));

    int dim;
    int64_t all[3], first[3], local[3];
    double least[3], greatest[3], spacing[3];
    const char *name;
    OK(sdpls_grid_get_dim(grid, &dim));
    OK(sdpls_grid_get_extent(grid, all, least, greatest, spacing));
    OK(sdpls_grid_get_local_box(grid, first, local));
    OK(sdpls_grid_get_instruction_set(grid, &name));
    EXPECT(dim == 3 && all[1] == 16 && first[2] == 0 && local[2] == 32 && *name);
    EXPECT(least[0] == -1 && greatest[2] == 3 && spacing[1] == 0.125);

    sdpls_field *phi;
    double volume;
    OK(sdpls_field_create(grid, &phi));
    sdpls_grid_destroy(grid);
    OK(sdpls_field_set_plane(phi, (double[]){0, 0, 1.4}, (double[]){0, 0, 5}));
    OK(sdpls_field_volume(phi, &volume));
    NEAR(volume, 2 * 2 * 0.4, 1e-9);
    sdpls_field_destroy(phi);
}

static double cell(const sdpls_field *field, int i, int j)
{
    double *first;
    ptrdiff_t strides[2];
    OK(sdpls_field_get_data(field, &first, strides));
    return first[i * strides[0] + j * strides[1]];
}

static double sum(const sdpls_field *field)
{
    double total = 0;
    for (int i = 0; i < N * N; i++)
        total += cell(field, i % N, i / N);
    return total / (N * N);
}

static double volume_of(const sdpls_field *phi)
{
    double volume;
    OK(sdpls_field_volume(phi, &volume));
    return volume;
}

static void expect_centroid(const sdpls_field *phi, double x, double y, double tolerance)
{
    double centroid[2];
    OK(sdpls_field_centroid(phi, centroid));
    NEAR(centroid[0], x, tolerance);
    NEAR(centroid[1], y, tolerance);
}

/* The circle crosses row 24 at x = 0.7498, a little under halfway from centre 35 to centre 36. */
static void geometry(sdpls_field *phi, sdpls_field *a, sdpls_field *b)
{
    double area, rms, largest, value, gradient[2], normal[2], curvature;
    OK(sdpls_field_set_sphere(phi, (double[]){0.5, 0.5}, RADIUS));
    NEAR(volume_of(phi), DISC, 1e-3);
    OK(sdpls_field_area(phi, &area));
    NEAR(area, 2 * PI * RADIUS, 1e-2);
    OK(sdpls_field_gradient_error(phi, &rms, &largest));
    EXPECT(rms < largest && largest < 1e-2);
    OK(sdpls_field_probe(phi, (double[]){0.68, 0.74}, &value, gradient, normal, &curvature));
    NEAR(value, 0.3 - RADIUS, 1e-5);
    NEAR(gradient[0], 0.6, 1e-3);
    NEAR(normal[1], 0.8, 1e-3);
    NEAR(curvature, -1 / 0.3, 1e-2);

    OK(sdpls_field_fraction(phi, a));
    NEAR(sum(a), DISC, 1e-3);
    OK(sdpls_field_heaviside(phi, 2.0 / N, a));
    NEAR(sum(a), 1 - DISC, 2e-3);
    OK(sdpls_field_delta(phi, 2.0 / N, a));
    NEAR(sum(a), 2 * PI * RADIUS, 1e-2);
    OK(sdpls_field_curvature(phi, a));
    NEAR(cell(a, 36, 24), -1 / RADIUS, 1e-2);
    OK(sdpls_field_normal(phi, (sdpls_field *[]){a, b}));
    NEAR(cell(a, 36, 24), 0.9992, 1e-3);
    NEAR(cell(b, 36, 24), 0.0400, 1e-3);
    OK(sdpls_field_crossing(phi, 0, a));
    NEAR(cell(a, 35, 24), 0.4896, 1e-2);
    EXPECT(cell(a, 34, 24) == -1);
}

static int paraboloid(void *user, size_t n, const double *x, double *out)
{
    const double *centre = user;
    for (size_t i = 0; i < n; i++) {
        double dx = x[i] - centre[0], dy = x[n + i] - centre[1];
        out[i] = dx * dx + dy * dy - RADIUS * RADIUS;
    }
    return 0;
}

static void shapes(sdpls_field *phi, sdpls_field *disc, sdpls_field *left_half)
{
    double value;
    OK(sdpls_field_fill(disc, paraboloid, (double[]){0.5, 0.4}));
    OK(sdpls_field_redistance(disc));
    OK(sdpls_field_probe(disc, (double[]){0.5, 0.7}, &value, NULL, NULL, NULL));
    NEAR(value, 0.3 - RADIUS, 1e-3);

    OK(sdpls_field_set_plane(left_half, (double[]){0.5, 0}, (double[]){1, 0}));
    OK(sdpls_field_copy(disc, phi));
    OK(sdpls_field_union(phi, left_half));
    NEAR(volume_of(phi), 0.5 + DISC / 2, 3e-3);
    OK(sdpls_field_difference(phi, disc));
    NEAR(volume_of(phi), 0.5 - DISC / 2, 1e-2);
    OK(sdpls_field_copy(disc, phi));
    OK(sdpls_field_intersection(phi, left_half));
    expect_centroid(phi, 0.5 - 4 * RADIUS / (3 * PI), 0.4, 3e-3);

    OK(sdpls_field_correct_volume(disc, 0.21));
    NEAR(volume_of(disc), 0.21, 1e-9);
}

/* A circle whose centre is half a radius below the wall meets it at 60 degrees. */
static void walls(sdpls_grid *grid, sdpls_field *phi)
{
    const sdpls_side floor = SDPLS_SIDE_Y_LOWER;
    double point[2], angle, curvature, norm, points[4], angles[2];
    size_t count;
    OK(sdpls_grid_set_boundary(grid, floor, SDPLS_BOUNDARY_WALL));
    OK(sdpls_grid_set_contact_angle(grid, floor, PI / 2));
    OK(sdpls_grid_clear_contact_angle(grid, floor));
    OK(sdpls_field_set_sphere(phi, (double[]){0.5, -0.2}, 0.4));
    OK(sdpls_field_contact_point(phi, floor, (double[]){1, 0}, point, &angle, &curvature, &norm));
    NEAR(point[0], 0.84641, 1e-4);
    NEAR(angle, PI / 3, 1e-3);
    NEAR(curvature, -2.5, 5e-2);
    NEAR(norm, 1, 1e-3);
    OK(sdpls_field_contact_points(phi, floor, 2, points, angles, &count));
    EXPECT(count == 2);
    NEAR(points[0] + points[2], 1, 1e-4);
    NEAR(angles[1], PI / 3, 1e-3);
    EXPECT(sdpls_field_contact_point(phi, SDPLS_SIDE_Y_UPPER, point, NULL, NULL, NULL, NULL) ==
           SDPLS_ERROR_NOT_FOUND);
    OK(sdpls_grid_set_boundary(grid, floor, SDPLS_BOUNDARY_OPEN));
}

/* v = (y, 0) */
static int shear(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        out[i] = x[n + i];
        out[n + i] = 0;
    }
    return 0;
}

static int shear_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t, (void)x;
    for (size_t i = 0; i < 4 * n; i++)
        out[i] = i / n == 1;
    return 0;
}

static double ramp(void *user, double t)
{
    (void)user;
    return 2 * t;
}

static int stop_at_once(void *user, double t, double dt)
{
    *(double *)user = t - dt;
    return 1;
}

/* By t = 0.5 the ramp has sheared the plane by 0.25, which moves the centroid by 0.125. */
static void formula_flow(sdpls_field *phi, sdpls_scheme scheme, sdpls_source_kind kind)
{
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_field_set_sphere(phi, (double[]){0.4, 0.5}, RADIUS));
    OK(sdpls_velocity_create_callback(2, shear, shear_gradient, NULL, &velocity));
    OK(sdpls_velocity_set_separable(velocity, ramp));
    OK(sdpls_velocity_set_thread_safe(velocity, 1));
    OK(sdpls_source_create(kind, &source));
    OK(sdpls_source_set_cutoff(source, 0.1, 0.2));
    OK(sdpls_stepper_create(phi, velocity, source, scheme, &stepper));
    sdpls_velocity_destroy(velocity);
    sdpls_source_destroy(source);
    OK(sdpls_stepper_set_threads(stepper, 2));
    OK(sdpls_stepper_set_dt_limit(stepper, 0.01));
    OK(sdpls_stepper_advance(stepper, 0, 0.5));
    expect_centroid(phi, 0.525, 0.5, scheme == SDPLS_SCHEME_WENO5 ? 5e-4 : 1e-2);

    int64_t steps, cell_steps, bytes;
    OK(sdpls_stepper_get_work(stepper, &steps, &cell_steps, &bytes));
    EXPECT(steps >= 50 && cell_steps == steps * N * N && bytes > 0);

    double start = 0;
    OK(sdpls_stepper_set_monitor(stepper, stop_at_once, &start));
    EXPECT(sdpls_stepper_advance(stepper, 0.5, 1) == SDPLS_STOPPED);
    NEAR(start, 0.5, 1e-12);
    OK(sdpls_stepper_set_monitor(stepper, NULL, NULL));
    OK(sdpls_stepper_set_step_limit(stepper, 3));
    EXPECT(sdpls_stepper_advance(stepper, 1, 2) == SDPLS_ERROR_LIMIT);
    sdpls_stepper_destroy(stepper);
}

static void array_flow(sdpls_grid *grid, sdpls_field *phi)
{
    static double u[N][N + 1], v[N + 1][N];
    const double zero = 0, one = 1;
    const ptrdiff_t repeat[] = {0, 0};
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    double dt;
    OK(sdpls_field_set_sphere(phi, (double[]){0.4, 0.5}, RADIUS));
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    OK(sdpls_velocity_set_component(velocity, 0, &u[0][0], (ptrdiff_t[]){1, N + 1}));
    OK(sdpls_velocity_set_component(velocity, 1, &v[0][0], NULL));
    OK(sdpls_stepper_create(phi, velocity, NULL, SDPLS_SCHEME_WENO5, &stepper));
    OK(sdpls_stepper_set_band(stepper, 8));
    OK(sdpls_stepper_set_exclusive(stepper, 1));
    OK(sdpls_stepper_set_cfl(stepper, 0.5));
    OK(sdpls_stepper_max_dt(stepper, 0, &dt));
    EXPECT(dt == DBL_MAX);

    /* From rest to a speed of 1: half as far as at that speed. */
    OK(sdpls_velocity_set_end_component(velocity, 0, &one, repeat));
    OK(sdpls_velocity_set_end_component(velocity, 1, &zero, repeat));
    OK(sdpls_stepper_advance(stepper, 0, 0.2));
    expect_centroid(phi, 0.5, 0.5, 5e-4);

    OK(sdpls_velocity_clear_end(velocity));
    for (int i = 0; i < N * (N + 1); i++)
        v[i / N][i % N] = -2;
    OK(sdpls_stepper_max_dt(stepper, 0.2, &dt));
    NEAR(dt * N, 0.25, 5e-3);
    EXPECT(sdpls_stepper_step(stepper, 0.2, 10 * dt) == SDPLS_ERROR_UNSTABLE);
    OK(sdpls_stepper_step(stepper, 0.2, dt));
    expect_centroid(phi, 0.5, 0.5 - 2 * dt, 5e-4);
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(velocity);
}

static void output(sdpls_grid *grid, sdpls_field *a, sdpls_field *b)
{
    sdpls_vtk *vtk;
    OK(sdpls_vtk_create(grid, &vtk));
    OK(sdpls_vtk_add_field(vtk, "scalar", a));
    OK(sdpls_vtk_add_vector(vtk, "vector", (sdpls_field *[]){a, b}));
    OK(sdpls_vtk_write(vtk, "frozen-client.vti"));
    EXPECT(remove("frozen-client.vti") == 0);
    EXPECT(sdpls_vtk_write_frame(vtk, "no such folder/series.pvd", 0) == SDPLS_ERROR_IO);
    sdpls_vtk_destroy(vtk);
}

int main(void)
{
    static double row_major[N + 2][N + 2];
    sdpls_grid *grid;
    sdpls_field *phi, *a, *b;
    constants();
    grids();
    OK(sdpls_grid_create(2, (int64_t[]){N, N}, (double[]){0, 0}, (double[]){1, 1}, &grid));
    OK(sdpls_field_wrap(grid, &row_major[1][1], (ptrdiff_t[]){N + 2, 1}, &phi));
    OK(sdpls_field_create(grid, &a));
    OK(sdpls_field_create(grid, &b));
    geometry(phi, a, b);
    shapes(phi, a, b);
    walls(grid, phi);
    formula_flow(phi, SDPLS_SCHEME_UPWIND1, SDPLS_SOURCE_BASIC);
    formula_flow(phi, SDPLS_SCHEME_WENO5, SDPLS_SOURCE_RESTORING);
    array_flow(grid, phi);
    output(grid, a, b);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(a);
    sdpls_field_destroy(b);
    sdpls_grid_destroy(grid);
    return EXIT_SUCCESS;
}
