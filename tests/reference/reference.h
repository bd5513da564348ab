/* The method of doc/method.md in plain loops, for a dense, uniform grid and a velocity that is a
 * formula. It shares no code and no constant with the library, whose kernels must agree with it. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include "stepper/rig.h"

struct problem {
    int dim;
    int64_t cells[3]; /* 1 along an axis that is not used */
    double size[3];   /* the box starts at the origin */
    sdpls_boundary sides[6];
    double angles[6]; /* 0 where none is prescribed */
    sdpls_velocity_fn velocity, gradient;
    void *user;
    sdpls_scheme scheme;
    int stages;    /* 1 is forward Euler, 2 Heun's method, and 3 that of Shu and Osher */
    int source;    /* an sdpls_source_kind, or NO_SOURCE */
    double w1, w2; /* the cut-off of the basic source; 0 for none */
};

/* The largest rate of any cell; dt times this is the CFL number. */
double reference_rate(const struct problem *problem, double t);

/* phi is packed, with x fastest. */
void reference_step(const struct problem *problem, double *phi, double t, double dt);

#endif
