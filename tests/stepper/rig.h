/* Flows with known solutions, and the objects of one run. */
#ifndef TESTS_STEPPER_RIG_H
#define TESTS_STEPPER_RIG_H

#include "support/support.h"

/* v = shift + matrix x, with the callbacks below. */
struct linear_flow {
    int dim;
    double shift[3], matrix[3][3];
};

int linear_value(void *user, double t, size_t n, const double *x, double *out);
int linear_gradient(void *user, double t, size_t n, const double *x, double *out);
sdpls_velocity *steady_linear(const struct linear_flow *flow);

/* One turn per unit time about the middle of the unit box, in the x-y plane. */
struct linear_flow rotation(int dim);

/* One closed cell in the unit square: (sin(pi x) cos(pi y), -cos(pi x) sin(pi y)). */
int cell_value(void *user, double t, size_t n, const double *x, double *out);

/* The flow of the vortex case: a fifth of that. */
int vortex_value(void *user, double t, size_t n, const double *x, double *out);

sdpls_velocity *steady(int dim, sdpls_velocity_fn value);

/* Packed arrays of a callback's values at t = 0. */
struct arrays {
    sdpls_velocity *velocity;
    double *component[3];
    size_t count[3];
};

struct arrays sample_arrays(sdpls_grid *grid, sdpls_placement placement, sdpls_velocity_fn value,
                            void *user);
void free_arrays(struct arrays *arrays);

enum { NO_SOURCE = -1 };

struct rig {
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    double *values;
    size_t count;
};

/* Takes over the grid and the velocity. */
struct rig make_rig(sdpls_grid *grid, sdpls_velocity *velocity, int source, sdpls_scheme scheme);
void free_rig(struct rig *rig);

/* The recommended pair: WENO5 and the restoring source. */
struct rig default_rig(sdpls_grid *grid, sdpls_velocity *velocity);

int64_t steps_of(const struct rig *rig);
int64_t cell_steps_of(const struct rig *rig);
double volume_of(const struct rig *rig);

void set_all_sides(sdpls_grid *grid, sdpls_boundary boundary);
double *copy_of_phi(const struct rig *rig);

/* The signed distance from a sphere and its periodic images, in the unit box. */
void set_periodic_sphere(sdpls_field *phi, int dim, const double centre[3], double radius);

/* The largest |phi - distance| to a sphere, over the cells within `reach` of its surface. */
double error_near_sphere(const struct rig *rig, const double centre[3], double radius,
                         double reach);

#endif
