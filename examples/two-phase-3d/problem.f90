! The two cases, and the command line that chooses between them.
module problem
    use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
    use mpi_f08
    implicit none
    private
    public :: dp, pi, inside, outside, setup, read_command_line, is_root, fail

    real(dp), parameter :: pi = acos(-1.0_dp)
    integer, parameter :: inside = 1, outside = 2

    ! A sphere on the axis of a box with the floor [-0.5, 0.5]^2. The z axis points up.
    type :: flow_case
        character(:), allocatable :: name
        real(dp) :: box_height, centre, radius = 0.25_dp
        real(dp) :: density(2), viscosity(2), surface_tension, gravity
        logical :: no_slip
        real(dp) :: angle = 0 ! of the floor, in radians; 0 leaves it to the flow
        real(dp) :: end
        integer :: cells = 48 ! across the whole box
        logical :: quarter = .false. ! only x, y > 0 is computed, between two mirrors
        character(:), allocatable :: out ! how the names of all files begin
    end type

    type(flow_case), protected :: setup

    character(*), parameter :: usage = "Usage: two-phase-3d bubble|sessile-drop [--cells N] " // &
        "[--quarter] [--end T] [--angle DEGREES] [--out PREFIX]"

contains

    subroutine read_command_line()
        character(:), allocatable :: option
        integer :: next
        next = 1
        if (command_argument_count() == 0) call fail("name a case" // new_line("") // usage)
        allocate (option, source=word())
        select case (option)
        case ("bubble") ! Case 1 of Adelsberger et al. (2014).
            setup = flow_case(box_height=2, centre=0.5_dp, density=[100, 1000], viscosity=[1, 10], &
                surface_tension=24.5_dp, gravity=0.98_dp, no_slip=.true., end=3)
        case ("sessile-drop") ! A half sphere relaxes to the cap with the floor's angle.
            setup = flow_case(box_height=0.5_dp, centre=0, density=[1.0_dp, 0.1_dp], &
                viscosity=[0.15_dp, 0.015_dp], surface_tension=1, gravity=0, no_slip=.false., &
                angle=pi / 3, end=2)
        case ("--help")
            if (is_root()) print "(a)", usage
            call MPI_Finalize()
            stop
        case default
            call fail("there is no case '" // option // "'" // new_line("") // usage)
        end select
        setup%name = option

        do while (next <= command_argument_count())
            option = word()
            select case (option)
            case ("--cells")
                setup%cells = nint(number(12, 1024))
                if (mod(setup%cells, 2) /= 0) call fail("--cells must be even")
            case ("--quarter")
                setup%quarter = .true.
            case ("--end")
                setup%end = number(0, 1000)
            case ("--angle")
                if (setup%name == "bubble") call fail("--angle is for the sessile drop")
                setup%angle = number(30, 150) * pi / 180
            case ("--out")
                setup%out = word()
            case default
                call fail("there is no option '" // option // "'" // new_line("") // usage)
            end select
        end do

    contains

        function word()
            character(:), allocatable :: word
            integer :: length
            if (next > command_argument_count()) call fail(option // " needs a value")
            call get_command_argument(next, length=length)
            allocate (character(length) :: word)
            call get_command_argument(next, word)
            next = next + 1
        end function

        real(dp) function number(least, most)
            integer, intent(in) :: least, most
            character(:), allocatable :: text
            character(40) :: bounds
            integer :: status
            text = word()
            status = verify(text, "0123456789.eE+-")
            if (status == 0) read (text, *, iostat=status) number
            if (status == 0) then
                if (number >= least .and. number <= most) return
            end if
            write (bounds, "(i0, ' to ', i0)") least, most
            call fail(option // " takes a number from " // trim(bounds) // ", not '" // text // "'")
        end function

    end subroutine

    logical function is_root()
        integer :: rank
        call MPI_Comm_rank(MPI_COMM_WORLD, rank)
        is_root = rank == 0
    end function

    ! For failures that all ranks meet, as those of libsdpls.
    subroutine fail(message)
        character(*), intent(in) :: message
        if (is_root()) write (error_unit, "(a)") "two-phase-3d: " // message
        call MPI_Finalize()
        stop 1
    end subroutine

end module
