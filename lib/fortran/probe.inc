! sdpls/probe.h

integer function sdpls_field_probe(phi, point, value, gradient, normal, curvature) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: point(:)
    real(c_double), intent(inout), optional :: value, gradient(:), normal(:), curvature
    character(*), parameter :: caller = "sdpls_field_probe"
    real(c_double) :: found_value, found_gradient(3), found_normal(3), found_curvature
    status = c_sdpls_field_probe(phi%handle, padded(point), found_value, found_gradient, &
        found_normal, found_curvature)
    if (present(normal)) call check_length(caller, "normal", size(normal), phi%dim, status)
    if (present(gradient)) call check_length(caller, "gradient", size(gradient), phi%dim, status)
    call check_length(caller, "point", size(point), phi%dim, status)
    call give_number(found_value, status, value)
    call give_vector(found_gradient, phi%dim, status, gradient)
    call give_vector(found_normal, phi%dim, status, normal)
    call give_number(found_curvature, status, curvature)
end function

integer function sdpls_field_contact_point(phi, side, guess, point, angle, curvature, &
    gradient_norm) result(status)
    type(sdpls_field), intent(in) :: phi
    integer, intent(in) :: side
    real(c_double), intent(in) :: guess(:)
    real(c_double), intent(inout), optional :: point(:), angle, curvature, gradient_norm
    character(*), parameter :: caller = "sdpls_field_contact_point"
    real(c_double) :: found_point(3), found_angle, found_curvature, found_norm
    status = c_sdpls_field_contact_point(phi%handle, c_integer(side), padded(guess), &
        found_point, found_angle, found_curvature, found_norm)
    if (present(point)) call check_length(caller, "point", size(point), phi%dim, status)
    call check_length(caller, "guess", size(guess), phi%dim, status)
    call give_vector(found_point, phi%dim, status, point)
    call give_number(found_angle, status, angle)
    call give_number(found_curvature, status, curvature)
    call give_number(found_norm, status, gradient_norm)
end function

!> Allocates the results, so there is no capacity and no count. Point i is points(:, i).
integer function sdpls_field_contact_points(phi, side, points, angles) result(status)
    type(sdpls_field), intent(in) :: phi
    integer, intent(in) :: side
    real(c_double), allocatable, intent(inout), optional :: points(:, :), angles(:)
    status = list_contact_points("sdpls_field_contact_points", phi, points, angles, side)
end function

! Without a side, those on the solid.
integer function list_contact_points(caller, phi, points, angles, side) result(status)
    character(*), intent(in) :: caller
    type(sdpls_field), intent(in) :: phi
    real(c_double), allocatable, intent(inout), optional :: points(:, :), angles(:)
    integer, intent(in), optional :: side
    real(c_double), allocatable :: found_points(:, :), found_angles(:)
    real(c_double) :: no_points(1), no_angles(1)
    integer(c_size_t), parameter :: none = 0
    integer(c_size_t) :: count
    status = find_contact_points(phi, none, no_points, no_angles, count, side)
    if (status /= SDPLS_OK) return
    allocate (found_points(phi%dim, count), found_angles(count), stat=status)
    if (status /= 0) then
        ! The other ranks are in their second call, which a side of -1 fails.
        if (present(side)) status = find_contact_points(phi, none, no_points, no_angles, count, -1)
        if (.not. present(side)) status = find_contact_points(phi, none, no_points, no_angles, count)
        status = fail(SDPLS_ERROR_MEMORY, caller, "out of memory")
        return
    end if
    status = find_contact_points(phi, size(found_angles, kind=c_size_t), found_points, &
        found_angles, count, side)
    if (present(points) .and. status == SDPLS_OK) call move_alloc(found_points, points)
    if (present(angles) .and. status == SDPLS_OK) call move_alloc(found_angles, angles)
end function

integer function find_contact_points(phi, capacity, points, angles, count, side) result(status)
    type(sdpls_field), intent(in) :: phi
    integer(c_size_t), intent(in) :: capacity
    real(c_double), intent(inout) :: points(*), angles(*)
    integer(c_size_t), intent(inout) :: count
    integer, intent(in), optional :: side
    if (present(side)) then
        status = &
            c_sdpls_field_contact_points(phi%handle, c_integer(side), capacity, points, angles, count)
    else
        status = c_sdpls_field_solid_contact_points(phi%handle, capacity, points, angles, count)
    end if
end function
