"""Functionals, from plugins or from Python."""

import ctypes
import os
from collections.abc import Iterable, Sequence
from typing import Callable, Optional, Union

from numpy.typing import ArrayLike

from . import _abi
from ._arguments import motions, real, text, whole
from ._callback import Callback, Points
from ._library import Handle, call


class Functional:
    """A function of the orbit, with fixed values for its parameters.

    `name` is an installed functional, or a plugin's file: "./my.so", "./my.so:NAME" or a Path.
    Loading a plugin runs its code.
    """

    _callback: Optional[Callback] = None
    _source: _abi.kof_descriptor  # owns the strings of a Python functional

    def __init__(self, name: Union[str, "os.PathLike[str]"], /, **parameters: float) -> None:
        if isinstance(name, os.PathLike):
            name = os.path.join(os.curdir, name)
        self._handle = Handle("kof_functional_load", text("the name", name))
        for key, value in parameters.items():
            call("kof_functional_set", self._handle, text("the parameter", key), real(key, value))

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

    def __repr__(self) -> str:
        return f"<kof.Functional {self.name}>"
