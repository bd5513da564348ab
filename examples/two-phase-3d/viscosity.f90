! Advances  du/dt = force + div(mu (grad u + grad u^T)) / density  by the first-order
! Runge-Kutta-Legendre method, whose s explicit stages are stable for s (s + 1) / 2 Euler steps.
module viscosity
    use problem
    use mesh
    implicit none
    private
    public :: diffuse

    real(dp), allocatable :: mu(:), edge_mu(:, :) ! the edges by the axis that they run along
    real(dp), allocatable :: change(:, :), work(:)

contains

    subroutine diffuse(u, force, fraction, density, dt)
        real(dp), intent(inout) :: u(length, 3)
        real(dp), intent(in) :: force(length, 3), fraction(length), density(length, 3), dt
        real(dp) :: inertia, stage_dt
        integer :: stages, stage, a
        if (.not. allocated(mu)) allocate (mu(length), edge_mu(length, 3), change(length, 3), &
            work(length), source=0.0_dp)
        call set_viscosity(fraction)
        stages = max(1, ceiling(sqrt(0.25_dp + 2 * dt / euler_dt(density)) - 0.5_dp))
        do stage = 1, stages
            inertia = (stage - 1.0_dp) / stage
            stage_dt = (1 + inertia) * 2 * dt / (stages * (stages + 1))
            do a = 1, 3
                call update_change(a, modulo(a, 3) + 1, modulo(a + 1, 3) + 1)
            end do
            u = u + change
            call fill_vector(u)
        end do

    contains

        ! The other axes are b and d.
        subroutine update_change(a, b, d)
            integer, intent(in) :: a, b, d
            real(dp) :: stress
            integer :: c, sa, sb, sd
            sa = step(a)
            sb = step(b)
            sd = step(d)
            do c = first, last
                stress = 2 * mu(c + sa) * (u(c + sa, a) - u(c, a)) &
                    - 2 * mu(c) * (u(c, a) - u(c - sa, a)) &
                    + edge_mu(c, d) * (u(c + sb, a) - u(c, a) + u(c + sa, b) - u(c, b)) &
                    + edge_mu(c, b) * (u(c + sd, a) - u(c, a) + u(c + sa, d) - u(c, d)) &
                    - edge_mu(c - sb, d) * (u(c, a) - u(c - sb, a) &
                    + u(c - sb + sa, b) - u(c - sb, b)) &
                    - edge_mu(c - sd, b) * (u(c, a) - u(c - sd, a) &
                    + u(c - sd + sa, d) - u(c - sd, d))
                change(c, a) = inertia * change(c, a) + &
                    stage_dt * (force(c, a) + stress / (density(c, a) * h**2))
            end do
        end subroutine

    end subroutine

    ! Arithmetic means: a harmonic one lets a gas slide over a liquid within one cell.
    subroutine set_viscosity(fraction)
        real(dp), intent(in) :: fraction(length)
        integer :: a, c, sb, sd
        mu = setup%viscosity(inside) * fraction + setup%viscosity(outside) * (1 - fraction)
        do a = 1, 3
            sb = step(modulo(a, 3) + 1)
            sd = step(modulo(a + 1, 3) + 1)
            do c = first - step(3), last
                edge_mu(c, a) = (mu(c) + mu(c + sb) + mu(c + sd) + mu(c + sb + sd)) / 4
            end do
        end do
    end subroutine

    ! Nine tenths of forward Euler's longest stable step, which for one fluid is h^2 / (12 nu).
    real(dp) function euler_dt(density)
        real(dp), intent(in) :: density(length, 3)
        integer :: a, b, d, c
        work = 0
        do a = 1, 3
            b = modulo(a, 3) + 1
            d = modulo(a + 1, 3) + 1
            do c = first, last
                work(c) = max(work(c), (mu(c) + mu(c + step(a)) + edge_mu(c, d) + edge_mu(c, b) + &
                    edge_mu(c - step(b), d) + edge_mu(c - step(d), b)) / density(c, a))
            end do
        end do
        euler_dt = 0.9_dp * h**2 / (2 * greatest(work))
    end function

end module
