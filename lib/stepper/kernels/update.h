/* One Runge-Kutta stage of a tile; update.c has the equation. */
#ifndef SDPLS_STEPPER_KERNELS_UPDATE_H
#define SDPLS_STEPPER_KERNELS_UPDATE_H

#include "stepper/kernels/slopes.h"

enum term { TERM_NONE, TERM_BASIC, TERM_RESTORING };

/* What all tiles of a stage share. */
struct update_rule {
    struct flow_layout layout;
    enum term term;
    double dt;     /* including the factor of a separable velocity */
    double weight; /* out = start + weight (now - start + dt rate_of_change) */
    double clamp;  /* bounds |out| */
    double edge;   /* an |out| between this and `clamp` goes on to the one that it is heading for */
    double inverse_spacing[3];
    bool with_cutoff;     /* of the basic source */
    double w1, steepness; /* 1 / (w2 - w1) */
    /* lambda = strain_gain max(|S|, speed_gain |v|), but the restoring term travels at most
     * most_travel times min(|phi|, least_spacing) in a step. */
    double strain_gain, speed_gain, most_travel, least_spacing;
    double farthest; /* the restoring source raises no |phi| beyond this */
};

struct update_tile {
    const struct slopes *slopes; /* one per axis, for a velocity at the centres */
    const double *padded;        /* see neighbours.h; for one on the faces */
    const double *flow;
    const struct cell_set *moving; /* other cells keep their start */
    const double *start, *now;
    double *out;              /* may be `start` */
    struct cell_set *flipped; /* gains the cells where the restoring stage makes a new sign */
    struct lookahead *ahead;
};

/* Returns the largest |out|. */
DECLARE_KERNEL(double, update, (const struct update_rule *rule, const struct update_tile *tile));

#endif
