// <sdpls.hpp>: ownership, exceptions and lambdas.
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

const std::int64_t cells = 32;

// No std::exception, so it can only arrive if it is passed on as it is.
struct own_failure {
    int code;
};

// The line x = 0.4 in the unit square.
struct scene {
    std::vector<double> values = std::vector<double>(cells * cells);
    sdpls::grid grid{{cells, cells}, {0, 0}, {1, 1}};
    sdpls::field phi{grid, values.data()};

    scene()
    {
        phi.fill([](std::size_t n, const double *x, double *out) {
            for (std::size_t i = 0; i < n; i++)
                out[i] = x[i] - 0.4;
        });
    }
};

void rightward(double /*t*/, std::size_t n, const double * /*x*/, double *out)
{
    std::fill(out, out + n, 1.0);
    std::fill(out + n, out + 2 * n, 0.0);
}

template <class Call> int code_thrown_by(Call call)
{
    try {
        call();
    } catch (const own_failure &failure) {
        return failure.code;
    }
    return 0;
}

template <class Call> void assert_error(sdpls_status status, const char *words, Call call)
{
    try {
        call();
    } catch (const sdpls::error &error) {
        ck_assert_int_eq(error.status(), status);
        ck_assert_msg(std::strstr(error.what(), words), "\"%s\" lacks \"%s\"", error.what(), words);
        return;
    }
    ck_abort_msg("no error about %s", words);
}

} // namespace

START_TEST(failures_become_errors)
{
    scene scene;
    assert_error(SDPLS_ERROR_ARGUMENT, "too few", [] { sdpls::grid({8, 0}, {0, 0}, {1, 1}); });
    assert_error(SDPLS_ERROR_ARGUMENT, "one length", [] { sdpls::grid({8, 8}, {0}, {1, 1}); });
    assert_error(SDPLS_ERROR_ARGUMENT, "NULL", [] { sdpls::field().volume(); });
    assert_error(SDPLS_ERROR_ARGUMENT, "w2",
                 [] { sdpls::source(SDPLS_SOURCE_BASIC).set_cutoff(2, 1); });
    assert_error(SDPLS_ERROR_ARGUMENT, "side",
                 [&] { scene.grid.set_boundary(SDPLS_SIDE_Z_LOWER, SDPLS_BOUNDARY_WALL); });
    assert_error(SDPLS_ERROR_CALLBACK, "returned 3",
                 [&] { scene.phi.fill([](std::size_t, const double *, double *) { return 3; }); });
    sdpls::stepper stepper(scene.phi, sdpls::velocity(2, rightward), nullptr);
    assert_error(SDPLS_ERROR_UNSTABLE, "dt", [&] { stepper.step(0, 2 * stepper.max_dt(0)); });
    sdpls::vtk vtk(scene.grid);
    vtk.add_field("phi", scene.phi);
    assert_error(SDPLS_ERROR_IO, "no/such", [&] { vtk.write("no/such/file.vti"); });
    assert_error(SDPLS_ERROR_IO, "no/such", [&] { vtk.write_frame("no/such/file.pvd", 0); });
}
END_TEST

START_TEST(a_grid_is_made_of_its_faces)
{
    const std::vector<double> radii{0, 1, 3, 6}, heights{-1, 0.5, 1};
    sdpls::grid grid = sdpls::grid::rectilinear({radii, heights});
    ck_assert(grid.faces(0) == radii && grid.faces(1) == heights);
    ck_assert_int_eq(grid.radial_axis(), -1);
    assert_error(SDPLS_ERROR_ARGUMENT, "negative radius", [&] { grid.set_axisymmetric(1); });
    grid.set_axisymmetric(0);
    ck_assert_int_eq(grid.radial_axis(), 0);
    assert_error(SDPLS_ERROR_ARGUMENT, "axis = 7", [&] { grid.faces(7); });
    assert_error(SDPLS_ERROR_ARGUMENT, "too few", [&] { sdpls::grid::rectilinear({radii, {}}); });
}
END_TEST

START_TEST(handles_move_but_do_not_copy)
{
    static_assert(!std::is_copy_constructible<sdpls::grid>::value, "a copy would be freed twice");
    static_assert(std::is_nothrow_move_assignable<sdpls::stepper>::value, "for containers");
    scene scene;
    std::vector<sdpls::field> fields;
    fields.push_back(std::move(scene.phi));
    fields.emplace_back(scene.grid);
    ck_assert_ptr_null(static_cast<sdpls_field *>(scene.phi));
    scene.grid = sdpls::grid();
    fields[1] = std::move(fields[0]);
    ck_assert_double_eq_tol(fields[1].volume(), 0.4, 1e-12);
    fields[1].redistance(4);
    ck_assert_double_eq_tol(fields[1].volume(), 0.4, 1e-12);
    assert_error(SDPLS_ERROR_ARGUMENT, "negative", [&] { fields[1].redistance(-1); });
}
END_TEST

START_TEST(a_stepper_keeps_its_lambdas_alive)
{
    scene scene;
    const auto speed = std::make_shared<double>(0.5);
    sdpls::stepper stepper;
    {
        auto flow = sdpls::velocity::pointwise<2>([speed](double, std::array<double, 2>) {
            return std::array<double, 2>{{*speed, 0}};
        });
        flow.set_separable([](double t) { return 2 * t; });
        stepper = sdpls::stepper(scene.phi, flow, sdpls::source(SDPLS_SOURCE_RESTORING));
    }
    stepper.set_band(8);
    stepper.set_wall_band(0.1);
    ck_assert(stepper.advance(0, 0.5));
    ck_assert_double_eq_tol(scene.phi.volume(), 0.4 + 0.5 * 0.25, 1e-4);
    stepper = sdpls::stepper();
    ck_assert_int_eq(speed.use_count(), 1);
}
END_TEST

START_TEST(arrays_move_the_line)
{
    scene scene;
    const double speeds[] = {-1, 0};
    const std::ptrdiff_t repeated[] = {0, 0};
    sdpls::velocity flow(scene.grid, SDPLS_AT_FACES);
    flow.set_component(0, &speeds[0], repeated);
    flow.set_component(1, &speeds[1], repeated);
    sdpls::stepper(scene.phi, flow, nullptr, SDPLS_SCHEME_UPWIND1).step(0, 0.02);
    ck_assert_double_eq_tol(scene.phi.volume(), 0.38, 1e-12);
    assert_error(SDPLS_ERROR_ARGUMENT, "lambda",
                 [&] { flow.set_separable([](double t) { return t; }); });
}
END_TEST

// _i chooses the callback that throws: the value, the gradient or the factor.
START_TEST(an_exception_arrives_and_phi_is_untouched)
{
    scene scene;
    const std::vector<double> before = scene.values;
    bool armed = true;
    const auto spring = [&](int which, bool due) {
        if (armed && due && which == _i)
            throw own_failure{10 + which}; // NOLINT(cert-err09-cpp,cert-err61-cpp)
    };
    sdpls::velocity flow(
        2,
        [&](double t, std::size_t n, const double *x, double *out) {
            spring(0, t > 0.05);
            rightward(t, n, x, out);
        },
        [&](double t, std::size_t n, const double *, double *out) {
            spring(1, t > 0.05);
            std::fill(out, out + 4 * n, 0.0);
        });
    if (_i == 2)
        flow.set_separable([&](double t) { return spring(2, t > 0.05), 1.0; });
    sdpls::check(sdpls_velocity_set_thread_safe(flow, 1));
    sdpls::stepper stepper(scene.phi, flow, sdpls::source(SDPLS_SOURCE_BASIC));
    stepper.set_threads(2);
    ck_assert_int_eq(code_thrown_by([&] { stepper.advance(0, 0.1); }), 10 + _i);
    ck_assert(scene.values == before);

    // What a C call has caught must not surface later.
    ck_assert_int_ne(sdpls_stepper_advance(stepper, 0, 0.1), SDPLS_OK);
    armed = false;
    ck_assert(stepper.advance(0, 0.1));
    ck_assert_double_eq_tol(scene.phi.volume(), 0.5, 1e-6);
}
END_TEST

START_TEST(a_fill_that_throws_changes_nothing)
{
    scene scene;
    const std::vector<double> before = scene.values;
    const auto partly = [](std::size_t n, const double *x, double *out) {
        if (x[n] > 0.5)
            throw own_failure{4};
        std::fill(out, out + n, 1.0);
    };
    ck_assert_int_eq(code_thrown_by([&] { scene.phi.fill(partly); }), 4);
    ck_assert(scene.values == before);
}
END_TEST

START_TEST(a_monitor_stops_the_run_or_throws)
{
    scene scene;
    sdpls::stepper stepper(scene.phi, sdpls::velocity(2, rightward), nullptr);
    double reached = 0;
    stepper.set_monitor([&](double t, double) { return (reached = t) > 0.1; });
    ck_assert(!stepper.advance(0, 0.4));
    ck_assert_double_eq_tol(scene.phi.volume(), 0.4 + reached, 1e-6);
    stepper.set_monitor([](double, double) { throw own_failure{5}; });
    ck_assert_int_eq(code_thrown_by([&] { stepper.advance(reached, 0.4); }), 5);
}
END_TEST

START_TEST(a_solid_takes_volume_and_asks_for_its_angle)
{
    const sdpls::grid grid({16, 16}, {0, 0}, {1, 1});
    sdpls::field phi(grid), floor(grid);
    const double point[] = {0.4, 0.3}, right[] = {1, 0}, up[] = {0, 1};
    sdpls::check(sdpls_field_set_plane(phi, point, right));
    sdpls::check(sdpls_field_set_plane(floor, point, up));
    phi.set_solid(floor);
    ck_assert_double_eq_tol(phi.volume(), 0.4 * 0.7, 1e-12);
    double contact[2], angle;
    ck_assert_uint_eq(phi.solid_contact_points(1, contact, &angle), 1);
    ck_assert_double_eq_tol(contact[0], 0.4, 1e-9);
    ck_assert_double_eq_tol(std::cos(angle), 0, 1e-9);
    sdpls::angle_function law(
        [](std::size_t, const double *, const double *, double *) { throw own_failure{9}; });
    phi.set_solid_angle_function(law);
    const sdpls::field curvature(grid);
    ck_assert_int_eq(code_thrown_by([&] { sdpls::check(sdpls_field_curvature(phi, curvature)); }),
                     9);
}
END_TEST

START_TEST(an_angle_function_sees_the_contact_point_or_throws)
{
    scene scene;
    double place = 0;
    sdpls::angle_function law([&](std::size_t, const double *x, const double *, double *wanted) {
        if (place > 0)
            throw own_failure{8};
        place = x[0];
        wanted[0] = 1;
    });
    scene.grid.set_boundary(SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL);
    scene.grid.set_contact_angle_function(SDPLS_SIDE_Y_LOWER, law);
    const sdpls::field curvature(scene.grid);
    const auto find_curvature = [&] { sdpls::check(sdpls_field_curvature(scene.phi, curvature)); };
    find_curvature();
    ck_assert_double_eq_tol(place, 0.4, 1e-12);
    ck_assert_int_eq(code_thrown_by(find_curvature), 8);
    sdpls::stepper stepper(scene.phi, sdpls::velocity(2, rightward), nullptr);
    ck_assert_int_eq(code_thrown_by([&] { stepper.advance(0, 0.1); }), 8);
}
END_TEST

START_TEST(an_inflow_brings_a_front_or_throws)
{
    scene scene;
    sdpls::stepper stepper(scene.phi, sdpls::velocity(2, rightward), nullptr);
    stepper.set_inflow(SDPLS_SIDE_X_LOWER,
                       [](double, std::size_t, const double *, double *) { throw own_failure{6}; });
    ck_assert_int_eq(code_thrown_by([&] { stepper.advance(0, 0.4); }), 6);
    /* The back of the slab, which is 0.6 long, is on its way in. */
    stepper.set_inflow(SDPLS_SIDE_X_LOWER,
                       [](double t, std::size_t n, const double *x, double *phi) {
                           for (std::size_t i = 0; i < n; i++)
                               phi[i] = std::abs(x[i] - t - 0.1) - 0.3;
                       });
    stepper.advance(0, 0.4);
    ck_assert_double_eq_tol(scene.phi.volume(), 0.6, 1e-3);
}
END_TEST

START_TEST(a_polygon_becomes_a_distance)
{
    scene scene;
    const double corners[] = {0.25, -1, 2, -1, 0.25, 9};
    const std::int64_t sides[] = {0, 1, 1, 2, 2, 0};
    scene.phi.set_mesh(3, corners, 3, sides);
    ck_assert_double_eq_tol(scene.phi.volume(), 0.75, 1e-12);
}
END_TEST

START_TEST(phases_change)
{
    scene scene;
    std::vector<double> values(scene.values.size());
    for (std::size_t i = 0; i < values.size(); i++)
        values[i] = scene.values[i] < 0 ? 0.5 : -1;
    sdpls::field field(scene.grid, values.data());
    scene.phi.extend(SDPLS_PHASE_INSIDE, field);
    ck_assert_double_eq_tol(values[15], 0.5, 1e-15);
    sdpls::stepper stepper(scene.phi, sdpls::velocity(2, rightward), nullptr);
    stepper.set_normal_speed(field);
    stepper.advance(0, 0.2);
    ck_assert_double_eq_tol(scene.phi.volume(), 0.7, 1e-6);
}
END_TEST

Suite *test_suite()
{
    Suite *suite = suite_create("C++");
    TCase *tcase = add_case(suite, "C++");
    tcase_add_test(tcase, failures_become_errors);
    tcase_add_test(tcase, a_grid_is_made_of_its_faces);
    tcase_add_test(tcase, handles_move_but_do_not_copy);
    tcase_add_test(tcase, a_stepper_keeps_its_lambdas_alive);
    tcase_add_test(tcase, arrays_move_the_line);
    tcase_add_loop_test(tcase, an_exception_arrives_and_phi_is_untouched, 0, 3);
    tcase_add_test(tcase, a_fill_that_throws_changes_nothing);
    tcase_add_test(tcase, a_monitor_stops_the_run_or_throws);
    tcase_add_test(tcase, a_solid_takes_volume_and_asks_for_its_angle);
    tcase_add_test(tcase, an_angle_function_sees_the_contact_point_or_throws);
    tcase_add_test(tcase, an_inflow_brings_a_front_or_throws);
    tcase_add_test(tcase, a_polygon_becomes_a_distance);
    tcase_add_test(tcase, phases_change);
    return suite;
}
