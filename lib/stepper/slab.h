/* During a call, a stepper on a 3D grid with an axis of one cell works on the grid's 2D twin. Its
 * field, velocity and inflows are exchanged for views from there, so nothing else knows of it. */
#ifndef SDPLS_STEPPER_SLAB_H
#define SDPLS_STEPPER_SLAB_H

#include "stepper/stepper.h"

/* One of the host's callbacks, to be called with points of the twin. */
struct lifted_inflow {
    const sdpls_grid *slab;
    struct inflow inflow;
};

struct slab_view {
    sdpls_field *host_phi; /* NULL if the stepper stayed on its own grid */
    sdpls_velocity *host_velocity;
    struct lifted_inflow host_inflow[6];
    struct remainders host_remainders;
    sdpls_field phi;
    sdpls_velocity velocity;
};

void sdpls_slab_enter(sdpls_stepper *stepper, struct slab_view *view);
void sdpls_slab_leave(sdpls_stepper *stepper, struct slab_view *view);

#endif
