#include "coupling.h"

#include "common/fail.h"
#include "start.h"

#include <math.h>
#include <sdpls.h>
#include <stdlib.h>

enum {
    STEP_LIMIT = 100,    /* of the library's steps in one of the host's, which needs one or two */
    REDISTANCE_EVERY = 5 /* steps, in the method without a source */
};

struct coupling {
    sdpls_field *phi, *curvature, *fraction, *crossing[2];
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    sdpls_geometry *geometry;
    sdpls_vtk *vtk;
    const struct flow *flow;
    int64_t steps;
};

void coupling_find_fluxes(struct coupling *coupling, double dt)
{
    const struct flow *flow = coupling->flow;
    const ptrdiff_t *step = flow->mac.step;
    const ptrdiff_t strides[] = {step[0], step[1], step[0], step[1]};
    check(sdpls_field_fluxes(coupling->phi, coupling->velocity, dt, flow->flux, strides));
}

/* The whole of a time step. Redistancing is here only to be compared with the source. */
void coupling_step(struct coupling *coupling, double start, double end)
{
    check(sdpls_stepper_advance(coupling->stepper, start, end));
    if (coupling->flow->method.redistance && ++coupling->steps % REDISTANCE_EVERY == 0)
        check(sdpls_field_redistance(coupling->phi));
    check(sdpls_geometry_update(coupling->geometry));
}

static sdpls_boundary boundary_of(const struct problem *problem, int axis)
{
    if (problem->periodic[axis])
        return SDPLS_BOUNDARY_PERIODIC;
    return axis == 1 && problem->inflow ? SDPLS_BOUNDARY_OPEN : SDPLS_BOUNDARY_WALL;
}

static sdpls_grid *create_grid(const struct flow *flow)
{
    const int64_t cells[] = {flow->mac.cells[0], flow->mac.cells[1]};
    const double *faces[] = {flow->mac.faces[0], flow->mac.faces[1]};
    sdpls_grid *grid;
    check(sdpls_grid_create_rectilinear(2, cells, faces, &grid));
    for (sdpls_side side = SDPLS_SIDE_X_LOWER; side <= SDPLS_SIDE_Y_UPPER; side++)
        check(sdpls_grid_set_boundary(grid, side, boundary_of(&flow->problem, (int)side / 2)));
    if (flow->problem.axisymmetric)
        check(sdpls_grid_set_axisymmetric(grid, 0));
    if (flow->problem.contact_angle > 0)
        check(sdpls_grid_set_contact_angle(grid, SDPLS_SIDE_Y_LOWER, flow->problem.contact_angle));
    return grid;
}

/* `array` points at the first interior cell, and the strides step over the ghosts. */
static sdpls_field *wrap(sdpls_grid *grid, const struct flow *flow, double *array)
{
    sdpls_field *field;
    check(sdpls_field_wrap(grid, array, flow->mac.step, &field));
    return field;
}

static sdpls_velocity *lend_velocity(sdpls_grid *grid, const struct flow *flow)
{
    sdpls_velocity *velocity;
    check(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    for (int axis = 0; axis < 2; axis++)
        check(sdpls_velocity_set_component(velocity, axis, flow->velocity[axis], flow->mac.step));
    return velocity;
}

static sdpls_stepper *create_stepper(sdpls_field *phi, sdpls_velocity *velocity, struct flow *flow)
{
    const struct method *method = &flow->method;
    sdpls_source *source = NULL;
    sdpls_stepper *stepper;
    if (!method->redistance)
        check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    check(sdpls_stepper_set_conservative(stepper, !method->no_conservation));
    check(sdpls_stepper_set_step_limit(stepper, STEP_LIMIT));
    check(sdpls_stepper_set_band(stepper, method->band));
    check(sdpls_stepper_set_exclusive(stepper, 1));
    if (flow->problem.inflow)
        check(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_Y_LOWER, flow->problem.inflow,
                                       &flow->problem));
    sdpls_source_destroy(source); /* the stepper keeps it alive */
    return stepper;
}

static sdpls_geometry *create_geometry(const struct coupling *coupling)
{
    sdpls_geometry *geometry;
    check(sdpls_geometry_create(coupling->phi, &geometry));
    check(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_CURVATURE, 0, coupling->curvature));
    check(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_FRACTION, 0, coupling->fraction));
    for (int axis = 0; axis < 2; axis++)
        check(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_CROSSING, axis,
                                        coupling->crossing[axis]));
    return geometry;
}

static sdpls_vtk *create_writer(sdpls_grid *grid, const struct flow *flow,
                                const struct coupling *coupling)
{
    sdpls_field *pressure = wrap(grid, flow, flow->pressure);
    sdpls_field *velocity[] = {wrap(grid, flow, flow->centred_velocity[0]),
                               wrap(grid, flow, flow->centred_velocity[1])};
    sdpls_vtk *vtk;
    check(sdpls_vtk_create(grid, &vtk));
    check(sdpls_vtk_add_field(vtk, "phi", coupling->phi));
    check(sdpls_vtk_add_field(vtk, "curvature", coupling->curvature));
    check(sdpls_vtk_add_field(vtk, "pressure", pressure));
    check(sdpls_vtk_add_vector(vtk, "velocity", velocity));
    sdpls_field_destroy(pressure);
    sdpls_field_destroy(velocity[0]);
    sdpls_field_destroy(velocity[1]);
    return vtk;
}

static int start_levels(void *problem, size_t n, const double *x, double *out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = start_level(problem, x[i], x[n + i]);
    return 0;
}

static void set_start(sdpls_field *phi, struct problem *problem)
{
    const struct body *body = &problem->body;
    bool circle = body->shape == ELLIPSE && body->semi_axes[0] == body->semi_axes[1];
    if (circle && problem->second.shape == NOTHING) {
        check(sdpls_field_set_sphere(phi, body->centre, body->semi_axes[0]));
    } else {
        check(sdpls_field_fill(phi, start_levels, problem));
        check(sdpls_field_redistance(phi));
    }
}

struct coupling *coupling_create(struct flow *flow)
{
    struct coupling *coupling = allocate(1, sizeof *coupling);
    sdpls_grid *grid = create_grid(flow);
    coupling->phi = wrap(grid, flow, flow->phi);
    coupling->curvature = wrap(grid, flow, flow->curvature);
    coupling->fraction = wrap(grid, flow, flow->fraction);
    for (int axis = 0; axis < 2; axis++)
        coupling->crossing[axis] = wrap(grid, flow, flow->crossing[axis]);
    coupling->velocity = lend_velocity(grid, flow);
    coupling->stepper = create_stepper(coupling->phi, coupling->velocity, flow);
    coupling->geometry = create_geometry(coupling);
    coupling->flow = flow;
    coupling->vtk = create_writer(grid, flow, coupling);

    set_start(coupling->phi, &flow->problem);
    if (flow->problem.prepare)
        flow->problem.prepare(flow, grid, coupling->phi);
    check(sdpls_geometry_update(coupling->geometry));
    sdpls_grid_destroy(grid);
    return coupling;
}

static void count_drops(const sdpls_field *phi, struct drop_shape *shape)
{
    sdpls_drops *drops;
    check(sdpls_drops_create(phi, SDPLS_PHASE_INSIDE, &drops));
    check(sdpls_drops_get_count(drops, &shape->drops));
    for (int64_t n = 0; n < shape->drops; n++) {
        double volume;
        check(sdpls_drops_get(drops, n, &volume, NULL, NULL));
        shape->largest_volume = fmax(shape->largest_volume, volume);
    }
    sdpls_drops_destroy(drops);
}

struct drop_shape coupling_measure(const struct coupling *coupling)
{
    struct drop_shape shape = {0};
    check(sdpls_field_volume(coupling->phi, &shape.volume));
    check(sdpls_field_area(coupling->phi, &shape.area));
    check(sdpls_field_centroid(coupling->phi, shape.centroid));
    check(sdpls_field_gradient_error(coupling->phi, &shape.gradient_error, NULL));
    count_drops(coupling->phi, &shape);
    if (coupling->flow->problem.periodic[1] || coupling->flow->problem.inflow)
        return shape;
    double points[4];
    size_t count;
    check(sdpls_field_contact_points(coupling->phi, SDPLS_SIDE_Y_LOWER, 2, points, NULL, &count));
    if (count == 1 && coupling->flow->problem.axisymmetric)
        shape.base = 2 * points[0];
    else if (count == 2)
        shape.base = fabs(points[2] - points[0]);
    return shape;
}

void coupling_write_frame(struct coupling *coupling, const char *path, double time)
{
    check(sdpls_vtk_write_frame(coupling->vtk, path, time));
}

void coupling_destroy(struct coupling *coupling)
{
    sdpls_vtk_destroy(coupling->vtk);
    sdpls_geometry_destroy(coupling->geometry);
    sdpls_stepper_destroy(coupling->stepper);
    sdpls_velocity_destroy(coupling->velocity);
    sdpls_field_destroy(coupling->phi);
    sdpls_field_destroy(coupling->curvature);
    sdpls_field_destroy(coupling->fraction);
    sdpls_field_destroy(coupling->crossing[0]);
    sdpls_field_destroy(coupling->crossing[1]);
    free(coupling);
}
