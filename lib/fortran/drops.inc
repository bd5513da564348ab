! sdpls/drops.h

integer function sdpls_drops_create(phi, phase, out) result(status)
    type(sdpls_field), intent(in) :: phi
    integer, intent(in) :: phase
    type(sdpls_drops), intent(out) :: out
    status = c_sdpls_drops_create(phi%handle, c_integer(phase), out%handle)
    if (status == SDPLS_OK) out%dim = phi%dim
end function

integer function sdpls_drops_get_count(drops, count) result(status)
    type(sdpls_drops), intent(in) :: drops
    integer(c_int64_t), intent(inout) :: count
    status = c_sdpls_drops_get_count(drops%handle, count)
end function

! Drops count from 1, as their labels do.
integer function drops_get_int64(drops, index, volume, area, centroid) result(status)
    type(sdpls_drops), intent(in) :: drops
    integer(c_int64_t), intent(in) :: index
    real(c_double), intent(inout), optional :: volume, area, centroid(:)
    real(c_double) :: found_volume, found_area, found_centroid(3)
    integer(c_int64_t) :: count
    character(128) :: cause
    status = c_sdpls_drops_get(drops%handle, max(index, 0_c_int64_t) - 1, found_volume, &
        found_area, found_centroid)
    if (status /= SDPLS_OK .and. drops%dim > 0) then
        status = c_sdpls_drops_get_count(drops%handle, count)
        write (cause, "('index = ', i0, '; in Fortran the drops are 1 to ', i0)") index, count
        status = fail(SDPLS_ERROR_ARGUMENT, "sdpls_drops_get", cause)
    end if
    if (present(centroid)) &
        call check_length("sdpls_drops_get", "centroid", size(centroid), drops%dim, status)
    call give_number(found_volume, status, volume)
    call give_number(found_area, status, area)
    call give_vector(found_centroid, drops%dim, status, centroid)
end function

integer function drops_get_int(drops, index, volume, area, centroid) result(status)
    type(sdpls_drops), intent(in) :: drops
    integer(c_int), intent(in) :: index
    real(c_double), intent(inout), optional :: volume, area, centroid(:)
    status = drops_get_int64(drops, int(index, c_int64_t), volume, area, centroid)
end function

integer function sdpls_drops_get_labels(drops, out) result(status)
    type(sdpls_drops), intent(in) :: drops
    type(sdpls_field), intent(in) :: out
    status = c_sdpls_drops_get_labels(drops%handle, out%handle)
end function

subroutine sdpls_drops_destroy(drops)
    type(sdpls_drops), intent(inout) :: drops
    call c_sdpls_drops_destroy(drops%handle)
    drops = sdpls_drops()
end subroutine
