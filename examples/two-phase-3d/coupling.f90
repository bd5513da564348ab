! All that the time step asks of libsdpls. The library works on the host's arrays, in place.
module coupling
    use sdpls
    use problem
    use mesh
    implicit none
    private
    public :: phi, curvature, fraction, crossing, velocity, flux, grid, level_set
    public :: create_coupling, find_fluxes, move_interface, update_geometry, destroy_coupling
    public :: wrapped, check

    ! The library keeps their addresses, so they are targets, and are never allocated anew.
    real(dp), allocatable, target :: phi(:, :, :), curvature(:, :, :), fraction(:, :, :)
    real(dp), allocatable, target :: crossing(:, :, :, :), velocity(:, :, :, :), flux(:, :, :, :)

    type(sdpls_grid), protected :: grid
    type(sdpls_field), protected :: level_set
    type(sdpls_velocity) :: flow
    type(sdpls_stepper) :: stepper
    type(sdpls_geometry) :: geometry

contains

    subroutine create_coupling()
        type(sdpls_source) :: source
        integer :: a
        call allocate_scalar(phi)
        call allocate_scalar(curvature)
        call allocate_scalar(fraction)
        call allocate_vector(crossing)
        call allocate_vector(velocity)
        call allocate_vector(flux)

        call create_grid()
        level_set = wrapped(phi)
        call check(sdpls_field_set_sphere(level_set, [0.0_dp, 0.0_dp, setup%centre], setup%radius))

        call check(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, flow))
        do a = 1, 3
            call check(sdpls_velocity_set_component(flow, a, faces(velocity, a)))
        end do
        call check(sdpls_source_create(SDPLS_SOURCE_RESTORING, source))
        call check(sdpls_stepper_create(level_set, flow, source, SDPLS_SCHEME_WENO5, stepper))
        call sdpls_source_destroy(source) ! the stepper keeps it alive
        call check(sdpls_stepper_set_band(stepper, 5))
        call check(sdpls_stepper_set_conservative(stepper, .true.))
        call check(sdpls_stepper_set_exclusive(stepper, .true.)) ! the host writes only ghosts

        call check(sdpls_geometry_create(level_set, geometry))
        call add_output(SDPLS_QUANTITY_CURVATURE, 0, curvature)
        call add_output(SDPLS_QUANTITY_FRACTION, 0, fraction)
        do a = 1, 3
            call add_output(SDPLS_QUANTITY_CROSSING, a, crossing(:, :, :, a))
        end do
    end subroutine

    subroutine add_output(quantity, axis, f)
        integer, intent(in) :: quantity, axis
        real(dp), pointer, intent(in) :: f(:, :, :)
        type(sdpls_field) :: field
        field = wrapped(f)
        call check(sdpls_geometry_set_output(geometry, quantity, axis, field))
        call sdpls_field_destroy(field) ! the geometry keeps it alive
    end subroutine

    subroutine create_grid()
        integer :: side
        call check(sdpls_mpi_grid_create(comm, 3, cells, lower, upper, lo, hi - lo + 1, grid))
        do side = SDPLS_SIDE_X_LOWER, SDPLS_SIDE_Z_UPPER
            call check(sdpls_grid_set_boundary(grid, side, SDPLS_BOUNDARY_WALL))
        end do
        if (setup%quarter) then
            call check(sdpls_grid_set_boundary(grid, SDPLS_SIDE_X_LOWER, SDPLS_BOUNDARY_SYMMETRY))
            call check(sdpls_grid_set_boundary(grid, SDPLS_SIDE_Y_LOWER, SDPLS_BOUNDARY_SYMMETRY))
        end if
        if (setup%angle > 0) &
            call check(sdpls_grid_set_contact_angle(grid, SDPLS_SIDE_Z_LOWER, setup%angle))
    end subroutine

    subroutine find_fluxes(dt)
        real(dp), intent(in) :: dt
        call check(sdpls_field_fluxes(level_set, flow, dt, faces(flux, 1), faces(flux, 2), &
            faces(flux, 3)))
    end subroutine

    subroutine move_interface(t, dt)
        real(dp), intent(in) :: t, dt
        call check(sdpls_stepper_advance(stepper, t, t + dt))
    end subroutine

    subroutine update_geometry()
        call check(sdpls_geometry_update(geometry))
    end subroutine

    subroutine destroy_coupling()
        call sdpls_geometry_destroy(geometry)
        call sdpls_stepper_destroy(stepper)
        call sdpls_velocity_destroy(flow)
        call sdpls_field_destroy(level_set)
        call sdpls_grid_destroy(grid)
    end subroutine

    ! A field on this rank's cells of f. A pointer argument cannot be a copy, and refuses an array
    ! that is no target.
    type(sdpls_field) function wrapped(f)
        real(dp), pointer, intent(in) :: f(:, :, :)
        associate (l => lbound(f) + ghosts, u => ubound(f) - ghosts)
            call check(sdpls_field_wrap(grid, f(l(1):u(1), l(2):u(2), l(3):u(3)), wrapped))
        end associate
    end function

    ! The faces of this rank's cells that are normal to axis a, at both ends too.
    function faces(f, a)
        real(dp), pointer, intent(in) :: f(:, :, :, :)
        integer, intent(in) :: a
        real(dp), pointer :: faces(:, :, :)
        integer :: l(3)
        l = lo
        l(a) = lo(a) - 1
        faces => f(l(1):hi(1), l(2):hi(2), l(3):hi(3), a)
    end function

    subroutine check(status)
        integer, intent(in) :: status
        if (status /= SDPLS_OK) call fail(sdpls_last_error())
    end subroutine

end module
