"""The times at which an inspiral is sampled. They rise from 0 or fall from 0."""

import math
from abc import ABC, abstractmethod
from typing import Callable, Optional

import numpy as np
from numpy.typing import ArrayLike

from .._binding.arguments import Array, doubles
from .._binding.library import InvalidArgument
from .._binding.memory import TooLarge, fits, free_bytes, require_room
from .._binding.units import NUMBER, Units

# An end is sought among this many times the samples that fit, to give a refused result's true size.
_SEARCHED = 100


class Times(ABC):
    """The library gets them divided by `unit`. Their `count` and their `last` may be infinite."""

    count: float
    last: float
    unit: float

    @abstractmethod
    def part(self, start: int, stop: int) -> Array:
        """A new array of the times with those indices."""

    @abstractmethod
    def count_until(self, t: float) -> int:
        """How many lie between 0 and t."""

    def at(self, index: int) -> float:
        return float(self.part(index, index + 1)[0])


class Listed(Times):
    def __init__(self, t: Array, unit: float = 1) -> None:
        self._t, self.unit = t, unit
        self.count, self.last = len(t), float(t[-1]) if len(t) else 0.0

    def part(self, start: int, stop: int) -> Array:
        return self._t[start:stop].copy()

    def count_until(self, t: float) -> int:
        return int(np.count_nonzero(self._t >= t if self.last < 0 else self._t <= t))


class Even(Times):
    """From 0 to `length`, which may be negative or infinite. They take no memory."""

    def __init__(self, length: float, spacing: float, unit: float) -> None:
        self._step, self.unit = math.copysign(spacing, length), unit
        self.count = self.count_until(length) if math.isfinite(length / spacing) else math.inf
        self.last = (self.count - 1) * self._step

    def part(self, start: int, stop: int) -> Array:
        t = np.arange(start, stop, dtype=np.float64)
        t *= self._step
        t += 0  # so that falling times do not start at -0
        return t

    def count_until(self, t: float) -> int:
        # Both ends count, even if a change of units has rounded the last one down.
        return math.floor(t / self._step * (1 + 1e-15)) + 1


def finite_times(given: ArrayLike, units: Units = NUMBER) -> Array:
    t = np.atleast_1d(doubles("t", given, units=units))
    if t.ndim != 1:
        raise InvalidArgument(f"t has shape {t.shape}; an inspiral takes one list of times")
    if not np.isfinite(t).all():
        raise InvalidArgument(f"t = {t[~np.isfinite(t)][0]} is not finite")
    return t


def outward(t: Array, unit: float = 1) -> Listed:
    """Refuses times that do not lead away from 0 in one direction."""
    is_backward = len(t) > 0 and t[np.argmax(t != 0)] < 0
    is_wrong = t[1:] > t[:-1] if is_backward else t[1:] < t[:-1]
    if is_wrong.any():
        before, after = t[np.argmax(is_wrong) :][:2]
        rule = "not increase before" if is_backward else "not decrease after"
        raise InvalidArgument(
            f"t = {after} follows t = {before}; the times must {rule} an inspiral's start at t = 0"
        )
    return Listed(t, unit)


def expected_end(
    times: Times, sample_bytes: int, end_before: Callable[[float], Optional[float]]
) -> float:
    """About the last time of the result. Refuses a result that cannot fit in memory.

    Far more times may be asked for than fit, if the inspiral ends early. So `end_before` is then
    asked when it ends, in the library's unit, and gives None if that is not before the given time.
    """
    if fits(times.count * sample_bytes):
        return times.last
    farthest = times.at(int(min(times.count - 1, _SEARCHED * free_bytes() / sample_bytes)))
    end = end_before(farthest / times.unit)
    if end is None and math.isinf(times.count):
        searched = times.count_until(farthest)
        raise TooLarge(
            f"the inspiral does not end within {searched:.3g} samples, which would take "
            f"{searched * sample_bytes / 1e9:.3g} GB; give a length, or a place to stop"
        )
    count = times.count if end is None else times.count_until(end * times.unit)
    require_room(f"the result's {count:.3g} samples", count * sample_bytes)
    return times.last if end is None else end * times.unit
