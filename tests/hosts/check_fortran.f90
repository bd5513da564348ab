! Calls every procedure of the module, on shapes and flows whose results are known exactly.
module fortran_callbacks
    use, intrinsic :: iso_fortran_env, only: dp => real64
    implicit none
    integer :: monitor_calls = 0

contains

    integer function height(x, values)
        real(dp), intent(in) :: x(:, :)
        real(dp), intent(out) :: values(:)
        values = x(:, size(x, 2)) - 0.25_dp
        height = 0
    end function

    integer function shear(t, x, v)
        real(dp), intent(in) :: t, x(:, :)
        real(dp), intent(out) :: v(:, :)
        v = 0
        v(:, 1) = x(:, 2) - 0.5_dp
        shear = merge(7, 0, t > 10)
    end function

    integer function shear_gradient(t, x, gradient)
        real(dp), intent(in) :: t, x(:, :)
        real(dp), intent(out) :: gradient(:, :, :)
        gradient = 0
        gradient(:, 1, 2) = 1
        shear_gradient = merge(0, 1, t >= 0 .and. all(shape(gradient) == [size(x, 1), 2, 2]))
    end function

    real(dp) function ramp(t)
        real(dp), intent(in) :: t
        ramp = 2 * t
    end function

    integer function stop_at_third(t, dt)
        real(dp), intent(in) :: t, dt
        monitor_calls = monitor_calls + 1
        stop_at_third = merge(1, 0, monitor_calls >= 3 .and. t > dt)
    end function

    ! Wants a right angle at (0.7, 0), where the line has 60 degrees, and 0 anywhere else.
    integer function upright(x, measured, wanted)
        real(dp), intent(in) :: x(:, :), measured(:)
        real(dp), intent(inout) :: wanted(:)
        wanted = merge(1.5_dp * measured, 0.0_dp, abs(x(:, 1) - 0.7_dp) + abs(x(:, 2)) < 1e-8_dp)
        upright = merge(0, 1, size(x, 2) == 2)
    end function

    ! A front that reaches x = 0 at t = 0.1 with u = 1.
    integer function front(t, x, phi)
        real(dp), intent(in) :: t, x(:, :)
        real(dp), intent(out) :: phi(:)
        phi = x(:, 1) - t + 0.1_dp
        front = merge(0, 3, size(x, 2) == 2)
    end function

    integer function rightward(t, x, v)
        real(dp), intent(in) :: t, x(:, :)
        real(dp), intent(out) :: v(:, :)
        v(:, 1) = 1
        v(:, 2) = 0 * t * x(:, 2)
        rightward = 0
    end function

end module

program check_fortran
    use, intrinsic :: iso_fortran_env, only: int64
    use fortran_callbacks
    use sdpls
    implicit none

    real(dp), parameter :: pi = acos(-1.0_dp), zeros(3) = 0, ones(3) = 1, middle(3) = 0.5_dp
    integer, parameter :: n = 32
    type(sdpls_grid) :: square, box

    call expect(sdpls_version() == SDPLS_VERSION_STRING, "the version")
    call ok(sdpls_grid_create(2, [n, n], zeros, ones, square))
    call ok(sdpls_grid_create(3, [12_int64, 8_int64, 6_int64], zeros, ones, box))
    call grids_answer_queries()
    call grids_are_made_of_faces()
    call sections_are_used_in_place()
    call wrong_shapes_are_refused()
    call geometry_of_a_circle()
    call contact_points_of_a_line()
    call shapes_combine()
    call formulas_move_a_line()
    call arrays_move_a_plane()
    call a_front_comes_in()
    call a_polygon_becomes_a_distance()
    call phases_change()
    call files_have_trimmed_names()
    call sdpls_grid_destroy(square)
    call sdpls_grid_destroy(box)
    call sdpls_grid_destroy(box)

contains

    subroutine expect(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print *, "failed: ", what, "; the last message is: ", sdpls_last_error()
        error stop 1
    end subroutine

    subroutine near(value, exact, tolerance, what)
        real(dp), intent(in) :: value, exact, tolerance
        character(*), intent(in) :: what
        if (.not. abs(value - exact) <= tolerance) print *, value, " is not ", exact
        call expect(abs(value - exact) <= tolerance, what)
    end subroutine

    subroutine ok(status)
        integer, intent(in) :: status
        call expect(status == SDPLS_OK, "a call")
    end subroutine

    subroutine refused(status, words)
        integer, intent(in) :: status
        character(*), intent(in) :: words
        call expect(status /= SDPLS_OK, words)
        call expect(index(sdpls_last_error(), words) > 0, words)
    end subroutine

    subroutine grids_answer_queries()
        type(sdpls_grid) :: grid
        character(:), allocatable :: name
        real(dp) :: lower(3), upper(3), spacing(3)
        integer :: dim, first(3), cells(3)
        call ok(sdpls_grid_get_dim(box, dim))
        call ok(sdpls_grid_get_extent(box, cells, lower, upper, spacing))
        call expect(dim == 3 .and. all(cells == [12, 8, 6]), "the cells")
        call near(sum(abs(upper - lower - cells * spacing)), 0.0_dp, 1e-15_dp, "the spacing")
        call ok(sdpls_grid_get_local_box(square, first, cells))
        call expect(all(first(:2) == 1) .and. all(cells == [n, n, 6]), "the local box")
        call ok(sdpls_grid_get_instruction_set(box, name))
        call expect(any(name == ["baseline", "avx2    ", "avx512  "]), "the instruction set")
        call ok(sdpls_grid_set_threads(box, 1))
        ! With wide default integers, the low half of this number is 1.
        call refused(sdpls_grid_set_threads(box, ibset(1, bit_size(1) - 2)), "threads = ")
        call refused(sdpls_grid_set_contact_angle(square, SDPLS_SIDE_Y_LOWER, 1.0_dp), "not a wall")
        call ok(sdpls_grid_clear_contact_angle(square, SDPLS_SIDE_Y_LOWER))
        call refused(sdpls_grid_create(3, [8, 8], zeros, ones, grid), &
            "sdpls_grid_create: cells has 2 entries")
        call refused(sdpls_grid_get_dim(grid, dim), "grid is NULL")
        call refused(sdpls_grid_get_extent(box, spacing=spacing(:2)), "spacing has 2 entries")
        call ok(sdpls_grid_create(2, [2_int64**32, 8_int64], zeros, ones, grid))
        if (bit_size(cells) > 32) then
            call ok(sdpls_grid_get_extent(grid, cells))
            call expect(cells(1) == 2_int64**32, "a wide count")
        else
            call refused(sdpls_grid_get_extent(grid, cells), "so large a number")
        end if
        call sdpls_grid_destroy(grid)
    end subroutine

    subroutine grids_are_made_of_faces()
        real(dp), parameter :: z(3) = [-1.0_dp, 0.5_dp, 1.0_dp], r(4) = [0, 1, 3, 6]
        type(sdpls_grid) :: grid
        real(dp) :: faces(8)
        integer :: radial
        call refused(sdpls_grid_create_rectilinear(2, [2, 4], [z, r], grid), "faces has 7 entries")
        call refused(sdpls_grid_create_rectilinear(3, [2, 3], [z, r], grid), "cells has 2 entries")
        call refused(sdpls_grid_create_rectilinear(2, [3, 2], [z, r], grid), "must rise")
        call refused(sdpls_grid_create_rectilinear(2, [0_int64, 3_int64], [z, r], grid), "too few")
        call ok(sdpls_grid_create_rectilinear(2, [2, 3], [z, r], grid))
        call ok(sdpls_grid_get_axisymmetric(grid, radial))
        call expect(radial == 0, "a plane grid")
        call ok(sdpls_grid_set_axisymmetric(grid, 2))
        call ok(sdpls_grid_get_axisymmetric(grid, radial))
        call expect(radial == 2, "the radial axis")
        call refused(sdpls_grid_set_axisymmetric(grid, 0), "the axes are 1 to 2")
        call ok(sdpls_grid_get_faces(grid, 2, faces(::2)))
        call near(sum(abs(faces(::2) - r)), 0.0_dp, 0.0_dp, "the faces")
        call refused(sdpls_grid_get_faces(grid, 2, faces(:3)), "axis 2 has 4 faces")
        call sdpls_grid_destroy(grid)
    end subroutine

    ! The plane is tilted, so that a wrong stride along any axis shows.
    subroutine check_section(section)
        real(dp), pointer, intent(in) :: section(:, :, :)
        real(dp), pointer :: packed(:, :, :), again(:, :, :)
        type(sdpls_field) :: wrapped, owned
        call ok(sdpls_field_wrap(box, section, wrapped))
        call ok(sdpls_field_create(box, owned))
        call ok(sdpls_field_set_plane(owned, middle, [2.0_dp, 3.0_dp, 6.0_dp]))
        call ok(sdpls_field_copy(owned, wrapped))
        call ok(sdpls_field_get_data(owned, packed))
        call ok(sdpls_field_get_data(wrapped, again))
        call near(packed(12, 1, 1), (2 * 11 / 24.0_dp - 3 * 7 / 16.0_dp - 2.5_dp) / 7, 1e-15_dp, &
            "a corner's value")
        call near(sum(abs(section - packed)), 0.0_dp, 0.0_dp, "the section's values")
        call expect(associated(again, section), "the section's address")
        call sdpls_field_destroy(wrapped)
        call sdpls_field_destroy(owned)
    end subroutine

    subroutine sections_are_used_in_place()
        type :: cell
            real(dp) :: pressure = 9, phi = 9, density = 9
        end type
        real(dp), target :: halos(-1:14, -1:10, -1:8), state(3, 12, 8, 6), fine(24, 16, 12)
        type(cell), target :: cells(0:13, 8, 6)
        real(dp), pointer :: component(:, :, :)
        type(sdpls_field) :: field
        halos = 9
        state = 9
        fine = 9
        call check_section(halos(1:12, 1:8, 1:6))
        call check_section(state(2, :, :, :))
        call check_section(fine(24:1:-2, ::2, 6:1:-1))
        component => cells(1:12, :, :)%phi
        call check_section(component)
        ! Without that pointer, a compiler may lose the component's offset.
        if (sdpls_field_wrap(box, cells(1:12, :, :)%phi, field) == SDPLS_OK) then
            call ok(sdpls_field_set_sphere(field, middle, 0.2_dp))
        else
            call expect(index(sdpls_last_error(), "pass that pointer") > 0, "the advice")
        end if
        call sdpls_field_destroy(field)
        call expect(all([count(halos < 9), count(state < 9), count(fine < 9), &
            count(cells%phi < 9)] == 12 * 8 * 6), "that only the sections changed")
        call expect(all(cells%pressure >= 9) .and. all(cells%density >= 9), "the other components")
    end subroutine

    subroutine wrong_shapes_are_refused()
        real(dp), target :: plane(0:n + 1, 0:n + 1), block(n, n, 1)
        real(dp), pointer :: nothing(:, :), solid(:, :, :)
        type(sdpls_grid) :: no_grid
        type(sdpls_field) :: field
        type(sdpls_velocity) :: velocity
        nothing => null()
        call refused(sdpls_field_wrap(square, plane, field), &
            "sdpls_field_wrap: the array has the shape (34, 34), but this rank needs (32, 32)")
        call refused(sdpls_field_wrap(square, block, field), "(32, 32, 1)")
        call refused(sdpls_field_wrap(square, nothing, field), "(0, 0)")
        call refused(sdpls_field_wrap(no_grid, plane, field), "grid is NULL")
        call refused(sdpls_field_get_data(field, solid), "field is NULL")
        call ok(sdpls_field_wrap(square, block(:, :, 1), field))
        call refused(sdpls_field_get_data(field, solid), "as many dimensions")
        call refused(sdpls_field_set_sphere(field, [0.5_dp], 0.2_dp), "centre has 1 entries")
        call ok(sdpls_velocity_create_arrays(square, SDPLS_AT_FACES, velocity))
        call refused(sdpls_velocity_set_component(velocity, 2, plane(0:n, 1:n)), "needs (32, 33)")
        call refused(sdpls_velocity_set_component(velocity, 0, plane(0:n, 1:n)), "axes are 1 to 2")
        call ok(sdpls_velocity_set_end_component(velocity, 1, plane(0:n, 1:n)))
        call sdpls_velocity_destroy(velocity)
        call sdpls_field_destroy(field)
    end subroutine

    subroutine geometry_of_a_circle()
        real(dp), parameter :: radius = 0.3_dp, h = 1.0_dp / n, centre(2) = [0.5_dp, 14.5_dp * h]
        real(dp), target :: results(n, n, 2)
        real(dp) :: number, other, vector(2), normal(2)
        type(sdpls_field) :: phi, out(2)
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_wrap(square, results(:, :, 1), out(1)))
        call ok(sdpls_field_wrap(square, results(:, :, 2), out(2)))
        call ok(sdpls_field_set_sphere(phi, centre, radius))
        call ok(sdpls_field_area(phi, number))
        call near(number, 2 * pi * radius, 1e-2_dp, "the circumference")
        call ok(sdpls_field_centroid(phi, vector))
        call near(norm2(vector - centre), 0.0_dp, 1e-6_dp, "the centroid")
        call ok(sdpls_field_gradient_error(phi, number, other))
        call expect(0 < number .and. number < other .and. other < 1e-2_dp, "the gradient error")
        call ok(sdpls_field_probe(phi, centre + [0.25_dp, 0.0_dp], number, vector, normal, other))
        call near(number, -0.05_dp, 1e-6_dp, "the probe's value")
        call near(vector(1) + normal(1), 2.0_dp, 1e-4_dp, "the probe's gradient and normal")
        call near(other, -4.0_dp, 1e-2_dp, "the probe's curvature")

        ! The circle passes between the centres of the cells (26, 15) and (27, 15).
        call ok(sdpls_field_fraction(phi, out(1)))
        call near(sum(results(:, :, 1)) * h**2, pi * radius**2, 1e-3_dp, "the fractions")
        call ok(sdpls_field_curvature(phi, out(1)))
        call near(results(26, 15, 1), -1 / radius, 1e-2_dp, "the curvature")
        call ok(sdpls_field_normal(phi, out))
        call near(norm2(results(26, 15, :) - [1, 0]), 0.0_dp, 1e-6_dp, "the normal")
        call ok(sdpls_field_crossing(phi, 1, out(1)))
        call near(results(26, 15, 1), 0.1_dp, 1e-6_dp, "the crossing")
        call ok(sdpls_field_heaviside(phi, 2 * h, out(1)))
        call ok(sdpls_field_delta(phi, 2 * h, out(2)))
        call near(sum(1 - results(:, :, 1)) * h**2, pi * radius**2, 5e-3_dp, "the step")
        call near(sum(results(:, :, 2)) * h**2, 2 * pi * radius, 1e-2_dp, "the delta")
        call refused(sdpls_field_crossing(phi, 3, out(1)), "axes are 1 to 2")
        call refused(sdpls_field_normal(phi, out(:1)), "out has 1 entries")
        call refused(sdpls_field_centroid(phi, vector(:1)), "centroid has 1 entries")
        call sdpls_field_destroy(out(1))
        call sdpls_field_destroy(out(2))
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine contact_points_of_a_line()
        real(dp), allocatable :: points(:, :), angles(:)
        real(dp) :: point(2), angle, curvature, slope
        type(sdpls_field) :: phi
        call ok(sdpls_grid_set_boundary(square, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_WALL))
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_set_plane(phi, [0.7_dp, 0.0_dp], [sin(pi / 3), cos(pi / 3)]))
        call ok(sdpls_field_contact_point(phi, SDPLS_SIDE_Y_LOWER, zeros, point, angle, curvature, &
            slope))
        call near(norm2([point, angle, curvature, slope] - [0.7_dp, 0.0_dp, pi / 3, 0.0_dp, 1.0_dp]), &
            0.0_dp, 1e-8_dp, "the contact point")
        call ok(sdpls_field_contact_points(phi, SDPLS_SIDE_Y_LOWER, points, angles))
        call expect(all(shape(points) == [2, 1]) .and. size(angles) == 1, "the number of points")
        call near(norm2([points(:, 1) - point, angles - angle]), 0.0_dp, 1e-8_dp, "the listed point")
        call ok(sdpls_field_contact_points(phi, SDPLS_SIDE_X_UPPER, angles=angles))
        call expect(size(angles) == 0, "an empty list")
        call angles_from_a_function(phi)
        call immersed_floor(phi)
        call ok(sdpls_grid_set_boundary(square, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_OPEN))
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine immersed_floor(phi)
        type(sdpls_field), intent(in) :: phi
        type(sdpls_field) :: floor, curvature
        real(dp), allocatable :: points(:, :), angles(:)
        call ok(sdpls_field_create(square, floor))
        call ok(sdpls_field_create(square, curvature))
        call ok(sdpls_field_set_plane(phi, [0.4_dp, 0.3_dp], [1.0_dp, 0.0_dp]))
        call ok(sdpls_field_set_plane(floor, [0.4_dp, 0.3_dp], [0.0_dp, 1.0_dp]))
        call ok(sdpls_field_set_solid(phi, floor, pi / 3))
        call sdpls_field_destroy(floor)
        call ok(sdpls_field_solid_contact_points(phi, points, angles))
        call near(sum(abs(points - reshape([0.4_dp, 0.3_dp], [2, 1]))) + abs(angles(1) - pi / 2), &
            0.0_dp, 1e-10_dp, "the contact point on a solid")
        call ok(sdpls_field_set_solid_angle_function(phi, upright))
        call expect(sdpls_field_curvature(phi, curvature) == SDPLS_ERROR_VALUE, "a solid's angle of 0")
        call ok(sdpls_field_set_solid(phi))
        call expect(sdpls_field_solid_contact_points(phi) == SDPLS_ERROR_ARGUMENT, "no solid")
        call sdpls_field_destroy(curvature)
    end subroutine

    subroutine angles_from_a_function(phi)
        type(sdpls_field), intent(in) :: phi
        type(sdpls_field) :: curvature
        real(dp), pointer :: values(:, :)
        real(dp), allocatable :: expected(:, :)
        call ok(sdpls_field_create(square, curvature))
        call ok(sdpls_field_get_data(curvature, values))
        call ok(sdpls_grid_set_contact_angle(square, SDPLS_SIDE_Y_LOWER, pi / 2))
        call ok(sdpls_field_curvature(phi, curvature))
        allocate (expected, source=values)
        call ok(sdpls_grid_set_contact_angle_function(square, SDPLS_SIDE_Y_LOWER, upright))
        call ok(sdpls_field_curvature(phi, curvature))
        call near(maxval(abs(values - expected)) / maxval(abs(expected)), 0.0_dp, 1e-8_dp, &
            "Young's force from a function")
        call ok(sdpls_field_set_plane(phi, [0.5_dp, 0.0_dp], [1.0_dp, 0.0_dp]))
        call expect(sdpls_field_curvature(phi, curvature) == SDPLS_ERROR_VALUE, "a wanted angle of 0")
        call ok(sdpls_grid_set_contact_angle_function(square, SDPLS_SIDE_Y_LOWER))
        call ok(sdpls_field_curvature(phi, curvature))
        call sdpls_field_destroy(curvature)
    end subroutine

    subroutine expect_volume(phi, exact, tolerance, what)
        type(sdpls_field), intent(in) :: phi
        real(dp), intent(in) :: exact, tolerance
        character(*), intent(in) :: what
        real(dp) :: volume
        call ok(sdpls_field_volume(phi, volume))
        call near(volume, exact, tolerance, what)
    end subroutine

    subroutine shapes_combine()
        type(sdpls_field) :: phi, half
        real(dp), pointer :: values(:, :)
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_create(square, half))
        call ok(sdpls_field_set_plane(half, middle, [1.0_dp, 0.0_dp]))
        call ok(sdpls_field_fill(phi, height))
        call ok(sdpls_field_union(phi, half))
        call expect_volume(phi, 0.625_dp, 1e-3_dp, "the union")
        call ok(sdpls_field_difference(phi, half))
        call expect_volume(phi, 0.125_dp, 2e-2_dp, "the difference")
        call ok(sdpls_field_fill(phi, height))
        call ok(sdpls_field_intersection(phi, half))
        call expect_volume(phi, 0.125_dp, 1e-3_dp, "the intersection")
        call ok(sdpls_field_get_data(half, values))
        values = 3 * values
        call ok(sdpls_field_redistance(half))
        call ok(sdpls_field_correct_volume(half, 0.6_dp))
        call near(values(17, 9), 16.5_dp / n - 0.6_dp, 1e-8_dp, "the corrected distance")
        call ok(sdpls_field_redistance_band(half, 2))
        call near(values(1, 9), -2.0_dp / n, 1e-15_dp, "the band's plateau")
        call sdpls_field_destroy(half)
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine formulas_move_a_line()
        type(sdpls_field) :: phi
        type(sdpls_velocity) :: velocity
        type(sdpls_source) :: source
        type(sdpls_stepper) :: stepper
        real(dp) :: dt, gradient(2)
        integer(int64) :: steps, cell_steps, bytes
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_set_plane(phi, middle, [1.0_dp, 0.0_dp]))
        call refused(sdpls_velocity_create_callback(4, shear, out=velocity), "2 or 3")
        call ok(sdpls_velocity_create_callback(2, shear, shear_gradient, velocity))
        call ok(sdpls_velocity_set_thread_safe(velocity, .true.))
        call ok(sdpls_source_create(SDPLS_SOURCE_BASIC, source))
        call ok(sdpls_source_set_cutoff(source, 2.0_dp, 3.0_dp))
        call refused(sdpls_stepper_create(phi, velocity, source, 9, stepper), "scheme")
        call ok(sdpls_stepper_create(phi, velocity, source, SDPLS_SCHEME_WENO5, stepper))
        call refused(sdpls_stepper_step(stepper, 11.0_dp, 1e-3_dp), "failed with 7")
        call ok(sdpls_stepper_set_cfl(stepper, 0.5_dp))
        call ok(sdpls_stepper_max_dt(stepper, 0.0_dp, dt))
        call near(dt, 1.0_dp / n, 2e-3_dp, "the largest step")

        ! The stepper outlives its velocity. The line turns by atan(t^2), and keeps |grad phi| = 1.
        call ok(sdpls_velocity_set_separable(velocity))
        call ok(sdpls_velocity_set_separable(velocity, ramp))
        call sdpls_velocity_destroy(velocity)
        call sdpls_source_destroy(source)
        call ok(sdpls_stepper_set_threads(stepper, 2))
        call ok(sdpls_stepper_set_exclusive(stepper, .true.))
        call ok(sdpls_stepper_set_dt_limit(stepper, 0.02_dp))
        call ok(sdpls_stepper_set_step_limit(stepper, 3))
        call expect(sdpls_stepper_advance(stepper, 0.0_dp, 0.5_dp) == SDPLS_ERROR_LIMIT, "the limit")
        call ok(sdpls_stepper_set_step_limit(stepper, 1000_int64))
        call ok(sdpls_stepper_advance(stepper, 0.0_dp, 0.5_dp))
        call ok(sdpls_field_probe(phi, middle, gradient=gradient))
        call near(norm2(gradient - [4, -1] / sqrt(17.0_dp)), 0.0_dp, 1e-4_dp, "the sheared line")
        call ok(sdpls_stepper_get_work(stepper, steps, cell_steps, bytes))
        call expect(steps >= 25 .and. cell_steps == steps * n * n .and. bytes > 0, "the work")

        call ok(sdpls_stepper_set_monitor(stepper, stop_at_third))
        call expect(sdpls_stepper_advance(stepper, 0.5_dp, 0.7_dp) == SDPLS_STOPPED, "the stop")
        call ok(sdpls_stepper_set_monitor(stepper))
        call ok(sdpls_stepper_set_band(stepper, 8))
        call refused(sdpls_stepper_set_wall_band(stepper, -1.0_dp), "width = -1")
        call ok(sdpls_stepper_advance(stepper, 0.5_dp, 0.7_dp))
        call expect(monitor_calls == 3, "the monitor's calls")
        call sdpls_stepper_destroy(stepper)
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine a_front_comes_in()
        type(sdpls_field) :: phi
        type(sdpls_velocity) :: velocity
        type(sdpls_stepper) :: stepper
        real(dp) :: volume
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_set_plane(phi, [-0.1_dp, 0.0_dp], [1.0_dp, 0.0_dp]))
        call ok(sdpls_velocity_create_callback(2, rightward, out=velocity))
        call ok(sdpls_stepper_create(phi, velocity, scheme=SDPLS_SCHEME_WENO5, out=stepper))
        call refused(sdpls_stepper_set_inflow(stepper, 9, front), "side = 9")
        call ok(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER, front))
        call ok(sdpls_stepper_advance(stepper, 0.0_dp, 0.4_dp))
        call ok(sdpls_stepper_set_inflow(stepper, SDPLS_SIDE_X_LOWER))
        call ok(sdpls_field_volume(phi, volume))
        call near(volume, 0.3_dp, 1e-9_dp, "what came in")
        call sdpls_stepper_destroy(stepper)
        call sdpls_velocity_destroy(velocity)
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine arrays_move_a_plane()
        real(dp), target :: now(3, 0:13, 0:9, 0:7), later(3, 0:13, 0:9, 0:7)
        type(sdpls_field) :: phi
        type(sdpls_velocity) :: velocity
        type(sdpls_stepper) :: stepper
        integer :: axis
        now = 0
        later = 0
        later(3, :, :, :) = 2
        call ok(sdpls_field_create(box, phi))
        call ok(sdpls_field_set_plane(phi, middle, [0.0_dp, 0.0_dp, 1.0_dp]))
        call ok(sdpls_velocity_create_arrays(box, SDPLS_AT_CELLS, velocity))
        do axis = 1, 3
            call ok(sdpls_velocity_set_component(velocity, axis, now(axis, 1:12, 1:8, 1:6)))
            call ok(sdpls_velocity_set_end_component(velocity, axis, later(axis, 1:12, 1:8, 1:6)))
        end do
        call ok(sdpls_stepper_create(phi, velocity, scheme=SDPLS_SCHEME_WENO5, out=stepper))
        call ok(sdpls_stepper_step(stepper, 0.0_dp, 0.05_dp))
        call expect_volume(phi, 0.55_dp, 1e-3_dp, "a velocity that grows")
        call ok(sdpls_velocity_clear_end(velocity))
        now(3, :, :, :) = -1
        call ok(sdpls_stepper_step(stepper, 0.05_dp, 0.1_dp))
        call expect_volume(phi, 0.45_dp, 1e-3_dp, "a velocity that was rewritten")
        call sdpls_stepper_destroy(stepper)
        call sdpls_velocity_destroy(velocity)
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine a_polygon_becomes_a_distance()
        real(dp), parameter :: corners(2, 3) = reshape([1, -4, 8, -4, 1, 36], [2, 3]) / 4.0_dp
        type(sdpls_field) :: phi
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_set_mesh(phi, corners, reshape([1, 2, 2, 3, 3, 1], [2, 3])))
        call expect_volume(phi, 0.75_dp, 1e-12_dp, "a polygon")
        call ok(sdpls_field_set_mesh(phi, corners(:, [1, 2, 2, 3, 3, 1]) + 0.25_dp))
        call expect_volume(phi, 0.5_dp, 1e-12_dp, "a polygon without indices")
        call refused(sdpls_field_set_mesh(phi, corners, reshape([1, 2, 2, 0], [2, 2])), &
            "triangle 2 needs a vertex that is not among 1 to 3")
        call refused(sdpls_field_set_mesh(phi, transpose(corners), reshape([1, 2], [2, 1])), &
            "vertices must have 2 rows")
        call sdpls_field_destroy(phi)
    end subroutine

    subroutine phases_change()
        real(dp), target :: values(n, n)
        type(sdpls_field) :: phi, field
        type(sdpls_velocity) :: velocity
        type(sdpls_stepper) :: stepper
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_field_wrap(square, values, field))
        call ok(sdpls_field_fill(phi, height))
        values = -1
        values(:, :n / 4) = 0.5_dp
        call ok(sdpls_field_extend(phi, SDPLS_PHASE_INSIDE, field))
        call near(values(5, n / 4 + 3), 0.5_dp, 1e-15_dp, "an extended value")
        call ok(sdpls_velocity_create_callback(2, rightward, out=velocity))
        call ok(sdpls_stepper_create(phi, velocity, scheme=SDPLS_SCHEME_WENO5, out=stepper))
        call ok(sdpls_stepper_set_normal_speed(stepper, field))
        call ok(sdpls_stepper_advance(stepper, 0.0_dp, 0.2_dp))
        call ok(sdpls_stepper_set_normal_speed(stepper))
        call ok(sdpls_stepper_advance(stepper, 0.2_dp, 0.3_dp))
        call expect_volume(phi, 0.35_dp, 1e-6_dp, "a normal speed")
        call sdpls_stepper_destroy(stepper)
        call sdpls_velocity_destroy(velocity)
        call sdpls_field_destroy(field)
        call sdpls_field_destroy(phi)
    end subroutine

    ! Also deletes the file.
    subroutine expect_in_file(path, words)
        character(*), intent(in) :: path, words
        character(:), allocatable :: text
        integer :: unit, bytes
        open (newunit=unit, file=path, access="stream", status="old")
        inquire (unit, size=bytes)
        allocate (character(bytes) :: text)
        read (unit) text
        close (unit, status="delete")
        call expect(index(text, words) > 0, words // " in " // path)
    end subroutine

    subroutine files_have_trimmed_names()
        character(40), parameter :: name = "level set", path = "check_fortran.vti"
        type(sdpls_field) :: phi
        type(sdpls_vtk) :: vtk
        call ok(sdpls_field_create(square, phi))
        call ok(sdpls_vtk_create(square, vtk))
        call ok(sdpls_vtk_add_field(vtk, name, phi))
        call refused(sdpls_vtk_add_vector(vtk, "flow", [phi]), "NULL")
        call ok(sdpls_vtk_add_vector(vtk, "flow", [phi, phi]))
        call ok(sdpls_vtk_write(vtk, path))
        call expect_in_file(path, 'Name="level set"')
        call refused(sdpls_vtk_write_frame(vtk, "no such folder/series.pvd  ", 0.0_dp), &
            "No such file")
        call sdpls_vtk_destroy(vtk)
        call sdpls_field_destroy(phi)
    end subroutine

end program
