#include "mpi/world.h"

int world_rank, world_size;

/* A failed assertion leaves its test on one rank only, and the others would wait for ever. */
static bool inside_test;

static void abort_after_failure(void)
{
    if (inside_test)
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

static void enter_test(void)
{
    abort_after_failure();
    inside_test = true;
}

static void leave_test(void)
{
    inside_test = false;
}

static void leave_world(void)
{
    abort_after_failure();
    MPI_Finalize();
}

void add_rank_test(Suite *suite, const TTest *test, int times)
{
    TCase *tcase = add_case(suite, test->name);
    tcase_add_checked_fixture(tcase, enter_test, leave_test);
    tcase_add_loop_test(tcase, test, 0, times);
}

int repeats(int usually)
{
    const char *long_run = getenv("SDPLS_LONG_TESTS");
    return long_run && strcmp(long_run, "1") == 0 ? 5 * usually : usually;
}

Suite *test_suite(void)
{
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    if (atexit(leave_world) != 0)
        abort();
    Suite *suite = suite_create("mpi");
    add_grid_tests(suite);
    add_message_tests(suite);
    add_geometry_tests(suite);
    add_step_tests(suite);
    add_failure_tests(suite);
    return suite;
}

int64_t draw(uint64_t *seed, int64_t count)
{
    *seed += UINT64_C(0x9e3779b97f4a7c15);
    uint64_t mixed = (*seed ^ (*seed >> 31)) * UINT64_C(0xd6e8feb86659fd93);
    return (int64_t)((mixed >> 32) % (uint64_t)count);
}

/* Splits the ranks and the box in two, again and again, and follows this rank's half. */
static void cut_ragged(struct twins *twins, int rank, int ranks, uint64_t seed)
{
    while (ranks > 1) {
        int64_t axis = draw(&seed, twins->dim), length = twins->local[axis];
        int64_t below = length > 1 ? 1 + draw(&seed, length - 1) : length;
        if (rank < ranks / 2) {
            twins->local[axis] = below;
            ranks /= 2;
        } else {
            twins->first[axis] += below;
            twins->local[axis] -= below;
            rank -= ranks / 2;
            ranks -= ranks / 2;
            seed = ~seed;
        }
    }
}

/* Where the slab of a rank starts. */
static int64_t slab_start(enum cut cut, int rank, int64_t cells, int64_t offset)
{
    if (cut != CUT_THIN || rank == 0 || rank == world_size)
        return cells * rank / world_size;
    int64_t start = offset + 3 * (rank - 1) / 2;
    return start < cells ? start : cells;
}

static void cut_box(struct twins *twins, enum cut cut, uint64_t seed)
{
    if (cut == CUT_EVEN || cut == CUT_THIN || cut == CUT_ALONG_X) {
        int64_t axis = cut == CUT_ALONG_X ? 0 : draw(&seed, twins->dim), cells = twins->cells[axis];
        int64_t offset = draw(&seed, 2) ? 1 : cells / 3;
        twins->first[axis] = slab_start(cut, world_rank, cells, offset);
        twins->local[axis] = slab_start(cut, world_rank + 1, cells, offset) - twins->first[axis];
    } else if (cut == CUT_RAGGED || world_size == 1) {
        cut_ragged(twins, world_rank, world_size, seed);
    } else {
        int64_t idle = draw(&seed, 2) ? 0 : draw(&seed, world_size);
        if (world_rank == idle)
            twins->local[0] = 0;
        else
            cut_ragged(twins, world_rank - (world_rank > idle), world_size - 1, seed);
    }
}

struct twins make_twins(int dim, const int64_t cells[], enum cut cut, uint64_t seed)
{
    struct twins twins = {.dim = dim, .cells = {1, 1, 1}, .local = {1, 1, 1}, .upper = {1, 1, 1}};
    for (int axis = 0; axis < dim; axis++)
        twins.cells[axis] = twins.local[axis] = cells[axis];
    cut_box(&twins, cut, seed);
    OK(sdpls_grid_create(dim, twins.cells, twins.lower, twins.upper, &twins.whole));
    OK(sdpls_mpi_grid_create(MPI_COMM_WORLD, dim, twins.cells, twins.lower, twins.upper,
                             twins.first, twins.local, &twins.part));
    return twins;
}

void destroy_twins(struct twins *twins)
{
    sdpls_grid_destroy(twins->whole);
    sdpls_grid_destroy(twins->part);
}

void set_boundary(const struct twins *twins, int side, sdpls_boundary boundary)
{
    OK(sdpls_grid_set_boundary(twins->whole, (sdpls_side)side, boundary));
    OK(sdpls_grid_set_boundary(twins->part, (sdpls_side)side, boundary));
}

void draw_boundaries(const struct twins *twins, uint64_t *seed)
{
    for (int side = 0; side < 2 * twins->dim; side++) {
        sdpls_boundary boundary = (sdpls_boundary)draw(seed, 4);
        set_boundary(twins, side, boundary);
        if (boundary == SDPLS_BOUNDARY_WALL && draw(seed, 2)) {
            OK(sdpls_grid_set_contact_angle(twins->whole, (sdpls_side)side, 1.2));
            OK(sdpls_grid_set_contact_angle(twins->part, (sdpls_side)side, 1.2));
        }
    }
}

void assert_same_cells(const struct twins *twins, const sdpls_field *whole, const sdpls_field *part,
                       const char *what)
{
    double *values[2];
    ptrdiff_t strides[2][3] = {{0}};
    OK(sdpls_field_get_data(whole, &values[0], strides[0]));
    OK(sdpls_field_get_data(part, &values[1], strides[1]));
    const int64_t *local = twins->local, *first = twins->first;
    for (int64_t n = 0; n < local[0] * local[1] * local[2]; n++) {
        int64_t cell[3] = {n % local[0], n / local[0] % local[1], n / local[0] / local[1]};
        const double *serial = values[0], *spread = values[1];
        for (int axis = 0; axis < 3; axis++) {
            serial += (first[axis] + cell[axis]) * strides[0][axis];
            spread += cell[axis] * strides[1][axis];
        }
        if (!same_bits(serial, spread, 1))
            ck_abort_msg("%s in %dD, cell %d, %d, %d on rank %d of %d: %.17g, serially %.17g", what,
                         twins->dim, (int)(first[0] + cell[0]), (int)(first[1] + cell[1]),
                         (int)(first[2] + cell[2]), world_rank, world_size, *spread, *serial);
    }
}

void assert_shared(const double *values, int count)
{
    double *of_root = malloc((size_t)count * sizeof *of_root + 1);
    ck_assert_ptr_nonnull(of_root);
    memcpy(of_root, values, (size_t)count * sizeof *of_root);
    MPI_Bcast(of_root, count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    bool same = same_bits(of_root, values, (size_t)count);
    free(of_root);
    ck_assert_msg(same, "rank %d has another result than rank 0", world_rank);
}

int last_busy_rank(const struct twins *twins)
{
    int rank = cell_count(twins->part) > 0 ? world_rank : 0;
    MPI_Allreduce(MPI_IN_PLACE, &rank, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    return rank;
}
