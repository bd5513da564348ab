/* A level-set function with a solid, and the exact shapes that the tests of solids share. */
#ifndef TESTS_SOLID_RIG_H
#define TESTS_SOLID_RIG_H

#include "support/ranks.h"

#define PI 3.14159265358979323846
#define DEGREE (PI / 180)

struct rig {
    sdpls_grid *grid;
    sdpls_field *phi, *solid, *out;
    int dim;
    size_t count;
};

/* Takes over the grid. phi has no solid yet. */
struct rig rig_on(sdpls_grid *grid);
void rig_free(struct rig *rig);

/* A box from the origin on, of cells of size 1. */
sdpls_grid *box_of(int dim, int64_t nx, int64_t ny, int64_t nz);

/* The unit square, with cells that grow by a factor of 2 along x and shrink by it along y. */
sdpls_grid *stretched_square(int64_t cells);

/* A cap of a ball on the plane through `foot`, with the unit normal pointing into the fluid. */
void set_cap(struct rig *rig, const double foot[3], const double normal[3], double radius,
             double angle);

/* Overwrites phi wherever the centre lies in the solid. */
void spoil_buried(struct rig *rig, double value);

double volume_of(const sdpls_field *phi);

/* The largest difference of a contact point's angle from this one. There must be points. */
double angle_error(const sdpls_field *phi, double angle);

/* A WENO5 stepper with the restoring source. It takes over the velocity. */
sdpls_stepper *stepper_of(sdpls_field *phi, sdpls_velocity *velocity, int band);
sdpls_velocity *steady(int dim, sdpls_velocity_fn formula, void *user);

/* Prints the value if SDPLS_FIGURES is set, and returns it. */
double figure(const char *name, double setting, double value);

void add_host_tests(Suite *suite);
void add_shape_tests(Suite *suite);
void add_transport_tests(Suite *suite);

#endif
