! sdpls/field.h

integer function sdpls_field_create(grid, out) result(status)
    type(sdpls_grid), intent(in) :: grid
    type(sdpls_field), intent(out) :: out
    type(c_ptr) :: values
    integer(c_int64_t) :: first(3), cells(3)
    integer(c_intptr_t) :: strides(3)
    status = c_sdpls_field_create(grid%handle, out%handle)
    if (status == SDPLS_OK) status = c_sdpls_field_get_data(out%handle, values, strides)
    if (status == SDPLS_OK) status = c_sdpls_grid_get_local_box(grid%handle, first, cells)
    if (status /= SDPLS_OK) return
    out%grid = grid
    out%dim = dim_of(grid)
    if (out%dim == 2) call c_f_pointer(values, out%values_2d, cells(:2))
    if (out%dim == 3) call c_f_pointer(values, out%values_3d, cells)
end function

integer function wrap_section(grid, array, out) result(status)
    type(sdpls_grid), intent(in) :: grid
    type(section), intent(in) :: array
    type(sdpls_field), intent(out) :: out
    status = check_section("sdpls_field_wrap", grid, array, 0)
    if (status == SDPLS_OK) &
        status = c_sdpls_field_wrap(grid%handle, array%first, array%strides, out%handle)
    if (status /= SDPLS_OK) return
    out%grid = grid
    out%dim = dim_of(grid)
end function

integer function field_wrap_2d(grid, array, out) result(status)
    type(sdpls_grid), intent(in) :: grid
    real(c_double), pointer, intent(in) :: array(:, :)
    type(sdpls_field), intent(out) :: out
    status = wrap_section(grid, section_2d(array), out)
    if (status /= SDPLS_OK .or. .not. associated(array)) return
    ! A new section with the same bounds; sections.inc has the reason.
    out%values_2d(lbound(array, 1):, lbound(array, 2):) => &
        array(lbound(array, 1):ubound(array, 1), :)
end function

integer function field_wrap_3d(grid, array, out) result(status)
    type(sdpls_grid), intent(in) :: grid
    real(c_double), pointer, intent(in) :: array(:, :, :)
    type(sdpls_field), intent(out) :: out
    status = wrap_section(grid, section_3d(array), out)
    if (status /= SDPLS_OK .or. .not. associated(array)) return
    out%values_3d(lbound(array, 1):, lbound(array, 2):, lbound(array, 3):) => &
        array(lbound(array, 1):ubound(array, 1), :, :)
end function

integer function check_data_rank(field, rank) result(status)
    type(sdpls_field), intent(in) :: field
    integer, intent(in) :: rank
    status = SDPLS_OK
    if (field%dim == 0) then
        status = fail(SDPLS_ERROR_ARGUMENT, "sdpls_field_get_data", "field is NULL")
    else if (field%dim /= rank) then
        status = fail(SDPLS_ERROR_ARGUMENT, "sdpls_field_get_data", &
            "the pointer must have as many dimensions as the grid")
    end if
end function

integer function field_get_data_2d(field, array) result(status)
    type(sdpls_field), intent(in) :: field
    real(c_double), pointer, intent(inout) :: array(:, :)
    status = check_data_rank(field, 2)
    if (status == SDPLS_OK) array => field%values_2d
end function

integer function field_get_data_3d(field, array) result(status)
    type(sdpls_field), intent(in) :: field
    real(c_double), pointer, intent(inout) :: array(:, :, :)
    status = check_data_rank(field, 3)
    if (status == SDPLS_OK) array => field%values_3d
end function

recursive integer function sdpls_field_fill(field, function) result(status)
    type(sdpls_field), intent(in) :: field
    procedure(sdpls_field_fn) :: function
    type(callbacks), target :: host
    host%dim = field%dim
    host%field => function
    status = c_sdpls_field_fill(field%handle, c_funloc(call_field), c_loc(host))
end function

integer function sdpls_field_copy(from, to) result(status)
    type(sdpls_field), intent(in) :: from, to
    status = c_sdpls_field_copy(from%handle, to%handle)
end function

subroutine sdpls_field_destroy(field)
    type(sdpls_field), intent(inout) :: field
    call c_sdpls_field_destroy(field%handle)
    field = sdpls_field()
end subroutine
