! The functions that C calls back. They give the host's procedures Fortran's view of the arrays.

integer function new_callbacks(caller, dim, out) result(status)
    character(*), intent(in) :: caller
    integer, intent(in) :: dim
    type(callbacks), pointer, intent(out) :: out
    allocate (out, stat=status)
    if (status == 0) then
        out%dim = dim
    else
        out => null()
        status = fail(SDPLS_ERROR_MEMORY, caller, "out of memory")
    end if
end function

subroutine release_callbacks(held)
    type(callbacks), pointer, intent(inout) :: held
    if (.not. associated(held)) return
    held%holders = held%holders - 1
    if (held%holders == 0) deallocate (held)
    held => null()
end subroutine

recursive integer(c_int) function call_field(user, n, x, out) bind(C, name="")
    type(c_ptr), value :: user
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n, *)
    real(c_double), intent(out) :: out(n)
    type(callbacks), pointer :: host
    call c_f_pointer(user, host)
    call_field = c_integer(host%field(x(:, :host%dim), out))
end function

recursive integer(c_int) function call_value(user, t, n, x, out) bind(C, name="")
    type(c_ptr), value :: user
    real(c_double), value :: t
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n, *)
    real(c_double), intent(inout) :: out(n, *)
    type(callbacks), pointer :: host
    call c_f_pointer(user, host)
    call_value = c_integer(host%value(t, x(:, :host%dim), out(:, :host%dim)))
end function

recursive integer(c_int) function call_gradient(user, t, n, x, out) bind(C, name="")
    type(c_ptr), value :: user, out
    real(c_double), value :: t
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n, *)
    type(callbacks), pointer :: host
    real(c_double), pointer :: gradient(:, :, :)
    real(c_double) :: entry
    integer(c_size_t) :: i
    integer :: a, b
    call c_f_pointer(user, host)
    call c_f_pointer(out, gradient, [n, int(host%dim, c_size_t), int(host%dim, c_size_t)])
    call_gradient = c_integer(host%gradient(t, x(:, :host%dim), gradient))
    ! C's matrix is the transpose.
    do a = 2, host%dim
        do b = 1, a - 1
            do i = 1, n
                entry = gradient(i, a, b)
                gradient(i, a, b) = gradient(i, b, a)
                gradient(i, b, a) = entry
            end do
        end do
    end do
end function

recursive real(c_double) function call_factor(user, t) bind(C, name="")
    type(c_ptr), value :: user
    real(c_double), value :: t
    type(callbacks), pointer :: host
    call c_f_pointer(user, host)
    call_factor = host%factor(t)
end function

recursive integer(c_int) function call_monitor(user, t, dt) bind(C, name="")
    type(c_ptr), value :: user
    real(c_double), value :: t, dt
    type(callbacks), pointer :: host
    call c_f_pointer(user, host)
    call_monitor = c_integer(host%monitor(t, dt))
end function

recursive integer(c_int) function call_inflow(user, t, n, x, phi) bind(C, name="")
    type(c_ptr), value :: user
    real(c_double), value :: t
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n, *)
    real(c_double), intent(out) :: phi(n)
    type(side_inflow), pointer :: inflow
    call c_f_pointer(user, inflow)
    call_inflow = c_integer(inflow%phi(t, x(:, :inflow%dim), phi))
end function

! A grid outlives its Fortran handle, which therefore cannot own a law. So `user` holds the bits of
! the procedure pointer itself, and each dimension has its own callback.
type(c_ptr) function angle_user(function)
    procedure(sdpls_angle_fn), optional :: function
    type(angle_law) :: law
    if (present(function)) law%wanted => function
    angle_user = transfer(law, c_null_ptr)
end function

type(c_funptr) function angle_callback(dim, function)
    integer, intent(in) :: dim
    procedure(sdpls_angle_fn), optional :: function
    angle_callback = c_null_funptr
    if (present(function) .and. dim == 2) angle_callback = c_funloc(call_angle_2d)
    if (present(function) .and. dim == 3) angle_callback = c_funloc(call_angle_3d)
end function

recursive integer(c_int) function call_angle(user, x, measured, wanted)
    type(c_ptr), intent(in) :: user
    real(c_double), intent(in) :: x(:, :), measured(:)
    real(c_double), intent(inout) :: wanted(:)
    type(angle_law) :: law
    law = transfer(user, law)
    call_angle = c_integer(law%wanted(x, measured, wanted))
end function

recursive integer(c_int) function call_angle_2d(user, n, x, measured, wanted) bind(C, name="")
    type(c_ptr), value :: user
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n, 2), measured(n)
    real(c_double), intent(inout) :: wanted(n)
    call_angle_2d = call_angle(user, x, measured, wanted)
end function

recursive integer(c_int) function call_angle_3d(user, n, x, measured, wanted) bind(C, name="")
    type(c_ptr), value :: user
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n, 3), measured(n)
    real(c_double), intent(inout) :: wanted(n)
    call_angle_3d = call_angle(user, x, measured, wanted)
end function
