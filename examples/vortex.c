/* A steady vortex drags a cap along a wall: the first case of arXiv:2208.01269. */
#include "driver/contact.h"

#include <math.h>

static const double pi = 3.14159265358979323846, speed = 0.2;

static int velocity(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    const double *y = x + n;
    for (size_t i = 0; i < n; i++) {
        v[i] = speed * sin(pi * x[i]) * cos(pi * y[i]);
        v[n + i] = -speed * cos(pi * x[i]) * sin(pi * y[i]);
    }
    return 0;
}

static int gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    const double *y = x + n;
    for (size_t i = 0; i < n; i++) {
        double stretch = speed * pi * cos(pi * x[i]) * cos(pi * y[i]);
        double turn = speed * pi * sin(pi * x[i]) * sin(pi * y[i]);
        out[i] = stretch;
        out[n + i] = -turn;
        out[2 * n + i] = turn;
        out[3 * n + i] = -stretch;
    }
    return 0;
}

int main(int argc, char **argv)
{
    const problem vortex = {
        .name = "Vortex",
        .dim = 2,
        .upper = {1, 0.5},
        .sides = {[SDPLS_SIDE_Y_LOWER] = SDPLS_BOUNDARY_WALL},
        .centre = {0.5, -0.15},
        .radius = 0.3,
        .velocity = velocity,
        .gradient = gradient,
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
                        "A vortex drags a cap along a wall. Compares its contact point with the "
                        "exact one.\nBy default 200x100 cells (a study: 100x50 to 800x400), T = 1.",
                        &vortex);
    return 0;
}
