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

/* A Runge-Kutta method in the form of Shu and Osher. */
struct integrator {
    int count;
    struct stage stages[MOST_STAGES];
    double most_travel; /* in cells per step: that of the restoring term, beside the flow's own */
};

struct scheme {
    const char *name;
    void (*slopes)(enum isa isa, const struct slope_arguments *arguments);
    int reach;        /* of the stencil */
    int ghost_degree; /* of the extrapolation at walls and open sides */
    bool on_faces;    /* where it takes the velocity */
    int least_band;
    double cfl; /* the default */
    struct integrator full;
    struct integrator quick; /* for short steps; a count of 0 if there is none */
};

/* NULL if there is no such scheme. */
const struct scheme *sdpls_find_scheme(sdpls_scheme scheme);

#endif
