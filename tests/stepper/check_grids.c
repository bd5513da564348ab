/* The stepper on stretched grids and on thin ones. */
#include "scenes/scene.h"
#include "stepper/rig.h"
#include "support/faces.h"
#include "support/ranks.h"

enum flow_form { FORMULA, FACES, CENTRES, FLOW_FORMS };

struct run {
    struct arrays arrays;
    struct rig rig;
};

static struct run start_run(sdpls_grid *grid, enum flow_form form, sdpls_velocity_fn value,
                            void *user, sdpls_scheme scheme, int band)
{
    struct run run = {0};
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    if (form == FORMULA) {
        OK(sdpls_velocity_create_callback(dim, value, NULL, user, &run.arrays.velocity));
        OK(sdpls_velocity_set_separable(run.arrays.velocity, NULL));
    } else {
        run.arrays =
            sample_arrays(grid, form == FACES ? SDPLS_AT_FACES : SDPLS_AT_CELLS, value, user);
    }
    run.rig = make_rig(grid, run.arrays.velocity, SDPLS_SOURCE_RESTORING, scheme);
    OK(sdpls_stepper_set_band(run.rig.stepper, band));
    return run;
}

static void free_run(struct run *run)
{
    free_rig(&run->rig);
    free_arrays(&run->arrays);
}

static void set_plane(const struct rig *rig, const double normal[3], double offset)
{
    const double norm = hypot(hypot(normal[0], normal[1]), normal[2]);
    for (size_t i = 0; i < rig->count; i++) {
        double x[3] = {0};
        centre_of(rig->grid, i, x);
        rig->values[i] = (normal[0] * x[0] + normal[1] * x[1] + normal[2] * x[2] - offset) / norm;
    }
}

/* v = (1 + n n^T)(x - middle) leaves by every side, and keeps a plane's normal n. The distance
 * stays linear in x, so only time is discretised. */
START_TEST(a_plane_stays_exact)
{
    for (int kind = SMOOTH_FACES; kind <= JUMPING_FACES; kind++)
        for (int form = 0; form < FLOW_FORMS; form++) {
            const int dim = 2 + (kind + form) % 2;
            const double n[3] = {dim == 2 ? 0.6 : 2.0 / 7, dim == 2 ? 0.8 : 3.0 / 7,
                                 dim == 2 ? 0 : 6.0 / 7};
            struct linear_flow flow = {.dim = dim};
            for (int a = 0; a < dim; a++)
                for (int b = 0; b < dim; b++) {
                    flow.matrix[a][b] = (a == b) + n[a] * n[b];
                    flow.shift[a] -= flow.matrix[a][b] * 0.5;
                }
            struct run run = start_run(
                stretched_unit_grid(dim, 18, (enum stretching)kind, kind == JUMPING_FACES ? 2 : 4),
                (enum flow_form)form, linear_value, &flow, SDPLS_SCHEME_WENO5, 0);
            const double middle = (n[0] + n[1] + n[2]) / 2, t = 1e-3;
            set_plane(&run.rig, n, middle + 0.1 * exp(2 * t));
            double *exact = copy_of_phi(&run.rig);
            set_plane(&run.rig, n, middle + 0.1);
            for (int step = 0; step < 10; step++)
                OK(sdpls_stepper_step(run.rig.stepper, step * t / 10, t / 10));
            AT_MOST(largest_difference(run.rig.values, exact, run.rig.count), 1e-10);
            free(exact);
            free_run(&run);
        }
}
END_TEST

static double error_of_a_turn(sdpls_grid *grid, enum flow_form form, sdpls_scheme scheme, int band)
{
    int dim;
    OK(sdpls_grid_get_dim(grid, &dim));
    struct linear_flow flow = rotation(dim);
    struct run run = start_run(grid, form, linear_value, &flow, scheme, band);
    OK(sdpls_field_set_sphere(run.rig.phi, (double[]){0.35, 0.35, 0.5}, 0.15));
    OK(sdpls_stepper_advance(run.rig.stepper, 0, 0.5));
    const double error = error_near_sphere(&run.rig, (double[]){0.65, 0.65, 0.5}, 0.15, 0.01);
    free_run(&run);
    return error;
}

static double order_of_a_turn(int dim, int64_t cells, enum stretching kind, double ratio,
                              enum flow_form form, sdpls_scheme scheme, int band)
{
    return log2(
        error_of_a_turn(stretched_unit_grid(dim, cells, kind, ratio), form, scheme, band) /
        error_of_a_turn(stretched_unit_grid(dim, 2 * cells, kind, ratio), form, scheme, band));
}

START_TEST(transport_converges_on_smooth_stretching)
{
    AT_MOST(2.5, order_of_a_turn(2, 32, SMOOTH_FACES, 8, FACES, SDPLS_SCHEME_WENO5, 0));
    AT_MOST(0.7, order_of_a_turn(2, 64, SMOOTH_FACES, 8, CENTRES, SDPLS_SCHEME_UPWIND1, 0));
}
END_TEST

START_TEST(transport_converges_at_full_size)
{
    AT_MOST(2.5, order_of_a_turn(2, 64, SMOOTH_FACES, 8, FORMULA, SDPLS_SCHEME_WENO5, 0));
    AT_MOST(2.5, order_of_a_turn(3, 24, SMOOTH_FACES, 8, FORMULA, SDPLS_SCHEME_WENO5, 0));
}
END_TEST

/* A core of equal cells around the middle, outside which each cell is a tenth wider. */
static sdpls_grid *cored_grid(int core, int growing)
{
    const int64_t half = core + growing;
    double faces[400], *middle = faces + half;
    middle[0] = 0;
    for (int i = 0; i < half; i++)
        middle[i + 1] = middle[i] + pow(1.1, i < core ? 0 : i + 1 - core);
    const double length = 2 * middle[half];
    for (int64_t i = half; i >= 0; i--) {
        const double way = middle[i] / length;
        middle[-i] = 0.5 - way;
        middle[i] = 0.5 + way;
    }
    sdpls_grid *grid;
    OK(sdpls_grid_create_rectilinear(2, (int64_t[]){2 * half, 2 * half},
                                     (const double *[]){faces, faces}, &grid));
    return grid;
}

START_TEST(a_drop_crosses_a_change_of_the_cells)
{
    AT_MOST(1.5, order_of_a_turn(2, 48, JUMPING_FACES, 2, FACES, SDPLS_SCHEME_WENO5, 0));
    /* The core keeps its share of the box, and its cells are half as wide. */
    AT_MOST(1.5, log2(error_of_a_turn(cored_grid(20, 7), FACES, SDPLS_SCHEME_WENO5, 0) /
                      error_of_a_turn(cored_grid(40, 11), FACES, SDPLS_SCHEME_WENO5, 0)));
    /* A band's edge adds an error of a fixed, small share of a cell. */
    AT_MOST(
        error_of_a_turn(stretched_unit_grid(2, 96, JUMPING_FACES, 2), FACES, SDPLS_SCHEME_WENO5, 8),
        0.01 / 96);
}
END_TEST

static double size_of_cell(const struct rig *rig, size_t index)
{
    int64_t cells[2];
    OK(sdpls_grid_get_extent(rig->grid, cells, NULL, NULL, NULL));
    double *x = faces_of(rig->grid, 0), *y = faces_of(rig->grid, 1);
    const size_t i = index % (size_t)cells[0], j = index / (size_t)cells[0];
    const double size = fmax(x[i + 1] - x[i], y[j + 1] - y[j]);
    free(x);
    free(y);
    return size;
}

/* A low plateau must not draw the band along a change of the cells. */
START_TEST(the_band_follows_the_local_cells)
{
    enum { BAND = 5 };
    sdpls_grid *grids[] = {stretched_unit_grid(2, 96, JUMPING_FACES, 3), cored_grid(24, 12)};
    for (int g = 0; g < 2; g++) {
        struct linear_flow flow = rotation(2);
        struct run run = start_run(grids[g], FACES, linear_value, &flow, SDPLS_SCHEME_WENO5, BAND);
        const double centre[3] = {0.38, 0.38}, radius = 0.1;
        OK(sdpls_field_set_sphere(run.rig.phi, centre, radius));
        double *exact = copy_of_phi(&run.rig);
        OK(sdpls_stepper_advance(run.rig.stepper, 0, 2));
        size_t far = 0, far_in_band = 0;
        for (size_t i = 0; i < run.rig.count; i++) {
            const double level = BAND * size_of_cell(&run.rig, i);
            ck_assert(fabs(run.rig.values[i]) <= level * (1 + 1e-12));
            far += exact[i] > 2 * level;
            far_in_band += exact[i] > 2 * level && run.rig.values[i] < level * (1 - 1e-12);
        }
        ck_assert_uint_gt(far, 500);
        AT_MOST((double)far_in_band, 0.02 * (double)far);
        AT_MOST(error_near_sphere(&run.rig, centre, radius, 0.005), 0.004);
        free(exact);
        free_run(&run);
    }
}
END_TEST

struct shared_run {
    const struct rig *whole;
    sdpls_scheme scheme;
};

static void run_part(sdpls_grid *part, int rank, void *context)
{
    (void)rank;
    const struct shared_run *shared = context;
    sdpls_field *phi = part_of(part, shared->whole->phi);
    /* Each step has a new stepper, as after a restart. */
    for (int step = 0; step < 6; step++) {
        sdpls_stepper *stepper;
        OK(sdpls_stepper_create(phi, shared->whole->velocity, shared->whole->source, shared->scheme,
                                &stepper));
        OK(sdpls_stepper_set_band(stepper, 4));
        OK(sdpls_stepper_step(stepper, 0, 5e-4));
        sdpls_stepper_destroy(stepper);
    }
    sdpls_field_destroy(phi);
}

START_TEST(ranks_and_restarts_give_the_same_bits)
{
    for (int method = 0; method < 4; method++) {
        const int dim = 2 + method / 2;
        const sdpls_scheme scheme = (sdpls_scheme)(method % 2);
        struct linear_flow flow = rotation(dim);
        struct run run = start_run(stretched_unit_grid(dim, dim == 2 ? 70 : 27, GEOMETRIC_FACES, 4),
                                   FORMULA, linear_value, &flow, scheme, 4);
        const double centre[3] = {0.1, 0.3, 0.2};
        OK(sdpls_stepper_set_exclusive(run.rig.stepper, 1));
        OK(sdpls_field_set_sphere(run.rig.phi, centre, 0.15));
        for (int step = 0; step < 6; step++)
            OK(sdpls_stepper_step(run.rig.stepper, 0, 5e-4));
        double *serial = copy_of_phi(&run.rig);
        OK(sdpls_field_set_sphere(run.rig.phi, centre, 0.15));
        run_on_ranks(run.rig.grid, NULL, run_part, &(struct shared_run){&run.rig, scheme});
        ck_assert(same_bits(run.rig.values, serial, run.rig.count));
        free(serial);
        free_run(&run);
    }
}
END_TEST

struct slab {
    int flat, cells;
    double depth;
    sdpls_boundary sides;
};

static size_t slab_axis(const struct slab *slab, size_t axis)
{
    return axis + (axis >= (size_t)slab->flat);
}

/* The cell flow, plus a stream along the first axis. */
static int plane_value(void *user, double t, size_t n, const double *x, double *out)
{
    cell_value(user, t, n, x, out);
    for (size_t i = 0; i < n; i++)
        out[i] += 0.3;
    return 0;
}

static int slab_value(void *user, double t, size_t n, const double *x, double *out)
{
    for (size_t i = 0; i < n; i++) {
        double v[2];
        plane_value(NULL, t, 1,
                    (double[]){x[slab_axis(user, 0) * n + i], x[slab_axis(user, 1) * n + i]}, v);
        out[slab_axis(user, 0) * n + i] = v[0];
        out[slab_axis(user, 1) * n + i] = v[1];
    }
    return 0;
}

/* A level at y = 0.4. */
static int level_inflow(void *user, double t, size_t n, const double *x, double *phi)
{
    (void)t;
    for (size_t i = 0; i < n; i++)
        phi[i] = x[slab_axis(user, 1) * n + i] - 0.4;
    return 0;
}

static struct run run_slab(struct slab *slab, int dim, enum flow_form form, sdpls_scheme scheme,
                           int band)
{
    int64_t cells[3] = {24, 24, 24};
    double upper[3] = {1, 1, 1}, normal[3] = {0};
    cells[slab->flat] = slab->cells;
    upper[slab->flat] = slab->depth;
    normal[slab_axis(slab, 0)] = 0.2;
    normal[slab_axis(slab, 1)] = 1;
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, cells, (double[]){0, 0, 0}, upper, &grid));
    for (int side = 2 * slab->flat; dim == 3 && side < 2 * slab->flat + 2; side++)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, slab->sides));
    struct run run = start_run(grid, form, slab_value, slab, scheme, band);
    OK(sdpls_stepper_set_inflow(run.rig.stepper, (sdpls_side)(2 * slab_axis(slab, 0)), level_inflow,
                                slab));
    set_plane(&run.rig, normal, 0.4);
    OK(sdpls_stepper_advance(run.rig.stepper, 0, 0.2));
    return run;
}

START_TEST(a_slab_gives_the_plane_result)
{
    for (int i = 0; i < 18; i++) {
        struct slab plane = {.flat = 2},
                    slab = {i % 3, 1 << i / 3 % 3, i % 2 ? 1e-5 : 1e3, (sdpls_boundary)(i % 4)};
        const enum flow_form form = (enum flow_form)((i + i / 3) % FLOW_FORMS);
        const sdpls_scheme scheme = i % 5 ? SDPLS_SCHEME_WENO5 : SDPLS_SCHEME_UPWIND1;
        struct run flat = run_slab(&plane, 2, form, scheme, i < 9 ? 0 : 5);
        struct run thin = run_slab(&slab, 3, form, scheme, i < 9 ? 0 : 5);
        ck_assert_int_eq(steps_of(&thin.rig), steps_of(&flat.rig));
        double error = 0;
        for (size_t cell = 0; cell < thin.rig.count; cell++) {
            double x[3];
            centre_of(thin.rig.grid, cell, x);
            const size_t twin =
                (size_t)(24 * x[slab_axis(&slab, 0)]) + 24 * (size_t)(24 * x[slab_axis(&slab, 1)]);
            error = fmax(error, fabs(thin.rig.values[cell] - flat.rig.values[twin]));
        }
        AT_MOST(error * 24, 1e-7);
        free_run(&flat);
        free_run(&thin);
    }
}
END_TEST

/* The restoring term travels many depths in a step, and must not do so across the slab. */
START_TEST(a_narrow_slab_does_not_amplify_noise)
{
    const double depth = 1e-4;
    sdpls_grid *grid;
    OK(sdpls_grid_create(3, (int64_t[]){24, 24, 4}, (double[]){0, 0, 0}, (double[]){1, 1, depth},
                         &grid));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Z_LOWER, SDPLS_BOUNDARY_PERIODIC));
    struct run run = start_run(grid, FORMULA, cell_value, NULL, SDPLS_SCHEME_WENO5, 0);
    set_plane(&run.rig, (double[]){0.2, 1, 0}, 0.5);
    const size_t layer = run.rig.count / 4;
    for (size_t i = 0; i < layer; i++)
        run.rig.values[i] += 0.05 * depth;
    OK(sdpls_stepper_advance(run.rig.stepper, 0, 0.3));
    for (size_t i = 0; i < layer; i++)
        if (fabs(run.rig.values[i]) < 0.1)
            AT_MOST(fabs(run.rig.values[i] - run.rig.values[i + 2 * layer]), 0.1 * depth);
    free_run(&run);
}
END_TEST

START_TEST(an_axis_of_one_cell_takes_no_inflow)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(2, (int64_t[]){24, 1}, (double[]){0, 0}, (double[]){1, 1e-6}, &grid));
    struct linear_flow flow = {.dim = 2, .shift = {1, 1}};
    struct run run = start_run(grid, FACES, linear_value, &flow, SDPLS_SCHEME_WENO5, 0);
    REFUSED(sdpls_stepper_set_inflow(run.rig.stepper, SDPLS_SIDE_Y_LOWER, level_inflow, NULL),
            SDPLS_ERROR_ARGUMENT, "one cell");
    double dt;
    OK(sdpls_stepper_max_dt(run.rig.stepper, 0, &dt));
    ck_assert_double_eq_tol(dt, 0.8 / 24, 1e-12);
    free_run(&run);
}
END_TEST

static int failing_inflow(void *user, double t, size_t n, const double *x, double *phi)
{
    (void)user;
    (void)t;
    (void)x;
    memset(phi, 0, n * sizeof *phi);
    phi[0] = NAN;
    return 0;
}

START_TEST(refusals_on_a_slab_name_the_hosts_axes)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(3, (int64_t[]){1, 12, 10}, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                         &grid));
    struct linear_flow flow = {.dim = 3, .shift = {0, 0, NAN}};
    struct rig formula = default_rig(grid, steady_linear(&flow));
    REFUSED(sdpls_stepper_step(formula.stepper, 0, 0.01), SDPLS_ERROR_VALUE,
            "entry 2 at t = 0, x = (0.5, ");
    flow.shift[2] = 1;
    struct arrays arrays = sample_arrays(grid, SDPLS_AT_CELLS, linear_value, &flow);
    sdpls_stepper *stepper;
    OK(sdpls_stepper_create(formula.phi, arrays.velocity, NULL, SDPLS_SCHEME_WENO5, &stepper));
    const int cell = 3 + 12 * 7;
    formula.values[cell] = NAN;
    for (int band = 5; band >= 0; band -= 5) {
        OK(sdpls_stepper_set_band(stepper, band));
        REFUSED(sdpls_stepper_step(stepper, 0, 0.01), SDPLS_ERROR_VALUE, "NaN at cell 0, 3, 7");
    }
    formula.values[cell] = 0;
    arrays.component[2][cell] = NAN;
    REFUSED(sdpls_stepper_step(stepper, 0, 0.01), SDPLS_ERROR_VALUE,
            "component 2 (z) is NaN at cell 0, 3, 7");
    arrays.component[2][cell] = 100;
    REFUSED(sdpls_stepper_step(stepper, 0, 0.01), SDPLS_ERROR_UNSTABLE, "(cell 0, 3, 7)");
    arrays.component[2][cell] = 1;
    OK(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_Z_UPPER, failing_inflow, NULL));
    REFUSED(sdpls_stepper_step(stepper, 0, 0.01), SDPLS_ERROR_VALUE,
            "side 5 at t = 0: its value is NaN at cell 0, 0, 10");
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(arrays.velocity);
    free_arrays(&arrays);
    free_rig(&formula);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("grids");
    add_numerical_test(suite, a_plane_stays_exact);
    add_numerical_test(suite, transport_converges_on_smooth_stretching);
    add_numerical_test(suite, ranks_and_restarts_give_the_same_bits);
    add_numerical_test(suite, a_narrow_slab_does_not_amplify_noise);
    TCase *once = add_case(suite, "once");
    tcase_add_test(once, a_drop_crosses_a_change_of_the_cells);
    tcase_add_test(once, the_band_follows_the_local_cells);
    tcase_add_test(once, a_slab_gives_the_plane_result);
    tcase_add_test(once, an_axis_of_one_cell_takes_no_inflow);
    tcase_add_test(once, refusals_on_a_slab_name_the_hosts_axes);
    if (tests_are_long())
        tcase_add_test(once, transport_converges_at_full_size);
    return suite;
}
