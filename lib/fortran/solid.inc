! sdpls/solid.h

integer function sdpls_field_set_solid(phi, solid, radians) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_field), intent(in), optional :: solid
    real(c_double), intent(in), optional :: radians
    type(c_ptr) :: handle
    real(c_double) :: angle
    handle = c_null_ptr
    angle = 0
    if (present(solid)) handle = solid%handle
    if (present(radians)) angle = radians
    if (present(solid) .and. .not. c_associated(handle)) then
        status = fail(SDPLS_ERROR_ARGUMENT, "sdpls_field_set_solid", &
            "solid is no field; leave it out to remove phi's solid")
    else
        status = c_sdpls_field_set_solid(phi%handle, handle, angle)
    end if
end function

integer function sdpls_field_set_solid_angle_function(phi, function) result(status)
    type(sdpls_field), intent(in) :: phi
    procedure(sdpls_angle_fn), optional :: function
    status = c_sdpls_field_set_solid_angle_function(phi%handle, angle_callback(phi%dim, function), &
        angle_user(function))
end function

!> Allocates the results, as sdpls_field_contact_points does.
integer function sdpls_field_solid_contact_points(phi, points, angles) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), allocatable, intent(inout), optional :: points(:, :), angles(:)
    status = list_contact_points("sdpls_field_solid_contact_points", phi, points, angles)
end function
