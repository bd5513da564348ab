! Incompressible flow of two fluids with surface tension: the time step.
module flow
    use mpi_f08, only: MPI_Wtime
    use problem
    use mesh
    use coupling
    use advection
    use viscosity
    use poisson
    implicit none
    private
    public :: time, pressure, seconds, part_names, library_parts
    public :: create_flow, take_step, rise_velocity, destroy_flow

    ! The share of its volume that a typical cell may gain or lose in a step.
    real(dp), parameter :: leak = 1e-7_dp
    ! Bounds on dt sum(|u_a|) / h. A step is planned below the fluxes' own, as flows speed up.
    real(dp), parameter :: planned_cfl = 0.4_dp, flux_cfl = 0.499_dp

    ! The parts of a step; the first three are calls of libsdpls.
    integer, parameter :: library_parts = 3
    character(*), parameter :: part_names(*) = [character(9) :: "fluxes", "transport", "geometry", &
        "momentum", "pressure"]
    real(dp), protected :: seconds(size(part_names)) ! that they took in the last step
    real(dp) :: clock

    real(dp), protected :: time = 0 ! of phi
    real(dp) :: last_dt = 0 ! the velocity is half of this behind phi
    real(dp) :: cfl_rate = 0 ! the greatest sum(|u_a|) / h
    real(dp), allocatable, target :: pressure(:, :, :)
    real(dp), allocatable :: work(:, :, :)
    ! On faces. `push` is the acceleration by pressure and surface tension.
    real(dp), allocatable, dimension(:, :, :, :) :: density, jump, push, advected, force

contains

    subroutine create_flow()
        call create_mesh()
        call create_coupling()
        call create_poisson()
        call allocate_scalar(pressure)
        call allocate_scalar(work)
        call allocate_vector(density)
        call allocate_vector(jump)
        call allocate_vector(push)
        call allocate_vector(advected)
        call allocate_vector(force)
        density = setup%density(outside)
        call update_geometry()
        call follow_interface(phi, curvature, crossing, density, jump)
    end subroutine

    ! Leapfrog: the velocity jumps over phi's time, and then phi over the velocity's. Each takes the
    ! other from the middle of its step, so capillary waves neither grow nor fade.
    subroutine take_step()
        real(dp) :: dt, rest
        seconds = 0
        clock = MPI_Wtime()
        rest = setup%end - time
        dt = rest / ceiling(rest / stable_dt()) ! a short last step would shake the waves

        call predict((last_dt + dt) / 2)
        call charge("momentum")
        call project((last_dt + dt) / 2)
        call charge("pressure")
        cfl_rate = greatest_speed(velocity, work) / h
        if (dt * cfl_rate > flux_cfl) dt = flux_cfl / cfl_rate
        call charge("momentum")

        call find_fluxes(dt)
        call charge("fluxes")
        call fill_vector(flux)
        call advect(velocity, flux, fraction, density, dt, advected)
        call charge("momentum")

        call move_interface(time, dt)
        call charge("transport")
        call update_geometry()
        call charge("geometry")
        call follow_interface(phi, curvature, crossing, density, jump)
        call charge("momentum")

        last_dt = dt
        time = merge(setup%end, time + dt, dt >= rest)
    end subroutine

    ! The longest step that the shortest capillary wave, gravity and advection allow.
    real(dp) function stable_dt()
        real(dp) :: capillary
        capillary = sqrt(2 * pi * setup%surface_tension / (sum(setup%density) * h))
        stable_dt = 1 / max(capillary / h, 4 * sqrt(setup%gravity / h), cfl_rate / planned_cfl)
    end function

    ! The viscous stress must see the whole balance of forces. So the last step's push stands in for
    ! the coming one, and then makes way for the new surface tension.
    subroutine predict(dt)
        real(dp), intent(in) :: dt
        force = advected / dt + push
        force(:, :, :, 3) = force(:, :, :, 3) - setup%gravity
        call diffuse(velocity, force, fraction, density, dt)
        velocity = velocity + dt * (jump / (density * h) - push)
        call fill_vector(velocity)
    end subroutine

    ! Adds the pressure gradient that leaves the velocity free of divergence.
    subroutine project(dt)
        real(dp), intent(in) :: dt
        call find_inflow(velocity, h / dt, work)
        call solve_poisson(density, work, leak * (h / dt)**2, pressure)
        call fill_scalar(pressure)
        call apply_pressure(pressure, jump, density, dt, velocity, push)
        call fill_vector(velocity)
    end subroutine

    subroutine find_inflow(u, factor, inflow)
        real(dp), intent(in) :: u(length, 3), factor
        real(dp), intent(inout) :: inflow(length)
        integer :: c
        do c = first, last
            inflow(c) = factor * (u(c - step(1), 1) - u(c, 1) + u(c - step(2), 2) - u(c, 2) + &
                u(c - step(3), 3) - u(c, 3))
        end do
    end subroutine

    subroutine apply_pressure(p, jump, density, dt, u, push)
        real(dp), intent(in) :: p(length), jump(length, 3), density(length, 3), dt
        real(dp), intent(inout) :: u(length, 3), push(length, 3)
        integer :: a, c
        do a = 1, 3
            do c = first, last
                associate (fall => p(c) - p(c + step(a)), per_mass => 1 / (density(c, a) * h))
                    u(c, a) = u(c, a) + dt * fall * per_mass
                    push(c, a) = (fall + jump(c, a)) * per_mass
                end associate
            end do
        end do
    end subroutine

    ! The ghost-fluid method. Where the interface crosses the line between two centres, the pressure
    ! jumps by sigma * curvature going outward, and the density is the mean along that line.
    subroutine follow_interface(phi, curvature, crossing, density, jump)
        real(dp), intent(inout) :: phi(length), curvature(length), crossing(length, 3)
        real(dp), intent(inout) :: density(length, 3), jump(length, 3)
        integer :: a, c, here, there
        call fill_scalar(phi)
        call fill_scalar(curvature)
        call fill_scalar(fraction)
        do a = 1, 3
            call fill_scalar(crossing(:, a))
            do c = first - step(3), last + step(3)
                here = merge(inside, outside, phi(c) < 0)
                there = merge(inside, outside, phi(c + step(a)) < 0)
                density(c, a) = setup%density(here)
                jump(c, a) = 0
                if (here == there) cycle
                associate (x => max(crossing(c, a), 0.0_dp))
                    density(c, a) = x * setup%density(here) + (1 - x) * setup%density(there)
                    jump(c, a) = (there - here) * setup%surface_tension * &
                        ((1 - x) * curvature(c) + x * curvature(c + step(a)))
                end associate
            end do
        end do
    end subroutine

    ! The greatest sum(|u_a|), with the faster of each cell's two faces.
    real(dp) function greatest_speed(u, speed)
        real(dp), intent(in) :: u(length, 3)
        real(dp), intent(out) :: speed(length)
        integer :: a, c
        speed = 0
        do a = 1, 3
            do c = first, last
                speed(c) = speed(c) + max(abs(u(c, a)), abs(u(c - step(a), a)))
            end do
        end do
        greatest_speed = greatest(speed)
    end function

    ! The mean over the inside.
    real(dp) function rise_velocity()
        associate (l => lo(3), u => hi(3))
            work(:, :, l:u) = fraction(:, :, l:u) * &
                (velocity(:, :, l - 1:u - 1, 3) + velocity(:, :, l:u, 3)) / 2
        end associate
        rise_velocity = total(work)
        rise_velocity = rise_velocity / total(fraction)
    end function

    ! Books the time since the last call.
    subroutine charge(part)
        character(*), intent(in) :: part
        real(dp) :: now
        now = MPI_Wtime()
        where (part_names == part) seconds = seconds + (now - clock)
        clock = now
    end subroutine

    subroutine destroy_flow()
        call destroy_poisson()
        call destroy_coupling()
    end subroutine

end module
