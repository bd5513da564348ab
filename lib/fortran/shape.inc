! sdpls/shape.h

integer function sdpls_field_set_sphere(phi, centre, radius) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: centre(:), radius
    status = c_sdpls_field_set_sphere(phi%handle, padded(centre), radius)
    call check_length("sdpls_field_set_sphere", "centre", size(centre), phi%dim, status)
end function

integer function sdpls_field_set_plane(phi, point, normal) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: point(:), normal(:)
    status = c_sdpls_field_set_plane(phi%handle, padded(point), padded(normal))
    call check_length("sdpls_field_set_plane", "normal", size(normal), phi%dim, status)
    call check_length("sdpls_field_set_plane", "point", size(point), phi%dim, status)
end function

integer function sdpls_field_union(phi, other) result(status)
    type(sdpls_field), intent(in) :: phi, other
    status = c_sdpls_field_union(phi%handle, other%handle)
end function

integer function sdpls_field_intersection(phi, other) result(status)
    type(sdpls_field), intent(in) :: phi, other
    status = c_sdpls_field_intersection(phi%handle, other%handle)
end function

integer function sdpls_field_difference(phi, other) result(status)
    type(sdpls_field), intent(in) :: phi, other
    status = c_sdpls_field_difference(phi%handle, other%handle)
end function

integer function sdpls_field_redistance(phi) result(status)
    type(sdpls_field), intent(in) :: phi
    status = c_sdpls_field_redistance(phi%handle)
end function

integer function sdpls_field_redistance_band(phi, cells) result(status)
    type(sdpls_field), intent(in) :: phi
    integer, intent(in) :: cells
    status = c_sdpls_field_redistance_band(phi%handle, c_integer(cells))
end function

integer function sdpls_field_correct_volume(phi, volume) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: volume
    status = c_sdpls_field_correct_volume(phi%handle, volume)
end function
