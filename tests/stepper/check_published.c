/* The published scheme against an independent implementation of it. */
#include "stepper/rig.h"

#include <stdio.h>

static int vortex_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        out[i] = 0.2 * M_PI * cos(M_PI * x[i]) * cos(M_PI * x[n + i]);
        out[n + i] = -0.2 * M_PI * sin(M_PI * x[i]) * sin(M_PI * x[n + i]);
        out[2 * n + i] = -out[n + i];
        out[3 * n + i] = -out[i];
    }
    return 0;
}

static double periodic_factor(void *user, double t)
{
    (void)user;
    return cos(M_PI * t / 0.4);
}

static const struct linear_flow shear = {2, {-0.2, 0}, {{0.1, -2}, {0, -0.1}}};
static const struct linear_flow strain = {
    3, {0.3, 0, 0.4}, {{0.1, 0.1, -0.2}, {0, -0.2, 0}, {0.3, -0.1, 0.1}}};

static const struct reference {
    const char *file;
    const struct linear_flow *flow;
    int dim, steps;
    double dt;
} references[] = {{"vortex2d", NULL, 2, 20, 0.05},
                  {"periodic2d", &shear, 2, 100, 0.01},
                  {"linear3d", &strain, 3, 40, 0.0125}};

static struct rig run(const struct reference *reference, bool with_source)
{
    const bool flat = reference->dim == 2;
    sdpls_grid *grid;
    sdpls_velocity *velocity;
    OK(sdpls_grid_create(reference->dim, flat ? (int64_t[]){40, 20} : (int64_t[]){20, 6, 20},
                         (double[]){0, 0, 0}, flat ? (double[]){1, 0.5} : (double[]){2, 0.6, 2},
                         &grid));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    if (reference->flow)
        velocity = steady_linear(reference->flow);
    else
        OK(sdpls_velocity_create_callback(2, vortex_value, vortex_gradient, NULL, &velocity));
    if (reference->flow == &shear)
        OK(sdpls_velocity_set_separable(velocity, periodic_factor));
    struct rig rig = make_rig(grid, velocity, with_source ? SDPLS_SOURCE_BASIC : NO_SOURCE,
                              SDPLS_SCHEME_UPWIND1);
    if (with_source && flat)
        OK(sdpls_source_set_cutoff(rig.source, 0.05, 0.15));
    OK(sdpls_field_set_sphere(rig.phi, flat ? (double[]){0.5, -0.15} : (double[]){0, -0.2, 0},
                              flat ? 0.3 : 0.6));
    for (int step = 0; step < reference->steps; step++)
        OK(sdpls_stepper_step(rig.stepper, step * reference->dt, reference->dt));
    return rig;
}

static void compare(const struct reference *reference, bool with_source)
{
    struct rig rig = run(reference, with_source);
    int64_t cells[3];
    char line[4096];
    OK(sdpls_grid_get_extent(rig.grid, cells, NULL, NULL, NULL));
    snprintf(line, sizeof line, "%s/%s-upwind.csv", TEST_DATA, reference->file);
    FILE *file = fopen(line, "r");
    ck_assert(file && fgets(line, sizeof line, file));
    size_t rows = 0;
    double largest = 0;
    for (; fgets(line, sizeof line, file); rows++) {
        char *rest = line;
        int64_t index = 0, stride = 1;
        for (int axis = 0; axis < reference->dim; stride *= cells[axis++], rest++)
            index += stride * strtol(rest, &rest, 10);
        double expected = strtod(rest, &rest);
        if (with_source)
            expected = strtod(rest + 1, NULL);
        largest = fmax(largest, fabs(rig.values[index] - expected));
    }
    fclose(file);
    ck_assert_uint_eq(rows, rig.count);
    AT_MOST(largest, 1e-12);
    free_rig(&rig);
}

START_TEST(phi_equals_the_reference)
{
    for (int column = 0; column < 6; column++)
        compare(&references[column / 2], column % 2);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("published scheme");
    add_numerical_test(suite, phi_equals_the_reference);
    return suite;
}
