"""Python values as C arguments. ctypes alone would wrap integers and cut strings short."""

import math
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, Optional, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import abi
from .library import InvalidArgument
from .masks import unmasked
from .memory import SURELY_FITS, require_room
from .units import ANGLE, NUMBER, Units, without_unit

Array = NDArray[np.float64]
Clock = Literal["t", "lambda", "tau"]
Method = Literal["exact", "analytic", "t-fit", "mino-fit"]
_Key = TypeVar("_Key")
_BARE = frozenset({float, int, np.ndarray})  # these have neither a unit nor a mask


def plain(name: str, value: Any, units: Units = NUMBER) -> Any:
    """Without a unit and without a mask."""
    return unmasked(name, without_unit(name, value, units))


def real(name: str, value: float, units: Units = NUMBER) -> float:
    if type(value) is float:
        return value
    value = plain(name, value, units)
    if not hasattr(value, "__float__") or np.iscomplexobj(value) or np.ndim(value):
        raise TypeError(f"{name} must be one real number, not {value!r}")
    return float(value)


def positive(name: str, value: float, units: Units = NUMBER) -> float:
    number = real(name, value, units)
    if not 0 < number < math.inf:
        raise InvalidArgument(f"{name} = {number} must be positive and finite")
    return number


def whole(name: str, value: int, bits: int = 31) -> int:
    try:
        number = operator.index(unmasked(name, value))
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not 0 <= number < 2**bits:
        raise InvalidArgument(f"{name} = {number} is {'negative' if number < 0 else 'too large'}")
    return number


def text(name: str, value: Union[str, "os.PathLike[str]"]) -> bytes:
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise InvalidArgument(f"{name} {value!r} holds a null character")
    return encoded


def choice(name: str, value: _Key, choices: Mapping[_Key, int]) -> int:
    if value not in choices:
        raise InvalidArgument(f"{name} = {value!r} is none of {', '.join(map(repr, choices))}")
    return choices[value]


def motions(depends: Iterable[str]) -> int:
    names = {depends} if isinstance(depends, str) else set(depends)
    if not names:
        raise InvalidArgument("depends is empty; name one or more of 'r', 'theta', 'phi'")
    return sum(choice("depends", name, abi.MOTIONS) for name in names)


def options(
    method: Optional[Method], wrt: Clock, window: float, joint: bool, **counts: int
) -> abi.kof_options:
    return abi.kof_options(
        method=choice("method", method, abi.METHODS),
        wrt=choice("wrt", wrt, abi.CLOCKS),
        window=real("window", window),
        joint=bool(joint),
        **{name: whole(name, value) for name, value in counts.items()},
    )


def settings_of(chosen: abi.kof_options) -> dict[str, Any]:
    """The keywords from which `options` makes these."""
    settings = {field[0]: getattr(chosen, field[0]) for field in chosen._fields_}
    settings["method"] = {code: name for name, code in abi.METHODS.items()}[chosen.method]
    settings["wrt"] = {code: name for name, code in abi.CLOCKS.items()}[chosen.wrt]
    settings["joint"] = bool(chosen.joint)
    return settings


def reals(name: str, value: ArrayLike, units: Units = NUMBER) -> NDArray[Any]:
    """An array of any real type and layout."""
    array = np.asarray(value if type(value) in _BARE else plain(name, value, units))
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def doubles(
    name: str, value: ArrayLike, shape: Optional[tuple[int, ...]] = None, units: Units = NUMBER
) -> Array:
    """The same memory if `value` is a C-contiguous float64 array, and otherwise a copy."""
    array = reals(name, value, units)
    if shape is not None and array.shape != shape:
        raise InvalidArgument(f"{name} has shape {array.shape}, but must have {shape}")
    array = np.asarray(array, np.float64, "C")
    return array if array.flags.aligned else array.copy()


def angles(name: str, value: ArrayLike) -> tuple[float, ...]:
    """Three angles."""
    return tuple(doubles(name, value, (3,), ANGLE).tolist())


def spherical(name: str, value: ArrayLike) -> tuple[float, ...]:
    """(r, theta, phi), or their rates. Only the last two may be given as angles."""
    numbers = angles(name, value)
    without_unit(f"{name}[0]", value[0] if isinstance(value, (list, tuple)) else value, NUMBER)
    return numbers


def output(
    name: str, given: Optional[Array], shape: tuple[int, ...], *others: Optional[Array]
) -> Array:
    """An array for the library to write while it uses the `others`."""
    if given is None:
        if 8 * math.prod(shape) > SURELY_FITS:
            require_room(f"a result of shape {shape}", 8 * math.prod(shape))
        return np.empty(shape)
    if not isinstance(given, np.ndarray) or given.dtype != np.float64:
        found = getattr(given, "dtype", type(given).__name__)
        raise TypeError(f"{name} must be a NumPy array of native float64, not {found}")
    if getattr(given, "unit", None) is not None:
        raise TypeError(f"{name} must be a plain NumPy array, without a unit")
    if given.shape != shape:
        raise InvalidArgument(f"{name} has shape {given.shape}, but the result has {shape}")
    if not (given.flags.c_contiguous and given.flags.aligned and given.flags.writeable):
        raise InvalidArgument(f"{name} must be C-contiguous, aligned and writeable")
    if any(other is not None and np.may_share_memory(given, other) for other in others):
        raise InvalidArgument(f"{name} shares memory with another argument")
    return given


class Places(NamedTuple):
    """Points on an orbit, laid out in `shape`."""

    where: int
    at: Array
    shape: tuple[int, ...]

    def arguments(self) -> tuple[int, int, object]:
        """The library's `where`, `count` and `at`."""
        return self.where, math.prod(self.shape), self.at.ctypes


def places(**offered: Optional[ArrayLike]) -> Places:
    """Reads the one of t, lam and phases that is given."""
    given = [(name, value) for name, value in offered.items() if value is not None]
    if len(given) != 1:
        raise TypeError(f"give exactly one of {', '.join(offered)}")
    name, value = given[0]
    at = doubles(name, value, units=ANGLE if name == "phases" else NUMBER)
    if name != "phases":
        return Places(abi.CLOCKS["t" if name == "t" else "lambda"], at, at.shape)
    if at.shape[-1:] != (3,):
        raise InvalidArgument(f"phases has shape {at.shape}; its last axis must be (psi, chi, phi)")
    return Places(abi.PHASES, at, at.shape[:-1])
