"""What both models share: from the strain in blocks, to arrays in physical units."""

import math
from abc import abstractmethod
from typing import TYPE_CHECKING, Callable, NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding.arguments import Array, positive, real
from .._binding.library import InvalidArgument
from .._binding.memory import Growing, require_room
from .._binding.pickles import Reproducible
from .._binding.progress import Meter, Progress
from .._binding.units import ANGLE
from .._inspirals.times import Even, Times, expected_end, finite_times, outward
from .._inspirals.track import Outcome, stop_at
from .binary import SECONDS, Binary, length_in_seconds
from .results import Course, Waveform
from .sky import Sky

if TYPE_CHECKING:
    from .path import WavePath

StrainSink = Callable[[Array, Array], None]  # takes a block of plus and of cross


class Observer(NamedTuple):
    """In the hole's frame, and in units of M."""

    theta: float
    phi: float
    distance: float


def start_phases(Phi_phi0: float, Phi_theta0: float, Phi_r0: float) -> tuple[float, ...]:
    """In the order of Orbit's `t_start`."""
    phases = {"Phi_r0": Phi_r0, "Phi_theta0": Phi_theta0, "Phi_phi0": Phi_phi0}
    return tuple(real(name, phase, ANGLE) for name, phase in phases.items())


def _past_and_future(t: Array) -> Optional[tuple[Array, Array]]:
    """Times that rise from before the start, as two lists that lead away from it."""
    if len(t) < 2 or t[0] >= 0 or t[-1] <= t[0] or (t[1:] < t[:-1]).any():
        return None
    first = np.searchsorted(t, 0)
    return t[:first][::-1], t[first:]


def _joined(past: tuple[Array, ...], future: tuple[Array, ...]) -> list[Array]:
    return [np.concatenate([before[::-1], after]) for before, after in zip(past, future)]


class Emitter(Reproducible):
    """An inspiral with its masses and start phases. A model fills in the first three methods."""

    __slots__ = ("binary",)
    binary: Binary

    @abstractmethod
    def _end_before(self, t: float) -> Optional[float]:
        """About when it ends, in units of M, or None if that is not before t. It is quick."""

    @abstractmethod
    def _emit(
        self, times: Times, observer: Observer, sink: StrainSink, meter: Meter, end: float
    ) -> Outcome:
        """Gives the sink the strain at the times that it reaches. `end` is a guess at the last."""

    @abstractmethod
    def _elements(self, times: Times, sink: Callable[[Array], None]) -> Outcome:
        """Gives the sink rows of the columns of a Course, but for its t."""

    @property
    def path(self) -> Optional["WavePath"]:
        return None

    def _even(self, T: Optional[float], dt: float) -> Even:
        return Even(length_in_seconds(T), positive("dt", dt, SECONDS), self.binary.seconds)

    def _end_within_memory(self, times: Times, sample_bytes: int, pad: bool) -> float:
        if pad and math.isinf(times.count):
            raise InvalidArgument("a waveform that runs until its end has no length to pad to")
        if pad:
            require_room(f"the result's {times.count:.3g} samples", times.count * sample_bytes)
        return expected_end(times, sample_bytes, self._end_before)

    def _waveform(self, times: Times, observer: Observer, pad: bool, meter: Meter) -> Waveform:
        end = self._end_within_memory(times, 8 * len(Waveform._fields), pad)
        plus, cross = Growing(times.count), Growing(times.count)

        def keep(new_plus: Array, new_cross: Array) -> None:
            plus.append(new_plus)
            cross.append(new_cross)

        outcome = self._emit(times, observer, keep, meter, end)
        count = int(times.count) if pad and not outcome.failure else plus.count
        wave = Waveform(times.part(0, count), plus.finish(count), cross.finish(count))
        wave._emitter = self
        if stop := outcome.stop:
            wave.stop = stop_at(stop.t * times.unit, stop.reason, vars(stop))
        return outcome.unless_failed(wave)

    def waveform(
        self,
        theta: float,
        phi: float,
        dist: float,
        T: Optional[float],
        dt: float,
        t: Optional[ArrayLike],
        pad: bool,
        progress: Optional[Progress],
    ) -> Waveform:
        angles = real("theta", theta, ANGLE), real("phi", phi, ANGLE)
        observer = Observer(*angles, self.binary.distance(dist))
        meter, unit = Meter(progress), self.binary.seconds
        if t is None:
            return self._waveform(self._even(T, dt), observer, pad, meter)
        seconds = finite_times(t, SECONDS)
        halves = _past_and_future(seconds)
        if not halves:
            return self._waveform(outward(seconds, unit), observer, pad, meter)
        middle = len(halves[0]) / len(seconds)
        meter.part = 0, middle
        past = self._waveform(outward(halves[0], unit), observer, pad, Meter(meter))
        meter.part = middle, 1
        future = self._waveform(outward(halves[1], unit), observer, pad, Meter(meter))
        wave = Waveform(*_joined(past, future))
        wave.stop, wave._emitter = future.stop or past.stop, self
        return wave

    def sky_waveform(
        self, sky: Sky, dist: float, T: Optional[float], dt: float, progress: Optional[Progress]
    ) -> NDArray[np.complex128]:
        times, meter = self._even(T, dt), Meter(progress)
        pad = math.isfinite(times.count)
        observer = Observer(sky.theta, sky.phi, self.binary.distance(dist))
        end = self._end_within_memory(times, np.dtype(complex).itemsize, pad)
        strain = Growing(times.count, dtype=complex)

        def keep(plus: Array, cross: Array) -> None:
            strain.append(sky.turn * (plus - 1j * cross))

        outcome = self._emit(times, observer, keep, meter, end)
        padded_to = int(times.count) if pad and not outcome.failure else 0
        return outcome.unless_failed(strain.finish(padded_to))

    def course(self, t: ArrayLike) -> Course:
        seconds = finite_times(t, SECONDS)
        if halves := _past_and_future(seconds):
            return Course(*_joined(*map(self.course, halves)))
        times = outward(seconds, self.binary.seconds)
        expected_end(times, 8 * len(Course._fields), self._end_before)
        rows = Growing(times.count, (len(Course._fields) - 1,))
        outcome = self._elements(times, rows.append)
        return outcome.unless_failed(Course(times.part(0, rows.count), *rows.finish().T))
