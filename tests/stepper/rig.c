#include "stepper/rig.h"

#include "support/faces.h"

int linear_value(void *user, double t, size_t n, const double *x, double *out)
{
    const struct linear_flow *flow = user;
    const size_t dim = (size_t)flow->dim;
    (void)t;
    for (size_t a = 0; a < dim; a++)
        for (size_t i = 0; i < n; i++) {
            out[a * n + i] = flow->shift[a];
            for (size_t b = 0; b < dim; b++)
                out[a * n + i] += flow->matrix[a][b] * x[b * n + i];
        }
    return 0;
}

int linear_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    const struct linear_flow *flow = user;
    const size_t dim = (size_t)flow->dim;
    (void)t, (void)x;
    for (size_t a = 0; a < dim; a++)
        for (size_t b = 0; b < dim; b++)
            for (size_t i = 0; i < n; i++)
                out[(a * dim + b) * n + i] = flow->matrix[a][b];
    return 0;
}

sdpls_velocity *steady_linear(const struct linear_flow *flow)
{
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(flow->dim, linear_value, linear_gradient, (void *)flow,
                                      &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    return velocity;
}

struct linear_flow rotation(int dim)
{
    return (struct linear_flow){dim, {M_PI, -M_PI}, {{0, -2 * M_PI}, {2 * M_PI}}};
}

int cell_value(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++) {
        out[i] = sin(M_PI * x[i]) * cos(M_PI * x[n + i]);
        out[n + i] = -cos(M_PI * x[i]) * sin(M_PI * x[n + i]);
    }
    return 0;
}

int vortex_value(void *user, double t, size_t n, const double *x, double *out)
{
    cell_value(user, t, n, x, out);
    for (size_t i = 0; i < 2 * n; i++)
        out[i] *= 0.2;
    return 0;
}

sdpls_velocity *steady(int dim, sdpls_velocity_fn value)
{
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(dim, value, NULL, NULL, &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    return velocity;
}

struct arrays sample_arrays(sdpls_grid *grid, sdpls_placement placement, sdpls_velocity_fn value,
                            void *user)
{
    struct arrays arrays = {0};
    int dim;
    double *faces[3] = {0};
    OK(sdpls_grid_get_dim(grid, &dim));
    for (int a = 0; a < dim; a++)
        faces[a] = faces_of(grid, a);
    OK(sdpls_velocity_create_arrays(grid, placement, &arrays.velocity));
    for (int a = 0; a < dim; a++) {
        int64_t cells[3] = {1, 1, 1};
        OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
        cells[a] += placement == SDPLS_AT_FACES;
        arrays.count[a] = (size_t)(cells[0] * cells[1] * cells[2]);
        arrays.component[a] = malloc(arrays.count[a] * sizeof(double));
        for (size_t i = 0; i < arrays.count[a]; i++) {
            double x[3], v[3] = {0};
            int64_t rest = (int64_t)i;
            for (int b = 0; b < dim; rest /= cells[b++]) {
                const double *face = faces[b] + rest % cells[b];
                x[b] = placement == SDPLS_AT_FACES && a == b ? face[0] : (face[0] + face[1]) / 2;
            }
            value(user, 0, 1, x, v);
            arrays.component[a][i] = v[a];
        }
        OK(sdpls_velocity_set_component(arrays.velocity, a, arrays.component[a], NULL));
    }
    for (int a = 0; a < dim; a++)
        free(faces[a]);
    return arrays;
}

void free_arrays(struct arrays *arrays)
{
    for (int a = 0; a < 3; a++)
        free(arrays->component[a]);
}

struct rig make_rig(sdpls_grid *grid, sdpls_velocity *velocity, int source, sdpls_scheme scheme)
{
    struct rig rig = {.grid = grid, .phi = new_field(grid), .velocity = velocity};
    if (source != NO_SOURCE)
        OK(sdpls_source_create((sdpls_source_kind)source, &rig.source));
    OK(sdpls_stepper_create(rig.phi, velocity, rig.source, scheme, &rig.stepper));
    rig.values = values_of(rig.phi);
    rig.count = cell_count(grid);
    return rig;
}

void free_rig(struct rig *rig)
{
    sdpls_grid_destroy(rig->grid);
    sdpls_field_destroy(rig->phi);
    sdpls_velocity_destroy(rig->velocity);
    sdpls_source_destroy(rig->source);
    sdpls_stepper_destroy(rig->stepper);
}

struct rig default_rig(sdpls_grid *grid, sdpls_velocity *velocity)
{
    return make_rig(grid, velocity, SDPLS_SOURCE_RESTORING, SDPLS_SCHEME_WENO5);
}

int64_t steps_of(const struct rig *rig)
{
    int64_t steps;
    OK(sdpls_stepper_get_work(rig->stepper, &steps, NULL, NULL));
    return steps;
}

int64_t cell_steps_of(const struct rig *rig)
{
    int64_t cell_steps;
    OK(sdpls_stepper_get_work(rig->stepper, NULL, &cell_steps, NULL));
    return cell_steps;
}

double volume_of(const struct rig *rig)
{
    double volume;
    OK(sdpls_field_volume(rig->phi, &volume));
    return volume;
}

void set_all_sides(sdpls_grid *grid, sdpls_boundary boundary)
{
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    for (int side = 0; side < 2 * dim; side++)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, boundary));
}

double *copy_of_phi(const struct rig *rig)
{
    return memcpy(malloc(rig->count * sizeof(double)), rig->values, rig->count * sizeof(double));
}

struct sphere {
    int dim;
    const double *centre;
    double radius;
};

static int periodic_distance(void *user, size_t n, const double *x, double *out)
{
    const struct sphere *sphere = user;
    for (size_t i = 0; i < n; i++) {
        double square = 0;
        for (size_t a = 0; a < (size_t)sphere->dim; a++) {
            const double offset = x[a * n + i] - sphere->centre[a];
            square += pow(offset - round(offset), 2);
        }
        out[i] = sqrt(square) - sphere->radius;
    }
    return 0;
}

void set_periodic_sphere(sdpls_field *phi, int dim, const double centre[3], double radius)
{
    OK(sdpls_field_fill(phi, periodic_distance, &(struct sphere){dim, centre, radius}));
}

double error_near_sphere(const struct rig *rig, const double centre[3], double radius, double reach)
{
    sdpls_field *exact = new_field(rig->grid);
    OK(sdpls_field_set_sphere(exact, centre, radius));
    const double *distance = values_of(exact);
    double largest = 0;
    for (size_t i = 0; i < rig->count; i++)
        if (fabs(distance[i]) <= reach && !(fabs(rig->values[i] - distance[i]) <= largest))
            largest = fabs(rig->values[i] - distance[i]);
    sdpls_field_destroy(exact);
    return largest;
}
