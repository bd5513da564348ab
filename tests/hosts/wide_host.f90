! Compiled with wide default integers, against a module that was compiled without them.
program wide_host
    use, intrinsic :: iso_c_binding, only: c_int, dp => c_double
    use sdpls
    implicit none

    type(sdpls_grid) :: grid
    integer(c_int) :: cells(2)

    if (bit_size(0) /= 64) error stop "the default integers are not wide"
    if (sdpls_grid_create(2_c_int, [8, 12], [0.0_dp, 0.0_dp], [1.0_dp, 1.0_dp], grid) /= SDPLS_OK) &
        error stop "no grid"
    if (sdpls_grid_get_extent(grid, cells) /= SDPLS_OK) error stop "no extent"
    if (any(cells /= [8, 12])) error stop "the wrong extent"
    call sdpls_grid_destroy(grid)
end program
