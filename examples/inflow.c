/* A stream carries a drop into a box that starts empty. */
#include "common/fail.h"

#include <math.h>
#include <stdio.h>

static const double speed = 1, radius = 0.2;

static int stream(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t, (void)x;
    for (size_t i = 0; i < n; i++) {
        v[i] = speed;
        v[n + i] = 0;
    }
    return 0;
}

static int coming_drop(void *user, double t, size_t n, const double *x, double *phi)
{
    (void)user;
    for (size_t i = 0; i < n; i++)
        phi[i] = hypot(x[i] + 0.3 - speed * t, x[n + i] - 0.5) - radius;
    return 0;
}

static int empty(void *user, size_t n, const double *x, double *phi)
{
    (void)user, (void)x;
    for (size_t i = 0; i < n; i++)
        phi[i] = 1;
    return 0;
}

int main(void)
{
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    check(sdpls_grid_create(2, (int64_t[]){64, 64}, (double[]){0, 0}, (double[]){1, 1}, &grid));
    check(sdpls_field_create(grid, &phi));
    check(sdpls_field_fill(phi, empty, NULL));
    check(sdpls_velocity_create_callback(2, stream, NULL, NULL, &velocity));
    check(sdpls_velocity_set_separable(velocity, NULL));
    check(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    check(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    check(sdpls_stepper_set_band(stepper, 8));

    check(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER, coming_drop, NULL));
    check(sdpls_stepper_advance(stepper, 0, 0.8));

    double area;
    check(sdpls_field_volume(phi, &area));
    printf("area %.6f (exact %.6f)\n", area, acos(-1) * radius * radius);

    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    return 0;
}
