! Uses the calls that take a Fortran function, or that no example shows. Each line of the output is
! a name and its numbers.
module callbacks
    use kof
    implicit none

    integer :: watched = 0, efforts = 0
    real(c_double) :: listed_flux = 0

contains

    ! Its context is the answer that it gives.
    integer(c_int32_t) function watch(context, share) bind(c)
        type(c_ptr), value :: context
        real(c_double), value :: share
        integer(c_int32_t), pointer :: answer
        call c_f_pointer(context, answer)
        if (share >= 0 .and. share <= 1) watched = watched + 1
        watch = answer
    end function

    integer(c_int32_t) function add_up(context, count, rows) bind(c)
        type(c_ptr), value :: context
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: rows(0:KOF_WAVE_COLUMNS - 1, count)
        listed_flux = listed_flux + sum(rows(KOF_WAVE_ENERGY_INFINITY, :))
        add_up = 0
    end function

    ! Costly rates, p_dot = -1e-4 / p, which state an error of 1e-12.
    integer(c_int32_t) function rates(state, batch, why) bind(c)
        type(c_ptr), value :: state
        type(kof_batch), intent(in) :: batch
        character(kind=c_char), intent(inout) :: why(KOF_MESSAGE_SIZE)
        type(kof_constants), pointer :: orbit
        type(kof_effort), pointer :: effort
        real(c_double), pointer :: out(:, :, :), errors(:)
        call c_f_pointer(batch%orbit, orbit)
        call kof_batch_out(batch, out)
        out = 0
        out(:, 0, 1) = -1d-4/orbit%p
        call kof_batch_effort(batch, effort)
        if (associated(effort)) then
            if (effort%threads == 2) efforts = efforts + 1
            call c_f_pointer(effort%errors, errors, [3])
            errors(1) = 1d-12
        end if
        rates = 0
    end function
end module

program host
    use callbacks
    implicit none

    character(*, c_char), parameter :: nul = c_null_char
    character(8, c_char), target :: name = 'slow'//nul, &
                                    names(3) = ['p_dot'//nul, 'e_dot'//nul, 'x_dot'//nul]
    character(KOF_MESSAGE_SIZE, c_char) :: why
    integer(c_size_t), parameter :: one = 1
    integer(c_int32_t), target :: answer = 1
    integer(c_int32_t) :: status, kind
    type(c_ptr), target :: orbit, slow, slip, text, labels(3)
    type(kof_flux_options) :: options
    type(kof_descriptor) :: descriptor
    type(kof_rates_options) :: threaded
    type(kof_inspiral_options) :: to_8
    real(c_double), target :: flux(0:KOF_FLUX_COLUMNS - 1), p
    real(c_double), target :: out(0:KOF_RATE_COLUMNS - 1), errors(0:KOF_RATE_COLUMNS - 1)
    ! These assignments compile only if the functions have the module's interfaces.
    procedure(kof_watch_fn), pointer :: as_watch
    procedure(kof_modes_fn), pointer :: as_visit
    as_watch => watch
    as_visit => add_up

    call check(kof_orbit_create(orbit, why))
    call check(kof_orbit_set_elements(orbit, 0.5d0, 10d0, 0.3d0, 0.7d0, why))
    options = kof_flux_options(size=c_sizeof(options), tolerance=1d-4, watch=c_funloc(watch), &
                               watch_context=c_loc(answer))
    status = kof_fluxes(orbit, options, flux, c_null_ptr, why)
    print *, 'interrupted', status, watched
    answer = 0
    call check(kof_fluxes(orbit, options, flux, c_null_ptr, why))
    call check(kof_modes_list(orbit, options, c_funloc(add_up), c_null_ptr, why))
    print *, 'listed', listed_flux, flux(KOF_FLUX_ENERGY_INFINITY)

    labels = [c_loc(names(1)), c_loc(names(2)), c_loc(names(3))]
    descriptor = kof_descriptor(size=c_sizeof(descriptor), name=c_loc(name), summary=c_loc(name), &
                                labels=c_loc(labels), components=3, depends=KOF_ON_R, &
                                value=c_funloc(rates), flags=KOF_COSTLY)
    call check(kof_functional_create(slow, descriptor, why))
    threaded = kof_rates_options(size=c_sizeof(threaded), threads=2)
    call check(kof_rates_with(orbit, one, [slow], threaded, out, c_loc(errors), why))
    print *, 'costly', out(KOF_RATE_P), errors(KOF_RATE_P), efforts
    to_8 = kof_inspiral_options(size=c_sizeof(to_8), stop_p=8d0)
    call check(kof_inspiral_find_start(0.5d0, 0.3d0, 0.7d0, 1.8d5, one, [slow], to_8, p, why))
    print *, 'start', p

    call check(kof_functional_kind('f = r'//nul, kind, why))
    call check(kof_functional_from_formula(slip, 'p_dot = 0; e_dot = 0; x_dot = -x'//nul, name, why))
    call check(kof_functional_warning(slip, text, why))
    print *, 'formula', kind, index(kof_text(text), 'xI')

contains

    subroutine check(status)
        integer(c_int32_t), intent(in) :: status
        if (status /= KOF_OK) print *, kof_text(why)
        if (status /= KOF_OK) error stop
    end subroutine
end program
