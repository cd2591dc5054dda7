"""Functionals, from plugins, from formulas or from Python."""

import ctypes
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Callable, Optional, Union

from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import motions, real, text, whole
from .._binding.facts import fact, spell_call
from .._binding.library import Error, Handle, InvalidArgument, call, warn
from .._binding.pickles import Reproducible, reproduce
from .._binding.units import ANGLE
from .callback import Callback, Points
from .formula import Formula, formula_named
from .trace import formula_of


def _load(name: str) -> Handle:
    try:
        return Handle("kof_functional_load", text("the name", name))
    except Error:
        if name.lower().endswith(".kof") and not os.path.exists(name):
            raise Error(f"cannot read {name}: there is no such file") from None
        raise


def _compile(formula: str, name: str) -> Handle:
    if "\0" in formula:
        raise InvalidArgument("the formula holds a null character")
    encoded = formula.encode(errors="surrogateescape")
    return Handle("kof_functional_from_formula", encoded, text("the name", name))


def _describe(callback: Callback, given: Mapping[str, Any]) -> abi.kof_descriptor:
    labels = [text("the label", label) for label in given["labels"]]
    return abi.kof_descriptor(
        name=text("the name", given["name"]),
        labels=(ctypes.c_char_p * len(labels))(*labels),
        components=len(labels),
        depends=motions(given["depends"]),
        fields=2 ** len(abi.FIELDS) - 1,
        derivatives_used=1,  # for the velocities
        value=callback.pointer,
        flags=abi.COSTLY if given.get("costly") else 0,
        max_m=given["max_m"],
    )


def _numbers(parameters: Mapping[str, float]) -> dict[str, float]:
    return {key: real(key, value, ANGLE) for key, value in parameters.items()}


def _formula_arguments(formula: Formula, parameters: Mapping[str, float]) -> dict[str, Any]:
    return {"formula": formula.text, "name": formula.name, "parameters": _numbers(parameters)}


def _names(given: Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _check_callable(function: object) -> None:
    if not callable(function):
        raise TypeError(f"function must be callable, not {type(function).__name__}")


class Functional(Reproducible):
    """A function of the orbit, with fixed values for its parameters.

    `name` is an installed functional, or a plugin's file: "./my.so", "./my.so:NAME" or a Path.
    Loading a plugin runs its code. It may also be a formula, "f = r^2", or a file of one, "my.kof".
    """

    __slots__ = ("_callback", "_given", "_handle", "_source")

    def __init__(self, name: Union[str, "os.PathLike[str]"], /, **parameters: float) -> None:
        if isinstance(name, os.PathLike):
            name = os.path.join(os.curdir, name)
        formula = formula_named(name)
        if not formula:
            self._build({"name": os.fsdecode(name), "parameters": _numbers(parameters)})
        else:
            try:
                self._build(_formula_arguments(formula, parameters))
            except InvalidArgument as mistake:
                if formula.file:
                    raise InvalidArgument(f"{formula.file}: {mistake}") from None
                raise
        self._warn_if_doubtful()

    def _build(self, arguments: dict[str, Any]) -> None:
        name = arguments["name"]
        self._callback: Optional[Callback] = None
        if "function" in arguments:
            self._callback = Callback(arguments["function"])
            self._source = _describe(self._callback, arguments)  # owns the library's strings
            self._handle = Handle("kof_functional_create", self._source)
        elif "formula" in arguments:
            self._handle = _compile(arguments["formula"], name)
        else:
            self._handle = _load(name)
            if "/" in name and not os.path.isabs(name):  # a copy may be made in another directory
                arguments = {**arguments, "name": os.path.join(os.getcwd(), name)}
        for key, value in arguments.get("parameters", {}).items():
            call("kof_functional_set", self._handle, text("the parameter", key), value)
        self._given = arguments

    def _warn_if_doubtful(self) -> None:
        doubt = ctypes.c_char_p()
        call("kof_functional_warning", self._handle, doubt)
        if doubt.value:
            warn(doubt.value.decode(errors="replace"), RuntimeWarning)

    def _arguments(self) -> dict[str, Any]:
        return self._given

    @classmethod
    def _from_arguments(cls, arguments: dict[str, Any]) -> "Functional":
        made = reproduce(cls, arguments)
        made._warn_if_doubtful()
        return made

    @classmethod
    def from_formula(cls, formula: str, /, **parameters: float) -> "Functional":
        """A functional with exact derivatives, from text such as "f = r*cos(theta)"."""
        if not isinstance(formula, str):
            raise TypeError(f"the formula must be a str, not {type(formula).__name__}")
        return cls._from_arguments(_formula_arguments(Formula(formula), parameters))

    @classmethod
    def trace(
        cls,
        function: Callable[[Points], ArrayLike],
        labels: Sequence[str] = ("f",),
        *,
        name: str = "python",
    ) -> "Functional":
        """A functional with exact derivatives, from a function such as `from_function` takes.

        The function is called once, here, and its operators and NumPy ufuncs become a formula. It
        is refused if it branches on a value, the orbit's constants included.
        """
        _check_callable(function)
        traced = Formula(formula_of(function, _names(labels)), name)
        return cls._from_arguments(_formula_arguments(traced, {}))

    @classmethod
    def from_function(
        cls,
        function: Callable[[Points], ArrayLike],
        labels: Sequence[str] = ("f",),
        *,
        name: str = "python",
        depends: Iterable[str] = ("r", "theta", "phi"),
        max_m: int = 0,
        costly: bool = False,
    ) -> "Functional":
        """A functional that has only values, for the analytic method and the fits.

        `function` takes Points and returns an array over them, or one such array for each label.
        `depends` names the motions that it changes with, and `max_m` is the largest |m| among its
        terms exp(i m phi), or 0 if unknown. Stating them makes estimates faster.

        `costly` is for rates, such as p_dot, e_dot and x_dot, that are slow to find and are smooth
        functions of `at.orbit` alone. An averaged inspiral then asks for them on a few orbits, and
        interpolates between those.
        """
        _check_callable(function)
        arguments = {
            "function": function,
            "labels": _names(labels),
            "name": name,
            "depends": _names(depends),
            "max_m": whole("max_m", max_m),
        }
        return cls._from_arguments({**arguments, "costly": True} if costly else arguments)

    def _with_default(self, key: str, value: float) -> "Functional":
        """With that value, if it has such a parameter and the user has not set it."""
        chosen = self._given.get("parameters", {})
        if key in chosen or key not in self.parameters:
            return self
        return reproduce(Functional, {**self._given, "parameters": {**chosen, key: value}})

    def _descriptor(self) -> abi.kof_descriptor:
        pointer = ctypes.POINTER(abi.kof_descriptor)()
        call("kof_functional_describe", self._handle, pointer)
        return pointer.contents

    @property
    def name(self) -> str:
        return str(self._descriptor().name.decode())

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the components."""
        descriptor = self._descriptor()
        return tuple(x.decode(errors="replace") for x in descriptor.labels[: descriptor.components])

    @fact
    def formula(self) -> Optional[str]:
        """The text of a formula or of a traced function, and otherwise None."""
        return self._given.get("formula")

    @fact
    def parameters(self) -> dict[str, float]:
        """The value of every parameter, whether it was given or is the default."""
        descriptor, values = self._descriptor(), {}
        for i in range(descriptor.parameter_count):
            step = descriptor.parameters.contents.size
            address = ctypes.addressof(descriptor.parameters.contents) + i * step
            parameter = abi.kof_parameter.from_address(address)
            values[parameter.name.decode()] = parameter.default_value
        values.update(self._given.get("parameters", {}))
        return values

    def __repr__(self) -> str:
        source = self._given.get("formula", self._given["name"])
        parameters = self._given.get("parameters", {})
        if self._callback or ("formula" in self._given and len(source) > 80):
            settings = "".join(f", {key}={value!r}" for key, value in parameters.items())
            return f"<kof.Functional {self.name}: {' '.join(self.labels)}{settings}>"
        return spell_call("Functional", [source], parameters)
