"""One long call of the library for an orbit, or for each of a sequence of orbits."""

from collections.abc import Iterable
from typing import Any, Callable, Optional, TypeVar, Union

import numpy as np

from .._binding.arguments import Array
from .._binding.library import Error, Handle, warn
from .._binding.progress import Meter, Progress
from .._binding.watch import Watch
from .orbit import Orbit, orbit_handle

Orbits = Union[Orbit, Iterable[Orbit]]
Column = Any  # a float for one orbit, and an array for a sequence of them
_Result = TypeVar("_Result")


def for_each(
    orbits: Orbits,
    find: Callable[[Handle, dict[str, Any], Array, Array], Optional[str]],
    columns: int,
    as_result: Callable[[list[Any]], _Result],
    progress: Optional[Progress],
) -> tuple[_Result, _Result]:
    """The values and the errors, made of a number or of an array over the orbits for each column.

    `find` is given an orbit, the fields of a watch, and the rows of values and errors to fill. It
    returns the library's warning. If an orbit of a sequence fails, the exception's `index` is its
    place, and its `partial` holds the values before it.
    """
    is_many = isinstance(orbits, Iterable) and not isinstance(orbits, (str, Orbit))
    listed: list[Any] = list(orbits) if is_many and isinstance(orbits, Iterable) else [orbits]
    handles = [orbit_handle(orbit) for orbit in listed]
    values, errors = np.zeros((2, len(handles), columns))
    meter, watch = Meter(progress), Watch()
    for i, handle in enumerate(handles):
        meter.part = i / len(handles), (i + 1) / len(handles)
        place = f"orbit {i}: " if is_many else ""
        try:
            with watch.reporting(meter):
                warning = find(handle, watch.fields, values[i], errors[i])
        except Error as error:
            if is_many:
                error.args = (f"{place}{error}",)
                vars(error).update(index=i, partial=as_result(list(values[:i].T)))
            raise
        if warning:
            warn(place + warning)
        meter(1)
    if is_many:
        return as_result(list(values.T)), as_result(list(errors.T))
    return as_result(values[0].tolist()), as_result(errors[0].tolist())
