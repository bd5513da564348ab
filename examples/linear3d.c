/* A linear flow carries a spherical cap over a wall: the 3D case of arXiv:2208.01269. */
#include "driver/contact.h"

static const double drift[3] = {0.3, 0, 0.4};
static const double jacobian[3][3] = {{0.1, 0.1, -0.2}, {0, -0.2, 0}, {0.3, -0.1, 0.1}};

static int velocity(void *user, double t, size_t n, const double *x, double *v)
{
    (void)user, (void)t;
    const double *y = x + n, *z = y + n;
    for (size_t a = 0; a < 3; a++)
        for (size_t i = 0; i < n; i++)
            v[a * n + i] =
                drift[a] + jacobian[a][0] * x[i] + jacobian[a][1] * y[i] + jacobian[a][2] * z[i];
    return 0;
}

static int gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t, (void)x;
    for (size_t entry = 0; entry < 9; entry++)
        for (size_t i = 0; i < n; i++)
            out[entry * n + i] = jacobian[entry / 3][entry % 3];
    return 0;
}

int main(int argc, char **argv)
{
    const problem linear = {
        .name = "Linear 3D flow",
        .dim = 3,
        .upper = {2, 0.6, 2},
        .sides = {[SDPLS_SIDE_Y_LOWER] = SDPLS_BOUNDARY_WALL},
        .centre = {0, -0.2, 0},
        .radius = 0.6,
        .velocity = velocity,
        .gradient = gradient,
        .contact = {0.4, 0, 0.4},
        .wall_band = 0.2,
        .end = 2,
        .cells = 100,
        .finest_study_cells = 200,
        .study_meshes = 3,
        .upwind_cfl = 0.2,
    };
    track_contact_point(argc, argv,
                        "A 3D flow carries a cap over a wall. Compares a contact point with the "
                        "exact one.\nBy default 100x30x100 cells (a study: 50 to 200), T = 2.",
                        &linear);
    return 0;
}
