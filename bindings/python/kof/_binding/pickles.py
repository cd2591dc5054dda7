"""Pickles and copies, which hold the arguments that made an object and nothing of its insides.

Stored pickles call `kof._restore(format, class, arguments)`, so that name and the keys of the
arguments are frozen. A release that changes their meaning takes a new format, and goes on reading
the old ones.
"""

from typing import Any, TypeVar

from .library import Error

FORMAT = 1
_Made = TypeVar("_Made", bound="Reproducible")


class Reproducible:
    """A class of this kind keeps its own state in slots, so `vars` has only what a user added."""

    def _arguments(self) -> dict[str, Any]:
        """The public arguments, as Python's own types and other objects of this kind."""
        raise NotImplementedError

    def _build(self, arguments: dict[str, Any]) -> None:
        """Fills an empty object from what `_arguments` gave."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (FORMAT, type(self), self._arguments()), vars(self) or None


def reproduce(kind: type[_Made], arguments: dict[str, Any]) -> _Made:
    made = kind.__new__(kind)
    made._build(arguments)
    return made


def _restore(format: int, kind: type[Reproducible], arguments: dict[str, Any]) -> Reproducible:
    if format > FORMAT:
        raise Error(
            f"this pickle has format {format}, and this kof reads up to {FORMAT}; "
            "open it with a later release"
        )
    return reproduce(kind, arguments)
