"""The constants, structs and prototypes of kof.h, inspiral.h and plugin.h that the package uses."""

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
from typing import Any

ABI_MAJOR = 1
MESSAGE_SIZE = 512
OK, UNTRUSTED, INVALID, NOT_FOUND, BAD_PLUGIN, FAILED, NO_MEMORY = range(7)
PHASES = 16
THREAD_SAFE = 1
TRAJECTORY_COLUMNS = 7
MODE_COLUMNS = 7
BY_STATE, BY_ANGLES, BY_T_PHASES = range(32, 35)
POINT_COLUMNS = 7
STATE_COLUMNS = 10
RATE_COLUMNS = 6
INSPIRAL_COLUMNS = 16
OSCULATING, AVERAGED = range(2)

CLOCKS = {"t": 0, "lambda": 1, "tau": 2}
METHODS = {None: 0, "exact": 1, "analytic": 2, "t-fit": 3, "mino-fit": 4}
MOTIONS = {"r": 1, "theta": 2, "phi": 4}
FIELDS = ("r", "theta", "phi", "nx", "ny", "nz", "dt_dlambda", "x", "y", "z")

evaluate_fn = CFUNCTYPE(c_int32, c_void_p, c_void_p, c_void_p)


def _each(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Sized(Structure):
    """A struct that starts with its size."""

    _fields_ = _each(c_uint64, "size")

    def __init__(self, **fields: object) -> None:
        super().__init__(size=sizeof(self), **fields)


class kof_constants(Sized):
    _fields_ = _each(c_double, "a p e x E Lz Q")


class kof_frequencies(Sized):
    _fields_ = _each(
        c_double, "upsilon_r upsilon_theta upsilon_phi gamma omega_r omega_theta omega_phi"
    )


class kof_proper_frequencies(Sized):
    _fields_ = _each(c_double, "proper_r proper_theta proper_phi mean_sigma")


class kof_batch(Sized):
    _fields_ = [
        *_each(c_uint64, "count stride"),
        *_each(c_uint32, "order terms components clock simd field_count"),
        ("field", POINTER(c_void_p)),
        ("parameters", c_void_p),
        ("orbit", POINTER(kof_constants)),
        ("out", c_void_p),
        ("work", c_void_p),
        *_each(c_uint64, "work_count parameter_count repeats"),
        ("memo", c_void_p),
        ("memo_size", c_uint64),
        ("callback", c_void_p),
    ]


class kof_descriptor(Sized):
    _fields_ = [
        *_each(c_char_p, "name summary"),
        ("labels", POINTER(c_char_p)),
        *_each(c_uint32, "components depends fields derivatives_used"),
        *_each(evaluate_fn, "value derivatives"),
        *_each(c_uint32, "flags max_m"),
        ("parameter_count", c_uint64),
        *_each(c_void_p, "parameters create destroy context"),
    ]


class kof_options(Sized):
    _fields_ = [
        *_each(c_int32, "order method wrt threads harmonics points fit_from joint"),
        ("window", c_double),
    ]


class kof_samples(Sized):
    _fields_ = [
        *_each(c_uint64, "count components"),
        ("clock", c_int32),
        ("depends", c_uint32),
        *_each(c_void_p, "times values rates"),
        ("noise", c_double),
    ]


class kof_inspiral_options(Sized):
    _fields_ = [("kind", c_int64), ("tolerance", c_double)]


class kof_progress(Sized):
    _fields_ = [
        ("ending", c_int64),
        ("reason", c_char_p),
        ("t", c_double),
        ("steps", c_uint64),
        ("tolerance", c_double),
    ]


# The arguments before `why` of the calls that return a status.
_POINTS = [c_int32, c_size_t, c_void_p]
_START_AND_FORCES = [c_void_p, c_size_t, c_void_p]
PROTOTYPES: dict[str, list[Any]] = {
    "kof_orbit_create": [c_void_p],
    "kof_orbit_set_elements": [c_void_p] + [c_double] * 4,
    "kof_orbit_set_constants": [c_void_p] + [c_double] * 4,
    "kof_orbit_set_state": [c_void_p, c_double, c_void_p, c_void_p],
    "kof_orbit_set_start": [c_void_p] + [c_double] * 3,
    "kof_orbit_set_mino_start": [c_void_p] + [c_double] * 3,
    "kof_orbit_set_t_start": [c_void_p] + [c_double] * 3,
    "kof_orbit_constants": [c_void_p, POINTER(kof_constants)],
    "kof_orbit_frequencies": [c_void_p, POINTER(kof_frequencies)],
    "kof_orbit_proper_frequencies": [c_void_p, POINTER(kof_proper_frequencies)],
    "kof_x_to_y": [c_double] * 4 + [POINTER(c_double)],
    "kof_y_to_x": [c_double] * 4 + [POINTER(c_double)],
    "kof_resonance": [c_double] * 5 + [POINTER(c_double)],
    "kof_trajectory_states": [c_void_p, *_POINTS, c_void_p],
    "kof_separatrix": [c_double] * 3 + [POINTER(c_double)],
    "kof_trajectory": [c_void_p, *_POINTS, c_void_p],
    "kof_functional_load": [c_void_p, c_char_p],
    "kof_functional_create": [c_void_p, POINTER(kof_descriptor)],
    "kof_functional_from_formula": [c_void_p, c_char_p, c_char_p],
    "kof_functional_set": [c_void_p, c_char_p, c_double],
    "kof_functional_describe": [c_void_p, POINTER(POINTER(kof_descriptor))],
    "kof_plan_create": [c_void_p, c_size_t, c_void_p, POINTER(kof_options)],
    "kof_derive": [c_void_p, c_void_p, *_POINTS, c_void_p, c_void_p],
    "kof_derive_points": [c_void_p, *_POINTS, c_void_p, c_void_p, POINTER(c_size_t)],
    "kof_average": [c_void_p] * 4,
    "kof_spectrum": [c_void_p, c_void_p, c_size_t, c_void_p, POINTER(c_size_t)],
    "kof_fit": [c_void_p, POINTER(kof_samples), POINTER(kof_options), *_POINTS] + [c_void_p] * 2,
    "kof_rates": [*_START_AND_FORCES, c_void_p, c_void_p],
    "kof_inspiral_create": [c_void_p, *_START_AND_FORCES, POINTER(kof_inspiral_options)],
    "kof_inspiral_create_at": [c_void_p, *_START_AND_FORCES, POINTER(kof_inspiral_options)],
    "kof_inspiral_advance": [
        c_void_p,
        c_size_t,
        c_void_p,
        c_size_t,
        c_void_p,
        c_void_p,
        c_void_p,
        POINTER(c_size_t),
    ],
    "kof_inspiral_progress": [c_void_p, POINTER(kof_progress)],
}
DESTRUCTORS = (
    "kof_orbit_destroy",
    "kof_functional_destroy",
    "kof_plan_destroy",
    "kof_inspiral_destroy",
)
