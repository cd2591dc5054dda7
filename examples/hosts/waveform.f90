! Prints t and the two polarizations of a true waveform.
!     module=$(pkg-config --variable=includedir kof)/kof/kof.f90
!     gfortran $module waveform.f90 $(pkg-config --libs kof) -o waveform
program waveform
    use, intrinsic :: iso_fortran_env, only: error_unit
    use kof
    implicit none

    integer(c_size_t), parameter :: times = 2000, no_forces = 0
    real(c_double) :: t(times), plus(times), cross(times)
    character(KOF_MESSAGE_SIZE, c_char) :: why
    type(c_ptr) :: orbit = c_null_ptr, path = c_null_ptr
    type(kof_path_options) :: options
    type(kof_inspiral_options) :: defaults
    type(kof_source) :: source
    integer(c_size_t) :: i

    options = kof_path_options(size=c_sizeof(options), tolerance=1d-5, lost_power=1d-4)
    defaults%size = c_sizeof(defaults)
    ! Another source could use the same path, at the cost of kof_path_strain alone.
    source = kof_source(size=c_sizeof(source), q=1d-4, theta=1d0, phi=0.5d0, distance=1d0)
    t = [(10d0*i, i=0, times - 1)]
    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0.9d0, 12d0, 0.3d0, 0.8d0, why))
    call check(kof_path_create(path, orbit, no_forces, [c_null_ptr], options, defaults, why))
    call check(kof_path_extend(path, source%q, t(times), why))
    call check(kof_path_strain(path, source, times, t, plus, cross, why))
    print '(3es20.11)', (t(i), plus(i), cross(i), i=1, times)

    call kof_path_destroy(path)
    call kof_orbit_destroy(orbit)

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) write (error_unit, '(a)') kof_text(why)
        if (status /= KOF_OK .and. status /= KOF_UNTRUSTED) error stop
    end subroutine
end program
