! sdpls/flux.h

! Fills C's arguments from one section per axis. A section that does not fit becomes NULL, which C
! refuses on all ranks.
subroutine pack_sections(phi, arrays, first, strides)
    type(sdpls_field), intent(in) :: phi
    type(section), intent(in) :: arrays(:)
    type(c_ptr), intent(out) :: first(3)
    integer(c_intptr_t), intent(out) :: strides(9)
    integer :: axis, dim
    dim = size(arrays)
    first = c_null_ptr
    strides = 0
    do axis = 1, dim
        if (check_section("", phi%grid, arrays(axis), axis) /= SDPLS_OK) cycle
        first(axis) = arrays(axis)%first
        strides(dim * (axis - 1) + 1:dim * axis) = arrays(axis)%strides(:dim)
    end do
end subroutine

! Puts the true cause of such a refusal into the message.
subroutine explain_sections(caller, phi, arrays, status)
    character(*), intent(in) :: caller
    type(sdpls_field), intent(in) :: phi
    type(section), intent(in) :: arrays(:)
    integer, intent(in) :: status
    integer :: axis
    if (status /= SDPLS_ERROR_ARGUMENT) return
    do axis = 1, size(arrays)
        if (check_section(caller, phi%grid, arrays(axis), axis) /= SDPLS_OK) return
    end do
end subroutine

integer function flux_sections(phi, velocity, dt, arrays, t) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_velocity), intent(in) :: velocity
    real(c_double), intent(in) :: dt
    type(section), intent(in) :: arrays(:)
    real(c_double), intent(in), optional :: t
    type(c_ptr) :: first(3)
    integer(c_intptr_t) :: strides(9)
    call pack_sections(phi, arrays, first, strides)
    if (present(t)) then
        status = c_sdpls_field_fluxes_at(phi%handle, velocity%handle, t, dt, first, strides)
        call explain_sections("sdpls_field_fluxes_at", phi, arrays, status)
    else
        status = c_sdpls_field_fluxes(phi%handle, velocity%handle, dt, first, strides)
        call explain_sections("sdpls_field_fluxes", phi, arrays, status)
    end if
end function

integer function fraction_sections(phi, arrays) result(status)
    type(sdpls_field), intent(in) :: phi
    type(section), intent(in) :: arrays(:)
    type(c_ptr) :: first(3)
    integer(c_intptr_t) :: strides(9)
    call pack_sections(phi, arrays, first, strides)
    status = c_sdpls_field_face_fractions(phi%handle, first, strides)
    call explain_sections("sdpls_field_face_fractions", phi, arrays, status)
end function

integer function fluxes_2d(phi, velocity, dt, x, y) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_velocity), intent(in) :: velocity
    real(c_double), intent(in) :: dt
    real(c_double), pointer, intent(in) :: x(:, :), y(:, :)
    status = flux_sections(phi, velocity, dt, [section_2d(x), section_2d(y)])
end function

integer function fluxes_3d(phi, velocity, dt, x, y, z) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_velocity), intent(in) :: velocity
    real(c_double), intent(in) :: dt
    real(c_double), pointer, intent(in) :: x(:, :, :), y(:, :, :), z(:, :, :)
    status = flux_sections(phi, velocity, dt, [section_3d(x), section_3d(y), section_3d(z)])
end function

integer function fluxes_at_2d(phi, velocity, t, dt, x, y) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_velocity), intent(in) :: velocity
    real(c_double), intent(in) :: t, dt
    real(c_double), pointer, intent(in) :: x(:, :), y(:, :)
    status = flux_sections(phi, velocity, dt, [section_2d(x), section_2d(y)], t)
end function

integer function fluxes_at_3d(phi, velocity, t, dt, x, y, z) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_velocity), intent(in) :: velocity
    real(c_double), intent(in) :: t, dt
    real(c_double), pointer, intent(in) :: x(:, :, :), y(:, :, :), z(:, :, :)
    status = flux_sections(phi, velocity, dt, [section_3d(x), section_3d(y), section_3d(z)], t)
end function

integer function face_fractions_2d(phi, x, y) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), pointer, intent(in) :: x(:, :), y(:, :)
    status = fraction_sections(phi, [section_2d(x), section_2d(y)])
end function

integer function face_fractions_3d(phi, x, y, z) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), pointer, intent(in) :: x(:, :, :), y(:, :, :), z(:, :, :)
    status = fraction_sections(phi, [section_3d(x), section_3d(y), section_3d(z)])
end function
