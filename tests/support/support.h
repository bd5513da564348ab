/* What all Check suites share. Each program defines test_suite(); main() is in support.c. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <check.h>
#include <math.h>
#include <sdpls.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

Suite *test_suite(void);

/* Adds a case to the suite. Its time limit is only there to end a hang. */
TCase *add_case(Suite *suite, const char *name);

/* Adds a test that runs once on each instruction set that this machine has. */
void add_numerical_test(Suite *suite, const TTest *test);

/* The instruction sets of this machine, and the choice of one for the grids created next. If
 * SDPLS_TEST_ONE_ISA is set, only the widest counts. */
int isa_count(void);
void use_isa(int index);

#define OK(call) ck_assert_msg((call) == SDPLS_OK, "%s", sdpls_last_error())

/* The call must give this status, and a message that contains `words`. */
#define REFUSED(call, status, words)                                                               \
    do {                                                                                           \
        ck_assert_int_eq((call), (status));                                                        \
        ck_assert_msg(strstr(sdpls_last_error(), (words)), "\"%s\" lacks \"%s\"",                  \
                      sdpls_last_error(), (words));                                                \
    } while (0)

#define AT_MOST(value, bound) ck_assert_double_le((value), (bound))

/* The unit square or cube, with the same cells along each axis. */
sdpls_grid *unit_grid(int dim, int64_t cells);

/* These are for fields from sdpls_field_create, whose values are packed. */
sdpls_field *new_field(sdpls_grid *grid);
double *values_of(const sdpls_field *field);
size_t cell_count(const sdpls_grid *grid);
void centre_of(const sdpls_grid *grid, size_t index, double x[3]);

bool same_bits(const double *a, const double *b, size_t count);
double largest_difference(const double *a, const double *b, size_t count);

#endif
