"""The constants, structs and prototypes of the headers in abi/kof/ that the package uses."""

from collections.abc import Sequence
from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_int32,
    c_int64,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
    sizeof,
)
from typing import Any, ClassVar

ABI_MAJOR = 1
MESSAGE_SIZE = 512
OK, UNTRUSTED, INVALID, NOT_FOUND, BAD_PLUGIN, FAILED, NO_MEMORY, INTERRUPTED = range(8)
PHASES = 16
THREAD_SAFE, COSTLY = 1, 16
PLUGIN_NAME, FORMULA_TEXT, FORMULA_FILE = range(3)
TRAJECTORY_COLUMNS = 7
MODE_COLUMNS = 7
BY_STATE, BY_ANGLES, BY_T_PHASES = range(32, 35)
POINT_COLUMNS = 7
STATE_COLUMNS = 10
RATE_COLUMNS = 6
INSPIRAL_COLUMNS = 16
OSCULATING, AVERAGED = range(2)
FLUX_COLUMNS = 11
WAVE_COLUMNS = 12
PATH_COLUMNS = 6

CLOCKS = {"t": 0, "lambda": 1, "tau": 2}
METHODS = {None: 0, "exact": 1, "analytic": 2, "t-fit": 3, "mino-fit": 4}
MOTIONS = {"r": 1, "theta": 2, "phi": 4}
FIELDS = ("r", "theta", "phi", "nx", "ny", "nz", "dt_dlambda", "x", "y", "z")

evaluate_fn = CFUNCTYPE(c_int32, c_void_p, c_void_p, c_void_p)
modes_fn = CFUNCTYPE(c_int32, c_void_p, c_size_t, c_void_p)


class Sized(Structure):
    """A struct that starts with its size."""

    _fields_: ClassVar[Sequence[tuple[str, Any]]] = (("size", c_uint64),)

    def __init__(self, **fields: object) -> None:
        super().__init__(size=sizeof(self), **fields)


class kof_constants(Sized):
    _fields_ = (
        ("a", c_double),
        ("p", c_double),
        ("e", c_double),
        ("x", c_double),
        ("E", c_double),
        ("Lz", c_double),
        ("Q", c_double),
    )


class kof_frequencies(Sized):
    _fields_ = (
        ("upsilon_r", c_double),
        ("upsilon_theta", c_double),
        ("upsilon_phi", c_double),
        ("gamma", c_double),
        ("omega_r", c_double),
        ("omega_theta", c_double),
        ("omega_phi", c_double),
    )


class kof_proper_frequencies(Sized):
    _fields_ = (
        ("proper_r", c_double),
        ("proper_theta", c_double),
        ("proper_phi", c_double),
        ("mean_sigma", c_double),
    )


class kof_batch(Sized):
    _fields_ = (
        ("count", c_uint64),
        ("stride", c_uint64),
        ("order", c_uint32),
        ("terms", c_uint32),
        ("components", c_uint32),
        ("clock", c_uint32),
        ("simd", c_uint32),
        ("field_count", c_uint32),
        ("field", POINTER(c_void_p)),
        ("parameters", c_void_p),
        ("orbit", POINTER(kof_constants)),
        ("out", c_void_p),
        ("work", c_void_p),
        ("work_count", c_uint64),
        ("parameter_count", c_uint64),
        ("repeats", c_uint64),
        ("memo", c_void_p),
        ("memo_size", c_uint64),
        ("callback", c_void_p),
        ("draw", c_uint64),
        ("effort", c_void_p),
    )


class kof_parameter(Sized):
    _fields_ = (
        ("name", c_char_p),
        ("help", c_char_p),
        ("default_value", c_double),
        ("minimum", c_double),
        ("maximum", c_double),
        ("flags", c_uint64),
    )


class kof_descriptor(Sized):
    _fields_ = (
        ("name", c_char_p),
        ("summary", c_char_p),
        ("labels", POINTER(c_char_p)),
        ("components", c_uint32),
        ("depends", c_uint32),
        ("fields", c_uint32),
        ("derivatives_used", c_uint32),
        ("value", evaluate_fn),
        ("derivatives", evaluate_fn),
        ("flags", c_uint32),
        ("max_m", c_uint32),
        ("parameter_count", c_uint64),
        ("parameters", POINTER(kof_parameter)),
        ("create", c_void_p),
        ("destroy", c_void_p),
        ("context", c_void_p),
    )


class kof_options(Sized):
    _fields_ = (
        ("order", c_int32),
        ("method", c_int32),
        ("wrt", c_int32),
        ("threads", c_int32),
        ("harmonics", c_int32),
        ("points", c_int32),
        ("fit_from", c_int32),
        ("joint", c_int32),
        ("window", c_double),
    )


class kof_samples(Sized):
    _fields_ = (
        ("count", c_uint64),
        ("components", c_uint64),
        ("clock", c_int32),
        ("depends", c_uint32),
        ("times", c_void_p),
        ("values", c_void_p),
        ("rates", c_void_p),
        ("noise", c_double),
    )


_LONG_CALL = (("threads", c_int64), ("watch", c_void_p), ("watch_context", c_void_p))


class kof_rates_options(Sized):
    _fields_ = _LONG_CALL


class kof_inspiral_options(Sized):
    _fields_ = (
        ("kind", c_int64),
        ("tolerance", c_double),
        ("longest_step", c_double),
        ("backward", c_int64),
        ("stop_p", c_double),
        ("stop_frequency", c_double),
        *_LONG_CALL,
    )


class kof_progress(Sized):
    _fields_ = (
        ("ending", c_int64),
        ("reason", c_char_p),
        ("t", c_double),
        ("steps", c_uint64),
        ("tolerance", c_double),
        ("warning", c_char_p),
    )


class kof_flux_options(Sized):
    _fields_ = (
        ("tolerance", c_double),
        ("most_modes", c_uint64),
        *_LONG_CALL,
    )


class kof_path_options(Sized):
    _fields_ = (
        ("tolerance", c_double),
        ("lost_power", c_double),
        ("most_modes", c_uint64),
        ("q", c_double),
        ("without_fluxes", c_int64),
    )


class kof_source(Sized):
    _fields_ = (
        ("q", c_double),
        ("w_r0", c_double),
        ("w_theta0", c_double),
        ("w_phi0", c_double),
        ("theta", c_double),
        ("phi", c_double),
        ("distance", c_double),
        ("threads", c_int64),
    )


# The arguments before `why` of the calls that return a status.
_HANDLE = _NEW_HANDLE = _ARRAY = c_void_p
_NUMBER_OUT, _COUNT_OUT = POINTER(c_double), POINTER(c_size_t)
_THREE_NUMBERS, _FOUR_NUMBERS = [c_double] * 3, [c_double] * 4
_POINTS = [c_int32, c_size_t, _ARRAY]  # where, count, at
_FUNCTIONALS = [c_size_t, _ARRAY]  # count, functionals
_RESULTS = [_ARRAY, _ARRAY]  # out, errors

PROTOTYPES: dict[str, list[Any]] = {
    # Orbits
    "kof_orbit_create": [_NEW_HANDLE],
    "kof_orbit_set_elements": [_HANDLE, *_FOUR_NUMBERS],
    "kof_orbit_set_constants": [_HANDLE, *_FOUR_NUMBERS],
    "kof_orbit_set_state": [_HANDLE, c_double, _ARRAY, _ARRAY],
    "kof_orbit_set_start": [_HANDLE, *_THREE_NUMBERS],
    "kof_orbit_set_mino_start": [_HANDLE, *_THREE_NUMBERS],
    "kof_orbit_set_t_start": [_HANDLE, *_THREE_NUMBERS],
    "kof_orbit_constants": [_HANDLE, POINTER(kof_constants)],
    "kof_orbit_frequencies": [_HANDLE, POINTER(kof_frequencies)],
    "kof_orbit_proper_frequencies": [_HANDLE, POINTER(kof_proper_frequencies)],
    "kof_trajectory": [_HANDLE, *_POINTS, _ARRAY],
    "kof_trajectory_states": [_HANDLE, *_POINTS, _ARRAY],
    "kof_x_to_y": [*_FOUR_NUMBERS, _NUMBER_OUT],
    "kof_y_to_x": [*_FOUR_NUMBERS, _NUMBER_OUT],
    "kof_resonance": [*_THREE_NUMBERS, c_double, c_double, _NUMBER_OUT],
    "kof_separatrix": [*_THREE_NUMBERS, _NUMBER_OUT],
    # Functionals
    "kof_functional_load": [_NEW_HANDLE, c_char_p],
    "kof_functional_create": [_NEW_HANDLE, POINTER(kof_descriptor)],
    "kof_functional_from_formula": [_NEW_HANDLE, c_char_p, c_char_p],
    "kof_functional_kind": [c_char_p, POINTER(c_int32)],
    "kof_functional_warning": [_HANDLE, POINTER(c_char_p)],
    "kof_functional_set": [_HANDLE, c_char_p, c_double],
    "kof_functional_describe": [_HANDLE, POINTER(POINTER(kof_descriptor))],
    # Derivatives
    "kof_plan_create": [_NEW_HANDLE, *_FUNCTIONALS, POINTER(kof_options)],
    "kof_derive": [_HANDLE, _HANDLE, *_POINTS, *_RESULTS],
    "kof_derive_points": [_HANDLE, *_POINTS, *_RESULTS, _COUNT_OUT],
    "kof_average": [_HANDLE, _HANDLE, *_RESULTS],
    "kof_spectrum": [_HANDLE, _HANDLE, c_size_t, _ARRAY, _COUNT_OUT],
    "kof_fit": [_HANDLE, POINTER(kof_samples), POINTER(kof_options), *_POINTS, *_RESULTS],
    # Inspirals
    "kof_rates": [_HANDLE, *_FUNCTIONALS, *_RESULTS],
    "kof_rates_with": [_HANDLE, *_FUNCTIONALS, POINTER(kof_rates_options), *_RESULTS],
    "kof_inspiral_create": [_NEW_HANDLE, _HANDLE, *_FUNCTIONALS, POINTER(kof_inspiral_options)],
    "kof_inspiral_create_at": [_NEW_HANDLE, _ARRAY, *_FUNCTIONALS, POINTER(kof_inspiral_options)],
    "kof_inspiral_advance": [
        _HANDLE,
        c_size_t,  # count
        _ARRAY,  # t
        c_size_t,  # most_steps
        _ARRAY,  # rows
        _HANDLE,  # plan
        _ARRAY,  # out
        _COUNT_OUT,  # done
    ],
    "kof_inspiral_progress": [_HANDLE, POINTER(kof_progress)],
    "kof_inspiral_find_start": [
        *_FOUR_NUMBERS,
        *_FUNCTIONALS,
        POINTER(kof_inspiral_options),
        _NUMBER_OUT,
    ],
    # Modes, fluxes and paths
    "kof_fluxes": [_HANDLE, POINTER(kof_flux_options), *_RESULTS],
    "kof_modes": [_HANDLE, POINTER(kof_flux_options), c_size_t, _ARRAY, _ARRAY],
    "kof_modes_list": [_HANDLE, POINTER(kof_flux_options), modes_fn, c_void_p],
    "kof_path_create": [
        _NEW_HANDLE,
        _HANDLE,
        *_FUNCTIONALS,
        POINTER(kof_path_options),
        POINTER(kof_inspiral_options),
    ],
    "kof_path_extend": [_HANDLE, c_double, c_double],
    "kof_path_progress": [_HANDLE, c_double, POINTER(kof_progress)],
    "kof_path_strain": [_HANDLE, POINTER(kof_source), c_size_t, _ARRAY, _ARRAY, _ARRAY],
    "kof_path_trajectory": [_HANDLE, POINTER(kof_source), c_size_t, _ARRAY, _ARRAY],
    "kof_path_save": [_HANDLE, c_size_t, _ARRAY, _COUNT_OUT],
    "kof_path_load": [_NEW_HANDLE, _ARRAY, c_size_t, POINTER(kof_inspiral_options)],
}
