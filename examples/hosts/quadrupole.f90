! Prints t and derivatives 0 to 8 of the mass quadrupole's xy component.
!     module=$(pkg-config --variable=includedir kof)/kof/kof.f90
!     gfortran $module quadrupole.f90 $(pkg-config --libs kof) -o quadrupole
program quadrupole
    use, intrinsic :: iso_fortran_env, only: error_unit
    use kof
    implicit none

    integer, parameter :: order = 8, components = 6, xy = 2
    real(c_double), parameter :: t(3) = [0, 50, 100]
    real(c_double) :: out(0:order, components, size(t))
    character(KOF_MESSAGE_SIZE, c_char) :: why
    type(c_ptr) :: orbit = c_null_ptr, moment = c_null_ptr, plan = c_null_ptr
    type(kof_options) :: options
    integer :: i

    options%size = c_sizeof(options)
    options%order = order
    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0.9d0, 6d0, 0.5d0, 0.866d0, why))
    call check(kof_functional_load(moment, 'mass_quadrupole'//c_null_char, why))
    call check(kof_functional_set(moment, 'q'//c_null_char, 1d-4, why))
    call check(kof_plan_create(plan, 1_c_size_t, [moment], options, why))
    call check(kof_derive(plan, orbit, KOF_T, size(t, kind=c_size_t), t, out, c_null_ptr, why))
    do i = 1, size(t)
        print '(*(es25.16e3))', t(i), out(:, xy, i)
    end do

    call kof_plan_destroy(plan)
    call kof_functional_destroy(moment)
    call kof_orbit_destroy(orbit)

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) write (error_unit, '(a)') kof_text(why)
        if (status /= KOF_OK .and. status /= KOF_UNTRUSTED) error stop
    end subroutine
end program
