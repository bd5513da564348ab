! Finds the first element and the strides of an array section from its elements' addresses.
!
! Sections arrive as pointers with intent(in). The compiler must then refuse an array without the
! target attribute, an expression and a vector subscript, where it might otherwise pass a copy.
!
! Addresses are taken from a new section of all of the pointer, since gfortran 8 gives the pointer
! itself a wrong offset. Given cells(:, :)%phi, gfortran passes the address of cells(1, 1) instead.
! Such a pointer is not associated with that new section, which gives it away.

type(section) function section_2d(array) result(found)
    real(c_double), pointer, intent(in) :: array(:, :)
    real(c_double), pointer :: whole(:, :)
    integer(c_int64_t) :: next(2)
    found = section(rank=2, extents=0)
    if (.not. associated(array)) return
    found%extents = [shape(array, c_int64_t), 1_c_int64_t]
    if (any(found%extents == 0)) return
    whole => array(lbound(array, 1):ubound(array, 1), :)
    found%is_sound = associated(array, whole)
    next = min(found%extents(:2), 2_c_int64_t)
    call measure(found, c_loc(whole(1, 1)), [c_loc(whole(next(1), 1)), c_loc(whole(1, next(2)))])
end function

type(section) function section_3d(array) result(found)
    real(c_double), pointer, intent(in) :: array(:, :, :)
    real(c_double), pointer :: whole(:, :, :)
    integer(c_int64_t) :: next(3)
    found = section(rank=3, extents=0)
    if (.not. associated(array)) return
    found%extents = shape(array, c_int64_t)
    if (any(found%extents == 0)) return
    whole => array(lbound(array, 1):ubound(array, 1), :, :)
    found%is_sound = associated(array, whole)
    next = min(found%extents, 2_c_int64_t)
    call measure(found, c_loc(whole(1, 1, 1)), &
        [c_loc(whole(next(1), 1, 1)), c_loc(whole(1, next(2), 1)), c_loc(whole(1, 1, next(3)))])
end function

subroutine measure(found, first, neighbours)
    type(section), intent(inout) :: found
    type(c_ptr), intent(in) :: first, neighbours(:)
    integer(c_intptr_t), parameter :: element = storage_size(0.0_c_double) / 8
    integer(c_intptr_t) :: bytes
    integer :: axis
    found%first = first
    do axis = 1, size(neighbours)
        bytes = transfer(neighbours(axis), bytes) - transfer(first, bytes)
        if (bytes /= 0) found%strides(axis) = bytes / element
        if (mod(bytes, element) /= 0) found%whole_elements = .false.
    end do
end subroutine

! The section must have this rank's cells, and one more value along `face_axis` unless that is 0.
integer function check_section(caller, grid, array, face_axis) result(status)
    character(*), intent(in) :: caller
    type(sdpls_grid), intent(in) :: grid
    type(section), intent(in) :: array
    integer, intent(in) :: face_axis
    character(*), parameter :: shape_format = "('(', *(i0, :, ', '))"
    character(72) :: given, needed
    integer(c_int64_t) :: first(3), cells(3)
    integer :: dim
    status = SDPLS_OK
    dim = dim_of(grid)
    if (dim == 0) return
    cells = 1
    status = c_sdpls_grid_get_local_box(grid%handle, first, cells)
    if (any(cells == 0)) return
    if (face_axis > 0) cells(face_axis) = cells(face_axis) + 1
    if (array%rank /= dim .or. any(array%extents /= cells)) then
        write (given, shape_format) array%extents(:array%rank)
        write (needed, shape_format) cells(:dim)
        status = fail(SDPLS_ERROR_ARGUMENT, caller, "the array has the shape " // trim(given) // &
            "), but this rank needs " // trim(needed) // "); pass the section without its halos")
    else if (.not. array%is_sound) then
        status = fail(SDPLS_ERROR_ARGUMENT, caller, "this compiler passes a component such as " // &
            "cells(:, :)%phi wrongly; point an array pointer at it, and pass that pointer")
    else if (.not. array%whole_elements) then
        status = fail(SDPLS_ERROR_ARGUMENT, caller, &
            "the array's elements are not a multiple of 8 bytes apart")
    end if
end function
