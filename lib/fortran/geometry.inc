! sdpls/geometry.h

integer function sdpls_field_volume(phi, volume) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(inout) :: volume
    status = c_sdpls_field_volume(phi%handle, volume)
end function

integer function sdpls_field_area(phi, area) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(inout) :: area
    status = c_sdpls_field_area(phi%handle, area)
end function

integer function sdpls_field_centroid(phi, centroid) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(inout) :: centroid(:)
    real(c_double) :: found(3)
    status = c_sdpls_field_centroid(phi%handle, found)
    call check_length("sdpls_field_centroid", "centroid", size(centroid), phi%dim, status)
    call give_vector(found, phi%dim, status, centroid)
end function

integer function sdpls_field_gradient_error(phi, rms, largest) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(inout), optional :: rms, largest
    real(c_double) :: found_rms, found_largest
    status = c_sdpls_field_gradient_error(phi%handle, found_rms, found_largest)
    call give_number(found_rms, status, rms)
    call give_number(found_largest, status, largest)
end function

integer function sdpls_field_fraction(phi, out) result(status)
    type(sdpls_field), intent(in) :: phi, out
    status = c_sdpls_field_fraction(phi%handle, out%handle)
end function

integer function sdpls_field_curvature(phi, out) result(status)
    type(sdpls_field), intent(in) :: phi, out
    status = c_sdpls_field_curvature(phi%handle, out%handle)
end function

integer function sdpls_field_normal(phi, out) result(status)
    type(sdpls_field), intent(in) :: phi, out(:)
    status = c_sdpls_field_normal(phi%handle, handles_of(out))
    call check_length("sdpls_field_normal", "out", size(out), phi%dim, status)
end function

integer function sdpls_field_heaviside(phi, width, out) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: width
    type(sdpls_field), intent(in) :: out
    status = c_sdpls_field_heaviside(phi%handle, width, out%handle)
end function

integer function sdpls_field_delta(phi, width, out) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: width
    type(sdpls_field), intent(in) :: out
    status = c_sdpls_field_delta(phi%handle, width, out%handle)
end function

integer function sdpls_field_crossing(phi, axis, out) result(status)
    type(sdpls_field), intent(in) :: phi, out
    integer, intent(in) :: axis
    status = c_sdpls_field_crossing(phi%handle, c_integer(max(axis, 0) - 1), out%handle)
    call check_axis("sdpls_field_crossing", axis, phi%dim, status)
end function

integer function sdpls_geometry_create(phi, out) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_geometry), intent(out) :: out
    status = c_sdpls_geometry_create(phi%handle, out%handle)
    if (status == SDPLS_OK) out%dim = phi%dim
end function

! A quantity without an axis takes 0, as in C, or the first axis. Without `out`, it is removed.
integer function sdpls_geometry_set_output(geometry, quantity, axis, out) result(status)
    type(sdpls_geometry), intent(in) :: geometry
    integer, intent(in) :: quantity, axis
    type(sdpls_field), intent(in), optional :: out
    type(c_ptr) :: field
    status = SDPLS_OK
    field = c_null_ptr
    if (present(out)) then
        field = out%handle
        if (.not. c_associated(field)) status = fail(SDPLS_ERROR_ARGUMENT, &
            "sdpls_geometry_set_output", "out has not been created")
    end if
    if (quantity == SDPLS_QUANTITY_CROSSING .or. quantity == SDPLS_QUANTITY_NORMAL) then
        call check_axis("sdpls_geometry_set_output", axis, geometry%dim, status)
        if (status == SDPLS_OK) status = c_sdpls_geometry_set_output(geometry%handle, &
            c_integer(quantity), c_integer(max(axis, 0) - 1), field)
    else if (status == SDPLS_OK) then
        status = c_sdpls_geometry_set_output(geometry%handle, c_integer(quantity), &
            c_integer(merge(0, axis, axis == 1)), field)
    end if
end function

integer function sdpls_geometry_set_width(geometry, width) result(status)
    type(sdpls_geometry), intent(in) :: geometry
    real(c_double), intent(in) :: width
    status = c_sdpls_geometry_set_width(geometry%handle, width)
end function

integer function sdpls_geometry_update(geometry) result(status)
    type(sdpls_geometry), intent(in) :: geometry
    status = c_sdpls_geometry_update(geometry%handle)
end function

subroutine sdpls_geometry_destroy(geometry)
    type(sdpls_geometry), intent(inout) :: geometry
    call c_sdpls_geometry_destroy(geometry%handle)
    geometry = sdpls_geometry()
end subroutine
