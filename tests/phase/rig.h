/* Grids of every kind, and a ball on them. */
#ifndef TESTS_PHASE_RIG_H
#define TESTS_PHASE_RIG_H

#include "support/ranks.h"

void add_extension_tests(Suite *suite);
void add_speed_tests(Suite *suite);
void add_jump_tests(Suite *suite);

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

/* A ball that moves in a flow of u + expansion (x - centre), with the restoring source. */
struct growth {
    sdpls_grid *grid;
    sdpls_field *phi, *speed;
    sdpls_stepper *stepper;
    struct ball ball;
    double h, stream[3], expansion;
    int dim;
};

/* It takes the grid over, and must stay where it is. The speed is set, and all 0. */
void open_growth(struct growth *growth, sdpls_grid *grid, struct ball ball, sdpls_scheme scheme);
void close_growth(struct growth *growth);

/* Sets the speed within 1.5 cells of the interface, and NaN elsewhere. */
void set_speed(const struct growth *growth, double speed);

/* Prints a measured figure if SDPLS_FIGURES is set. */
void figure(const char *name, int variant, double value);

#endif
