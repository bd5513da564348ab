#ifndef TESTS_CONSERVE_SUITES_H
#define TESTS_CONSERVE_SUITES_H

#include "conserve/rig.h"

void add_drop_tests(Suite *suite);
void add_budget_tests(Suite *suite);
void add_remainder_tests(Suite *suite);
void add_grid_tests(Suite *suite);
void add_host_tests(Suite *suite);

#endif
