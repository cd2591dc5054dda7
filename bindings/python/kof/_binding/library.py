"""Calls into libkof: statuses become exceptions, and handles are destroyed with their owners."""

import ctypes
import functools
import importlib.metadata
import sys
import warnings
import weakref
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from types import FrameType
from typing import Any, Optional

from . import abi
from .locks import Lock
from .search import open_library


class Error(Exception):
    """A functional was not found, a plugin is broken, or a computation failed."""


class InvalidArgument(Error, ValueError):
    """An argument was refused. Output arrays are as they were."""


class UntrustedWarning(RuntimeWarning):
    """All results were written, but some have no digit that can be trusted."""


_library = open_library()
_Message = ctypes.c_char * abi.MESSAGE_SIZE


@functools.cache
def _declared(name: str) -> Any:
    """The library's function, with its types."""
    function = getattr(_library, name)
    if name.endswith("_destroy"):
        function.argtypes, function.restype = [ctypes.c_void_p], None
    else:
        function.argtypes = [*abi.PROTOTYPES[name], ctypes.c_char_p]
        function.restype = ctypes.c_int32
    return function


_EXCEPTIONS = {abi.INVALID: InvalidArgument, abi.NO_MEMORY: MemoryError}


def library_version() -> str:
    """The version of the libkof in use."""
    return str(_library.kof_version().decode())


def package_version() -> str:
    """The version that pip recorded for this copy. A source tree has none, and gives libkof's."""
    installed = importlib.metadata.distributions(name="kof", path=[str(Path(__file__).parents[2])])
    return next((found.version for found in installed), library_version())


def warn(message: str, category: type[Warning] = UntrustedWarning) -> None:
    """Warns at the line that called into this package."""
    frame: Optional[FrameType] = sys._getframe()
    level, package = 1, __name__.rsplit(".", 2)[0] + "."
    while frame and str(frame.f_globals.get("__name__")).startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def call_quietly(function: str, *arguments: object) -> Optional[str]:
    """As `call`, but returns the text of a warning instead of giving it."""
    why = _Message()
    # NumPy finds this attribute in Python code, where ctypes would turn an interrupt into an error.
    plain = [getattr(argument, "_as_parameter_", argument) for argument in arguments]
    status = _declared(function)(*plain, why)
    if status == abi.OK:
        return None
    message = why.value.decode(errors="replace")
    if status != abi.UNTRUSTED:
        raise _EXCEPTIONS.get(status, Error)(message)
    return message


def call(function: str, *arguments: object) -> None:
    """Calls a function that takes `why` last. Other Python threads run meanwhile."""
    warning = call_quietly(function, *arguments)
    if warning is not None:
        warn(warning)


def _destroy(function: str, pointer: ctypes.c_void_p, lock: Optional[Lock], _needs: object) -> None:
    # A __del__ method may still reach the handle; the library then refuses the null pointer.
    address, pointer.value = pointer.value, None
    with lock.current if lock else nullcontext():
        _declared(function)(address)


class Handle:
    """Owns what `constructor` makes, and can be passed wherever the library expects that.

    The handles in `needs` outlive this one, even if all are garbage in one reference cycle.
    """

    def __init__(
        self,
        constructor: str,
        *arguments: object,
        needs: Sequence["Handle"] = (),
        lock: Optional[Lock] = None,
    ) -> None:
        self._as_parameter_ = pointer = ctypes.c_void_p()
        kind = constructor.split("_")[1]  # as in kof_plan_create
        destructor = f"kof_{kind}_destroy"
        # At exit a daemon thread may still be inside the library.
        weakref.finalize(self, _destroy, destructor, pointer, lock, needs).atexit = False
        with lock.current if lock else nullcontext():
            call(constructor, ctypes.byref(pointer), *arguments)
