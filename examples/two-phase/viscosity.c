/* Throughout, u is the component along `axis`, in which the index step is a. The other component
 * is v, and its step is b. */
#include "viscosity.h"

#include <math.h>

static void find_viscous_acceleration(struct flow *flow, int axis)
{
    const struct mac *mac = &flow->mac;
    const double *u = flow->velocity[axis];
    const double *v = flow->velocity[1 - axis];
    const double *mu = flow->viscosity;
    const double *corner_mu = flow->corner_viscosity;
    ptrdiff_t a = mac->step[axis];
    ptrdiff_t b = mac->step[1 - axis];
    double area = mac->h * mac->h;
    FOR_INNER_FACES (c, mac, axis) {
        double normal = 2 * (mu[c] * (u[c + a] - u[c]) - mu[c - a] * (u[c] - u[c - a]));
        double shear = corner_mu[c + b] * (u[c + b] - u[c] + v[c + b] - v[c + b - a]) -
                       corner_mu[c] * (u[c] - u[c - b] + v[c] - v[c - a]);
        flow->viscous[axis][c] = (normal + shear) / (flow->density[axis][c] * area);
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
            double mu = flow->viscosity[c] + flow->viscosity[c - a] + flow->corner_viscosity[c] +
                        flow->corner_viscosity[c + b];
            if (mu > greatest * flow->density[axis][c])
                greatest = mu / flow->density[axis][c];
        }
    }
    return 2 * greatest / (0.9 * mac->h * mac->h);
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
