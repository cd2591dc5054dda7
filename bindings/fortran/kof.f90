! kof.h, plugin.h, inspiral.h and teukolsky.h in Fortran 2008, for hosts and for plugins. The
! headers document each name.
!
! Compile this file with your own, as compiled modules are not portable. It calls nothing in
! libkof, so a plugin that uses it does not link the library.
!   - Handles are type(c_ptr), and so is an array that may be absent: c_loc(array) or c_null_ptr.
!   - Text that goes in ends with c_null_char, and kof_text reads text that comes out.
!   - Indices are the reverse of C's: out(0:order, components, points). Constants count from 0.
!   - Set each struct's size, as in options%size = c_sizeof(options).
!   - A callback is c_funloc of a bind(c) function, such as a kof_watch_fn.
module kof
    use, intrinsic :: iso_c_binding
    implicit none
    private :: text_of_buffer, text_of_pointer

    integer(c_int32_t), parameter :: &
        KOF_ABI_MAJOR = 1, KOF_ABI_MINOR = 2, KOF_MESSAGE_SIZE = 512, &
        KOF_T = 0, KOF_LAMBDA = 1, KOF_TAU = 2, KOF_PHASES = 16, &
        KOF_SIMD_BASELINE = 0, KOF_SIMD_AVX2 = 1, KOF_SIMD_AVX512 = 2, &
        KOF_R = 0, KOF_THETA = 1, KOF_PHI = 2, KOF_NX = 3, KOF_NY = 4, KOF_NZ = 5, &
        KOF_DT_DLAMBDA = 6, KOF_X = 7, KOF_Y = 8, KOF_Z = 9, &
        KOF_SIGMA = 10, KOF_UT = 11, KOF_U_X = 12, KOF_U_Y = 13, KOF_U_Z = 14, &
        KOF_SPIN = 15, KOF_ENERGY = 16, KOF_LZ = 17, KOF_CARTER = 18, &
        KOF_SEMI_LATUS = 19, KOF_ECCENTRICITY = 20, KOF_INCLINATION = 21, &
        KOF_READS_U = 2**KOF_U_X + 2**KOF_U_Y + 2**KOF_U_Z, &
        KOF_READS_N = 2**KOF_NX + 2**KOF_NY + 2**KOF_NZ, &
        KOF_READS_XYZ = 2**KOF_X + 2**KOF_Y + 2**KOF_Z, &
        KOF_ON_R = 1, KOF_ON_THETA = 2, KOF_ON_PHI = 4, KOF_ON_ALL = 7, &
        KOF_THREAD_SAFE = 1, KOF_ACCEPTS_T = 2, KOF_PURE = 4, KOF_MANY_ORBITS = 8, &
        KOF_COSTLY = 16, KOF_INTEGER = 1, &
        KOF_BAD_PARAMETER = 2, KOF_PLUGIN_NO_MEMORY = 6, KOF_PLUGIN_INTERRUPTED = 7

    integer(c_int32_t), parameter :: &
        KOF_OK = 0, KOF_UNTRUSTED = 1, KOF_INVALID = 2, KOF_NOT_FOUND = 3, KOF_BAD_PLUGIN = 4, &
        KOF_FAILED = 5, KOF_NO_MEMORY = 6, KOF_INTERRUPTED = 7, &
        KOF_PLUGIN_NAME = 0, KOF_FORMULA_TEXT = 1, KOF_FORMULA_FILE = 2, &
        KOF_DEFAULT_METHOD = 0, KOF_EXACT = 1, KOF_ANALYTIC = 2, KOF_T_FIT = 3, KOF_MINO_FIT = 4, &
        KOF_TRAJECTORY_T = 0, KOF_TRAJECTORY_LAMBDA = 1, KOF_TRAJECTORY_R = 2, &
        KOF_TRAJECTORY_THETA = 3, KOF_TRAJECTORY_PHI = 4, KOF_TRAJECTORY_PSI = 5, &
        KOF_TRAJECTORY_CHI = 6, KOF_TRAJECTORY_COLUMNS = 7, &
        KOF_STATE_R = 0, KOF_STATE_THETA = 1, KOF_STATE_PHI = 2, KOF_STATE_R_DOT = 3, &
        KOF_STATE_THETA_DOT = 4, KOF_STATE_PHI_DOT = 5, KOF_STATE_UT = 6, KOF_STATE_UR = 7, &
        KOF_STATE_UTHETA = 8, KOF_STATE_UPHI = 9, KOF_STATE_COLUMNS = 10, &
        KOF_BY_STATE = 32, KOF_BY_ANGLES = 33, KOF_BY_T_PHASES = 34, KOF_POINT_COLUMNS = 7, &
        KOF_MODE_COMPONENT = 0, KOF_MODE_M = 1, KOF_MODE_K = 2, KOF_MODE_N = 3, &
        KOF_MODE_OMEGA = 4, KOF_MODE_RE = 5, KOF_MODE_IM = 6, KOF_MODE_COLUMNS = 7

    integer(c_int32_t), parameter :: &
        KOF_RATE_ENERGY = 0, KOF_RATE_LZ = 1, KOF_RATE_CARTER = 2, KOF_RATE_P = 3, &
        KOF_RATE_E = 4, KOF_RATE_X = 5, KOF_RATE_COLUMNS = 6, &
        KOF_OSCULATING = 0, KOF_AVERAGED = 1, &
        KOF_INSPIRAL_T = 0, KOF_INSPIRAL_P = 1, KOF_INSPIRAL_E = 2, KOF_INSPIRAL_X = 3, &
        KOF_INSPIRAL_ENERGY = 4, KOF_INSPIRAL_LZ = 5, KOF_INSPIRAL_CARTER = 6, &
        KOF_INSPIRAL_R = 7, KOF_INSPIRAL_THETA = 8, KOF_INSPIRAL_PHI = 9, &
        KOF_INSPIRAL_R_DOT = 10, KOF_INSPIRAL_THETA_DOT = 11, KOF_INSPIRAL_PHI_DOT = 12, &
        KOF_INSPIRAL_W_R = 13, KOF_INSPIRAL_W_THETA = 14, KOF_INSPIRAL_W_PHI = 15, &
        KOF_INSPIRAL_COLUMNS = 16, &
        KOF_GOING = 0, KOF_AT_SEPARATRIX = 1, KOF_AT_HORIZON = 2, KOF_UNBOUND = 3, &
        KOF_RUNAWAY = 4, KOF_AT_STOP_P = 5, KOF_AT_STOP_FREQUENCY = 6

    integer(c_int32_t), parameter :: &
        KOF_FLUX_ENERGY_INFINITY = 0, KOF_FLUX_ENERGY_HORIZON = 1, KOF_FLUX_LZ_INFINITY = 2, &
        KOF_FLUX_LZ_HORIZON = 3, KOF_FLUX_CARTER_INFINITY = 4, KOF_FLUX_CARTER_HORIZON = 5, &
        KOF_FLUX_P_DOT = 6, KOF_FLUX_E_DOT = 7, KOF_FLUX_X_DOT = 8, KOF_FLUX_L_MAX = 9, &
        KOF_FLUX_MODES = 10, KOF_FLUX_COLUMNS = 11, &
        KOF_WAVE_L = 0, KOF_WAVE_M = 1, KOF_WAVE_K = 2, KOF_WAVE_N = 3, KOF_WAVE_OMEGA = 4, &
        KOF_WAVE_EIGENVALUE = 5, KOF_WAVE_Z_RE = 6, KOF_WAVE_Z_IM = 7, KOF_WAVE_ZH_RE = 8, &
        KOF_WAVE_ZH_IM = 9, KOF_WAVE_ENERGY_INFINITY = 10, KOF_WAVE_ENERGY_HORIZON = 11, &
        KOF_WAVE_COLUMNS = 12, &
        KOF_PATH_P = 0, KOF_PATH_E = 1, KOF_PATH_X = 2, KOF_PATH_W_R = 3, KOF_PATH_W_THETA = 4, &
        KOF_PATH_W_PHI = 5, KOF_PATH_COLUMNS = 6

    ! Fortran cannot tell E from e, so the energy is spelt out.
    type, bind(c) :: kof_constants
        integer(c_int64_t) :: size = 0
        real(c_double) :: a = 0, p = 0, e = 0, x = 0, energy = 0, Lz = 0, Q = 0
    end type

    type, bind(c) :: kof_effort
        integer(c_int64_t) :: size = 0
        real(c_double) :: tolerance = 0
        integer(c_int64_t) :: threads = 0
        type(c_funptr) :: watch = c_null_funptr
        type(c_ptr) :: watch_context = c_null_ptr, errors = c_null_ptr
    end type

    type, bind(c) :: kof_batch
        integer(c_int64_t) :: size, count, stride
        integer(c_int32_t) :: order, terms, components, clock, simd, field_count
        type(c_ptr) :: field, parameters, orbit, out, work
        integer(c_int64_t) :: work_count, parameter_count, repeats
        type(c_ptr) :: memo
        integer(c_int64_t) :: memo_size
        type(c_funptr) :: callback
        integer(c_int64_t) :: draw = 0
        type(c_ptr) :: effort = c_null_ptr
    end type

    type, bind(c) :: kof_parameter
        integer(c_int64_t) :: size = 0
        type(c_ptr) :: name = c_null_ptr, help = c_null_ptr
        real(c_double) :: default_value = 0, minimum = 0, maximum = 0
        integer(c_int64_t) :: flags = 0
    end type

    type, bind(c) :: kof_descriptor
        integer(c_int64_t) :: size = 0
        type(c_ptr) :: name = c_null_ptr, summary = c_null_ptr, labels = c_null_ptr
        integer(c_int32_t) :: components = 0, depends = 0, fields = 0, derivatives_used = 0
        type(c_funptr) :: value = c_null_funptr, derivatives = c_null_funptr
        integer(c_int32_t) :: flags = 0, max_m = 0
        integer(c_int64_t) :: parameter_count = 0
        type(c_ptr) :: parameters = c_null_ptr
        type(c_funptr) :: create = c_null_funptr, destroy = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type, bind(c) :: kof_plugin
        integer(c_int64_t) :: size = 0
        integer(c_int32_t) :: abi_major = KOF_ABI_MAJOR, abi_minor = KOF_ABI_MINOR
        integer(c_int64_t) :: count = 0
        type(c_ptr) :: descriptors = c_null_ptr
    end type

    type, bind(c) :: kof_frequencies
        integer(c_int64_t) :: size = 0
        real(c_double) :: upsilon_r = 0, upsilon_theta = 0, upsilon_phi = 0, gamma = 0
        real(c_double) :: omega_r = 0, omega_theta = 0, omega_phi = 0
    end type

    type, bind(c) :: kof_proper_frequencies
        integer(c_int64_t) :: size = 0
        real(c_double) :: proper_r = 0, proper_theta = 0, proper_phi = 0, mean_sigma = 0
    end type

    type, bind(c) :: kof_options
        integer(c_int64_t) :: size = 0
        integer(c_int32_t) :: order = 0, method = 0, wrt = 0, threads = 0
        integer(c_int32_t) :: harmonics = 0, points = 0, fit_from = 0, joint = 0
        real(c_double) :: window = 0
    end type

    type, bind(c) :: kof_samples
        integer(c_int64_t) :: size = 0, count = 0, components = 0
        integer(c_int32_t) :: clock = 0, depends = 0
        type(c_ptr) :: times = c_null_ptr, values = c_null_ptr, rates = c_null_ptr
        real(c_double) :: noise = 0
    end type

    type, bind(c) :: kof_rates_options
        integer(c_int64_t) :: size = 0, threads = 0
        type(c_funptr) :: watch = c_null_funptr
        type(c_ptr) :: watch_context = c_null_ptr
    end type

    type, bind(c) :: kof_inspiral_options
        integer(c_int64_t) :: size = 0, kind = 0
        real(c_double) :: tolerance = 0, longest_step = 0
        integer(c_int64_t) :: backward = 0
        real(c_double) :: stop_p = 0, stop_frequency = 0
        integer(c_int64_t) :: threads = 0
        type(c_funptr) :: watch = c_null_funptr
        type(c_ptr) :: watch_context = c_null_ptr
    end type

    type, bind(c) :: kof_progress
        integer(c_int64_t) :: size = 0, ending = 0
        type(c_ptr) :: reason = c_null_ptr
        real(c_double) :: t = 0
        integer(c_int64_t) :: steps = 0
        real(c_double) :: tolerance = 0
        type(c_ptr) :: warning = c_null_ptr
    end type

    type, bind(c) :: kof_flux_options
        integer(c_int64_t) :: size = 0
        real(c_double) :: tolerance = 0
        integer(c_int64_t) :: most_modes = 0, threads = 0
        type(c_funptr) :: watch = c_null_funptr
        type(c_ptr) :: watch_context = c_null_ptr
    end type

    type, bind(c) :: kof_path_options
        integer(c_int64_t) :: size = 0
        real(c_double) :: tolerance = 0, lost_power = 0
        integer(c_int64_t) :: most_modes = 0
        real(c_double) :: q = 0
        integer(c_int64_t) :: without_fluxes = 0
    end type

    type, bind(c) :: kof_source
        integer(c_int64_t) :: size = 0
        real(c_double) :: q = 0, w_r0 = 0, w_theta0 = 0, w_phi0 = 0
        real(c_double) :: theta = 0, phi = 0, distance = 0
        integer(c_int64_t) :: threads = 0
    end type

    abstract interface
        integer(c_int32_t) function kof_watch_fn(context, share) bind(c)
            import
            type(c_ptr), value :: context
            real(c_double), value :: share
        end function

        integer(c_int32_t) function kof_modes_fn(context, count, rows) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: rows(0:KOF_WAVE_COLUMNS - 1, count)
        end function
    end interface

    interface kof_text
        module procedure text_of_buffer, text_of_pointer
    end interface

    ! kof.h
    interface
        type(c_ptr) function kof_version() bind(c)
            import
        end function

        integer(c_int32_t) function kof_simd(name, why) bind(c)
            import
            type(c_ptr), intent(inout) :: name
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_create(orbit, why) bind(c)
            import
            type(c_ptr), intent(inout) :: orbit
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_set_elements(orbit, a, p, e, x, why) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), value :: a, p, e, x
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_set_constants(orbit, a, E, Lz, Q, why) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), value :: a, E, Lz, Q
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_set_state(orbit, a, position, velocity, why) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), value :: a
            real(c_double), intent(in) :: position(3), velocity(3)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_set_start(orbit, psi0, chi0, phi0, why) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), value :: psi0, chi0, phi0
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_orbit_set_mino_start(orbit, q_r0, q_theta0, q_phi0, why) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), value :: q_r0, q_theta0, q_phi0
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_orbit_set_t_start(orbit, w_r0, w_theta0, w_phi0, why) bind(c)
            import
            type(c_ptr), value :: orbit
            real(c_double), value :: w_r0, w_theta0, w_phi0
            character(kind=c_char), intent(inout) :: why(*)
        end function

        subroutine kof_orbit_destroy(orbit) bind(c)
            import
            type(c_ptr), value :: orbit
        end subroutine

        integer(c_int32_t) function kof_orbit_constants(orbit, out, why) bind(c)
            import
            type(c_ptr), value :: orbit
            type(kof_constants), intent(inout) :: out
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_frequencies(orbit, out, why) bind(c)
            import
            type(c_ptr), value :: orbit
            type(kof_frequencies), intent(inout) :: out
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_orbit_proper_frequencies(orbit, out, why) bind(c)
            import
            type(c_ptr), value :: orbit
            type(kof_proper_frequencies), intent(inout) :: out
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_x_to_y(a, p, e, x, Y, why) bind(c)
            import
            real(c_double), value :: a, p, e, x
            real(c_double), intent(inout) :: Y
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_y_to_x(a, p, e, Y, x, why) bind(c)
            import
            real(c_double), value :: a, p, e, Y
            real(c_double), intent(inout) :: x
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_resonance(a, e, x, radial, polar, p, why) bind(c)
            import
            real(c_double), value :: a, e, x, radial, polar
            real(c_double), intent(inout) :: p
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_separatrix(a, e, x, p, why) bind(c)
            import
            real(c_double), value :: a, e, x
            real(c_double), intent(inout) :: p
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_trajectory(orbit, where, count, at, out, why) bind(c)
            import
            type(c_ptr), value :: orbit
            integer(c_int32_t), value :: where
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: at(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_trajectory_states(orbit, where, count, at, out, why) bind(c)
            import
            type(c_ptr), value :: orbit
            integer(c_int32_t), value :: where
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: at(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_load(functional, name, why) bind(c)
            import
            type(c_ptr), intent(inout) :: functional
            character(kind=c_char), intent(in) :: name(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_from_formula(functional, text, name, why) bind(c)
            import
            type(c_ptr), intent(inout) :: functional
            character(kind=c_char), intent(in) :: text(*), name(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_create(functional, descriptor, why) bind(c)
            import
            type(c_ptr), intent(inout) :: functional
            type(kof_descriptor), intent(in) :: descriptor
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_kind(text, kind, why) bind(c)
            import
            character(kind=c_char), intent(in) :: text(*)
            integer(c_int32_t), intent(inout) :: kind
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_warning(functional, text, why) bind(c)
            import
            type(c_ptr), value :: functional
            type(c_ptr), intent(inout) :: text
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_set(functional, parameter, value, why) bind(c)
            import
            type(c_ptr), value :: functional
            character(kind=c_char), intent(in) :: parameter(*)
            real(c_double), value :: value
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_functional_describe(functional, descriptor, why) bind(c)
            import
            type(c_ptr), value :: functional
            type(c_ptr), intent(inout) :: descriptor
            character(kind=c_char), intent(inout) :: why(*)
        end function

        subroutine kof_functional_destroy(functional) bind(c)
            import
            type(c_ptr), value :: functional
        end subroutine

        integer(c_int32_t) function kof_plugins_list(path, visit, context, why) bind(c)
            import
            type(c_ptr), value :: path, context
            type(c_funptr), value :: visit
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_plan_create(plan, count, functionals, options, why) bind(c)
            import
            type(c_ptr), intent(inout) :: plan
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: functionals(*)
            type(kof_options), intent(in) :: options
            character(kind=c_char), intent(inout) :: why(*)
        end function

        subroutine kof_plan_destroy(plan) bind(c)
            import
            type(c_ptr), value :: plan
        end subroutine

        integer(c_int32_t) function &
            kof_derive(plan, orbit, where, count, at, out, errors, why) bind(c)
            import
            type(c_ptr), value :: plan, orbit, errors
            integer(c_int32_t), value :: where
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: at(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_derive_points(plan, form, count, points, out, errors, index, why) bind(c)
            import
            type(c_ptr), value :: plan, errors
            integer(c_int32_t), value :: form
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: points(*)
            real(c_double), intent(inout) :: out(*)
            integer(c_size_t), intent(inout) :: index
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_average(plan, orbit, out, errors, why) bind(c)
            import
            type(c_ptr), value :: plan, orbit, errors
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_spectrum(plan, orbit, capacity, out, count, why) bind(c)
            import
            type(c_ptr), value :: plan, orbit, out
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout) :: count
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_fit(orbit, samples, options, where, count, at, out, errors, why) bind(c)
            import
            type(c_ptr), value :: orbit, errors
            type(kof_samples), intent(in) :: samples
            type(kof_options), intent(in) :: options
            integer(c_int32_t), value :: where
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: at(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function
    end interface

    ! inspiral.h
    interface
        integer(c_int32_t) function kof_rates(orbit, count, forces, out, errors, why) bind(c)
            import
            type(c_ptr), value :: orbit, errors
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: forces(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_rates_with(orbit, count, forces, options, out, errors, why) bind(c)
            import
            type(c_ptr), value :: orbit, errors
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: forces(*)
            type(kof_rates_options), intent(in) :: options
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_inspiral_create(inspiral, orbit, count, forces, options, why) bind(c)
            import
            type(c_ptr), intent(inout) :: inspiral
            type(c_ptr), value :: orbit
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: forces(*)
            type(kof_inspiral_options), intent(in) :: options
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_inspiral_create_at(inspiral, state, count, forces, options, why) bind(c)
            import
            type(c_ptr), intent(inout) :: inspiral
            real(c_double), intent(in) :: state(KOF_POINT_COLUMNS)
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: forces(*)
            type(kof_inspiral_options), intent(in) :: options
            character(kind=c_char), intent(inout) :: why(*)
        end function

        subroutine kof_inspiral_destroy(inspiral) bind(c)
            import
            type(c_ptr), value :: inspiral
        end subroutine

        integer(c_int32_t) function &
            kof_inspiral_find_start(a, e, x, t, count, forces, options, p, why) bind(c)
            import
            real(c_double), value :: a, e, x, t
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: forces(*)
            type(kof_inspiral_options), intent(in) :: options
            real(c_double), intent(inout) :: p
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_inspiral_advance(inspiral, count, t, most_steps, rows, plan, out, done, why) bind(c)
            import
            type(c_ptr), value :: inspiral, rows, plan, out
            integer(c_size_t), value :: count, most_steps
            real(c_double), intent(in) :: t(*)
            integer(c_size_t), intent(inout) :: done
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_inspiral_progress(inspiral, out, why) bind(c)
            import
            type(c_ptr), value :: inspiral
            type(kof_progress), intent(inout) :: out
            character(kind=c_char), intent(inout) :: why(*)
        end function
    end interface

    ! teukolsky.h
    interface
        integer(c_int32_t) function kof_fluxes(orbit, options, out, errors, why) bind(c)
            import
            type(c_ptr), value :: orbit, errors
            type(kof_flux_options), intent(in) :: options
            real(c_double), intent(inout) :: out(KOF_FLUX_COLUMNS)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_modes(orbit, options, count, indices, out, why) bind(c)
            import
            type(c_ptr), value :: orbit
            type(kof_flux_options), intent(in) :: options
            integer(c_size_t), value :: count
            integer(c_int32_t), intent(in) :: indices(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_modes_list(orbit, options, visit, context, why) bind(c)
            import
            type(c_ptr), value :: orbit, context
            type(kof_flux_options), intent(in) :: options
            type(c_funptr), value :: visit
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_path_create(path, orbit, count, forces, options, inspiral, why) bind(c)
            import
            type(c_ptr), intent(inout) :: path
            type(c_ptr), value :: orbit
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: forces(*)
            type(kof_path_options), intent(in) :: options
            type(kof_inspiral_options), intent(in) :: inspiral
            character(kind=c_char), intent(inout) :: why(*)
        end function

        subroutine kof_path_destroy(path) bind(c)
            import
            type(c_ptr), value :: path
        end subroutine

        integer(c_int32_t) function kof_path_extend(path, q, t, why) bind(c)
            import
            type(c_ptr), value :: path
            real(c_double), value :: q, t
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_path_progress(path, q, out, why) bind(c)
            import
            type(c_ptr), value :: path
            real(c_double), value :: q
            type(kof_progress), intent(inout) :: out
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function &
            kof_path_strain(path, source, count, t, plus, cross, why) bind(c)
            import
            type(c_ptr), value :: path
            type(kof_source), intent(in) :: source
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: t(*)
            real(c_double), intent(inout) :: plus(*), cross(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_path_trajectory(path, source, count, t, out, why) bind(c)
            import
            type(c_ptr), value :: path
            type(kof_source), intent(in) :: source
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: t(*)
            real(c_double), intent(inout) :: out(*)
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_path_save(path, capacity, bytes, size, why) bind(c)
            import
            type(c_ptr), value :: path, bytes
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout) :: size
            character(kind=c_char), intent(inout) :: why(*)
        end function

        integer(c_int32_t) function kof_path_load(path, bytes, size, inspiral, why) bind(c)
            import
            type(c_ptr), intent(inout) :: path
            type(c_ptr), value :: bytes
            integer(c_size_t), value :: size
            type(kof_inspiral_options), intent(in) :: inspiral
            character(kind=c_char), intent(inout) :: why(*)
        end function
    end interface

contains

    ! A `why` buffer up to its closing zero.
    pure function text_of_buffer(buffer) result(text)
        character(*, c_char), intent(in) :: buffer
        character(:), allocatable :: text
        text = buffer(:index(buffer//c_null_char, c_null_char) - 1)
    end function

    ! A C string, such as a label or the version.
    function text_of_pointer(string) result(text)
        type(c_ptr), intent(in) :: string
        character(:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        text = ''
        do while (c_associated(string))
            call c_f_pointer(string, letters, [len(text) + 1])
            if (letters(size(letters)) == c_null_char) exit
            text = text//letters(size(letters))
        end do
    end function

    ! For plugins: a field that the descriptor asks for, as series(point, 0:terms - 1).
    recursive subroutine kof_batch_field(batch, field, series)
        type(kof_batch), intent(in) :: batch
        integer(c_int32_t), intent(in) :: field
        real(c_double), pointer, intent(out) :: series(:, :)
        type(c_ptr), pointer :: fields(:)
        real(c_double), pointer :: padded(:, :)
        call c_f_pointer(batch%field, fields, [batch%field_count])
        call c_f_pointer(fields(field + 1), padded, [int(batch%stride), int(batch%terms)])
        series(1:, 0:) => padded(:batch%count, :)
    end subroutine

    ! For plugins: the results, as series(point, 0:order, component).
    recursive subroutine kof_batch_out(batch, series)
        type(kof_batch), intent(in) :: batch
        real(c_double), pointer, intent(out) :: series(:, :, :)
        real(c_double), pointer :: padded(:, :, :)
        call c_f_pointer(batch%out, padded, &
                         [int(batch%stride), int(batch%order) + 1, int(batch%components)])
        series(1:, 0:, 1:) => padded(:batch%count, :, :)
    end subroutine

    ! For KOF_COSTLY plugins: the call's effort. It is not associated if the call has none, or if the
    ! library is older than 1.2.
    recursive subroutine kof_batch_effort(batch, effort)
        type(kof_batch), intent(in) :: batch
        type(kof_effort), pointer, intent(out) :: effort
        nullify (effort)
        if (batch%size < c_sizeof(batch)) return
        if (c_associated(batch%effort)) call c_f_pointer(batch%effort, effort)
    end subroutine
end module
