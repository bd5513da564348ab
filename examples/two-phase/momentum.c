/* Throughout, u is the component along `axis`, in which the index step is a. The other component
 * is v, and its step is b. */
#include "momentum.h"

#include "viscosity.h"

#include <math.h>

/* h * speed * du/ds at u[0], upwind to third order. */
static inline double advection(const double *u, ptrdiff_t s, double speed)
{
    double slope = 8 * (u[s] - u[-s]) - (u[2 * s] - u[-2 * s]);
    double fourth_difference = 6 * u[0] - 4 * (u[s] + u[-s]) + (u[2 * s] + u[-2 * s]);
    return (speed * slope + fabs(speed) * fourth_difference) * (1.0 / 12);
}

static void advect_velocity(struct flow *flow, int axis, double dt)
{
    const struct mac *mac = &flow->mac;
    const double *u = flow->velocity[axis];
    const double *v = flow->velocity[1 - axis];
    ptrdiff_t a = mac->step[axis];
    ptrdiff_t b = mac->step[1 - axis];
    FOR_INNER_FACES (c, mac, axis) {
        double v_here = (v[c] + v[c - a] + v[c + b] + v[c + b - a]) / 4;
        double carried = advection(u + c, a, u[c]) / mac->distance[axis][c] +
                         advection(u + c, b, v_here) / mac->width[1 - axis][c];
        flow->advected[axis][c] = -dt * carried;
    }
}

/* The viscous stress must see the whole balance of forces. So the last step's push stands in for
 * the coming one meanwhile, and is then taken back. */
void momentum_predict(struct flow *flow, double dt)
{
    const struct mac *mac = &flow->mac;
    double per_dt = 1 / dt;
    for (int axis = 0; axis < 2; axis++) {
        if (flow->method.momentum == ADVECTIVE)
            advect_velocity(flow, axis, dt);
        double gravity = flow->problem.gravity[axis];
        FOR_INNER_FACES (c, mac, axis)
            flow->inviscid[axis][c] =
                gravity + per_dt * flow->advected[axis][c] + flow->push[axis][c];
    }
    viscosity_advance(flow, dt);
    for (int axis = 0; axis < 2; axis++)
        FOR_INNER_FACES (c, mac, axis)
            flow->velocity[axis][c] -= dt * flow->push[axis][c];
}
