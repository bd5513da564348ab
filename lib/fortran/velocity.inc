! sdpls/velocity.h

integer function sdpls_velocity_create_callback(dim, value, gradient, out) result(status)
    integer, intent(in) :: dim
    procedure(sdpls_velocity_fn) :: value
    procedure(sdpls_gradient_fn), optional :: gradient
    type(sdpls_velocity), intent(out) :: out
    type(c_funptr) :: c_gradient
    status = new_callbacks("sdpls_velocity_create_callback", dim, out%formula)
    if (status /= SDPLS_OK) return
    out%formula%value => value
    c_gradient = c_null_funptr
    if (present(gradient)) then
        out%formula%gradient => gradient
        c_gradient = c_funloc(call_gradient)
    end if
    status = c_sdpls_velocity_create_callback(c_integer(dim), c_funloc(call_value), c_gradient, &
        c_loc(out%formula), out%handle)
    if (status /= SDPLS_OK) call release_callbacks(out%formula)
end function

integer function sdpls_velocity_set_separable(velocity, factor) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    procedure(sdpls_factor_fn), optional :: factor
    type(c_funptr) :: c_factor
    c_factor = c_null_funptr
    if (present(factor) .and. associated(velocity%formula)) then
        velocity%formula%factor => factor
        c_factor = c_funloc(call_factor)
    end if
    status = c_sdpls_velocity_set_separable(velocity%handle, c_factor)
end function

integer function sdpls_velocity_set_thread_safe(velocity, safe) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    logical, intent(in) :: safe
    status = c_sdpls_velocity_set_thread_safe(velocity%handle, c_flag(safe))
end function

integer function sdpls_velocity_create_arrays(grid, placement, out) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: placement
    type(sdpls_velocity), intent(out) :: out
    status = c_sdpls_velocity_create_arrays(grid%handle, c_integer(placement), out%handle)
    if (status /= SDPLS_OK) return
    out%grid = grid
    out%on_faces = placement == SDPLS_AT_FACES
end function

integer function set_section(caller, setter, velocity, axis, array) result(status)
    character(*), intent(in) :: caller
    procedure(c_sdpls_velocity_set_component) :: setter
    type(sdpls_velocity), intent(in) :: velocity
    integer, intent(in) :: axis
    type(section), intent(in) :: array
    status = SDPLS_OK
    call check_axis(caller, axis, dim_of(velocity%grid), status)
    if (status == SDPLS_OK) &
        status = check_section(caller, velocity%grid, array, merge(axis, 0, velocity%on_faces))
    if (status == SDPLS_OK) &
        status = setter(velocity%handle, c_integer(axis - 1), array%first, array%strides)
end function

integer function set_component_2d(velocity, axis, array) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    integer, intent(in) :: axis
    real(c_double), pointer, intent(in) :: array(:, :)
    status = set_section("sdpls_velocity_set_component", c_sdpls_velocity_set_component, &
        velocity, axis, section_2d(array))
end function

integer function set_component_3d(velocity, axis, array) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    integer, intent(in) :: axis
    real(c_double), pointer, intent(in) :: array(:, :, :)
    status = set_section("sdpls_velocity_set_component", c_sdpls_velocity_set_component, &
        velocity, axis, section_3d(array))
end function

integer function set_end_component_2d(velocity, axis, array) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    integer, intent(in) :: axis
    real(c_double), pointer, intent(in) :: array(:, :)
    status = set_section("sdpls_velocity_set_end_component", c_sdpls_velocity_set_end_component, &
        velocity, axis, section_2d(array))
end function

integer function set_end_component_3d(velocity, axis, array) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    integer, intent(in) :: axis
    real(c_double), pointer, intent(in) :: array(:, :, :)
    status = set_section("sdpls_velocity_set_end_component", c_sdpls_velocity_set_end_component, &
        velocity, axis, section_3d(array))
end function

integer function sdpls_velocity_clear_end(velocity) result(status)
    type(sdpls_velocity), intent(in) :: velocity
    status = c_sdpls_velocity_clear_end(velocity%handle)
end function

subroutine sdpls_velocity_destroy(velocity)
    type(sdpls_velocity), intent(inout) :: velocity
    call c_sdpls_velocity_destroy(velocity%handle)
    call release_callbacks(velocity%formula)
    velocity = sdpls_velocity()
end subroutine
