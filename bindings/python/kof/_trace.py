"""A Python function as the text of a formula.

The function runs once, on NumPy arrays of symbols that note each operation. The arrays stand for a
few points, so it can stack and index them as it does real ones, and mixing points shows.
"""

import dataclasses
import math
import numbers
import re
from collections.abc import Sequence
from typing import Any, Callable, NoReturn, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callback import Coordinates, Points
from ._library import InvalidArgument
from ._orbit import Constants

_SAME = "sqrt cbrt exp expm1 log log1p log2 log10 sin cos tan sinh cosh tanh sign erf erfc"
# What each ufunc is in a formula.
_UFUNCS = {
    **{name: name + "({0})" for name in _SAME.split()},
    **{f"arc{name}": f"a{name}({{0}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **dict.fromkeys(("positive", "conjugate"), "{0}"),
    **dict.fromkeys(("divide", "true_divide"), "{0}/{1}"),
    **dict.fromkeys(("power", "float_power"), "{0}^{1}"),
    **dict.fromkeys(("absolute", "fabs"), "abs({0})"),
    **dict.fromkeys(("deg2rad", "radians"), "pi/180*{0}"),
    **dict.fromkeys(("rad2deg", "degrees"), "180/pi*{0}"),
    "add": "{0}+{1}",
    "subtract": "{0}-{1}",
    "multiply": "{0}*{1}",
    "negative": "-{0}",
    "square": "{0}^2",
    "reciprocal": "1/{0}",
    "exp2": "2^{0}",
    "arctan2": "atan2({0},{1})",
    "hypot": "hypot({0},{1})",
    "maximum": "max({0},{1})",
    "minimum": "min({0},{1})",
}
_BRANCHING = re.compile("less|greater|equal|logical_|clip|heaviside|signbit|is")
_BRANCH = "it compares or branches on a value, and a trace would follow only one branch"
_MIXING = "its value at one point depends on the other points, or on their order"


class _Trace:
    """The operations so far, each with its name."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self.names: dict[str, str] = {}
        self.refusal: Optional[InvalidArgument] = None  # in case the function catches it

    def refuse(self, reason: str) -> NoReturn:
        self.refusal = self.refusal or InvalidArgument(
            f"the function cannot be traced: {reason}. Functional.from_function takes any "
            "function, and estimates its derivatives"
        )
        raise self.refusal

    def name(self, expression: str) -> str:
        return self.names.setdefault(expression, f"{self.prefix}{len(self.names)}")

    def spell(self, value: object) -> str:
        if isinstance(value, _Symbol):
            if value.trace is not self:
                self.refuse("it uses a value that it kept from an earlier trace")
            return value.name
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            self.refuse(f"it uses {value!r}, which is not a finite real number")
        return f"({float(value)!r})"

    def apply(self, ufunc: str, *operands: object) -> "_Symbol":
        points = {x.point for x in operands if isinstance(x, _Symbol)} - {None}
        if len(points) > 1:
            self.refuse(_MIXING)
        expression = _UFUNCS[ufunc].format(*map(self.spell, operands))
        return _Symbol(self, self.name(expression), points.pop() if points else None)


def _plain(value: Any) -> Any:
    """The same as an ordinary array, which NumPy does not hand back to this module."""
    return np.asarray(value) if isinstance(value, (_Symbol, _Symbols)) else value


def _dispatch(_self: object, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    name, inputs = ufunc.__name__, tuple(map(_plain, inputs))
    out = options.pop("out", None)
    symbols = (x for array in inputs for x in np.ravel(array) if isinstance(x, _Symbol))
    symbol = next(symbols, None)
    if symbol is None:
        result = getattr(ufunc, method)(*(np.asarray(x, float) for x in inputs), **options)
    elif method != "__call__" or name == "matmul":
        result = getattr(ufunc, method)(*inputs, **options)
    elif name in _UFUNCS and not options:
        trace = symbol.trace
        result = np.frompyfunc(lambda *x: trace.apply(name, *x), len(inputs), 1)(*inputs)
    elif _BRANCHING.match(name) or name == "not_equal":
        symbol.trace.refuse(_BRANCH)
    else:
        symbol.trace.refuse(f"formulas have no counterpart of this call of numpy.{name}")
    if out:
        out[0][...] = result
        return out[0]
    is_symbolic = isinstance(result, np.ndarray) and result.dtype == object
    return result.view(_Symbols) if is_symbolic else result


class _Symbols(np.ndarray[Any, Any]):
    """An array of symbols."""

    __array_ufunc__ = _dispatch


def _operator(ufunc: str, is_reflected: bool = False) -> Callable[..., Any]:
    def method(self: "_Symbol", *others: object) -> Any:
        if any(isinstance(other, np.ndarray) for other in others):
            return NotImplemented
        return self.trace.apply(ufunc, *((*others, self) if is_reflected else (self, *others)))

    return method


class _Symbol:
    """A value at one point, or at all of them if `point` is None."""

    def __init__(self, trace: _Trace, name: str, point: Optional[int]) -> None:
        self.trace, self.name, self.point = trace, name, point

    __array_ufunc__ = _dispatch
    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")

    def _branch(self, _other: object = None) -> NoReturn:
        self.trace.refuse(_BRANCH)

    def _convert(self, _other: object = None) -> NoReturn:
        self.trace.refuse(
            "it needs a value as a plain number, as the math module, rounding and arrays of "
            "floats do; use NumPy's functions, and numpy.zeros_like(at.r) for an empty sum"
        )

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _branch
    __float__ = __int__ = __complex__ = __round__ = __hash__ = _convert
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _convert


# On an ordinary array of objects, a ufunc calls their method of its own name.
for _ufunc in _UFUNCS:
    setattr(_Symbol, _ufunc, _operator(_ufunc))


def _points(trace: _Trace, count: int) -> Points:
    def along(expression: str) -> Any:
        symbols = [_Symbol(trace, trace.name(expression), i) for i in range(count)]
        return np.array(symbols).view(_Symbols)

    names = [field.name for field in dataclasses.fields(Coordinates)]
    constants: dict[str, Any] = {
        name: _Symbol(trace, trace.name("xI" if name == "x" else name), None)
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


def _component(trace: _Trace, row: NDArray[Any]) -> str:
    spelled = {trace.spell(value) for value in row}
    if len(spelled) > 1 or any(getattr(x, "point", i) not in (i, None) for i, x in enumerate(row)):
        trace.refuse(_MIXING)
    return spelled.pop()


def formula_of(function: Callable[[Points], ArrayLike], labels: Sequence[str]) -> str:
    for label in labels:
        if not re.fullmatch(r"(?!(let|parameter)$)[A-Za-z_][A-Za-z0-9_]*", label):
            raise InvalidArgument(
                f"the label {label!r} is not a formula's name: ASCII letters, digits and '_'"
            )
    prefix = "_"
    while any(label.startswith(prefix) for label in labels):
        prefix += "_"
    trace = _Trace(prefix)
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
