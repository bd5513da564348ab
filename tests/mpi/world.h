/* What the MPI tests share. Every rank runs every test, and computes the serial result itself. */
#ifndef TESTS_MPI_WORLD_H
#define TESTS_MPI_WORLD_H

#include "support/support.h"

#include <sdpls/mpi.h>

extern int world_rank, world_size;

/* Adds a test that runs `times` times, with _i counting them. */
void add_rank_test(Suite *suite, const TTest *test, int times);

/* How often to run a test of drawn cases: this many times, or five times as many in a long run. */
int repeats(int usually);

void add_failure_tests(Suite *suite);
void add_geometry_tests(Suite *suite);
void add_grid_tests(Suite *suite);
void add_message_tests(Suite *suite);
void add_step_tests(Suite *suite);

/* From 0 to count - 1; the same sequence on all ranks. */
int64_t draw(uint64_t *seed, int64_t count);

enum cut {
    CUT_EVEN,   /* slabs of nearly one size */
    CUT_RAGGED, /* uneven boxes that are not aligned */
    CUT_THIN,   /* slabs of one or two cells, and two thick ones */
    CUT_IDLE,   /* ragged, and one rank holds nothing */
    CUT_KINDS,
    CUT_ALONG_X /* even slabs, in the order of the ranks */
};

/* One grid twice: all of it on this rank, and spread over the world. */
struct twins {
    int dim;
    int64_t cells[3], first[3], local[3];
    double lower[3], upper[3];
    sdpls_grid *whole, *part;
};

/* The box has sides of length 1. */
struct twins make_twins(int dim, const int64_t cells[], enum cut cut, uint64_t seed);
void destroy_twins(struct twins *twins);
void set_boundary(const struct twins *twins, int side, sdpls_boundary boundary);

/* Gives each side any kind, and some walls a contact angle. */
void draw_boundaries(const struct twins *twins, uint64_t *seed);

/* Asserts that this rank's cells have the same bits in both fields. */
void assert_same_cells(const struct twins *twins, const sdpls_field *whole, const sdpls_field *part,
                       const char *what);

/* Asserts that all ranks have these bits. */
void assert_shared(const double *values, int count);

/* The rank with the highest number among those that hold cells. */
int last_busy_rank(const struct twins *twins);

#endif
