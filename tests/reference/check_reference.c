/* The kernels against the plain reference, and both against data from elsewhere. */
#include "reference/reference.h"
#include "scenes/random.h"

#include <stdio.h>

static struct rig rig_for(const struct problem *problem)
{
    sdpls_grid *grid;
    sdpls_velocity *velocity;
    OK(sdpls_grid_create(problem->dim, problem->cells, (double[]){0, 0, 0}, problem->size, &grid));
    for (int side = 0; side < 2 * problem->dim; side++) {
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, problem->sides[side]));
        if (problem->angles[side] > 0)
            OK(sdpls_grid_set_contact_angle(grid, (sdpls_side)side, problem->angles[side]));
    }
    OK(sdpls_velocity_create_callback(problem->dim, problem->velocity, problem->gradient,
                                      problem->user, &velocity));
    const struct rig rig = make_rig(grid, velocity, problem->source, problem->scheme);
    if (problem->w2 > 0)
        OK(sdpls_source_set_cutoff(rig.source, problem->w1, problem->w2));
    return rig;
}

/* ---- The published scheme: tests/data/README.md describes the cases ---- */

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

static struct linear_flow shear_at(double t)
{
    const double f = cos(M_PI * t / 0.4);
    return (struct linear_flow){2, {-0.2 * f, 0}, {{0.1 * f, -2 * f}, {0, -0.1 * f}}};
}

static int shear_value(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user;
    struct linear_flow flow = shear_at(t);
    return linear_value(&flow, t, n, x, out);
}

static int shear_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user;
    struct linear_flow flow = shear_at(t);
    return linear_gradient(&flow, t, n, x, out);
}

static struct linear_flow strain = {
    3, {0.3, 0, 0.4}, {{0.1, 0.1, -0.2}, {0, -0.2, 0}, {0.3, -0.1, 0.1}}};

static const struct published {
    const char *name;
    sdpls_velocity_fn velocity, gradient;
    int dim, steps;
    double dt;
} published[] = {{"vortex2d", vortex_value, vortex_gradient, 2, 20, 0.05},
                 {"periodic2d", shear_value, shear_gradient, 2, 100, 0.01},
                 {"linear3d", linear_value, linear_gradient, 3, 40, 0.0125}};

static struct problem published_problem(const struct published *run, bool with_source)
{
    struct problem problem = {.dim = 2, .cells = {40, 20, 1}, .size = {1, 0.5}};
    if (run->dim == 3)
        problem = (struct problem){3, {20, 6, 20}, {2, 0.6, 2}, .user = &strain};
    problem.sides[SDPLS_SIDE_Y_LOWER] = SDPLS_BOUNDARY_WALL;
    problem.velocity = run->velocity;
    problem.gradient = run->gradient;
    problem.scheme = SDPLS_SCHEME_UPWIND1;
    problem.stages = 1;
    problem.source = with_source ? SDPLS_SOURCE_BASIC : NO_SOURCE;
    if (with_source && run->dim == 2)
        problem.w1 = 0.05, problem.w2 = 0.15;
    return problem;
}

static double *read_published(const char *name, const struct problem *problem, size_t count)
{
    char line[4096];
    snprintf(line, sizeof line, "%s/%s-upwind.csv", TEST_DATA, name);
    FILE *file = fopen(line, "r");
    ck_assert(file && fgets(line, sizeof line, file));
    double *phi = calloc(count, sizeof *phi);
    size_t rows = 0;
    for (; fgets(line, sizeof line, file); rows++) {
        char *rest = line;
        int64_t index = 0, stride = 1;
        for (int axis = 0; axis < problem->dim; stride *= problem->cells[axis++], rest++)
            index += stride * strtol(rest, &rest, 10);
        phi[index] = strtod(rest, &rest);
        if (problem->source != NO_SOURCE)
            phi[index] = strtod(rest + 1, NULL);
    }
    fclose(file);
    ck_assert_uint_eq(rows, count);
    return phi;
}

static void reproduce_published(bool by_reference)
{
    for (int column = 0; column < 6; column++) {
        const struct published *run = &published[column / 2];
        const struct problem problem = published_problem(run, column % 2);
        struct rig rig = rig_for(&problem);
        OK(sdpls_field_set_sphere(rig.phi,
                                  run->dim == 2 ? (double[]){0.5, -0.15} : (double[]){0, -0.2, 0},
                                  run->dim == 2 ? 0.3 : 0.6));
        for (int step = 0; step < run->steps; step++)
            if (by_reference)
                reference_step(&problem, rig.values, step * run->dt, run->dt);
            else
                OK(sdpls_stepper_step(rig.stepper, step * run->dt, run->dt));
        double *expected = read_published(run->name, &problem, rig.count);
        AT_MOST(largest_difference(rig.values, expected, rig.count), 1e-12);
        free(expected);
        free_rig(&rig);
    }
}

START_TEST(the_reference_reproduces_the_published_scheme)
{
    reproduce_published(true);
}
END_TEST

START_TEST(the_library_reproduces_the_published_scheme)
{
    reproduce_published(false);
}
END_TEST

/* ---- Random problems ---- */

/* v_a = (1 + t) (drift_a + sin(wave_a . x + phase_a)), which has the period of the box. */
struct waves {
    int dim;
    double drift[3], wave[3][3], phase[3];
};

static double wave_angle(const struct waves *flow, size_t a, const double *x, size_t stride)
{
    double angle = flow->phase[a];
    for (size_t b = 0; b < (size_t)flow->dim; b++)
        angle += flow->wave[a][b] * x[b * stride];
    return angle;
}

static int wave_value(void *user, double t, size_t n, const double *x, double *out)
{
    const struct waves *flow = user;
    for (size_t a = 0; a < (size_t)flow->dim; a++)
        for (size_t i = 0; i < n; i++)
            out[a * n + i] = (1 + t) * (flow->drift[a] + sin(wave_angle(flow, a, x + i, n)));
    return 0;
}

static int wave_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    const struct waves *flow = user;
    const size_t dim = (size_t)flow->dim;
    for (size_t entry = 0; entry < dim * dim; entry++)
        for (size_t i = 0; i < n; i++)
            out[entry * n + i] = (1 + t) * flow->wave[entry / dim][entry % dim] *
                                 cos(wave_angle(flow, entry / dim, x + i, n));
    return 0;
}

static void draw_sides(uint64_t *state, struct problem *problem, int axis)
{
    static const sdpls_boundary kinds[] = {SDPLS_BOUNDARY_OPEN, SDPLS_BOUNDARY_WALL,
                                           SDPLS_BOUNDARY_WALL, SDPLS_BOUNDARY_SYMMETRY};
    const bool periodic = one_in(state, 5);
    for (int side = 2 * axis; side < 2 * axis + 2; side++) {
        problem->sides[side] = periodic ? SDPLS_BOUNDARY_PERIODIC : kinds[random_below(state, 4)];
        if (problem->sides[side] == SDPLS_BOUNDARY_WALL && one_in(state, 2))
            problem->angles[side] = random_between(state, 0.4, 2.7);
    }
}

/* The grids span several tiles along one axis, and end within one. */
static struct problem draw_problem(uint64_t *state, int method, struct waves *flow)
{
    static const int sources[] = {NO_SOURCE, SDPLS_SOURCE_BASIC, SDPLS_SOURCE_RESTORING};
    const bool weno = method % 2;
    struct problem problem = {.dim = 2 + method / 2 % 2,
                              .cells = {1, 1, 1},
                              .velocity = wave_value,
                              .gradient = wave_gradient,
                              .user = flow,
                              .scheme = weno ? SDPLS_SCHEME_WENO5 : SDPLS_SCHEME_UPWIND1,
                              .stages = weno ? 3 : 1,
                              .source = sources[method / 4 % 3]};
    const int longest = random_below(state, problem.dim);
    *flow = (struct waves){.dim = problem.dim};
    for (int b = 0; b < problem.dim; b++) {
        const int least = problem.dim == 2 ? (b == longest ? 40 : 15) : (b == longest ? 17 : 6);
        problem.cells[b] = least + random_below(state, 5);
        problem.size[b] = (double)problem.cells[b] * random_between(state, 0.02, 0.03);
        draw_sides(state, &problem, b);
        flow->drift[b] = random_between(state, -0.5, 0.5);
        flow->phase[b] = random_between(state, 0, 2 * M_PI);
        for (int a = 0; a < problem.dim; a++)
            flow->wave[a][b] = (one_in(state, 2) ? -2 : 2) * M_PI / problem.size[b];
    }
    if (problem.source == SDPLS_SOURCE_BASIC && one_in(state, 2))
        problem.w1 = 0.03, problem.w2 = 0.1;
    return problem;
}

/* All but the first are there for the rules that guard a phi which is no distance. The basic source
 * gets no plateau, since rounding alone would give its normal a direction there. */
enum shape { DISTANCE, STEEP, PLATEAU, PITS, SHAPES };

static void draw_phi(uint64_t *state, const struct problem *problem, enum shape shape,
                     const struct rig *rig)
{
    double centre[3];
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = problem->size[axis] * random_between(state, 0, 1);
    OK(sdpls_field_set_sphere(rig->phi, centre, 0.12));
    const double sign = one_in(state, 2) ? -1 : 1;
    for (double *phi = rig->values; phi < rig->values + rig->count; phi++) {
        if (shape == STEEP)
            *phi *= 12;
        else if (shape == PLATEAU && problem->source != SDPLS_SOURCE_BASIC)
            *phi = fmin(*phi, 0.06);
        else if (shape == PITS && *phi > 0.03)
            *phi = pow(10, random_between(state, -5, -0.5));
        *phi *= sign;
    }
}

START_TEST(a_step_equals_that_of_the_reference)
{
    enum { METHODS = 12 };
    for (int seed = 0; seed < METHODS * SHAPES * 2; seed++) {
        uint64_t state = (uint64_t)seed;
        struct waves flow;
        const struct problem problem = draw_problem(&state, seed % METHODS, &flow);
        struct rig rig = rig_for(&problem);
        draw_phi(&state, &problem, (enum shape)(seed / METHODS % SHAPES), &rig);
        const double t = 0.3, dt = 0.75 / reference_rate(&problem, t);
        double *expected = copy_of_phi(&rig);
        reference_step(&problem, expected, t, dt);
        OK(sdpls_stepper_step(rig.stepper, t, dt));
        const double difference = largest_difference(rig.values, expected, rig.count);
        ck_assert_msg(difference <= 1e-12, "seed %d differs by %g", seed, difference);
        free(expected);
        free_rig(&rig);
    }
}
END_TEST

/* Arrays of a linear flow give the formula's values and strain. */
START_TEST(a_short_step_from_arrays_has_two_stages)
{
    for (int seed = 0; seed < 8; seed++) {
        uint64_t state = (uint64_t)seed;
        struct linear_flow flow = strain;
        flow.dim = 2 + seed % 2;
        const bool is_short = seed / 2 % 2;
        const struct problem problem = {flow.dim,
                                        {19, 11, seed % 2 ? 9 : 1},
                                        {0.5, 0.3, 0.2},
                                        .velocity = linear_value,
                                        .gradient = linear_gradient,
                                        .user = &flow,
                                        .scheme = SDPLS_SCHEME_WENO5,
                                        .stages = is_short ? 2 : 3,
                                        .source = SDPLS_SOURCE_RESTORING};
        struct rig formula = rig_for(&problem);
        struct arrays arrays = sample_arrays(formula.grid, SDPLS_AT_FACES, linear_value, &flow);
        sdpls_stepper *stepper;
        OK(sdpls_stepper_create(formula.phi, arrays.velocity, formula.source, problem.scheme,
                                &stepper));
        draw_phi(&state, &problem, seed < 4 ? STEEP : PITS, &formula);
        const double dt = (is_short ? 0.249 : 0.251) / reference_rate(&problem, 0);
        double *expected = copy_of_phi(&formula);
        reference_step(&problem, expected, 0, dt);
        OK(sdpls_stepper_step(stepper, 0, dt));
        AT_MOST(largest_difference(formula.values, expected, formula.count), 1e-12);
        free(expected);
        sdpls_stepper_destroy(stepper);
        sdpls_velocity_destroy(arrays.velocity);
        free_arrays(&arrays);
        free_rig(&formula);
    }
}
END_TEST

/* Halving dt divides the change that it makes by 2 to the power of the stages. */
START_TEST(the_reference_has_the_order_of_its_stages)
{
    enum { CELLS = 16 * 6 };
    struct waves flow = {.dim = 2, .drift = {1}};
    struct problem problem = {2, {16, 6, 1}, {1, 1}, .velocity = wave_value, .user = &flow};
    for (int side = 0; side < 4; side++)
        problem.sides[side] = SDPLS_BOUNDARY_PERIODIC;
    problem.scheme = SDPLS_SCHEME_UPWIND1;
    problem.source = NO_SOURCE;
    problem.stages = _i;
    double phi[3][CELLS];
    for (int level = 0; level < 3; level++) {
        const int steps = 16 << level;
        for (int i = 0; i < CELLS; i++)
            phi[level][i] = sin(i * M_PI / 8);
        for (int step = 0; step < steps; step++)
            reference_step(&problem, phi[level], 0.2 * step / steps, 0.2 / steps);
    }
    ck_assert_double_eq_tol(
        log2(largest_difference(phi[0], phi[1], CELLS) / largest_difference(phi[1], phi[2], CELLS)),
        problem.stages, 0.1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("reference");
    TCase *itself = add_case(suite, "itself");
    tcase_add_test(itself, the_reference_reproduces_the_published_scheme);
    tcase_add_loop_test(itself, the_reference_has_the_order_of_its_stages, 1, 4);
    add_numerical_test(suite, the_library_reproduces_the_published_scheme);
    add_numerical_test(suite, a_step_equals_that_of_the_reference);
    add_numerical_test(suite, a_short_step_from_arrays_has_two_stages);
    return suite;
}
