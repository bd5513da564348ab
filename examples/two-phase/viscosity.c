/* The index step along `axis` is a, and along the other one b. */
#include "viscosity.h"

#include <math.h>

/* The stress 2 mu S, times the girth where it acts. */
static void find_stresses(struct flow *flow)
{
    const struct mac *mac = &flow->mac;
    for (int axis = 0; axis < 2; axis++) {
        const double *u = flow->velocity[axis];
        ptrdiff_t a = mac->step[axis];
        FOR_CELLS (c, mac)
            flow->normal_stress[axis][c] =
                mac->girth[c] * 2 * flow->viscosity[c] * (u[c + a] - u[c]) / mac->width[axis][c];
        mac_wrap(mac, flow->normal_stress[axis]);
    }
    const double *u = flow->velocity[0];
    const double *v = flow->velocity[1];
    FOR_CORNERS (c, mac) {
        double shear = (u[c] - u[c - mac->step[1]]) / mac->distance[1][c] +
                       (v[c] - v[c - 1]) / mac->distance[0][c];
        flow->shear_stress[c] = mac->corner_girth[c] * flow->corner_viscosity[c] * shear;
    }
}

/* A ring that widens is stretched along its girth, and pulls back with 2 mu u / x^2. */
static inline double hoop_drag(const struct flow *flow, int axis, ptrdiff_t c)
{
    return axis == 0 ? (flow->viscosity[c - 1] + flow->viscosity[c]) * flow->mac.hoop[c] : 0;
}

static void find_viscous_acceleration(struct flow *flow, int axis)
{
    const struct mac *mac = &flow->mac;
    const double *normal = flow->normal_stress[axis];
    const double *shear = flow->shear_stress;
    ptrdiff_t a = mac->step[axis];
    ptrdiff_t b = mac->step[1 - axis];
    FOR_INNER_FACES (c, mac, axis) {
        double volume = mac->area[axis][c] * mac->distance[axis][c];
        double force = (normal[c] - normal[c - a]) * mac->width[1 - axis][c] +
                       (shear[c + b] - shear[c]) * mac->distance[axis][c] -
                       volume * hoop_drag(flow, axis, c) * flow->velocity[axis][c];
        flow->viscous[axis][c] = force / (flow->density[axis][c] * volume);
    }
}

/* The inverse of nine tenths of forward Euler's longest stable step. For one fluid that step is
 * h^2 / (8 nu): with no projection between the stages, compression counts, and it fades twice as
 * fast. */
static double stiffness(const struct flow *flow)
{
    const struct mac *mac = &flow->mac;
    double greatest = 0;
    for (int axis = 0; axis < 2; axis++) {
        ptrdiff_t a = mac->step[axis];
        ptrdiff_t b = mac->step[1 - axis];
        FOR_INNER_FACES (c, mac, axis) {
            double along = mac->distance[axis][c];
            double across = mac->width[1 - axis][c];
            double drag =
                (flow->viscosity[c] + flow->viscosity[c - a]) / (along * along) +
                (flow->corner_viscosity[c] + flow->corner_viscosity[c + b]) / (across * across) +
                hoop_drag(flow, axis, c) / 2;
            if (drag > greatest * flow->density[axis][c])
                greatest = drag / flow->density[axis][c];
        }
    }
    return 2 * greatest / 0.9;
}

/* The first-order Runge-Kutta-Legendre method. Its s stages follow the recurrence of the Legendre
 * polynomials, and are stable for as long as s (s + 1) / 2 steps of forward Euler. */
void viscosity_advance(struct flow *flow, double dt)
{
    const struct mac *mac = &flow->mac;
    double stages = fmax(1, ceil(sqrt(0.25 + 2 * dt * stiffness(flow)) - 0.5));
    double euler_dt = 2 * dt / (stages * (stages + 1));
    for (int stage = 1; stage <= stages; stage++) {
        double inertia = (stage - 1.0) / stage;
        double stage_dt = (1 + inertia) * euler_dt;
        find_stresses(flow);
        for (int axis = 0; axis < 2; axis++)
            find_viscous_acceleration(flow, axis);
        for (int axis = 0; axis < 2; axis++) {
            double *u = flow->velocity[axis];
            double *change = flow->stage_change[axis];
            FOR_INNER_FACES (c, mac, axis) {
                change[c] = inertia * change[c] +
                            stage_dt * (flow->inviscid[axis][c] + flow->viscous[axis][c]);
                u[c] += change[c];
            }
        }
        flow_fill_velocity(flow);
    }
}
