/* What a host may rely on: the same bits for any layout, threads and ranks, and no trap. */
#include "geometry/scene.h"
#include "support/ranks.h"

#include <fenv.h>

enum { FIELDS = 8, SUMS = 7, MOST_POINTS = 64, KINDS_OF_PHI = 7 };

struct numbers {
    double sums[SUMS];
    double probe[8], contact[6], points[3 * MOST_POINTS], angles[MOST_POINTS];
    size_t count;
};

/* Makes every call. The grid has a wall at the least y. */
static void compute_all(const sdpls_field *phi, sdpls_field *const out[FIELDS], struct numbers *got)
{
    static const double point[3] = {0.41, 0.02, 0.53};
    memset(got, 0, sizeof *got);
    OK(sdpls_field_fraction(phi, out[0]));
    OK(sdpls_field_curvature(phi, out[1]));
    OK(sdpls_field_heaviside(phi, 0.1, out[2]));
    OK(sdpls_field_delta(phi, 0.1, out[3]));
    OK(sdpls_field_crossing(phi, 0, out[4]));
    OK(sdpls_field_normal(phi, out + 5));
    OK(sdpls_field_volume(phi, &got->sums[0]));
    OK(sdpls_field_area(phi, &got->sums[1]));
    OK(sdpls_field_gradient_error(phi, &got->sums[2], &got->sums[3]));
    ck_assert_int_eq(sdpls_field_centroid(phi, &got->sums[4]),
                     got->sums[0] > 0 ? SDPLS_OK : SDPLS_ERROR_NOT_FOUND);
    OK(sdpls_field_probe(phi, point, got->probe, got->probe + 1, got->probe + 4, got->probe + 7));
    OK(sdpls_field_contact_points(phi, SDPLS_SIDE_Y_LOWER, MOST_POINTS, got->points, got->angles,
                                  &got->count));
    ck_assert_int_eq(sdpls_field_contact_point(phi, SDPLS_SIDE_Y_LOWER, point, got->contact,
                                               got->contact + 3, got->contact + 4,
                                               got->contact + 5),
                     got->count > 0 ? SDPLS_OK : SDPLS_ERROR_NOT_FOUND);
}

struct run {
    struct scene scene;
    int sides;
    sdpls_field *out[FIELDS];
    struct numbers numbers;
};

static void set_sides(sdpls_grid *grid, int dim, int choice)
{
    const sdpls_boundary wall = SDPLS_BOUNDARY_WALL, mirror = SDPLS_BOUNDARY_SYMMETRY,
                         periodic = SDPLS_BOUNDARY_PERIODIC, open = SDPLS_BOUNDARY_OPEN;
    const sdpls_boundary kinds[2][6] = {{wall, open, wall, mirror, mirror, wall},
                                        {periodic, periodic, wall, wall, periodic, periodic}};
    for (int side = 0; side < 2 * dim; side++) {
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, kinds[choice][side]));
        if (kinds[choice][side] == wall && side != SDPLS_SIDE_Y_UPPER)
            OK(sdpls_grid_set_contact_angle(grid, (sdpls_side)side, 1 + 0.2 * side));
    }
}

static double phi_of_kind(int kind, int dim, const double x[3], size_t cell)
{
    const double drops = fmin(distance(dim, x, (double[]){0.2, 0.03, 0.85}) - 0.23,
                              distance(dim, x, (double[]){0.62, 0.1, 0.55}) - 0.17);
    const double noise = sin((double)(cell * cell % 100003));
    switch (kind) {
    case 0:
        return drops;
    case 1: /* specks, and films that only ghosts reveal */
        return noise > 0.99999 ? -1 : x[0] * (1 - x[1]) - 0.005 + 1e-3 * noise;
    case 2:
        return 0;
    case 3:
        return drops < 0 ? -0.5 : 0.5;
    case 4: /* no gradient at a centre */
        return distance(dim, x, (double[]){0.5, 0.5, 0.5}) - 0.02;
    case 5:
        return noise * 1e-310;
    default:
        return noise * pow(10, 200 * sin((double)cell) - 100);
    }
}

static void open_run(struct run *run, int dim, int sides, int kind)
{
    const int64_t cells[2][3] = {{75, 41, 1}, {27, kind < 2 ? 33 : 7, kind < 2 ? 21 : 9}};
    run->scene = box_scene(dim, cells[dim - 2], (double[]){1, 1, 1});
    run->sides = sides;
    set_sides(run->scene.grid, dim, sides);
    SET_PHI(run->scene, phi_of_kind(kind, dim, x, cell))
    for (int i = 0; i < FIELDS; i++)
        run->out[i] = new_field(run->scene.grid);
}

static void close_run(const struct run *run)
{
    for (int i = 0; i < FIELDS; i++)
        sdpls_field_destroy(run->out[i]);
    close_scene(&run->scene);
}

/* All fields live in one array with ghosts, which hold signalling NaNs. */
static void check_layout(const struct run *run, const int order[3], int sign, bool interleaved)
{
    const struct scene *scene = &run->scene;
    const uint64_t poison = 0x7ff4000000000001;
    ptrdiff_t strides[3], size = interleaved ? FIELDS + 1 : 1, first = 0;
    for (int i = 0; i < 3; i++) {
        const int axis = order[i];
        strides[axis] = sign * size;
        first += axis < scene->dim ? size * (sign > 0 ? 1 : scene->cells[axis]) : 0;
        size *= axis < scene->dim ? scene->cells[axis] + 2 : 1;
    }
    const size_t total = (size_t)size * (interleaved ? 1 : FIELDS + 1);
    double *array = malloc(total * sizeof *array);
    ck_assert_ptr_nonnull(array);
    for (size_t i = 0; i < total; i++)
        memcpy(array + i, &poison, sizeof poison);
    sdpls_field *fields[FIELDS + 1];
    for (int i = 0; i <= FIELDS; i++)
        OK(sdpls_field_wrap(scene->grid, array + first + i * (interleaved ? 1 : size), strides,
                            &fields[i]));
    OK(sdpls_field_copy(scene->phi, fields[FIELDS]));
    struct numbers got;
    compute_all(fields[FIELDS], fields, &got);
    ck_assert_mem_eq(&got, &run->numbers, sizeof got);
    for (int i = 0; i < 5 + scene->dim; i++) {
        OK(sdpls_field_copy(fields[i], scene->out));
        ck_assert(same_bits(scene->results, values_of(run->out[i]), scene->count));
    }
    size_t written = 0;
    for (size_t i = 0; i < total; i++)
        written += memcmp(array + i, &poison, sizeof poison) != 0;
    ck_assert_uint_eq(written, (size_t)(6 + scene->dim) * scene->count);
    for (int i = 0; i <= FIELDS; i++)
        sdpls_field_destroy(fields[i]);
    free(array);
}

START_TEST(layouts_and_threads_give_the_same_bits)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct run run;
        open_run(&run, dim, dim - 2, 0);
        compute_all(run.scene.phi, run.out, &run.numbers);
        check_layout(&run, (int[]){2, 1, 0}, 1, false);
        check_layout(&run, (int[]){0, 1, 2}, 1, true);
        OK(sdpls_grid_set_threads(run.scene.grid, 3));
        check_layout(&run, (int[]){1, 0, 2}, -1, false);
        close_run(&run);
    }
}
END_TEST

struct comparison {
    struct run shared;
    struct numbers numbers[TEST_RANKS];
};

static void compute_on_rank(sdpls_grid *part, int rank, void *context)
{
    struct comparison *comparison = context;
    const struct run *run = &comparison->shared;
    set_sides(part, run->scene.dim, run->sides);
    sdpls_field *phi = part_of(part, run->scene.phi), *out[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        out[i] = part_of(part, run->out[i]);
    compute_all(phi, out, &comparison->numbers[rank]);
    for (int i = 0; i < FIELDS; i++)
        sdpls_field_destroy(out[i]);
    sdpls_field_destroy(phi);
}

/* Ranks lay their blocks differently, so this also finds a block that is wrongly passed over. */
START_TEST(ranks_give_the_serial_bits)
{
    for (int choice = 0; choice < 8; choice++) {
        struct run serial;
        struct comparison comparison;
        open_run(&serial, 2 + choice % 2, choice / 2 % 2, choice / 4);
        open_run(&comparison.shared, 2 + choice % 2, choice / 2 % 2, choice / 4);
        compute_all(serial.scene.phi, serial.out, &serial.numbers);
        run_on_ranks(serial.scene.grid, NULL, compute_on_rank, &comparison);
        for (int i = 0; i < FIELDS; i++)
            ck_assert_msg(same_bits(values_of(comparison.shared.out[i]), values_of(serial.out[i]),
                                    serial.scene.count),
                          "output %d differs in case %d", i, choice);
        for (int rank = 0; rank < TEST_RANKS; rank++) {
            struct numbers *got = &comparison.numbers[rank];
            AT_MOST(largest_difference(got->sums, serial.numbers.sums, SUMS), 1e-12);
            memcpy(got->sums, serial.numbers.sums, sizeof got->sums);
            ck_assert_mem_eq(got, &serial.numbers, sizeof *got);
        }
        close_run(&serial);
        close_run(&comparison.shared);
    }
}
END_TEST

START_TEST(awkward_phi_raises_no_exception)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int kind = 2; kind < KINDS_OF_PHI; kind++) {
            struct run run;
            open_run(&run, dim, kind % 2, kind);
            feclearexcept(FE_ALL_EXCEPT);
            compute_all(run.scene.phi, run.out, &run.numbers);
            ck_assert_msg(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "kind %d in %dD",
                          kind, dim);
            for (int i = 0; i < FIELDS; i++)
                ck_assert_double_eq(largest_difference(values_of(run.out[i]), values_of(run.out[i]),
                                                       run.scene.count),
                                    0);
            close_run(&run);
        }
}
END_TEST

START_TEST(an_output_may_replace_phi)
{
    sdpls_status (*const calls[])(const sdpls_field *, sdpls_field *) = {sdpls_field_fraction,
                                                                         sdpls_field_curvature};
    for (int i = 0; i < 2; i++) {
        struct run run;
        open_run(&run, 2, 1, 0);
        OK(calls[i](run.scene.phi, run.scene.out));
        OK(calls[i](run.scene.phi, run.scene.phi));
        ck_assert(same_bits(run.scene.values, run.scene.results, run.scene.count));
        close_run(&run);
    }
}
END_TEST

START_TEST(units_scale_the_results)
{
    struct scene scenes[2];
    for (int i = 0; i < 2; i++) {
        const double unit = i ? 1e-6 : 1;
        scenes[i] = box_scene(3, (int64_t[]){16, 20, 16}, (double[]){unit, unit, unit});
        set_sides(scenes[i].grid, 3, 0);
        OK(sdpls_field_set_sphere(scenes[i].phi, (double[]){0.2 * unit, 0.1 * unit, 0},
                                  0.5 * unit));
        OK(sdpls_field_curvature(scenes[i].phi, scenes[i].out));
    }
    ck_assert_double_eq_tol(volume_of(scenes[1].phi) * 1e18, volume_of(scenes[0].phi), 1e-13);
    for (size_t i = 0; i < scenes[1].count; i++)
        scenes[1].results[i] *= 1e-6;
    AT_MOST(largest_difference(scenes[0].results, scenes[1].results, scenes[0].count), 1e-9);
    close_scene(&scenes[0]);
    close_scene(&scenes[1]);
}
END_TEST

void add_host_tests(Suite *suite)
{
    add_numerical_test(suite, layouts_and_threads_give_the_same_bits);
    add_numerical_test(suite, ranks_give_the_serial_bits);
    add_numerical_test(suite, awkward_phi_raises_no_exception);
    add_numerical_test(suite, an_output_may_replace_phi);
    add_numerical_test(suite, units_scale_the_results);
}
