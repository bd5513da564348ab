/* Fluid particles that start on a sphere. They mark the exact interface in any flow. */
#ifndef TESTS_STEPPER_MARKERS_H
#define TESTS_STEPPER_MARKERS_H

#include "support/support.h"

enum { MARKERS = 60 };

struct markers {
    int dim;
    double x[3 * MARKERS]; /* as a velocity callback takes them */
};

struct markers markers_on_sphere(int dim, const double centre[3], double radius);

/* From t = 0 to `end`, by the classical Runge-Kutta method. */
void carry_markers(struct markers *markers, sdpls_velocity_fn value, void *user, double end);

/* Brings them back into the unit box across periodic sides. */
void wrap_markers(struct markers *markers);

/* The largest distance from phi's zero level, and the largest ||grad phi| - 1|. */
struct miss {
    double position, gradient;
};

/* Over the markers in the unit box, of which there must be some. */
struct miss miss_at_markers(const sdpls_field *phi, const struct markers *markers);

#endif
