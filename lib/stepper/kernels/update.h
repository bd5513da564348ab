/* One Runge-Kutta stage of a tile; update.c has the equation. */
#ifndef SDPLS_STEPPER_KERNELS_UPDATE_H
#define SDPLS_STEPPER_KERNELS_UPDATE_H

#include "stepper/kernels/limits.h"
#include "stepper/kernels/slopes.h"

enum term { TERM_NONE, TERM_BASIC, TERM_RESTORING };

/* What all tiles of a stage share. */
struct update_rule {
    struct flow_layout layout;
    enum term term;
    double dt;                 /* including the factor of a separable velocity */
    double weight;             /* out = start + weight (now - start + dt rate_of_change) */
    struct limits limits;      /* of a cell of the greatest size */
    double inverse_spacing[3]; /* of a uniform grid */
    bool with_cutoff;          /* of the basic source */
    double w1, steepness;      /* 1 / (w2 - w1) */
    /* lambda = strain_gain max(|S|, sqrt(floor) |v|), but the restoring term travels at most
     * most_travel times min(|phi|, reach) in a step. */
    double strain_gain, most_travel;
    bool rounds_travel; /* it nears that limit without a corner */
    double farthest;    /* the restoring source raises no |phi| beyond this */
};

struct update_tile {
    const struct slopes *slopes; /* one per axis */
    const double
        *padded; /* see neighbours.h; if not NULL, a velocity on the faces uses it instead */
    const struct cell_limits *limits;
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
