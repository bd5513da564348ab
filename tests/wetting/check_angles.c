/* Contact angles from a function, on every kind of grid. Where the function is constant around a
 * contact line, the reference is the wall with that one angle. */
#include "support/ranks.h"

#include <stdatomic.h>

enum kind { PLANE, CEILING, BOX, STRETCHED, STRETCHED_BOX, AXISYMMETRIC, SLAB, THIN, PERIODIC };
enum { KINDS = PERIODIC + 1, CELLS = 40, HEIGHT = 14, STEPS = 3, MOST_VALUES = 40 * 40 * 14 };

static const double radius = 0.33, own_angle = 1.2, dt = 0.004;

/* A cap on a wall normal to y, in a box of 1 x 0.35. The host's law sees the rig. */
struct rig {
    enum kind kind;
    int dim;
    sdpls_side side;
    sdpls_boundary boundaries[6];
    double centre[3], wall;
    sdpls_scheme scheme;
    int band, threads;

    sdpls_angle_fn law; /* or else the wall has `left` everywhere, or is passive if that is 0 */
    double left, right;
    int code;
    atomic_long points;

    sdpls_grid *grid;
    sdpls_field *phi, *curvature;
};

static bool is_round(const struct rig *rig)
{
    return rig->kind == BOX || rig->kind == STRETCHED_BOX;
}

static double cap_distance(const struct rig *rig, size_t n, const double *x, size_t i)
{
    const double along = x[i] - rig->centre[0];
    return hypot(hypot(rig->kind == PERIODIC ? remainder(along, 1) : along,
                       x[n + i] - rig->centre[1]),
                 is_round(rig) ? x[2 * n + i] - rig->centre[2] : 0) -
           radius;
}

static int cap(void *user, size_t n, const double *x, double *out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = cap_distance(user, n, x, i);
    return 0;
}

/* Squeezes the cap against its wall. */
static int squeeze(void *user, double t, size_t n, const double *x, double *v)
{
    (void)t;
    const struct rig *rig = user;
    for (size_t i = 0; i < n; i++) {
        v[i] = 0.1 * sin(2 * M_PI * x[i]);
        v[n + i] = -sin(M_PI * x[n + i] / 0.35) * (rig->kind == CEILING ? -0.1 : 0.1);
        if (rig->dim == 3)
            v[2 * n + i] = 0;
    }
    return 0;
}

static sdpls_grid *grid_of(enum kind kind, int dim)
{
    const int64_t cells[] = {CELLS, HEIGHT, kind == SLAB ? 1 : kind == THIN ? 3 : CELLS};
    const double bend = kind == STRETCHED || kind == STRETCHED_BOX ? 0.2 : 0;
    double faces[3][CELLS + 1];
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i <= cells[axis]; i++) {
            const double share = i / (double)cells[axis];
            faces[axis][i] = (double)cells[axis] / CELLS * share * (1 + bend * (share - 1));
        }
    sdpls_grid *grid;
    OK(sdpls_grid_create_rectilinear(dim, cells, (const double *[]){faces[0], faces[1], faces[2]},
                                     &grid));
    return grid;
}

static void rig_open(struct rig *rig, enum kind kind)
{
    *rig = (struct rig){.kind = kind, .scheme = SDPLS_SCHEME_WENO5, .threads = 1};
    rig->dim = is_round(rig) || kind == SLAB || kind == THIN ? 3 : 2;
    rig->side = kind == CEILING ? SDPLS_SIDE_Y_UPPER : SDPLS_SIDE_Y_LOWER;
    rig->wall = kind == CEILING ? 0.35 : 0;
    rig->centre[0] = kind == AXISYMMETRIC ? 0 : kind == PERIODIC ? 0.695 : 0.51;
    rig->centre[1] = rig->wall + (kind == CEILING ? 1 : -1) * radius * cos(own_angle);
    rig->centre[2] = 0.49;
    rig->grid = grid_of(kind, rig->dim);
    for (int side = 0; side < 2 * rig->dim; side++) {
        rig->boundaries[side] = kind == PERIODIC && side < 2 ? SDPLS_BOUNDARY_PERIODIC
                                : side == (int)rig->side     ? SDPLS_BOUNDARY_WALL
                                                             : SDPLS_BOUNDARY_SYMMETRY;
        OK(sdpls_grid_set_boundary(rig->grid, (sdpls_side)side, rig->boundaries[side]));
    }
    if (kind == AXISYMMETRIC)
        OK(sdpls_grid_set_axisymmetric(rig->grid, 0));
    rig->phi = new_field(rig->grid);
    rig->curvature = new_field(rig->grid);
    OK(sdpls_field_fill(rig->phi, cap, rig));
}

static void rig_close(struct rig *rig)
{
    sdpls_field_destroy(rig->phi);
    sdpls_field_destroy(rig->curvature);
    sdpls_grid_destroy(rig->grid);
}

static sdpls_stepper *stepper_of(struct rig *rig, sdpls_field *phi)
{
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
    OK(sdpls_velocity_create_callback(rig->dim, squeeze, NULL, rig, &velocity));
    OK(sdpls_source_create(
        rig->scheme == SDPLS_SCHEME_WENO5 ? SDPLS_SOURCE_RESTORING : SDPLS_SOURCE_BASIC, &source));
    OK(sdpls_stepper_create(phi, velocity, source, rig->scheme, &stepper));
    OK(sdpls_stepper_set_band(stepper, rig->band));
    sdpls_source_destroy(source);
    sdpls_velocity_destroy(velocity);
    return stepper;
}

/* Takes the curvature of the cap, and then moves it. */
static void run_on(struct rig *rig, sdpls_grid *grid, sdpls_field *phi, sdpls_field *curvature,
                   void *user)
{
    OK(sdpls_grid_set_threads(grid, rig->threads));
    if (rig->law)
        OK(sdpls_grid_set_contact_angle_function(grid, rig->side, rig->law, user));
    else if (rig->left > 0)
        OK(sdpls_grid_set_contact_angle(grid, rig->side, rig->left));
    OK(sdpls_field_curvature(phi, curvature));
    sdpls_stepper *stepper = stepper_of(rig, phi);
    for (int step = 0; step < STEPS; step++)
        OK(sdpls_stepper_step(stepper, step * dt, dt));
    sdpls_stepper_destroy(stepper);
}

static void run(struct rig *rig)
{
    run_on(rig, rig->grid, rig->phi, rig->curvature, rig);
}

static int two_angles(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    (void)measured;
    struct rig *rig = user;
    rig->points += (long)n;
    for (size_t i = 0; i < n; i++)
        wanted[i] = x[i] < rig->centre[0] && x[i] > rig->centre[0] - 0.5 ? rig->left : rig->right;
    return rig->code;
}

/* Depends on all that it is given. */
static int mixed_law(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    struct rig *rig = user;
    rig->points += (long)n;
    for (size_t i = 0; i < n; i++)
        wanted[i] = 0.5 * measured[i] + x[i] + 0.3 * x[(size_t)(rig->dim - 1) * n + i];
    return 0;
}

static int inspect(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    struct rig *rig = user;
    rig->points += (long)n;
    for (size_t i = 0; i < n; i++) {
        AT_MOST(fabs(cap_distance(rig, n, x, i)), 1e-4);
        AT_MOST(fabs(x[n + i] - rig->wall), 1e-15);
        AT_MOST(fabs(x[i] - 0.5), 0.5);
        if (rig->kind == SLAB)
            AT_MOST(fabs(x[2 * n + i] - 0.5 / CELLS), 1e-15);
        AT_MOST(fabs(measured[i] - own_angle), 0.01);
        ck_assert(wanted[i] == measured[i]);
    }
    return 0;
}

/* An angle that is as wanted leaves the exact curvature. */
START_TEST(the_function_gets_the_points_and_angles_of_a_cap)
{
    struct rig rig;
    rig_open(&rig, (enum kind)_i);
    OK(sdpls_grid_set_contact_angle_function(rig.grid, rig.side, inspect, &rig));
    OK(sdpls_field_curvature(rig.phi, rig.curvature));
    size_t listed;
    OK(sdpls_field_contact_points(rig.phi, rig.side, 0, NULL, NULL, &listed));
    ck_assert(listed > 0 && rig.points == (long)listed);
    const double exact = (is_round(&rig) || rig.kind == AXISYMMETRIC ? -2 : -1) / radius;
    for (size_t i = 0; i < cell_count(rig.grid); i++)
        if (fabs(values_of(rig.phi)[i]) < 0.5 / CELLS)
            AT_MOST(fabs(values_of(rig.curvature)[i] / exact - 1), 0.1);

    sdpls_stepper *stepper = stepper_of(&rig, rig.phi);
    OK(sdpls_stepper_step(stepper, 0, dt));
    ck_assert_int_eq(rig.points, 2 * (long)listed);
    sdpls_stepper_destroy(stepper);
    rig_close(&rig);
}
END_TEST

/* The largest differences of phi and curvature, near the interface and around x = `place`. */
static void compare_near(const struct rig *a, const struct rig *b, double place, double most[2])
{
    most[0] = most[1] = 0;
    for (size_t i = 0; i < cell_count(a->grid); i++) {
        double x[3];
        centre_of(a->grid, i, x);
        if (fabs(remainder(x[0] - place, 1)) > 0.06 || fabs(values_of(a->phi)[i]) > 2.0 / CELLS)
            continue;
        most[0] = fmax(most[0], fabs(values_of(a->phi)[i] - values_of(b->phi)[i]));
        most[1] = fmax(most[1], fabs(values_of(a->curvature)[i] - values_of(b->curvature)[i]));
    }
}

START_TEST(each_end_of_a_drop_acts_as_on_a_wall_of_its_own_angle)
{
    struct rig varied, even[2];
    struct rig *rigs[] = {&even[0], &even[1], &varied};
    for (int n = 0; n < 3; n++) {
        rig_open(rigs[n], (enum kind)(_i % KINDS));
        rigs[n]->scheme = _i < KINDS ? SDPLS_SCHEME_WENO5 : SDPLS_SCHEME_UPWIND1;
        rigs[n]->left = n == 1 ? 2 : 0.7;
        rigs[n]->right = 2;
        rigs[n]->law = n == 2 ? two_angles : NULL;
        run(rigs[n]);
    }
    for (int end = varied.kind == AXISYMMETRIC; end < 2; end++) {
        const double place = varied.centre[0] + (2 * end - 1) * radius * sin(own_angle);
        double same[2], other[2];
        compare_near(&varied, &even[end], place, same);
        compare_near(&varied, &even[1 - end], place, other);
        ck_assert(other[0] > 0 && other[1] > 1);
        AT_MOST(same[0], 1e-5 * other[0]);
        AT_MOST(same[1], 1e-12 * other[1]);
    }
    for (int n = 0; n < 3; n++)
        rig_close(rigs[n]);
}
END_TEST

START_TEST(a_wall_that_the_interface_does_not_meet_is_passive)
{
    struct rig rigs[2];
    for (int n = 0; n < 2; n++) {
        rig_open(&rigs[n], PLANE);
        OK(sdpls_field_set_sphere(rigs[n].phi, (double[]){0.5, 0.17}, 0.12));
        rigs[n].law = n ? mixed_law : NULL;
        run(&rigs[n]);
    }
    ck_assert_int_eq(rigs[1].points, 0);
    ck_assert(same_bits(values_of(rigs[0].phi), values_of(rigs[1].phi), cell_count(rigs[0].grid)));
    rig_close(&rigs[0]);
    rig_close(&rigs[1]);
}
END_TEST

START_TEST(advance_asks_anew_in_each_of_its_steps)
{
    struct rig rigs[2];
    for (int n = 0; n < 2; n++) {
        rig_open(&rigs[n], PLANE);
        rigs[n].law = mixed_law;
    }
    run(&rigs[0]);
    OK(sdpls_grid_set_contact_angle_function(rigs[1].grid, rigs[1].side, mixed_law, &rigs[1]));
    sdpls_stepper *stepper = stepper_of(&rigs[1], rigs[1].phi);
    OK(sdpls_stepper_set_dt_limit(stepper, dt));
    OK(sdpls_stepper_advance(stepper, 0, STEPS * dt));
    ck_assert_int_eq(rigs[1].points, 2 * STEPS);
    AT_MOST(largest_difference(values_of(rigs[0].phi), values_of(rigs[1].phi),
                               cell_count(rigs[0].grid)),
            1e-14);
    sdpls_stepper_destroy(stepper);
    rig_close(&rigs[0]);
    rig_close(&rigs[1]);
}
END_TEST

/* The one pass skips what a step has left alone, but a law can change while phi does not. */
START_TEST(the_one_pass_follows_a_changing_law_beside_conservation_and_a_band)
{
    struct rig rig;
    rig_open(&rig, (enum kind)_i);
    rig.band = 5;
    rig.left = rig.right = 1;
    OK(sdpls_grid_set_contact_angle_function(rig.grid, rig.side, two_angles, &rig));
    sdpls_stepper *stepper = stepper_of(&rig, rig.phi);
    sdpls_field *in_one_pass = new_field(rig.grid);
    sdpls_geometry *geometry;
    OK(sdpls_stepper_set_conservative(stepper, 1));
    OK(sdpls_stepper_set_exclusive(stepper, 1));
    OK(sdpls_geometry_create(rig.phi, &geometry));
    OK(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_CURVATURE, 0, in_one_pass));
    OK(sdpls_stepper_step(stepper, 0, dt));
    for (int round = 0; round < 2; round++) {
        rig.right = 1 + round;
        OK(sdpls_geometry_update(geometry));
        OK(sdpls_field_curvature(rig.phi, rig.curvature));
        ck_assert(
            same_bits(values_of(in_one_pass), values_of(rig.curvature), cell_count(rig.grid)));
    }
    rig.right = 0;
    REFUSED(sdpls_geometry_update(geometry), SDPLS_ERROR_VALUE, "it wants 0");
    ck_assert(same_bits(values_of(in_one_pass), values_of(rig.curvature), cell_count(rig.grid)));
    sdpls_geometry_destroy(geometry);
    sdpls_field_destroy(in_one_pass);
    sdpls_stepper_destroy(stepper);
    rig_close(&rig);
}
END_TEST

/* Moves the cap along its normals, in a fluid at rest. */
static void swell(struct rig *rig)
{
    sdpls_velocity *rest;
    sdpls_stepper *stepper;
    sdpls_field *speed = new_field(rig->grid);
    OK(sdpls_velocity_create_arrays(rig->grid, SDPLS_AT_CELLS, &rest));
    for (int axis = 0; axis < rig->dim; axis++)
        OK(sdpls_velocity_set_component(rest, axis, values_of(rig->curvature), NULL));
    for (size_t i = 0; i < cell_count(rig->grid); i++) {
        values_of(speed)[i] = 1;
        values_of(rig->curvature)[i] = 0;
    }
    OK(sdpls_stepper_create(rig->phi, rest, NULL, rig->scheme, &stepper));
    OK(sdpls_stepper_set_normal_speed(stepper, speed));
    OK(sdpls_stepper_advance(stepper, 0, dt));
    sdpls_stepper_destroy(stepper);
    sdpls_velocity_destroy(rest);
    sdpls_field_destroy(speed);
}

START_TEST(a_normal_speed_meets_the_angle_of_the_function)
{
    struct rig rigs[3];
    for (int n = 0; n < 3; n++) {
        struct rig *rig = &rigs[n];
        rig_open(rig, PLANE);
        rig->left = rig->right = 0.7;
        OK(n ? sdpls_grid_set_contact_angle(rig->grid, rig->side, n == 1 ? 0.7 : 2)
             : sdpls_grid_set_contact_angle_function(rig->grid, rig->side, two_angles, rig));
        swell(rig);
    }
    double same[2], other[2];
    compare_near(&rigs[0], &rigs[1], 0.82, same);
    compare_near(&rigs[0], &rigs[2], 0.82, other);
    ck_assert_double_lt(same[0], 1e-5 * other[0]);
    for (int n = 0; n < 3; n++)
        rig_close(&rigs[n]);
}
END_TEST

struct on_rank {
    struct rig *rig;
    sdpls_grid *part;
};

static int own_points_law(void *user, size_t n, const double *x, const double *measured,
                          double *wanted)
{
    const struct on_rank *rank = user;
    int64_t first[3], cells[3];
    OK(sdpls_grid_get_local_box(rank->part, first, cells));
    for (int axis = 0; axis < rank->rig->dim; axis++) {
        double faces[CELLS + 1];
        OK(sdpls_grid_get_faces(rank->part, axis, faces));
        for (size_t i = 0; i < n; i++) {
            AT_MOST(faces[first[axis]], x[(size_t)axis * n + i] + 1e-15);
            AT_MOST(x[(size_t)axis * n + i], faces[first[axis] + cells[axis]] + 1e-15);
        }
    }
    return mixed_law(rank->rig, n, x, measured, wanted);
}

static void run_on_part(sdpls_grid *part, int rank, void *context)
{
    (void)rank;
    struct rig *rig = context;
    sdpls_field *phi = part_of(part, rig->phi), *curvature = part_of(part, rig->curvature);
    run_on(rig, part, phi, curvature, &(struct on_rank){rig, part});
    sdpls_field_destroy(phi);
    sdpls_field_destroy(curvature);
}

START_TEST(threads_and_ranks_give_the_same_bits)
{
    struct rig rigs[3];
    for (int n = 0; n < 3; n++) {
        rig_open(&rigs[n], (enum kind)(_i % KINDS));
        rigs[n].band = _i < KINDS ? 0 : 4;
        rigs[n].law = n == 2 ? own_points_law : mixed_law;
        rigs[n].threads = n == 1 ? 3 : 1;
    }
    run(&rigs[0]);
    run(&rigs[1]);
    run_on_ranks(rigs[2].grid, rigs[2].boundaries, run_on_part, &rigs[2]);
    const size_t count = cell_count(rigs[0].grid);
    for (int n = 2; n >= 0; n--) {
        ck_assert_int_eq(rigs[n].points, rigs[0].points);
        ck_assert(same_bits(values_of(rigs[n].phi), values_of(rigs[0].phi), count));
        ck_assert(same_bits(values_of(rigs[n].curvature), values_of(rigs[0].curvature), count));
        rig_close(&rigs[n]);
    }
}
END_TEST

/* The right end of the cap is at 0.51 + 0.33 sin 1.2 = 0.8176. */
static void refuse_on_part(sdpls_grid *part, int rank, void *context)
{
    struct rig *rig = context;
    const sdpls_status status = rig->code ? SDPLS_ERROR_CALLBACK : SDPLS_ERROR_VALUE;
    const char *words = rig->code ? "side 2 failed: it returned 7" : " at (0.817";
    sdpls_field *phi = part_of(part, rig->phi), *curvature = part_of(part, rig->curvature);
    sdpls_stepper *stepper = stepper_of(rig, phi);
    OK(sdpls_grid_set_contact_angle_function(part, rig->side, two_angles, rig));
    REFUSED(sdpls_field_curvature(phi, curvature), status, words);
    REFUSED(sdpls_stepper_advance(stepper, 0, dt), status, words);
    if (rank == 1)
        OK(sdpls_grid_set_contact_angle(part, rig->side, M_PI / 2));
    REFUSED(sdpls_field_curvature(phi, curvature), SDPLS_ERROR_ARGUMENT, "ranks disagree");
    sdpls_stepper_destroy(stepper);
    sdpls_field_destroy(phi);
    sdpls_field_destroy(curvature);
}

START_TEST(a_bad_angle_is_refused_on_all_ranks_and_nothing_is_written)
{
    static double before[2][MOST_VALUES];
    struct rig rig;
    rig_open(&rig, _i % 2 ? SLAB : PLANE);
    rig.left = 1;
    rig.right = (double[]){0, M_PI, 60, -1, NAN, INFINITY, 1}[_i];
    rig.code = _i == 6 ? 7 : 0;
    const size_t count = cell_count(rig.grid);
    memcpy(before[0], values_of(rig.phi), count * sizeof(double));
    memcpy(before[1], values_of(rig.curvature), count * sizeof(double));
    run_on_ranks(rig.grid, rig.boundaries, refuse_on_part, &rig);
    ck_assert(same_bits(before[0], values_of(rig.phi), count));
    ck_assert(same_bits(before[1], values_of(rig.curvature), count));
    rig_close(&rig);
}
END_TEST

START_TEST(other_settings_of_the_side_replace_the_function)
{
    struct rig rig;
    rig_open(&rig, PLANE);
    sdpls_grid *grid = rig.grid;
    REFUSED(sdpls_grid_set_contact_angle_function(NULL, rig.side, mixed_law, &rig),
            SDPLS_ERROR_ARGUMENT, "grid");
    REFUSED(sdpls_grid_set_contact_angle_function(grid, SDPLS_SIDE_Z_LOWER, mixed_law, &rig),
            SDPLS_ERROR_ARGUMENT, "side = 4");
    REFUSED(sdpls_grid_set_contact_angle_function(grid, SDPLS_SIDE_X_LOWER, mixed_law, &rig),
            SDPLS_ERROR_ARGUMENT, "not a wall");
    sdpls_stepper *stepper = stepper_of(&rig, rig.phi);
    OK(sdpls_grid_set_contact_angle_function(grid, rig.side, mixed_law, &rig));
    OK(sdpls_stepper_step(stepper, 0, dt));
    if (_i == 0)
        OK(sdpls_grid_set_contact_angle(grid, rig.side, 1));
    else if (_i == 1)
        OK(sdpls_grid_clear_contact_angle(grid, rig.side));
    else if (_i == 2)
        OK(sdpls_grid_set_contact_angle_function(grid, rig.side, NULL, NULL));
    else
        OK(sdpls_grid_set_boundary(grid, rig.side, SDPLS_BOUNDARY_SYMMETRY));

    /* The old stepper must have forgotten the angles that it was given. */
    sdpls_stepper *fresh = stepper_of(&rig, rig.curvature);
    OK(sdpls_field_copy(rig.phi, rig.curvature));
    OK(sdpls_stepper_step(stepper, dt, dt));
    OK(sdpls_stepper_step(fresh, dt, dt));
    ck_assert(same_bits(values_of(rig.phi), values_of(rig.curvature), cell_count(grid)));
    OK(sdpls_field_curvature(rig.phi, rig.curvature));
    ck_assert_int_eq(rig.points, 2);
    sdpls_stepper_destroy(fresh);
    sdpls_stepper_destroy(stepper);
    rig_close(&rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("angles");
    TCase *grids = add_case(suite, "grids"), *usage = add_case(suite, "usage");
    tcase_add_loop_test(grids, the_function_gets_the_points_and_angles_of_a_cap, 0, KINDS);
    tcase_add_loop_test(grids, each_end_of_a_drop_acts_as_on_a_wall_of_its_own_angle, 0,
                        KINDS + BOX + 1);
    tcase_add_loop_test(grids, threads_and_ranks_give_the_same_bits, 0, 2 * KINDS);
    tcase_add_loop_test(grids, the_one_pass_follows_a_changing_law_beside_conservation_and_a_band,
                        0, KINDS);
    tcase_add_test(usage, a_normal_speed_meets_the_angle_of_the_function);
    add_numerical_test(suite, a_wall_that_the_interface_does_not_meet_is_passive);
    add_numerical_test(suite, advance_asks_anew_in_each_of_its_steps);
    tcase_add_loop_test(usage, a_bad_angle_is_refused_on_all_ranks_and_nothing_is_written, 0, 7);
    tcase_add_loop_test(usage, other_settings_of_the_side_replace_the_function, 0, 4);
    return suite;
}
