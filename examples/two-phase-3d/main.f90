! A two-phase flow solver in 3D on MPI, with libsdpls for the interface and hypre for the pressure.
! coupling.f90 has the calls of the library, and flow.f90 the step that uses them.
program two_phase_3d
    use mpi_f08
    use problem
    use flow
    use report
    implicit none

    call MPI_Init()
    call read_command_line()
    call create_flow()
    call open_report()
    do while (time < setup%end)
        call take_step()
        call report_step()
    end do
    call close_report()
    call destroy_flow()
    call MPI_Finalize()
end program
