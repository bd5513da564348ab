/* Motion along the normals, at a speed F that the host knows beside the interface.
 *
 * Each step extends F to all cells that move (extend.c), and solves phi_t + F |grad phi| = 0 for
 * half of dt before the flow's stages and for half after them (move.c), which is of second order.
 * Conservation stands between the halves, and so keeps the volume that the speed has made. */
#ifndef SDPLS_STEPPER_NORMAL_SPEED_NORMAL_SPEED_H
#define SDPLS_STEPPER_NORMAL_SPEED_NORMAL_SPEED_H

#include "base/status.h"

#include <sdpls/stepper.h>
#include <stdbool.h>

struct extended_speed;
struct fastest_cell;

struct normal_speed {
    sdpls_field *field; /* NULL if there is none */
    double rate;        /* its part of the present step's CFL rate, over all ranks */
};

void sdpls_extended_speed_destroy(struct extended_speed *extended);

/* All of these are collective, and do nothing without a speed. */

/* Extends the speed over the chosen tiles, and finds its rate. The first step of a call reads the
 * host's field. Later ones, for which that is out of date, read the last step's extension. */
sdpls_status sdpls_speed_extend(sdpls_stepper *stepper, bool is_first_step);

/* Leaves the stepper's halo up to date. */
sdpls_status sdpls_speed_move(sdpls_stepper *stepper, double dt);

/* Finds the cell that sets that rate, which must not be 0. */
sdpls_status sdpls_speed_fastest_cell(const sdpls_stepper *stepper, struct fastest_cell *fastest);

#endif
