! sdpls/vtk.h

integer function sdpls_vtk_create(grid, out) result(status)
    type(sdpls_grid), intent(in) :: grid
    type(sdpls_vtk), intent(out) :: out
    status = c_sdpls_vtk_create(grid%handle, out%handle)
end function

integer function sdpls_vtk_add_field(vtk, name, field) result(status)
    type(sdpls_vtk), intent(in) :: vtk
    character(*), intent(in) :: name
    type(sdpls_field), intent(in) :: field
    status = c_sdpls_vtk_add_field(vtk%handle, trim(name) // c_null_char, field%handle)
end function

integer function sdpls_vtk_add_vector(vtk, name, components) result(status)
    type(sdpls_vtk), intent(in) :: vtk
    character(*), intent(in) :: name
    type(sdpls_field), intent(in) :: components(:)
    status = c_sdpls_vtk_add_vector(vtk%handle, trim(name) // c_null_char, handles_of(components))
end function

integer function sdpls_vtk_write(vtk, path) result(status)
    type(sdpls_vtk), intent(in) :: vtk
    character(*), intent(in) :: path
    status = c_sdpls_vtk_write(vtk%handle, trim(path) // c_null_char)
end function

integer function sdpls_vtk_write_frame(vtk, path, time) result(status)
    type(sdpls_vtk), intent(in) :: vtk
    character(*), intent(in) :: path
    real(c_double), intent(in) :: time
    status = c_sdpls_vtk_write_frame(vtk%handle, trim(path) // c_null_char, time)
end function

subroutine sdpls_vtk_destroy(vtk)
    type(sdpls_vtk), intent(inout) :: vtk
    call c_sdpls_vtk_destroy(vtk%handle)
    vtk = sdpls_vtk()
end subroutine
