#include "bench/runs.h"

#include "bench/timing.h"

#include <math.h>
#include <sdpls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPEATS = 5 };

static void check(sdpls_status status)
{
    if (status != SDPLS_OK) {
        fprintf(stderr, "bench: %s\n", sdpls_last_error());
        exit(EXIT_FAILURE);
    }
}

double *new_values(size_t count)
{
    double *values = malloc(count * sizeof *values);
    if (!values) {
        perror("bench");
        exit(EXIT_FAILURE);
    }
    return values;
}

static const double deformation_gain[3] = {2, -1, -1};

/* Component a is gain[a] sin^2(pi x_a) times sin(2 pi x_b) of the other two axes. */
struct waves {
    double square[3], sine[3], cosine[3];
};

static struct waves waves_at(size_t n, const double *x)
{
    struct waves waves;
    for (size_t a = 0; a < 3; a++) {
        waves.sine[a] = sin(2 * M_PI * x[a * n]);
        waves.cosine[a] = cos(2 * M_PI * x[a * n]);
        waves.square[a] = deformation_gain[a] * 0.5 * (1 - waves.cosine[a]);
    }
    return waves;
}

int deformation_value(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        const struct waves w = waves_at(n, x + i);
        for (size_t a = 0; a < 3; a++)
            out[a * n + i] = w.square[a] * w.sine[(a + 1) % 3] * w.sine[(a + 2) % 3];
    }
    return 0;
}

static int deformation_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        const struct waves w = waves_at(n, x + i);
        for (size_t a = 0; a < 3; a++)
            for (size_t b = 0; b < 3; b++)
                out[(3 * a + b) * n + i] =
                    a == b ? M_PI * deformation_gain[a] * w.sine[0] * w.sine[1] * w.sine[2]
                           : 2 * M_PI * w.square[a] * w.cosine[b] * w.sine[3 - a - b];
    }
    return 0;
}

static double deformation_factor(void *user, double t)
{
    (void)user;
    return cos(M_PI * t / DEFORMATION_PERIOD);
}

static int linear_value(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    const double *y = x + n, *z = y + n;
    for (size_t i = 0; i < n; i++) {
        out[i] = 0.3 + 0.1 * x[i] + 0.1 * y[i] - 0.2 * z[i];
        out[n + i] = -0.2 * y[i];
        out[2 * n + i] = 0.4 + 0.3 * x[i] - 0.1 * y[i] + 0.1 * z[i];
    }
    return 0;
}

struct run {
    struct setup setup;
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    double *values, *faces[3];
    size_t count;
    int steps;
    double dt;
};

static void lay_out(const struct run *run, const int64_t length[3], ptrdiff_t strides[3])
{
    const int fast = run->setup.row_major ? 2 : 0;
    strides[fast] = 1;
    strides[1] = length[fast];
    strides[2 - fast] = length[fast] * length[1];
}

static void create_phi(struct run *run, const int64_t cells[3], const double upper[3])
{
    ptrdiff_t strides[3];
    check(sdpls_grid_create(3, cells, (double[]){0, 0, 0}, upper, &run->grid));
    check(sdpls_grid_set_threads(run->grid, run->setup.threads));
    run->count = (size_t)(cells[0] * cells[1] * cells[2]);
    run->values = new_values(run->count);
    lay_out(run, cells, strides);
    check(sdpls_field_wrap(run->grid, run->values, strides, &run->phi));
}

static void create_faces(struct run *run, int axis)
{
    const int64_t n = run->setup.cells;
    int64_t length[3] = {n, n, n};
    ptrdiff_t strides[3];
    length[axis]++;
    lay_out(run, length, strides);
    run->faces[axis] = new_values((size_t)(n * n * (n + 1)));
    for (int64_t i = 0; i < n * n * (n + 1); i++) {
        double x[3], v[3];
        for (int b = 0; b < 3; b++) {
            const int64_t index = i / strides[b] % length[b];
            x[b] = ((double)index + (b == axis ? 0 : 0.5)) / (double)n;
        }
        deformation_value(NULL, 0, 1, x, v);
        run->faces[axis][i] = v[axis];
    }
    check(sdpls_velocity_set_component(run->velocity, axis, run->faces[axis], strides));
}

static void create_stepper(struct run *run, sdpls_source_kind kind, sdpls_scheme scheme)
{
    sdpls_source *source;
    check(sdpls_source_create(kind, &source));
    check(sdpls_stepper_create(run->phi, run->velocity, source, scheme, &run->stepper));
    check(sdpls_stepper_set_band(run->stepper, run->setup.band));
    check(sdpls_stepper_set_conservative(run->stepper, run->setup.conserve));
    sdpls_source_destroy(source);
}

static struct run deformation(struct setup setup)
{
    struct run run = {.setup = setup};
    create_phi(&run, (int64_t[]){setup.cells, setup.cells, setup.cells}, (double[]){1, 1, 1});
    check(sdpls_field_set_sphere(run.phi, (double[]){DROP_CENTRE, DROP_CENTRE, DROP_CENTRE},
                                 DROP_RADIUS));
    if (setup.from_arrays) {
        check(sdpls_velocity_create_arrays(run.grid, SDPLS_AT_FACES, &run.velocity));
        for (int axis = 0; axis < 3; axis++)
            create_faces(&run, axis);
    } else {
        check(sdpls_velocity_create_callback(3, deformation_value, deformation_gradient, NULL,
                                             &run.velocity));
        check(sdpls_velocity_set_separable(run.velocity, deformation_factor));
        check(sdpls_velocity_set_thread_safe(run.velocity, 1));
    }
    create_stepper(&run, SDPLS_SOURCE_RESTORING, SDPLS_SCHEME_WENO5);
    return run;
}

static void end_run(struct run *run)
{
    sdpls_stepper_destroy(run->stepper);
    sdpls_velocity_destroy(run->velocity);
    sdpls_field_destroy(run->phi);
    sdpls_grid_destroy(run->grid);
    free(run->values);
    for (int axis = 0; axis < 3; axis++)
        free(run->faces[axis]);
}

static void take_steps(void *context)
{
    const struct run *run = context;
    if (!run->setup.single_steps)
        check(sdpls_stepper_advance(run->stepper, 0, run->steps * run->dt));
    for (int step = 0; run->setup.single_steps && step < run->steps; step++)
        check(sdpls_stepper_step(run->stepper, step * run->dt, run->dt));
}

/* The steps are short enough that the flow's speed never makes advance() take more of them. */
static struct speed time_run(struct run *run, int steps)
{
    check(sdpls_stepper_max_dt(run->stepper, 0, &run->dt));
    run->dt *= 0.5;
    run->steps = steps;
    check(sdpls_stepper_set_dt_limit(run->stepper, run->dt));
    const double seconds = best_seconds(REPEATS, take_steps, run);
    int64_t taken, bytes;
    check(sdpls_stepper_get_work(run->stepper, &taken, NULL, &bytes));
    struct speed speed = {.seconds_per_step = seconds * REPEATS / (double)taken,
                          .bytes = (double)bytes};
    speed.cell_steps_per_second = (double)run->count / speed.seconds_per_step;
    for (size_t i = 0; i < run->count; i++) {
        uint64_t bits;
        memcpy(&bits, &run->values[i], sizeof bits);
        speed.checksum = speed.checksum * 31 + bits;
    }
    end_run(run);
    return speed;
}

struct speed time_published(struct setup setup)
{
    struct run run = {.setup = setup};
    create_phi(&run, (int64_t[]){setup.cells, setup.cells * 3 / 10, setup.cells},
               (double[]){2, 0.6, 2});
    check(sdpls_grid_set_boundary(run.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    check(sdpls_field_set_sphere(run.phi, (double[]){0, -0.2, 0}, 0.6));
    check(sdpls_velocity_create_callback(3, linear_value, NULL, NULL, &run.velocity));
    check(sdpls_velocity_set_separable(run.velocity, NULL));
    create_stepper(&run, SDPLS_SOURCE_BASIC, SDPLS_SCHEME_UPWIND1);
    return time_run(&run, 40);
}

struct speed time_default(struct setup setup)
{
    struct run run = deformation(setup);
    /* With a band, the same span of time on every grid. */
    return time_run(&run, setup.band ? (int)(setup.cells / 16) : setup.single_steps ? 3 : 8);
}

struct outcome run_deformation(struct setup setup)
{
    struct run run = deformation(setup);
    double before, after;
    check(sdpls_field_volume(run.phi, &before));
    const double start = now();
    check(sdpls_stepper_advance(run.stepper, 0, DEFORMATION_PERIOD));
    const double seconds = now() - start;
    check(sdpls_field_volume(run.phi, &after));
    end_run(&run);
    return (struct outcome){seconds, after / before - 1};
}

const char *instruction_set(void)
{
    sdpls_grid *grid;
    const char *name;
    check(sdpls_grid_create(2, (int64_t[]){8, 8}, (double[]){0, 0}, (double[]){1, 1}, &grid));
    check(sdpls_grid_get_instruction_set(grid, &name));
    sdpls_grid_destroy(grid);
    return name;
}
