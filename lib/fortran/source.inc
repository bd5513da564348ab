! sdpls/source.h

integer function sdpls_source_create(kind, out) result(status)
    integer, intent(in) :: kind
    type(sdpls_source), intent(out) :: out
    status = c_sdpls_source_create(c_integer(kind), out%handle)
end function

integer function sdpls_source_set_cutoff(source, w1, w2) result(status)
    type(sdpls_source), intent(in) :: source
    real(c_double), intent(in) :: w1, w2
    status = c_sdpls_source_set_cutoff(source%handle, w1, w2)
end function

subroutine sdpls_source_destroy(source)
    type(sdpls_source), intent(inout) :: source
    call c_sdpls_source_destroy(source%handle)
    source = sdpls_source()
end subroutine
