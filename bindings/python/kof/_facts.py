"""Attributes that are worked out on demand, and the text of a call."""

from collections.abc import Iterable, Mapping
from typing import Any, Callable, Generic, Optional, TypeVar, cast

_Value = TypeVar("_Value")


class fact(Generic[_Value]):
    """As `property`, but an attribute of the same name hides it.

    So a subclass that was written before `orbit.a` existed may still set its own `self.a`.
    """

    def __init__(self, getter: Callable[[Any], _Value]) -> None:
        self._getter = getter
        self.__doc__ = getter.__doc__

    def __get__(self, instance: object, owner: Optional[type] = None) -> _Value:
        return cast(_Value, self) if instance is None else self._getter(instance)


def spell_call(name: str, positional: Iterable[object], keywords: Mapping[str, object]) -> str:
    arguments = [repr(value) for value in positional]
    arguments += [f"{key}={value!r}" for key, value in keywords.items()]
    return f"kof.{name}({', '.join(arguments)})"
