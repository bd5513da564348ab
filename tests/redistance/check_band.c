/* Redistancing within a band. A loop index of 2 or 3 is the dimension. */
#include "bench/lone_rank.h"
#include "redistance/bodies.h"
#include "support/ranks.h"

static void clamp_field(sdpls_grid *grid, sdpls_field *phi, int cells)
{
    const double width = cells * largest_spacing(grid);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] = fmax(-width, fmin(values_of(phi)[i], width));
}

START_TEST(the_band_holds_the_distance_and_the_rest_the_plateau)
{
    sdpls_grid *grid = box_grid(_i, 40, 50, 36);
    sdpls_field *ball = new_ball(grid, off_centre, 0.3), *phi = new_distorted(grid, ball);
    sdpls_field *whole = new_copy(grid, phi);
    OK(sdpls_field_redistance_band(phi, 4));
    OK(sdpls_field_redistance_band(whole, 0));
    clamp_field(grid, ball, 4);
    clamp_field(grid, whole, 4);
    check_figure("in a band of 4", _i, error_within(grid, phi, ball, 5), 1e-4);
    ck_assert(same_bits(values_of(phi), values_of(whole), cell_count(grid)));
    sdpls_field_destroy(whole);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(ball);
    sdpls_grid_destroy(grid);
}
END_TEST

START_TEST(a_plane_goes_on_beyond_a_wall_at_20_degrees)
{
    sdpls_grid *grid = box_grid(2, 100, 100, 1);
    sdpls_field *plane = new_field(grid);
    OK(sdpls_field_set_plane(plane, (double[]){0.5, 0}, (double[]){-sin(M_PI / 9), cos(M_PI / 9)}));
    sdpls_field *phi = new_copy(grid, plane);
    FOR_EACH_INDEX (i, grid)
        values_of(phi)[i] *= 3;
    OK(sdpls_field_redistance_band(phi, 8));
    clamp_field(grid, plane, 8);
    AT_MOST(error_within(grid, phi, plane, 9), 1e-9);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(plane);
    sdpls_grid_destroy(grid);
}
END_TEST

/* The stepper's own plateau is the reference, on cells whose widths are not exact. */
START_TEST(without_an_interface_all_is_the_steppers_plateau)
{
    const double rest = 0;
    sdpls_grid *grid = box_grid(2, 23, 37, 1);
    sdpls_field *phi = new_field(grid), *stepped = new_field(grid);
    FOR_EACH_INDEX (i, grid) {
        values_of(phi)[i] = _i ? 1e-3 : -1e-3;
        values_of(stepped)[i] = _i ? 10 : -10;
    }
    sdpls_velocity *velocity;
    sdpls_stepper *stepper;
    OK(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, &velocity));
    for (int axis = 0; axis < 2; axis++)
        OK(sdpls_velocity_set_component(velocity, axis, &rest, (ptrdiff_t[]){0, 0}));
    OK(sdpls_stepper_create(stepped, velocity, NULL, SDPLS_SCHEME_WENO5, &stepper));
    OK(sdpls_stepper_set_band(stepper, 7));
    OK(sdpls_stepper_step(stepper, 0, 0.01));
    OK(sdpls_field_redistance_band(phi, 7));
    ck_assert(same_bits(values_of(phi), values_of(stepped), cell_count(grid)));
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(velocity);
    sdpls_field_destroy(stepped);
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
}
END_TEST

static void redistance_part(sdpls_grid *part, int rank, void *whole)
{
    sdpls_field *phi = part_of(part, whole);
    REFUSED(sdpls_field_redistance_band(phi, rank == 3 ? -1 : 3), SDPLS_ERROR_ARGUMENT,
            "sdpls_field_redistance_band: a band of -1 cells");
    REFUSED(sdpls_field_redistance_band(phi, rank == 3 ? 0 : 3), SDPLS_ERROR_ARGUMENT,
            "disagree on the band");
    OK(sdpls_field_redistance_band(phi, 3));
    sdpls_field_destroy(phi);
}

/* A flat cap that ends short of a rank, whose rows beyond the wall pass under it, and a drop by a
 * side that may be periodic: as a function and as a mask. */
START_TEST(ranks_and_threads_change_no_bit)
{
    const int dim = 2 + _i % 2;
    const sdpls_boundary along_x = _i / 2 % 2 ? SDPLS_BOUNDARY_PERIODIC : SDPLS_BOUNDARY_OPEN;
    const sdpls_boundary boundaries[6] = {along_x, along_x, SDPLS_BOUNDARY_WALL};
    sdpls_grid *grid = box_grid(dim, dim == 2 ? 90 : 36, dim == 2 ? 100 : 30, 20);
    for (int side = 0; side < 2 * dim; side++)
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, boundaries[side]));
    sdpls_field *serial = new_ball(grid, (double[]){0.14, -0.6, 0.5}, 0.62);
    sdpls_field *other = new_ball(grid, (double[]){0.83, 0.6, 0.4}, 0.15);
    OK(sdpls_field_union(serial, other));
    FOR_EACH_INDEX (i, grid)
        values_of(serial)[i] =
            _i < 4 ? 2 * values_of(serial)[i] : copysign(1, values_of(serial)[i]);
    OK(sdpls_field_copy(serial, other));
    OK(sdpls_grid_set_threads(grid, 3));
    OK(sdpls_field_redistance_band(serial, 3));
    run_on_ranks(grid, boundaries, redistance_part, other);
    ck_assert(same_bits(values_of(serial), values_of(other), cell_count(grid)));
    sdpls_field_destroy(other);
    sdpls_field_destroy(serial);
    sdpls_grid_destroy(grid);
}
END_TEST

static struct rank_costs costs_among(int per_axis)
{
    sdpls_grid *grid;
    sdpls_field *phi;
    OK(lone_rank_create(per_axis, &grid, &phi));
    rank_costs = (struct rank_costs){0};
    OK(sdpls_field_redistance_band(phi, 8));
    sdpls_field_destroy(phi);
    sdpls_grid_destroy(grid);
    return rank_costs;
}

START_TEST(a_rank_among_10648_needs_what_one_among_27_does)
{
    const struct rank_costs few = costs_among(3), many = costs_among(22);
    ck_assert(few.messages > 26 && few.allocations > 0);
    ck_assert_int_eq(many.messages, few.messages);
    ck_assert_int_eq(many.bytes_received, few.bytes_received);
    ck_assert_int_eq(many.allocations, few.allocations);
    ck_assert_int_eq(many.bytes_allocated, few.bytes_allocated);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("redistance in a band");
    TCase *tcase = add_case(suite, "band");
    tcase_add_loop_test(tcase, the_band_holds_the_distance_and_the_rest_the_plateau, 2, 4);
    tcase_add_test(tcase, a_plane_goes_on_beyond_a_wall_at_20_degrees);
    tcase_add_loop_test(tcase, without_an_interface_all_is_the_steppers_plateau, 0, 2);
    tcase_add_loop_test(tcase, ranks_and_threads_change_no_bit, 0, 8);
    tcase_add_test(tcase, a_rank_among_10648_needs_what_one_among_27_does);
    return suite;
}
