"""One pass of an inspiral through its times, in calls so short that Ctrl-C gets through."""

import ctypes
import functools
import math
import time
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np

from .._binding import abi
from .._binding.arguments import Array
from .._binding.library import Handle, call, call_quietly, warn
from .._binding.progress import Meter
from .._binding.watch import Watch
from .._functionals.group import Group, watching
from .._plans.plan import Plan
from .times import Times
from .track import COLUMNS, Outcome, stop_at

_CALL_SECONDS = 0.05  # the aim for one call of the library
_MOST_TIMES = 1 << 14  # the library checks all the times of a call, however few it reaches
_NOTABLY_LOOSER = 10  # a tolerance that is missed by less gets no warning

Sink = Callable[[Array], None]


@dataclass
class Body:
    """The library's inspiral, and how far from t = 0 it has been sampled."""

    handle: Handle
    watch: Watch
    sampled_to: float = 0.0

    def progress(self) -> abi.kof_progress:
        reached = abi.kof_progress()
        call("kof_inspiral_progress", self.handle, reached)
        return reached


def give_warnings(reached: abi.kof_progress, tolerance: float) -> None:
    """What the library has to say of an inspiral that was asked to keep this tolerance."""
    if reached.tolerance > _NOTABLY_LOOSER * tolerance:
        warn(
            "the force is too rough or too noisy for the tolerance; its effects may be off "
            f"by {reached.tolerance:.1g} of their size",
            RuntimeWarning,
        )
    if reached.warning:
        warn(reached.warning.decode(errors="replace"), RuntimeWarning)


class Run(Outcome):
    """Hands blocks of the library's rows to `rows`, and of the plan's results to `values`."""

    def __init__(
        self,
        times: Times,
        rows: Optional[Sink] = None,
        plan: Optional[Plan] = None,
        values: Optional[Sink] = None,
    ) -> None:
        super().__init__()
        self.times, self._rows, self._plan, self._values = times, rows, plan, values
        self.done = 0
        self.warning: Optional[str] = None  # the first

    def go(self, body: Body, forces: Group, meter: Meter, expected_end: float) -> None:
        def share(t: float) -> float:
            """It stays below 1, since the end may come later than expected."""
            return min(t * self.times.unit / expected_end, 0.999) if expected_end else 0.0

        def report(last: float, part: float) -> None:
            meter(share(part * last))

        # How many times and steps a call may take. Neither changes any result.
        most_times, steps = 16, 1
        while self.done < self.times.count and not self.stop:
            goal, started = int(min(self.done + most_times, self.times.count)), time.monotonic()
            t = self.times.part(self.done, goal) / self.times.unit
            with body.watch.reporting(functools.partial(report, float(t[-1]))):
                written = self._advance(body, forces, t, steps)
            self.done += written
            if time.monotonic() - started > _CALL_SECONDS:
                most_times, steps = max(most_times // 2, 1), max(steps // 2, 1)
            elif self.done == goal:
                most_times = min(2 * most_times, _MOST_TIMES)
            else:
                steps *= 2

            reached = body.progress()
            body.sampled_to = abs(t[written - 1]) if written else body.sampled_to
            now = float(min(reached.t, t[min(written, len(t) - 1)], key=abs))
            if self.failure:
                self.fail(now, self.failure)
            elif reached.ending and self.done < goal:
                self._note_end(body, forces, reached)
            meter(share(now))
        if not self.failure:
            meter(1)

    def _advance(self, body: Body, forces: Group, t: Array, steps: int) -> int:
        """Gives the number of times that it has reached."""
        rows = np.empty((len(t), abi.INSPIRAL_COLUMNS)) if self._rows else None
        values = np.empty(self._plan._shape(t.shape)) if self._plan else None
        groups = [forces, self._plan._group] if self._plan else [forces]
        borrowed = self._plan._borrow() if self._plan else nullcontext()
        written = ctypes.c_size_t()
        try:
            with forces.lock.current, borrowed as plan, watching(*groups, may_retry=True):
                arguments = len(t), t.ctypes, steps, _address(rows), plan, _address(values), written
                warning = call_quietly("kof_inspiral_advance", body.handle, *arguments)
            self.warning = self.warning or warning
        except Exception as failure:
            self.failure = failure
        for sink, block in (self._rows, rows), (self._values, values):
            if sink and block is not None:
                sink(block[: written.value])
        return written.value

    def _note_end(self, body: Body, forces: Group, reached: abi.kof_progress) -> None:
        t, row = np.array([reached.t]), np.full(abi.INSPIRAL_COLUMNS, math.nan)
        reason = reached.reason.decode()
        with body.watch.reporting(None), forces.lock.current, watching(forces):
            arguments = 1, t.ctypes, 0, row.ctypes, None, None, ctypes.c_size_t()
            call_quietly("kof_inspiral_advance", body.handle, *arguments)
        self.stop = stop_at(reached.t, reason, dict(zip(COLUMNS, row)))


def _address(array: Optional[Array]) -> object:
    return None if array is None else array.ctypes
