/* Grids of every kind, and a ball on them. */
#ifndef TESTS_PHASE_RIG_H
#define TESTS_PHASE_RIG_H

#include "support/ranks.h"

void add_extension_tests(Suite *suite);

/* All span the unit square or cube. The thin one has 2 cells along z, and the axisymmetric one has
 * y for its radius. Stretched cells are 0.7 to 1.3 times as wide as the mean. */
enum { PLANE, SPACE, STRETCHED, STRETCHED_SPACE, THIN, AXISYMMETRIC, GRID_KINDS };

sdpls_grid *grid_of_kind(int kind, int64_t cells);

/* A ball, or on a thin grid a cylinder along z. */
struct ball {
    int dim;
    double centre[3], radius;
};

/* Near the middle of the box, or of the axis. */
struct ball ball_for(int kind, double radius);
double ball_distance(const struct ball *ball, const double x[3]);
void set_ball(const sdpls_grid *grid, sdpls_field *phi, const struct ball *ball);

/* The largest error of phi within `width` of the ball's surface. */
double ball_error(const sdpls_grid *grid, const sdpls_field *phi, const struct ball *ball,
                  double width);

/* Prints a measured figure if SDPLS_FIGURES is set. */
void figure(const char *name, int variant, double value);

#endif
