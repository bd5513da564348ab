/* A shear flow rocks a cap to and fro on a wall: the second case of arXiv:2208.01269. */
#include "driver/contact.h"

#include <math.h>

static const double pi = 3.14159265358979323846, period = 0.8;
static const double jacobian[4] = {0.1, -2, 0, -0.1};

static int velocity(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    const double *y = x + n;
    for (size_t i = 0; i < n; i++) {
        v[i] = -0.2 + jacobian[0] * x[i] + jacobian[1] * y[i];
        v[n + i] = jacobian[2] * x[i] + jacobian[3] * y[i];
    }
    return 0;
}

static int gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t, (void)x;
    for (size_t i = 0; i < 4 * n; i++)
        out[i] = jacobian[i / n];
    return 0;
}

static double swing(void *user, double t)
{
    (void)user;
    return cos(2 * pi * t / period);
}

int main(int argc, char **argv)
{
    const problem periodic = {
        .name = "Periodic shear",
        .dim = 2,
        .upper = {1, 0.5},
        .sides = {[SDPLS_SIDE_Y_LOWER] = SDPLS_BOUNDARY_WALL},
        .centre = {0.5, -0.15},
        .radius = 0.3,
        .velocity = velocity,
        .gradient = gradient,
        .factor = swing,
        .contact = {0.5 + 0.15 * sqrt(3), 0},
        .wall_band = 0.125,
        .end = 1,
        .cells = 200,
        .finest_study_cells = 800,
        .study_meshes = 4,
        .upwind_cfl = 0.5,
        .basic_cutoff = {0.05, 0.15},
    };
    track_contact_point(argc, argv,
                        "A shear flow rocks a cap on a wall. Compares its contact point with the "
                        "exact one.\nBy default 200x100 cells (a study: 100x50 to 800x400), T = 1.",
                        &periodic);
    return 0;
}
