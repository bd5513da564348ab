/* The promises to the host: the same bits for any threads and ranks, and after a restart. */
#include "conserve/suites.h"

#include "support/ranks.h"

static void swirl_through(const double x[3], double v[3])
{
    vortex(x, v);
    v[0] += 0.4;
    v[1] += 0.2 * (x[1] - 0.5);
}

static double tilted_level(const double x[3])
{
    return 0.9 * x[1] - 0.1 * x[0] - 0.1;
}

/* Drops break up, shed specks, and pass close by each other and through the sides. */
enum { SCENES = 10 };
static struct setup scene(int number)
{
    static const sdpls_boundary kinds[] = {SDPLS_BOUNDARY_PERIODIC, SDPLS_BOUNDARY_WALL,
                                           SDPLS_BOUNDARY_OPEN};
    const int dim = number == 6 || number == 7 ? 3 : 2;
    const sdpls_boundary kind = kinds[number % 3];
    return (struct setup){.dim = dim,
                          .cells = dim == 2      ? 41 + number
                                   : number == 6 ? 24
                                                 : 26,
                          .stretching = number < 8 ? EVEN_FACES : SMOOTH_FACES,
                          .axisymmetric = number == 8,
                          .sides = ALL_SIDES(kind),
                          .balls = {{{0.5, 0.75, 0.4}, 0.15},
                                    {{0.4, 0.42, 0.5}, 0.08},
                                    {{0.97, 0.98, 0.02}, 0.12},
                                    {{0.12, 0.5, 0.6}, 0.03}},
                          .shape = number % 3 == 1 ? tilted_level : NULL,
                          .flow = dim == 3          ? deformation
                                  : number % 3 == 2 ? swirl_through
                                                    : vortex,
                          .supply = (number + 2) % SUPPLIES,
                          .band = number % 2 ? 6 : 0,
                          .upwind = number == 4};
}

static double end_of(const struct setup *setup)
{
    return setup->dim == 3 ? 0.3 : setup->supply == AS_FORMULA || setup->stretching ? 0.8 : 2.5;
}

static struct run *finished(struct run *run)
{
    OK(sdpls_stepper_set_least_piece(run->stepper, 5));
    OK(sdpls_stepper_advance(run->stepper, 0, end_of(&run->setup)));
    return run;
}

static void assert_same(const struct run *run, const sdpls_field *phi)
{
    ck_assert(same_bits(values_of(run->phi), values_of(phi), cell_count(run->grid)));
}

START_TEST(threads_give_the_same_bits)
{
    struct setup setup = scene(_i);
    struct run *one = finished(start_run(setup));
    setup.threads = 2;
    struct run *two = finished(start_run(setup));
    assert_same(one, two->phi);
    ck_assert_double_eq(handed_over_of(one), handed_over_of(two));
    end_run(one);
    end_run(two);
}
END_TEST

struct shared_run {
    const struct run *serial;
    sdpls_field *whole;
};

static void run_part(sdpls_grid *part, int rank, void *context)
{
    (void)rank;
    const struct shared_run *shared = context;
    struct run *run =
        finished(start_run_on(shared->serial->setup, part, part_of(part, shared->whole)));
    ck_assert_double_eq(handed_over_of(run), handed_over_of(shared->serial));
    ck_assert_double_eq(unplaced_of(run), unplaced_of(shared->serial));
    end_run(run);
}

START_TEST(ranks_give_the_same_bits)
{
    const struct setup setup = scene(_i);
    struct run *serial = finished(start_run(setup));
    struct shared_run shared = {serial, phi_for(&setup, serial->grid)};
    run_on_ranks(serial->grid, setup.sides, run_part, &shared);
    assert_same(serial, shared.whole);
    sdpls_field_destroy(shared.whole);
    end_run(serial);
}
END_TEST

static void disagree(sdpls_grid *part, int rank, void *context)
{
    const struct setup *setup = context;
    struct run *run = start_run_on(*setup, part, phi_for(setup, part));
    OK(sdpls_stepper_set_conservative(run->stepper, rank != 3));
    REFUSED(sdpls_stepper_step(run->stepper, 0, 1e-3), SDPLS_ERROR_ARGUMENT, "disagree");
    OK(sdpls_stepper_set_conservative(run->stepper, 1));
    OK(sdpls_stepper_set_least_piece(run->stepper, rank));
    REFUSED(sdpls_stepper_step(run->stepper, 0, 1e-3), SDPLS_ERROR_ARGUMENT, "disagree");
    end_run(run);
}

START_TEST(ranks_that_disagree_are_refused)
{
    struct setup setup = scene(0);
    sdpls_grid *grid = grid_for(&setup);
    run_on_ranks(grid, setup.sides, disagree, &setup);
    sdpls_grid_destroy(grid);
}
END_TEST

/* One stepper goes on, and for each step another starts from its phi. Now and then the host changes
 * phi in between, which what the first has kept must not hide. */
START_TEST(phi_is_the_whole_state)
{
    const struct setup setup = scene(_i);
    struct run *lasting = start_run(setup);
    const size_t count = cell_count(lasting->grid);
    const double dt = (setup.stretching ? 0.1 : 0.2) / (double)setup.cells;
    OK(sdpls_stepper_advance(lasting->stepper, 0, end_of(&setup) / 2));
    for (int step = 0; step < 6; step++) {
        for (size_t cell = 0; step % 2 && cell < count; cell += 97)
            values_of(lasting->phi)[cell] *= 0.999;
        if (step % 2)
            OK(sdpls_stepper_set_exclusive(lasting->stepper, step != 3));
        struct run *fresh = start_run(setup);
        memcpy(values_of(fresh->phi), values_of(lasting->phi), count * sizeof(double));
        OK(sdpls_stepper_step(lasting->stepper, 0, dt));
        OK(sdpls_stepper_step(fresh->stepper, 0, dt));
        assert_same(lasting, fresh->phi);
        end_run(fresh);
    }
    end_run(lasting);
}
END_TEST

void add_host_tests(Suite *suite)
{
    TCase *host = add_case(suite, "host");
    add_some(host, threads_give_the_same_bits, SCENES, 3, SCENES);
    add_some(host, ranks_give_the_same_bits, SCENES, 3, 2);
    tcase_add_test(host, ranks_that_disagree_are_refused);
    add_some(host, phi_is_the_whole_state, SCENES, 1, 5);
}
