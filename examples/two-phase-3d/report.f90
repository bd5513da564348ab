! What a run measures, prints and writes. None of it counts as part of a step.
module report
    use mpi_f08
    use sdpls
    use problem
    use mesh
    use coupling
    use flow
    use poisson, only: iterations
    implicit none
    private
    public :: open_report, report_step, close_report

    integer, parameter :: frames = 6, printed_rows = 12

    type(sdpls_vtk) :: vtk
    integer :: history, surface, steps = 0 ! the first two are units
    real(dp) :: first_volume, centroid(3), reported = 0
    real(dp) :: volume_change = 0, peak_rise = 0, least_sphericity = huge(0.0_dp)
    real(dp) :: all_seconds(size(part_names)) = 0

contains

    subroutine open_report()
        type(sdpls_field) :: field
        call check(sdpls_field_volume(level_set, first_volume))
        call check(sdpls_field_centroid(level_set, centroid))
        if (allocated(setup%out)) then
            history = new_table("history", &
                "t,centroid,rise_velocity,sphericity,volume_change,height,base,interface_share")
            surface = new_table("surface", "# t,x,y,z,nx,ny,nz")
            field = wrapped(pressure)
            call check(sdpls_vtk_create(grid, vtk))
            call check(sdpls_vtk_add_field(vtk, "phi", level_set))
            call check(sdpls_vtk_add_field(vtk, "pressure", field))
            call sdpls_field_destroy(field)
            call write_frame()
        end if
        if (is_root()) print "(a, ' on ', i0, 2('x', i0), ' cells', /, a7, 5a13)", &
            setup%name, cells, "step", "t", "centroid", "rise", "step (ms)", "interface"
    end subroutine

    subroutine report_step()
        real(dp) :: volume, area, rise, sphericity, share, row(8), parts(size(seconds))
        steps = steps + 1
        call check(sdpls_field_volume(level_set, volume))
        call check(sdpls_field_area(level_set, area))
        call check(sdpls_field_centroid(level_set, centroid))
        rise = rise_velocity()
        sphericity = (36 * pi * volume**2 / merge(4, 1, setup%quarter))**(1.0_dp / 3) / area
        volume_change = max(volume_change, abs(volume / first_volume - 1))
        peak_rise = max(peak_rise, rise)
        least_sphericity = min(least_sphericity, sphericity)

        ! A rank without interface waits in the library for one that has it, and that counts too.
        call MPI_Allreduce(seconds, parts, size(parts), MPI_DOUBLE_PRECISION, MPI_SUM, comm)
        all_seconds = all_seconds + parts
        share = sum(parts(:library_parts)) / sum(parts)

        if (is_root() .and. is_due(printed_rows)) print "(i7, 3f13.5, f13.1, f11.1, ' %')", steps, &
            time, centroid(3), rise, 1000 * sum(seconds), 100 * share
        if (allocated(setup%out)) then
            row = [time, centroid(3), rise, sphericity, volume / first_volume - 1, height(), &
                base(), share]
            if (is_root()) write (history, "(*(g0, :, ','))") row
            if (is_due(frames)) call write_frame()
        end if
        reported = time
    end subroutine

    subroutine close_report()
        real(dp) :: radius, whole
        integer :: part
        if (is_root()) print "(/, a24, 3a13)", "", "measured", "reference", "difference"
        if (setup%angle > 0) then
            ! A cap of radius r has the volume pi r^3 (2 - 3 cos(angle) + cos(angle)^3) / 3.
            radius = setup%radius * &
                (2 / (2 - 3 * cos(setup%angle) + cos(setup%angle)**3))**(1.0_dp / 3)
            call compare("final height", height(), radius * (1 - cos(setup%angle)))
            call compare("final base", base(), 2 * radius * sin(setup%angle))
        else
            ! NaSt3D's values in Adelsberger et al. (2014) are for the run to t = 3.
            whole = merge(1, 0, abs(time - 3) < 1e-9_dp)
            call compare("final centroid", centroid(3), whole * 1.468_dp)
            call compare("greatest rise velocity", peak_rise, whole * 0.3587_dp)
            call compare("least sphericity", least_sphericity, whole * 0.9596_dp)
        end if
        if (is_root()) then
            print "(a, t25, es13.2)", "largest volume change", volume_change
            print "(a, t25, f13.1, /)", "iterations per solve", real(iterations) / max(steps, 1)
            all_seconds = 100 * all_seconds / max(sum(all_seconds), tiny(whole))
            do part = 1, size(part_names)
                print "(a, t25, f11.1, ' %')", part_names(part), all_seconds(part)
                if (part == library_parts) print "(a, t25, f11.1, ' %')", &
                    "= the interface's share", sum(all_seconds(:part))
            end do
            if (allocated(setup%out)) close (history)
            if (allocated(setup%out)) close (surface)
        end if
        call sdpls_vtk_destroy(vtk)
    end subroutine

    ! A reference of 0 stands for none.
    subroutine compare(name, value, reference)
        character(*), intent(in) :: name
        real(dp), intent(in) :: value, reference
        if (.not. is_root()) return
        if (reference > 0) then
            print "(a, t25, 2f13.6, sp, f11.3, ' %')", name, value, reference, &
                100 * (value / reference - 1)
        else
            print "(a, t25, f13.6)", name, value
        end if
    end subroutine

    ! Whether the last step entered another of the run's equal parts.
    logical function is_due(parts)
        integer, intent(in) :: parts
        is_due = floor(time / setup%end * parts) > floor(reported / setup%end * parts)
    end function

    ! Of the body's top.
    real(dp) function height()
        real(dp) :: point(3), normal(3)
        call trace([0.0_dp, 0.0_dp, 1.0_dp], point, normal)
        height = point(3)
    end function

    ! The mean diameter of the contact line.
    real(dp) function base()
        real(dp), allocatable :: points(:, :)
        call check(sdpls_field_contact_points(level_set, SDPLS_SIDE_Z_LOWER, points))
        base = 2 * sum(norm2(points, 1)) / max(size(points, 2), 1)
    end function

    ! Follows a ray from the body's middle to the interface. As phi is a distance, a step of -phi
    ! never passes it.
    subroutine trace(direction, point, normal)
        real(dp), intent(in) :: direction(3)
        real(dp), intent(out) :: point(3), normal(3)
        real(dp) :: value
        integer :: round
        point = [0.0_dp, 0.0_dp, merge(0.0_dp, centroid(3), setup%angle > 0)]
        do round = 1, 100
            call check(sdpls_field_probe(level_set, point, value, normal=normal))
            if (abs(value) < 1e-6_dp * h) exit
            point = max(lower, min(point - value * direction, upper))
        end do
    end subroutine

    ! A file for ParaView, and for gnuplot the quarter of the surface with x, y > 0, in meridians.
    subroutine write_frame()
        integer, parameter :: meridians = 12, parallels = 32
        real(dp) :: azimuth, polar, point(3), normal(3)
        integer :: i, j
        call check(sdpls_vtk_write_frame(vtk, setup%out // ".pvd", time))
        do i = 0, meridians
            do j = 0, parallels
                azimuth = pi / 2 * i / meridians
                polar = merge(pi / 2, pi, setup%angle > 0) * j / parallels
                call trace([sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)], &
                    point, normal)
                if (is_root()) write (surface, "(*(es13.6, :, ','))") time, point, normal
            end do
            if (is_root()) write (surface, "()")
        end do
        if (is_root()) write (surface, "()")
    end subroutine

    integer function new_table(name, header) result(unit)
        character(*), intent(in) :: name, header
        character(1000) :: message
        integer :: status
        unit = -1
        if (is_root()) open (newunit=unit, file=setup%out // "-" // name // ".csv", &
            status="replace", action="write", iostat=status, iomsg=message)
        call MPI_Bcast(status, 1, MPI_INTEGER, 0, comm)
        if (status /= 0) call fail(trim(message))
        if (is_root()) write (unit, "(a)") header
    end function

end module
