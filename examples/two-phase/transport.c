/* Each face's velocity u belongs to a control volume, which reaches from the centre below the face
 * to the one above it. The same masses m cross its sides in both balances of a step:
 *
 *     mass' = mass - sum(m),        mass' u' = mass u - sum(m u_side).
 *
 * So dense fluid that enters a light volume brings its own velocity, and is not slowed by it.
 *
 * The fluxes go with the cells' fractions, but the pressure acts on a sharp density. So they only
 * decide which share of its mass a volume hands to each neighbour. A volume that the pressure moves
 * as gas then hands out the mass of gas, even if some liquid lies in it. */
#include "transport.h"

#include "common/fail.h"

#include <math.h>
#include <stdlib.h>

/* What a component's control volumes hand out. */
struct profile {
    double *middle;   /* the velocity in the middle of the step; the stream's on a side */
    double *slope[2]; /* its change from one volume to the next, along each axis */
    double *scale;    /* from a mass by the fractions to one by the sharp density; 1 on a side */
};

struct transport {
    struct mac mac;
    double *through_face[2]; /* the mass that crosses a cell's lower faces */
    double *through_side[2]; /* and a control volume's lower sides */
    struct profile profile[2];
};

static void for_each_array(struct transport *transport,
                           void (*visit)(const struct mac *, double **))
{
    for (int axis = 0; axis < 2; axis++) {
        struct profile *profile = &transport->profile[axis];
        double **arrays[] = {&transport->through_face[axis],
                             &transport->through_side[axis],
                             &profile->middle,
                             &profile->scale,
                             &profile->slope[0],
                             &profile->slope[1]};
        for (size_t n = 0; n < sizeof arrays / sizeof *arrays; n++)
            visit(&transport->mac, arrays[n]);
    }
}

struct transport *transport_create(const struct mac *mac, const double stream[2])
{
    struct transport *transport = allocate(1, sizeof *transport);
    transport->mac = *mac;
    for_each_array(transport, mac_allocate);
    for (int axis = 0; axis < 2; axis++) {
        FOR_RANGE (c, mac, -1, mac->cells[0] + 1, -1, mac->cells[1] + 1) {
            transport->profile[axis].middle[c] = stream[axis];
            transport->profile[axis].scale[c] = 1;
        }
    }
    return transport;
}

void transport_destroy(struct transport *transport)
{
    for_each_array(transport, mac_free);
    free(transport);
}

static inline double positive_part(double x)
{
    return (x + fabs(x)) / 2;
}

static inline double smaller(double x, double y)
{
    return x < y ? x : y;
}

/* The monotonised central difference, which makes no new extremes beside a jump. */
static inline double limited_slope(const double *u, ptrdiff_t step)
{
    double below = u[0] - u[-step];
    double above = u[step] - u[0];
    double size = smaller(2 * smaller(fabs(below), fabs(above)), fabs(below + above) / 2);
    return (copysign(0.5, below) + copysign(0.5, above)) * size;
}

static inline double sharp_mass(const struct flow *flow, int axis, ptrdiff_t c)
{
    const struct mac *mac = &flow->mac;
    return flow->density[axis][c] * (mac->volume[c - mac->step[axis]] + mac->volume[c]) / 2;
}

static inline double cell_mass(const struct flow *flow, ptrdiff_t c)
{
    const double *density = flow->problem.density;
    double inside = flow->fraction[c];
    return flow->mac.volume[c] * (density[INSIDE] * inside + density[OUTSIDE] * (1 - inside));
}

static void find_masses_through_faces(const struct flow *flow, int axis, double dt)
{
    const struct mac *mac = &flow->mac;
    const double *density = flow->problem.density;
    const double *u = flow->velocity[axis];
    const double *flux = flow->flux[axis];
    double *mass = flow->transport->through_face[axis];
    FOR_FACES (c, mac, axis) {
        double mass_flux = density[INSIDE] * flux[c] + density[OUTSIDE] * (u[c] - flux[c]);
        mass[c] = dt * mac->area[axis][c] * mass_flux;
    }
    mac_wrap(mac, mass);
}

/* A control volume is half of each of two cells, and so is all that crosses its sides. */
static void find_masses_through_sides(struct transport *transport, int axis)
{
    const struct mac *mac = &transport->mac;
    ptrdiff_t a = mac->step[axis];
    for (int along = 0; along < 2; along++) {
        const double *mass = transport->through_face[along];
        FOR_CORNERS (c, mac)
            transport->through_side[along][c] = (mass[c - a] + mass[c]) / 2;
    }
}

/* The Courant numbers are shares of the mass, not of the volume. What a nearly emptied volume keeps
 * then lies on its profile; with those of the volume, it could be off by the ratio of densities. */
static void find_profiles(const struct flow *flow, int axis)
{
    const struct mac *mac = &flow->mac;
    const struct profile *profile = &flow->transport->profile[axis];
    const double *u = flow->velocity[axis];
    FOR_INNER_FACES (c, mac, axis) {
        double leaving = 0;
        double swept = 0;
        for (int along = 0; along < 2; along++) {
            const double *through = flow->transport->through_side[along];
            ptrdiff_t step = mac->step[along];
            double upward = positive_part(through[c + step]);
            double downward = positive_part(-through[c]);
            profile->slope[along][c] = limited_slope(u + c, step);
            leaving += upward + downward;
            swept += (upward - downward) * profile->slope[along][c];
        }
        double mass = (cell_mass(flow, c - mac->step[axis]) + cell_mass(flow, c)) / 2;
        /* More can leave than was there, if it only passes through a corner. */
        double per_mass = 1 / (mass > leaving ? mass : leaving);
        profile->middle[c] = u[c] - swept * per_mass / 2;
        profile->scale[c] = sharp_mass(flow, axis, c) * per_mass;
    }
    mac_wrap(mac, profile->middle);
    mac_wrap(mac, profile->scale);
    mac_wrap(mac, profile->slope[0]);
    mac_wrap(mac, profile->slope[1]);
}

static void find_change(struct flow *flow, int axis)
{
    const struct mac *mac = &flow->mac;
    const struct profile *profile = &flow->transport->profile[axis];
    const double *middle = profile->middle;
    const double *u = flow->velocity[axis];
    FOR_INNER_FACES (c, mac, axis) {
        double mass = sharp_mass(flow, axis, c);
        double gain = 0; /* of momentum, in a frame that moves with u[c] */
        for (int along = 0; along < 2; along++) {
            const double *through = flow->transport->through_side[along];
            const double *slope = profile->slope[along];
            ptrdiff_t step = mac->step[along];
            for (int upper = 0; upper < 2; upper++) {
                ptrdiff_t high = c + upper * step;
                bool upward = through[high] > 0;
                ptrdiff_t donor = upward ? high - step : high;
                double carried = middle[donor] + (upward ? 0.5 : -0.5) * slope[donor];
                double entering = (upper ? -1 : 1) * through[high] * profile->scale[donor];
                mass += entering;
                gain += entering * (carried - u[c]);
            }
        }
        flow->advected[axis][c] = gain / mass;
    }
}

void transport_momentum(struct flow *flow, double dt)
{
    for (int axis = 0; axis < 2; axis++)
        find_masses_through_faces(flow, axis, dt);
    for (int axis = 0; axis < 2; axis++) {
        find_masses_through_sides(flow->transport, axis);
        find_profiles(flow, axis);
        find_change(flow, axis);
    }
}
