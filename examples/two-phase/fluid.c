#include "fluid.h"

/* Exact when the two values are equal, which saves the pressure solver its iterations. */
static double mix(const double values[2], double inside_share)
{
    return values[OUTSIDE] + inside_share * (values[INSIDE] - values[OUTSIDE]);
}

/* The share of the line between two neighbouring centres that is inside. */
static double inside_share(const struct flow *flow, int axis, ptrdiff_t low)
{
    double crossing = flow->crossing[axis][low];
    bool starts_inside = flow->phi[low] < 0;
    if (crossing < 0)
        return starts_inside;
    return starts_inside ? crossing : 1 - crossing;
}

/* The density is as sharp as the jump in pressure. The viscosity is an arithmetic mean: a harmonic
 * one lets air slide over water within one cell, and that velocity makes the drop lose volume. */
void fluid_set_properties(struct flow *flow)
{
    const struct mac *mac = &flow->mac;
    const struct problem *problem = &flow->problem;
    for (int axis = 0; axis < 2; axis++)
        FOR_INNER_FACES (c, mac, axis)
            flow->density[axis][c] =
                mix(problem->density, inside_share(flow, axis, c - mac->step[axis]));

    double *mu = flow->viscosity;
    FOR_CELLS (c, mac)
        mu[c] = mix(problem->viscosity, flow->fraction[c]);
    mac_fill_cells(mac, mu);
    ptrdiff_t x = mac->step[0];
    ptrdiff_t y = mac->step[1];
    FOR_CORNERS (c, mac)
        flow->corner_viscosity[c] = (mu[c] + mu[c - x] + mu[c - y] + mu[c - x - y]) / 4;
}
