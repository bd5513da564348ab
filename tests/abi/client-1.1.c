/* A program written for the calls that libsdpls 1.1 added. Every later release must compile it, and
 * give it these results, which all come from geometry. NEVER EDIT IT: a later API gets a client of
 * its own. It needs no libm, so that the flags from pkg-config are all that it links with. */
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
    fprintf(stderr, "client-1.1.c:%d: not so: %s\nlast error: %s\n", line, text,
            sdpls_last_error());
    exit(EXIT_FAILURE);
}

static const double middle[] = {0.5, 0.5};

/* The unit square. Each array is that of a field. */
struct square {
    sdpls_grid *grid;
    sdpls_field *phi, *a, *b;
    double phi_at[N][N], a_at[N][N], b_at[N][N];
};

static struct square *open_square(void)
{
    static struct square square;
    OK(sdpls_grid_create(2, (int64_t[]){N, N}, (double[]){0, 0}, (double[]){1, 1}, &square.grid));
    OK(sdpls_field_wrap(square.grid, square.phi_at[0], NULL, &square.phi));
    OK(sdpls_field_wrap(square.grid, square.a_at[0], NULL, &square.a));
    OK(sdpls_field_wrap(square.grid, square.b_at[0], NULL, &square.b));
    OK(sdpls_field_set_sphere(square.phi, middle, RADIUS));
    return &square;
}

static void close_square(struct square *square)
{
    sdpls_field_destroy(square->phi);
    sdpls_field_destroy(square->a);
    sdpls_field_destroy(square->b);
    sdpls_grid_destroy(square->grid);
}

static double volume_of(const sdpls_field *phi)
{
    double volume;
    OK(sdpls_field_volume(phi, &volume));
    return volume;
}

/* Along x, at the speed that `user` points to. */
static int stream(void *user, double t, size_t n, const double *x, double *v)
{
    (void)t, (void)x;
    for (size_t i = 0; i < n; i++) {
        v[i] = *(const double *)user;
        v[n + i] = 0;
    }
    return 0;
}

static sdpls_stepper *create_stepper(sdpls_field *phi, double *speed)
{
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_velocity_create_callback(2, stream, NULL, speed, &velocity));
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    return stepper;
}

/* Programs have these numbers compiled into them. */
static void constants(void)
{
    const int quantities[] = {SDPLS_QUANTITY_CURVATURE, SDPLS_QUANTITY_FRACTION,
                              SDPLS_QUANTITY_CROSSING,  SDPLS_QUANTITY_NORMAL,
                              SDPLS_QUANTITY_HEAVISIDE, SDPLS_QUANTITY_DELTA};
    const int phases[] = {SDPLS_PHASE_INSIDE, SDPLS_PHASE_OUTSIDE};
    for (int i = 0; i < 6; i++)
        EXPECT(quantities[i] == i && phases[i % 2] == i % 2);
}

static void grids(void)
{
    double faces[N + 1], again[N + 1];
    for (int i = 0; i <= N; i++)
        faces[i] = (double)i * (i + N) / (2 * N * N);
    sdpls_grid *grid;
    sdpls_field *phi;
    int radial;
    OK(sdpls_grid_create_rectilinear(2, (int64_t[]){N, N}, (const double *[]){faces, faces},
                                     &grid));
    OK(sdpls_grid_get_faces(grid, 1, again));
    OK(sdpls_grid_get_axisymmetric(grid, &radial));
    EXPECT(again[7] == faces[7] && radial == -1);
    OK(sdpls_grid_set_axisymmetric(grid, 0));
    OK(sdpls_field_create(grid, &phi));
    OK(sdpls_field_set_sphere(phi, (double[]){0, 0.5}, RADIUS));
    NEAR(volume_of(phi), 4 * DISC * RADIUS / 3, 1e-4);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);

    OK(sdpls_grid_create(3, (int64_t[]){N, 1, N}, (double[]){0, 0, 0}, (double[]){1, 3, 1}, &grid));
    OK(sdpls_field_create(grid, &phi));
    OK(sdpls_field_set_sphere(phi, (double[]){0.5, 1.5, 0.5}, RADIUS));
    NEAR(volume_of(phi), 3 * DISC, 1e-3);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}

static void shapes(void)
{
    struct square *square = open_square();
    const double corners[] = {0.25, 0.25, 0.75, 0.25, 0.75, 0.75, 0.25, 0.75};
    OK(sdpls_field_set_mesh(square->phi, 4, corners, 4, (int64_t[]){0, 1, 1, 2, 2, 3, 3, 0}));
    NEAR(square->phi_at[N / 2][0], 0.25 - 0.5 / N, 1e-12);
    OK(sdpls_field_redistance_band(square->phi, 5));
    NEAR(square->phi_at[N / 2][0], 5.0 / N, 1e-12);
    close_square(square);
}

static void drops(void)
{
    struct square *square = open_square();
    sdpls_drops *found;
    int64_t count;
    double volume, area, centroid[2];
    OK(sdpls_field_set_sphere(square->a, (double[]){0.12, 0.12}, 0.08));
    OK(sdpls_field_union(square->phi, square->a));
    OK(sdpls_drops_create(square->phi, SDPLS_PHASE_INSIDE, &found));
    OK(sdpls_drops_get_count(found, &count));
    OK(sdpls_drops_get(found, 1, &volume, &area, centroid));
    OK(sdpls_drops_get_labels(found, square->a));
    EXPECT(count == 2 && square->a_at[N / 2][N / 2] == 2 && square->a_at[0][N - 1] == 0);
    NEAR(volume, DISC, 1e-4);
    NEAR(area, 2 * PI * RADIUS, 1e-2);
    NEAR(centroid[1], 0.5, 1e-4);
    EXPECT(sdpls_drops_get(found, 2, &volume, NULL, NULL) == SDPLS_ERROR_ARGUMENT);
    sdpls_drops_destroy(found);
    close_square(square);
}

static void one_pass(void)
{
    struct square *square = open_square();
    sdpls_geometry *geometry;
    OK(sdpls_geometry_create(square->phi, &geometry));
    OK(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_CURVATURE, 0, square->a));
    OK(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_DELTA, 0, square->b));
    OK(sdpls_geometry_set_width(geometry, 3.0 / N));
    OK(sdpls_geometry_update(geometry));
    NEAR(square->a_at[N / 2][N / 4], -1 / RADIUS, 0.01);
    EXPECT(square->b_at[N / 2][N / 4 + 2] > 0 && square->b_at[N / 2][N / 4 + 4] == 0);
    sdpls_geometry_destroy(geometry);
    close_square(square);
}

static void fluxes(void)
{
    static double across_x[N][N + 1], across_y[N + 1][N];
    double *const first[] = {across_x[0], across_y[0]}, speed = 2;
    struct square *square = open_square();
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(2, stream, NULL, &speed, &velocity));
    OK(sdpls_field_set_plane(square->phi, (double[]){0, 20.25 / N}, (double[]){0, 1}));
    OK(sdpls_field_face_fractions(square->phi, first, NULL));
    NEAR(across_x[20][7], 0.25, 1e-9);
    OK(sdpls_field_fluxes(square->phi, velocity, 0.1 / N, first, NULL));
    NEAR(across_x[20][7], 0.5, 1e-9);
    OK(sdpls_field_fluxes_at(square->phi, velocity, 3, 0.1 / N, first, NULL));
    NEAR(across_x[19][7], 2, 1e-9);
    EXPECT(sdpls_field_fluxes(square->phi, velocity, 1.0 / N, first, NULL) == SDPLS_ERROR_UNSTABLE);
    sdpls_velocity_destroy(velocity);
    close_square(square);
}

static void conservation(void)
{
    struct square *square = open_square();
    double speed = 1, handed_over, unplaced;
    OK(sdpls_grid_set_boundary(square->grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    OK(sdpls_grid_set_boundary(square->grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    sdpls_stepper *stepper = create_stepper(square->phi, &speed);
    const double volume = volume_of(square->phi);
    OK(sdpls_stepper_set_conservative(stepper, 1));
    OK(sdpls_stepper_set_least_piece(stepper, 2));
    OK(sdpls_stepper_set_band(stepper, 5));
    OK(sdpls_stepper_set_wall_band(stepper, 0.15));
    OK(sdpls_stepper_advance(stepper, 0, 1));
    OK(sdpls_stepper_get_remainders(stepper, &handed_over, &unplaced));
    NEAR(volume_of(square->phi), volume, 1e-9 * volume);
    NEAR(handed_over + unplaced, 0, 1e-9 * volume);
    NEAR(square->phi_at[0][0], 0.15, 1e-12);
    NEAR(square->phi_at[N - 1][0], 5.0 / N, 1e-12);
    sdpls_stepper_destroy(stepper);
    close_square(square);
}

static int front(void *user, double t, size_t n, const double *x, double *phi)
{
    (void)user;
    for (size_t i = 0; i < n; i++)
        phi[i] = x[i] + 0.3 - t;
    return 0;
}

static void inflow(void)
{
    struct square *square = open_square();
    double speed = 1;
    sdpls_stepper *stepper = create_stepper(square->phi, &speed);
    OK(sdpls_field_set_plane(square->phi, (double[]){-0.3, 0}, (double[]){1, 0}));
    OK(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER, front, NULL));
    OK(sdpls_stepper_advance(stepper, 0, 0.7));
    NEAR(volume_of(square->phi), 0.4, 1e-3);
    sdpls_stepper_destroy(stepper);
    close_square(square);
}

static void phase_change(void)
{
    struct square *square = open_square();
    double speed = 0;
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++)
            square->a_at[j][i] = square->phi_at[j][i] < 0 ? 0.1 : -7;
    OK(sdpls_field_extend(square->phi, SDPLS_PHASE_INSIDE, square->a));
    NEAR(square->a_at[N / 2][N / 4 - 2], 0.1, 1e-9);
    sdpls_stepper *stepper = create_stepper(square->phi, &speed);
    OK(sdpls_stepper_set_normal_speed(stepper, square->a));
    OK(sdpls_stepper_advance(stepper, 0, 0.5));
    NEAR(volume_of(square->phi), PI * 0.3 * 0.3, 1e-3);
    sdpls_stepper_destroy(stepper);
    close_square(square);
}

/* Keeps the angle, and reports it. */
static int pinned(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    (void)x;
    for (size_t i = 0; i < n; i++)
        *(double *)user = wanted[i] = measured[i];
    return 0;
}

/* The disc's centre lies half a radius below the surface, which it meets at 60 degrees. */
static void wetting(void)
{
    struct square *square = open_square();
    double seen = 0, points[4], angles[2];
    size_t count;
    OK(sdpls_grid_set_boundary(square->grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    OK(sdpls_grid_set_contact_angle_function(square->grid, SDPLS_SIDE_Y_LOWER, pinned, &seen));
    OK(sdpls_field_set_sphere(square->phi, (double[]){0.5, -RADIUS / 2}, RADIUS));
    OK(sdpls_field_curvature(square->phi, square->b));
    NEAR(seen, PI / 3, 0.01);

    OK(sdpls_field_set_sphere(square->phi, (double[]){0.5, 0.41 - RADIUS / 2}, RADIUS));
    OK(sdpls_field_set_plane(square->a, (double[]){0, 0.41}, (double[]){0, 1}));
    OK(sdpls_field_set_solid(square->phi, square->a, PI / 3));
    NEAR(volume_of(square->phi), RADIUS * RADIUS * (PI / 3 - 0.4330127), 2e-4);
    OK(sdpls_field_solid_contact_points(square->phi, 2, points, angles, &count));
    EXPECT(count == 2);
    NEAR(points[1], 0.41, 1e-3);
    NEAR(angles[1], PI / 3, 0.02);
    seen = 0;
    OK(sdpls_field_set_solid_angle_function(square->phi, pinned, &seen));
    OK(sdpls_field_curvature(square->phi, square->b));
    NEAR(seen, PI / 3, 0.02);
    close_square(square);
}

int main(void)
{
    constants();
    grids();
    shapes();
    drops();
    one_pass();
    fluxes();
    conservation();
    inflow();
    phase_change();
    wetting();
    return EXIT_SUCCESS;
}
