! sdpls/shape.h

integer function sdpls_field_set_sphere(phi, centre, radius) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: centre(:), radius
    status = c_sdpls_field_set_sphere(phi%handle, padded(centre), radius)
    call check_length("sdpls_field_set_sphere", "centre", size(centre), phi%dim, status)
end function

integer function sdpls_field_set_plane(phi, point, normal) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: point(:), normal(:)
    status = c_sdpls_field_set_plane(phi%handle, padded(point), padded(normal))
    call check_length("sdpls_field_set_plane", "normal", size(normal), phi%dim, status)
    call check_length("sdpls_field_set_plane", "point", size(point), phi%dim, status)
end function

! Vertex i is vertices(:, i), and triangles(:, j) counts vertices from 1.
integer function sdpls_field_set_mesh(phi, vertices, triangles) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: vertices(:, :)
    integer, intent(in), optional :: triangles(:, :)
    character(*), parameter :: caller = "sdpls_field_set_mesh"
    integer(c_int64_t), allocatable :: corners(:, :)
    character(160) :: cause
    integer :: dim, i, j
    dim = merge(phi%dim, 3, phi%dim > 0)
    cause = ""
    if (size(vertices, 1) /= dim) write (cause, "('vertices must have ', i0, ' rows')") dim
    if (present(triangles)) then
        corners = int(triangles, c_int64_t) - 1
        if (size(corners, 1) /= dim) write (cause, "('triangles must have ', i0, ' rows')") dim
    else
        allocate (corners(dim, (size(vertices, 2) + dim - 1) / dim))
        corners = reshape([(int(i - 1, c_int64_t), i = 1, size(corners))], shape(corners))
    end if
    do j = 1, size(corners, 2)
        if (any(corners(:, j) < 0 .or. corners(:, j) >= size(vertices, 2))) then
            write (cause, "('triangle ', i0, ' needs a vertex that is not among 1 to ', i0)") &
                j, size(vertices, 2)
            exit
        end if
    end do
    if (cause /= "") then
        status = fail(SDPLS_ERROR_ARGUMENT, caller, cause)
    else
        status = c_sdpls_field_set_mesh(phi%handle, size(vertices, 2, c_size_t), vertices, &
            size(corners, 2, c_size_t), corners)
    end if
end function

integer function sdpls_field_union(phi, other) result(status)
    type(sdpls_field), intent(in) :: phi, other
    status = c_sdpls_field_union(phi%handle, other%handle)
end function

integer function sdpls_field_intersection(phi, other) result(status)
    type(sdpls_field), intent(in) :: phi, other
    status = c_sdpls_field_intersection(phi%handle, other%handle)
end function

integer function sdpls_field_difference(phi, other) result(status)
    type(sdpls_field), intent(in) :: phi, other
    status = c_sdpls_field_difference(phi%handle, other%handle)
end function

integer function sdpls_field_redistance(phi) result(status)
    type(sdpls_field), intent(in) :: phi
    status = c_sdpls_field_redistance(phi%handle)
end function

integer function sdpls_field_redistance_band(phi, cells) result(status)
    type(sdpls_field), intent(in) :: phi
    integer, intent(in) :: cells
    status = c_sdpls_field_redistance_band(phi%handle, c_integer(cells))
end function

integer function sdpls_field_correct_volume(phi, volume) result(status)
    type(sdpls_field), intent(in) :: phi
    real(c_double), intent(in) :: volume
    status = c_sdpls_field_correct_volume(phi%handle, volume)
end function
