/* What the host says lies beyond the sides through which fluid enters. */
#ifndef SDPLS_STEPPER_INFLOW_H
#define SDPLS_STEPPER_INFLOW_H

#include "stepper/flow/flow.h"

/* The layers of cells beside an inflow. They always move, even beyond a band. */
struct box sdpls_inflow_layers(const sdpls_stepper *stepper, int side);

/* A bit for each side that has an inflow. */
unsigned sdpls_inflow_sides(const sdpls_stepper *stepper);

/* Refuses an inflow whose side is no longer open. */
sdpls_status sdpls_inflow_check(const sdpls_stepper *stepper);

/* Makes room in the workspace for the ghosts that this rank's stencils read. */
sdpls_status sdpls_inflow_allocate(sdpls_stepper *stepper);

/* Fills those ghosts for a time. Local. */
sdpls_status sdpls_inflow_sample(const sdpls_stepper *stepper, double t);

/* An entering interface may be nearer to the cells beside its side than phi says, as in a box that
 * starts empty. This lowers them, so that no jump meets it. */
void sdpls_inflow_announce(const sdpls_stepper *stepper, const struct flow_moment *moment);

#endif
