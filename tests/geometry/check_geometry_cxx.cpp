// The list of outputs through <sdpls.hpp>.
#include <check.h>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <sdpls.hpp>

extern "C" {
#include "support/support.h"
}

// The inside is x < 0.4, or 3.2 of the 8 cells.
START_TEST(outputs_are_written_together)
{
    sdpls::grid grid{{8, 8}, {0, 0}, {1, 1}};
    sdpls::field phi{grid}, crossing{grid}, step{grid};
    const double point[] = {0.4, 0}, outward[] = {1, 0};
    sdpls::check(sdpls_field_set_plane(phi, point, outward));
    sdpls::geometry geometry{phi};
    geometry.set_output(SDPLS_QUANTITY_CROSSING, 0, crossing);
    geometry.set_output(SDPLS_QUANTITY_HEAVISIDE, 0, step);
    geometry.set_width(0.075);
    geometry.update();
    ck_assert_double_eq_tol(values_of(crossing)[2], 0.7, 1e-13);
    ck_assert_double_eq_tol(values_of(step)[3], 0.75 + 0.5 / M_PI, 1e-13);
    try {
        geometry.set_output(SDPLS_QUANTITY_FRACTION, 0, phi);
        ck_abort_msg("phi was accepted as an output");
    } catch (const sdpls::error &error) {
        ck_assert_ptr_nonnull(std::strstr(error.what(), "is phi"));
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("geometry in C++");
    tcase_add_test(add_case(suite, "one pass"), outputs_are_written_together);
    return suite;
}
