/* Contact lines on walls, and sides that must not invent an interface. */
#include "scenes/scene.h"
#include "stepper/rig.h"

static const double degree = M_PI / 180, angles[] = {20, 45, 90, 135, 160};

enum { ANGLES = sizeof angles / sizeof *angles };

/* A wall of the unit box, a direction along it, and a point on it. */
struct wall {
    int normal, tangent;
    double inward, contact[3];
};

static struct wall wall_of(int dim, int side)
{
    struct wall wall = {side / 2, (side / 2 + 1) % dim, side % 2 ? -1 : 1, {0.47, 0.47, 0.47}};
    wall.contact[wall.normal] = side % 2;
    return wall;
}

/* Along the wall, with the speed slip + shear * height. */
static struct linear_flow wall_flow(int dim, struct wall wall, double slip, double shear)
{
    struct linear_flow flow = {.dim = dim};
    flow.shift[wall.tangent] = slip - shear * wall.inward * wall.contact[wall.normal];
    flow.matrix[wall.tangent][wall.normal] = shear * wall.inward;
    return flow;
}

static void outward_normal(struct wall wall, double angle, double normal[3])
{
    memset(normal, 0, 3 * sizeof *normal);
    normal[wall.tangent] = sin(angle);
    normal[wall.normal] = wall.inward * cos(angle);
}

/* A shear turns the tangent, so that cot(angle) falls by shear * t. */
static void shear_a_cap(int dim, int side, double angle)
{
    const double slip = -0.2, shear = 1, end = 0.3, radius = 0.4;
    const int cells = dim == 2 ? 48 : 24;
    struct wall wall = wall_of(dim, side);
    const struct linear_flow flow = wall_flow(dim, wall, slip, shear);
    struct rig rig = default_rig(unit_grid(dim, cells), steady_linear(&flow));
    double centre[3], point[3] = {0}, measured, gradient;
    outward_normal(wall, angle, centre);
    for (int a = 0; a < 3; a++)
        centre[a] = wall.contact[a] - radius * centre[a];
    OK(sdpls_grid_set_boundary(rig.grid, (sdpls_side)side, SDPLS_BOUNDARY_WALL));
    OK(sdpls_field_set_sphere(rig.phi, centre, radius));
    OK(sdpls_stepper_advance(rig.stepper, 0, end));
    wall.contact[wall.tangent] += slip * end;
    OK(sdpls_field_contact_point(rig.phi, (sdpls_side)side, wall.contact, point, &measured, NULL,
                                 &gradient));
    AT_MOST(largest_difference(point, wall.contact, (size_t)dim) * cells, 0.02);
    AT_MOST(fabs(measured - atan2(1, 1 / tan(angle) - shear * end)) / degree,
            dim == 2 ? 0.05 : 0.5);
    AT_MOST(fabs(gradient - 1), dim == 2 ? 1e-3 : 1e-2);
    free_rig(&rig);
}

START_TEST(a_shear_turns_the_contact_angle_on_every_wall)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int side = 0; side < 2 * dim; side++)
            for (int index = 0; index < ANGLES; index += dim == 2 || tests_are_long() ? 1 : 4)
                shear_a_cap(dim, side, angles[index] * degree);
}
END_TEST

/* The fluid also leaves the wall, so that the step reads the ghosts upwind. */
static void lift_a_plane(int dim, int side, double angle)
{
    struct wall wall = wall_of(dim, side);
    struct linear_flow flow = wall_flow(dim, wall, 0.3, 0);
    flow.shift[wall.normal] = 0.2 * wall.inward;
    struct rig rig = default_rig(unit_grid(dim, 16), steady_linear(&flow));
    double normal[3], value, gradient[3];
    outward_normal(wall, angle, normal);
    set_all_sides(rig.grid, SDPLS_BOUNDARY_WALL);
    OK(sdpls_grid_set_contact_angle(rig.grid, (sdpls_side)side, angle));
    OK(sdpls_field_set_plane(rig.phi, wall.contact, normal));
    OK(sdpls_stepper_advance(rig.stepper, 0, 0.1));
    OK(sdpls_field_probe(rig.phi, wall.contact, &value, gradient, NULL, NULL));
    AT_MOST(fabs(value + 0.1 * (0.3 * sin(angle) + 0.2 * cos(angle))), 1e-6);
    AT_MOST(largest_difference(gradient, normal, (size_t)dim), 1e-5);
    free_rig(&rig);
}

START_TEST(a_plane_keeps_the_angle_that_its_wall_prescribes)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int side = 0; side < 2 * dim; side++)
            for (int index = 0; index < ANGLES; index += 2)
                lift_a_plane(dim, side, angles[index] * degree);
}
END_TEST

static double least_of(const struct rig *rig, double sign)
{
    double least = INFINITY;
    for (size_t i = 0; i < rig->count; i++)
        least = fmin(least, sign * rig->values[i]);
    return least;
}

/* phi falls toward the inflow, as if a drop were about to enter; or, negated, a bubble. */
START_TEST(an_inflow_brings_no_interface)
{
    for (int index = 0; index < 2 * 3 * 2 * 2; index++) {
        const int dim = 2 + index / 12, source = NO_SOURCE + index / 2 % 3;
        const double sign = index / 6 % 2 ? -1 : 1;
        const struct linear_flow flow = {dim, {1, -0.2, 0.1}, {{-0.5, 0.2}, {0, 0.5}, {0.1, 0, 0}}};
        struct rig rig = make_rig(unit_grid(dim, dim == 2 ? 32 : 8), steady_linear(&flow), source,
                                  (sdpls_scheme)(index % 2));
        OK(sdpls_field_set_sphere(rig.phi, (double[]){-0.25, 0.4, 0.5}, 0.2));
        for (size_t i = 0; i < rig.count; i++)
            rig.values[i] *= sign;
        for (int span = 0; span < 10; span++) {
            OK(sdpls_stepper_advance(rig.stepper, 0.3 * span, 0.3 * (span + 1)));
            ck_assert_double_gt(least_of(&rig, sign), 0);
        }
        free_rig(&rig);
    }
}
END_TEST

static double stream_function(const double x[3])
{
    return sin(M_PI * x[0]) * sin(M_PI * x[1]);
}

/* The least value of the stream function in the inside cells; 1 if there are none. */
static double outermost_streamline(const struct rig *rig)
{
    double least = 1, x[3];
    for (size_t i = 0; i < rig->count; i++)
        if (rig->values[i] <= 0) {
            centre_of(rig->grid, i, x);
            least = fmin(least, stream_function(x));
        }
    return least;
}

/* Fluid keeps to its streamline, and on those of these drops a turn takes up to 3.5. The stream
 * function changes by at most pi h across a cell. */
static void circulate(int cells, int band, const double centre[3], double radius)
{
    struct rig rig = default_rig(unit_grid(2, cells), steady(2, cell_value));
    set_all_sides(rig.grid, SDPLS_BOUNDARY_WALL);
    OK(sdpls_stepper_set_band(rig.stepper, band));
    OK(sdpls_field_set_sphere(rig.phi, centre, radius));
    const double start = outermost_streamline(&rig);
    double least = start;
    for (int half_turn = 0; half_turn < 40; half_turn++) {
        OK(sdpls_stepper_advance(rig.stepper, 1.75 * half_turn, 1.75 * (half_turn + 1)));
        least = fmin(least, outermost_streamline(&rig));
    }
    AT_MOST(start - least, M_PI / cells);
    free_rig(&rig);
}

/* The small drops are drawn out until they are lost; the large one lasts. */
START_TEST(twenty_turns_near_walls_bring_no_interface)
{
    for (int cells = 32; cells <= (tests_are_long() ? 64 : 32); cells *= 2)
        for (int band = 0; band <= 8; band += 8) {
            circulate(cells, band, (double[]){0.5, 0.22, 0}, 0.12);
            circulate(cells, band, (double[]){0.5, 0.45, 0}, 0.35);
            circulate(cells, band, (double[]){0.5, 0.75, 0}, 0.2);
        }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sides");
    add_numerical_test(suite, a_shear_turns_the_contact_angle_on_every_wall);
    add_numerical_test(suite, a_plane_keeps_the_angle_that_its_wall_prescribes);
    add_numerical_test(suite, an_inflow_brings_no_interface);
    add_numerical_test(suite, twenty_turns_near_walls_bring_no_interface);
    return suite;
}
