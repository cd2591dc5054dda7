"""The true waveform: the sum of the Teukolsky modes along a path."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Callable, Optional

import numpy as np

from .._binding import abi
from .._binding.arguments import Array
from .._binding.library import Error, InvalidArgument, warn
from .._binding.progress import Meter
from .._inspirals.times import Times
from .._inspirals.track import Outcome, Stop, stop_at
from .._orbits.orbit import Orbit
from .binary import Binary
from .emitter import Emitter, Observer, StrainSink
from .leg import Leg
from .results import Course

if TYPE_CHECKING:
    from .path import WavePath

_CALL_SECONDS = 0.2  # the aim for one call of the library, so that Ctrl-C gets through
_FEWEST_TIMES, _MOST_TIMES = 1 << 6, 1 << 17  # in one call
_PATH_SHARE = 0.5  # a guess at the part of the work that finding the path is
_NO_OBSERVER = Observer(0, 0, 1)


def _blocks(times: Times, reach: float) -> Iterator[Array]:
    """The times in units of M, as far as they lie between 0 and `reach`."""
    done, size = 0, 16 * _FEWEST_TIMES
    while done < times.count:
        t = times.part(done, int(min(done + size, times.count))) / times.unit
        covered, started = t[: np.count_nonzero(abs(t) <= abs(reach))], time.monotonic()
        if len(covered):
            yield covered
        if len(covered) < len(t):
            return
        done += len(t)
        is_slow = time.monotonic() - started > _CALL_SECONDS
        size = max(size // 2, _FEWEST_TIMES) if is_slow else min(2 * size, _MOST_TIMES)


class TeukolskyEmitter(Emitter):
    __slots__ = ("_path", "_phases", "_q")

    def __init__(self, binary: Binary, path: "WavePath", phases: tuple[float, ...]) -> None:
        self.binary, self._path, self._phases = binary, path, phases
        self._q = path._q_of(binary)

    def _arguments(self) -> dict[str, Any]:
        masses = self.binary.m1, self.binary.m2
        return {"masses": masses, "path": self._path, "phases": self._phases}

    def _build(self, arguments: dict[str, Any]) -> None:
        binary = Binary(*arguments["masses"])
        TeukolskyEmitter.__init__(self, binary, arguments["path"], arguments["phases"])

    @property
    def path(self) -> "WavePath":
        return self._path

    def _source(self, observer: Observer) -> abi.kof_source:
        phases = dict(zip(("w_r0", "w_theta0", "w_phi0"), self._phases))
        return abi.kof_source(
            q=self._q, threads=self._path._threads, **phases, **observer._asdict()
        )

    def _end_before(self, t: float) -> Optional[float]:
        return self._path._end_before(self._q, t)

    def _stop(self, leg: Leg, reached: abi.kof_progress) -> Stop:
        row = leg.elements(self._source(_NO_OBSERVER), np.array([reached.t]))[0].tolist()
        columns = dict(zip(Course._fields[1:], row))
        with suppress(InvalidArgument):  # phases that are too large give no position
            orbit = Orbit(self._path._orbit.a, *row[:3], t_start=row[3:])
            columns.update({**orbit.constants._asdict(), **orbit.states(0.0)._asdict()})
        return stop_at(reached.t, reached.reason.decode(), columns)

    def _reach(self, times: Times, meter: Meter) -> tuple[Leg, float, Outcome]:
        """Extends the path through the times, and tells how far it reaches: NaN for nowhere."""
        last, outcome, failure = times.last / times.unit, Outcome(), None
        try:
            self._path._extend(self._q, last, meter)
        except Error as error:
            failure = error
        with self._path._forces.lock.current:
            leg = self._path._leg(is_backward=last < 0)
            reached = leg.progress(self._q)
            if isinstance(failure, InvalidArgument) and not reached.t:
                raise failure
            if failure and (abs(reached.t) < abs(last) or not reached.t):
                outcome.fail(reached.t, failure)
            elif abs(reached.t) < abs(last):
                outcome.stop = self._stop(leg, reached)
            if reached.warning:
                warn(reached.warning.decode(errors="replace"), RuntimeWarning)
        return leg, math.nan if failure and not reached.t else reached.t, outcome

    def _emit(
        self, times: Times, observer: Observer, sink: StrainSink, meter: Meter, end: float
    ) -> Outcome:
        source, lock = self._source(observer), self._path._forces.lock
        with lock.current:
            leg = self._path._leg(is_backward=times.last < 0)
            leg.strain(source, np.empty(0))  # a bad observer is refused before the long work
            path_share = 0 if leg.covers(self._q, times.last / times.unit) else _PATH_SHARE
        meter.part = 0, path_share
        leg, reach, outcome = self._reach(times, meter)
        meter.part = path_share, 1
        last = min(abs(reach), abs(times.last) / times.unit)
        for t in _blocks(times, reach):
            with lock.current:
                strain = leg.strain(source, t)
            sink(*strain)
            meter(float(abs(t[-1]) / last) if last else 1)
        if not outcome.failure:
            meter(1)
        return outcome

    def _elements(self, times: Times, sink: Callable[[Array], None]) -> Outcome:
        leg, reach, outcome = self._reach(times, Meter(None))
        for t in _blocks(times, reach):
            with self._path._forces.lock.current:
                sink(leg.elements(self._source(_NO_OBSERVER), t))
        return outcome
