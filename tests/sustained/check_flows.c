/* Flows that go on in one direction, so that no error undoes itself. */
#include "sustained/pose.h"

static double worst_slope_error(const struct rig *rig, double end)
{
    double worst = 0;
    for (int span = 0; span < 8; span++) {
        OK(sdpls_stepper_advance(rig->stepper, span * end / 8, (span + 1) * end / 8));
        worst = fmax(worst, slope_error(rig));
    }
    ck_assert_int_eq(count_drops(rig), 1);
    return worst;
}

static double level(double x, double y)
{
    (void)x;
    return y - 0.25;
}

static double plane_strain(double x, double y)
{
    return (x - 0.5) * (y - 0.25);
}

START_TEST(a_level_keeps_its_slope_in_a_flow_that_converges_on_it)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_OPEN, plane_strain, level);
        AT_MOST(worst_slope_error(&run.rig, 10), 1e-3);
        free_posed(&run);
    }
}
END_TEST

/* Beyond the cut-off phi levels off. A source that faded there would let a cliff pile up. */
START_TEST(a_cut_off_leaves_no_cliff)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_OPEN, plane_strain, level);
        OK(sdpls_source_set_cutoff(run.rig.source, 0.05, 0.11));
        AT_MOST(worst_slope_error(&run.rig, 10), 1e-3);
        AT_MOST(largest_magnitude(&run.rig), 0.11);
        free_posed(&run);
    }
}
END_TEST

static double two_cells(double x, double y)
{
    return 0.45 * sin(M_PI * x) * sin(M_PI * y) * (y - 0.25);
}

START_TEST(a_level_keeps_its_slope_between_walls)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_WALL, two_cells, level);
        AT_MOST(worst_slope_error(&run.rig, 6), 0.05);
        free_posed(&run);
    }
}
END_TEST

/* Uniaxial strain in 3D presses on a plane, and pulls at a thread. */
START_TEST(a_plane_keeps_its_slope_in_a_stagnation_flow)
{
    for (int index = 0; index < 2; index++) {
        const struct linear_flow flow = {3, {-0.25, -0.2, 0.4}, {{0.5}, {0, 0.5}, {0, 0, -1}}};
        struct rig rig = default_rig(unit_grid(3, 24), steady_linear(&flow));
        OK(sdpls_stepper_set_band(rig.stepper, 6 * index));
        OK(sdpls_field_set_plane(rig.phi, (double[]){0.5, 0.4, 0.4}, (double[]){0, 0, 1}));
        AT_MOST(worst_slope_error(&rig, 10), 1e-3);
        free_rig(&rig);
    }
}
END_TEST

static double rippled_level(double x, double y)
{
    return y - 0.403 + 0.01 / 64 * sin(40 * x);
}

static double stream(double x, double y)
{
    (void)x;
    return y;
}

static double channel(double x, double y)
{
    (void)x;
    return y * y * (2 - 4 * y / 3);
}

START_TEST(an_interface_that_meets_an_inflow_stays_where_it_is)
{
    struct pose pose;
    FOR_EACH_POSE (pose)
        for (int profile = 0; profile < 2; profile++) {
            struct posed_run run =
                start_posed(pose, SDPLS_BOUNDARY_OPEN, profile ? channel : stream, rippled_level);
            const double volume = volume_of(&run.rig);
            AT_MOST(worst_slope_error(&run.rig, 16), 0.01);
            AT_MOST(fabs(volume_of(&run.rig) / volume - 1) * 0.403 * 64, 0.02);
            free_posed(&run);
        }
}
END_TEST

static const double bubble_x = 0.503, bubble_y = 0.498, bubble_radius = 0.2;

static double bubble(double x, double y)
{
    return hypot(x - bubble_x, y - bubble_y) - bubble_radius;
}

static double past_a_bubble(double x, double y)
{
    const double square = pow(hypot(x - bubble_x, y - bubble_y) / bubble_radius, 2);
    return (y - bubble_y) * (square > 1 ? 1 - 1 / square : square - 1);
}

START_TEST(a_bubble_lasts_in_a_frame_that_moves_with_it)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_OPEN, past_a_bubble, bubble);
        const double volume = volume_of(&run.rig);
        OK(sdpls_stepper_advance(run.rig.stepper, 0, 8));
        AT_MOST(fabs(volume_of(&run.rig) / volume - 1), 0.03);
        AT_MOST(largest_magnitude(&run.rig), 2);
        free_posed(&run);
    }
}
END_TEST

static double vortex(double x, double y)
{
    return pow(sin(M_PI * x) * sin(M_PI * y), 2) / M_PI;
}

static double disc(double x, double y)
{
    return hypot(x - 0.5, y - 0.75) - 0.15;
}

START_TEST(thin_sheets_gain_no_volume)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_WALL, vortex, disc);
        const double volume = volume_of(&run.rig);
        double gain = 0;
        for (int span = 0; span < 32; span++) {
            OK(sdpls_stepper_advance(run.rig.stepper, span / 4.0, (span + 1) / 4.0));
            gain = fmax(gain, volume_of(&run.rig) / volume - 1);
        }
        AT_MOST(gain, 0.02);
        free_posed(&run);
    }
}
END_TEST

static double high_level(double x, double y)
{
    (void)x;
    return 0.75 - y;
}

static double lower_cells(double x, double y)
{
    return 0.45 * sin(M_PI * x) * sin(M_PI * y) * (y - 0.75);
}

/* Far from any contact line, a prescribed angle must not draw phi down to a film on its wall. */
START_TEST(a_wall_with_an_angle_stays_dry_far_from_the_interface)
{
    struct pose pose;
    FOR_EACH_POSE (pose) {
        struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_WALL, lower_cells, high_level);
        OK(sdpls_grid_set_contact_angle(run.rig.grid, posed_side(&pose, SDPLS_SIDE_Y_LOWER), 0.3));
        OK(sdpls_stepper_advance(run.rig.stepper, 0, 30));
        double least = INFINITY;
        for (size_t i = 0; i < run.rig.count; i++) {
            double x[3], p[2];
            centre_of(run.rig.grid, i, x);
            case_point(&pose, x, 1, p);
            least = p[1] < 0.25 ? fmin(least, run.rig.values[i]) : least;
        }
        AT_MOST(6.0 / pose.cells / least, 1);
        free_posed(&run);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sustained");
    TCase *flows = add_case(suite, "flows");
    tcase_add_test(flows, a_level_keeps_its_slope_in_a_flow_that_converges_on_it);
    tcase_add_test(flows, a_cut_off_leaves_no_cliff);
    tcase_add_test(flows, a_level_keeps_its_slope_between_walls);
    tcase_add_test(flows, a_plane_keeps_its_slope_in_a_stagnation_flow);
    tcase_add_test(flows, an_interface_that_meets_an_inflow_stays_where_it_is);
    tcase_add_test(flows, a_bubble_lasts_in_a_frame_that_moves_with_it);
    tcase_add_test(flows, thin_sheets_gain_no_volume);
    tcase_add_test(flows, a_wall_with_an_angle_stays_dry_far_from_the_interface);
    return suite;
}
