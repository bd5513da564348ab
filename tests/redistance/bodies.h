/* Shapes whose distance is known, and ways to spoil it. */
#ifndef TESTS_REDISTANCE_BODIES_H
#define TESTS_REDISTANCE_BODIES_H

#include "support/support.h"

#define FOR_EACH_INDEX(i, grid) for (size_t i = 0, count = cell_count(grid); (i) < count; (i)++)

/* No plane of symmetry passes through centres or faces. */
extern const double off_centre[3];

/* The unit box with these cells. */
sdpls_grid *box_grid(int dim, int64_t nx, int64_t ny, int64_t nz);
double largest_spacing(const sdpls_grid *grid);

sdpls_field *new_ball(sdpls_grid *grid, const double centre[], double radius);
sdpls_field *new_copy(sdpls_grid *grid, const sdpls_field *field);

/* A tilted spheroid with the semi-axes 0.3 and 0.2; may be NULL: its curvature at the nearest
 * point. */
sdpls_field *new_spheroid(sdpls_grid *grid, sdpls_field *curvature);

/* The same zero level, with a slope that varies along it from 7 to 19. */
sdpls_field *new_distorted(sdpls_grid *grid, const sdpls_field *distance);

/* A fixed sequence from 0 to 1. */
double noise(size_t i);

/* The largest difference in the cells within `reach` of the interface; both in cells. */
double error_within(const sdpls_grid *grid, const sdpls_field *phi, const sdpls_field *exact,
                    double reach);

/* Each cell's width along an axis, and the largest of those along the axes of 6 cells or more. */
sdpls_field *new_widths(sdpls_grid *grid, int axis);
sdpls_field *new_sizes(sdpls_grid *grid);

/* As error_within, but both count each cell's own size. */
double local_error(sdpls_grid *grid, const sdpls_field *phi, const sdpls_field *exact,
                   double reach);

/* Redistances, and checks that no sign changes. */
void redistance(sdpls_grid *grid, sdpls_field *phi);

/* As AT_MOST, and prints the figure if SDPLS_FIGURES is set. */
void check_figure(const char *name, int dim, double value, double bound);

#endif
