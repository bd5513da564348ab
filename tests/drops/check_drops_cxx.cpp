// Drops, fluxes and conservation through <sdpls.hpp>.
#include <check.h>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <sdpls.hpp>

extern "C" {
#include "support/support.h"
}

namespace
{

const std::int64_t cells = 16;

// The inside is x < 0.4.
struct scene {
    sdpls::grid grid{{cells, cells}, {0, 0}, {1, 1}};
    sdpls::field phi{grid};

    scene()
    {
        const double point[] = {0.4, 0}, outward[] = {1, 0};
        sdpls::check(sdpls_field_set_plane(phi, point, outward));
    }
};

} // namespace

START_TEST(drops_have_measures_or_throw)
{
    const sdpls::drops bubbles(scene().phi, SDPLS_PHASE_OUTSIDE);
    ck_assert_int_eq(bubbles.count(), 1);
    const sdpls::drops::drop bubble = bubbles.get(0);
    ck_assert_double_eq_tol(bubble.volume, 0.6, 1e-14);
    ck_assert_double_eq_tol(bubble.area, 1, 1e-14);
    ck_assert_double_eq_tol(bubble.centroid[0], 0.7, 1e-14);
    std::vector<double> labels(cells * cells, -1);
    bubbles.get_labels(sdpls::field(scene().grid, labels.data()));
    ck_assert(labels[5] == 0 && labels[6] == 1);
    sdpls_status status = SDPLS_OK;
    try {
        bubbles.get(1);
    } catch (const sdpls::error &error) {
        status = error.status();
    }
    ck_assert_int_eq(status, SDPLS_ERROR_ARGUMENT);
}
END_TEST

START_TEST(a_lambda_gives_fluxes_or_throws)
{
    const scene scene;
    const auto velocity = sdpls::velocity::pointwise<2>([](double t, std::array<double, 2>) {
        if (t > 5)
            throw 7;
        return std::array<double, 2>{{0, t}};
    });
    std::vector<double> x(cells * (cells + 1)), y(x);
    double *const fluxes[] = {x.data(), y.data()};
    velocity.fluxes(scene.phi, 1.995, 0.01, fluxes);
    ck_assert_double_eq_tol(y[6], 2 * 0.4, 1e-14);
    scene.phi.face_fractions(fluxes);
    ck_assert_double_eq_tol(y[6], 0.4, 1e-14);
    int thrown = 0;
    try {
        velocity.fluxes(scene.phi, 6, 0.001, fluxes);
    } catch (int code) {
        thrown = code;
    }
    ck_assert_int_eq(thrown, 7);
}
END_TEST

// A disc of 12.6 cells lies beside the level, and is under the least size.
START_TEST(a_stepper_conserves)
{
    scene scene;
    sdpls::field disc(scene.grid);
    const double centre[] = {0.75, 0.5};
    sdpls::check(sdpls_field_set_sphere(disc, centre, 2.0 / cells));
    sdpls::check(sdpls_field_union(scene.phi, disc));
    const double small = sdpls::drops(scene.phi).get(1).volume;
    const auto velocity = sdpls::velocity::pointwise<2>([](double, std::array<double, 2>) {
        return std::array<double, 2>{{0, 1}};
    });
    sdpls::stepper stepper(scene.phi, velocity, nullptr);
    stepper.set_conservative();
    stepper.set_exclusive();
    stepper.set_least_piece(3);
    stepper.step(0, 0.01);
    ck_assert_double_eq_tol(sdpls::drops(scene.phi).get(1).volume, small, 1e-12);
    stepper.set_least_piece(20);
    for (int step = 1; step < 4; step++)
        stepper.step(0.01 * step, 0.01);
    ck_assert_int_eq(sdpls::drops(scene.phi).count(), 1);
    ck_assert_double_eq_tol(stepper.get_remainders().handed_over, small, 1e-9);
}
END_TEST

Suite *test_suite()
{
    Suite *suite = suite_create("drops in C++");
    TCase *tcase = add_case(suite, "C++");
    tcase_add_test(tcase, drops_have_measures_or_throw);
    tcase_add_test(tcase, a_lambda_gives_fluxes_or_throws);
    tcase_add_test(tcase, a_stepper_conserves);
    return suite;
}
