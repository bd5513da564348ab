/* A bubble grows by evaporation from R = 0.1 to 0.3. Its vapour is at rest, and the liquid, which
 * is ten times as dense, makes room with u = 0.9 R' R / r. The host has a staggered grid. */
#include "phase/rig.h"

static const double growth_rate = 0.2, density_ratio = 0.1;

/* A component has n + 1 faces along its axis; all arrays have room for that on both. */
struct staggered_host {
    int64_t n;
    sdpls_grid *grid;
    struct ball bubble;
    double *phi, *flow[2], *one_sided[2], *phi_on_faces;
    sdpls_field *lower_faces[2], *phi_on_lower_faces;
};

static void set_two_phase_flow(const struct staggered_host *host)
{
    const struct ball *bubble = &host->bubble;
    for (int axis = 0; axis < 2; axis++)
        for (int64_t j = 0; j <= host->n; j++)
            for (int64_t i = 0; i <= host->n; i++) {
                const double x[3] = {((double)i + 0.5 * axis) / (double)host->n,
                                     ((double)j + 0.5 * !axis) / (double)host->n};
                const double r = ball_distance(bubble, x) + bubble->radius;
                /* A solver sees the interface where phi has it. */
                const int64_t last = host->n - 1, at = i + (host->n + 1) * j;
                const double *phi = host->phi + at;
                const bool is_inner = i > 0 && j > 0 && i < last && j < last;
                const bool in_vapour = is_inner && phi[0] + phi[axis ? -host->n - 1 : -1] < 0;
                host->flow[axis][at] = in_vapour
                                           ? 0
                                           : (1 - density_ratio) * growth_rate * bubble->radius *
                                                 (x[axis] - bubble->centre[axis]) / (r * r);
            }
}

static void make_one_sided(const struct staggered_host *host, sdpls_phase known)
{
    const int64_t n = host->n, stride[] = {1, n + 1};
    for (int axis = 0; axis < 2; axis++) {
        for (int64_t j = 0; j < n; j++)
            for (int64_t i = 0; i < n; i++) {
                const int64_t cell = i + stride[1] * j, is_first = (axis ? j : i) == 0;
                const int64_t below = is_first ? cell : cell - stride[axis];
                host->phi_on_faces[cell] = (host->phi[below] + host->phi[cell]) / 2;
            }
        memcpy(host->one_sided[axis], host->flow[axis],
               (size_t)((n + 1) * (n + 1)) * sizeof(double));
        OK(sdpls_field_extend(host->phi_on_lower_faces, known, host->lower_faces[axis]));
    }
}

static double run_bubble(struct staggered_host *host, sdpls_stepper *stepper, sdpls_phase known)
{
    const int steps = (int)host->n;
    for (int step = 0; step < steps; step++) {
        /* The velocity of the step's middle. */
        host->bubble.radius = 0.1 + growth_rate * (step + 0.5) / steps;
        set_two_phase_flow(host);
        make_one_sided(host, known);
        OK(sdpls_stepper_step(stepper, 0, 1.0 / steps));
    }
    host->bubble.radius = 0.3;
    double error = 0, x[3];
    for (size_t i = 0; i < (size_t)(host->n * host->n); i++) {
        centre_of(host->grid, i, x);
        const double exact = ball_distance(&host->bubble, x) * (double)host->n;
        if (fabs(exact) < 1)
            error = fmax(error, fabs(host->phi[i + i / (size_t)host->n] * (double)host->n - exact));
    }
    return error;
}

START_TEST(a_one_sided_velocity_moves_a_bubble_that_evaporates)
{
    const int64_t n = 64 << _i / 4, size = (n + 1) * (n + 1);
    const ptrdiff_t strides[] = {1, n + 1};
    const sdpls_phase known = (sdpls_phase)(_i / 2 % 2);
    double *room = calloc(6 * (size_t)size, sizeof *room);
    ck_assert_ptr_nonnull(room);
    struct staggered_host host = {.n = n,
                                  .grid = unit_grid(2, n),
                                  .bubble = ball_for(PLANE, 0.1),
                                  .phi = room,
                                  .flow = {room + size, room + 2 * size},
                                  .one_sided = {room + 3 * size, room + 4 * size},
                                  .phi_on_faces = room + 5 * size};
    sdpls_field *phi, *speed = new_field(host.grid);
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_field_wrap(host.grid, host.phi, strides, &phi));
    OK(sdpls_field_wrap(host.grid, host.phi_on_faces, strides, &host.phi_on_lower_faces));
    OK(sdpls_field_set_sphere(phi, host.bubble.centre, host.bubble.radius));
    OK(sdpls_velocity_create_arrays(host.grid, SDPLS_AT_FACES, &velocity));
    for (int axis = 0; axis < 2; axis++) {
        OK(sdpls_field_wrap(host.grid, host.one_sided[axis], strides, &host.lower_faces[axis]));
        OK(sdpls_velocity_set_component(velocity, axis, host.one_sided[axis], strides));
    }
    /* The mass flux over the density of the phase whose velocity is taken. */
    for (int64_t i = 0; i < n * n; i++)
        values_of(speed)[i] = growth_rate * (known == SDPLS_PHASE_INSIDE ? 1 : density_ratio);
    OK(sdpls_source_create(SDPLS_SOURCE_RESTORING, &source));
    OK(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, &stepper));
    OK(sdpls_stepper_set_band(stepper, _i % 2 * 8));
    OK(sdpls_stepper_set_normal_speed(stepper, speed));
    const double error = run_bubble(&host, stepper, known);
    figure("velocity that jumps: error / h", _i, error);
    AT_MOST(error, known == SDPLS_PHASE_INSIDE ? 0.02 : 0.04 * 64 / (double)n);

    sdpls_stepper_destroy(stepper);
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    sdpls_field *fields[] = {phi, speed, host.phi_on_lower_faces, host.lower_faces[0],
                             host.lower_faces[1]};
    for (int i = 0; i < 5; i++)
        sdpls_field_destroy(fields[i]);
    sdpls_grid_destroy(host.grid);
    free(room);
}
END_TEST

void add_jump_tests(Suite *suite)
{
    tcase_add_loop_test(add_case(suite, "a velocity that jumps"),
                        a_one_sided_velocity_moves_a_bubble_that_evaporates, 0,
                        getenv("SDPLS_LONG_TESTS") ? 8 : 4);
}
