"""What an inspiral gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Optional, TypeVar, Union

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Array
from .._binding.library import Error
from .._functionals.callback import explain
from .._plans.labels import Labels
from .._plans.results import split

if TYPE_CHECKING:
    from .._waves.results import Course, Waveform

_Partial = Union["Track", "Evolution", "Waveform", "Course", NDArray[np.complex128]]
_Result = TypeVar("_Result", bound=_Partial)

# Of the library's rows.
COLUMNS = tuple("t p e x E Lz Q r theta phi r_dot theta_dot phi_dot w_r w_theta w_phi".split())


class _Ending(NamedTuple):
    t: float
    reason: str


class Stop(_Ending):
    """When and why an inspiral stopped short of the times that were asked for: (t, reason).

    Its other attributes are those of a Track at that moment. They are NaN after a failure.
    """

    p = e = x = E = Lz = Q = math.nan
    r = theta = phi = r_dot = theta_dot = phi_dot = math.nan
    w_r = w_theta = w_phi = math.nan

    @property
    def state(self) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
        """The position and the velocity, as `from_state` takes them."""
        return (self.r, self.theta, self.phi), (self.r_dot, self.theta_dot, self.phi_dot)


def stop_at(t: float, reason: str, columns: Mapping[str, float]) -> Stop:
    """Takes those of the columns that a Stop has."""
    stop = Stop(t, reason)
    vars(stop).update({name: float(columns[name]) for name in COLUMNS[1:] if name in columns})
    return stop


@dataclass(frozen=True, eq=False)
class Track:
    """An inspiral at the times `t` that it reached. `stop` is None if it reached them all.

    The elements and constants are those of the osculating geodesic; p, e and x are NaN unless that
    is stable and bound. phi is not wrapped, and the rates are by t. The phases w are NaN unless the
    inspiral is averaged. With a plan, `values` and `by_label` are those of an Evolution.
    """

    t: Array
    p: Array
    e: Array
    x: Array
    E: Array
    Lz: Array
    Q: Array
    r: Array
    theta: Array
    phi: Array
    r_dot: Array
    theta_dot: Array
    phi_dot: Array
    w_r: Array
    w_theta: Array
    w_phi: Array
    values: Optional[Array]
    stop: Optional[Stop]
    _labels: Labels

    @property
    def by_label(self) -> Mapping[str, Array]:
        return split(self._labels, self.values)

    def __repr__(self) -> str:
        span = f" from {self.t[0]:g} to {self.t[-1]:g}" if len(self.t) else ""
        ending = f"; {self.stop.reason}" if self.stop else ""
        return f"<kof.Track of {len(self.t)} times{span}{ending}>"


@dataclass(frozen=True, eq=False)
class Evolution:
    """A plan's values[time, component, order], at the times `t` that an inspiral reached."""

    t: Array
    values: Array
    stop: Optional[Stop]
    _labels: Labels = field(repr=False)

    @property
    def by_label(self) -> Mapping[str, Array]:
        """Each component as [time, order]; see Plan.by_label."""
        return split(self._labels, self.values)


class InspiralError(Error):
    """A force or a functional failed. `partial` is the call's result up to then, with its `stop`.

    If a Python function raised an exception, that is the `__cause__`.
    """

    partial: _Partial


@dataclass
class Outcome:
    """How a pass through a list of times has ended."""

    stop: Optional[Stop] = None
    failure: Optional[Exception] = None

    def fail(self, t: float, failure: Exception) -> None:
        reason = str(failure) if isinstance(failure, Error) else explain(failure)
        self.stop, self.failure = Stop(t, reason), failure

    def unless_failed(self, result: _Result) -> _Result:
        if not self.failure:
            return result
        assert self.stop
        error = InspiralError(self.stop.reason)
        error.partial = result
        raise error from (self.failure.__cause__ if type(self.failure) is Error else self.failure)
