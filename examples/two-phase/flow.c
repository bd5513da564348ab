#include "flow.h"

#include "coupling.h"
#include "fluid.h"
#include "mesh.h"
#include "momentum.h"
#include "poisson.h"
#include "solid.h"
#include "start.h"
#include "transport.h"

#include <math.h>

/* The share of its volume that the pressure solver lets a cell gain or lose in a step. */
static const double leak = 1e-7;

/* Bounds on dt (|u| / h_x + |v| / h_y). A step with fluxes is planned below theirs, as the flow may
 * speed up. */
static const double planned_cfl[] = {[WITH_FLUXES] = 0.4, [ADVECTIVE] = 0.5};
static const double flux_cfl = 0.499;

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
            double jump = pressure_jump(flow, axis, c);
            flow->push[axis][c] = jump / (flow->density[axis][c] * mac->distance[axis][c]);
            flow->velocity[axis][c] += dt * flow->push[axis][c];
        }
    }
}

void flow_fill_velocity(struct flow *flow)
{
    solid_stop_flow(flow);
    mac_fill_velocity(&flow->mac, flow->velocity[0], 0, flow->problem.no_slip);
    mac_fill_velocity(&flow->mac, flow->velocity[1], 1, false);
}

static inline double net_inflow(const struct flow *flow, int axis, ptrdiff_t c)
{
    const struct mac *mac = &flow->mac;
    const double *u = flow->velocity[axis];
    ptrdiff_t above = c + mac->step[axis];
    return mac->area[axis][c] * u[c] - mac->area[axis][above] * u[above];
}

/* Adds the pressure gradient that leaves the velocity free of divergence. */
static void project(struct flow *flow, double dt)
{
    const struct mac *mac = &flow->mac;
    double *p = flow->pressure;
    flow_fill_velocity(flow);
    FOR_CELLS (c, mac)
        flow->inflow[c] = (net_inflow(flow, 0, c) + net_inflow(flow, 1, c)) / dt;
    poisson_solve(flow->poisson, flow->inflow, leak / (dt * dt), p);
    for (int axis = 0; axis < 2; axis++) {
        FOR_INNER_FACES (c, mac, axis) {
            double push =
                (p[c - mac->step[axis]] - p[c]) / (flow->density[axis][c] * mac->distance[axis][c]);
            flow->push[axis][c] += push;
            flow->velocity[axis][c] += dt * push;
        }
    }
    flow_fill_velocity(flow);
}

/* The greatest |u| / h_x + |v| / h_y, with the faster of each cell's two faces. */
static double cfl_rate(const struct flow *flow)
{
    const struct mac *mac = &flow->mac;
    double greatest = 0;
    FOR_CELLS (c, mac) {
        double rate = 0;
        for (int axis = 0; axis < 2; axis++) {
            double below = fabs(flow->velocity[axis][c]);
            double above = fabs(flow->velocity[axis][c + mac->step[axis]]);
            rate += (below > above ? below : above) / mac->width[axis][c];
        }
        if (rate > greatest)
            greatest = rate;
    }
    return greatest;
}

static void follow_interface(struct flow *flow)
{
    solid_fill_up_fractions(flow);
    double *written[] = {flow->phi, flow->curvature, flow->fraction, flow->crossing[0],
                         flow->crossing[1]};
    for (size_t n = 0; n < sizeof written / sizeof *written; n++)
        mac_wrap(&flow->mac, written[n]);
    fluid_set_properties(flow);
}

/* Leapfrog: the velocity jumps over phi's time, and then phi over the velocity's. Each takes the
 * other from the middle of its step, so capillary waves neither grow nor fade. */
void flow_step(struct flow *flow, double end)
{
    double velocity_dt = (flow->last_dt + end - flow->time) / 2;
    momentum_predict(flow, velocity_dt);
    add_surface_tension(flow, velocity_dt);
    project(flow, velocity_dt);
    flow->cfl_rate = cfl_rate(flow);

    if (flow->method.momentum == WITH_FLUXES) {
        if ((end - flow->time) * flow->cfl_rate > flux_cfl)
            end = flow->time + flux_cfl / flow->cfl_rate;
        coupling_find_fluxes(flow->coupling, end - flow->time);
        solid_fill_up_fluxes(flow);
        transport_momentum(flow, end - flow->time);
    }
    coupling_step(flow->coupling, flow->time, end);
    follow_interface(flow);
    flow->last_dt = end - flow->time;
    flow->time = end;
}

/* The shortest capillary wave travels at sqrt(pi sigma / ((rho_in + rho_out) h)). Gravity
 * bounds the step too, or a flow without surface tension would start with an endless one. */
double flow_stable_dt(const struct flow *flow)
{
    const struct problem *problem = &flow->problem;
    double h = flow->mac.least_width;
    double density = problem->density[INSIDE] + problem->density[OUTSIDE];
    double capillary = sqrt(2 * M_PI * problem->surface_tension / (density * h));
    double gravity = 4 * sqrt(hypot(problem->gravity[0], problem->gravity[1]) * h);
    return 1 /
           fmax(fmax(capillary, gravity) / h, flow->cfl_rate / planned_cfl[flow->method.momentum]);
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
    double **singles[] = {&flow->phi,      &flow->curvature,    &flow->fraction,
                          &flow->pressure, &flow->viscosity,    &flow->corner_viscosity,
                          &flow->inflow,   &flow->shear_stress, &flow->covered_cell};
    double **pairs[] = {
        flow->crossing, flow->centred_velocity, flow->velocity,      flow->push,
        flow->inviscid, flow->viscous,          flow->density,       flow->flux,
        flow->advected, flow->stage_change,     flow->normal_stress, flow->covered_face,
        flow->shut};
    for (size_t n = 0; n < sizeof singles / sizeof *singles; n++)
        visit(&flow->mac, singles[n]);
    for (size_t n = 0; n < sizeof pairs / sizeof *pairs; n++)
        for (int axis = 0; axis < 2; axis++)
            visit(&flow->mac, &pairs[n][axis]);
}

/* The impulse that lets the outside give way to moving bodies is no lasting pressure. */
static void set_in_motion(struct flow *flow)
{
    start_velocity(flow);
    project(flow, 1);
    FOR_CELLS (c, &flow->mac)
        flow->pressure[c] = flow->push[0][c] = flow->push[1][c] = 0;
    flow->cfl_rate = cfl_rate(flow);
}

void flow_create(struct flow *flow, const struct problem *problem, const struct method *method)
{
    *flow = (struct flow){.problem = *problem, .method = *method, .mac = mesh_create(problem)};
    for (int axis = 0; axis < 2; axis++)
        flow->problem.body.centre[axis] += problem->offset[axis] * flow->mac.least_width;
    for_each_array(flow, mac_allocate);
    flow->coupling = coupling_create(flow);
    flow->poisson = poisson_create(&flow->mac, flow->phi, flow->density, flow->shut);
    flow->transport = transport_create(&flow->mac, problem->stream);
    follow_interface(flow);
    set_in_motion(flow);
}

void flow_destroy(struct flow *flow)
{
    coupling_destroy(flow->coupling);
    transport_destroy(flow->transport);
    poisson_destroy(flow->poisson);
    for_each_array(flow, mac_free);
    mac_destroy(&flow->mac);
}
