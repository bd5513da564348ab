#include "solid/rig.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("solid");
    add_host_tests(suite);
    add_shape_tests(suite);
    add_transport_tests(suite);
    return suite;
}
