#include "mpi/host.h"

/* Periodic in the unit box, with a drift that carries a drop across ranks and sides. */
static double flow_component(int dim, int axis, double t, const double x[3])
{
    double along = 2 * M_PI * x[axis], across = 2 * M_PI * x[(axis + 1) % dim];
    return (1 + t) * ((axis == 1 ? -0.7 : 1) + 0.3 * sin(across) * cos(along + axis));
}

static int formula(void *user, double t, size_t n, const double *x, double *out)
{
    struct host *host = user;
    if (host->calls_to_failure > 0 && --host->calls_to_failure == 0)
        return 42;
    for (size_t i = 0; i < n; i++) {
        double point[3] = {x[i], x[n + i], host->dim == 3 ? x[2 * n + i] : 0};
        for (int axis = 0; axis < host->dim; axis++)
            out[(size_t)axis * n + i] = flow_component(host->dim, axis, t, point);
    }
    return 0;
}

static double factor(void *user, double t)
{
    (void)user;
    return 1 + t;
}

static double drop(const struct host *host, const double x[3])
{
    double square = 0;
    for (int axis = 0; axis < host->dim; axis++)
        square += pow(x[axis] - host->settings->centre[axis], 2);
    return sqrt(square) - host->settings->radius + 0.01 * sin(9 * x[0] + 7 * x[1] + 5 * x[2]);
}

enum { PHI = -1 };

/* Holds phi, or one component of the flow at time t. */
static struct array make_array(const struct host *host, const sdpls_grid *grid, int component,
                               double t)
{
    int64_t first[3] = {0}, count[3] = {1, 1, 1}, cells[3] = {1, 1, 1};
    OK(sdpls_grid_get_local_box(grid, first, count));
    OK(sdpls_grid_get_extent(grid, cells, NULL, NULL, NULL));
    struct array array = {.size = 1};
    if (cell_count(grid) == 0)
        return (struct array){0};
    int face_axis = host->settings->flow >= FLOW_FACES ? component : -1;
    bool reversed = world_rank % 2 && memcmp(count, cells, sizeof cells) != 0;
    for (int n = 0; n < 3; n++) {
        int axis = reversed ? 2 - n : n;
        count[axis] += axis == face_axis;
        array.strides[axis] = (ptrdiff_t)array.size;
        array.size *= (size_t)count[axis] + 2;
    }
    array.memory = malloc(array.size * sizeof(double));
    ck_assert_ptr_nonnull(array.memory);
    for (size_t i = 0; i < array.size; i++)
        array.memory[i] = NAN;
    array.first = array.memory + array.strides[0] + array.strides[1] + array.strides[2];
    for (int64_t n = 0; n < count[0] * count[1] * count[2]; n++) {
        int64_t index[3] = {n % count[0], n / count[0] % count[1], n / count[0] / count[1]};
        double x[3], *value = array.first;
        for (int axis = 0; axis < 3; axis++) {
            x[axis] = ((double)(first[axis] + index[axis]) + (axis == face_axis ? 0 : 0.5)) /
                      (double)cells[axis];
            value += index[axis] * array.strides[axis];
        }
        *value = component == PHI ? drop(host, x) : flow_component(host->dim, component, t, x);
    }
    return array;
}

static void open_velocity(struct host *host, sdpls_grid *grid)
{
    enum flow flow = host->settings->flow;
    if (flow <= FLOW_SEPARABLE) {
        OK(sdpls_velocity_create_callback(host->dim, formula, NULL, host, &host->velocity));
        if (flow == FLOW_SEPARABLE)
            OK(sdpls_velocity_set_separable(host->velocity, factor));
        return;
    }
    OK(sdpls_velocity_create_arrays(grid, flow == FLOW_CELLS ? SDPLS_AT_CELLS : SDPLS_AT_FACES,
                                    &host->velocity));
    for (int axis = 0; axis < host->dim; axis++) {
        struct array *now = &host->components[0][axis], *end = &host->components[1][axis];
        *now = make_array(host, grid, axis, 0);
        OK(sdpls_velocity_set_component(host->velocity, axis, now->first, now->strides));
        if (flow != FLOW_TWO_TIMES)
            continue;
        *end = make_array(host, grid, axis, 0.2);
        OK(sdpls_velocity_set_end_component(host->velocity, axis, end->first, end->strides));
    }
}

void open_host(struct host *host, sdpls_grid *grid, const struct settings *settings)
{
    *host = (struct host){.settings = settings};
    OK(sdpls_grid_get_dim(grid, &host->dim));
    host->phi_array = make_array(host, grid, PHI, 0);
    OK(sdpls_field_wrap(grid, host->phi_array.first, host->phi_array.strides, &host->phi));
    open_velocity(host, grid);
    sdpls_source *source = NULL;
    if (settings->source >= 0)
        OK(sdpls_source_create((sdpls_source_kind)settings->source, &source));
    OK(sdpls_stepper_create(host->phi, host->velocity, source, settings->scheme, &host->stepper));
    OK(sdpls_stepper_set_band(host->stepper, settings->band));
    sdpls_source_destroy(source);
}

void close_host(struct host *host)
{
    sdpls_stepper_destroy(host->stepper);
    sdpls_velocity_destroy(host->velocity);
    sdpls_field_destroy(host->phi);
    free(host->phi_array.memory);
    for (int axis = 0; axis < 3; axis++) {
        free(host->components[0][axis].memory);
        free(host->components[1][axis].memory);
    }
}
