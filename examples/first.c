/* A vortex stretches a drop, and phi stays a signed distance without any reinitialisation. */
#include <math.h>
#include <sdpls.h>
#include <stdio.h>

static int vortex(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    const double pi = acos(-1), *y = x + n;
    for (size_t i = 0; i < n; i++) {
        v[i] = -sin(pi * x[i]) * cos(pi * y[i]);
        v[n + i] = cos(pi * x[i]) * sin(pi * y[i]);
    }
    return 0;
}

int main(void)
{
    sdpls_grid *grid = NULL;
    sdpls_field *phi = NULL;
    sdpls_velocity *velocity = NULL;
    sdpls_source *source = NULL;
    sdpls_stepper *stepper = NULL;
    double area, error;

    int failed =
        sdpls_grid_create(2, (int64_t[]){128, 128}, (double[]){0, 0}, (double[]){1, 1}, &grid) ||
        sdpls_field_create(grid, &phi) || sdpls_field_set_sphere(phi, (double[]){0.5, 0.7}, 0.15) ||
        sdpls_velocity_create_callback(2, vortex, NULL, NULL, &velocity) ||
        sdpls_velocity_set_separable(velocity, NULL) || /* steady, so it is sampled once */
        sdpls_source_create(SDPLS_SOURCE_RESTORING, &source) ||
        sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper) ||
        sdpls_stepper_set_conservative(stepper, 1) || /* each drop keeps its volume */
        sdpls_stepper_advance(stepper, 0, 1) || sdpls_field_volume(phi, &area) ||
        sdpls_field_gradient_error(phi, &error, NULL);
    if (failed)
        (void)fprintf(stderr, "%s\n", sdpls_last_error());
    else
        printf("area %.6f (exact 0.070686), |grad phi| - 1 = %.1e\n", area, error);

    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    return failed;
}
