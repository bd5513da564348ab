! A Fortran host: its arrays have halos, and the library works on their interior in place.
program halos
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64, error_unit
    use sdpls
    implicit none

    integer, parameter :: nx = 64, ny = 64, steps = 50
    real(dp), parameter :: dt = 0.005_dp
    real(dp), target :: phi(-1:nx + 2, -1:ny + 2), u(-1:nx + 2, -1:ny + 2), v(-1:nx + 2, -1:ny + 2)
    type(sdpls_grid) :: grid
    type(sdpls_field) :: field
    type(sdpls_velocity) :: velocity
    type(sdpls_source) :: source
    type(sdpls_stepper) :: stepper
    real(dp) :: area
    integer :: i, j, step

    ! u(i, j) is on the right face of cell (i, j), and v(i, j) on its upper face.
    do concurrent(i=0:nx, j=0:ny)
        u(i, j) = swirl(real(i, dp) / nx, (j - 0.5_dp) / ny)
        v(i, j) = -swirl(real(j, dp) / ny, (i - 0.5_dp) / nx)
    end do

    call check(sdpls_grid_create(2, [nx, ny], [0.0_dp, 0.0_dp], [1.0_dp, 1.0_dp], grid))
    call start_drop(phi(1:nx, 1:ny))
    call check(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, velocity))
    call check(sdpls_velocity_set_component(velocity, 1, u(0:nx, 1:ny)))
    call check(sdpls_velocity_set_component(velocity, 2, v(1:nx, 0:ny)))
    call check(sdpls_source_create(SDPLS_SOURCE_RESTORING, source))
    call check(sdpls_stepper_create(field, velocity, source, SDPLS_SCHEME_WENO5, stepper))

    do step = 0, steps - 1
        call check(sdpls_stepper_step(stepper, step * dt, dt))
    end do

    call check(sdpls_field_volume(field, area))
    print "('area ', f8.6, ', checksum ', z16.16)", area, &
        iparity(transfer(phi(1:nx, 1:ny), [0_int64]))

    call sdpls_stepper_destroy(stepper)
    call sdpls_source_destroy(source)
    call sdpls_velocity_destroy(velocity)
    call sdpls_field_destroy(field)
    call sdpls_grid_destroy(grid)

contains

    ! The field outlives this call, so the dummy is a pointer, which is never a copy. One declared
    ! `target :: interior(nx, ny)` or `contiguous` would be a temporary that is gone on return.
    subroutine start_drop(interior)
        real(dp), pointer, intent(in) :: interior(:, :)
        call check(sdpls_field_wrap(grid, interior, field))
        call check(sdpls_field_set_sphere(field, [0.5_dp, 0.7_dp], 0.15_dp))
    end subroutine

    ! Stands for the host's flow solver: one component of a vortex.
    pure real(dp) function swirl(along, across)
        real(dp), intent(in) :: along, across
        swirl = (4 * along * (1 - along)) * (1 - 2 * across)
    end function

    subroutine check(status)
        integer, intent(in) :: status
        if (status == SDPLS_OK) return
        write (error_unit, "(a)") sdpls_last_error()
        error stop 1
    end subroutine

end program
