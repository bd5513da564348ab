#include "solid.h"

#include "common/fail.h"

void solid_immerse(struct flow *flow, sdpls_grid *grid, sdpls_field *phi, sdpls_field *distance)
{
    const struct mac *mac = &flow->mac;
    const ptrdiff_t strides[] = {mac->step[0], mac->step[1], mac->step[0], mac->step[1]};
    sdpls_field *cells;
    check(sdpls_field_wrap(grid, flow->covered_cell, mac->step, &cells));
    check(sdpls_field_copy(distance, cells));
    mac_wrap(mac, flow->covered_cell);
    for (int axis = 0; axis < 2; axis++)
        FOR_INNER_FACES (c, mac, axis)
            flow->shut[axis][c] =
                flow->covered_cell[c] < 0 || flow->covered_cell[c - mac->step[axis]] < 0;
    flow->has_solid = true;

    check(sdpls_field_set_solid(phi, distance, flow->problem.contact_angle));
    check(sdpls_field_fraction(distance, cells));
    check(sdpls_field_face_fractions(distance, flow->covered_face, strides));
    sdpls_field_destroy(distance); /* phi keeps it alive */
    sdpls_field_destroy(cells);
}

void solid_stop_flow(struct flow *flow)
{
    for (int axis = 0; axis < 2 && flow->has_solid; axis++)
        FOR_INNER_FACES (c, &flow->mac, axis)
            flow->velocity[axis][c] *= 1 - flow->shut[axis][c];
}

static double share_of_fluid(double amount, double covered)
{
    return covered < 1 ? amount / (1 - covered) : 0;
}

void solid_fill_up_fractions(struct flow *flow)
{
    if (flow->has_solid)
        FOR_CELLS (c, &flow->mac)
            flow->fraction[c] = share_of_fluid(flow->fraction[c], flow->covered_cell[c]);
}

void solid_fill_up_fluxes(struct flow *flow)
{
    for (int axis = 0; axis < 2 && flow->has_solid; axis++)
        FOR_FACES (c, &flow->mac, axis)
            flow->flux[axis][c] = share_of_fluid(flow->flux[axis][c], flow->covered_face[axis][c]);
}
