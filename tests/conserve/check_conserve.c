#include "conserve/suites.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("conserve");
    add_drop_tests(suite);
    add_budget_tests(suite);
    add_remainder_tests(suite);
    add_grid_tests(suite);
    add_host_tests(suite);
    return suite;
}
