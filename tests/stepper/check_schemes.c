/* Every scheme with every source, against the exact paths of fluid particles. */
#include "scenes/scene.h"
#include "stepper/markers.h"
#include "stepper/rig.h"

struct setting {
    int dim;
    sdpls_boundary boundary;
    sdpls_scheme scheme;
    int source;
};

/* Eddies of period 1 that are mirror images in each side; where fluid may cross, they drift. */
static int eddies(void *user, double t, size_t n, const double *x, double *out)
{
    const struct setting *setting = user;
    const bool drifts =
        setting->boundary == SDPLS_BOUNDARY_OPEN || setting->boundary == SDPLS_BOUNDARY_PERIODIC;
    const size_t dim = (size_t)setting->dim;
    (void)t;
    for (size_t a = 0; a < dim; a++)
        for (size_t i = 0; i < n; i++) {
            const double across = x[(a + 1) % dim * n + i];
            out[a * n + i] =
                (a == 1 ? -0.2 : 0.2) * sin(2 * M_PI * x[a * n + i]) * cos(2 * M_PI * across) +
                (drifts ? 0.5 - 0.1 * (double)a : 0);
        }
    return 0;
}

/* Each sphere meets a side, as that kind of side allows. */
static const double centres[4][3] = {[SDPLS_BOUNDARY_OPEN] = {0.75, 0.5, 0.45},
                                     [SDPLS_BOUNDARY_WALL] = {0.3, -0.05, 0.5},
                                     [SDPLS_BOUNDARY_SYMMETRY] = {1, 0.45, 0},
                                     [SDPLS_BOUNDARY_PERIODIC] = {0.8, 0.95, 0.3}};

static struct miss run_eddies(struct setting setting, int cells)
{
    const double *centre = centres[setting.boundary], radius = 0.3, end = 0.2;
    const bool periodic = setting.boundary == SDPLS_BOUNDARY_PERIODIC;
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(setting.dim, eddies, NULL, &setting, &velocity));
    OK(sdpls_velocity_set_separable(velocity, NULL));
    struct rig rig =
        make_rig(unit_grid(setting.dim, cells), velocity, setting.source, setting.scheme);
    set_all_sides(rig.grid, setting.boundary);
    if (periodic)
        set_periodic_sphere(rig.phi, setting.dim, centre, radius);
    else
        OK(sdpls_field_set_sphere(rig.phi, centre, radius));
    OK(sdpls_stepper_advance(rig.stepper, 0, end));
    struct markers markers = markers_on_sphere(setting.dim, centre, radius);
    carry_markers(&markers, eddies, &setting, end);
    if (periodic)
        wrap_markers(&markers);
    const struct miss miss = miss_at_markers(rig.phi, &markers);
    free_rig(&rig);
    return miss;
}

static struct setting nth_setting(int dim, int index)
{
    return (struct setting){dim, (sdpls_boundary)(index % 4), (sdpls_scheme)(index / 4 % 2),
                            NO_SOURCE + index / 8};
}

enum { SETTINGS = 4 * 2 * 3 };

START_TEST(the_interface_follows_the_fluid_at_every_kind_of_side)
{
    for (int index = 0; index < 2 * SETTINGS; index++) {
        const struct setting setting = nth_setting(2 + index / SETTINGS, index % SETTINGS);
        const bool high_order = setting.scheme == SDPLS_SCHEME_WENO5;
        const int cells = setting.dim == 2 ? 50 : 24;
        const struct miss miss = run_eddies(setting, cells);
        AT_MOST(miss.position * cells, high_order ? 0.02 : 0.6);
        /* Left alone, the gradient changes at the rate of strain, by up to exp(0.08 pi). */
        if (setting.source == NO_SOURCE)
            ck_assert_double_gt(miss.gradient, 0.13);
        else
            AT_MOST(miss.gradient, high_order ? 0.02 : 0.13);
    }
}
END_TEST

START_TEST(errors_fall_with_the_order_of_the_scheme)
{
    for (int index = 0; index < SETTINGS; index++) {
        const struct setting setting = nth_setting(2, index);
        const struct miss coarse = run_eddies(setting, 40), fine = run_eddies(setting, 80);
        const double order = log2(coarse.position / fine.position);
        ck_assert_double_ge(order, setting.scheme == SDPLS_SCHEME_WENO5 ? 2 : 0.8);
    }
}
END_TEST

/* An eddy about the middle of the box. It shears a drop there, and keeps it from the sides. */
static struct linear_flow oval_eddy(int dim)
{
    return (struct linear_flow){dim, {0.75, -0.5}, {{0, -1.5}, {1}}};
}

static struct miss run_from_slope(int dim, int cells, int source, double slope)
{
    const struct linear_flow flow = oval_eddy(dim);
    const double centre[3] = {0.52, 0.5, 0.49}, radius = 0.22, end = 8;
    struct rig rig =
        make_rig(unit_grid(dim, cells), steady_linear(&flow), source, SDPLS_SCHEME_WENO5);
    OK(sdpls_field_set_sphere(rig.phi, centre, radius));
    for (size_t i = 0; i < rig.count; i++)
        rig.values[i] *= slope;
    OK(sdpls_stepper_advance(rig.stepper, 0, end));
    struct markers markers = markers_on_sphere(dim, centre, radius);
    carry_markers(&markers, linear_value, (void *)&flow, end);
    const struct miss miss = miss_at_markers(rig.phi, &markers);
    free_rig(&rig);
    return miss;
}

START_TEST(a_wrong_gradient_returns_to_one_and_the_interface_keeps_its_path)
{
    for (int index = 0; index < (tests_are_long() ? 4 : 2); index++) {
        const int dim = 2 + index / 2, cells = 48;
        const struct miss miss =
            run_from_slope(dim, cells, SDPLS_SOURCE_RESTORING, index % 2 ? 2 : 0.5);
        AT_MOST(miss.gradient, 0.01);
        AT_MOST(miss.position * cells, 0.05);
    }
}
END_TEST

START_TEST(the_basic_source_keeps_a_wrong_gradient)
{
    ck_assert_double_eq_tol(run_from_slope(2, 48, SDPLS_SOURCE_BASIC, 0.5).gradient, 0.5, 0.01);
}
END_TEST

/* At rest for x < 1/2. */
static int half_at_rest(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t;
    for (size_t i = 0; i < n; i++)
        out[n + i] = pow(fmax(x[i] - 0.5, 0), 2);
    return 0;
}

/* phi is no distance, so that a source would have something to do. */
START_TEST(phi_keeps_its_bits_where_the_fluid_rests)
{
    for (int index = 0; index < 2 * SETTINGS; index++) {
        const struct setting setting = nth_setting(2 + index / SETTINGS, index % SETTINGS);
        const struct linear_flow rest = {.dim = setting.dim};
        for (size_t resting = 6; resting <= 12; resting += 6) {
            struct rig rig =
                make_rig(unit_grid(setting.dim, 12),
                         resting == 12 ? steady_linear(&rest) : steady(setting.dim, half_at_rest),
                         setting.source, setting.scheme);
            set_all_sides(rig.grid, setting.boundary);
            for (size_t i = 0; i < rig.count; i++)
                rig.values[i] = 0.1 * sin((double)(i * i));
            double *start = copy_of_phi(&rig);
            OK(sdpls_stepper_advance(rig.stepper, 0, 1));
            bool same = true;
            for (size_t row = 0; row < rig.count; row += 12)
                same = same && same_bits(rig.values + row, start + row, resting);
            ck_assert_msg(same, "setting %d, %zu columns at rest", index, resting);
            ck_assert(same_bits(rig.values, start, rig.count) == (resting == 12));
            free(start);
            free_rig(&rig);
        }
    }
}
END_TEST

static double error_after_a_turn(double cfl, int band)
{
    struct linear_flow flow = rotation(2);
    sdpls_grid *grid = unit_grid(2, 32);
    struct arrays arrays = sample_arrays(grid, SDPLS_AT_FACES, linear_value, &flow);
    struct rig rig = default_rig(grid, arrays.velocity);
    const double centre[3] = {0.5, 0.7};
    OK(sdpls_field_set_sphere(rig.phi, centre, 0.15));
    OK(sdpls_stepper_set_cfl(rig.stepper, cfl));
    OK(sdpls_stepper_set_band(rig.stepper, band));
    OK(sdpls_stepper_advance(rig.stepper, 0, 1));
    const double error = error_near_sphere(&rig, centre, 0.15, 0.03);
    free_rig(&rig);
    free_arrays(&arrays);
    return error;
}

/* Two stages take over below a CFL number of 0.25. */
START_TEST(two_stages_have_the_error_of_three)
{
    for (int band = 0; band <= 5; band += 5)
        AT_MOST(error_after_a_turn(0.249, band), 1.1 * error_after_a_turn(0.26, band));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("schemes");
    add_numerical_test(suite, the_interface_follows_the_fluid_at_every_kind_of_side);
    add_numerical_test(suite, errors_fall_with_the_order_of_the_scheme);
    add_numerical_test(suite, a_wrong_gradient_returns_to_one_and_the_interface_keeps_its_path);
    add_numerical_test(suite, the_basic_source_keeps_a_wrong_gradient);
    add_numerical_test(suite, phi_keeps_its_bits_where_the_fluid_rests);
    add_numerical_test(suite, two_stages_have_the_error_of_three);
    return suite;
}
