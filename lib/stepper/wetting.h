/* The angles of the ghosts, on walls where a function gives them. */
#ifndef SDPLS_STEPPER_WETTING_H
#define SDPLS_STEPPER_WETTING_H

#include "stepper/stepper.h"

/* Finds the contact points of the tiles' phi, asks for their angles, and leaves in the workspace
 * the cosine for each line that ends on such a wall. Collective, if there is one. */
sdpls_status sdpls_wetting_before_step(sdpls_stepper *stepper);

#endif
