!> libsdpls for Fortran 2008. The calls have the names and the argument order of the C API, less
!! `user` and `strides`, and what may be NULL there is optional here. Axes and cells count from 1.
!!
!! Its integers and flags have the default kind, which a compiler option may widen. So a wrapper
!! hands an integer to C through c_integer, and a flag through c_flag.
module sdpls
    use, intrinsic :: iso_c_binding
    implicit none
    private

    public :: sdpls_last_error, sdpls_version
    public :: sdpls_grid, sdpls_grid_create, sdpls_grid_set_boundary, &
        sdpls_grid_set_contact_angle, sdpls_grid_clear_contact_angle, sdpls_grid_set_threads, &
        sdpls_grid_get_dim, sdpls_grid_get_extent, sdpls_grid_get_local_box, &
        sdpls_grid_create_rectilinear, sdpls_grid_get_faces, sdpls_grid_set_axisymmetric, &
        sdpls_grid_get_axisymmetric, sdpls_grid_get_instruction_set, sdpls_grid_destroy
    public :: sdpls_angle_fn, sdpls_grid_set_contact_angle_function
    public :: sdpls_mpi_grid_create, sdpls_mpi_grid_create_rectilinear, sdpls_mpi_grid_get_traffic
    public :: sdpls_field, sdpls_field_fn, sdpls_field_create, sdpls_field_wrap, &
        sdpls_field_get_data, sdpls_field_fill, sdpls_field_copy, sdpls_field_destroy
    public :: sdpls_velocity, sdpls_velocity_fn, sdpls_gradient_fn, sdpls_factor_fn, &
        sdpls_velocity_create_callback, sdpls_velocity_set_separable, &
        sdpls_velocity_set_thread_safe, sdpls_velocity_create_arrays, &
        sdpls_velocity_set_component, sdpls_velocity_set_end_component, sdpls_velocity_clear_end, &
        sdpls_velocity_destroy
    public :: sdpls_source, sdpls_source_create, sdpls_source_set_cutoff, sdpls_source_destroy
    public :: sdpls_stepper, sdpls_monitor_fn, sdpls_stepper_create, sdpls_stepper_set_threads, &
        sdpls_stepper_set_band, sdpls_stepper_set_exclusive, sdpls_stepper_set_cfl, &
        sdpls_stepper_set_dt_limit, sdpls_stepper_set_step_limit, sdpls_stepper_set_monitor, &
        sdpls_stepper_max_dt, sdpls_stepper_step, sdpls_stepper_advance, sdpls_stepper_get_work, &
        sdpls_inflow_fn, sdpls_stepper_set_inflow, sdpls_stepper_set_wall_band, &
        sdpls_stepper_destroy
    public :: sdpls_stepper_set_conservative, sdpls_stepper_set_least_piece, &
        sdpls_stepper_get_remainders
    public :: sdpls_field_probe, sdpls_field_contact_point, sdpls_field_contact_points
    public :: sdpls_field_volume, sdpls_field_area, sdpls_field_centroid, &
        sdpls_field_gradient_error, sdpls_field_fraction, sdpls_field_curvature, &
        sdpls_field_normal, sdpls_field_heaviside, sdpls_field_delta, sdpls_field_crossing
    public :: sdpls_geometry, sdpls_geometry_create, sdpls_geometry_set_output, &
        sdpls_geometry_set_width, sdpls_geometry_update, sdpls_geometry_destroy
    public :: sdpls_field_fluxes, sdpls_field_fluxes_at, sdpls_field_face_fractions
    public :: sdpls_drops, sdpls_drops_create, sdpls_drops_get_count, sdpls_drops_get, &
        sdpls_drops_get_labels, sdpls_drops_destroy
    public :: sdpls_field_set_sphere, sdpls_field_set_plane, sdpls_field_union, &
        sdpls_field_intersection, sdpls_field_difference, sdpls_field_redistance, &
        sdpls_field_redistance_band, sdpls_field_correct_volume
    public :: sdpls_field_set_mesh
    public :: sdpls_field_extend, sdpls_stepper_set_normal_speed
    public :: sdpls_field_set_solid, sdpls_field_set_solid_angle_function, &
        sdpls_field_solid_contact_points
    public :: sdpls_vtk, sdpls_vtk_create, sdpls_vtk_add_field, sdpls_vtk_add_vector, &
        sdpls_vtk_write, sdpls_vtk_write_frame, sdpls_vtk_destroy

    !> The callbacks. Point i is x(i, :), and a result other than 0 fails the call.
    abstract interface
        integer function sdpls_field_fn(x, values)
            import
            real(c_double), intent(in) :: x(:, :)
            real(c_double), intent(out) :: values(:)
        end function

        integer function sdpls_velocity_fn(t, x, v)
            import
            real(c_double), intent(in) :: t, x(:, :)
            real(c_double), intent(out) :: v(:, :)
        end function

        !> gradient(i, a, b) is dv_a/dx_b.
        integer function sdpls_gradient_fn(t, x, gradient)
            import
            real(c_double), intent(in) :: t, x(:, :)
            real(c_double), intent(out) :: gradient(:, :, :)
        end function

        real(c_double) function sdpls_factor_fn(t)
            import
            real(c_double), intent(in) :: t
        end function

        integer function sdpls_monitor_fn(t, dt)
            import
            real(c_double), intent(in) :: t, dt
        end function

        integer function sdpls_angle_fn(x, measured, wanted)
            import
            real(c_double), intent(in) :: x(:, :), measured(:)
            real(c_double), intent(inout) :: wanted(:)
        end function

        integer function sdpls_inflow_fn(t, x, phi)
            import
            real(c_double), intent(in) :: t, x(:, :)
            real(c_double), intent(out) :: phi(:)
        end function
    end interface

    type :: side_inflow
        integer :: dim = 0
        procedure(sdpls_inflow_fn), pointer, nopass :: phi => null()
    end type

    type :: angle_law
        procedure(sdpls_angle_fn), pointer, nopass :: wanted => null()
    end type

    ! What C's `user` points to. A velocity shares it with its steppers, which may outlive it.
    type :: callbacks
        integer :: holders = 1, dim = 0
        procedure(sdpls_field_fn), pointer, nopass :: field => null()
        procedure(sdpls_velocity_fn), pointer, nopass :: value => null()
        procedure(sdpls_gradient_fn), pointer, nopass :: gradient => null()
        procedure(sdpls_factor_fn), pointer, nopass :: factor => null()
        procedure(sdpls_monitor_fn), pointer, nopass :: monitor => null()
        type(side_inflow) :: inflows(0:5)
    end type

    ! Interoperable types of one name and the same components are one type. So this is mpi_f08's,
    ! and the module needs no MPI to compile.
    type, bind(C) :: MPI_Comm
        integer(c_int) :: MPI_VAL
    end type

    type, bind(C) :: sdpls_grid
        private
        type(c_ptr) :: handle = c_null_ptr
    end type

    type :: sdpls_field
        private
        type(c_ptr) :: handle = c_null_ptr
        type(sdpls_grid) :: grid = sdpls_grid() ! the C object keeps it alive
        integer :: dim = 0
        real(c_double), pointer :: values_2d(:, :) => null(), values_3d(:, :, :) => null()
    end type

    type :: sdpls_velocity
        private
        type(c_ptr) :: handle = c_null_ptr
        type(sdpls_grid) :: grid = sdpls_grid() ! of arrays; the C object keeps it alive
        logical :: on_faces = .false.
        type(callbacks), pointer :: formula => null()
    end type

    type :: sdpls_source
        private
        type(c_ptr) :: handle = c_null_ptr
    end type

    type :: sdpls_stepper
        private
        type(c_ptr) :: handle = c_null_ptr
        type(callbacks), pointer :: formula => null(), own => null()
    end type

    type :: sdpls_geometry
        private
        type(c_ptr) :: handle = c_null_ptr
        integer :: dim = 0
    end type

    type :: sdpls_drops
        private
        type(c_ptr) :: handle = c_null_ptr
        integer :: dim = 0
    end type

    type :: sdpls_vtk
        private
        type(c_ptr) :: handle = c_null_ptr
    end type

    ! An array section as C sees it.
    type :: section
        integer :: rank
        integer(c_int64_t) :: extents(3) = 1
        type(c_ptr) :: first = c_null_ptr
        integer(c_intptr_t) :: strides(3) = 1
        logical :: is_sound = .true., whole_elements = .true.
    end type

    include "sdpls_bindings.inc"

    interface sdpls_grid_create
        module procedure grid_create_int, grid_create_int64
    end interface

    interface sdpls_grid_create_rectilinear
        module procedure rectilinear_int, rectilinear_int64
    end interface

    interface sdpls_mpi_grid_create
        procedure sdpls_mpi_grid_create_f90, sdpls_mpi_grid_create_f08
    end interface

    interface sdpls_mpi_grid_create_rectilinear
        procedure sdpls_mpi_grid_create_rectilinear_f90, sdpls_mpi_grid_create_rectilinear_f08
    end interface

    interface sdpls_field_wrap
        module procedure field_wrap_2d, field_wrap_3d
    end interface

    interface sdpls_field_get_data
        module procedure field_get_data_2d, field_get_data_3d
    end interface

    interface sdpls_field_fluxes
        module procedure fluxes_2d, fluxes_3d
    end interface

    interface sdpls_field_fluxes_at
        module procedure fluxes_at_2d, fluxes_at_3d
    end interface

    interface sdpls_field_face_fractions
        module procedure face_fractions_2d, face_fractions_3d
    end interface

    interface sdpls_drops_get
        module procedure drops_get_int, drops_get_int64
    end interface

    interface sdpls_velocity_set_component
        module procedure set_component_2d, set_component_3d
    end interface

    interface sdpls_velocity_set_end_component
        module procedure set_end_component_2d, set_end_component_3d
    end interface

    interface sdpls_stepper_set_step_limit
        module procedure set_step_limit_int, set_step_limit_int64
    end interface

contains

    include "arguments.inc"
    include "callbacks.inc"
    include "sections.inc"

    include "drops.inc"
    include "field.inc"
    include "flux.inc"
    include "geometry.inc"
    include "grid.inc"
    include "phase.inc"
    include "probe.inc"
    include "shape.inc"
    include "solid.inc"
    include "source.inc"
    include "stepper.inc"
    include "velocity.inc"
    include "vtk.inc"

end module
