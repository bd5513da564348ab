! sdpls/stepper.h

integer function sdpls_stepper_create(phi, velocity, source, scheme, out) result(status)
    type(sdpls_field), intent(in) :: phi
    type(sdpls_velocity), intent(in) :: velocity
    type(sdpls_source), intent(in), optional :: source
    integer, intent(in) :: scheme
    type(sdpls_stepper), intent(out) :: out
    type(sdpls_source) :: chosen
    if (present(source)) chosen = source
    status = new_callbacks("sdpls_stepper_create", phi%dim, out%own)
    if (status == SDPLS_OK) status = c_sdpls_stepper_create(phi%handle, velocity%handle, &
        chosen%handle, c_integer(scheme), out%handle)
    if (status /= SDPLS_OK) then
        call release_callbacks(out%own)
    else if (associated(velocity%formula)) then
        out%formula => velocity%formula
        out%formula%holders = out%formula%holders + 1
    end if
end function

integer function sdpls_stepper_set_threads(stepper, threads) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    integer, intent(in) :: threads
    status = c_sdpls_stepper_set_threads(stepper%handle, c_integer(threads))
end function

integer function sdpls_stepper_set_band(stepper, cells) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    integer, intent(in) :: cells
    status = c_sdpls_stepper_set_band(stepper%handle, c_integer(cells))
end function

integer function sdpls_stepper_set_wall_band(stepper, width) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: width
    status = c_sdpls_stepper_set_wall_band(stepper%handle, width)
end function

integer function sdpls_stepper_set_conservative(stepper, on) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    logical, intent(in) :: on
    status = c_sdpls_stepper_set_conservative(stepper%handle, c_flag(on))
end function

integer function sdpls_stepper_set_least_piece(stepper, cells) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: cells
    status = c_sdpls_stepper_set_least_piece(stepper%handle, cells)
end function

integer function sdpls_stepper_get_remainders(stepper, handed_over, unplaced) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(inout), optional :: handed_over, unplaced
    real(c_double) :: volumes(2)
    status = c_sdpls_stepper_get_remainders(stepper%handle, volumes(1), volumes(2))
    if (status /= SDPLS_OK) return
    if (present(handed_over)) handed_over = volumes(1)
    if (present(unplaced)) unplaced = volumes(2)
end function

integer function sdpls_stepper_set_exclusive(stepper, exclusive) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    logical, intent(in) :: exclusive
    status = c_sdpls_stepper_set_exclusive(stepper%handle, c_flag(exclusive))
end function

integer function sdpls_stepper_set_cfl(stepper, cfl) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: cfl
    status = c_sdpls_stepper_set_cfl(stepper%handle, cfl)
end function

integer function sdpls_stepper_set_dt_limit(stepper, dt) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: dt
    status = c_sdpls_stepper_set_dt_limit(stepper%handle, dt)
end function

integer function set_step_limit_int64(stepper, steps) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    integer(c_int64_t), intent(in) :: steps
    status = c_sdpls_stepper_set_step_limit(stepper%handle, steps)
end function

integer function set_step_limit_int(stepper, steps) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    integer(c_int), intent(in) :: steps
    status = set_step_limit_int64(stepper, int(steps, c_int64_t))
end function

integer function sdpls_stepper_set_monitor(stepper, monitor) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    procedure(sdpls_monitor_fn), optional :: monitor
    if (present(monitor) .and. associated(stepper%own)) then
        stepper%own%monitor => monitor
        status = &
            c_sdpls_stepper_set_monitor(stepper%handle, c_funloc(call_monitor), c_loc(stepper%own))
    else
        status = c_sdpls_stepper_set_monitor(stepper%handle, c_null_funptr, c_null_ptr)
    end if
end function

integer function sdpls_stepper_set_inflow(stepper, side, inflow) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    integer, intent(in) :: side
    procedure(sdpls_inflow_fn), optional :: inflow
    if (present(inflow) .and. associated(stepper%own) .and. side >= 0 .and. side <= 5) then
        status = c_sdpls_stepper_set_inflow(stepper%handle, c_integer(side), &
            c_funloc(call_inflow), c_loc(stepper%own%inflows(side)))
        if (status /= SDPLS_OK) return
        stepper%own%inflows(side)%dim = stepper%own%dim
        stepper%own%inflows(side)%phi => inflow
    else
        status = &
            c_sdpls_stepper_set_inflow(stepper%handle, c_integer(side), c_null_funptr, c_null_ptr)
    end if
end function

recursive integer function sdpls_stepper_max_dt(stepper, t, dt) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: t
    real(c_double), intent(inout) :: dt
    status = c_sdpls_stepper_max_dt(stepper%handle, t, dt)
end function

recursive integer function sdpls_stepper_step(stepper, t, dt) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: t, dt
    status = c_sdpls_stepper_step(stepper%handle, t, dt)
end function

recursive integer function sdpls_stepper_advance(stepper, start, end) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    real(c_double), intent(in) :: start, end
    status = c_sdpls_stepper_advance(stepper%handle, start, end)
end function

integer function sdpls_stepper_get_work(stepper, steps, cell_steps, bytes) result(status)
    type(sdpls_stepper), intent(in) :: stepper
    integer(c_int64_t), intent(inout), optional :: steps, cell_steps, bytes
    integer(c_int64_t) :: counts(3)
    status = c_sdpls_stepper_get_work(stepper%handle, counts(1), counts(2), counts(3))
    if (status /= SDPLS_OK) return
    if (present(steps)) steps = counts(1)
    if (present(cell_steps)) cell_steps = counts(2)
    if (present(bytes)) bytes = counts(3)
end function

subroutine sdpls_stepper_destroy(stepper)
    type(sdpls_stepper), intent(inout) :: stepper
    call c_sdpls_stepper_destroy(stepper%handle)
    call release_callbacks(stepper%formula)
    call release_callbacks(stepper%own)
    stepper = sdpls_stepper()
end subroutine
