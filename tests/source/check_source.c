/* The two source terms and their cut-offs. */
#include "stepper/rig.h"

static const sdpls_status bad = SDPLS_ERROR_ARGUMENT;

enum { CELLS = 64, ROW = CELLS * (CELLS / 2) };

/* On the plane phi = x - 1/2, <S n, n> = 1 and there is nothing to restore. */
static const struct linear_flow strain = {2, {-0.5, 0.5}, {{1, 0}, {0, -1}}};
static const double dt = 0.005;

static struct rig plane_in_strain(int source)
{
    return make_rig(unit_grid(2, CELLS), steady_linear(&strain), source, SDPLS_SCHEME_UPWIND1);
}

static double plane_value(int cell)
{
    return (cell + 0.5) / CELLS - 0.5;
}

/* The source's share of one Euler step of the plane, over phi dt, along the middle row. */
static void measure_strength(const struct rig *rig, double strength[CELLS])
{
    struct rig plain = plane_in_strain(NO_SOURCE);
    OK(sdpls_field_set_plane(plain.phi, (double[]){0.5, 0}, (double[]){1, 0}));
    OK(sdpls_field_copy(plain.phi, rig->phi));
    OK(sdpls_stepper_step(plain.stepper, 0, dt));
    OK(sdpls_stepper_step(rig->stepper, 0, dt));
    for (int i = 0; i < CELLS; i++)
        strength[i] = (rig->values[ROW + i] - plain.values[ROW + i]) / (plane_value(i) * dt);
    free_rig(&plain);
}

START_TEST(the_basic_source_acts_everywhere_until_it_gets_a_bell)
{
    struct rig rig = plane_in_strain(SDPLS_SOURCE_BASIC);
    double strength[CELLS], expected[CELLS];
    for (int i = 0; i < CELLS; i++)
        expected[i] = 1;
    measure_strength(&rig, strength);
    AT_MOST(largest_difference(strength, expected, CELLS), 1e-10);
    OK(sdpls_source_set_cutoff(rig.source, 0.1, 0.3));
    REFUSED(sdpls_source_set_cutoff(rig.source, 0.2, 0.1), bad, "w2");
    for (int i = 0; i < CELLS; i++)
        expected[i] = pow(1000, -pow(fmax(fabs(plane_value(i)) - 0.1, 0) / 0.2, 2));
    measure_strength(&rig, strength);
    AT_MOST(largest_difference(strength, expected, CELLS), 1e-10);
    free_rig(&rig);
}
END_TEST

/* A cut-off under the least band of the scheme, 2 cells here, counts as that band. */
START_TEST(the_restoring_source_acts_until_phi_levels_off_at_the_cut_off)
{
    struct rig rig = plane_in_strain(SDPLS_SOURCE_RESTORING);
    double strength[CELLS];
    OK(sdpls_source_set_cutoff(rig.source, 0.1, 0.3));
    measure_strength(&rig, strength);
    for (int i = 0; i < CELLS; i++)
        if (fabs(plane_value(i)) < 0.3 - 1.0 / CELLS)
            ck_assert_double_eq_tol(strength[i], 1, 1e-10);
        else if (fabs(plane_value(i)) > 0.3)
            ck_assert_double_eq(rig.values[ROW + i], copysign(0.3, plane_value(i)));
    OK(sdpls_source_set_cutoff(rig.source, 0, 1e-3));
    OK(sdpls_stepper_step(rig.stepper, 0, dt));
    ck_assert_double_eq(rig.values[ROW], -2.0 / CELLS);
    free_rig(&rig);
}
END_TEST

/* phi has the slope 2, which a fluid that deforms would restore. */
START_TEST(rigid_motion_is_left_alone)
{
    const struct linear_flow flow = rotation(2);
    for (int source = 0; source < 2; source++) {
        struct rig rig =
            make_rig(unit_grid(2, 32), steady_linear(&flow), source, SDPLS_SCHEME_WENO5);
        double gradient[2];
        OK(sdpls_field_set_plane(rig.phi, (double[]){0.5, 0.5}, (double[]){1, 0}));
        for (size_t i = 0; i < rig.count; i++)
            rig.values[i] *= 2;
        OK(sdpls_stepper_advance(rig.stepper, 0, 0.125));
        OK(sdpls_field_probe(rig.phi, (double[]){0.6, 0.4}, NULL, gradient, NULL, NULL));
        AT_MOST(largest_difference(gradient, (double[]){M_SQRT2, M_SQRT2}, 2), 1e-4);
        free_rig(&rig);
    }
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    sdpls_source *source, *made;
    OK(sdpls_source_create(SDPLS_SOURCE_BASIC, &source));
    made = source;
    REFUSED(sdpls_source_create((sdpls_source_kind)2, &made), bad, "kind = 2");
    ck_assert_ptr_null(made);
    REFUSED(sdpls_source_create(SDPLS_SOURCE_BASIC, NULL), bad, "out is NULL");
    REFUSED(sdpls_source_set_cutoff(NULL, 0.1, 0.2), bad, "source is NULL");
    REFUSED(sdpls_source_set_cutoff(source, 0.2, 0.1), bad,
            "sdpls_source_set_cutoff: w2 = 0.1 must be greater than w1 = 0.2");
    REFUSED(sdpls_source_set_cutoff(source, 0.2, 0.2), bad, "greater");
    REFUSED(sdpls_source_set_cutoff(source, -0.1, 0.2), bad, "w1 = -0.1 is negative");
    REFUSED(sdpls_source_set_cutoff(source, NAN, 0.2), bad, "finite");
    REFUSED(sdpls_source_set_cutoff(source, 0.1, INFINITY), bad, "finite");
    OK(sdpls_source_set_cutoff(source, 0, 0.1));
    sdpls_source_destroy(source);
    sdpls_source_destroy(NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source");
    tcase_add_test(add_case(suite, "calls"), bad_arguments_are_named);
    add_numerical_test(suite, the_basic_source_acts_everywhere_until_it_gets_a_bell);
    add_numerical_test(suite, the_restoring_source_acts_until_phi_levels_off_at_the_cut_off);
    add_numerical_test(suite, rigid_motion_is_left_alone);
    return suite;
}
