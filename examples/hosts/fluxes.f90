! Prints the true energy fluxes of an orbit and the rate of p, each with its error, and then the
! flux to infinity of one mode.
!     module=$(pkg-config --variable=includedir kof)/kof/kof.f90
!     gfortran $module fluxes.f90 $(pkg-config --libs kof) -o fluxes
program fluxes
    use, intrinsic :: iso_fortran_env, only: error_unit
    use kof
    implicit none

    character(*), parameter :: line = '(a, es17.9, :, " +-", es8.1)'
    integer(c_int32_t), parameter :: lmkn(4) = [2, 2, 0, 1]
    real(c_double), target :: flux(0:KOF_FLUX_COLUMNS - 1), error(0:KOF_FLUX_COLUMNS - 1)
    real(c_double) :: mode(0:KOF_WAVE_COLUMNS - 1)
    character(KOF_MESSAGE_SIZE, c_char) :: why
    type(c_ptr) :: orbit = c_null_ptr
    type(kof_flux_options) :: options

    options%size = c_sizeof(options)
    options%tolerance = 1d-6
    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0.9d0, 6d0, 0.5d0, 0.866d0, why))
    call check(kof_fluxes(orbit, options, flux, c_loc(error), why))
    call check(kof_modes(orbit, options, 1_c_size_t, lmkn, mode, why))
    call kof_orbit_destroy(orbit)

    print line, 'E_infinity', flux(KOF_FLUX_ENERGY_INFINITY), error(KOF_FLUX_ENERGY_INFINITY)
    print line, 'E_horizon', flux(KOF_FLUX_ENERGY_HORIZON), error(KOF_FLUX_ENERGY_HORIZON)
    print line, 'p_dot', flux(KOF_FLUX_P_DOT), error(KOF_FLUX_P_DOT)
    print line, 'mode', mode(KOF_WAVE_ENERGY_INFINITY)

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) write (error_unit, '(a)') kof_text(why)
        if (status /= KOF_OK .and. status /= KOF_UNTRUSTED) error stop
    end subroutine
end program
