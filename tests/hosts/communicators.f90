! On three ranks: the integer handle of a sub-communicator, and a rank that holds no cells.
program communicators
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use mpi
    use sdpls
    implicit none

    real(dp), parameter :: lower(3) = 0, upper(3) = 1
    integer :: rank, pair, ierror

    call MPI_Init(ierror)
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
    call MPI_Comm_split(MPI_COMM_WORLD, merge(MPI_UNDEFINED, 0, rank == 1), rank, pair, ierror)
    if (rank == 1) then
        call is_outside(pair)
    else
        call measure_a_slab(pair, 1 + 5 * rank / 2, 5 + rank)
    end if
    call measure_a_slab(MPI_COMM_WORLD, 1 + 5 * (rank / 2), merge(0, 5 + rank, rank == 1))
    call share_a_stretched_grid()
    call MPI_Finalize(ierror)

contains

    subroutine expect(condition)
        logical, intent(in) :: condition
        if (condition) return
        print *, "rank ", rank, " failed; the last message is: ", sdpls_last_error()
        call MPI_Abort(MPI_COMM_WORLD, 1, ierror)
    end subroutine

    subroutine share_a_stretched_grid()
        real(dp), parameter :: x(3) = [0, 2, 3], y(4) = [0, 1, 3, 6]
        type(sdpls_grid) :: grid
        real(dp) :: faces(4)
        call expect(sdpls_mpi_grid_create_rectilinear(MPI_COMM_WORLD, 2, [2, 3], [x, y], &
            [1, rank + 1], [2, 1], grid) == SDPLS_OK)
        call expect(sdpls_grid_get_faces(grid, 2, faces) == SDPLS_OK)
        call expect(all(abs(faces - y) <= 0))
        call sdpls_grid_destroy(grid)
    end subroutine

    subroutine is_outside(comm)
        integer, intent(in) :: comm
        type(sdpls_grid) :: grid
        call expect(sdpls_mpi_grid_create(comm, 3, [8, 8, 12], lower, upper, [1, 1, 1], &
            [8, 8, 12], grid) == SDPLS_ERROR_ARGUMENT)
        call expect(index(sdpls_last_error(), "MPI_COMM_NULL") > 0)
    end subroutine

    subroutine measure_a_slab(comm, start, layers)
        integer, intent(in) :: comm, start, layers
        real(dp), allocatable, target :: phi(:, :, :)
        type(sdpls_grid) :: grid
        type(sdpls_field) :: field
        real(dp) :: volume
        integer(int64) :: messages, bytes, collectives
        integer :: first(3)
        allocate (phi(0:9, 0:9, 0:layers + 1))
        call expect(sdpls_mpi_grid_create(comm, 3, [8, 8, 12], lower, upper, [1, 1, start], &
            [8, 8, layers], grid) == SDPLS_OK)
        call expect(sdpls_grid_get_local_box(grid, first) == SDPLS_OK)
        call expect(layers == 0 .or. first(3) == start)
        call expect(sdpls_field_wrap(grid, phi(1:8, 1:8, 1:layers), field) == SDPLS_OK)
        call expect(sdpls_field_set_plane(field, [0.0_dp, 0.0_dp, 0.7_dp], &
            [0.0_dp, 0.0_dp, 1.0_dp]) == SDPLS_OK)
        call expect(sdpls_field_volume(field, volume) == SDPLS_OK)
        call expect(abs(volume - 0.7_dp) < 1e-12_dp)
        call expect(sdpls_mpi_grid_get_traffic(grid, messages, bytes, collectives) == SDPLS_OK)
        call expect((messages > 0 .eqv. layers > 0) .and. collectives > 0)

        ! A mistake that only Fortran can see, on one rank, comes back on all.
        call expect(sdpls_field_probe(field, upper(:merge(2, 3, rank == 2))) == SDPLS_ERROR_ARGUMENT)
        call sdpls_field_destroy(field)
        call sdpls_grid_destroy(grid)
    end subroutine

end program
