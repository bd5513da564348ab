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
