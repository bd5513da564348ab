! A staggered grid of cubes, of which each rank holds the cells lo to hi.
!
! All arrays have the same bounds, with two layers of ghosts. Index (i, j, k) is a cell, its three
! upper faces and its three upper edges. Kernels take the arrays as flat lists, in which the
! neighbour of c along axis a is c + step(a), so that one loop serves all three axes. A loop from
! `first` to `last` also crosses ghosts; what it leaves in them means nothing until they are filled.
module mesh
    use mpi_f08
    use problem
    implicit none
    private
    public :: comm, ghosts, h, cells, lower, upper, lo, hi, step, length, first, last
    public :: create_mesh, allocate_scalar, allocate_vector, fill_scalar, fill_vector
    public :: greatest, total

    integer, parameter :: ghosts = 2

    type(MPI_Comm), protected :: comm
    real(dp), protected :: h, lower(3), upper(3)
    integer, protected :: cells(3), lo(3), hi(3), step(3), length, first, last
    integer :: padded(3), below(3), above(3) ! the arrays' shape, and the neighbouring ranks

contains

    subroutine create_mesh()
        integer :: ranks, rank, parts(3), place(3), a
        h = 1.0_dp / setup%cells
        lower = merge(0.0_dp, -0.5_dp, [setup%quarter, setup%quarter, .true.])
        upper = [0.5_dp, 0.5_dp, setup%box_height]
        cells = nint((upper - lower) / h)

        parts = 0
        call MPI_Comm_size(MPI_COMM_WORLD, ranks)
        call MPI_Dims_create(ranks, 3, parts)
        parts = parts(3:1:-1) ! the most along z, where a layer is contiguous
        if (any(cells < ghosts * parts)) call fail("too many ranks for so few cells")
        call MPI_Cart_create(MPI_COMM_WORLD, 3, parts, [.false., .false., .false.], .false., comm)
        call MPI_Comm_rank(comm, rank)
        call MPI_Cart_coords(comm, rank, 3, place)
        do a = 1, 3
            call MPI_Cart_shift(comm, a - 1, 1, below(a), above(a))
        end do
        lo = cells * place / parts + 1
        hi = cells * (place + 1) / parts

        padded = hi - lo + 1 + 2 * ghosts
        step = [1, padded(1), padded(1) * padded(2)]
        length = product(padded)
        first = 1 + ghosts * sum(step)
        last = length - ghosts * sum(step)
    end subroutine

    subroutine allocate_scalar(f)
        real(dp), allocatable, intent(out) :: f(:, :, :)
        associate (l => lo - ghosts, u => hi + ghosts)
            allocate (f(l(1):u(1), l(2):u(2), l(3):u(3)), source=0.0_dp)
        end associate
    end subroutine

    subroutine allocate_vector(f)
        real(dp), allocatable, intent(out) :: f(:, :, :, :)
        associate (l => lo - ghosts, u => hi + ghosts)
            allocate (f(l(1):u(1), l(2):u(2), l(3):u(3), 3), source=0.0_dp)
        end associate
    end subroutine

    ! Fills the ghosts of an array on cells. The box's sides mirror it.
    subroutine fill_scalar(f)
        real(dp), intent(inout) :: f(length)
        integer :: a
        do a = 1, 3
            call fill_along(a, f, hi(a) - lo(a) + 1, [1, 1], .false.)
        end do
    end subroutine

    ! Fills the ghosts of a velocity or a flux, and makes it 0 through the box's sides.
    subroutine fill_vector(f)
        real(dp), intent(inout) :: f(length, 3)
        integer :: a, component, parity(2)
        do a = 1, 3
            parity = merge(-1, 1, setup%no_slip)
            if (setup%quarter .and. a < 3) parity(1) = 1
            do component = 1, 3
                call fill_along(a, f(:, component), hi(a) - lo(a) + 1, parity, component == a)
            end do
        end do
    end subroutine

    ! Sees f with axis a in the middle. Whole layers move, so edges and corners come along.
    subroutine fill_along(a, f, n, parity, is_normal)
        integer, intent(in) :: a, n, parity(2)
        real(dp), intent(inout) :: f(step(a), 1 - ghosts:n + ghosts, length / (step(a) * padded(a)))
        logical, intent(in) :: is_normal
        integer :: g
        call shift(f(:, n - ghosts + 1:n, :), above(a), f(:, :0, :), below(a))
        call shift(f(:, 1:ghosts, :), below(a), f(:, n + 1:, :), above(a))
        if (is_normal) then
            if (lo(a) == 1) f(:, 0, :) = 0
            if (hi(a) == cells(a)) f(:, n, :) = 0
            if (lo(a) == 1) f(:, -1, :) = -f(:, 1, :)
            if (hi(a) == cells(a)) f(:, n + 1, :) = -f(:, n - 1, :)
        else
            do g = 1, ghosts
                if (lo(a) == 1) f(:, 1 - g, :) = parity(1) * f(:, g, :)
                if (hi(a) == cells(a)) f(:, n + g, :) = parity(2) * f(:, n + 1 - g, :)
            end do
        end if
    end subroutine

    subroutine shift(sent, to, received, from)
        real(dp), intent(in) :: sent(:, :, :)
        real(dp), intent(inout) :: received(:, :, :)
        integer, intent(in) :: to, from
        real(dp), allocatable :: buffer(:, :, :)
        if (to == MPI_PROC_NULL .and. from == MPI_PROC_NULL) return
        allocate (buffer, source=sent)
        call MPI_Sendrecv_replace(buffer, size(buffer), MPI_DOUBLE_PRECISION, to, 0, from, 0, &
            comm, MPI_STATUS_IGNORE)
        if (from /= MPI_PROC_NULL) received = buffer
    end subroutine

    ! Over the cells of all ranks.
    real(dp) function greatest(f)
        real(dp), intent(in) :: f(padded(1), padded(2), padded(3))
        associate (l => 1 + ghosts, u => padded - ghosts)
            greatest = maxval(f(l:u(1), l:u(2), l:u(3)))
        end associate
        call MPI_Allreduce(MPI_IN_PLACE, greatest, 1, MPI_DOUBLE_PRECISION, MPI_MAX, comm)
    end function

    real(dp) function total(f)
        real(dp), intent(in) :: f(padded(1), padded(2), padded(3))
        associate (l => 1 + ghosts, u => padded - ghosts)
            total = sum(f(l:u(1), l:u(2), l:u(3)))
        end associate
        call MPI_Allreduce(MPI_IN_PLACE, total, 1, MPI_DOUBLE_PRECISION, MPI_SUM, comm)
    end function

end module
