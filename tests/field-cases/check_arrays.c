/* The ways in which hosts keep their arrays. */
#include "scenes/compare.h"

#include <stdio.h>
#include <sys/mman.h>

/* Only the stepper's calls depend on the method, so one method per dimension makes the rest. */
static int calls_for(int method)
{
    return method % 4 == 3 ? CALLS : STEPPER_CALLS;
}

START_TEST(unset_ghosts_are_neither_read_nor_written)
{
    struct scene scene = standard_scene(_i % METHODS, 18);
    struct habits habits = plain_habits();
    scene.delivery = _i < METHODS ? ON_FACES_WITH_END : ON_CELLS;
    scene.boundary[0] = scene.boundary[1] = SDPLS_BOUNDARY_PERIODIC;
    scene.boundary[SDPLS_SIDE_Y_LOWER] = SDPLS_BOUNDARY_WALL;
    scene.boundary[SDPLS_SIDE_Y_UPPER] = SDPLS_BOUNDARY_SYMMETRY;
    habits.layout = (struct layout){.ghosts = 1 + _i % 3, .padding = 1};
    use_isa(_i / METHODS % isa_count());
    compare_habits(&scene, habits, 0, _i < METHODS ? calls_for(_i) : STEPPER_CALLS, 0);
}
END_TEST

START_TEST(array_order_changes_no_bit)
{
    const struct layout layouts[] = {
        {.rank = {2, 1, 0}}, {.reversed = {true, true, true}}, {.companions = 2}};
    struct scene scene = standard_scene(_i, 0);
    memcpy(scene.cells, (int64_t[]){48, 32, scene.dim == 3 ? 20 : 1}, sizeof scene.cells);
    struct host *plain = open_host(&scene, plain_habits());
    for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++) {
        struct habits habits = plain_habits();
        habits.layout = layouts[i];
        struct host *host = open_host(&scene, habits);
        compare_hosts(plain, host, 0,
                      scene.dim == 2 || tests_are_long() ? calls_for(_i) : STEPPER_CALLS, 0);
        close_host(host);
    }
    close_host(plain);
}
END_TEST

START_TEST(a_stride_may_exceed_32_bits)
{
    struct scene scene = standard_scene(_i, 0);
    struct habits habits = plain_habits();
    const int slowest = _i % scene.dim;
    for (int axis = 0; axis < scene.dim; axis++)
        scene.cells[axis] = axis == slowest ? 7 : 12;
    habits.layout.rank[slowest] = 1;
    habits.layout.reversed[slowest] = _i / 2 % 2;
    habits.layout.far_stride = ((ptrdiff_t)1 << 31) + 3;
    compare_habits(&scene, habits, 0, CALLS, 0);
}
END_TEST

/* A turn by a quarter about the middle of the box. Its velocity is linear, so each way to sample
 * it is exact, and truncation leaves only what the source makes of rounding in the strain. */
START_TEST(a_velocity_per_cell_gives_the_result_of_its_formula)
{
    struct scene scene = standard_scene(_i, 16);
    scene.flow = (struct flow){.matrix = {{0, -1}, {1, 0}}};
    memcpy(scene.centre[0], (double[]){0.5, 0.7, 0.5}, sizeof scene.centre[0]);
    scene.radius[0] = 0.2;
    struct host *hosts[2];
    for (int i = 0; i < 2; i++) {
        scene.delivery = i ? ON_CELLS : STEADY;
        hosts[i] = open_host(&scene, plain_habits());
        OK(sdpls_stepper_advance(hosts[i]->stepper, 0, M_PI / 2));
    }
    const struct results expected = read_results(hosts[0]);
    double centroid[3];
    expect_results(hosts[1], "rotation", expected, 1e-9);
    OK(sdpls_field_centroid(hosts[1]->fields[PHI].field, centroid));
    /* A first-order error is of the size of a cell. */
    const double cells = scene.scheme == SDPLS_SCHEME_UPWIND1 ? 1 : 0.02;
    AT_MOST(hypot(centroid[0] - 0.3, centroid[1] - 0.5), cells * largest_spacing(&scene));
    free(expected.values);
    close_host(hosts[0]);
    close_host(hosts[1]);
}
END_TEST

/* A stride of 0 lets a host keep one number for a uniform flow. */
START_TEST(one_value_may_stand_for_a_whole_component)
{
    struct scene scene = standard_scene(_i, 10);
    scene.flow = (struct flow){.shift = {0.3, -0.1, 0.2}};
    struct host *full = open_host(&scene, plain_habits()),
                *sparse = open_host(&scene, plain_habits());
    for (int axis = 0; axis < scene.dim; axis++)
        OK(sdpls_velocity_set_component(sparse->velocity, axis, &scene.flow.shift[axis],
                                        (ptrdiff_t[3]){0}));
    compare_hosts(full, sparse, 0, STEPPER_CALLS, 0);
    close_host(full);
    close_host(sparse);
}
END_TEST

/* The result of a separate output, or a refusal; never one made from half-overwritten values. */
START_TEST(an_output_on_top_of_phi_is_right_or_refused)
{
    const struct scene scene = standard_scene(4 * (_i % 2), 18);
    struct host *host = open_host(&scene, plain_habits());
    struct host_field *phi = &host->fields[PHI], *out = &host->fields[OUT];
    sdpls_field *separate = out->field, *alias;
    OK(sdpls_field_wrap(host->grid, phi->array.first, phi->array.strides, &alias));
    for (int call = call_named("fraction"); call <= call_named("crossing"); call++) {
        const struct results expected = results_of(host, call);
        reset_host(host);
        const struct results before = read_results(host);
        out->field = _i < 2 ? phi->field : alias;
        const sdpls_status status = calls[call].make(host);
        out->field = separate;
        ck_assert(status == SDPLS_OK || status == SDPLS_ERROR_ARGUMENT);
        const double *right =
            status == SDPLS_OK ? expected.values + OUT * scene_cells(&scene) : before.values;
        ck_assert_msg(same_bits(phi->array.first, right, scene_cells(&scene)), "%s",
                      calls[call].name);
        free(expected.values);
        free(before.values);
    }
    sdpls_field_destroy(alias);
    close_host(host);
}
END_TEST

/* Cells of size 1 in a grid of over 2^31, where only those near the last corner have memory. */
START_TEST(the_last_corner_of_a_vast_grid_is_reached)
{
    const int dim = _i == 0 ? 3 : 2;
    const int64_t sizes[][3] = {{1300, 1300, 1300}, {50000, 50000, 1}, {5000000000, 16, 1}};
    const int64_t *cells = sizes[_i], corner[3] = {16, 16, dim == 3 ? 16 : 1};
    const double upper[] = {(double)cells[0], (double)cells[1], (double)cells[2]};
    const size_t count = (size_t)(cells[0] * cells[1] * cells[2]), page = 1 << 16;
    double *values =
        mmap(NULL, count * sizeof *values, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(values != MAP_FAILED);
    for (size_t index = 0; index < (size_t)(corner[0] * corner[1] * corner[2]); index++) {
        int64_t back[3];
        cell_of(corner, index, back);
        double *value = values + count - 1 - back[0] - cells[0] * (back[1] + cells[1] * back[2]);
        char *start = (char *)values + (size_t)((char *)value - (char *)values) / page * page;
        if (mprotect(start, (size_t)((char *)(value + 1) - start), PROT_READ | PROT_WRITE) != 0)
            ck_abort_msg("mprotect failed");
        *value = (double)(back[0] + 2 * back[1] + 3 * back[2]);
    }
    sdpls_grid *grid;
    sdpls_field *phi;
    double value, gradient[3];
    OK(sdpls_grid_create(dim, cells, (double[3]){0}, upper, &grid));
    OK(sdpls_field_wrap(grid, values, NULL, &phi));
    OK(sdpls_field_probe(phi, (double[]){upper[0] - 2.5, upper[1] - 1, upper[2] - 0.5}, &value,
                         gradient, NULL, NULL));
    ck_assert_double_eq_tol(value, 3, 1e-9);
    for (int axis = 0; axis < dim; axis++)
        ck_assert_double_eq_tol(gradient[axis], -1 - axis, 1e-9);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    munmap(values, count * sizeof *values);
}
END_TEST

enum { VAST = 1300, VAST_PLANE = 207 << 13, VAST_BAND = 4, OWN_PLANES = 28 };

/* All planes but the last few show the same pages, which hold the value beyond the band. */
static double *map_vast_phi(void)
{
    const size_t bytes = VAST_PLANE * sizeof(double);
    FILE *file = tmpfile();
    for (int i = 0; file && i < VAST_PLANE; i++)
        fwrite(&(double){VAST_BAND}, sizeof(double), 1, file);
    char *start = mmap(NULL, VAST * bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(file && fflush(file) == 0 && start != MAP_FAILED);
    for (size_t k = 0; k < VAST; k++)
        ck_assert(mmap(start + k * bytes, bytes, PROT_READ | (k >= VAST - OWN_PLANES) * PROT_WRITE,
                       MAP_PRIVATE | MAP_FIXED, fileno(file), 0) != MAP_FAILED);
    fclose(file);
    return (double *)(void *)start;
}

/* Moves a ball in the last corner of a cube with cells of size 1. */
static void move_corner_ball(int64_t cells, double *first, const ptrdiff_t strides[3])
{
    const double size = (double)cells, speed = 1;
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    for (size_t index = 0; index < OWN_PLANES * OWN_PLANES * OWN_PLANES; index++) {
        int64_t back[3];
        double square = 0, *value = first;
        cell_of((int64_t[]){OWN_PLANES, OWN_PLANES, OWN_PLANES}, index, back);
        for (int axis = 0; axis < 3; axis++) {
            value += (cells - 1 - back[axis]) * strides[axis];
            square += pow((double)back[axis] - 7.3, 2);
        }
        *value = fmin(sqrt(square) - 5, VAST_BAND);
    }
    OK(sdpls_grid_create(3, (int64_t[]){cells, cells, cells}, (double[3]){0},
                         (double[]){size, size, size}, &grid));
    OK(sdpls_field_wrap(grid, first, strides, &phi));
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    for (int axis = 0; axis < 3; axis++)
        OK(sdpls_velocity_set_component(velocity, axis, &speed, (ptrdiff_t[3]){0}));
    OK(sdpls_stepper_create(phi, velocity, NULL, SDPLS_SCHEME_WENO5, &stepper));
    OK(sdpls_stepper_set_band(stepper, VAST_BAND));
    OK(sdpls_stepper_advance(stepper, 0, 1));
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}

START_TEST(a_band_moves_in_a_vast_grid_as_in_a_small_one)
{
    enum { SIDE = OWN_PLANES, SKIPPED = VAST - SIDE };
    static double small[SIDE][SIDE][SIDE];
    double *vast = map_vast_phi();
    move_corner_ball(SIDE, &small[0][0][0], (ptrdiff_t[]){1, SIDE, SIDE * SIDE});
    move_corner_ball(VAST, vast, (ptrdiff_t[]){1, VAST, VAST_PLANE});
    for (ptrdiff_t k = 0; k < SIDE; k++)
        for (ptrdiff_t j = 0; j < SIDE; j++)
            ck_assert(same_bits(small[k][j],
                                vast + (SKIPPED + k) * VAST_PLANE + (SKIPPED + j) * VAST + SKIPPED,
                                SIDE));
    munmap(vast, (size_t)VAST * VAST_PLANE * sizeof *vast);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("arrays");
    TCase *tcase = add_case(suite, "arrays");
    tcase_add_loop_test(tcase, unset_ghosts_are_neither_read_nor_written, 0, 2 * METHODS);
    tcase_add_loop_test(tcase, array_order_changes_no_bit, 0, METHODS);
    tcase_add_loop_test(tcase, a_stride_may_exceed_32_bits, 0, METHODS);
    tcase_add_loop_test(tcase, a_velocity_per_cell_gives_the_result_of_its_formula, 0, METHODS);
    tcase_add_loop_test(tcase, one_value_may_stand_for_a_whole_component, 0, METHODS);
    tcase_add_loop_test(tcase, an_output_on_top_of_phi_is_right_or_refused, 0, 4);
    tcase_add_loop_test(tcase, the_last_corner_of_a_vast_grid_is_reached, 0, 3);
    if (tests_are_long())
        tcase_add_test(add_case(suite, "vast"), a_band_moves_in_a_vast_grid_as_in_a_small_one);
    return suite;
}
