/* A grid with phi and an output, and shapes whose geometry is known. */
#ifndef TESTS_GEOMETRY_SCENE_H
#define TESTS_GEOMETRY_SCENE_H

#include "support/faces.h"

#define DEGREE (M_PI / 180)

struct scene {
    int dim;
    sdpls_grid *grid;
    sdpls_field *phi, *out;
    double *values, *results; /* of phi and out */
    size_t count;
    int64_t cells[3];
    double spacing[3], h; /* h is the largest spacing, of the means */
    double *faces[3];
};

/* Takes the grid over. */
struct scene scene_on(sdpls_grid *grid, int dim);
/* The box reaches from the origin to `upper`. */
struct scene box_scene(int dim, const int64_t cells[3], const double upper[3]);
struct scene unit_scene(int dim, int64_t cells);
void close_scene(const struct scene *scene);

void scene_centre(const struct scene *scene, size_t index, double x[3]);
void scene_widths(const struct scene *scene, size_t index, double widths[3]);

/* Sets phi to an expression in the centre x[3] and its own present `value`. */
#define SET_PHI(scene, expression)                                                                 \
    for (size_t cell = 0; cell < (scene).count; cell++) {                                          \
        double x[3], value = (scene).values[cell];                                                 \
        scene_centre(&(scene), cell, x);                                                           \
        (void)value;                                                                               \
        (scene).values[cell] = (expression);                                                       \
    }

double distance(int dim, const double a[3], const double b[3]);
double ball_volume(int dim, double radius);
double volume_of(const sdpls_field *phi);

/* What a narrow band of that many cells leaves of phi. */
void clamp_to_band(const struct scene *scene, int cells);

/* Makes a side a wall, and phi a cap on it with that angle. `centre` gives the other coordinates,
 * and receives this one. */
void set_cap(const struct scene *scene, int side, double angle, double radius, double centre[3]);

/* Prints a measured figure if SDPLS_FIGURES is set, and returns it. */
double figure(double value, const char *format, ...) __attribute__((format(printf, 2, 3)));

void add_probe_tests(Suite *suite);
void add_measure_tests(Suite *suite);
void add_curvature_tests(Suite *suite);
void add_pointwise_tests(Suite *suite);
void add_grid_tests(Suite *suite);
void add_one_pass_tests(Suite *suite);
void add_host_tests(Suite *suite);
void add_refusal_tests(Suite *suite);

#endif
