#include "simulation.h"

#include "common/fail.h"

#include <math.h>
#include <stdlib.h>

void set_shape(const problem *problem, double t, sdpls_field *phi)
{
    if (problem->shape)
        check(sdpls_field_fill(phi, problem->shape, &t));
    else
        check(sdpls_field_set_sphere(phi, problem->centre, problem->radius));
}

/* The largest |v| at any time, from a lattice that includes the box's corners. */
static double peak_speed(const problem *problem, double end)
{
    enum { GAPS = 32 };
    double peak = 0;
    for (int point = 0; point < (int)pow(GAPS + 1, problem->dim); point++) {
        double x[3] = {0}, v[3] = {0};
        for (int axis = 0, rest = point; axis < problem->dim; axis++, rest /= GAPS + 1)
            x[axis] = problem->lower[axis] +
                      (problem->upper[axis] - problem->lower[axis]) * (rest % (GAPS + 1)) / GAPS;
        problem->velocity(&end, 0, 1, x, v);
        peak = fmax(peak, sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]));
    }
    return peak;
}

static void set_time_step(const simulation *run)
{
    if (run->settings.scheme == SDPLS_SCHEME_UPWIND1) {
        /* The published rule, with the stepper's own bound left at the edge of stability. */
        double h = INFINITY;
        for (int axis = 0; axis < run->mesh.dim; axis++)
            h = fmin(h, run->mesh.spacing[axis]);
        if (run->settings.stretch > 1)
            h = fmin(h, run->mesh.faces[1][1] - run->mesh.faces[1][0]);
        double dt = run->settings.cfl * h / peak_speed(run->problem, run->settings.end);
        check(sdpls_stepper_set_dt_limit(run->stepper, dt));
        check(sdpls_stepper_set_cfl(run->stepper, 1));
    } else if (run->settings.cfl > 0) {
        check(sdpls_stepper_set_cfl(run->stepper, run->settings.cfl));
    }
}

static void create_stepper(simulation *run)
{
    const problem *problem = run->problem;
    settings *settings = &run->settings;

    sdpls_velocity *velocity;
    check(sdpls_velocity_create_callback(problem->dim, problem->velocity, problem->gradient,
                                         &settings->end, &velocity));
    check(sdpls_velocity_set_separable(velocity, problem->factor));
    check(sdpls_velocity_set_thread_safe(velocity, 1));

    sdpls_source *source = NULL;
    if (settings->source != SOURCE_NONE)
        check(sdpls_source_create((sdpls_source_kind)settings->source, &source));
    if (settings->cutoff[1] > 0)
        check(sdpls_source_set_cutoff(source, settings->cutoff[0], settings->cutoff[1]));

    check(sdpls_stepper_create(run->phi, velocity, source, (sdpls_scheme)settings->scheme,
                               &run->stepper));
    check(sdpls_stepper_set_band(run->stepper, settings->band));
    check(sdpls_stepper_set_wall_band(run->stepper, problem->wall_band));
    check(sdpls_stepper_set_conservative(run->stepper, settings->conserve));
    check(sdpls_stepper_set_monitor(run->stepper, progress_monitor, &run->progress));
    set_time_step(run);

    /* The stepper keeps both alive. */
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
}

static void write_frame_if_due(simulation *run)
{
    const settings *settings = &run->settings;
    if (!settings->out || settings->every == 0)
        return;
    if (run->interval == 0)
        run->frames = frames_create(run->grid, run->phi, settings->out);
    if (run->interval % settings->every == 0 || run->interval == INTERVALS)
        frames_write(&run->frames, run->interval, run->t);
}

/* From `lower` to `upper`; the widths grow by one factor, up to `ratio` times the first. */
static double *growing_faces(int64_t cells, double lower, double upper, double ratio)
{
    double *faces = allocate((size_t)cells + 1, sizeof *faces);
    for (int64_t i = 0; i < cells; i++)
        faces[i + 1] = faces[i] + pow(ratio, (double)i / fmax((double)cells - 1, 1));
    for (int64_t i = 0; i < cells; i++)
        faces[i] = lower + (upper - lower) * faces[i] / faces[cells];
    faces[cells] = upper;
    return faces;
}

static sdpls_grid *create_grid(const problem *problem, const settings *settings)
{
    sdpls_grid *grid;
    const int dim = problem->dim;
    if (settings->stretch == 1) {
        check(sdpls_grid_create(dim, settings->cells, problem->lower, problem->upper, &grid));
        return grid;
    }
    double *faces[3] = {NULL};
    for (int axis = 0; axis < dim; axis++)
        faces[axis] = growing_faces(settings->cells[axis], problem->lower[axis],
                                    problem->upper[axis], axis == 1 ? settings->stretch : 1);
    check(sdpls_grid_create_rectilinear(dim, settings->cells, (const double *const *)faces, &grid));
    for (int axis = 0; axis < dim; axis++)
        free(faces[axis]);
    return grid;
}

simulation *simulation_create(const problem *problem, const settings *settings)
{
    simulation *run = allocate(1, sizeof *run);
    run->problem = problem;
    run->settings = *settings;

    run->grid = create_grid(problem, settings);
    for (int side = 0; side < 2 * problem->dim; side++)
        check(sdpls_grid_set_boundary(run->grid, (sdpls_side)side, problem->sides[side]));
    check(sdpls_grid_set_threads(run->grid, settings->threads));
    run->mesh = mesh_of(run->grid);

    check(sdpls_field_create(run->grid, &run->phi));
    set_shape(problem, 0, run->phi);
    create_stepper(run);

    write_frame_if_due(run);
    run->progress = progress_start(run->mesh.name, settings->end);
    return run;
}

bool simulation_advance(simulation *run)
{
    if (run->interval == INTERVALS)
        return false;
    double start = run->t;
    run->interval++;
    run->t = run->settings.end * ((double)run->interval / INTERVALS);
    check(sdpls_stepper_advance(run->stepper, start, run->t));
    write_frame_if_due(run);
    return true;
}

void simulation_destroy(simulation *run)
{
    progress_clear(&run->progress);
    frames_destroy(&run->frames);
    sdpls_stepper_destroy(run->stepper);
    sdpls_field_destroy(run->phi);
    sdpls_grid_destroy(run->grid);
    mesh_destroy(&run->mesh);
    free(run);
}
