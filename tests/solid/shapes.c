/* Geometry at a solid, against exact caps. */
#include "solid/rig.h"

struct cap_errors {
    double passive, wetted; /* of the curvature */
    double volume, area, centroid, angle;
};

static void worsen(double *error, double value)
{
    *error = fmax(*error, fabs(value));
}

/* Over the fluid cells within `near` of the interface. */
static double curvature_error(const struct rig *rig, double exact, double near)
{
    const double *phi = values_of(rig->phi), *solid = values_of(rig->solid),
                 *curvature = values_of(rig->out);
    double error = 0;
    OK(sdpls_field_curvature(rig->phi, rig->out));
    for (size_t i = 0; i < rig->count; i++)
        if (solid[i] >= 0 && fabs(phi[i]) < near)
            worsen(&error, curvature[i] / exact - 1);
    return error;
}

/* The shape is a ball's cap, unless it is a disc's segment. `h` is the size of the cells. */
static void measure_cap(struct rig *rig, bool is_ball, const double foot[3], const double normal[3],
                        double radius, double angle, double h, struct cap_errors *errors)
{
    const double height = radius * (1 - cos(angle)), curvature = (is_ball ? -2 : -1) / radius;
    const double volume = is_ball ? PI * height * height * (radius - height / 3)
                                  : radius * radius * (angle - sin(angle) * cos(angle));
    const double arm = is_ball ? 0.75 * pow(2 * radius - height, 2) / (3 * radius - height)
                               : 2 * pow(radius * sin(angle), 3) / (3 * volume);
    double area, centroid[3];
    set_cap(rig, foot, normal, radius, angle);
    OK(sdpls_field_set_solid(rig->phi, rig->solid, 0));
    worsen(&errors->passive, curvature_error(rig, curvature, h));
    OK(sdpls_field_set_solid(rig->phi, rig->solid, angle));
    worsen(&errors->wetted, curvature_error(rig, curvature, h));
    worsen(&errors->angle, angle_error(rig->phi, angle) / DEGREE);
    worsen(&errors->volume, volume_of(rig->phi) / volume - 1);
    OK(sdpls_field_area(rig->phi, &area));
    worsen(&errors->area, area / (is_ball ? 2 * PI * radius * height : 2 * radius * angle) - 1);
    OK(sdpls_field_centroid(rig->phi, centroid));
    for (int axis = 0; axis < rig->dim; axis++)
        worsen(&errors->centroid,
               (centroid[axis] - foot[axis] - (arm - radius * cos(angle)) * normal[axis]) / h);
}

static void judge(const char *name, int dim, const struct cap_errors *errors)
{
    figure(name, dim, NAN);
    AT_MOST(figure("  curvature, passive wall", dim, errors->passive), 0.01);
    AT_MOST(figure("  curvature, own angle", dim, errors->wetted), 0.01);
    AT_MOST(figure("  volume", dim, errors->volume), 1e-4);
    AT_MOST(figure("  area", dim, errors->area), 1e-3);
    AT_MOST(figure("  centroid, cells", dim, errors->centroid), 1e-3);
    AT_MOST(figure("  angle, degrees", dim, errors->angle), 0.06);
}

START_TEST(caps_on_lines_of_any_slope)
{
    struct rig rig = rig_on(box_of(2, 64, 64, 1));
    struct cap_errors errors = {0};
    for (int slope = 0; slope < 360; slope += slope < 50 ? 5 : 37)
        for (int angle = 30; angle <= 150; angle += 15) {
            const double normal[3] = {-sin(slope * DEGREE), cos(slope * DEGREE)};
            const double depth = 25 * cos(angle * DEGREE);
            measure_cap(&rig, false,
                        (double[3]){32.2 + depth * normal[0], 31.7 + depth * normal[1]}, normal, 25,
                        angle * DEGREE, 1, &errors);
        }
    judge("Caps", 2, &errors);
    rig_free(&rig);
}
END_TEST

START_TEST(caps_on_planes_of_any_slope)
{
    static const double directions[][3] = {
        {1, 1, 1}, {0.3, -1, 0.5}, {0, 0, 1}, {1, 0, -1}, {-1, 0.05, 0.1}};
    const bool is_long = getenv("SDPLS_LONG_TESTS");
    struct rig rig = rig_on(box_of(3, 60, 60, 60));
    struct cap_errors errors = {0};
    for (int i = 0; i < (is_long ? 25 : 2); i++) {
        const double *way = directions[i % 5], length = hypot(hypot(way[0], way[1]), way[2]);
        const double angle = (30 + 30 * ((4 * i + i / 5) % 5)) * DEGREE;
        double normal[3], foot[3] = {30.2, 29.7, 30.1};
        for (int axis = 0; axis < 3; axis++) {
            normal[axis] = way[axis] / length;
            foot[axis] += 25 * cos(angle) * normal[axis];
        }
        measure_cap(&rig, true, foot, normal, 25, angle, 1, &errors);
    }
    judge("Caps", 3, &errors);
    rig_free(&rig);
}
END_TEST

START_TEST(caps_on_other_grids)
{
    const double normal[3] = {-sin(0.4), cos(0.4)};
    struct cap_errors stretched = {0}, revolved = {0};
    struct rig square = rig_on(stretched_square(80)), half = rig_on(box_of(2, 32, 64, 1));
    OK(sdpls_grid_set_axisymmetric(half.grid, 0));
    for (int angle = 30; angle <= 150; angle += 30) {
        const double depth = cos(angle * DEGREE);
        measure_cap(&square, false,
                    (double[3]){0.5 + 0.4 * depth * normal[0], 0.5 + 0.4 * depth * normal[1]},
                    normal, 0.4, angle * DEGREE, 0.009, &stretched);
        measure_cap(&half, true, (double[3]){0, 31.8 + 25 * depth}, (double[3]){0, 1}, 25,
                    angle * DEGREE, 1, &revolved);
    }
    judge("Stretched caps", 2, &stretched);
    judge("Axisymmetric caps", 2, &revolved);
    rig_free(&square);
    rig_free(&half);
}
END_TEST

/* Along an interface that meets the wall at a right angle, the added curvature sums to the
 * unbalanced force cos(theta_e) per contact point. Single points scatter with the staircase. */
START_TEST(youngs_force_has_its_size_at_any_slope)
{
    struct rig rig = rig_on(box_of(2, 32, 32, 1));
    sdpls_field *delta = new_field(rig.grid), *open = new_field(rig.grid);
    for (int slope = 0; slope <= 45; slope += 15) {
        const double normal[3] = {-sin(slope * DEGREE), cos(slope * DEGREE)};
        double force = 0;
        for (int place = 0; place < 20; place++) {
            const double foot[3] = {14 + 0.173 * place, 15 + 0.05 * place};
            OK(sdpls_field_set_plane(rig.solid, foot, normal));
            OK(sdpls_field_set_plane(rig.phi, foot, (double[]){normal[1], -normal[0]}));
            OK(sdpls_field_set_solid(rig.phi, rig.solid, 60 * DEGREE));
            OK(sdpls_field_curvature(rig.phi, rig.out));
            OK(sdpls_field_delta(rig.phi, 1, delta));
            OK(sdpls_field_fraction(rig.solid, open));
            const double *curvature = values_of(rig.out), *weight = values_of(delta),
                         *shut = values_of(open);
            for (size_t i = 0; i < rig.count; i++)
                force += curvature[i] * weight[i] * (1 - shut[i]) / 20;
        }
        ck_assert_double_eq_tol(figure("Young's force of 0.5, slope", slope, force), 0.5, 0.1);
    }
    sdpls_field_destroy(delta);
    sdpls_field_destroy(open);
    rig_free(&rig);
}
END_TEST

static int tank(void *user, size_t n, const double *x, double *out)
{
    (void)user;
    for (size_t i = 0; i < n; i++) {
        out[i] = 9;
        for (size_t axis = 0; axis < 3; axis++)
            out[i] = fmin(out[i], 8.25 - fabs(x[axis * n + i] - 12));
    }
    return 0;
}

/* No axis leads from behind the tank's edges and corners to the fluid. */
START_TEST(a_full_corner_holds_no_interface)
{
    struct rig rig = rig_on(box_of(3, 24, 24, 24));
    OK(sdpls_field_fill(rig.solid, tank, NULL));
    OK(sdpls_field_set_plane(rig.phi, (double[]){0, 0, 12}, (double[]){0, 0, 1}));
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    ck_assert_double_eq_tol(volume_of(rig.phi), (24 * 24 * 24 - volume_of(rig.solid)) / 2, 1e-9);
    AT_MOST(angle_error(rig.phi, PI / 2), 1e-9);
    rig_free(&rig);
}
END_TEST

static double add_up(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

/* A level of 10.3 over a plane of slope 1/2 is a triangle, of which each column of faces wets a
 * known length. */
START_TEST(faces_and_drops_count_fluid_only)
{
    struct rig rig = rig_on(box_of(2, 32, 16, 1));
    OK(sdpls_field_set_plane(rig.solid, (double[]){0, 0.2}, (double[]){-1, 2}));
    OK(sdpls_field_set_plane(rig.phi, (double[]){0, 10.3}, (double[]){0, 1}));
    spoil_buried(&rig, NAN);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    ck_assert_double_eq_tol(volume_of(rig.phi), 10.1 * 10.1, 1e-10);
    double across[33][16], up[32][17];
    OK(sdpls_field_face_fractions(rig.phi, (double *[]){across[0], up[0]},
                                  (ptrdiff_t[]){16, 1, 17, 1}));
    for (int i = 0; i <= 32; i++)
        ck_assert_double_eq_tol(add_up(across[i], 16), fmax(10.1 - i / 2.0, 0), 1e-10);
    for (sdpls_phase phase = SDPLS_PHASE_INSIDE; phase <= SDPLS_PHASE_OUTSIDE; phase++) {
        sdpls_drops *drops;
        int64_t count;
        double volume, area;
        OK(sdpls_drops_create(rig.phi, phase, &drops));
        OK(sdpls_drops_get_count(drops, &count));
        ck_assert_int_eq(count, 1);
        OK(sdpls_drops_get(drops, 0, &volume, &area, NULL));
        ck_assert_double_eq_tol(volume, phase ? 15.8 * 15.8 - 10.1 * 10.1 : 10.1 * 10.1, 1e-9);
        ck_assert_double_eq_tol(area, 20.2, 1e-9);
        sdpls_drops_destroy(drops);
    }
    size_t count;
    OK(sdpls_field_contact_points(rig.phi, SDPLS_SIDE_X_LOWER, 0, NULL, NULL, &count));
    ck_assert_uint_eq(count, 1);
    OK(sdpls_field_contact_points(rig.phi, SDPLS_SIDE_Y_LOWER, 0, NULL, NULL, &count));
    ck_assert_uint_eq(count, 0);
    OK(sdpls_field_correct_volume(rig.phi, 81));
    ck_assert_double_eq_tol(values_of(rig.phi)[32 * 15], 15.5 - 9.2, 1e-8);
    rig_free(&rig);
}
END_TEST

static int plate(void *thickness, size_t n, const double *x, double *out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = fabs(x[i] - 16) - *(double *)thickness / 2;
    return 0;
}

/* What doc/solids.md says of thin solids. */
START_TEST(a_plate_parts_a_drop_once_it_holds_centres)
{
    struct rig rig = rig_on(box_of(2, 32, 32, 1));
    OK(sdpls_field_set_sphere(rig.phi, (double[]){16, 16}, 10));
    const double whole = volume_of(rig.phi);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    const double thicknesses[] = {0.8, 2, 4};
    for (int i = 0; i < 3; i++) {
        const double half = thicknesses[i] / 2, height = sqrt(100 - half * half);
        sdpls_drops *drops;
        int64_t count;
        OK(sdpls_field_fill(rig.solid, plate, (void *)&thicknesses[i]));
        OK(sdpls_drops_create(rig.phi, SDPLS_PHASE_INSIDE, &drops));
        OK(sdpls_drops_get_count(drops, &count));
        sdpls_drops_destroy(drops);
        ck_assert_int_eq(count, i == 0 ? 1 : 2);
        ck_assert_double_eq_tol(volume_of(rig.phi),
                                i == 0 ? whole : 200 * acos(half / 10) - 2 * half * height,
                                i == 0 ? 1e-12 : 0.05);
    }
    rig_free(&rig);
}
END_TEST

START_TEST(redistancing_keeps_the_angle_and_extension_the_fluid)
{
    struct rig rig = rig_on(box_of(2, 64, 64, 1));
    double exact[64 * 64], *phi = values_of(rig.phi), *out = values_of(rig.out);
    const double *solid = values_of(rig.solid);
    set_cap(&rig, (double[3]){32, 25}, (double[3]){-0.6, 0.8}, 25, 60 * DEGREE);
    for (size_t i = 0; i < rig.count; i++) {
        exact[i] = phi[i];
        phi[i] *= 3 + phi[i] / 25;
        out[i] = solid[i] >= 0 && phi[i] < 0 ? 7 : NAN;
    }
    spoil_buried(&rig, NAN);
    OK(sdpls_field_set_solid(rig.phi, rig.solid, 0));
    OK(sdpls_field_redistance(rig.phi));
    OK(sdpls_field_extend(rig.phi, SDPLS_PHASE_INSIDE, rig.out));
    AT_MOST(figure("Redistanced angle", 60, angle_error(rig.phi, 60 * DEGREE) / DEGREE), 0.1);
    for (size_t i = 0; i < rig.count; i++)
        if (solid[i] >= 0 && fabs(exact[i]) < 3) {
            ck_assert_double_eq_tol(phi[i], exact[i], 0.01);
            ck_assert_double_eq_tol(out[i], 7, 1e-12);
        }
    rig_free(&rig);
}
END_TEST

void add_shape_tests(Suite *suite)
{
    add_numerical_test(suite, caps_on_lines_of_any_slope);
    TCase *once = add_case(suite, "shapes");
    tcase_add_test(once, caps_on_planes_of_any_slope);
    tcase_add_test(once, caps_on_other_grids);
    tcase_add_test(once, youngs_force_has_its_size_at_any_slope);
    tcase_add_test(once, a_full_corner_holds_no_interface);
    tcase_add_test(once, faces_and_drops_count_fluid_only);
    tcase_add_test(once, a_plate_parts_a_drop_once_it_holds_centres);
    tcase_add_test(once, redistancing_keeps_the_angle_and_extension_the_fluid);
}
