"""Attributes that are worked out on demand, and the text of a call."""

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, Callable, Generic, Optional, TypeVar, cast

_Value = TypeVar("_Value")


def _is_same(value: object, true: object) -> bool:
    """Within the rounding of a number that was typed. Only numbers and words are compared."""
    if isinstance(true, (int, float)):
        return isinstance(value, numbers.Real) and math.isclose(value, true, rel_tol=1e-6)
    return not isinstance(true, str) or value == true


class fact(Generic[_Value]):
    """As `property`, but code that was written before `orbit.a` existed may still set its own.

    A subclass may set any value. On the class itself it has to be the true one, since `orbit.p = 7`
    would seem to change the orbit.
    """

    def __init__(self, getter: Callable[[Any], _Value]) -> None:
        self._getter = getter
        self.__doc__ = getter.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner, self._name = owner, name

    def __get__(self, instance: object, owner: Optional[type] = None) -> _Value:
        if instance is None:
            return cast(_Value, self)
        own = vars(instance)
        return cast(_Value, own[self._name]) if self._name in own else self._getter(instance)

    def __set__(self, instance: object, value: object) -> None:
        if type(instance) is self._owner and not _is_same(value, self._getter(instance)):
            kind = self._owner.__name__
            raise AttributeError(f"{kind}.{self._name} cannot be changed; make a new {kind}")
        vars(instance)[self._name] = value

    def __delete__(self, instance: object) -> None:
        vars(instance).pop(self._name, None)


def spell_call(name: str, positional: Iterable[object], keywords: Mapping[str, object]) -> str:
    arguments = [repr(value) for value in positional]
    arguments += [f"{key}={value!r}" for key, value in keywords.items()]
    return f"kof.{name}({', '.join(arguments)})"
