! A Fortran host on MPI: each rank keeps the rows lo to hi of arrays with halos.
program halos_mpi
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64, error_unit
    use mpi_f08
    use sdpls
    implicit none

    integer, parameter :: nx = 64, ny = 64, steps = 50
    real(dp), parameter :: dt = 0.005_dp
    real(dp), allocatable, target :: phi(:, :), u(:, :), v(:, :)
    type(sdpls_grid) :: grid
    type(sdpls_field) :: field
    type(sdpls_velocity) :: velocity
    type(sdpls_source) :: source
    type(sdpls_stepper) :: stepper
    real(dp) :: area
    integer(int64) :: checksum
    integer :: rank, ranks, lo, hi, i, j, step

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    lo = ny * rank / ranks + 1
    hi = ny * (rank + 1) / ranks
    allocate (phi(-1:nx + 2, lo - 2:hi + 2), u(-1:nx + 2, lo - 2:hi + 2), &
        v(-1:nx + 2, lo - 2:hi + 2))

    ! u(i, j) is on the right face of cell (i, j), and v(i, j) on its upper face.
    do concurrent(i=0:nx, j=lo - 1:hi)
        u(i, j) = swirl(real(i, dp) / nx, (j - 0.5_dp) / ny)
        v(i, j) = -swirl(real(j, dp) / ny, (i - 0.5_dp) / nx)
    end do

    call check(sdpls_mpi_grid_create(MPI_COMM_WORLD, 2, [nx, ny], [0.0_dp, 0.0_dp], &
        [1.0_dp, 1.0_dp], [1, lo], [nx, hi - lo + 1], grid))
    call check(sdpls_field_wrap(grid, phi(1:nx, lo:hi), field))
    call check(sdpls_field_set_sphere(field, [0.5_dp, 0.7_dp], 0.15_dp))
    call check(sdpls_velocity_create_arrays(grid, SDPLS_AT_FACES, velocity))
    call check(sdpls_velocity_set_component(velocity, 1, u(0:nx, lo:hi)))
    call check(sdpls_velocity_set_component(velocity, 2, v(1:nx, lo - 1:hi)))
    call check(sdpls_source_create(SDPLS_SOURCE_RESTORING, source))
    call check(sdpls_stepper_create(field, velocity, source, SDPLS_SCHEME_WENO5, stepper))

    do step = 0, steps - 1
        call check(sdpls_stepper_step(stepper, step * dt, dt))
    end do

    call check(sdpls_field_volume(field, area))
    checksum = iparity(transfer(phi(1:nx, lo:hi), [0_int64]))
    call MPI_Allreduce(MPI_IN_PLACE, checksum, 1, MPI_INTEGER8, MPI_BXOR, MPI_COMM_WORLD)
    if (rank == 0) print "('area ', f8.6, ', checksum ', z16.16)", area, checksum

    call sdpls_stepper_destroy(stepper)
    call sdpls_source_destroy(source)
    call sdpls_velocity_destroy(velocity)
    call sdpls_field_destroy(field)
    call sdpls_grid_destroy(grid)
    deallocate (phi, u, v)
    call MPI_Finalize()

contains

    ! Stands for the host's flow solver: one component of a vortex.
    pure real(dp) function swirl(along, across)
        real(dp), intent(in) :: along, across
        swirl = (4 * along * (1 - along)) * (1 - 2 * across)
    end function

    subroutine check(status)
        integer, intent(in) :: status
        if (status == SDPLS_OK) return
        write (error_unit, "(a)") sdpls_last_error()
        call MPI_Abort(MPI_COMM_WORLD, 1)
    end subroutine

end program
