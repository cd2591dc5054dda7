"""Functionals that the library evaluates together: those of a plan, or the forces on a body."""

import ctypes
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Union

from . import _abi
from ._functional import Functional
from ._library import Handle
from ._locks import Lock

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
    return Functional(given)


class Group:
    def __init__(self, functionals: Iterable[FunctionalLike]) -> None:
        self.members = tuple(map(as_functional, functionals))
        is_safe = all(f._descriptor().flags & _abi.THREAD_SAFE for f in self.members)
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
def watching(*groups: Group) -> Iterator[None]:
    """Surrounds a library call, and raises what any Python functional raised during it."""
    callbacks = {f._callback for group in groups for f in group.members if f._callback}
    with ExitStack() as stack:
        for callback in callbacks:
            stack.enter_context(callback.watch())
        yield
