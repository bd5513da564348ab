! sdpls/phase.h

integer function sdpls_field_extend(phi, known, values) result(status)
    type(sdpls_field), intent(in) :: phi, values
    integer, intent(in) :: known
    status = c_sdpls_field_extend(phi%handle, c_integer(known), values%handle)
end function

integer function sdpls_stepper_set_normal_speed(stepper, speed) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    type(sdpls_field), intent(in), optional :: speed
    type(c_ptr) :: handle
    handle = c_null_ptr
    if (present(speed)) handle = speed%handle
    status = c_sdpls_stepper_set_normal_speed(stepper%handle, handle)
end function
