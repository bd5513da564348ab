#include "phase/rig.h"

#include <stdio.h>

sdpls_grid *grid_of_kind(int kind, int64_t cells)
{
    enum { MOST_CELLS = 256 };
    const int dim = kind == SPACE || kind == STRETCHED_SPACE || kind == THIN ? 3 : 2;
    const int64_t counts[] = {cells, cells, kind == THIN ? 2 : cells};
    const double stretch = kind == STRETCHED || kind == STRETCHED_SPACE ? 0.3 : 0;
    double faces[3][MOST_CELLS + 1];
    sdpls_grid *grid;
    ck_assert_int_le(cells, MOST_CELLS);
    for (int axis = 0; axis < dim; axis++)
        for (int64_t i = 0; i <= counts[axis]; i++) {
            const double x = (double)i / (double)counts[axis], wave = (axis % 2 ? -2 : 2) * M_PI;
            faces[axis][i] = x + stretch * sin(wave * x) / (2 * M_PI);
        }
    OK(sdpls_grid_create_rectilinear(dim, counts, (const double *[]){faces[0], faces[1], faces[2]},
                                     &grid));
    if (kind == AXISYMMETRIC)
        OK(sdpls_grid_set_axisymmetric(grid, 1));
    return grid;
}

struct ball ball_for(int kind, double radius)
{
    return (struct ball){kind == SPACE || kind == STRETCHED_SPACE ? 3 : 2,
                         {0.503, kind == AXISYMMETRIC ? 0 : 0.489, 0.507},
                         radius};
}

double ball_distance(const struct ball *ball, const double x[3])
{
    double square = 0;
    for (int axis = 0; axis < ball->dim; axis++)
        square += (x[axis] - ball->centre[axis]) * (x[axis] - ball->centre[axis]);
    return sqrt(square) - ball->radius;
}

void set_ball(const sdpls_grid *grid, sdpls_field *phi, const struct ball *ball)
{
    double *values = values_of(phi), x[3];
    for (size_t i = 0, count = cell_count(grid); i < count; i++) {
        centre_of(grid, i, x);
        values[i] = ball_distance(ball, x);
    }
}

double ball_error(const sdpls_grid *grid, const sdpls_field *phi, const struct ball *ball,
                  double width)
{
    const double *values = values_of(phi);
    double error = 0, x[3];
    for (size_t i = 0, count = cell_count(grid); i < count; i++) {
        centre_of(grid, i, x);
        if (fabs(ball_distance(ball, x)) <= width)
            error = fmax(error, fabs(values[i] - ball_distance(ball, x)));
    }
    return error;
}

void figure(const char *name, int variant, double value)
{
    if (getenv("SDPLS_FIGURES"))
        printf("%s, %d: %.3g\n", name, variant, value);
    fflush(stdout);
}
