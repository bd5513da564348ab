#include "geometry/scene.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("geometry");
    add_probe_tests(suite);
    add_measure_tests(suite);
    add_curvature_tests(suite);
    add_pointwise_tests(suite);
    add_grid_tests(suite);
    add_one_pass_tests(suite);
    add_host_tests(suite);
    add_refusal_tests(suite);
    return suite;
}
