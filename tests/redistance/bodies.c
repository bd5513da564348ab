#include "redistance/bodies.h"

#include "support/faces.h"

#include <stdio.h>

const double off_centre[3] = {0.5047, 0.5017, 0.4931};

sdpls_grid *box_grid(int dim, int64_t nx, int64_t ny, int64_t nz)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, (int64_t[]){nx, ny, nz}, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                         &grid));
    return grid;
}

double largest_spacing(const sdpls_grid *grid)
{
    double spacing[3] = {0};
    OK(sdpls_grid_get_extent(grid, NULL, NULL, NULL, spacing));
    return fmax(spacing[0], fmax(spacing[1], spacing[2]));
}

sdpls_field *new_ball(sdpls_grid *grid, const double centre[], double radius)
{
    sdpls_field *ball = new_field(grid);
    OK(sdpls_field_set_sphere(ball, centre, radius));
    return ball;
}

sdpls_field *new_copy(sdpls_grid *grid, const sdpls_field *field)
{
    sdpls_field *copy = new_field(grid);
    OK(sdpls_field_copy(field, copy));
    return copy;
}

sdpls_field *new_spheroid(sdpls_grid *grid, sdpls_field *curvature)
{
    const double a = 0.3, b = 0.2;
    sdpls_field *spheroid = new_field(grid);
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    FOR_EACH_INDEX (i, grid) {
        double x[3];
        centre_of(grid, i, x);
        for (int axis = 0; axis < dim; axis++)
            x[axis] -= off_centre[axis];
        double along = fabs(0.8 * x[0] + 0.6 * x[1]), across = hypot(0.8 * x[1] - 0.6 * x[0], x[2]);
        /* Bisects for the foot (a c, b s), by the tangent of half its angle. */
        double t = 0.5, c = 0, s = 0;
        for (int bit = 2; bit < 32; bit++) {
            c = (1 - t * t) / (1 + t * t);
            s = 2 * t / (1 + t * t);
            t += ((along - a * c) * a * s < (across - b * s) * b * c ? 1.0 : -1.0) / (1U << bit);
        }
        double speed = hypot(a * s, b * c);
        values_of(spheroid)[i] = ((along - a * c) * b * c + (across - b * s) * a * s) / speed;
        if (curvature)
            values_of(curvature)[i] =
                -a * b / (speed * speed * speed) - (dim - 2) * a / (b * speed);
    }
    return spheroid;
}

sdpls_field *new_distorted(sdpls_grid *grid, const sdpls_field *distance)
{
    sdpls_field *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid) {
        double x[3], d = values_of(distance)[i];
        centre_of(grid, i, x);
        values_of(phi)[i] = 7 * d * exp(x[0] + 2 * d);
    }
    return phi;
}

double noise(size_t i)
{
    uint64_t bits = (i + 1) * UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 31) * UINT64_C(0xBF58476D1CE4E5B9);
    return (double)(bits >> 11) / 0x1p53;
}

double error_within(const sdpls_grid *grid, const sdpls_field *phi, const sdpls_field *exact,
                    double reach)
{
    const double *found = values_of(phi), *expected = values_of(exact);
    double h = largest_spacing(grid), error = -1;
    FOR_EACH_INDEX (i, grid)
        if (fabs(expected[i]) < reach * h)
            error = fmax(error, largest_difference(found + i, expected + i, 1));
    ck_assert_msg(error >= 0, "no cell is near the interface");
    return error / h;
}

sdpls_field *new_widths(sdpls_grid *grid, int axis)
{
    int64_t cells[3] = {1, 1, 1};
    OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
    const int64_t stride = (axis > 0 ? cells[0] : 1) * (axis > 1 ? cells[1] : 1);
    sdpls_field *widths = new_field(grid);
    double *faces = faces_of(grid, axis), *values = values_of(widths);
    FOR_EACH_INDEX (i, grid) {
        const int64_t index = (int64_t)i / stride % cells[axis];
        values[i] = faces[index + 1] - faces[index];
    }
    free(faces);
    return widths;
}

sdpls_field *new_sizes(sdpls_grid *grid)
{
    int64_t cells[3] = {0};
    OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
    const bool all_thin = cells[0] < 6 && cells[1] < 6 && cells[2] < 6;
    sdpls_field *sizes = new_field(grid);
    for (int axis = 0; axis < 3; axis++) {
        if (cells[axis] < (all_thin ? 1 : 6))
            continue;
        sdpls_field *widths = new_widths(grid, axis);
        double *size = values_of(sizes), *width = values_of(widths);
        FOR_EACH_INDEX (i, grid)
            size[i] = fmax(size[i], width[i]);
        sdpls_field_destroy(widths);
    }
    return sizes;
}

double local_error(sdpls_grid *grid, const sdpls_field *phi, const sdpls_field *exact, double reach)
{
    sdpls_field *sizes = new_sizes(grid);
    const double *found = values_of(phi), *expected = values_of(exact), *size = values_of(sizes);
    double error = -1;
    FOR_EACH_INDEX (i, grid)
        if (fabs(expected[i]) < reach * size[i])
            error = fmax(error, largest_difference(found + i, expected + i, 1) / size[i]);
    sdpls_field_destroy(sizes);
    ck_assert_msg(error >= 0, "no cell is near the interface");
    return error;
}

void redistance(sdpls_grid *grid, sdpls_field *phi)
{
    sdpls_field *before = new_copy(grid, phi);
    OK(sdpls_field_redistance(phi));
    const double *old = values_of(before), *new = values_of(phi);
    size_t wrong = 0;
    FOR_EACH_INDEX (i, grid)
        wrong += !isfinite(new[i]) || (old[i] < 0) != (new[i] < 0) || (old[i] > 0 && new[i] == 0);
    ck_assert_uint_eq(wrong, 0);
    sdpls_field_destroy(before);
}

void check_figure(const char *name, int dim, double value, double bound)
{
    if (getenv("SDPLS_FIGURES"))
        printf("%dD %-44s %.1e\n", dim, name, value);
    ck_assert_msg(value <= bound, "%dD %s: %g exceeds %g", dim, name, value, bound);
}
