"""A Python function as the text of a formula.

The function runs once, on NumPy arrays of symbols that note each operation. The arrays stand for a
few points, so it can stack and index them as it does real ones, and mixing points shows.
"""

import dataclasses
import re
from collections.abc import Sequence
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding.arguments import plain
from .._binding.library import InvalidArgument
from .._binding.units import ANGLE
from .._orbits.geodesic import Constants
from .callback import Coordinates, Points
from .symbols import MIXING, Symbol, Symbols, Trace


def _points(trace: Trace, count: int) -> Points:
    """What the function is given: symbols for `count` points of one orbit."""

    def along(expression: str) -> Any:
        symbols = [Symbol(trace, trace.name(expression), i) for i in range(count)]
        return np.array(symbols).view(Symbols)

    names = [field.name for field in dataclasses.fields(Coordinates)]
    constants: dict[str, Any] = {
        name: Symbol(trace, trace.name("xI" if name == "x" else name), None)
        for name in ("a", "p", "e", "x", "E", "Lz", "Q")
    }
    return Points(
        **{name: along(name) for name in names},
        velocity=Coordinates(**{name: along(f"d_dt({name})") for name in names}),
        dt_dlambda=along("Sigma*ut"),
        orbit=Constants(**constants),
    )


def _rows(result: Any, labels: int, count: int) -> list[NDArray[Any]]:
    """One array over the points for each label. A constant stands for such an array."""
    result = plain("the function's result", result, ANGLE)
    is_table = isinstance(result, (list, tuple)) or np.ndim(result) > 1
    rows = [np.asarray(row, object) for row in (result if is_table else [result])]
    if labels == 1 and len(rows) == count and not any(row.ndim for row in rows):
        rows = [np.stack(rows)]  # a list that was made point by point
    if len(rows) != labels or any(row.shape not in ((), (count,)) for row in rows):
        raise InvalidArgument(
            f"the function's result has {len(rows)} rows, but it needs one array over the points "
            f"for each of the {labels} labels"
        )
    return [np.broadcast_to(row, count) for row in rows]


def _component(trace: Trace, row: NDArray[Any]) -> str:
    """The one expression that the row has at every point."""
    spelled = {trace.spell(value) for value in row}
    is_reordered = any(getattr(x, "point", None) not in (i, None) for i, x in enumerate(row))
    if len(spelled) > 1 or is_reordered:
        trace.refuse(MIXING)
    return spelled.pop()


def _check_labels(labels: Sequence[str]) -> None:
    for label in labels:
        if not re.fullmatch(r"(?!(let|parameter)$)[A-Za-z_][A-Za-z0-9_]*", label):
            raise InvalidArgument(
                f"the label {label!r} is not a formula's name: ASCII letters, digits and '_'"
            )


def _unused_prefix(labels: Sequence[str]) -> str:
    """For the names of intermediate values."""
    prefix = "_"
    while any(label.startswith(prefix) for label in labels):
        prefix += "_"
    return prefix


def formula_of(function: Callable[[Points], ArrayLike], labels: Sequence[str]) -> str:
    _check_labels(labels)
    trace = Trace(_unused_prefix(labels))
    count = 3 if len(labels) == 2 else 2  # so that a result with its axes swapped is refused
    try:
        result = function(_points(trace, count))
    finally:
        if trace.refusal:
            raise trace.refusal
    values = [_component(trace, row) for row in _rows(result, len(labels), count)]
    # The labels come last, since they may hide built-in names.
    lines = [f"let {name} = {expression}" for expression, name in trace.names.items()]
    return "\n".join(lines + [f"{label} = {value}" for label, value in zip(labels, values)])
