/* Steps around a solid. Buried cells do not move: before each stage they are continued from the
 * fluid, and so are the host's velocity arrays once per call. Without a solid all of this returns
 * at once. Functions are collective, and give all ranks one status, unless they are said to be
 * local. */
#ifndef SDPLS_STEPPER_IMMERSED_H
#define SDPLS_STEPPER_IMMERSED_H

#include "geometry/solid/solid.h"
#include "velocity/velocity.h"

#include <sdpls/stepper.h>

/* Lasts for one call. */
struct immersed {
    struct solid *solid; /* NULL if phi has none */
    struct patch phi;    /* what to load: the host's phi, with the constant in buried cells */
    double *tilts;       /* per ghost; NULL at a passive wall */
    sdpls_velocity velocity, *host_velocity;
};

/* Before the load; `checked` is this rank's verdict so far. End it whatever the status. */
sdpls_status sdpls_immersed_begin(sdpls_stepper *stepper, sdpls_status checked);
void sdpls_immersed_end(sdpls_stepper *stepper);

/* After the load and after each step: finds the contact points, and continues phi at their angles.
 */
sdpls_status sdpls_immersed_settle(sdpls_stepper *stepper);

/* After the choice of tiles: stores those at the wall, and keeps the buried cells from moving. */
sdpls_status sdpls_immersed_hold(sdpls_stepper *stepper);

/* Continues one copy of phi, for a stage or as geometry does. Collective among neighbours. */
sdpls_status sdpls_immersed_continue(sdpls_stepper *stepper, int copy);
sdpls_status sdpls_immersed_continue_freely(sdpls_stepper *stepper);

#endif
