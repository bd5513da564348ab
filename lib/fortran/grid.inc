! sdpls/grid.h

! 0 if the grid has not been created.
integer function dim_of(grid) result(dim)
    type(sdpls_grid), intent(in) :: grid
    dim = 0
    if (.not. c_associated(grid%handle)) return
    if (sdpls_grid_get_dim(grid, dim) /= SDPLS_OK) dim = 0
end function

integer function grid_create_int64(dim, cells, lower, upper, out) result(status)
    integer, intent(in) :: dim
    integer(c_int64_t), intent(in) :: cells(:)
    real(c_double), intent(in) :: lower(:), upper(:)
    type(sdpls_grid), intent(out) :: out
    status = SDPLS_OK
    if (dim <= 3) then
        call check_length("sdpls_grid_create", "upper", size(upper), dim, status)
        call check_length("sdpls_grid_create", "lower", size(lower), dim, status)
        call check_length("sdpls_grid_create", "cells", size(cells), dim, status)
    end if
    if (status == SDPLS_OK) &
        status = c_sdpls_grid_create(c_integer(dim), cells, lower, upper, out%handle)
end function

integer function grid_create_int(dim, cells, lower, upper, out) result(status)
    integer, intent(in) :: dim
    integer(c_int), intent(in) :: cells(:)
    real(c_double), intent(in) :: lower(:), upper(:)
    type(sdpls_grid), intent(out) :: out
    status = grid_create_int64(dim, int(cells, c_int64_t), lower, upper, out)
end function

! The faces of all axes stand in one array, as [x, y] or [x, y, z].
integer function rectilinear_int64(dim, cells, faces, out) result(status)
    integer, intent(in) :: dim
    integer(c_int64_t), intent(in) :: cells(:)
    real(c_double), intent(in) :: faces(:)
    type(sdpls_grid), intent(out) :: out
    character(*), parameter :: caller = "sdpls_grid_create_rectilinear"
    real(c_double), allocatable, target :: packed(:)
    type(c_ptr) :: starts(3)
    character(160) :: cause
    integer :: axis
    status = SDPLS_OK
    starts = c_null_ptr
    if (dim <= 3) call check_length(caller, "cells", size(cells), dim, status)
    if (status /= SDPLS_OK) return
    ! C refuses other dimensions and counts before it reads a face.
    if ((dim == 2 .or. dim == 3) .and. all(cells(:min(dim, size(cells))) >= 1)) then
        if (sum(min(cells(:dim), int(size(faces), c_int64_t)) + 1) /= size(faces)) then
            write (cause, "('faces has ', i0, ' entries; it needs ', a)") size(faces), &
                "cells(axis) + 1 for each axis in turn, as in [x, y]"
            status = fail(SDPLS_ERROR_ARGUMENT, caller, cause)
            return
        end if
        allocate (packed(size(faces)), stat=status)
        if (status /= 0) then
            status = fail(SDPLS_ERROR_MEMORY, caller, "there is no memory for the faces")
            return
        end if
        packed(:) = faces
        do axis = 1, dim
            starts(axis) = c_loc(packed(sum(cells(:axis - 1)) + axis))
        end do
    end if
    status = c_sdpls_grid_create_rectilinear(c_integer(dim), cells, starts, out%handle)
end function

integer function rectilinear_int(dim, cells, faces, out) result(status)
    integer, intent(in) :: dim
    integer(c_int), intent(in) :: cells(:)
    real(c_double), intent(in) :: faces(:)
    type(sdpls_grid), intent(out) :: out
    status = rectilinear_int64(dim, int(cells, c_int64_t), faces, out)
end function

integer function sdpls_grid_set_axisymmetric(grid, radial_axis) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: radial_axis
    status = c_sdpls_grid_set_axisymmetric(grid%handle, c_integer(radial_axis) - 1_c_int)
    call check_axis("sdpls_grid_set_axisymmetric", radial_axis, dim_of(grid), status)
end function

! Gives 0 if the grid is not axisymmetric.
integer function sdpls_grid_get_axisymmetric(grid, radial_axis) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(inout) :: radial_axis
    integer(c_int) :: found
    status = c_sdpls_grid_get_axisymmetric(grid%handle, found)
    if (status == SDPLS_OK) radial_axis = found + 1
end function

integer function sdpls_grid_get_faces(grid, axis, faces) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: axis
    real(c_double), intent(inout) :: faces(:)
    character(*), parameter :: caller = "sdpls_grid_get_faces"
    integer(c_int64_t) :: counts(3)
    real(c_double) :: least(3), greatest(3), steps(3)
    character(128) :: cause
    if (dim_of(grid) > 0) then
        status = c_sdpls_grid_get_extent(grid%handle, counts, least, greatest, steps)
        call check_axis(caller, axis, dim_of(grid), status)
        if (status /= SDPLS_OK) return
        if (size(faces) <= counts(axis)) then
            write (cause, "('faces has ', i0, ' entries; axis ', i0, ' has ', i0, ' faces')") &
                size(faces), axis, counts(axis) + 1
            status = fail(SDPLS_ERROR_ARGUMENT, caller, cause)
            return
        end if
    end if
    status = c_sdpls_grid_get_faces(grid%handle, c_integer(axis) - 1_c_int, faces)
end function

integer function sdpls_grid_set_boundary(grid, side, boundary) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: side, boundary
    status = c_sdpls_grid_set_boundary(grid%handle, c_integer(side), c_integer(boundary))
end function

integer function sdpls_grid_set_contact_angle(grid, side, radians) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: side
    real(c_double), intent(in) :: radians
    status = c_sdpls_grid_set_contact_angle(grid%handle, c_integer(side), radians)
end function

integer function sdpls_grid_set_contact_angle_function(grid, side, function) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: side
    procedure(sdpls_angle_fn), optional :: function
    status = c_sdpls_grid_set_contact_angle_function(grid%handle, c_integer(side), &
        angle_callback(dim_of(grid), function), angle_user(function))
end function

integer function sdpls_grid_clear_contact_angle(grid, side) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: side
    status = c_sdpls_grid_clear_contact_angle(grid%handle, c_integer(side))
end function

integer function sdpls_grid_set_threads(grid, threads) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(in) :: threads
    status = c_sdpls_grid_set_threads(grid%handle, c_integer(threads))
end function

integer function sdpls_grid_get_dim(grid, dim) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(inout) :: dim
    integer(c_int) :: found
    status = c_sdpls_grid_get_dim(grid%handle, found)
    if (status == SDPLS_OK) dim = found
end function

subroutine check_counts(caller, name, counts, length, status)
    character(*), intent(in) :: caller, name
    integer(c_int64_t), intent(in) :: counts(:)
    integer, intent(in) :: length
    integer, intent(inout) :: status
    if (any(counts > huge(0))) &
        status = fail(SDPLS_ERROR_ARGUMENT, caller, name // " cannot hold so large a number")
    call check_length(caller, name, length, size(counts), status)
end subroutine

integer function sdpls_grid_get_extent(grid, cells, lower, upper, spacing) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(inout), optional :: cells(:)
    real(c_double), intent(inout), optional :: lower(:), upper(:), spacing(:)
    character(*), parameter :: caller = "sdpls_grid_get_extent"
    integer(c_int64_t) :: counts(3)
    real(c_double) :: least(3), greatest(3), steps(3)
    integer :: dim
    dim = dim_of(grid)
    status = c_sdpls_grid_get_extent(grid%handle, counts, least, greatest, steps)
    if (present(cells)) call check_counts(caller, "cells", counts(:dim), size(cells), status)
    if (present(lower)) call check_length(caller, "lower", size(lower), dim, status)
    if (present(upper)) call check_length(caller, "upper", size(upper), dim, status)
    if (present(spacing)) call check_length(caller, "spacing", size(spacing), dim, status)
    if (present(cells) .and. status == SDPLS_OK) cells(:dim) = int(counts(:dim))
    call give_vector(least, dim, status, lower)
    call give_vector(greatest, dim, status, upper)
    call give_vector(steps, dim, status, spacing)
end function

integer function sdpls_grid_get_local_box(grid, first, cells) result(status)
    type(sdpls_grid), intent(in) :: grid
    integer, intent(inout), optional :: first(:), cells(:)
    character(*), parameter :: caller = "sdpls_grid_get_local_box"
    integer(c_int64_t) :: before(3), counts(3)
    integer :: dim
    dim = dim_of(grid)
    status = c_sdpls_grid_get_local_box(grid%handle, before, counts)
    if (present(first)) call check_counts(caller, "first", before(:dim) + 1, size(first), status)
    if (present(cells)) call check_counts(caller, "cells", counts(:dim), size(cells), status)
    if (present(first) .and. status == SDPLS_OK) first(:dim) = int(before(:dim) + 1)
    if (present(cells) .and. status == SDPLS_OK) cells(:dim) = int(counts(:dim))
end function

integer function sdpls_grid_get_instruction_set(grid, name) result(status)
    type(sdpls_grid), intent(in) :: grid
    character(:), allocatable, intent(inout) :: name
    type(c_ptr) :: text
    status = c_sdpls_grid_get_instruction_set(grid%handle, text)
    if (status == SDPLS_OK) call copy_string(text, name)
end function

subroutine sdpls_grid_destroy(grid)
    type(sdpls_grid), intent(inout) :: grid
    call c_sdpls_grid_destroy(grid%handle)
    grid = sdpls_grid()
end subroutine
