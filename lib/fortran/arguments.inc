! Strings, messages, and the checks of what only Fortran knows: the sizes of arrays.
!
! No rank may leave a collective call alone. So a wrapper hands a bad argument on in a form that C
! refuses on all ranks, and afterwards puts the true cause into the message.

! A number beyond C's int becomes the nearest one within it, so that it cannot wrap into a valid one.
pure integer(c_int) function c_integer(number)
    integer, intent(in) :: number
    integer, parameter :: largest = huge(0_c_int)
    c_integer = int(max(-largest, min(number, largest)), c_int)
end function

pure integer(c_int) function c_flag(flag)
    logical, intent(in) :: flag
    c_flag = merge(1_c_int, 0_c_int, flag)
end function

function sdpls_last_error() result(message)
    character(:), allocatable :: message
    call copy_string(c_sdpls_last_error(), message)
end function

function sdpls_version() result(version)
    character(:), allocatable :: version
    call copy_string(c_sdpls_version(), version)
end function

subroutine copy_string(from, to)
    type(c_ptr), intent(in) :: from
    character(:), allocatable, intent(out) :: to
    interface
        pure integer(c_size_t) function strlen(text) bind(C)
            import
            type(c_ptr), value :: text
        end function
    end interface
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(from, letters, [strlen(from)])
    allocate (character(size(letters)) :: to)
    do i = 1, size(letters)
        to(i:i) = letters(i)
    end do
end subroutine

integer function fail(status, caller, cause)
    integer, intent(in) :: status
    character(*), intent(in) :: caller, cause
    interface
        integer(c_int) function sdpls_private_fail(status, caller, cause) bind(C)
            import
            integer(c_int), value :: status
            character(kind=c_char), intent(in) :: caller(*), cause(*)
        end function
    end interface
    fail = sdpls_private_fail(c_integer(status), caller // c_null_char, trim(cause) // c_null_char)
end function

! Replaces the status if an array has fewer entries than there are axes.
subroutine check_length(caller, name, length, dim, status)
    character(*), intent(in) :: caller, name
    integer, intent(in) :: length, dim
    integer, intent(inout) :: status
    character(128) :: cause
    if (length >= dim) return
    write (cause, "(a, ' has ', i0, ' entries; it needs one for each of the ', i0, ' axes')") &
        name, length, dim
    status = fail(SDPLS_ERROR_ARGUMENT, caller, cause)
end subroutine

! Replaces the status if there is no such axis. A dim of 0 stands for a handle that C refuses.
subroutine check_axis(caller, axis, dim, status)
    character(*), intent(in) :: caller
    integer, intent(in) :: axis, dim
    integer, intent(inout) :: status
    character(128) :: cause
    if (dim == 0 .or. (axis >= 1 .and. axis <= dim)) return
    write (cause, "('axis = ', i0, '; in Fortran the axes are 1 to ', i0)") axis, dim
    status = fail(SDPLS_ERROR_ARGUMENT, caller, cause)
end subroutine

! Three entries, with NaN for those that are missing.
pure function padded(vector)
    real(c_double), intent(in) :: vector(:)
    real(c_double) :: padded(3)
    padded = transfer(-1_c_int64_t, 0.0_c_double)
    padded(:min(size(vector), 3)) = vector(:min(size(vector), 3))
end function

! Three handles, with NULL for those that are missing.
function handles_of(fields) result(handles)
    type(sdpls_field), intent(in) :: fields(:)
    type(c_ptr) :: handles(3)
    integer :: axis
    handles = c_null_ptr
    do axis = 1, min(size(fields), 3)
        handles(axis) = fields(axis)%handle
    end do
end function

subroutine give_vector(from, dim, status, to)
    real(c_double), intent(in) :: from(3)
    integer, intent(in) :: dim, status
    real(c_double), intent(inout), optional :: to(:)
    if (present(to) .and. status == SDPLS_OK) to(:dim) = from(:dim)
end subroutine

subroutine give_number(from, status, to)
    real(c_double), intent(in) :: from
    integer, intent(in) :: status
    real(c_double), intent(inout), optional :: to
    if (present(to) .and. status == SDPLS_OK) to = from
end subroutine
