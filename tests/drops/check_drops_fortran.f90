! Drops, fluxes and conservation through the module. The inside is x < 0.4, or 3.2 of the 8 cells.
program check_drops_fortran
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use sdpls
    implicit none
    integer, parameter :: n = 8
    real(dp), parameter :: zeros(3) = 0, ones(3) = 1, tolerance = 1e-13_dp
    real(dp), parameter :: wetted(n) = [1.0_dp, 1.0_dp, 1.0_dp, 0.2_dp, zeros, 0.0_dp]
    type(sdpls_grid) :: grid
    type(sdpls_field) :: phi
    type(sdpls_velocity) :: velocity

    call open_scene(2)
    call drops_count_from_one()
    call fluxes_fill_sections()
    call a_stepper_conserves()
    call close_scene()
    call open_scene(3)
    call three_arrays_are_filled()
    call close_scene()

contains

    subroutine expect(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print "(4a)", "failed: ", what, "; last error: ", sdpls_last_error()
        error stop 1
    end subroutine

    subroutine ok(status)
        integer, intent(in) :: status
        call expect(status == SDPLS_OK, "a call")
    end subroutine

    subroutine refused(status, words)
        integer, intent(in) :: status
        character(*), intent(in) :: words
        call expect(status == SDPLS_ERROR_ARGUMENT, words)
        call expect(index(sdpls_last_error(), words) > 0, words)
    end subroutine

    subroutine open_scene(dim)
        integer, intent(in) :: dim
        call ok(sdpls_grid_create(dim, [n, n, n], zeros, ones, grid))
        call ok(sdpls_field_create(grid, phi))
        call ok(sdpls_field_set_plane(phi, 0.4_dp * ones, [1.0_dp, 0.0_dp, 0.0_dp]))
        call ok(sdpls_velocity_create_arrays(grid, SDPLS_AT_CELLS, velocity))
    end subroutine

    subroutine close_scene()
        call sdpls_velocity_destroy(velocity)
        call sdpls_field_destroy(phi)
        call sdpls_grid_destroy(grid)
    end subroutine

    subroutine drops_count_from_one()
        type(sdpls_drops) :: drops
        type(sdpls_field) :: field
        real(dp), target :: labels(n, n)
        real(dp) :: volume, area, centroid(2)
        integer(int64) :: count
        call ok(sdpls_drops_create(phi, SDPLS_PHASE_INSIDE, drops))
        call ok(sdpls_drops_get_count(drops, count))
        call expect(count == 1, "the count")
        call ok(sdpls_drops_get(drops, 1, volume, centroid=centroid))
        call ok(sdpls_drops_get(drops, count, area=area))
        call expect(all(abs([volume, area, centroid] - [0.4_dp, 1.0_dp, 0.2_dp, 0.5_dp]) < &
            tolerance), "the measures")
        call refused(sdpls_drops_get(drops, 0), "index = 0; in Fortran the drops are 1 to 1")
        call refused(sdpls_drops_get(drops, 2), "index = 2")
        call refused(sdpls_drops_get(drops, 1, centroid=centroid(:1)), "centroid has 1 entries")
        call ok(sdpls_field_wrap(grid, labels, field))
        call ok(sdpls_drops_get_labels(drops, field))
        call expect(all(nint(labels(:3, :)) == 1) .and. all(nint(labels(4:, :)) == 0), "the labels")
        call sdpls_field_destroy(field)
        call sdpls_drops_destroy(drops)
        call refused(sdpls_drops_get(drops, 1), "drops is NULL")
    end subroutine

    subroutine fluxes_fill_sections()
        real(dp), target :: u(n, n), v(n, n), fx(-1:n + 1, 0:n + 1), fy(0:n + 1, -1:n + 1)
        real(dp), parameter :: dt = 0.01_dp
        u = 0
        v = 2
        fx = -1
        fy = -1
        call ok(sdpls_velocity_set_component(velocity, 1, u))
        call ok(sdpls_velocity_set_component(velocity, 2, v))
        call refused(sdpls_field_fluxes(phi, velocity, dt, fx(0:n, 1:n), fy), &
            "sdpls_field_fluxes: the array has the shape (10, 11), but this rank needs (8, 9)")
        call expect(all(fx < 0), "nothing is written")
        call ok(sdpls_field_fluxes(phi, velocity, dt, fx(0:n, 1:n), fy(1:n, 0:n)))
        call expect(all(abs(fy(1:n, n) - 2 * wetted) < tolerance), "the fluxes")
        call expect(count(fx < 0) + count(fy < 0) == 2 * (110 - 72), "the halos")
        v = 1
        call ok(sdpls_field_fluxes_at(phi, velocity, 3.0_dp, dt, fx(0:n, 1:n), fy(1:n, 0:n)))
        call expect(all(abs(fy(1:n, 0) - wetted) < tolerance), "the fluxes at a time")
        call ok(sdpls_field_face_fractions(phi, fx(0:n, 1:n), fy(1:n, 0:n)))
        call expect(all(abs(fx(0:n, 2) - [1, 1, 1, 1, 0, 0, 0, 0, 0]) < tolerance), "the shares")
    end subroutine

    subroutine a_stepper_conserves()
        type(sdpls_stepper) :: stepper
        real(dp), target :: u(n, n)
        real(dp) :: before, after, handed_over, unplaced
        u = 1
        call ok(sdpls_velocity_set_component(velocity, 1, u))
        call ok(sdpls_velocity_set_component(velocity, 2, u))
        call ok(sdpls_field_set_sphere(phi, 0.4_dp * ones, 0.2_dp))
        call ok(sdpls_field_volume(phi, before))
        call ok(sdpls_stepper_create(phi, velocity, scheme=SDPLS_SCHEME_UPWIND1, out=stepper))
        call ok(sdpls_stepper_set_conservative(stepper, .true.))
        call refused(sdpls_stepper_set_least_piece(stepper, -1.0_dp), "negative")
        call ok(sdpls_stepper_set_least_piece(stepper, 2.0_dp))
        call ok(sdpls_stepper_advance(stepper, 0.0_dp, 0.1_dp))
        call ok(sdpls_field_volume(phi, after))
        call expect(abs(after - before) < tolerance, "the volume")
        call ok(sdpls_stepper_get_remainders(stepper, handed_over, unplaced))
        call expect(abs(handed_over) + abs(unplaced) < tolerance, "the remainders")
        call sdpls_stepper_destroy(stepper)
    end subroutine

    subroutine three_arrays_are_filled()
        real(dp), target :: u(n, n, n), x(0:n, n, n), y(n, 0:n, n), z(n, n, 0:n)
        integer :: axis
        call ok(sdpls_field_face_fractions(phi, x, y, z))
        call expect(all(abs(z(:, 2, n) - wetted) < tolerance), "the shares in 3D")
        u = 1
        do axis = 1, 3
            call ok(sdpls_velocity_set_component(velocity, axis, u))
        end do
        ! The plane advances by 0.16 cells.
        call ok(sdpls_field_fluxes(phi, velocity, 0.02_dp, x, y, z))
        call expect(abs(y(4, 3, 3) - 0.28_dp) < tolerance, "the fluxes in 3D")
        call ok(sdpls_field_fluxes_at(phi, velocity, 1.0_dp, 0.01_dp, x, y, z))
        call expect(abs(z(4, 3, 3) - 0.24_dp) < tolerance, "the fluxes at a time in 3D")
        call refused(sdpls_field_face_fractions(phi, x(:, :, 1), y(:, :, 1)), "needs (9, 8, 8)")
    end subroutine

end program
