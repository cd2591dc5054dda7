"""A Python function as the `value` callback of a descriptor."""

import ctypes
import functools
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import Array, doubles
from .._binding.library import Error, InvalidArgument
from .._binding.units import ANGLE
from .._orbits.geodesic import Constants, read_constants


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Boyer-Lindquist coordinates, the unit vector n that they define, and harmonic x, y, z."""

    r: Array
    theta: Array
    phi: Array
    nx: Array
    ny: Array
    nz: Array
    x: Array
    y: Array
    z: Array


@dataclass(frozen=True, eq=False)
class Points(Coordinates):
    """Points of one orbit, in no particular order. `velocity` holds the derivatives by t."""

    velocity: Coordinates
    dt_dlambda: Array
    orbit: Constants


def _view(address: int, rows: int, batch: abi.kof_batch) -> Array:
    """The library's memory as [row, point], without the padding of each row."""
    memory = (ctypes.c_double * (rows * batch.stride)).from_address(address)
    return np.frombuffer(memory).reshape(rows, batch.stride)[:, : batch.count]


def _read(batch: abi.kof_batch) -> Points:
    """Copies the batch, so that the function may keep or change what it is given."""
    # [field, value or derivative by lambda, point]
    series = np.array([_view(batch.field[i], 2, batch) for i in range(len(abi.FIELDS))])
    if batch.count == batch.components > 1:
        # One more point, or a result with its axes swapped would have the right shape.
        series = np.concatenate([series, series[..., :1]], axis=-1)
    values = dict(zip(abi.FIELDS, series[:, 0]))
    rates = dict(zip(abi.FIELDS, series[:, 1] / values["dt_dlambda"]))
    del rates["dt_dlambda"]
    return Points(**values, velocity=Coordinates(**rates), orbit=read_constants(batch.orbit[0]))


def explain(failure: Exception) -> str:
    return f"{type(failure).__name__}: {failure}"


class Callback:
    """Carries a function's values, or its exception, across the library."""

    def __init__(self, function: Callable[[Points], ArrayLike]) -> None:
        self.function = function
        self._failure: Optional[BaseException] = None
        self._may_retry = False
        self._refusal: Optional[Exception] = None  # the last that the library was told of
        self._used_by: Optional[int] = None  # a process, since a fork may copy a call under way
        self._finished = 0
        # Ctrl-C can strike before the `try` in _evaluate. ctypes then drops the exception, and
        # the library would take stale values. This empty cache counts the calls from C, where
        # nothing interrupts it, so that such a call shows as begun and never finished.
        self._counted = functools.lru_cache(maxsize=0)(self._evaluate)
        self.pointer = abi.evaluate_fn(self._counted)

    def _unfinished(self) -> int:
        return self._counted.cache_info().misses - self._finished

    def _fill(self, batch: abi.kof_batch) -> None:
        points = _read(batch)
        count = len(points.r)
        result = self.function(points)
        if count == 1 and type(result) is np.ndarray and result.shape == (batch.components,):
            result = result[:, None]
        if isinstance(result, (list, tuple)) and len(result) == batch.components:
            result = [
                np.full(count, part) if isinstance(part, (int, float)) else part for part in result
            ]
        values = doubles("the function's result", result, units=ANGLE)
        if not values.ndim or np.atleast_2d(values).shape != (batch.components, count):
            raise InvalidArgument(
                f"the function's result has shape {values.shape}, but there are "
                f"{batch.components} labels and {count} points"
            )
        _view(batch.out, batch.components, batch)[:] = values[..., : batch.count]

    def _recurs(self, batch: abi.kof_batch, failure: Exception) -> bool:
        """Whether the points are the cause, rather than a signal's handler or the like."""
        try:
            self._fill(batch)
        except Exception as again:
            return type(again) is type(failure)
        return False

    def _attempt(self, batch: abi.kof_batch, why: int) -> int:
        try:
            self._fill(batch)
        except Exception as failure:
            if not (self._may_retry and self._recurs(batch, failure)):
                raise
            self._refusal = failure
            message = explain(failure).encode(errors="replace")[: abi.MESSAGE_SIZE - 1] + b"\0"
            ctypes.memmove(why, message, len(message))
            return 1
        return 0

    def _evaluate(self, _state: int, batch_address: int, why: int) -> int:
        """The library calls this, and takes 0 for success."""
        try:
            if self._unfinished() > 1:  # an earlier call was interrupted
                return 1
            status = self._attempt(abi.kof_batch.from_address(batch_address), why)
            self._finished += 1
            return status
        except BaseException as failure:
            self._failure = failure
            return 1

    @contextmanager
    def watch(self, may_retry: bool) -> Iterator[None]:
        """Surrounds a library call, and raises what the function raised during it.

        With `may_retry`, an exception at some points is left to the library, as a plugin's failure
        is: an inspiral shortens a step that reaches beyond a force's domain. If the library gives
        up, its error has that exception as its cause.
        """
        if self._used_by == os.getpid():
            raise Error("a Python functional cannot be evaluated from inside its own function")
        self._failure, self._refusal, self._may_retry = None, None, may_retry
        self._finished += self._unfinished()
        try:
            self._used_by = os.getpid()
            yield
        except Error as error:
            if self._refusal and f": {type(self._refusal).__name__}: " in str(error):
                raise error from self._refusal
            raise
        finally:
            self._used_by = None
            failure, self._failure = self._failure, None
            if failure is not None:
                raise failure from failure.__cause__
            if self._unfinished():
                raise KeyboardInterrupt("a Python functional was interrupted") from None
