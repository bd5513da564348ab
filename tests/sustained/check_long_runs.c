/* Seeded runs to a strain of 20: random smooth solenoidal flows, sides and shapes. */
#include "scenes/random.h"
#include "support/faces.h"
#include "sustained/pose.h"

enum { MODES = 3, STRAIN = 20 };

/* The stream function sin(k_a x_a + phase_a) sin(k_b x_b + phase_b), times a cosine along a third
 * axis. Between closed sides the phase is 0, so that no fluid crosses them. */
struct mode {
    int a, b;
    double amplitude, wave[3], phase[3];
};

struct eddies {
    int dim;
    struct mode modes[MODES];
    double drift[3];
};

static int eddy_velocity(void *user, double t, size_t n, const double *x, double *out)
{
    const struct eddies *flow = user;
    (void)t;
    for (size_t i = 0; i < n; i++) {
        for (int axis = 0; axis < flow->dim; axis++)
            out[(size_t)axis * n + i] = flow->drift[axis];
        for (const struct mode *mode = flow->modes; mode < flow->modes + MODES; mode++) {
            const int a = mode->a, b = mode->b;
            double angle[3] = {0};
            for (int axis = 0; axis < flow->dim; axis++)
                angle[axis] = mode->wave[axis] * x[(size_t)axis * n + i] + mode->phase[axis];
            const double size = mode->amplitude * cos(angle[3 - a - b]);
            out[(size_t)a * n + i] += size * mode->wave[b] * sin(angle[a]) * cos(angle[b]);
            out[(size_t)b * n + i] -= size * mode->wave[a] * cos(angle[a]) * sin(angle[b]);
        }
    }
    return 0;
}

/* The amplitudes make each mode's largest rate of stretching 1 / MODES. */
static struct eddies random_eddies(uint64_t *state, int dim, const sdpls_boundary sides[3])
{
    struct eddies flow = {.dim = dim};
    for (struct mode *mode = flow.modes; mode < flow.modes + MODES; mode++) {
        mode->a = random_below(state, dim);
        mode->b = (mode->a + 1) % dim;
        for (int axis = 0; axis < dim; axis++) {
            const bool periodic = sides[axis] == SDPLS_BOUNDARY_PERIODIC;
            const bool passes = periodic || sides[axis] == SDPLS_BOUNDARY_OPEN;
            mode->wave[axis] = M_PI * (periodic ? 2 : 1 + random_below(state, 2));
            mode->phase[axis] = passes ? random_between(state, 0, 2 * M_PI) : 0;
            flow.drift[axis] = passes ? random_between(state, -0.03, 0.03) : 0;
        }
        mode->amplitude =
            (one_in(state, 2) ? -1.0 : 1.0) / (MODES * mode->wave[mode->a] * mode->wave[mode->b]);
    }
    return flow;
}

struct lattice {
    int dim, cells;
    sdpls_boundary sides[3];
    double on_interface; /* a cell with a smaller |phi| counts as lying on an interface */
};

/* Lists the cells within `reach` of a cell along each axis, and returns their number. */
static int surroundings(const struct lattice *lattice, size_t index, int reach, size_t *around)
{
    const int width = 2 * reach + 1, n = lattice->cells;
    int count = 0;
    for (int way = 0; way < width * width * (lattice->dim == 3 ? width : 1); way++) {
        int other = 0, stride = 1, rest = way;
        bool exists = true;
        for (int axis = 0; axis < lattice->dim; axis++, stride *= n, rest /= width) {
            const int place = (int)index / stride % n + rest % width - reach;
            exists &= lattice->sides[axis] == SDPLS_BOUNDARY_PERIODIC || (place >= 0 && place < n);
            other += (place + n) % n * stride;
        }
        if (exists)
            around[count++] = (size_t)other;
    }
    return count;
}

/* Cells that have taken a sign which nothing within a cell per stage had. */
static int count_births(const struct lattice *lattice, const double *before, const struct rig *rig)
{
    int births = 0;
    for (size_t i = 0; i < rig->count; i++) {
        if ((before[i] < 0) == (rig->values[i] < 0))
            continue;
        size_t around[343];
        bool has_parent = fabs(before[i]) < lattice->on_interface;
        for (int k = surroundings(lattice, i, 3, around) - 1; k >= 0; k--)
            has_parent |= (before[around[k]] < 0) != (before[i] < 0);
        births += !has_parent;
    }
    return births;
}

struct slopes {
    double cells, squares;
};

/* The interface counts as resolved where phi bends with a radius of four cells or more, and
 * runs on for three cells on both sides, along the axis that it crosses most steeply. That says
 * nothing of the size of the slope. */
static void add_resolved_slopes(const struct lattice *lattice, const struct rig *rig,
                                struct slopes *slopes)
{
    const ptrdiff_t n = lattice->cells;
    for (size_t i = 0; i < rig->count; i++) {
        const double *phi = rig->values + i;
        double square = 0, steepest = 0, bend = 0;
        ptrdiff_t across = 0, stride = 1;
        bool resolved = true;
        for (int axis = 0; resolved && axis < lattice->dim; axis++, stride *= n) {
            const ptrdiff_t place = (ptrdiff_t)i / stride % n;
            resolved = place >= 4 && place < n - 4;
            const double slope = resolved ? (phi[stride] - phi[-stride]) * (double)n / 2 : 0;
            square += slope * slope;
            bend =
                resolved ? fmax(bend, fabs(phi[stride] + phi[-stride] - 2 * *phi) * (double)n) : 0;
            across = fabs(slope) > steepest ? (slope < 0 ? -stride : stride) : across;
            steepest = fmax(steepest, fabs(slope));
        }
        resolved = resolved && phi[0] < 0 && phi[across] >= 0 && 16 * bend * bend <= square;
        for (int k = -3; resolved && k < 4; k++)
            resolved = phi[(k + 1) * across] > phi[k * across];
        slopes->cells += resolved;
        slopes->squares += resolved ? pow(sqrt(square) - 1, 2) : 0;
    }
}

static void set_random_shape(uint64_t *state, const struct lattice *lattice, const struct rig *rig)
{
    sdpls_field *other = new_field(rig->grid);
    for (int ball = 0; ball < 2; ball++) {
        double centre[3];
        for (int axis = 0; axis < 3; axis++)
            centre[axis] = random_between(state, 0.1, 0.9);
        set_periodic_sphere(ball ? other : rig->phi, lattice->dim, centre,
                            random_between(state, 0.2, 0.35));
    }
    if (one_in(state, 2))
        OK(sdpls_field_union(rig->phi, other));
    OK(sdpls_field_redistance(rig->phi));
    const double sign = one_in(state, 2) ? -1 : 1;
    for (size_t i = 0; i < rig->count; i++)
        rig->values[i] *= sign;
    sdpls_field_destroy(other);
}

static void set_random_sides(uint64_t *state, struct lattice *lattice, sdpls_grid *grid)
{
    for (int axis = 0; axis < lattice->dim; axis++) {
        lattice->sides[axis] = (sdpls_boundary)random_below(state, 4);
        for (int side = 2 * axis; side < 2 * axis + 2; side++) {
            OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, lattice->sides[axis]));
            if (lattice->sides[axis] == SDPLS_BOUNDARY_WALL && one_in(state, 3))
                OK(sdpls_grid_set_contact_angle(grid, (sdpls_side)side,
                                                random_between(state, 0.5, 2.6)));
        }
    }
}

/* Returns the mean over time of the slope's error, in resolved sheets and others. */
static double run_on_faces(int seed, enum stretching kind)
{
    uint64_t state = (uint64_t)seed + 1000;
    /* A wall's angle can put an interface between the wall and the first centre. */
    struct lattice lattice = {.dim = 2, .cells = 40, .on_interface = 1e-4};
    sdpls_grid *grid = stretched_unit_grid(2, lattice.cells, kind, kind == SMOOTH_FACES ? 6 : 2.9);
    set_random_sides(&state, &lattice, grid);
    struct eddies flow = random_eddies(&state, lattice.dim, lattice.sides);
    struct arrays arrays = sample_arrays(grid, SDPLS_AT_FACES, eddy_velocity, &flow);
    struct rig rig = default_rig(grid, arrays.velocity);
    OK(sdpls_stepper_set_band(rig.stepper, seed % 3 ? 5 : 0));
    OK(sdpls_stepper_set_wall_band(rig.stepper, seed % 3 == 2 ? 0.2 : 0));
    OK(sdpls_stepper_set_cfl(rig.stepper, one_in(&state, 2) ? 0.25 : 0.8));
    set_random_shape(&state, &lattice, &rig);
    double t = 0, dt, error, sum = 0, *before = copy_of_phi(&rig);
    while (t < STRAIN) {
        OK(sdpls_stepper_max_dt(rig.stepper, t, &dt));
        dt = fmin(dt, 1);
        memcpy(before, rig.values, rig.count * sizeof *before);
        OK(sdpls_stepper_step(rig.stepper, t, dt));
        t += dt;
        ck_assert_int_eq(count_births(&lattice, before, &rig), 0);
        ck_assert(largest_magnitude(&rig) <= 1.1 * sqrt(2));
        OK(sdpls_field_gradient_error(rig.phi, &error, NULL));
        sum += error * dt;
    }
    free(before);
    free_rig(&rig);
    free_arrays(&arrays);
    return sum / t;
}

/* With abrupt changes of the cells, steps of two stages, and bands that are wider near walls. The
 * widest cells are about 1.5 even ones, and the error of a kink is of first order. */
START_TEST(a_long_run_holds_on_a_stretched_grid)
{
    AT_MOST(run_on_faces(_i, (enum stretching)(SMOOTH_FACES + _i % 4)),
            1.5 * run_on_faces(_i, EVEN_FACES));
}
END_TEST

START_TEST(a_long_run_stays_a_bounded_distance_and_bears_no_interface)
{
    uint64_t state = (uint64_t)_i;
    struct lattice lattice = {.dim = _i % 8 == 7 ? 3 : 2, .cells = _i % 8 == 7 ? 32 : 64};
    sdpls_grid *grid = unit_grid(lattice.dim, lattice.cells);
    set_random_sides(&state, &lattice, grid);
    struct eddies flow = random_eddies(&state, lattice.dim, lattice.sides);
    struct arrays arrays = sample_arrays(grid, (sdpls_placement)(_i % 2), eddy_velocity, &flow);
    struct rig rig = default_rig(grid, arrays.velocity);
    OK(sdpls_stepper_set_band(rig.stepper, (int[]){0, 0, 5, 8}[random_below(&state, 4)]));
    set_random_shape(&state, &lattice, &rig);
    struct slopes slopes = {0, 0};
    double largest = 0, *before = copy_of_phi(&rig);
    int births = 0;
    /* The modes are out of phase, so it takes up to twice the time to reach the strain. */
    double t = 0, dt;
    while (t < 2 * STRAIN) {
        OK(sdpls_stepper_max_dt(rig.stepper, t, &dt));
        dt = fmin(dt, 1);
        memcpy(before, rig.values, rig.count * sizeof *before);
        OK(sdpls_stepper_step(rig.stepper, t, dt));
        t += dt;
        births += count_births(&lattice, before, &rig);
        largest = fmax(largest, largest_magnitude(&rig));
        add_resolved_slopes(&lattice, &rig, &slopes);
    }
    ck_assert_int_eq(births, 0);
    AT_MOST(largest, 1.1 * sqrt(lattice.dim));
    ck_assert_double_gt(slopes.cells, 0);
    /* Where a thin sheet has just dissolved, the interface beside it counts as resolved before its
     * slope has recovered. Such runs reach 0.07, and all others stay under 0.05. */
    AT_MOST(sqrt(slopes.squares / slopes.cells), 0.1);
    free(before);
    free_rig(&rig);
    free_arrays(&arrays);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("long runs");
    tcase_add_loop_test(add_case(suite, "seeds"),
                        a_long_run_stays_a_bounded_distance_and_bears_no_interface, 0,
                        tests_are_long() ? 96 : 16);
    tcase_add_loop_test(add_case(suite, "stretched"), a_long_run_holds_on_a_stretched_grid, 0,
                        tests_are_long() ? 12 : 4);
    return suite;
}
