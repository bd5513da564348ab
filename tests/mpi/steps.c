/* Transport on many ranks gives the serial bits. */
#include "mpi/host.h"

static void assert_same_curvature(const struct twins *twins, const struct host hosts[2])
{
    sdpls_field *whole = new_field(twins->whole), *part = new_field(twins->part);
    OK(sdpls_field_curvature(hosts[0].phi, whole));
    OK(sdpls_field_curvature(hosts[1].phi, part));
    assert_same_cells(twins, whole, part, "the curvature");
    sdpls_field_destroy(whole);
    sdpls_field_destroy(part);
}

/* Each run of 8 has both dimensions and schemes, dense and banded; each run of 40 has that with
 * every kind of flow. The rest is drawn. */
START_TEST(steps_have_the_serial_bits)
{
    uint64_t seed = 1000 * (uint64_t)world_size + (uint64_t)_i;
    int dim = 2 + _i % 2;
    int64_t cells[3];
    struct settings settings = {.scheme = _i / 2 % 2 ? SDPLS_SCHEME_UPWIND1 : SDPLS_SCHEME_WENO5,
                                .band = _i / 4 % 2 ? 4 + (int)draw(&seed, 3) : 0,
                                .flow = (enum flow)((FLOW_FACES + _i / 8) % FLOW_KINDS),
                                .source = _i < 8 ? SDPLS_SOURCE_RESTORING : (int)draw(&seed, 3) - 1,
                                .radius = 0.2};
    for (int axis = 0; axis < 3; axis++) {
        cells[axis] = dim == 2 ? 20 + draw(&seed, 70) : 10 + draw(&seed, 18);
        if (_i >= 8 && draw(&seed, 8) == 0)
            cells[axis] = 6;
        settings.centre[axis] = 0.1 * (double)(1 + draw(&seed, 9));
    }
    struct twins twins = make_twins(dim, cells, (enum cut)draw(&seed, CUT_KINDS), seed);
    draw_boundaries(&twins, &seed);

    struct host hosts[2];
    double dt[2];
    for (int i = 0; i < 2; i++) {
        open_host(&hosts[i], i ? twins.part : twins.whole, &settings);
        if (i && world_rank == 1)
            OK(sdpls_stepper_set_threads(hosts[i].stepper, 2));
        OK(sdpls_stepper_max_dt(hosts[i].stepper, 0, &dt[i]));
        OK(sdpls_stepper_step(hosts[i].stepper, 0, dt[0]));
    }
    ck_assert_msg(same_bits(&dt[0], &dt[1], 1), "max_dt is %.17g, serially %.17g", dt[1], dt[0]);
    assert_same_cells(&twins, hosts[0].phi, hosts[1].phi, "phi after a step");
    for (int i = 0; i < 2; i++)
        OK(sdpls_stepper_advance(hosts[i].stepper, dt[0], 3.5 * dt[0]));
    assert_same_cells(&twins, hosts[0].phi, hosts[1].phi, "phi after advancing");
    assert_same_curvature(&twins, hosts);
    close_host(&hosts[0]);
    close_host(&hosts[1]);
    destroy_twins(&twins);
}
END_TEST

static int64_t cell_steps(const struct host *host)
{
    int64_t count;
    OK(sdpls_stepper_get_work(host->stepper, NULL, &count, NULL));
    return count;
}

/* The drop starts in the first of the slabs along x, and ends in the last. */
START_TEST(a_band_moves_into_ranks_that_had_no_interface)
{
    struct settings settings = {.scheme = _i ? SDPLS_SCHEME_UPWIND1 : SDPLS_SCHEME_WENO5,
                                .flow = _i ? FLOW_SEPARABLE : FLOW_FACES,
                                .source = SDPLS_SOURCE_RESTORING,
                                .band = 4,
                                .centre = {0.22, 0.8},
                                .radius = 0.08};
    struct twins twins = make_twins(2, (int64_t[]){128, 64}, CUT_ALONG_X, 0);
    set_boundary(&twins, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_PERIODIC);
    struct host hosts[2];
    for (int i = 0; i < 2; i++) {
        open_host(&hosts[i], i ? twins.part : twins.whole, &settings);
        OK(sdpls_stepper_set_exclusive(hosts[i].stepper, _i));
        OK(sdpls_stepper_step(hosts[i].stepper, 0, 1e-3));
    }
    bool starts_idle = world_size > 2 && world_rank == world_size - 1;
    ck_assert(!starts_idle || cell_steps(&hosts[1]) == 0);
    for (int i = 0; i < 2; i++) {
        OK(sdpls_stepper_advance(hosts[i].stepper, 0, 0.2));
        OK(sdpls_stepper_advance(hosts[i].stepper, 0.2, 0.55));
    }
    ck_assert(!starts_idle || cell_steps(&hosts[1]) > 0);
    assert_same_cells(&twins, hosts[0].phi, hosts[1].phi, "phi");
    assert_same_curvature(&twins, hosts);
    close_host(&hosts[0]);
    close_host(&hosts[1]);
    destroy_twins(&twins);
}
END_TEST

static int stop_late(void *user, double t, double dt)
{
    (void)user, (void)dt;
    return t > 0.02;
}

START_TEST(one_ranks_monitor_stops_all)
{
    struct settings settings = {SDPLS_SCHEME_WENO5, FLOW_FORMULA, -1, 0, {0.5, 0.5}, 0.2};
    struct twins twins = make_twins(2, (int64_t[]){24, 24}, CUT_IDLE, 3);
    struct host hosts[2];
    for (int i = 0; i < 2; i++) {
        open_host(&hosts[i], i ? twins.part : twins.whole, &settings);
        if (i == 0 || world_rank == world_size / 2)
            OK(sdpls_stepper_set_monitor(hosts[i].stepper, stop_late, NULL));
        ck_assert_int_eq(sdpls_stepper_advance(hosts[i].stepper, 0, 0.5), SDPLS_STOPPED);
    }
    assert_same_cells(&twins, hosts[0].phi, hosts[1].phi, "phi");
    close_host(&hosts[0]);
    close_host(&hosts[1]);
    destroy_twins(&twins);
}
END_TEST

/* With the promise that only the library writes phi, one rank's write must reach its neighbours. */
START_TEST(a_write_on_one_rank_is_seen_by_an_exclusive_stepper)
{
    struct settings settings = {SDPLS_SCHEME_WENO5, FLOW_SEPARABLE, 1, 4 * _i, {0.4, 0.5}, 0.3};
    struct twins twins = make_twins(2, (int64_t[]){70, 40}, CUT_ALONG_X, 0);
    struct host hosts[2];
    for (int i = 0; i < 2; i++) {
        open_host(&hosts[i], i ? twins.part : twins.whole, &settings);
        OK(sdpls_stepper_set_exclusive(hosts[i].stepper, 1));
        OK(sdpls_stepper_step(hosts[i].stepper, 0, 1e-3));
        const struct array *phi = &hosts[i].phi_array;
        if (i == 0 || world_rank == 0) {
            phi->first[(70 / world_size - 1) * phi->strides[0]] = -0.01;
            OK(sdpls_stepper_set_exclusive(hosts[i].stepper, 1));
        }
        OK(sdpls_stepper_step(hosts[i].stepper, 1e-3, 1e-3));
    }
    assert_same_cells(&twins, hosts[0].phi, hosts[1].phi, "phi");
    close_host(&hosts[0]);
    close_host(&hosts[1]);
    destroy_twins(&twins);
}
END_TEST

void add_step_tests(Suite *suite)
{
    add_rank_test(suite, steps_have_the_serial_bits, repeats(16));
    add_rank_test(suite, a_band_moves_into_ranks_that_had_no_interface, 2);
    add_rank_test(suite, one_ranks_monitor_stops_all, 1);
    add_rank_test(suite, a_write_on_one_rank_is_seen_by_an_exclusive_stepper, 2);
}
