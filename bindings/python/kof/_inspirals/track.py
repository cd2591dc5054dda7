"""What an inspiral gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Optional, Union

from .._binding.arguments import Array
from .._binding.library import Error
from .._plans.labels import Labels
from .._plans.results import split

if TYPE_CHECKING:
    from .._waves.waveform import Waveform


class Stop(NamedTuple):
    """When and why an inspiral stopped short of the times that were asked for."""

    t: float
    reason: str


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

    partial: Union[Track, Evolution, "Waveform"]
