/* Everything that the host asks of libsdpls. A failure ends the program with its message. */
#ifndef TWO_PHASE_COUPLING_H
#define TWO_PHASE_COUPLING_H

#include "flow.h"

/* Lends the host's arrays to the library, and fills phi, curvature, fraction and crossing. */
struct coupling *coupling_create(struct flow *flow);
void coupling_destroy(struct coupling *coupling);

/* Fills flow->flux for the coming step. */
void coupling_find_fluxes(struct coupling *coupling, double dt);

/* Moves phi with the present velocity, and brings those arrays up to date. */
void coupling_step(struct coupling *coupling, double start, double end);

struct drop_shape {
    double volume, area, centroid[2];
    double gradient_error; /* root mean square of |grad phi| - 1 at the interface */
    double base;           /* the width on the floor; 0 unless it wets one stretch of it */
    int64_t drops;
    double largest_volume; /* of those */
};

struct drop_shape coupling_measure(const struct coupling *coupling);

/* Adds phi, the curvature, the pressure and the centred velocity to a VTK time series. */
void coupling_write_frame(struct coupling *coupling, const char *path, double time);

#endif
