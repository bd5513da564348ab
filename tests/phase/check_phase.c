#include "phase/rig.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("phase change");
    add_extension_tests(suite);
    add_speed_tests(suite);
    add_jump_tests(suite);
    return suite;
}
