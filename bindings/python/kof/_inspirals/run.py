"""One pass of an inspiral through a list of times, in calls so short that Ctrl-C gets through."""

import ctypes
import time
from contextlib import nullcontext
from typing import Callable, Optional

import numpy as np

from .._binding import abi
from .._binding.arguments import Array
from .._binding.library import Error, Handle, call, call_quietly
from .._functionals.callback import explain
from .._functionals.group import Group, watching
from .._plans.labels import Labels
from .._plans.plan import Plan
from .track import Stop

Progress = Callable[[float], object]

_CALL_SECONDS = 0.05  # the aim for one call of the library
_MOST_TIMES = 1 << 14  # the library checks all the times of a call, however few it reaches


def progress_of(handle: Handle) -> abi.kof_progress:
    reached = abi.kof_progress()
    call("kof_inspiral_progress", handle, reached)
    return reached


class Run:
    """Fills `rows` and `values` for the first `done` of the times `t`."""

    def __init__(self, t: Array, forces: Group, plan: Optional[Plan], with_rows: bool) -> None:
        self.t, self._forces, self._plan = t, forces, plan
        self.rows = np.empty((len(t), abi.INSPIRAL_COLUMNS)) if with_rows else None
        self.values = np.empty(plan._shape(t.shape)) if plan else None
        self.labels = plan._labels if plan else Labels(())
        self.done = 0
        self.stop: Optional[Stop] = None
        self.failure: Optional[Exception] = None
        self.warning: Optional[str] = None  # the first

    def go(self, handle: Handle, progress: Optional[Progress]) -> None:
        # How many times and steps a call may take. Neither changes any result.
        times, steps = 16, 1
        while self.done < len(self.t) and not self.stop:
            goal, started = min(self.done + times, len(self.t)), time.monotonic()
            self._advance(handle, goal, steps)
            seconds = time.monotonic() - started
            if seconds > _CALL_SECONDS:
                times, steps = max(times // 2, 1), max(steps // 2, 1)
            elif self.done == goal:
                times = min(2 * times, _MOST_TIMES)
            else:
                steps *= 2

            reached = progress_of(handle)
            if self.failure:
                self.stop = Stop(min(reached.t, float(self.t[self.done])), _reason(self.failure))
            elif reached.ending and self.done < goal:
                self.stop = Stop(reached.t, reached.reason.decode())
            if progress:
                progress(self._share(goal, reached.t))

    def _share(self, goal: int, stepped_to: float) -> float:
        """How much of the time to the last sample is done, from 0 to 1."""
        now = self.t[goal - 1] if self.done == goal else min(stepped_to, self.t[self.done])
        return float(now / self.t[-1]) if self.t[-1] else 1.0

    def _advance(self, handle: Handle, goal: int, steps: int) -> None:
        part, written = slice(self.done, goal), ctypes.c_size_t()
        t = self.t[part]
        rows = None if self.rows is None else self.rows[part].ctypes
        values = None if self.values is None else self.values[part].ctypes
        groups = [self._forces, self._plan._group] if self._plan else [self._forces]
        borrowed = self._plan._borrow() if self._plan else nullcontext()
        try:
            with self._forces.lock.current, borrowed as plan, watching(*groups, may_retry=True):
                arguments = len(t), t.ctypes, steps, rows, plan, values, written
                warning = call_quietly("kof_inspiral_advance", handle, *arguments)
            self.warning = self.warning or warning
        except Exception as failure:
            self.failure = failure
        self.done += written.value


def _reason(failure: Exception) -> str:
    return str(failure) if isinstance(failure, Error) else explain(failure)
