/* Redistancing from the cell fractions of a ball of 12.8 cells, which are integrated here. */
#include "redistance/bodies.h"
#include "support/faces.h"

#include <stdio.h>

enum { COARSE = 32, SLICES = 12 };
static const double radius = 0.4;

/* The integral of sqrt(r^2 - x^2) from 0 to x. */
static double under_arc(double x, double r)
{
    return (x * sqrt(r * r - x * x) + r * r * asin(x / r)) / 2;
}

/* The signed area of a disc within the rectangle from its centre to (x, y). */
static double corner_area(double x, double y, double r)
{
    const double wide = fmin(fabs(x), r), high = fmin(fabs(y), r);
    const double full = fmin(wide, sqrt(r * r - high * high));
    return copysign(full * high + under_arc(wide, r) - under_arc(full, r), x * y);
}

static double disc_fraction(double x, double y, double dx, double dy, double r)
{
    return (corner_area(x + dx / 2, y + dy / 2, r) - corner_area(x - dx / 2, y + dy / 2, r) -
            corner_area(x + dx / 2, y - dy / 2, r) + corner_area(x - dx / 2, y - dy / 2, r)) /
           (dx * dy);
}

/* The midpoint rule, along the axis on which the slices change least. */
static double ball_fraction(const double x[3], const double width[3])
{
    int c = 0;
    for (int axis = 1; axis < 3; axis++)
        if (fabs(x[axis]) * width[axis] < fabs(x[c]) * width[c])
            c = axis;
    const int a = (c + 1) % 3, b = (c + 2) % 3;
    double sum = 0;
    for (int slice = 0; slice < SLICES; slice++) {
        const double z = x[c] + ((slice + 0.5) / SLICES - 0.5) * width[c];
        sum += disc_fraction(x[a], x[b], width[a], width[b],
                             sqrt(fmax(radius * radius - z * z, 1e-30)));
    }
    return sum / SLICES;
}

/* Of a cell's ring, in the body that the disc sweeps out. The radius is along x. */
static double ring_fraction(const double x[3], const double width[3], double centre)
{
    enum { RINGS = 400 };
    const double inner = centre + x[0] - width[0] / 2, outer = inner + width[0];
    double sum = 0;
    for (int slice = 0; slice < RINGS; slice++) {
        const double z = x[1] + ((slice + 0.5) / RINGS - 0.5) * width[1];
        const double half = sqrt(fmax(radius * radius - z * z, 0));
        const double from = fmax(centre - half, inner), to = fmin(centre + half, outer);
        sum += to > from ? to * to - from * from : 0;
    }
    return sum / (RINGS * (outer * outer - inner * inner));
}

/* With `reach`, only the cells that near count, each in its own size. */
static double error_at(sdpls_grid *grid, int dim, const double centre[3], double wisps,
                       double reach)
{
    int radial;
    OK(sdpls_grid_get_axisymmetric(grid, &radial));
    sdpls_field *widths[3] = {new_widths(grid, 0), new_widths(grid, 1), new_widths(grid, dim - 1)};
    sdpls_field *ball = new_ball(grid, centre, radius), *phi = new_field(grid);
    FOR_EACH_INDEX (i, grid) {
        double x[3], fraction = values_of(ball)[i] < 0;
        if (fabs(values_of(ball)[i]) < 2.0 / COARSE) {
            const double width[] = {values_of(widths[0])[i], values_of(widths[1])[i],
                                    values_of(widths[2])[i]};
            centre_of(grid, i, x);
            for (int axis = 0; axis < dim; axis++)
                x[axis] -= centre[axis];
            fraction = radial == 0 ? ring_fraction(x, width, centre[0])
                       : dim == 2  ? disc_fraction(x[0], x[1], width[0], width[1], radius)
                                   : ball_fraction(x, width);
        }
        values_of(phi)[i] = 0.5 - fraction + wisps * (2 * noise(i) - 1);
    }
    redistance(grid, phi);
    /* A ring is half full beyond its centre, and a cell in between must keep its wrong sign. */
    if (radial == 0)
        FOR_EACH_INDEX (i, grid)
            values_of(ball)[i] = copysign(values_of(ball)[i], values_of(phi)[i]);
    const double error =
        reach > 0 ? local_error(grid, phi, ball, reach) : error_within(grid, phi, ball, 1e9);
    for (int axis = 0; axis < 3; axis++)
        sdpls_field_destroy(widths[axis]);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(ball);
    return error;
}

/* `finer` is how much narrower the cells are along each axis. 3D is slow, and has fewer positions.
 */
static void check_positions(int dim, const double finer[3], double wisps, size_t long_positions)
{
    const char *setting = getenv("SDPLS_LONG_TESTS");
    const size_t positions = dim == 2                               ? 40
                             : setting && strcmp(setting, "1") == 0 ? long_positions
                                                                    : 1;
    sdpls_grid *grid = box_grid(dim, lround(COARSE * finer[0]), lround(COARSE * finer[1]),
                                lround(COARSE * finer[2]));
    double worst = 0;
    for (size_t position = 0; position < positions; position++) {
        double centre[3];
        for (size_t axis = 0; axis < 3; axis++)
            centre[axis] = 0.5 + (noise(3 * position + axis) - 0.5) / COARSE;
        worst = fmax(worst, error_at(grid, dim, centre, wisps, 0));
    }
    char name[80];
    (void)snprintf(name, sizeof name, "fractions, %g:%g:%g, wisps of %g", finer[0], finer[1],
                   finer[2], wisps);
    check_figure(name, dim, worst, 0.02);
    sdpls_grid_destroy(grid);
}

START_TEST(fractions_may_have_wisps)
{
    check_positions(2 + _i % 2, (double[]){1, 1, 1}, (double[]){0, 3e-5, 1e-3}[_i / 2], 40);
}
END_TEST

START_TEST(fractions_may_lie_in_unequal_cells)
{
    const double finer[][3] = {{1, 1.5, 1}, {2, 1, 1}, {1, 3, 2}, {4, 1, 1}};
    check_positions(2 + _i % 2, finer[_i / 2], 0, 8);
}
END_TEST

/* The coarsest cells are about those of the other tests. */
START_TEST(fractions_may_lie_in_stretched_cells)
{
    const int dim = 2 + _i % 2;
    const enum stretching kind =
        (enum stretching[]){SMOOTH_FACES, GEOMETRIC_FACES, JUMPING_FACES}[_i / 2];
    sdpls_grid *grid = stretched_unit_grid(dim, kind == JUMPING_FACES ? 43 : 52, kind,
                                           kind == JUMPING_FACES ? 2 : 3);
    double worst = 0;
    for (size_t position = 0; position < (dim == 2 ? 40 : 1); position++) {
        double centre[3];
        for (size_t axis = 0; axis < 3; axis++)
            centre[axis] = 0.5 + (noise(3 * position + axis) - 0.5) / COARSE;
        worst = fmax(worst, error_at(grid, dim, centre, 3e-5, 2));
    }
    check_figure("fractions, stretched", dim, worst, 0.02);
    sdpls_grid_destroy(grid);
}
END_TEST

/* A sphere, and a torus whose hole has a radius of 3 cells. */
START_TEST(fractions_may_be_those_of_rings)
{
    sdpls_grid *grid =
        _i < 2 ? unit_grid(2, COARSE) : stretched_unit_grid(2, 52, GEOMETRIC_FACES, 3);
    OK(sdpls_grid_set_axisymmetric(grid, 0));
    double worst = 0;
    for (size_t position = 0; position < 20; position++) {
        const double r = _i % 2 ? radius + (3 + noise(2 * position)) / COARSE : 0;
        const double centre[3] = {r, 0.5 + noise(2 * position + 1) / COARSE};
        worst = fmax(worst, error_at(grid, 2, centre, 0, 2));
    }
    check_figure(_i % 2 ? "fractions, torus" : "fractions, sphere on the axis", 2, worst, 2e-3);
    sdpls_grid_destroy(grid);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("fractions");
    TCase *tcase = add_case(suite, "fractions");
    tcase_add_loop_test(tcase, fractions_may_have_wisps, 0, 6);
    tcase_add_loop_test(tcase, fractions_may_lie_in_unequal_cells, 0, 8);
    tcase_add_loop_test(tcase, fractions_may_lie_in_stretched_cells, 0, 6);
    tcase_add_loop_test(tcase, fractions_may_be_those_of_rings, 0, 4);
    return suite;
}
