"""Functionals that the library evaluates together: those of a plan, or the forces on a body."""

import ctypes
import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Union

from .._binding import abi
from .._binding.library import Handle
from .._binding.locks import Lock
from .callback import Callback
from .functional import Functional

FunctionalLike = Union[Functional, str, "os.PathLike[str]"]

# Functionals that are not thread-safe, Python's among them, take turns under this lock.
_SERIAL = Lock()


def as_functional(given: FunctionalLike) -> Functional:
    if isinstance(given, Functional):
        return given
    if callable(given):
        raise TypeError(
            f"{given!r} needs labels for its components: pass it to Functional.trace or "
            "Functional.from_function first"
        )
    if isinstance(given, (list, tuple)):
        raise TypeError("give several functionals as separate arguments, as in *functionals")
    return Functional(given)


class Group:
    def __init__(self, functionals: Iterable[FunctionalLike]) -> None:
        self.members = tuple(map(as_functional, functionals))
        self.callbacks = {f._callback for f in self.members if f._callback}
        is_safe = all(f._descriptor().flags & abi.THREAD_SAFE for f in self.members)
        self.lock = Lock() if is_safe else _SERIAL

    def arguments(self) -> tuple[int, object]:
        """The count and the array, as the library takes them."""
        pointers = [f._handle._as_parameter_ for f in self.members]
        return len(pointers), (ctypes.c_void_p * len(pointers))(*pointers)

    def make(self, constructor: str, *arguments: object) -> Handle:
        """A handle that the functionals outlive."""
        needs = [f._handle for f in self.members]
        return Handle(constructor, *arguments, needs=needs, lock=self.lock)


@contextmanager
def _watch_all(callbacks: set[Callback], may_retry: bool) -> Iterator[None]:
    with ExitStack() as stack:
        for callback in callbacks:
            stack.enter_context(callback.watch(may_retry))
        yield


def watching(*groups: Group, may_retry: bool = False) -> AbstractContextManager[None]:
    """Surrounds a library call with Callback.watch for each Python functional."""
    callbacks = {callback for group in groups for callback in group.callbacks}
    return _watch_all(callbacks, may_retry) if callbacks else nullcontext()
