! Moves the momentum with the mass that carries it. Each face's velocity u belongs to a control
! volume between two centres, and the same masses m cross its sides in both balances:
!
!     mass' = mass - sum(m),        mass' u' = mass u - sum(m u_side).
!
! The fluxes of libsdpls go with the cells' fractions, but the pressure acts on a sharp density. So
! they only decide which share of its sharp mass a volume hands to each neighbour. Masses are per
! cell volume. examples/two-phase/transport.c is the same scheme in 2D.
module advection
    use problem
    use mesh
    implicit none
    private
    public :: advect

    real(dp), allocatable :: through_face(:, :), through_side(:, :) ! the upper ones, by axis
    real(dp), allocatable :: slope(:, :), middle(:), scale(:) ! what a volume hands out

contains

    ! Gives the change of u in a step. All inputs need their ghosts.
    subroutine advect(u, flux, fraction, density, dt, change)
        real(dp), intent(in) :: u(length, 3), flux(length, 3), fraction(length), density(length, 3)
        real(dp), intent(in) :: dt
        real(dp), intent(inout) :: change(length, 3)
        integer :: a
        if (.not. allocated(slope)) allocate (through_face(length, 3), through_side(length, 3), &
            slope(length, 3), middle(length), scale(length), source=0.0_dp)
        through_face = dt / h * (setup%density(inside) * flux + setup%density(outside) * (u - flux))
        do a = 1, 3
            ! A control volume is half of each of two cells, and so is all that crosses its sides.
            associate (n => length - step(a))
                through_side(:n, :) = (through_face(:n, :) + through_face(1 + step(a):, :)) / 2
            end associate
            call find_profiles(u(:, a), fraction, density(:, a), step(a))
            call find_change(u(:, a), density(:, a), change(:, a))
        end do
    end subroutine

    ! The velocity in the middle of the step, its slopes, and the scale from a mass by the fractions
    ! to a sharp one; also in the first layer of ghosts. The Courant numbers are shares of the mass,
    ! so that what a nearly emptied volume keeps lies on its profile.
    subroutine find_profiles(u, fraction, density, across)
        real(dp), intent(in) :: u(length), fraction(length), density(length)
        integer, intent(in) :: across
        real(dp) :: upward, downward, leaving, swept, share, mass
        integer :: c, b
        do c = first - step(3), last + step(3)
            leaving = 0
            swept = 0
            do b = 1, 3
                upward = max(through_side(c, b), 0.0_dp)
                downward = max(-through_side(c - step(b), b), 0.0_dp)
                slope(c, b) = limited(u(c) - u(c - step(b)), u(c + step(b)) - u(c))
                leaving = leaving + upward + downward
                swept = swept + (upward - downward) * slope(c, b)
            end do
            share = (fraction(c) + fraction(c + across)) / 2
            mass = setup%density(inside) * share + setup%density(outside) * (1 - share)
            mass = max(mass, leaving) ! more can leave than was there, if it only passes a corner
            middle(c) = u(c) - swept / (2 * mass)
            scale(c) = density(c) / mass
        end do
    end subroutine

    subroutine find_change(u, density, change)
        real(dp), intent(in) :: u(length), density(length)
        real(dp), intent(inout) :: change(length)
        real(dp) :: mass, gain, entering, toward
        integer :: c, b, side, low, donor
        do c = first, last
            mass = density(c)
            gain = 0 ! of momentum, in a frame that moves with u(c)
            do b = 1, 3
                do side = 0, 1
                    low = c - side * step(b)
                    toward = sign(0.5_dp, through_side(low, b))
                    donor = merge(low, low + step(b), toward > 0)
                    entering = (2 * side - 1) * through_side(low, b) * scale(donor)
                    mass = mass + entering
                    gain = gain + entering * (middle(donor) + toward * slope(donor, b) - u(c))
                end do
            end do
            change(c) = gain / mass
        end do
    end subroutine

    ! The monotonised central difference, which makes no new extremes beside a jump.
    pure real(dp) function limited(below, above)
        real(dp), intent(in) :: below, above
        limited = (sign(0.5_dp, below) + sign(0.5_dp, above)) * &
            min(2 * abs(below), 2 * abs(above), abs(below + above) / 2)
    end function

end module
