/* A failure on one rank comes back on all, with phi untouched and the objects still working. */
#define _GNU_SOURCE
#include "mpi/host.h"

#include <dlfcn.h>
#include <errno.h>

static int allocations_to_failure;

static bool is_in_libsdpls(const void *address)
{
    Dl_info of_address, of_library;
    return dladdr(address, &of_address) && dladdr(sdpls_version(), &of_library) &&
           of_address.dli_fbase == of_library.dli_fbase;
}

/* Replaces the library's allocator. MPI calls it too, and must not see it fail. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int posix_memalign(void **memory, size_t alignment, size_t size)
{
    if (allocations_to_failure > 0 && is_in_libsdpls(__builtin_return_address(0)) &&
        --allocations_to_failure == 0)
        return ENOMEM;
    *memory = aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
    return *memory ? 0 : ENOMEM;
}

struct trial {
    struct settings settings;
    struct twins twins;
    struct host serial, host;
    sdpls_field *out[2];
    bool culprit;
};

static void open_trial(struct trial *trial, enum flow flow, int band)
{
    trial->settings =
        (struct settings){SDPLS_SCHEME_WENO5, flow, SDPLS_SOURCE_RESTORING, band, {0.5, 0.3}, 0.45};
    trial->twins = make_twins(2, (int64_t[]){20, 18}, world_size > 2 ? CUT_IDLE : CUT_RAGGED, 1);
    open_host(&trial->serial, trial->twins.whole, &trial->settings);
    open_host(&trial->host, trial->twins.part, &trial->settings);
    trial->out[0] = new_field(trial->twins.part);
    trial->out[1] = new_field(trial->twins.part);
    trial->culprit = world_rank == last_busy_rank(&trial->twins);
}

static void assert_serial_phi(const struct trial *trial)
{
    assert_same_cells(&trial->twins, trial->serial.phi, trial->host.phi, "phi");
}

static void close_trial(struct trial *trial)
{
    assert_serial_phi(trial);
    OK(sdpls_stepper_step(trial->serial.stepper, 0, 0.005));
    OK(sdpls_stepper_step(trial->host.stepper, 0, 0.005));
    assert_serial_phi(trial);
    sdpls_field_destroy(trial->out[0]);
    sdpls_field_destroy(trial->out[1]);
    close_host(&trial->serial);
    close_host(&trial->host);
    destroy_twins(&trial->twins);
}

/* Gives the value that was there. */
static double spoil(const struct trial *trial, const struct array *array, double value)
{
    double old = trial->culprit ? *array->first : 0;
    if (trial->culprit)
        *array->first = value;
    return old;
}

START_TEST(a_bad_value_on_one_rank)
{
    struct trial t;
    open_trial(&t, FLOW_FACES, 12 * _i);
    sdpls_stepper *stepper = t.host.stepper;
    const struct array *v = &t.host.components[0][1];
    double old = spoil(&t, v, NAN), number;
    REFUSED(sdpls_stepper_step(stepper, 0, 0.005), SDPLS_ERROR_VALUE, "velocity");
    REFUSED(sdpls_stepper_advance(stepper, 0, 0.05), SDPLS_ERROR_VALUE, "velocity");
    REFUSED(sdpls_stepper_max_dt(stepper, 0, &number), SDPLS_ERROR_VALUE, "velocity");
    spoil(&t, v, 1000);
    REFUSED(sdpls_stepper_step(stepper, 0, 0.005), SDPLS_ERROR_UNSTABLE, "dt");
    spoil(&t, v, old);

    old = spoil(&t, &t.host.phi_array, NAN);
    REFUSED(sdpls_stepper_step(stepper, 0, 0.005), SDPLS_ERROR_VALUE, "phi");
    REFUSED(sdpls_field_curvature(t.host.phi, t.out[0]), SDPLS_ERROR_VALUE, "phi");
    REFUSED(sdpls_field_volume(t.host.phi, &number), SDPLS_ERROR_VALUE, "phi");
    REFUSED(sdpls_field_redistance(t.host.phi), SDPLS_ERROR_VALUE, "phi");
    REFUSED(sdpls_field_correct_volume(t.host.phi, 0.3), SDPLS_ERROR_VALUE, "phi");
    spoil(&t, &t.host.phi_array, old);
    close_trial(&t);
}
END_TEST

START_TEST(a_callback_fails_on_one_rank)
{
    struct trial t;
    open_trial(&t, _i / 2 ? FLOW_SEPARABLE : FLOW_FORMULA, 12 * (_i % 2));
    int failures = 0;
    for (int calls = 1;; calls += 1 + calls / 2, failures++) {
        t.host.calls_to_failure = t.culprit ? calls : 0;
        sdpls_status status = sdpls_stepper_advance(t.host.stepper, 0, 0.02);
        if (status == SDPLS_OK)
            break;
        REFUSED(status, SDPLS_ERROR_CALLBACK, "42");
        assert_serial_phi(&t);
    }
    ck_assert_int_gt(failures, 0);
    t.host.calls_to_failure = 0;
    OK(sdpls_stepper_advance(t.serial.stepper, 0, 0.02));
    close_trial(&t);
}
END_TEST

#define WRONG(right, wrong) (t.culprit ? (wrong) : (right))

START_TEST(a_bad_argument_on_one_rank)
{
    struct trial t;
    open_trial(&t, FLOW_FACES, 0);
    sdpls_stepper *stepper = t.host.stepper;
    sdpls_field *phi = t.host.phi, *out = WRONG(t.out[0], NULL);
    double numbers[3], *to = WRONG(numbers, NULL);
    const double middle[] = {0.5, 0.5}, *point = WRONG(middle, NULL);
    size_t count;
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    REFUSED(sdpls_stepper_step(stepper, 0, WRONG(0.005, -1)), bad, "dt");
    REFUSED(sdpls_stepper_advance(stepper, 0, WRONG(0.05, NAN)), bad, "end");
    REFUSED(sdpls_stepper_max_dt(stepper, 0, to), bad, "NULL");
    REFUSED(sdpls_field_volume(phi, to), bad, "NULL");
    REFUSED(sdpls_field_area(phi, to), bad, "NULL");
    REFUSED(sdpls_field_centroid(phi, to), bad, "NULL");
    REFUSED(sdpls_field_fraction(phi, out), bad, "NULL");
    REFUSED(sdpls_field_curvature(phi, out), bad, "NULL");
    REFUSED(sdpls_field_normal(phi, (sdpls_field *[]){t.out[1], out}), bad, "NULL");
    REFUSED(sdpls_field_heaviside(phi, WRONG(0.1, -1), t.out[0]), bad, "width");
    REFUSED(sdpls_field_delta(phi, 0.1, out), bad, "NULL");
    REFUSED(sdpls_field_crossing(phi, WRONG(0, 2), t.out[0]), bad, "axis");
    REFUSED(sdpls_field_probe(phi, point, numbers, NULL, NULL, NULL), bad, "NULL");
    REFUSED(sdpls_field_contact_point(phi, SDPLS_SIDE_Y_LOWER, point, NULL, NULL, NULL, NULL), bad,
            "NULL");
    REFUSED(sdpls_field_contact_points(phi, SDPLS_SIDE_Y_LOWER, 0, NULL, NULL, WRONG(&count, NULL)),
            bad, "NULL");
    REFUSED(sdpls_field_union(phi, out), bad, "NULL");
    REFUSED(sdpls_field_correct_volume(phi, WRONG(0.3, -1)), bad, "volume");

    const struct array *u = &t.host.components[0][0];
    if (t.culprit)
        OK(sdpls_velocity_set_end_component(t.host.velocity, 0, u->first, u->strides));
    REFUSED(sdpls_stepper_step(stepper, 0, 0.005), bad, "component");
    OK(sdpls_velocity_clear_end(t.host.velocity));
    close_trial(&t);
}
END_TEST

/* Each rank's arguments are valid here, so only a comparison can find the fault. */
START_TEST(arguments_that_differ_between_ranks)
{
    if (world_size == 1)
        return;
    struct trial t;
    open_trial(&t, FLOW_FACES, 0);
    sdpls_stepper *stepper = t.host.stepper;
    sdpls_field *phi = t.host.phi;
    const double point[] = {0.5, WRONG(0.5, 0.9)};
    double dt;
    size_t count;
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    REFUSED(sdpls_stepper_step(stepper, 0, WRONG(0.005, 0.004)), bad, "disagree");
    REFUSED(sdpls_stepper_step(stepper, 0, WRONG(0.005, 0)), bad, "disagree");
    REFUSED(sdpls_stepper_advance(stepper, 0, WRONG(0.05, 0.1)), bad, "disagree");
    OK(sdpls_stepper_set_band(stepper, WRONG(0, 8)));
    REFUSED(sdpls_stepper_step(stepper, 0, 0.005), bad, "disagree");
    OK(sdpls_stepper_set_band(stepper, 0));
    OK(sdpls_stepper_set_cfl(stepper, WRONG(0.8, 0.4)));
    REFUSED(sdpls_stepper_max_dt(stepper, 0, &dt), bad, "disagree");
    OK(sdpls_stepper_set_cfl(stepper, 0.8));
    REFUSED(sdpls_field_probe(phi, point, NULL, NULL, NULL, NULL), bad, "disagree");
    REFUSED(sdpls_field_contact_point(phi, SDPLS_SIDE_Y_LOWER, point, NULL, NULL, NULL, NULL), bad,
            "disagree");
    REFUSED(sdpls_field_contact_points(phi, WRONG(SDPLS_SIDE_Y_LOWER, SDPLS_SIDE_X_LOWER), 0, NULL,
                                       NULL, &count),
            bad, "disagree");
    REFUSED(sdpls_field_correct_volume(phi, WRONG(0.3, 0.4)), bad, "disagree");
    close_trial(&t);
}
END_TEST

enum { CALLS = 8 };

static sdpls_status make_call(int call, struct host *host, sdpls_field *out)
{
    double number;
    size_t count;
    switch (call) {
    case 0:
    case 1:
        return sdpls_stepper_advance(host->stepper, 0, 0.02);
    case 2:
        return sdpls_field_curvature(host->phi, out);
    case 3:
        return sdpls_field_volume(host->phi, &number);
    case 4:
        return sdpls_field_redistance(host->phi);
    case 5:
        return sdpls_field_contact_points(host->phi, SDPLS_SIDE_Y_LOWER, 1, NULL, &number, &count);
    case 6:
        return sdpls_field_contact_point(host->phi, SDPLS_SIDE_Y_LOWER, (double[]){0, 0}, NULL,
                                         &number, NULL, NULL);
    default:
        return sdpls_field_probe(host->phi, (double[]){0.9, 0.9}, &number, NULL, NULL, NULL);
    }
}

START_TEST(memory_runs_out_on_one_rank)
{
    struct trial t;
    open_trial(&t, FLOW_TWO_TIMES, _i == 1 ? 4 : 0);
    for (int allocations = 1;; allocations++) {
        allocations_to_failure = t.culprit ? allocations : 0;
        sdpls_status status = make_call(_i, &t.host, t.out[0]);
        allocations_to_failure = 0;
        assert_shared(&(double){status}, 1);
        if (status == SDPLS_OK)
            break;
        REFUSED(status, SDPLS_ERROR_MEMORY, "memory");
        assert_serial_phi(&t);
    }
    sdpls_field *out = new_field(t.twins.whole);
    OK(make_call(_i, &t.serial, out));
    sdpls_field_destroy(out);
    close_trial(&t);
}
END_TEST

START_TEST(memory_runs_out_for_a_grid)
{
    for (int allocations = 1; allocations <= 2; allocations++) {
        sdpls_grid *grid;
        allocations_to_failure = world_rank == world_size - 1 ? allocations : 0;
        REFUSED(sdpls_mpi_grid_create(MPI_COMM_WORLD, 2, (int64_t[]){8, 8}, (double[]){0, 0},
                                      (double[]){1, 1}, (int64_t[]){0, 0},
                                      (int64_t[]){world_rank ? 0 : 8, 8}, &grid),
                SDPLS_ERROR_MEMORY, "memory");
    }
}
END_TEST

void add_failure_tests(Suite *suite)
{
    add_rank_test(suite, a_bad_value_on_one_rank, 2);
    add_rank_test(suite, a_callback_fails_on_one_rank, 4);
    add_rank_test(suite, a_bad_argument_on_one_rank, 1);
    add_rank_test(suite, arguments_that_differ_between_ranks, 1);
    add_rank_test(suite, memory_runs_out_on_one_rank, CALLS);
    add_rank_test(suite, memory_runs_out_for_a_grid, 1);
}
