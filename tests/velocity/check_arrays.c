/* Velocities from a flow solver's arrays. */
#include "stepper/markers.h"
#include "stepper/rig.h"

#include <stdio.h>

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

/* The largest error of the vortex case's contact angle, in degrees. */
static double vortex_angle_error(sdpls_placement placement, sdpls_scheme scheme)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(2, (int64_t[]){200, 100}, (double[]){0, 0}, (double[]){1, 0.5}, &grid));
    OK(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL));
    struct arrays arrays = sample_arrays(grid, placement, vortex_value, NULL);
    struct rig rig = make_rig(grid, arrays.velocity, SDPLS_SOURCE_RESTORING, scheme);
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0.5, -0.15}, 0.3));
    char line[256];
    FILE *file = fopen(TEST_DATA "/vortex2d-exact.csv", "r");
    ck_assert(file && fgets(line, sizeof line, file));
    double now = 0, largest = 0;
    while (fgets(line, sizeof line, file)) {
        double row[4], angle; /* t, x, y and the angle */
        char *rest = line;
        for (int column = 0; column < 4; column++, rest++)
            row[column] = strtod(rest, &rest);
        OK(sdpls_stepper_advance(rig.stepper, now, row[0]));
        now = row[0];
        OK(sdpls_field_contact_point(rig.phi, SDPLS_SIDE_Y_LOWER, row + 1, NULL, &angle, NULL,
                                     NULL));
        largest = fmax(largest, fabs(angle * 180 / M_PI - row[3]));
    }
    fclose(file);
    ck_assert_double_eq(now, 1);
    free_arrays(&arrays);
    free_rig(&rig);
    return largest;
}

START_TEST(the_vortex_case_keeps_its_angle)
{
    AT_MOST(vortex_angle_error(SDPLS_AT_FACES, SDPLS_SCHEME_WENO5), 8e-5);
    AT_MOST(vortex_angle_error(SDPLS_AT_CELLS, SDPLS_SCHEME_WENO5), 8e-5);
    AT_MOST(vortex_angle_error(SDPLS_AT_FACES, SDPLS_SCHEME_UPWIND1), 0.7);
    AT_MOST(vortex_angle_error(SDPLS_AT_CELLS, SDPLS_SCHEME_UPWIND1), 0.7);
}
END_TEST

/* Both dimensions, placements and schemes. */
enum { VARIANTS = 8 };

static const double centre[3] = {0.45, 0.5, 0.55}, radius = 0.25, span = 0.2;

struct two_flows {
    struct linear_flow flow[2];
    struct arrays arrays[2];
    struct rig rig;
};

/* Two unlike flows as arrays, and a drop whose velocity reads the first. */
static struct two_flows two_flows(int variant, int source)
{
    const int dim = 2 + variant / 4;
    struct two_flows two = {
        .flow = {{dim, {0.3, -0.2, 0.1}, {{0.4, -0.6, 0.2}, {0.1, -0.3, 0.5}, {0.3, 0.2, -0.1}}},
                 {dim, {-0.4, 0.5, 0.2}, {{-0.5, 0.2, 0.1}, {0.7, 0.3, -0.4}, {0, -0.6, 0.2}}}}};
    sdpls_grid *grid = unit_grid(dim, dim == 2 ? 35 : 18);
    for (int set = 0; set < 2; set++)
        two.arrays[set] =
            sample_arrays(grid, (sdpls_placement)(variant / 2 % 2), linear_value, &two.flow[set]);
    two.rig = make_rig(grid, two.arrays[0].velocity, source, (sdpls_scheme)(variant % 2));
    OK(sdpls_field_set_sphere(two.rig.phi, centre, radius));
    return two;
}

static void free_two_flows(struct two_flows *two)
{
    free_arrays(&two->arrays[0]);
    free_arrays(&two->arrays[1]);
    sdpls_velocity_destroy(two->arrays[1].velocity);
    free_rig(&two->rig);
}

static void end_with_the_second(const struct two_flows *two)
{
    for (int a = 0; a < two->flow[0].dim; a++)
        OK(sdpls_velocity_set_end_component(two->rig.velocity, a, two->arrays[1].component[a],
                                            NULL));
}

static int blended_value(void *user, double t, size_t n, const double *x, double *out)
{
    const struct linear_flow *flow = user;
    struct linear_flow blend = flow[0];
    for (int a = 0; a < 3; a++) {
        blend.shift[a] += t / span * (flow[1].shift[a] - flow[0].shift[a]);
        for (int b = 0; b < 3; b++)
            blend.matrix[a][b] += t / span * (flow[1].matrix[a][b] - flow[0].matrix[a][b]);
    }
    return linear_value(&blend, t, n, x, out);
}

/* Interpolation, smoothing and differences are all exact for a linear flow. */
START_TEST(linear_arrays_give_the_result_of_their_formula)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        struct two_flows two = two_flows(variant, SDPLS_SOURCE_BASIC);
        const int dim = two.flow[0].dim;
        sdpls_velocity *velocity;
        OK(sdpls_velocity_create_callback(dim, blended_value, NULL, two.flow, &velocity));
        struct rig formula = make_rig(unit_grid(dim, dim == 2 ? 35 : 18), velocity,
                                      SDPLS_SOURCE_BASIC, (sdpls_scheme)(variant % 2));
        OK(sdpls_field_copy(two.rig.phi, formula.phi));
        end_with_the_second(&two);
        OK(sdpls_stepper_set_dt_limit(two.rig.stepper, span / 20));
        OK(sdpls_stepper_advance(two.rig.stepper, 0, span));
        for (int step = 0; step < 20; step++)
            OK(sdpls_stepper_step(formula.stepper, step * span / 20, span / 20));
        AT_MOST(largest_difference(two.rig.values, formula.values, formula.count), 1e-10);
        free_rig(&formula);
        free_two_flows(&two);
    }
}
END_TEST

START_TEST(end_arrays_carry_the_interface_over_a_span)
{
    for (int index = 0; index < 2 * VARIANTS; index++) {
        struct two_flows two = two_flows(index % VARIANTS, SDPLS_SOURCE_RESTORING);
        const int dim = two.flow[0].dim;
        struct markers markers = markers_on_sphere(dim, centre, radius);
        carry_markers(&markers, blended_value, two.flow, span);
        end_with_the_second(&two);
        OK(sdpls_stepper_set_band(two.rig.stepper, index / VARIANTS * 5));
        OK(sdpls_stepper_advance(two.rig.stepper, 7, 7 + span));
        const struct miss miss = miss_at_markers(two.rig.phi, &markers);
        AT_MOST(miss.position * (dim == 2 ? 35 : 18), index % 2 ? 0.03 : 0.5);
        AT_MOST(miss.gradient, index % 2 ? 0.02 : 0.15);
        free_two_flows(&two);
    }
}
END_TEST

/* From rest to the speed 2, one step covers dt; a step with either end alone would not. */
START_TEST(one_step_is_linear_in_time_between_its_ends)
{
    const double zero = 0, two = 2, dt = 0.02;
    const ptrdiff_t uniform[2] = {0};
    sdpls_grid *grid = unit_grid(2, 16);
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    for (int a = 0; a < 2; a++) {
        OK(sdpls_velocity_set_component(velocity, a, &zero, uniform));
        OK(sdpls_velocity_set_end_component(velocity, a, a == 0 ? &two : &zero, uniform));
    }
    struct rig rig = default_rig(grid, velocity);
    double largest, value;
    OK(sdpls_field_set_plane(rig.phi, centre, (double[]){1, 0}));
    OK(sdpls_stepper_max_dt(rig.stepper, 3, &largest));
    ck_assert_double_eq_tol(largest, 0.8 / 32, 1e-15);
    OK(sdpls_stepper_step(rig.stepper, 3, dt));
    OK(sdpls_field_probe(rig.phi, centre, &value, NULL, NULL, NULL));
    ck_assert_double_eq_tol(value, -dt, 1e-9);
    free_rig(&rig);
}
END_TEST

enum change { SWAPS_POINTERS, REWRITES_VALUES, CLEARS_THE_END, CHANGES };

static void change_to_the_second(struct two_flows *two, enum change change)
{
    for (int a = 0; a < two->flow[0].dim; a++)
        if (change == REWRITES_VALUES)
            memcpy(two->arrays[0].component[a], two->arrays[1].component[a],
                   two->arrays[1].count[a] * sizeof(double));
        else
            OK(sdpls_velocity_set_component(two->rig.velocity, a, two->arrays[1].component[a],
                                            NULL));
    if (change == CLEARS_THE_END)
        OK(sdpls_velocity_clear_end(two->rig.velocity));
}

/* Neither the promise about phi, nor a max_dt with the old values, lets a stepper keep samples. */
START_TEST(the_host_may_change_its_arrays_between_calls)
{
    const enum change change = (enum change)(_i / VARIANTS);
    struct two_flows two = two_flows(_i % VARIANTS, SDPLS_SOURCE_RESTORING);
    sdpls_field *expected = new_field(two.rig.grid);
    sdpls_stepper *fresh;
    double dt;
    OK(sdpls_stepper_create(expected, two.arrays[1].velocity, two.rig.source,
                            (sdpls_scheme)(_i % 2), &fresh));
    OK(sdpls_stepper_set_exclusive(two.rig.stepper, 1));
    for (int a = 0; change == CLEARS_THE_END && a < two.flow[0].dim; a++)
        OK(sdpls_velocity_set_end_component(two.rig.velocity, a, two.arrays[0].component[a], NULL));
    OK(sdpls_stepper_step(two.rig.stepper, 0, 0.01));
    OK(sdpls_stepper_max_dt(two.rig.stepper, 0.01, &dt));
    OK(sdpls_field_copy(two.rig.phi, expected));
    change_to_the_second(&two, change);
    OK(sdpls_stepper_step(two.rig.stepper, 0.01, 0.01));
    OK(sdpls_stepper_step(fresh, 0.01, 0.01));
    ck_assert(same_bits(two.rig.values, values_of(expected), two.rig.count));
    sdpls_stepper_destroy(fresh);
    sdpls_field_destroy(expected);
    free_two_flows(&two);
}
END_TEST

START_TEST(a_nan_or_an_unset_component_is_named)
{
    struct two_flows two = two_flows(_i, SDPLS_SOURCE_RESTORING);
    double *start = copy_of_phi(&two.rig), dt;
    sdpls_velocity *partial;
    sdpls_stepper *stepper;
    two.arrays[0].component[1][4] = NAN;
    REFUSED(sdpls_stepper_step(two.rig.stepper, 0, 0.01), SDPLS_ERROR_VALUE,
            "velocity component 1 (y) is NaN at cell 4, 0");
    OK(sdpls_velocity_set_end_component(two.rig.velocity, 1, two.arrays[1].component[1], NULL));
    REFUSED(sdpls_stepper_advance(two.rig.stepper, 0, 1), bad, "end component 0 (x)");

    OK(sdpls_velocity_create_arrays(two.rig.grid, (sdpls_placement)(_i / 2 % 2), &partial));
    OK(sdpls_velocity_set_component(partial, 0, two.arrays[1].component[0], NULL));
    OK(sdpls_stepper_create(two.rig.phi, partial, NULL, (sdpls_scheme)(_i % 2), &stepper));
    REFUSED(sdpls_stepper_step(stepper, 0, 0.01), bad, "component 1 (y) was never set");
    REFUSED(sdpls_stepper_max_dt(stepper, 0, &dt), bad, "sdpls_velocity_set_component");
    ck_assert(same_bits(two.rig.values, start, two.rig.count));
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(partial);
    free(start);
    free_two_flows(&two);
}
END_TEST

START_TEST(arrays_of_another_grid_are_refused)
{
    sdpls_grid *grid = unit_grid(2, 16), *others[3] = {unit_grid(3, 16), unit_grid(2, 17)};
    const char *causes[3] = {"dimension 3", "17 cells along axis 0", "box differs along axis 1"};
    sdpls_field *phi = new_field(grid);
    OK(sdpls_grid_create(2, (int64_t[]){16, 16}, (double[]){0, 0}, (double[]){1, 2}, &others[2]));
    for (int i = 0; i < 3; i++) {
        sdpls_velocity *velocity;
        sdpls_stepper *stepper;
        OK(sdpls_velocity_create_arrays(others[i], SDPLS_AT_FACES, &velocity));
        REFUSED(sdpls_stepper_create(phi, velocity, NULL, SDPLS_SCHEME_WENO5, &stepper), bad,
                causes[i]);
        sdpls_velocity_destroy(velocity);
        sdpls_grid_destroy(others[i]);
    }
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    sdpls_grid *grid = unit_grid(2, 8);
    sdpls_velocity *velocity;
    const double value = 0;
    REFUSED(sdpls_velocity_create_arrays(NULL, SDPLS_AT_FACES, &velocity), bad, "grid is NULL");
    REFUSED(sdpls_velocity_create_arrays(grid, (sdpls_placement)2, &velocity), bad,
            "placement = 2");
    REFUSED(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, NULL), bad, "out is NULL");
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    REFUSED(sdpls_velocity_set_component(NULL, 0, &value, NULL), bad, "velocity is NULL");
    REFUSED(sdpls_velocity_set_component(velocity, 2, &value, NULL), bad, "axis = 2");
    REFUSED(sdpls_velocity_set_end_component(velocity, -1, &value, NULL), bad, "axis = -1");
    REFUSED(sdpls_velocity_set_component(velocity, 0, NULL, NULL), bad, "first is NULL");
    REFUSED(sdpls_velocity_set_component(velocity, 0, &value, (ptrdiff_t[]){1, PTRDIFF_MAX}), bad,
            "strides[1]");
    REFUSED(sdpls_velocity_clear_end(NULL), bad, "velocity is NULL");
    REFUSED(sdpls_velocity_set_separable(velocity, NULL), bad, "reads arrays");
    REFUSED(sdpls_velocity_set_thread_safe(velocity, 1), bad, "reads arrays");
    sdpls_velocity_destroy(velocity);
    sdpls_grid_destroy(grid);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("velocity arrays");
    TCase *tcase = add_case(suite, "calls");
    tcase_add_test(tcase, bad_arguments_are_named);
    tcase_add_test(tcase, arrays_of_another_grid_are_refused);
    tcase_add_loop_test(tcase, a_nan_or_an_unset_component_is_named, 0, VARIANTS);
    tcase_add_loop_test(tcase, the_host_may_change_its_arrays_between_calls, 0, CHANGES * VARIANTS);
    add_numerical_test(suite, the_vortex_case_keeps_its_angle);
    add_numerical_test(suite, linear_arrays_give_the_result_of_their_formula);
    add_numerical_test(suite, end_arrays_carry_the_interface_over_a_span);
    add_numerical_test(suite, one_step_is_linear_in_time_between_its_ends);
    return suite;
}
