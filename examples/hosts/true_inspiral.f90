! Prints t, p, e, x and w_phi along an inspiral under the true fluxes, from p = 12 down to 10.
!     module=$(pkg-config --variable=includedir kof)/kof/kof.f90
!     gfortran $module true_inspiral.f90 $(pkg-config --libs kof) -o true_inspiral
program true_inspiral
    use, intrinsic :: iso_fortran_env, only: error_unit
    use kof
    implicit none

    integer(c_size_t), parameter :: times = 100, one = 1, any_steps = 0
    real(c_double), target :: t(times), rows(0:KOF_INSPIRAL_COLUMNS - 1, times)
    character(KOF_MESSAGE_SIZE, c_char) :: why
    type(c_ptr) :: orbit = c_null_ptr, rates = c_null_ptr, body = c_null_ptr
    type(kof_inspiral_options) :: options
    type(kof_progress) :: progress
    integer(c_size_t) :: i, done = 0

    options%size = c_sizeof(options)
    options%kind = KOF_AVERAGED
    options%stop_p = 10
    progress%size = c_sizeof(progress)
    t = [(2d6*i, i=0, times - 1)]
    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0.9d0, 12d0, 0.3d0, 0.8d0, why))
    call check(kof_functional_load(rates, 'teukolsky'//c_null_char, why))
    call check(kof_functional_set(rates, 'q'//c_null_char, 1d-5, why))
    call check(kof_functional_set(rates, 'tolerance'//c_null_char, 1d-5, why))
    call check(kof_inspiral_create(body, orbit, one, [rates], options, why))
    call check(kof_inspiral_advance(body, times, t, any_steps, c_loc(rows), c_null_ptr, &
                                    c_null_ptr, done, why))
    call check(kof_inspiral_progress(body, progress, why))
    ! The rows end where the inspiral does.
    do i = 1, done
        print '(*(es20.11))', rows(KOF_INSPIRAL_T:KOF_INSPIRAL_X, i), rows(KOF_INSPIRAL_W_PHI, i)
    end do
    print '(a, es18.11, 2a)', '# at t =', progress%t, ', ', kof_text(progress%reason)

    call kof_inspiral_destroy(body)
    call kof_functional_destroy(rates)
    call kof_orbit_destroy(orbit)

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) write (error_unit, '(a)') kof_text(why)
        if (status /= KOF_OK .and. status /= KOF_UNTRUSTED) error stop
    end subroutine
end program
