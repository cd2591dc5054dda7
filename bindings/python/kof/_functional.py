"""Functionals, from plugins, from formulas or from Python."""

import ctypes
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Callable, Optional, SupportsIndex, Union

from numpy.typing import ArrayLike

from . import _abi
from ._arguments import motions, real, text, whole
from ._callback import Callback, Points
from ._formula import Formula, formula_named
from ._library import Handle, InvalidArgument, call
from ._trace import formula_of


class Functional:
    """A function of the orbit, with fixed values for its parameters.

    `name` is an installed functional, or a plugin's file: "./my.so", "./my.so:NAME" or a Path.
    Loading a plugin runs its code. It may also be a formula, "f = r^2", or a file of one, "my.kof".
    """

    _callback: Optional[Callback] = None
    _formula: Optional[Formula] = None
    _source: _abi.kof_descriptor  # owns the strings of a Python functional

    def __init__(self, name: Union[str, "os.PathLike[str]"], /, **parameters: float) -> None:
        if isinstance(name, os.PathLike):
            name = os.path.join(os.curdir, name)
        formula = formula_named(name)
        if formula:
            self._compile(formula, parameters)
        else:
            self._handle = Handle("kof_functional_load", text("the name", name))
            self._set(parameters)

    def _set(self, parameters: Mapping[str, float]) -> None:
        self._parameters = {key: real(key, value) for key, value in parameters.items()}
        for key, value in self._parameters.items():
            call("kof_functional_set", self._handle, text("the parameter", key), value)

    def _compile(self, formula: Formula, parameters: Mapping[str, float]) -> "Functional":
        if "\0" in formula.text:
            raise InvalidArgument("the formula holds a null character")
        encoded = formula.text.encode(errors="surrogateescape")
        name = text("the name", formula.name)
        try:
            self._handle = Handle("kof_functional_from_formula", encoded, name)
        except InvalidArgument as mistake:
            if formula.file:
                raise InvalidArgument(f"{formula.file}: {mistake}") from None
            raise
        self._formula = formula
        self._set(parameters)
        return self

    @classmethod
    def from_formula(cls, formula: str, /, **parameters: float) -> "Functional":
        """A functional with exact derivatives, from text such as "f = r*cos(theta)"."""
        if not isinstance(formula, str):
            raise TypeError(f"the formula must be a str, not {type(formula).__name__}")
        return cls.__new__(cls)._compile(Formula(formula), parameters)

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
        if not callable(function):
            raise TypeError(f"function must be callable, not {type(function).__name__}")
        traced = formula_of(function, [labels] if isinstance(labels, str) else list(labels))
        return cls.__new__(cls)._compile(Formula(traced, name), {})

    @classmethod
    def from_function(
        cls,
        function: Callable[[Points], ArrayLike],
        labels: Sequence[str] = ("f",),
        *,
        name: str = "python",
        depends: Iterable[str] = ("r", "theta", "phi"),
        max_m: int = 0,
    ) -> "Functional":
        """A functional that has only values, for the analytic method and the fits.

        `function` takes Points and returns an array over them, or one such array for each label.
        `depends` names the motions that it changes with, and `max_m` is the largest |m| among its
        terms exp(i m phi), or 0 if unknown. Stating them makes estimates faster.
        """
        if not callable(function):
            raise TypeError(f"function must be callable, not {type(function).__name__}")
        encoded = [text("the label", x) for x in ([labels] if isinstance(labels, str) else labels)]
        made = cls.__new__(cls)
        made._callback = Callback(function)
        made._source = _abi.kof_descriptor(
            name=text("the name", name),
            labels=(ctypes.c_char_p * len(encoded))(*encoded),
            components=len(encoded),
            depends=motions(depends),
            fields=2 ** len(_abi.FIELDS) - 1,
            derivatives_used=1,
            value=made._callback.pointer,
            max_m=whole("max_m", max_m),
        )
        made._handle = Handle("kof_functional_create", made._source)
        return made

    def _descriptor(self) -> _abi.kof_descriptor:
        pointer = ctypes.POINTER(_abi.kof_descriptor)()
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

    @property
    def formula(self) -> Optional[str]:
        """The text of a formula or of a traced function, and otherwise None."""
        return self._formula.text if self._formula else None

    def __reduce_ex__(self, protocol: SupportsIndex) -> Union[str, tuple[Any, ...]]:
        if not self._formula:
            return super().__reduce_ex__(protocol)
        return _restore, (self._formula.text, self._formula.name, self._parameters)

    def __repr__(self) -> str:
        return f"<kof.Functional {self.name}>"


def _restore(formula: str, name: str, parameters: Mapping[str, float]) -> Functional:
    """Pickles name this function."""
    return Functional.__new__(Functional)._compile(Formula(formula, name), parameters)
