! sdpls/phase.h

integer function sdpls_field_extend(phi, known, values) result(status)
    type(sdpls_field), intent(in) :: phi, values
    integer, intent(in) :: known
    status = c_sdpls_field_extend(phi%handle, c_integer(known), values%handle)
end function
