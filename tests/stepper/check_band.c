/* The narrow band: its width, its plateau, and interfaces that come and go. */
#include "scenes/scene.h"
#include "stepper/markers.h"
#include "stepper/rig.h"

enum { BAND = 8 };

static struct rig banded_rig(int dim, int cells, sdpls_velocity *velocity)
{
    struct rig rig = default_rig(unit_grid(dim, cells), velocity);
    OK(sdpls_stepper_set_band(rig.stepper, BAND));
    return rig;
}

static double cells_within(const struct rig *rig, double width)
{
    size_t count = 0;
    for (size_t i = 0; i < rig->count; i++)
        count += fabs(rig->values[i]) < width;
    return (double)count;
}

/* How many cells the next step updates. */
static double work_of_a_step(const struct rig *rig)
{
    const int64_t before = cell_steps_of(rig);
    double dt;
    OK(sdpls_stepper_max_dt(rig->stepper, 0, &dt));
    OK(sdpls_stepper_step(rig->stepper, 0, dt));
    return (double)(cell_steps_of(rig) - before);
}

START_TEST(a_thin_band_is_refused_with_the_least_width)
{
    const char *advice[] = {"at least 2", "at least 4"};
    for (int scheme = 0; scheme < 2; scheme++) {
        const int least = 2 + 2 * scheme;
        struct rig rig =
            make_rig(unit_grid(2, 32), steady(2, cell_value), NO_SOURCE, (sdpls_scheme)scheme);
        OK(sdpls_stepper_set_band(rig.stepper, least));
        REFUSED(sdpls_stepper_set_band(rig.stepper, least - 1), SDPLS_ERROR_ARGUMENT,
                advice[scheme]);
        REFUSED(sdpls_stepper_set_band(rig.stepper, -8), SDPLS_ERROR_ARGUMENT, advice[scheme]);
        OK(sdpls_field_set_sphere(rig.phi, (double[]){0.5, 0.5}, 0.1));
        OK(sdpls_stepper_step(rig.stepper, 0, 0.01));
        ck_assert_double_eq(rig.values[0], least / 32.0);
        free_rig(&rig);
    }
}
END_TEST

/* W counts the largest spacing, here that along y. */
START_TEST(beyond_the_band_phi_is_its_width_with_the_right_sign)
{
    for (int index = 0; index < 4; index++) {
        const int dim = 2 + index / 2;
        const double width = 4.0 / 40, radius = 0.33;
        const struct linear_flow flow = {.dim = dim, .shift = {0.02, -0.01, 0.01}};
        sdpls_grid *grid;
        OK(sdpls_grid_create(dim, (int64_t[]){45, 40, 42}, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                             &grid));
        struct rig rig =
            make_rig(grid, steady_linear(&flow), SDPLS_SOURCE_RESTORING, (sdpls_scheme)(index % 2));
        OK(sdpls_stepper_set_band(rig.stepper, 4));
        OK(sdpls_field_set_sphere(rig.phi, (double[]){0.45, 0.5, 0.5}, radius));
        double *start = copy_of_phi(&rig);
        OK(sdpls_stepper_advance(rig.stepper, 0, 1));
        size_t wrong = 0;
        for (size_t i = 0; i < rig.count; i++)
            wrong += fabs(start[i]) > 2.5 * width ? rig.values[i] != copysign(width, start[i])
                                                  : fabs(rig.values[i]) > width;
        ck_assert_uint_eq(wrong, 0);
        AT_MOST(error_near_sphere(&rig, (double[]){0.47, 0.49, 0.51}, radius, 0.025) * 40, 0.1);
        free(start);
        free_rig(&rig);
    }
}
END_TEST

/* A band of half width w about a circle covers 4 pi R w. */
START_TEST(the_band_keeps_its_width_through_ten_turns)
{
    const int cells = tests_are_long() ? 128 : 64;
    const double centre[3] = {0.5, 0.6}, radius = 0.2, width = (double)BAND / cells;
    const struct linear_flow flow = rotation(2);
    struct rig rig = banded_rig(2, cells, steady_linear(&flow));
    OK(sdpls_field_set_sphere(rig.phi, centre, radius));
    for (int turn = 0; turn < 10; turn++) {
        OK(sdpls_stepper_advance(rig.stepper, turn, turn + 1));
        const double half_width = cells_within(&rig, width) / (4 * M_PI * radius * cells);
        AT_MOST(fabs(half_width - BAND), 0.25 * BAND);
    }
    AT_MOST(error_near_sphere(&rig, centre, radius, 1.0 / cells) * cells, 0.25);
    AT_MOST(work_of_a_step(&rig) / (4 * M_PI * radius * cells), 1.5 * BAND);
    free_rig(&rig);
}
END_TEST

START_TEST(the_band_crosses_periodic_sides)
{
    for (int dim = 2; dim <= 3; dim++) {
        const int cells = dim == 2 ? 100 : 32;
        const double centre[3] = {0.7, 0.3, 0.7}, radius = 0.18, end = dim == 2 ? 1.1 : 0.4;
        const struct linear_flow flow = {.dim = dim, .shift = {1, -1, 0.5}};
        struct rig rig = banded_rig(dim, cells, steady_linear(&flow));
        OK(sdpls_stepper_set_band(rig.stepper, dim == 2 ? BAND : 4));
        set_all_sides(rig.grid, SDPLS_BOUNDARY_PERIODIC);
        set_periodic_sphere(rig.phi, dim, centre, radius);
        const double volume = volume_of(&rig);
        OK(sdpls_stepper_advance(rig.stepper, 0, end));
        struct markers markers = markers_on_sphere(dim, centre, radius);
        carry_markers(&markers, linear_value, (void *)&flow, end);
        wrap_markers(&markers);
        AT_MOST(miss_at_markers(rig.phi, &markers).position * cells, 0.25);
        AT_MOST(fabs(volume_of(&rig) / volume - 1), 0.005);
        free_rig(&rig);
    }
}
END_TEST

START_TEST(the_band_leaves_with_its_drop)
{
    for (int index = 0; index < 4; index++) {
        const int dim = 2 + index / 2, cells = dim == 2 ? 64 : 20;
        const struct linear_flow flow = {.dim = dim, .shift = {1, 0.2, -0.1}};
        struct rig rig = make_rig(unit_grid(dim, cells), steady_linear(&flow),
                                  SDPLS_SOURCE_RESTORING, (sdpls_scheme)(index % 2));
        OK(sdpls_stepper_set_band(rig.stepper, 4));
        OK(sdpls_field_set_sphere(rig.phi, (double[]){0.6, 0.45, 0.55}, 0.2));
        OK(sdpls_stepper_advance(rig.stepper, 0, 0.4));
        const double half = dim == 2 ? M_PI * 0.02 : M_PI * 0.016 / 3;
        if (index % 2 == SDPLS_SCHEME_WENO5)
            AT_MOST(fabs(volume_of(&rig) / half - 1), 0.02);
        OK(sdpls_stepper_advance(rig.stepper, 0.4, 3));
        ck_assert_double_eq(volume_of(&rig), 0);
        AT_MOST(cells_within(&rig, 4.0 / cells), 0);
        AT_MOST(work_of_a_step(&rig), 0);
        free_rig(&rig);
    }
}
END_TEST

/* The separate stretches of inside cells along the middle row of a square grid. */
static int drops_in_middle_row(const struct rig *rig, int cells)
{
    const double *row = rig->values + cells / 2 * cells;
    int drops = 0;
    for (int i = 0; i < cells; i++)
        drops += row[i] < 0 && (i == 0 || row[i - 1] >= 0);
    return drops;
}

/* Each half of the box moves toward the middle with this speed, or away from it. The gap between
 * them swallows fluid, as evaporation would; if they part, the neck is pinched as well. */
static int two_halves(void *user, double t, size_t n, const double *x, double *out)
{
    const double speed = *(const double *)user;
    (void)t;
    for (size_t i = 0; i < n; i++) {
        const double side = tanh((x[i] - 0.5) / 0.03);
        out[i] = -speed * side;
        out[n + i] = speed < 0 ? 10 * speed * (1 - side * side) * tanh((x[n + i] - 0.5) / 0.03) : 0;
    }
    return 0;
}

/* Two drops of radius 0.1 whose centres move from `from` to `to` on either side of the middle. */
static void move_two_drops(double from, double to)
{
    const int cells = 96;
    const double speed = from - to;
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(2, two_halves, NULL, (void *)&speed, &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    struct rig rig = banded_rig(2, cells, velocity);
    sdpls_field *other = new_field(rig.grid);
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0.5 - from, 0.5}, 0.1));
    OK(sdpls_field_set_sphere(other, (double[]){0.5 + from, 0.5}, 0.1));
    OK(sdpls_field_union(rig.phi, other));
    ck_assert_int_eq(drops_in_middle_row(&rig, cells), from > to ? 2 : 1);
    OK(sdpls_stepper_advance(rig.stepper, 0, 1));
    ck_assert_int_eq(drops_in_middle_row(&rig, cells), from > to ? 1 : 2);
    for (int sign = -1; sign <= 1; sign += 2) {
        double tip;
        OK(sdpls_field_probe(rig.phi, (double[]){0.5 + sign * (to + 0.1), 0.5}, &tip, NULL, NULL,
                             NULL));
        AT_MOST(fabs(tip) * cells, 0.25);
    }
    /* The band is gone from the middle of the parted drops, and from the starts of the others. */
    const int left_behind = from > to ? (int)((0.5 + from + 0.05) * cells) : cells / 2;
    AT_MOST(BAND - rig.values[cells / 2 * cells + left_behind] * cells, 1e-12);
    sdpls_field_destroy(other);
    free_rig(&rig);
}

START_TEST(the_band_follows_drops_that_merge)
{
    move_two_drops(0.35, 0.03);
}
END_TEST

START_TEST(the_band_follows_a_drop_that_splits)
{
    move_two_drops(0.099, 0.35);
}
END_TEST

START_TEST(without_an_interface_there_is_no_work_until_one_appears)
{
    for (int dim = 2; dim <= 3; dim++) {
        const struct linear_flow flow = rotation(dim);
        struct rig rig = banded_rig(dim, 32, steady_linear(&flow));
        OK(sdpls_field_set_sphere(rig.phi, (double[]){3, 0, 0}, 1));
        OK(sdpls_stepper_advance(rig.stepper, 0, 1));
        ck_assert_int_eq(cell_steps_of(&rig), 0);
        size_t on_plateau = 0;
        for (size_t i = 0; i < rig.count; i++)
            on_plateau += rig.values[i] == BAND / 32.0;
        ck_assert_uint_eq(on_plateau, rig.count);
        OK(sdpls_field_set_sphere(rig.phi, (double[]){0.6, 0.5, 0.5}, 0.2));
        OK(sdpls_stepper_advance(rig.stepper, 0, 0.1));
        const double centre[3] = {0.5 + 0.1 * cos(0.2 * M_PI), 0.5 + 0.1 * sin(0.2 * M_PI), 0.5};
        AT_MOST(error_near_sphere(&rig, centre, 0.2, 1.0 / 32) * 32, 0.05);
        free_rig(&rig);
    }
}
END_TEST

START_TEST(the_band_is_wider_near_walls_only)
{
    struct rig rig = default_rig(unit_grid(2, 64), steady(2, vortex_value));
    OK(sdpls_grid_set_boundary(rig.grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    OK(sdpls_stepper_set_band(rig.stepper, 5));
    REFUSED(sdpls_stepper_set_wall_band(rig.stepper, NAN), SDPLS_ERROR_ARGUMENT, "width is a NaN");
    OK(sdpls_stepper_set_wall_band(rig.stepper, 0.2));
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0.2, 0}, 0.15));
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.1));
    for (size_t row = 0; row < 64; row++) {
        const double level = fmax(5.0 / 64, fmin(0.2, 0.4 - (double)row / 64));
        ck_assert_double_eq_tol(rig.values[64 * row + 63], level, 1e-14);
    }
    free_rig(&rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("band");
    tcase_add_test(add_case(suite, "refusals"), a_thin_band_is_refused_with_the_least_width);
    add_numerical_test(suite, beyond_the_band_phi_is_its_width_with_the_right_sign);
    add_numerical_test(suite, the_band_keeps_its_width_through_ten_turns);
    add_numerical_test(suite, the_band_crosses_periodic_sides);
    add_numerical_test(suite, the_band_leaves_with_its_drop);
    add_numerical_test(suite, the_band_follows_drops_that_merge);
    add_numerical_test(suite, the_band_follows_a_drop_that_splits);
    add_numerical_test(suite, without_an_interface_there_is_no_work_until_one_appears);
    add_numerical_test(suite, the_band_is_wider_near_walls_only);
    return suite;
}
