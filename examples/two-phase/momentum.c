/* Throughout, u is the component along `axis`, in which the index step is a. The other component
 * is v, and its step is b. */
#include "momentum.h"

#include <math.h>

static void mirror_velocity(struct flow *flow)
{
    mac_mirror_velocity(&flow->mac, flow->velocity[0], 0, flow->problem.no_slip);
    mac_mirror_velocity(&flow->mac, flow->velocity[1], 1, false);
}

/* h * speed * du/ds at u[0], upwind to third order. */
static inline double advection(const double *u, ptrdiff_t s, double speed)
{
    double slope = 8 * (u[s] - u[-s]) - (u[2 * s] - u[-2 * s]);
    double fourth_difference = 6 * u[0] - 4 * (u[s] + u[-s]) + (u[2 * s] + u[-2 * s]);
    return (speed * slope + fabs(speed) * fourth_difference) * (1.0 / 12);
}

static void find_inviscid_acceleration(struct flow *flow, int axis)
{
    const struct mac *mac = &flow->mac;
    const double *u = flow->velocity[axis];
    const double *v = flow->velocity[1 - axis];
    ptrdiff_t a = mac->step[axis];
    ptrdiff_t b = mac->step[1 - axis];
    double per_h = 1 / mac->h;
    double gravity = axis == 1 ? -flow->problem.gravity : 0;
    FOR_INNER_FACES (c, mac, axis) {
        double v_here = (v[c] + v[c - a] + v[c + b] + v[c + b - a]) / 4;
        double carried = advection(u + c, a, u[c]) + advection(u + c, b, v_here);
        flow->inviscid[axis][c] = gravity - per_h * carried + flow->push[axis][c];
    }
}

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

/* Nine tenths of the longest stable step of the viscous stress. For one fluid that is h^2 / (8 nu):
 * with no projection between these steps, compression counts, and it fades twice as fast. */
static double viscous_dt(const struct flow *flow)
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
    return 0.9 * mac->h * mac->h / (2 * greatest);
}

/* Light fluid beside viscous fluid is stiff, so the stress takes several short steps. The last
 * step's push stands in for the coming one meanwhile, and is then taken back. */
void momentum_predict(struct flow *flow, double dt)
{
    const struct mac *mac = &flow->mac;
    mirror_velocity(flow);
    for (int axis = 0; axis < 2; axis++)
        find_inviscid_acceleration(flow, axis);
    int parts = (int)ceil(dt / viscous_dt(flow));
    double part_dt = dt / parts;
    for (int part = 0; part < parts; part++) {
        for (int axis = 0; axis < 2; axis++)
            find_viscous_acceleration(flow, axis);
        for (int axis = 0; axis < 2; axis++) {
            mac_add(mac, axis, part_dt, flow->inviscid[axis], flow->velocity[axis]);
            mac_add(mac, axis, part_dt, flow->viscous[axis], flow->velocity[axis]);
        }
        mirror_velocity(flow);
    }
    for (int axis = 0; axis < 2; axis++)
        mac_add(mac, axis, -dt, flow->push[axis], flow->velocity[axis]);
}
