"""Points that each bring their own geodesic."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import Array, reals
from .._binding.library import Error, InvalidArgument
from .._binding.units import ANGLE, NUMBER

FORMS = {
    abi.BY_STATE: ("a", "r", "theta", "phi", "r_dot", "theta_dot", "phi_dot"),
    abi.BY_ANGLES: ("a", "p", "e", "x", "psi", "chi", "phi"),
    abi.BY_T_PHASES: ("a", "p", "e", "x", "w_r", "w_theta", "w_phi"),
}
_NOT_ANGLES = {"a", "p", "e", "x", "r", "r_dot"}


class InvalidPoint(InvalidArgument):
    """A point was refused. `index` is its place in the broadcast arrays."""

    index: tuple[int, ...]


def _form_of(columns: Mapping[str, ArrayLike]) -> int:
    """The form whose names these are. The error is worded for the one that they are nearest."""
    form = min(FORMS, key=lambda form: len(set(FORMS[form]) ^ set(columns)))
    faults = [f"{name} is missing" for name in FORMS[form] if name not in columns]
    faults += [f"{name} does not belong" for name in columns if name not in FORMS[form]]
    if faults:
        choices = "; or ".join(", ".join(names) for names in FORMS.values())
        raise TypeError(f"{', '.join(faults)}: give the points by {choices}")
    return form


def gather(columns: Mapping[str, ArrayLike]) -> tuple[int, Array]:
    """The form that the names show, and the points as [..., POINT_COLUMNS]."""
    form = _form_of(columns)
    arrays = {
        name: reals(name, columns[name], NUMBER if name in _NOT_ANGLES else ANGLE)
        for name in FORMS[form]
    }
    try:
        shape = np.broadcast(*arrays.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InvalidArgument(f"the shapes do not broadcast together: {shapes}") from None
    points = np.empty((*shape, abi.POINT_COLUMNS))
    for i, array in enumerate(arrays.values()):
        points[..., i] = array
    return form, points


@contextmanager
def locating(shape: tuple[int, ...]) -> Iterator[None]:
    """Turns the number with which the library's message starts into an index of that shape."""
    try:
        yield
    except Error as error:
        found = re.match(r"point (\d+): ", str(error))
        if not found:
            raise
        index = tuple(map(int, np.unravel_index(int(found[1]), shape))) if shape else ()
        message = str(error)[found.end() :]
        if index:
            message = f"point {index[0] if len(index) == 1 else index}: {message}"
        if not isinstance(error, InvalidArgument):
            raise Error(message) from None
        refusal = InvalidPoint(message)
        refusal.index = index
        raise refusal from None
