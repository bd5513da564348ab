/* The fluxes' values: their bounds, and their accuracy against exact swept volumes. */
#include "flux/rig.h"

#include <stdio.h>

static const double middle[3] = {0.4813, 0.5071, 0.4932}, radius = 0.3, stream[3] = {1, -0.7, 0.45};

START_TEST(moved_fractions_stay_bounded)
{
    static const sdpls_boundary kinds[] = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_OPEN,
                                           SDPLS_BOUNDARY_WALL};
    uint64_t random = 1;
    for (int run = 0; run < 2 * 3 * 2 * ROUGH_SHAPES; run++) {
        const int dim = 2 + run % 2;
        const int64_t cells[3] = {dim == 2 ? 43 : 13, dim == 2 ? 30 : 10,
                                  run % 7 < 4 ? 17 : run % 7 - 3};
        const sdpls_boundary sides = kinds[run / 2 % 3];
        struct rig rig =
            open_stretched_rig(dim, cells, sides, run % 5 < 2 ? JUMPING_FACES : EVEN_FACES,
                               dim == 2 && sides == SDPLS_BOUNDARY_WALL && run / 12 % 2);
        set_rough_shape(&rig, run / 12, &random);
        set_rough_flow(&rig, run / 6 % 2 ? 1 : 0.01, &random);
        sdpls_field *moved = moved_fraction(&rig, largest_step(&rig));
        double excess = 0;
        for (int64_t i = 0; i < box_cells(rig.cells); i++)
            excess = fmax(excess, fabs(values_of(moved)[i] - 0.5) - 0.5);
        ck_assert_msg(excess < 2e-15, "run %d leaves [0, 1] by %g", run, excess);
        bool are_shares = true;
        for (int axis = 0; axis < dim; axis++)
            for (int64_t i = 0; i < box_cells(rig.faces[axis]); i++)
                are_shares &= rig.flux[axis][i] * rig.v[axis][i] >= 0 &&
                              fabs(rig.flux[axis][i]) <= fabs(rig.v[axis][i]);
        ck_assert(are_shares);
        sdpls_field_destroy(moved);
        close_rig(&rig);
    }
}
END_TEST

/* The share of the segment from x along `way` that lies in the ball. */
static double chord_share(int dim, const double x[3], const double way[3])
{
    double a = 0, b = 0, c = -radius * radius;
    for (int axis = 0; axis < dim; axis++) {
        a += way[axis] * way[axis];
        b += way[axis] * (x[axis] - middle[axis]);
        c += (x[axis] - middle[axis]) * (x[axis] - middle[axis]);
    }
    const double root = sqrt(fmax(b * b - a * c, 0));
    return fmax(fmin((root - b) / a, 1) - fmax((-root - b) / a, 0), 0);
}

/* By the midpoint rule over the face. Without a way, a segment runs across each of its strips. */
static double exact_share(const struct rig *rig, int axis, const int64_t face[3], double dt)
{
    const int dim = rig->dim, one = (axis + 1) % dim, other = (axis + 2) % dim;
    const int count = dt == 0 ? 1 : dim == 2 ? 500 : 24, rows = dim == 2 ? 1 : dt == 0 ? 200 : 24;
    double centre[3], way[3] = {0}, distance = 0, sum = 0;
    face_centre(rig, axis, face, centre);
    for (int a = 0; a < dim; a++) {
        way[a] = -dt * stream[a];
        distance = hypot(distance, centre[a] - middle[a]);
    }
    if (fabs(distance - radius) > 1.3 * rig->h[0])
        return distance < radius;
    if (dt == 0)
        way[one] = rig->h[one];
    for (int i = 0; i < count * rows; i++) {
        const int column = i % count, row = i / count;
        double x[3] = {centre[0], centre[1], centre[2]};
        x[one] += ((dt == 0 ? 0 : (column + 0.5) / count) - 0.5) * rig->h[one];
        x[other] += ((row + 0.5) / rows - 0.5) * rig->h[other];
        sum += chord_share(dim, x, way);
    }
    return sum / (count * rows);
}

struct errors {
    double largest, mean; /* the mean is over the faces with both phases */
};

static struct errors share_errors(int dim, int64_t cells, bool wetted)
{
    struct rig rig = open_rig(dim, (int64_t[]){cells, cells, cells}, SDPLS_BOUNDARY_OPEN);
    OK(sdpls_field_set_sphere(rig.phi, middle, radius));
    set_stream(&rig, stream);
    const double dt = wetted ? 0 : largest_step(&rig);
    OK(wetted ? sdpls_field_face_fractions(rig.phi, rig.flux, NULL)
              : sdpls_field_fluxes(rig.phi, rig.velocity, dt, rig.flux, NULL));
    struct errors errors = {0};
    int cut = 0;
    for (int axis = 0; axis < dim; axis++) {
        const double *flux = rig.flux[axis];
        FOR_EACH_CELL (face, rig.faces[axis]) {
            const double exact = exact_share(&rig, axis, face, dt),
                         error = fabs(*flux++ / (wetted ? 1 : stream[axis]) - exact);
            errors.largest = fmax(errors.largest, error);
            errors.mean += error;
            cut += exact > 0 && exact < 1 - 1e-12;
        }
    }
    errors.mean /= cut;
    printf("%dD, %d cells, %s share: largest error %.2g, mean %.2g\n", dim, (int)cells,
           wetted ? "wetted" : "swept", errors.largest, errors.mean);
    close_rig(&rig);
    return errors;
}

/* At a fixed Courant number, an error of O(h) in a share is one of O(h^2) in the interface's place.
 */
START_TEST(shares_converge_to_the_exact_ones)
{
    for (int run = 0; run < 4; run++) {
        const int dim = 2 + run % 2;
        const struct errors coarse = share_errors(dim, dim == 2 ? 32 : 16, run >= 2),
                            fine = share_errors(dim, dim == 2 ? 128 : 64, run >= 2);
        AT_MOST(fine.mean, coarse.mean / 3);
        AT_MOST(fine.mean, 1e-3);
        /* A wetted share is ill-conditioned where the interface grazes the face. */
        if (run < 2)
            AT_MOST(fine.largest, 0.02);
    }
}
END_TEST

/* The wetted share of a face under the line x + 2 y = 1.3. */
static double share_under_line(const struct rig *rig, int axis, const int64_t face[3])
{
    const double *ends = rig->x[!axis] + face[!axis], across = rig->x[axis][face[axis]];
    const double cut = fmin(fmax(axis ? 1.3 - 2 * across : (1.3 - across) / 2, ends[0]), ends[1]);
    const double power = axis == 1 && rig->axisymmetric ? 2 : 1;
    return (pow(cut, power) - pow(ends[0], power)) / (pow(ends[1], power) - pow(ends[0], power));
}

START_TEST(a_plane_has_its_exact_shares_on_any_grid)
{
    const enum stretching kinds[] = {EVEN_FACES, JUMPING_FACES, GEOMETRIC_FACES};
    struct rig rig =
        open_stretched_rig(2, (int64_t[]){24, 20, 1}, SDPLS_BOUNDARY_OPEN, kinds[_i / 2], _i % 2);
    OK(sdpls_field_set_plane(rig.phi, (double[]){1.3, 0}, (double[]){1, 2}));
    OK(sdpls_field_face_fractions(rig.phi, rig.flux, NULL));
    for (int axis = 0; axis < 2; axis++) {
        const double *share = rig.flux[axis];
        /* The axis is a mirror, and so a kink of the plane. */
        FOR_EACH_CELL (face, rig.faces[axis])
            if (share++, face[0] > 1 || !rig.axisymmetric)
                ck_assert_double_eq_tol(share[-1], share_under_line(&rig, axis, face), 1e-12);
    }
    close_rig(&rig);
}
END_TEST

/* A stream along the axis carries the volume pi r^2 v through each section of a ball. */
START_TEST(the_flux_through_a_ball_is_its_section)
{
    const int dim = _i == 2 ? 3 : 2;
    const int64_t cells = dim == 2 ? 64 : 32;
    struct rig rig = open_stretched_rig(dim, (int64_t[]){cells, cells, cells}, SDPLS_BOUNDARY_OPEN,
                                        _i ? SMOOTH_FACES : EVEN_FACES, dim == 2);
    OK(sdpls_field_set_sphere(rig.phi, (double[]){dim == 2 ? 0 : 0.5, 0.5, 0.5}, radius));
    set_stream(&rig, (double[]){0, 1, 0});
    const double dt = largest_step(&rig);
    OK(sdpls_field_fluxes(rig.phi, rig.velocity, dt, rig.flux, NULL));
    for (int64_t j = 0; j <= cells; j++) {
        const struct box layer = box_slice(rig.faces[1], 1, j, j + 1);
        const double y = rig.x[1][j] - 0.5 - dt / 2;
        double flow = 0;
        FOR_EACH_CELL (face, layer)
            flow += rig.flux[1][offset_in(rig.faces[1], face)] * size_of(&rig, 1, face);
        if (fabs(y) < radius - dt)
            ck_assert_double_eq_tol(flow * (dim == 2 ? 2 : 1 / M_PI),
                                    radius * radius - y * y - dt * dt / 12,
                                    (dim == 2 ? 5e-4 : 5e-3) * radius * radius);
    }
    close_rig(&rig);
}
END_TEST

/* The fractions after the step against those of the ball at its new place, as a part of the change
 * that the step should make. */
START_TEST(a_drop_moves_with_the_stream)
{
    for (int dim = 2; dim <= 3; dim++) {
        struct rig rig = open_rig(dim, (int64_t[]){32, 32, 32}, SDPLS_BOUNDARY_PERIODIC);
        set_stream(&rig, stream);
        const double dt = largest_step(&rig);
        OK(sdpls_field_set_sphere(rig.phi, middle, radius));
        sdpls_field *moved = moved_fraction(&rig, dt), *before = new_field(rig.grid);
        OK(sdpls_field_fraction(rig.phi, before));
        double centre[3], error = 0, change = 0;
        for (int axis = 0; axis < 3; axis++)
            centre[axis] = middle[axis] + dt * stream[axis];
        OK(sdpls_field_set_sphere(rig.phi, centre, radius));
        OK(sdpls_field_fraction(rig.phi, rig.phi));
        const double *after = values_of(rig.phi);
        for (int64_t i = 0; i < box_cells(rig.cells); i++) {
            error += fabs(values_of(moved)[i] - after[i]);
            change += fabs(values_of(before)[i] - after[i]);
        }
        printf("%dD: the moved fractions are off by %.2g of their change\n", dim, error / change);
        AT_MOST(error, 0.01 * change);
        sdpls_field_destroy(moved);
        sdpls_field_destroy(before);
        close_rig(&rig);
    }
}
END_TEST

/* The level x = 1/2 lies on faces, so liquid passes through cells that hold none yet: a triangle of
 * (1/4)^2 / 2 of a cell leaves each of them upward. */
START_TEST(liquid_passes_through_an_empty_cell)
{
    struct rig rig = open_rig(2, (int64_t[]){16, 16, 1}, SDPLS_BOUNDARY_OPEN);
    OK(sdpls_field_set_plane(rig.phi, (double[]){0.5, 0}, (double[]){1, 0}));
    set_stream(&rig, (double[]){1, 1, 0});
    OK(sdpls_field_fluxes(rig.phi, rig.velocity, 0.25 / 16, rig.flux, NULL));
    for (int64_t j = 0; j <= 16; j++)
        ck_assert_double_eq_tol(rig.flux[1][8 + 16 * j], 0.125, 1e-14);
    close_rig(&rig);
}
END_TEST

/* The plane y = 0.4 + x / 2 would enter the side lower and lower, if it were continued beyond it.
 */
START_TEST(an_inflow_brings_the_phase_that_wets_the_side)
{
    struct rig rig = open_rig(2, (int64_t[]){16, 16, 1}, SDPLS_BOUNDARY_OPEN);
    OK(sdpls_field_set_plane(rig.phi, (double[]){0, 0.4}, (double[]){-0.5, 1}));
    set_stream(&rig, (double[]){2, 0, 0});
    OK(sdpls_field_fluxes(rig.phi, rig.velocity, largest_step(&rig), rig.flux, NULL));
    for (int64_t j = 0; j < 16; j++) {
        ck_assert_double_eq_tol(rig.flux[0][17 * j], 2 * (j < 6 ? 1 : j == 6 ? 0.4 : 0), 1e-13);
        /* At the outflow the level falls from 14.4 to 14.15 cells during the step. */
        ck_assert_double_eq_tol(rig.flux[0][17 * j + 16],
                                2 * (j < 14    ? 1
                                     : j == 14 ? 0.275
                                               : 0),
                                1e-13);
    }
    close_rig(&rig);
}
END_TEST

START_TEST(a_full_phase_has_the_velocity_and_an_empty_one_nothing)
{
    uint64_t random = 2;
    struct rig rig = open_rig(3, (int64_t[]){40, 36, 33}, SDPLS_BOUNDARY_OPEN);
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0, 0, 0}, 0.9));
    set_rough_flow(&rig, 1, &random);
    OK(sdpls_field_fluxes(rig.phi, rig.velocity, largest_step(&rig), rig.flux, NULL));
    int wrong = 0;
    for (int axis = 0; axis < 3; axis++)
        FOR_EACH_CELL (face, rig.faces[axis]) {
            double x[3];
            face_centre(&rig, axis, face, x);
            const double distance = hypot(hypot(x[0], x[1]), x[2]) - 0.9;
            const int64_t i = offset_in(rig.faces[axis], face);
            if (fabs(distance) > 1.5 * rig.h[2])
                wrong += rig.flux[axis][i] != (distance < 0 ? rig.v[axis][i] : 0);
        }
    ck_assert_int_eq(wrong, 0);
    close_rig(&rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("fluxes");
    add_numerical_test(suite, moved_fractions_stay_bounded);
    TCase *values = add_case(suite, "values");
    tcase_add_test(values, shares_converge_to_the_exact_ones);
    tcase_add_loop_test(values, a_plane_has_its_exact_shares_on_any_grid, 0, 6);
    tcase_add_loop_test(values, the_flux_through_a_ball_is_its_section, 0, 3);
    tcase_add_test(values, a_drop_moves_with_the_stream);
    tcase_add_test(values, liquid_passes_through_an_empty_cell);
    tcase_add_test(values, an_inflow_brings_the_phase_that_wets_the_side);
    tcase_add_test(values, a_full_phase_has_the_velocity_and_an_empty_one_nothing);
    add_usage_tests(suite);
    return suite;
}
