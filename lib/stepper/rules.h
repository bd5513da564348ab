/* The method's constants: turns a stepper's settings into what the kernels are told. */
#ifndef SDPLS_STEPPER_RULES_H
#define SDPLS_STEPPER_RULES_H

#include "stepper/kernels/update.h"
#include "stepper/stepper.h"

/* Where phi levels off, for a band or a restoring source's cut-off. */
struct levelling sdpls_levelling(const sdpls_stepper *stepper);

/* See struct tiles. */
double sdpls_band_edge(const sdpls_stepper *stepper);

/* Whether the ghosts of a side depend on the way in which the fluid crosses it. */
static inline bool sdpls_side_follows_flow(const sdpls_stepper *stepper, int side)
{
    /* The published scheme's ghosts serve only its source. */
    return stepper->inflow[side].function ||
           (stepper->grid->sides[side].kind == SDPLS_BOUNDARY_OPEN && !is_published(stepper));
}

/* `dt` includes the factor of a separable velocity. */
struct ghost_rule sdpls_ghost_rule(const sdpls_stepper *stepper, int side, double dt);

/* `courant` is dt times the rate. */
const struct integrator *sdpls_integrator(const sdpls_stepper *stepper, double courant);
struct update_rule sdpls_update_rule(const sdpls_stepper *stepper, double dt, double courant,
                                     int stage);

#endif
