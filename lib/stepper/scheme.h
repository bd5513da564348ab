/* What a stepper needs to know of a scheme. */
#ifndef SDPLS_STEPPER_SCHEME_H
#define SDPLS_STEPPER_SCHEME_H

#include "stepper/kernels/slopes.h"

#include <sdpls/stepper.h>

enum { MOST_STAGES = 3 };

struct stage {
    double offset; /* of its time, in steps */
    double weight; /* see struct update_rule */
};

struct scheme {
    const char *name;
    void (*slopes)(enum isa isa, const struct slope_arguments *arguments);
    int reach;        /* of the stencil */
    int ghost_degree; /* of the extrapolation at walls and open sides */
    bool on_faces;    /* where it takes the velocity */
    int least_band;
    double cfl; /* the default */
    int stage_count;
    struct stage stages[MOST_STAGES];
};

/* NULL if there is no such scheme. */
const struct scheme *sdpls_find_scheme(sdpls_scheme scheme);

#endif
