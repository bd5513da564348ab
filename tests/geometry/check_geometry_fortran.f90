! The list of outputs through the module. The inside is y < 0.4, or 3.2 of the 8 cells.
program check_geometry_fortran
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use sdpls
    implicit none
    integer, parameter :: n = 8
    real(dp), parameter :: tolerance = 1e-13_dp, pi = acos(-1.0_dp)
    real(dp), target :: cells(4, 0:n + 1, 0:n + 1)
    type(sdpls_grid) :: grid
    type(sdpls_field) :: phi, out(3), never_created
    type(sdpls_geometry) :: geometry
    integer :: i

    cells = 9
    call ok(sdpls_grid_create(2, [n, n], [0.0_dp, 0.0_dp], [1.0_dp, 1.0_dp], grid))
    call ok(sdpls_field_wrap(grid, cells(4, 1:n, 1:n), phi))
    do i = 1, 3
        call ok(sdpls_field_wrap(grid, cells(i, 1:n, 1:n), out(i)))
    end do
    call ok(sdpls_field_set_plane(phi, [0.0_dp, 0.4_dp], [0.0_dp, 1.0_dp]))
    call ok(sdpls_geometry_create(phi, geometry))
    call ok(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_FRACTION, 0, out(1)))
    call ok(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_CROSSING, 2, out(2)))
    call ok(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_HEAVISIDE, 1, out(3)))
    call ok(sdpls_geometry_set_width(geometry, 0.075_dp))
    call ok(sdpls_geometry_update(geometry))
    call expect(abs(cells(1, 5, 4) - 0.2_dp) < tolerance, "the fraction")
    call expect(abs(cells(2, 5, 3) - 0.7_dp) < tolerance, "the crossing")
    call expect(abs(cells(3, 5, 4) - 0.75_dp - 0.5_dp / pi) < tolerance, "the step")
    call expect(all(abs(cells(:, 0, :) - 9) < tolerance), "the halo")

    call refused(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_NORMAL, 0, out(1)), "1 to 2")
    call refused(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_DELTA, 0, out(1)), "overlaps")
    call refused(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_DELTA, 0, never_created), &
        "not been created")
    call ok(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_FRACTION, 0))
    call ok(sdpls_geometry_set_output(geometry, SDPLS_QUANTITY_NORMAL, 2, out(1)))
    call ok(sdpls_geometry_update(geometry))
    call expect(abs(cells(1, 5, 4) - 1) < tolerance, "the normal")

    call sdpls_geometry_destroy(geometry)
    do i = 1, 3
        call sdpls_field_destroy(out(i))
    end do
    call sdpls_field_destroy(phi)
    call sdpls_grid_destroy(grid)

contains

    subroutine expect(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print *, "wrong: ", what
        error stop 1
    end subroutine

    subroutine ok(status)
        integer, intent(in) :: status
        call expect(status == SDPLS_OK, sdpls_last_error())
    end subroutine

    subroutine refused(status, words)
        integer, intent(in) :: status
        character(*), intent(in) :: words
        call expect(status == SDPLS_ERROR_ARGUMENT, "the status for " // words)
        call expect(index(sdpls_last_error(), words) > 0, sdpls_last_error())
    end subroutine

end program
