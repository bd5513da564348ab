! Solves  -h^2 div(grad p / density) = source  in a closed box with hypre: conjugate gradients,
! preconditioned by one cycle of the multigrid method PFMG.
module poisson
    use, intrinsic :: iso_fortran_env, only: int64
    use problem
    use mesh
    implicit none
    private
    public :: create_poisson, solve_poisson, destroy_poisson, iterations

    integer(int64), protected :: iterations = 0 ! of all solves
    integer(int64) :: grid, stencil, matrix, rhs, solution ! hypre's handles
    real(dp), allocatable :: rows(:, :, :, :), values(:, :, :)
    integer :: error ! hypre's flag, which stays set once a call has failed

contains

    ! The matrix is symmetric, so a row is its diagonal and its three lower neighbours.
    subroutine create_poisson()
        integer :: entry
        call HYPRE_Init(error)
        call HYPRE_StructGridCreate(comm%MPI_VAL, 3, grid, error)
        call HYPRE_StructGridSetExtents(grid, lo, hi, error)
        call HYPRE_StructGridAssemble(grid, error)
        call HYPRE_StructStencilCreate(3, 4, stencil, error)
        do entry = 0, 3
            call HYPRE_StructStencilSetElement(stencil, entry, &
                merge(-1, 0, [1, 2, 3] == entry), error)
        end do
        call HYPRE_StructMatrixCreate(comm%MPI_VAL, grid, stencil, matrix, error)
        call HYPRE_StructMatrixSetSymmetric(matrix, 1, error)
        call HYPRE_StructMatrixInitialize(matrix, error)
        call HYPRE_StructVectorCreate(comm%MPI_VAL, grid, rhs, error)
        call HYPRE_StructVectorInitialize(rhs, error)
        call HYPRE_StructVectorCreate(comm%MPI_VAL, grid, solution, error)
        call HYPRE_StructVectorInitialize(solution, error)
        allocate (rows(0:3, lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
        allocate (values(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)))
    end subroutine

    ! p comes in as the guess. The tolerance bounds the residual's root mean square.
    subroutine solve_poisson(density, source, tolerance, p)
        real(dp), allocatable, intent(in) :: density(:, :, :, :), source(:, :, :)
        real(dp), intent(in) :: tolerance
        real(dp), allocatable, intent(inout) :: p(:, :, :)
        integer, parameter :: most_iterations = 200, pfmg = 1, red_black = 2, seven_points = 1
        integer(int64) :: solver, multigrid
        integer :: taken
        call set_matrix(density)
        call set_vector(rhs, source)
        call set_vector(solution, p)

        call HYPRE_StructPFMGCreate(comm%MPI_VAL, multigrid, error)
        call HYPRE_StructPFMGSetMaxIter(multigrid, 1, error)
        call HYPRE_StructPFMGSetTol(multigrid, 0.0_dp, error)
        call HYPRE_StructPFMGSetZeroGuess(multigrid, error)
        call HYPRE_StructPFMGSetRelaxType(multigrid, red_black, error)
        call HYPRE_StructPFMGSetRAPType(multigrid, seven_points, error)
        call HYPRE_StructPCGCreate(comm%MPI_VAL, solver, error)
        call HYPRE_StructPCGSetMaxIter(solver, most_iterations, error)
        call HYPRE_StructPCGSetTwoNorm(solver, 1, error)
        call HYPRE_StructPCGSetTol(solver, 0.0_dp, error)
        call HYPRE_StructPCGSetAbsTol(solver, tolerance * sqrt(product(real(cells, dp))), error)
        call HYPRE_StructPCGSetPrecond(solver, pfmg, multigrid, error)
        call HYPRE_StructPCGSetup(solver, matrix, rhs, solution, error)
        call HYPRE_StructPCGSolve(solver, matrix, rhs, solution, error)
        call HYPRE_StructPCGGetNumIterations(solver, taken, error)
        call HYPRE_StructPCGDestroy(solver, error)
        call HYPRE_StructPFMGDestroy(multigrid, error)
        if (error /= 0 .or. taken >= most_iterations) call fail("hypre did not find the pressure")
        iterations = iterations + taken

        call HYPRE_StructVectorGetBoxValues(solution, lo, hi, values, error)
        p(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3)) = values
    end subroutine

    subroutine set_matrix(density)
        real(dp), allocatable, intent(in) :: density(:, :, :, :)
        real(dp) :: below(3), above(3)
        integer :: i, j, k
        do k = lo(3), hi(3)
            do j = lo(2), hi(2)
                do i = lo(1), hi(1)
                    below = [density(i - 1, j, k, 1), density(i, j - 1, k, 2), &
                        density(i, j, k - 1, 3)]
                    below = merge(1 / below, 0.0_dp, [i, j, k] > 1)
                    above = merge(1 / density(i, j, k, :), 0.0_dp, [i, j, k] < cells)
                    rows(0, i, j, k) = sum(below + above)
                    rows(1:, i, j, k) = -below
                end do
            end do
        end do
        ! Any constant could be added to p. This ties it to 0 in the last corner.
        if (all(hi == cells)) rows(0, hi(1), hi(2), hi(3)) = 2 * rows(0, hi(1), hi(2), hi(3))
        call HYPRE_StructMatrixSetBoxValues(matrix, lo, hi, 4, [0, 1, 2, 3], rows, error)
        call HYPRE_StructMatrixAssemble(matrix, error)
    end subroutine

    subroutine set_vector(vector, f)
        integer(int64), intent(in) :: vector
        real(dp), allocatable, intent(in) :: f(:, :, :)
        values = f(lo(1):hi(1), lo(2):hi(2), lo(3):hi(3))
        call HYPRE_StructVectorSetBoxValues(vector, lo, hi, values, error)
        call HYPRE_StructVectorAssemble(vector, error)
    end subroutine

    subroutine destroy_poisson()
        call HYPRE_StructVectorDestroy(solution, error)
        call HYPRE_StructVectorDestroy(rhs, error)
        call HYPRE_StructMatrixDestroy(matrix, error)
        call HYPRE_StructStencilDestroy(stencil, error)
        call HYPRE_StructGridDestroy(grid, error)
        call HYPRE_Finalize(error)
    end subroutine

end module
