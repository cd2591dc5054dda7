! Prints t, p, e, x and the two polarisations along an averaged inspiral, until it ends.
!     module=$(pkg-config --variable=includedir kof)/kof/kof.f90
!     gfortran $module inspiral.f90 $(pkg-config --libs kof) -o inspiral
program inspiral
    use, intrinsic :: iso_fortran_env, only: error_unit
    use kof
    implicit none

    real(c_double), target :: row(0:KOF_INSPIRAL_COLUMNS - 1), h(2)
    real(c_double) :: t = 0
    character(KOF_MESSAGE_SIZE, c_char) :: why
    type(c_ptr) :: orbit = c_null_ptr, force = c_null_ptr, strain = c_null_ptr
    type(c_ptr) :: plan = c_null_ptr, body = c_null_ptr
    type(kof_options) :: options
    type(kof_inspiral_options) :: settings
    type(kof_progress) :: progress
    integer(c_size_t), parameter :: one = 1, any_steps = 0
    integer(c_size_t) :: done = 0

    options%size = c_sizeof(options)
    settings%size = c_sizeof(settings)
    settings%kind = KOF_AVERAGED
    progress%size = c_sizeof(progress)
    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0.9d0, 8.5d0, 0.5d0, 0.8d0, why))
    call check(kof_functional_load(force, 'radiation_reaction'//c_null_char, why))
    call check(kof_functional_load(strain, 'strain'//c_null_char, why))
    call check(kof_plan_create(plan, one, [strain], options, why))
    call check(kof_inspiral_create(body, orbit, one, [force], settings, why))
    do
        call check(kof_inspiral_advance(body, one, [t], any_steps, c_loc(row), plan, c_loc(h), &
                                        done, why))
        if (done == 0) exit
        print '(*(es25.16e3))', row(KOF_INSPIRAL_T:KOF_INSPIRAL_X), h
        t = t + 1d6
    end do
    call check(kof_inspiral_progress(body, progress, why))
    print '(a, es23.16, 2a)', '# at t =', progress%t, ', ', kof_text(progress%reason)

    call kof_inspiral_destroy(body)
    call kof_plan_destroy(plan)
    call kof_functional_destroy(strain)
    call kof_functional_destroy(force)
    call kof_orbit_destroy(orbit)

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) write (error_unit, '(a)') kof_text(why)
        if (status /= KOF_OK .and. status /= KOF_UNTRUSTED) error stop
    end subroutine
end program
