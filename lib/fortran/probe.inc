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
    real(c_double), allocatable :: found_points(:, :), found_angles(:)
    real(c_double) :: no_points(1), no_angles(1)
    integer(c_size_t), parameter :: none = 0
    integer(c_size_t) :: count
    status = c_sdpls_field_contact_points(phi%handle, c_integer(side), none, no_points, no_angles, &
        count)
    if (status /= SDPLS_OK) return
    allocate (found_points(phi%dim, count), found_angles(count), stat=status)
    if (status /= 0) then
        status = c_sdpls_field_contact_points(phi%handle, -1_c_int, none, no_points, no_angles, &
            count)
        status = fail(SDPLS_ERROR_MEMORY, "sdpls_field_contact_points", "out of memory")
        return
    end if
    status = c_sdpls_field_contact_points(phi%handle, c_integer(side), &
        size(found_angles, kind=c_size_t), found_points, found_angles, count)
    if (present(points) .and. status == SDPLS_OK) call move_alloc(found_points, points)
    if (present(angles) .and. status == SDPLS_OK) call move_alloc(found_angles, angles)
end function
