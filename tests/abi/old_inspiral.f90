! old_inspiral.c in Fortran. It gives the structs' fields by position, as version 1.1 has them.
program old_inspiral
    use kof
    implicit none

    type(kof_inspiral_options) :: options
    type(kof_progress) :: progress
    type(c_ptr) :: orbit, given(1), body
    character(KOF_MESSAGE_SIZE, c_char) :: why
    real(c_double), target :: rates(0:KOF_RATE_COLUMNS - 1), rows(0:KOF_INSPIRAL_COLUMNS - 1, 2)
    integer(c_size_t) :: none = 0, one = 1, two = 2, done = 0

    options = kof_inspiral_options(c_sizeof(options), KOF_AVERAGED, 1d-10)
    progress = kof_progress(c_sizeof(progress), 0, c_null_ptr, 0d0, 0, 0d0)
    if (kof_orbit_create(orbit, why) /= 0) error stop
    if (kof_orbit_set_elements(orbit, 0d0, 10d0, 0.25d0, 1d0, why) /= 0) error stop
    if (kof_functional_from_formula(given(1), 'p_dot = -1e-5; e_dot = 0; x_dot = 0'//c_null_char, &
                                    'given'//c_null_char, why) /= 0) error stop
    if (kof_rates(orbit, one, given, rates, c_null_ptr, why) /= 0) error stop
    if (kof_inspiral_create(body, orbit, one, given, options, why) /= 0) error stop
    if (kof_inspiral_advance(body, two, [1d3, 1d9], none, c_loc(rows), c_null_ptr, c_null_ptr, &
                             done, why) /= 0) error stop
    if (kof_inspiral_progress(body, progress, why) /= 0) error stop
    print *, rates(KOF_RATE_P), rows(KOF_INSPIRAL_P, 1), progress%ending, progress%t
end program
