/* A phi that is no distance away from its interface: jumps, and plateaus. */
#include "sustained/pose.h"

#include <stdio.h>

static double slanted_stream(double x, double y)
{
    return y - 0.4 * x;
}

static double turning(double x, double y)
{
    return pow(x - 0.5, 2) + pow(y - 0.5, 2);
}

static double vortex(double x, double y)
{
    return sin(M_PI * x) * sin(M_PI * y) / M_PI;
}

/* In cells of a grid of 64. */
static const struct patch_values {
    double foot, top;
} patches[] = {{0.5, 20}, {1e-3, 5}, {0.1, 1000}};
static const struct patch_values *patch;

static double circle_and_patch(double x, double y)
{
    if (fabs(x - 0.68) < 0.1 && fabs(y - 0.65) < 0.1)
        return (x + 0.3 * y < 0.87 ? patch->foot : patch->top) / 64;
    return hypot(x - 0.3, y - 0.3) - 0.12;
}

START_TEST(no_drop_is_born_at_a_jump)
{
    static const plane_function flows[] = {slanted_stream, turning, vortex};
    struct pose pose;
    FOR_EACH_POSE (pose)
        for (int each = 0; each < 9; each++) {
            patch = &patches[each / 3];
            struct posed_run run =
                start_posed(pose, SDPLS_BOUNDARY_OPEN, flows[each % 3], circle_and_patch);
            int most = 0;
            for (int span = 0; span < 20; span++) {
                OK(sdpls_stepper_advance(run.rig.stepper, 0.02 * span, 0.02 * (span + 1)));
                most = (int)fmax(most, count_drops(&run.rig));
            }
            ck_assert_int_eq(most, 1);
            free_posed(&run);
        }
}
END_TEST

/* On a steep slope the restoring term would overshoot, and take the interface along. */
START_TEST(the_source_changes_no_sign_on_a_steep_slope)
{
    const struct linear_flow shear = {2, {-4}, {{0, 10}}};
    struct rig rig = default_rig(unit_grid(2, 32), steady_linear(&shear));
    OK(sdpls_field_set_plane(rig.phi, (double[]){0, 0.4}, (double[]){0, 1}));
    for (size_t i = 0; i < rig.count; i++)
        rig.values[i] *= 1000;
    double *start = copy_of_phi(&rig);
    size_t changed = 0;
    for (int span = 0; span < 20; span++) {
        OK(sdpls_stepper_advance(rig.stepper, 0.004 * span, 0.004 * (span + 1)));
        for (size_t i = 0; i < rig.count; i++)
            changed += (start[i] < 0) != (rig.values[i] < 0);
    }
    ck_assert_uint_eq(changed, 0);
    free(start);
    free_rig(&rig);
}
END_TEST

/* The ridge of this sheet runs through a row of centres, where only noise gives n a direction. */
START_TEST(a_ridge_does_not_amplify_noise)
{
    const struct linear_flow strain = {2, {-0.5, 0.5}, {{1, 0}, {0, -1}}};
    struct rig rigs[2];
    for (int noisy = 0; noisy < 2; noisy++) {
        struct rig *rig = &rigs[noisy];
        *rig = default_rig(unit_grid(2, 33), steady_linear(&strain));
        OK(sdpls_field_set_plane(rig->phi, (double[]){0.5, 0.5}, (double[]){0, 1}));
        for (size_t i = 0; i < rig->count; i++)
            rig->values[i] = fabs(rig->values[i]) - 0.1 + noisy * 1e-10 * sin((double)(i * i));
        OK(sdpls_stepper_advance(rig->stepper, 0, 0.1));
    }
    AT_MOST(largest_difference(rigs[0].values, rigs[1].values, rigs[0].count), 1e-7);
    free_rig(&rigs[0]);
    free_rig(&rigs[1]);
}
END_TEST

static void read_saved_phi(const char *name, const struct rig *rig)
{
    char line[64], path[4096];
    (void)snprintf(path, sizeof path, "%s/%s", TEST_DATA, name);
    FILE *file = fopen(path, "r");
    ck_assert(file && fgets(line, sizeof line, file));
    size_t count = 0;
    while (count < rig->count && fgets(line, sizeof line, file))
        rig->values[count++] = strtod(line, NULL);
    ck_assert_uint_eq(count, rig->count);
    (void)fclose(file);
}

/* tests/data/README.md says how the files came about. Their drop is at t = 4 of this flow. */
START_TEST(a_phi_of_the_first_release_runs_on)
{
    for (int index = 0; index < 6; index++) {
        struct rig rig = default_rig(unit_grid(2, 64), steady(2, cell_value));
        set_all_sides(rig.grid, SDPLS_BOUNDARY_WALL);
        OK(sdpls_stepper_set_band(rig.stepper, (int[]){0, 8, 12}[index / 2]));
        read_saved_phi(index % 2 ? "release-1.0-plateau.csv" : "release-1.0-cliffs.csv", &rig);
        for (int span = 0; span < 20; span++) {
            OK(sdpls_stepper_advance(rig.stepper, 0.1 * span, 0.1 * (span + 1)));
            ck_assert_int_eq(count_drops(&rig), 1);
        }
        double rms;
        OK(sdpls_field_gradient_error(rig.phi, &rms, NULL));
        AT_MOST(rms, 0.2);
        AT_MOST(fabs(volume_of(&rig) / (M_PI * 0.15 * 0.15) - 1), 0.02);
        free_rig(&rig);
    }
}
END_TEST

static double disc(double x, double y)
{
    return hypot(x - 0.5, y - 0.45) - 0.24;
}

enum upset { UNTOUCHED, GROWN, SHRUNK, GROWN_MUCH, SIX_DIGITS, FOUR_DIGITS, SINGLE, UPSETS };

static void upset_phi(const struct rig *rig, enum upset upset)
{
    static const double volume_changes[UPSETS] = {0, 1e-6, -1e-6, 5e-3};
    if (volume_changes[upset] != 0)
        OK(sdpls_field_correct_volume(rig->phi, volume_of(rig) * (1 + volume_changes[upset])));
    for (size_t i = 0; upset >= SIX_DIGITS && i < rig->count; i++) {
        char text[32];
        (void)snprintf(text, sizeof text, "%.*g", upset == SIX_DIGITS ? 6 : 4, rig->values[i]);
        rig->values[i] = upset == SINGLE ? (float)rig->values[i] : strtod(text, NULL);
    }
}

static double work_after(struct pose pose, enum upset upset)
{
    struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_WALL, vortex, disc);
    OK(sdpls_stepper_advance(run.rig.stepper, 0, 0.1));
    upset_phi(&run.rig, upset);
    const int64_t before = cell_steps_of(&run.rig);
    OK(sdpls_stepper_step(run.rig.stepper, 0.1, 1e-3));
    const double work = (double)(cell_steps_of(&run.rig) - before);
    free_posed(&run);
    return work;
}

/* Neither plateau, 8/96 or 8/60, is a short decimal or a float. */
START_TEST(a_plateau_that_is_slightly_off_stays_asleep)
{
    for (int dim = 2; dim <= 3; dim++) {
        const struct pose pose = {dim, dim == 2 ? 96 : 60, 8, {0, 1}, {false, false}};
        const double usual = work_after(pose, UNTOUCHED);
        for (enum upset upset = GROWN; upset < UPSETS; upset++)
            AT_MOST(work_after(pose, upset) / usual, 1.02);
    }
}
END_TEST

/* However short the steps, the band's edge must keep up with the interface. */
START_TEST(a_band_follows_in_very_short_steps)
{
    const struct pose pose = {2, 32, 5, {0, 1}, {false, false}};
    struct posed_run run = start_posed(pose, SDPLS_BOUNDARY_OPEN, slanted_stream, disc);
    OK(sdpls_stepper_set_cfl(run.rig.stepper, 0.005));
    OK(sdpls_stepper_advance(run.rig.stepper, 0, 0.2));
    AT_MOST(error_near_sphere(&run.rig, (double[]){0.7, 0.53, 0}, 0.24, 1.0 / 32) * 32, 0.05);
    free_posed(&run);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cliffs");
    add_numerical_test(suite, no_drop_is_born_at_a_jump);
    add_numerical_test(suite, the_source_changes_no_sign_on_a_steep_slope);
    add_numerical_test(suite, a_ridge_does_not_amplify_noise);
    TCase *plateaus = add_case(suite, "plateaus");
    tcase_add_test(plateaus, a_phi_of_the_first_release_runs_on);
    tcase_add_test(plateaus, a_plateau_that_is_slightly_off_stays_asleep);
    tcase_add_test(plateaus, a_band_follows_in_very_short_steps);
    return suite;
}
