#include "conserve/rig.h"

static double distance_to(const struct setup *setup, struct ball ball, const double x[3])
{
    double square = 0;
    for (int axis = 0; axis < (setup->thin_cells ? 2 : setup->dim); axis++) {
        double way = x[axis] - ball.centre[axis];
        if (setup->sides[2 * axis] == SDPLS_BOUNDARY_PERIODIC)
            way -= round(way);
        square += way * way;
    }
    return sqrt(square) - ball.radius;
}

static int fill_shape(void *user, size_t n, const double *points, double *phi)
{
    const struct setup *setup = user;
    for (size_t i = 0; i < n; i++) {
        const double x[3] = {points[i], points[n + i], setup->dim == 3 ? points[2 * n + i] : 0};
        phi[i] = setup->shape ? setup->shape(x) : 1e30;
        for (int ball = 0; ball < MOST_BALLS && setup->balls[ball].radius > 0; ball++)
            phi[i] = fmin(phi[i], distance_to(setup, setup->balls[ball], x));
        phi[i] *= setup->bubbles ? -1 : 1;
    }
    return 0;
}

static int give_flow(void *user, double t, size_t n, const double *points, double *out)
{
    (void)t;
    const struct setup *setup = user;
    for (size_t i = 0; i < n; i++) {
        const double x[3] = {points[i], points[n + i], setup->dim == 3 ? points[2 * n + i] : 0};
        double v[3] = {0};
        setup->flow(x, v);
        for (size_t axis = 0; axis < (size_t)setup->dim; axis++)
            out[axis * n + i] = v[axis];
    }
    return 0;
}

/* `x` is the middle of a face, whose ends are at `lower` and `upper` along the other axes. */
static double sample(const struct setup *setup, int axis, const double x[3], const double lower[3],
                     const double upper[3])
{
    double v[3] = {0};
    if (!setup->stream)
        setup->flow(x, v);
    else if (axis == 0)
        v[0] =
            (setup->stream(x[0], upper[1]) - setup->stream(x[0], lower[1])) / (upper[1] - lower[1]);
    else if (axis == 1)
        v[1] =
            (setup->stream(lower[0], x[1]) - setup->stream(upper[0], x[1])) / (upper[0] - lower[0]);
    return setup->stream && setup->axisymmetric && x[0] > 0 ? v[axis] / x[0] : v[axis];
}

static void sample_component(struct run *run, int axis, bool on_faces)
{
    int64_t first[3] = {0}, count[3] = {1, 1, 1};
    double *faces[3] = {NULL};
    OK(sdpls_grid_get_local_box(run->grid, first, count));
    count[axis] += on_faces;
    const int64_t total = count[0] * count[1] * count[2];
    run->components[axis] = calloc((size_t)total + 1, sizeof(double));
    for (int a = 0; a < run->setup.dim; a++)
        faces[a] = faces_of(run->grid, a);
    for (int64_t i = 0; i < total; i++) {
        double x[3] = {0}, lower[3] = {0}, upper[3] = {0};
        for (int64_t a = 0, rest = i; a < run->setup.dim; rest /= count[a++]) {
            const double *face = faces[a] + first[a] + rest % count[a];
            lower[a] = face[0];
            upper[a] = face[!on_faces || a != axis];
            x[a] = (lower[a] + upper[a]) / 2;
        }
        run->components[axis][i] = sample(&run->setup, axis, x, lower, upper);
    }
    for (int a = 0; a < 3; a++)
        free(faces[a]);
    OK(sdpls_velocity_set_component(run->velocity, axis, run->components[axis], NULL));
}

static void create_velocity(struct run *run)
{
    const int supply = run->setup.stream ? AS_FACE_SAMPLES : run->setup.supply;
    if (supply == AS_STEADY_FORMULA || supply == AS_FORMULA) {
        OK(sdpls_velocity_create_callback(run->setup.dim, give_flow, NULL, &run->setup,
                                          &run->velocity));
        OK(sdpls_velocity_set_thread_safe(run->velocity, 1));
        if (supply == AS_STEADY_FORMULA)
            OK(sdpls_velocity_set_separable(run->velocity, NULL));
        return;
    }
    OK(sdpls_velocity_create_arrays(
        run->grid, supply == AS_FACE_SAMPLES ? SDPLS_AT_FACES : SDPLS_AT_CELLS, &run->velocity));
    for (int axis = 0; axis < run->setup.dim; axis++)
        sample_component(run, axis, supply == AS_FACE_SAMPLES);
}

sdpls_grid *grid_for(const struct setup *setup)
{
    const int64_t cells[3] = {setup->cells, setup->cells,
                              setup->thin_cells ? setup->thin_cells : setup->cells};
    const enum stretching kinds[3] = {setup->stretching, setup->stretching, EVEN_FACES};
    sdpls_grid *grid = stretched_grid(setup->dim, cells, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                                      kinds, setup->stretching == JUMPING_FACES ? 2 : 8);
    for (int side = 0; side < 2 * setup->dim; side++)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, setup->sides[side]));
    if (setup->axisymmetric)
        OK(sdpls_grid_set_axisymmetric(grid, 0));
    return grid;
}

sdpls_field *phi_for(const struct setup *setup, sdpls_grid *grid)
{
    struct setup copy = *setup;
    sdpls_field *phi = new_field(grid);
    OK(sdpls_field_fill(phi, fill_shape, &copy));
    return phi;
}

struct run *start_run_on(struct setup setup, sdpls_grid *grid, sdpls_field *phi)
{
    struct run *run = calloc(1, sizeof *run);
    ck_assert_ptr_nonnull(run);
    *run = (struct run){.setup = setup, .grid = grid, .phi = phi};
    create_velocity(run);
    sdpls_source *source;
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(phi, run->velocity, source,
                            setup.upwind ? SDPLS_SCHEME_UPWIND1 : SDPLS_SCHEME_WENO5,
                            &run->stepper));
    sdpls_source_destroy(source);
    OK(sdpls_stepper_set_band(run->stepper, setup.band));
    OK(sdpls_stepper_set_threads(run->stepper, setup.threads));
    OK(sdpls_stepper_set_conservative(run->stepper, 1));
    return run;
}

struct run *start_run(struct setup setup)
{
    sdpls_grid *grid = grid_for(&setup);
    struct run *run = start_run_on(setup, grid, phi_for(&setup, grid));
    sdpls_grid_destroy(grid); /* phi keeps it alive */
    return run;
}

void end_run(struct run *run)
{
    sdpls_stepper_destroy(run->stepper);
    sdpls_velocity_destroy(run->velocity);
    sdpls_field_destroy(run->phi);
    for (int axis = 0; axis < 3; axis++)
        free(run->components[axis]);
    free(run);
}

double volume_of(const struct run *run)
{
    double volume;
    OK(sdpls_field_volume(run->phi, &volume));
    return volume;
}

double unplaced_of(const struct run *run)
{
    double volume;
    OK(sdpls_stepper_get_remainders(run->stepper, NULL, &volume));
    return volume;
}

double handed_over_of(const struct run *run)
{
    double volume;
    OK(sdpls_stepper_get_remainders(run->stepper, &volume, NULL));
    return volume;
}

double volume_within(const struct run *run, struct ball ball)
{
    sdpls_field *fraction = new_field(run->grid);
    OK(sdpls_field_fraction(run->phi, fraction));
    const double *values = values_of(fraction);
    const size_t count = cell_count(run->grid);
    double sum = 0;
    for (size_t cell = 0; cell < count; cell++) {
        const double share = run->setup.bubbles ? 1 - values[cell] : values[cell];
        double x[3];
        if (share == 0)
            continue;
        centre_of(run->grid, cell, x);
        sum += distance_to(&run->setup, ball, x) < 0 ? share : 0;
    }
    sdpls_field_destroy(fraction);
    return sum / (double)count;
}

void add_some(TCase *tests, const TTest *test, int count, int first, int every)
{
    const char *setting = getenv("SDPLS_LONG_TESTS");
    for (int i = 0; i < count; i++)
        if ((setting && strcmp(setting, "1") == 0) || (i >= first && (i - first) % every == 0))
            tcase_add_loop_test(tests, test, i, i + 1);
}

void vortex(const double x[3], double v[3])
{
    v[0] = pow(sin(PI * x[0]), 2) * sin(2 * PI * x[1]);
    v[1] = -sin(2 * PI * x[0]) * pow(sin(PI * x[1]), 2);
}

void deformation(const double x[3], double v[3])
{
    for (int axis = 0; axis < 3; axis++)
        v[axis] = (axis == 0 ? 2 : -1) * pow(sin(PI * x[axis]), 2) *
                  sin(2 * PI * x[(axis + 1) % 3]) * sin(2 * PI * x[(axis + 2) % 3]);
}

void diagonal(const double x[3], double v[3])
{
    (void)x;
    v[0] = v[1] = v[2] = 1;
}

void along_x(const double x[3], double v[3])
{
    (void)x;
    v[0] = 1;
}
