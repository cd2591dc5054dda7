"""Symbols that stand for numbers, and note each operation on them as a line of a formula."""

import functools
import math
import numbers
import re
from typing import TYPE_CHECKING, Any, Callable, NoReturn, Optional

import numpy as np

from .._binding.arguments import plain
from .._binding.library import InvalidArgument
from .._binding.units import ANGLE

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
    "logaddexp": "max({0},{1})+log1p(exp(-abs({0}-{1})))",
    **dict.fromkeys(("maximum", "fmax"), "max({0},{1})"),
    **dict.fromkeys(("minimum", "fmin"), "min({0},{1})"),
}
# A symbol is never NaN, so np.nanmean is np.mean, and so on.
_WITHOUT_NAN = {
    getattr(np, f"nan{name}"): getattr(np, name)
    for name in "sum prod cumsum cumprod mean std var max min".split()
}
_BRANCHING = re.compile("less|greater|equal|not_equal|logical_|clip|heaviside|signbit|is")
_BRANCH = "it compares or branches on a value, and a trace would follow only one branch"
MIXING = "its value at one point depends on the other points, or on their order"


class Trace:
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
        """Notes the expression, unless it has come up before, and gives its name."""
        return self.names.setdefault(expression, f"{self.prefix}{len(self.names)}")

    def spell(self, value: object) -> str:
        """A symbol or a number, as an operand in a formula."""
        if isinstance(value, Symbol):
            if value.trace is not self:
                self.refuse("it uses a value that it kept from an earlier trace")
            return value.name
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            self.refuse(f"it uses {value!r}, which is not a finite real number")
        return f"({float(value)!r})"

    def apply(self, ufunc: str, *operands: object) -> "Symbol":
        points = {x.point for x in operands if isinstance(x, Symbol)} - {None}
        if len(points) > 1:
            self.refuse(MIXING)
        expression = _UFUNCS[ufunc].format(*map(self.spell, operands))
        return Symbol(self, self.name(expression), points.pop() if points else None)


def _plain(value: Any) -> Any:
    """The same as an ordinary array, which NumPy does not hand back to this module."""
    if isinstance(value, (Symbol, Symbols)):
        return np.asarray(value)
    return plain("a number in the function", value, ANGLE)


def _symbolic(value: Any) -> Any:
    """The reverse, so that NumPy hands the next operation on it to this module too."""
    is_symbolic = isinstance(value, np.ndarray) and value.dtype == object
    return value.view(Symbols) if is_symbolic else value


def _first_symbol(arrays: tuple[Any, ...]) -> Optional["Symbol"]:
    for array in arrays:
        for item in np.ravel(array):
            if isinstance(item, Symbol):
                return item
    return None


def _changes_nothing(option: str, value: Any) -> bool:
    """Whether a ufunc gives the same real numbers without this keyword."""
    if option == "dtype":
        return value is None or np.dtype(value) in (np.float64, object)
    return option in ("casting", "subok", "order") or (option == "where" and value is True)


def _sum_of_products(name: str, left: Any, right: Any, options: dict[str, Any]) -> Any:
    """vecdot, matvec and vecmat, whose loops over objects not every NumPy has."""
    if name == "matvec":
        return np.matmul(left, np.asarray(right)[..., None])[..., 0]
    if name == "vecmat":
        return np.matmul(np.asarray(left)[..., None, :], right)[..., 0, :]
    axis = options.get("axis", -1)
    rows, columns = np.moveaxis(left, axis, -1), np.moveaxis(right, axis, -1)
    total = np.matmul(rows[..., None, :], columns[..., None])[..., 0, 0]
    return np.expand_dims(total, axis) if options.get("keepdims") else total[()]


def _compute(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name, symbol = ufunc.__name__, _first_symbol(inputs)
    if symbol is None:  # only numbers, as numpy.zeros_like(at.r) holds
        return getattr(ufunc, method)(*(np.asarray(x, float) for x in inputs), **options)
    options = {key: value for key, value in options.items() if not _changes_nothing(key, value)}
    if name in ("vecdot", "matvec", "vecmat") and set(options) <= {"axis", "keepdims"}:
        return _sum_of_products(name, inputs[0], inputs[1], options)
    is_reduction = method != "__call__" and "dtype" not in options
    if name == "matmul" or (is_reduction and name in ("add", "multiply")):
        return getattr(ufunc, method)(*inputs, **options)  # with the symbols' own operators
    if name in _UFUNCS and (is_reduction or not options):
        apply = functools.partial(symbol.trace.apply, name)
        # With identity=None it may reduce over several axes at once.
        note = np.frompyfunc(apply, ufunc.nin, 1, identity=None)
        return getattr(note, method)(*inputs, **options)
    if _BRANCHING.match(name):
        symbol.trace.refuse(_BRANCH)
    symbol.trace.refuse(f"formulas have no counterpart of this call of numpy.{name}")


def _dispatch(_self: object, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    """NumPy calls this in place of any ufunc that is given a symbol or an array of them."""
    out = options.pop("out", None)
    result = _compute(ufunc, method, tuple(map(_plain, inputs)), options)
    if out:
        out[0][...] = result
        return out[0]
    return _symbolic(result)


if TYPE_CHECKING:
    _AnyArray = np.ndarray[Any, Any]
else:
    _AnyArray = np.ndarray  # NumPy 1.21 cannot subscript it


class Symbols(_AnyArray):
    """An array of symbols."""

    __array_ufunc__ = _dispatch

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function in _WITHOUT_NAN:
            return _WITHOUT_NAN[function](*arguments, **options)
        return _symbolic(super().__array_function__(function, types, arguments, options))


def _operator(ufunc: str, is_reflected: bool = False) -> Callable[..., Any]:
    """A symbol's method for the ufunc. With an array, the array's own operator takes over."""

    def method(self: "Symbol", *others: object) -> Any:
        if any(isinstance(other, np.ndarray) for other in others):
            return NotImplemented
        operands = (*others, self) if is_reflected else (self, *others)
        return self.trace.apply(ufunc, *operands)

    return method


class Symbol:
    """A value at one point, or at all of them if `point` is None."""

    def __init__(self, trace: Trace, name: str, point: Optional[int]) -> None:
        self.trace, self.name, self.point = trace, name, point

    __array_ufunc__ = _dispatch
    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")

    real, imag = property(lambda self: self), 0.0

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
    setattr(Symbol, _ufunc, _operator(_ufunc))
