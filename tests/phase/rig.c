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

static int flow_of_growth(void *user, double t, size_t n, const double *x, double *v)
{
    const struct growth *growth = user;
    (void)t;
    for (size_t axis = 0; axis < (size_t)growth->dim; axis++)
        for (size_t i = axis * n; i < (axis + 1) * n; i++)
            v[i] = growth->stream[axis] + growth->expansion * (x[i] - growth->ball.centre[axis]);
    return 0;
}

void open_growth(struct growth *growth, sdpls_grid *grid, struct ball ball, sdpls_scheme scheme)
{
    sdpls_velocity *velocity;
    sdpls_source *source;
    double spacing[3];
    *growth = (struct growth){.grid = grid, .phi = new_field(grid), .speed = new_field(grid)};
    OK(sdpls_grid_get_dim(grid, &growth->dim));
    OK(sdpls_grid_get_extent(grid, NULL, NULL, NULL, spacing));
    growth->ball = ball;
    growth->h = spacing[0];
    set_ball(grid, growth->phi, &ball);
    OK(sdpls_velocity_create_callback(growth->dim, flow_of_growth, NULL, growth, &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(growth->phi, velocity, source, scheme, &growth->stepper));
    OK(sdpls_stepper_set_normal_speed(growth->stepper, growth->speed));
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
}

void close_growth(struct growth *growth)
{
    sdpls_field_destroy(growth->speed);
    sdpls_field_destroy(growth->phi);
    sdpls_stepper_destroy(growth->stepper);
    sdpls_grid_destroy(growth->grid);
}

void set_speed(const struct growth *growth, double speed)
{
    const double *phi = values_of(growth->phi);
    double *values = values_of(growth->speed);
    for (size_t i = 0, count = cell_count(growth->grid); i < count; i++)
        values[i] = fabs(phi[i]) <= 1.5 * growth->h ? speed : NAN;
}

void figure(const char *name, int variant, double value)
{
    if (getenv("SDPLS_FIGURES"))
        printf("%s, %d: %.3g\n", name, variant, value);
    fflush(stdout);
}
