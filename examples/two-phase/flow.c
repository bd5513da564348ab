#include "flow.h"

#include "coupling.h"
#include "fluid.h"
#include "momentum.h"
#include "poisson.h"

#include <math.h>

/* The share of its volume that the pressure solver lets a cell gain or lose in a step. */
static const double leak = 1e-7;

/* Surface tension is a jump in pressure on the faces that the interface crosses (the ghost-fluid
 * method). Going outward, the pressure changes by sigma * curvature, which is negative on a drop.
 */
static double pressure_jump(const struct flow *flow, int axis, ptrdiff_t high)
{
    ptrdiff_t low = high - flow->mac.step[axis];
    double crossing = flow->crossing[axis][low];
    if (crossing < 0)
        return 0;
    double curvature = (1 - crossing) * flow->curvature[low] + crossing * flow->curvature[high];
    double outward = flow->phi[low] < 0 ? 1 : -1;
    return outward * flow->problem.surface_tension * curvature;
}

static void add_surface_tension(struct flow *flow, double dt)
{
    const struct mac *mac = &flow->mac;
    for (int axis = 0; axis < 2; axis++) {
        FOR_INNER_FACES (c, mac, axis) {
            flow->push[axis][c] = pressure_jump(flow, axis, c) / (flow->density[axis][c] * mac->h);
            flow->velocity[axis][c] += dt * flow->push[axis][c];
        }
    }
}

/* Adds the pressure gradient that leaves the velocity free of divergence. */
static void project(struct flow *flow, double dt)
{
    const struct mac *mac = &flow->mac;
    const double *u = flow->velocity[0];
    const double *v = flow->velocity[1];
    double *p = flow->pressure;
    double speed = mac->h / dt;
    FOR_CELLS (c, mac)
        flow->inflow[c] = (u[c] - u[c + mac->step[0]] + v[c] - v[c + mac->step[1]]) * speed;
    poisson_solve(flow->poisson, flow->inflow, leak * speed * speed, p);
    for (int axis = 0; axis < 2; axis++) {
        FOR_INNER_FACES (c, mac, axis) {
            double push = (p[c - mac->step[axis]] - p[c]) / (flow->density[axis][c] * mac->h);
            flow->push[axis][c] += push;
            flow->velocity[axis][c] += dt * push;
        }
    }
}

/* Leapfrog: the velocity jumps over phi's time, and then phi over the velocity's. Each takes the
 * other from the middle of its step, so capillary waves neither grow nor fade. */
void flow_step(struct flow *flow, double end)
{
    double dt = end - flow->time;
    double velocity_dt = (flow->last_dt + dt) / 2;
    momentum_predict(flow, velocity_dt);
    add_surface_tension(flow, velocity_dt);
    project(flow, velocity_dt);

    coupling_step(flow->coupling, flow->time, end);
    fluid_set_properties(flow);
    flow->time = end;
    flow->last_dt = dt;
}

/* The shortest capillary wave travels at sqrt(pi sigma / ((rho_in + rho_out) h)). Gravity
 * bounds the step too, or a flow without surface tension would start with an endless one. */
double flow_stable_dt(const struct flow *flow)
{
    const struct problem *problem = &flow->problem;
    double h = flow->mac.h;
    double density = problem->density[INSIDE] + problem->density[OUTSIDE];
    double fastest = 0;
    FOR_CELLS (c, &flow->mac) {
        double speed = fabs(flow->velocity[0][c]) + fabs(flow->velocity[1][c]);
        if (speed > fastest)
            fastest = speed;
    }
    double capillary = sqrt(2 * M_PI * problem->surface_tension / (density * h));
    double gravity = 4 * sqrt(problem->gravity * h);
    return h / fmax(fmax(capillary, gravity), 2 * fastest);
}

void flow_centre_velocity(struct flow *flow)
{
    for (int axis = 0; axis < 2; axis++) {
        const double *u = flow->velocity[axis];
        FOR_CELLS (c, &flow->mac)
            flow->centred_velocity[axis][c] = (u[c] + u[c + flow->mac.step[axis]]) / 2;
    }
}

static void for_each_array(struct flow *flow, void (*visit)(const struct mac *, double **))
{
    double **singles[] = {&flow->phi,      &flow->curvature, &flow->fraction,
                          &flow->pressure, &flow->viscosity, &flow->corner_viscosity,
                          &flow->inflow};
    double **pairs[] = {flow->crossing, flow->centred_velocity, flow->velocity, flow->push,
                        flow->inviscid, flow->viscous,          flow->density};
    for (size_t n = 0; n < sizeof singles / sizeof *singles; n++)
        visit(&flow->mac, singles[n]);
    for (size_t n = 0; n < sizeof pairs / sizeof *pairs; n++)
        for (int axis = 0; axis < 2; axis++)
            visit(&flow->mac, &pairs[n][axis]);
}

void flow_create(struct flow *flow, const struct problem *problem, const struct method *method)
{
    double h = problem->size[0] / problem->cells;
    int rows = (int)lround(problem->size[1] / h);
    *flow = (struct flow){
        .problem = *problem, .method = *method, .mac = mac_layout(problem->cells, rows, h)};
    flow->problem.size[1] = rows * h;
    for (int axis = 0; axis < 2; axis++)
        flow->problem.centre[axis] += problem->offset[axis] * h;
    for_each_array(flow, mac_allocate);
    flow->coupling = coupling_create(flow);
    flow->poisson = poisson_create(&flow->mac, flow->phi, flow->density);
    fluid_set_properties(flow);
}

void flow_destroy(struct flow *flow)
{
    coupling_destroy(flow->coupling);
    poisson_destroy(flow->poisson);
    for_each_array(flow, mac_free);
}
