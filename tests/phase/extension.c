#include "phase/rig.h"

#include <fenv.h>

typedef double (*formula)(const double x[3], int dim);

static double smooth(const double x[3], int dim)
{
    return cos(3 * x[0]) * sin(2 * x[1] + 1) * (dim == 3 ? exp(x[2] - 0.5) : 1);
}

static double quadratic(const double x[3], int dim)
{
    return x[0] * x[0] + x[0] * x[1] + 2 * x[1] * x[1] + (dim == 3 ? x[2] * (x[2] - x[0]) : 0);
}

static double linear(const double x[3], int dim)
{
    return 1 + 2 * x[0] - 3 * x[1] + (dim == 3 ? x[2] : 0);
}

struct setting {
    sdpls_grid *grid;
    sdpls_field *phi, *values;
    struct ball ball;
    sdpls_phase known;
    double h;
};

static struct setting open_setting(int kind, int64_t cells, int phase)
{
    const sdpls_phase known = (sdpls_phase)phase;
    sdpls_grid *grid = grid_of_kind(kind, cells);
    const struct setting setting = {grid,  new_field(grid),  new_field(grid), ball_for(kind, 0.3),
                                    known, 1 / (double)cells};
    set_ball(grid, setting.phi, &setting.ball);
    return setting;
}

static void close_setting(struct setting *setting)
{
    sdpls_field_destroy(setting->values);
    sdpls_field_destroy(setting->phi);
    sdpls_grid_destroy(setting->grid);
}

static bool is_known(const struct setting *setting, size_t i)
{
    return (values_of(setting->phi)[i] < 0) == (setting->known == SDPLS_PHASE_INSIDE);
}

/* The other phase gets a signalling NaN, with which any arithmetic shows. */
static void set_known(const struct setting *setting, formula function)
{
    const uint64_t signalling = 0x7ff4000000000000;
    double *values = values_of(setting->values), x[3];
    for (size_t i = 0, count = cell_count(setting->grid); i < count; i++) {
        centre_of(setting->grid, i, x);
        values[i] = function(x, setting->ball.dim);
        if (!is_known(setting, i))
            memcpy(values + i, &signalling, sizeof *values);
    }
}

/* Extends a function, and gives the largest error within 3 cells. */
static double extension_error(const struct setting *setting, formula function)
{
    const double *phi = values_of(setting->phi), *values = values_of(setting->values);
    double error = 0, x[3];
    size_t wrong = 0;
    set_known(setting, function);
    feclearexcept(FE_ALL_EXCEPT);
    OK(sdpls_field_extend(setting->phi, setting->known, setting->values));
    ck_assert(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    for (size_t i = 0, count = cell_count(setting->grid); i < count; i++) {
        centre_of(setting->grid, i, x);
        const double exact = function(x, setting->ball.dim);
        wrong += !isfinite(values[i]) || (is_known(setting, i) && values[i] != exact);
        if (fabs(phi[i]) <= 3 * setting->h)
            error = fmax(error, fabs(values[i] - exact));
    }
    ck_assert_uint_eq(wrong, 0);
    return error;
}

/* The order is that of a quadratic, whose error is alike everywhere. The other function's second
 * derivatives stay below 18, and a tangent of it is followed for up to 4 cells. */
START_TEST(is_of_second_order_on_every_grid)
{
    const int kind = _i / 2;
    const int64_t cells = ball_for(kind, 1).dim == 3 ? 32 : 64;
    double errors[2];
    for (int level = 0; level < 2; level++) {
        struct setting setting = open_setting(kind, cells << level, _i % 2);
        errors[level] = extension_error(&setting, quadratic);
        AT_MOST(extension_error(&setting, smooth), 18.0 / 2 * pow(4 * setting.h, 2));
        close_setting(&setting);
    }
    figure("extension: order", _i, log2(errors[0] / errors[1]));
    ck_assert_double_ge(log2(errors[0] / errors[1]), 1.8);
}
END_TEST

/* Two balls that overlap have an edge, and the domain's side cuts one of them. */
START_TEST(is_exact_for_a_linear_field_even_at_corners)
{
    struct setting setting = open_setting(_i / 2, 24, _i % 2);
    struct ball other = setting.ball;
    other.centre[0] = 0.87;
    set_ball(setting.grid, setting.values, &other);
    OK(sdpls_field_union(setting.phi, setting.values));
    setting.h *= 0.9; /* 4 of the narrowest cells, less a little */
    AT_MOST(extension_error(&setting, linear), 1e-7);
    close_setting(&setting);
}
END_TEST

START_TEST(a_thin_grid_gives_the_plane_result)
{
    struct setting plane = open_setting(PLANE, 32, SDPLS_PHASE_INSIDE);
    struct setting thin = open_setting(THIN, 32, SDPLS_PHASE_INSIDE);
    extension_error(&plane, smooth);
    extension_error(&thin, smooth);
    for (int layer = 0; layer < 2; layer++)
        AT_MOST(largest_difference(values_of(plane.values),
                                   values_of(thin.values) + layer * 32 * 32, 32 * 32),
                1e-13);
    close_setting(&plane);
    close_setting(&thin);
}
END_TEST

/* The field is x - 0.5 up to an interface at x = 0.25. */
START_TEST(levels_off_and_ends_at_its_reach_or_the_band)
{
    struct setting setting = open_setting(PLANE, 64, SDPLS_PHASE_INSIDE);
    const double *values = values_of(setting.values), h = setting.h;
    OK(sdpls_field_set_plane(setting.phi, (double[]){0.25, 0}, (double[]){1, 0}));
    OK(sdpls_field_set_plane(setting.values, (double[]){0.5, 0}, (double[]){1, 0}));
    OK(sdpls_field_extend(setting.phi, SDPLS_PHASE_INSIDE, setting.values));
    ck_assert_double_eq_tol(values[16 + 3], -0.25 + 3.5 * h, 1e-9);
    ck_assert_double_eq_tol(values[16 + 7], -0.25 + 4.5 * h, 1e-9);
    ck_assert_double_eq(values[16 + 8], 0);
    ck_assert_double_eq(values[63], 0);
    OK(sdpls_field_redistance_band(setting.phi, 5));
    OK(sdpls_field_extend(setting.phi, SDPLS_PHASE_INSIDE, setting.values));
    ck_assert_double_lt(values[16 + 5], -0.1);
    ck_assert_double_eq(values[16 + 6], 0);
    close_setting(&setting);
}
END_TEST

static double wave(const double x[3], int dim)
{
    (void)dim;
    return sin(2 * M_PI * x[0]) + x[1];
}

START_TEST(passes_through_periodic_sides)
{
    struct setting setting = open_setting(PLANE, 64, SDPLS_PHASE_INSIDE);
    OK(sdpls_grid_set_boundary(setting.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    OK(sdpls_field_set_sphere(setting.phi, (double[]){0.69, 0.5}, 0.3));
    OK(sdpls_field_redistance(setting.phi));
    AT_MOST(extension_error(&setting, wave), 0.1);
    ck_assert_double_eq_tol(values_of(setting.values)[32 * 64 + 1],
                            wave((double[]){1.5 / 64, 32.5 / 64, 0}, 2), 5e-3);
    close_setting(&setting);
}
END_TEST

struct shared_run {
    const struct setting *setting;
    sdpls_status status;
    const char *words;
};

static void extend_part(sdpls_grid *part, int rank, void *context)
{
    const struct shared_run *run = context;
    sdpls_field *phi = part_of(part, run->setting->phi);
    sdpls_field *values = part_of(part, run->setting->values);
    OK(sdpls_grid_set_threads(part, 1 + rank % 2));
    if (run->status == SDPLS_OK)
        OK(sdpls_field_extend(phi, run->setting->known, values));
    else
        REFUSED(sdpls_field_extend(phi, run->setting->known, values), run->status, run->words);
    sdpls_field_destroy(values);
    sdpls_field_destroy(phi);
}

START_TEST(ranks_and_threads_give_the_same_bits)
{
    sdpls_boundary kinds[6] = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_PERIODIC};
    struct setting whole = open_setting(_i / 2, 27, _i % 2),
                   parts = open_setting(_i / 2, 27, _i % 2);
    OK(sdpls_grid_set_boundary(whole.grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_PERIODIC));
    whole.ball.centre[0] = 0.66;
    set_ball(whole.grid, whole.phi, &whole.ball);
    set_ball(parts.grid, parts.phi, &whole.ball);
    set_known(&whole, smooth);
    set_known(&parts, smooth);
    OK(sdpls_field_extend(whole.phi, whole.known, whole.values));
    kinds[2] = _i / 2 == AXISYMMETRIC ? SDPLS_BOUNDARY_SYMMETRY : SDPLS_BOUNDARY_OPEN;
    run_on_ranks(parts.grid, kinds, extend_part, &(struct shared_run){.setting = &parts});
    ck_assert(same_bits(values_of(whole.values), values_of(parts.values), cell_count(whole.grid)));
    close_setting(&whole);
    close_setting(&parts);
}
END_TEST

START_TEST(refuses_bad_input_and_writes_nothing)
{
    struct setting setting = open_setting(PLANE, 32, SDPLS_PHASE_INSIDE);
    struct setting other = open_setting(PLANE, 33, SDPLS_PHASE_INSIDE);
    sdpls_field *before = new_field(setting.grid);
    set_known(&setting, smooth);
    values_of(setting.values)[16 * 32 + 25] = INFINITY;
    OK(sdpls_field_copy(setting.values, before));
    REFUSED(sdpls_field_extend(NULL, 0, setting.values), SDPLS_ERROR_ARGUMENT, "phi is NULL");
    REFUSED(sdpls_field_extend(setting.phi, 0, NULL), SDPLS_ERROR_ARGUMENT, "values is NULL");
    REFUSED(sdpls_field_extend(setting.phi, 2, setting.values), SDPLS_ERROR_ARGUMENT, "known = 2");
    REFUSED(sdpls_field_extend(other.phi, 0, setting.values), SDPLS_ERROR_ARGUMENT, "values");
    REFUSED(sdpls_field_extend(setting.phi, 0, setting.phi), SDPLS_ERROR_ARGUMENT, "values is phi");
    const char *words = "values has an infinite value at cell 25, 16";
    REFUSED(sdpls_field_extend(setting.phi, 0, setting.values), SDPLS_ERROR_VALUE, words);
    run_on_ranks(setting.grid, NULL, extend_part,
                 &(struct shared_run){&setting, SDPLS_ERROR_VALUE, words});
    ck_assert(same_bits(values_of(before), values_of(setting.values), 32 * 32));

    /* Deep in the known phase, nothing is read. */
    values_of(setting.values)[16 * 32 + 25] = 1;
    values_of(setting.values)[16 * 32 + 21] = NAN;
    OK(sdpls_field_extend(setting.phi, 0, setting.values));
    sdpls_field_destroy(before);
    close_setting(&setting);
    close_setting(&other);
}
END_TEST

void add_extension_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "extension");
    tcase_add_loop_test(tests, is_of_second_order_on_every_grid, 0, 2 * GRID_KINDS);
    tcase_add_loop_test(tests, is_exact_for_a_linear_field_even_at_corners, 0, 2 * GRID_KINDS);
    tcase_add_test(tests, a_thin_grid_gives_the_plane_result);
    tcase_add_test(tests, levels_off_and_ends_at_its_reach_or_the_band);
    tcase_add_test(tests, passes_through_periodic_sides);
    tcase_add_loop_test(tests, ranks_and_threads_give_the_same_bits, 0, 2 * GRID_KINDS);
    tcase_add_test(tests, refuses_bad_input_and_writes_nothing);
}
