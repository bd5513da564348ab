/* A transport problem with a prescribed flow. Each program fills in one and hands it on. */
#ifndef EXAMPLES_PROBLEM_H
#define EXAMPLES_PROBLEM_H

#include <sdpls.h>

typedef struct {
    const char *name;

    int dim;
    double lower[3], upper[3];
    sdpls_boundary sides[6]; /* indexed by sdpls_side; open unless set */

    /* phi starts as the distance from this sphere, unless `shape` is set. The user pointer of
     * `shape` is the time, a double. */
    double centre[3], radius;
    sdpls_field_fn shape;

    /* v = factor(t) * velocity(x). The user pointer is the run's end time, a double. */
    sdpls_velocity_fn velocity;
    sdpls_velocity_fn gradient;             /* optional, except in track_contact_point() */
    double (*factor)(void *user, double t); /* within [-1, 1]; NULL for a steady flow */

    double contact[3]; /* where the tracked point starts, on the wall y = 0 */
    double wall_band;  /* the width of a band near that wall */

    /* The defaults of the options. Cells are counted along x. */
    double end;
    int cells, finest_study_cells, study_meshes;
    double upwind_cfl;
    double basic_cutoff[2]; /* zeros for none */
} problem;

#endif
