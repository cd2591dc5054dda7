"""Telling the user how much of a long call is done."""

import sys
import time
from typing import Callable, Optional

Progress = Callable[[float], object]

_QUIET_SECONDS = 1.0  # a call that is done sooner draws no bar
_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 30


class Meter:
    """Tells the user's function how much is done, by shares that never fall.

    A job of several parts sets `part` to the range of shares that the next one covers.
    """

    def __init__(self, progress: Optional[Progress]) -> None:
        if progress is not None and not callable(progress):
            raise TypeError(
                f"progress must be callable, as kof.ProgressBar() is, not {type(progress).__name__}"
            )
        self._progress, self._share = progress, 0.0
        self.part = 0.0, 1.0

    def __call__(self, share: float) -> None:
        start, end = self.part
        self._share = max(self._share, end if share >= 1 else start + share * (end - start))
        if self._progress is not None:
            self._progress(self._share)


class ProgressBar:
    """Pass one as `progress`, and a call that takes over a second draws a bar on standard error."""

    def __init__(self, label: str = "kof") -> None:
        self._label = label
        self._share = 1.0  # as after a call that has finished
        self._started = self._drawn = 0.0

    def __call__(self, share: float) -> None:
        now = time.monotonic()
        if share < self._share:  # a new call
            self._started = self._drawn = now
        elif self._share >= 1:
            return
        self._share = share
        is_due = now - self._started > _QUIET_SECONDS and now - self._drawn > _REDRAW_SECONDS
        if is_due or (share >= 1 and self._drawn > self._started):
            self._drawn = now
            bar = ("#" * int(share * _BAR_WIDTH)).ljust(_BAR_WIDTH)
            line = f"\r{self._label} [{bar}] {int(100 * share):3}% in {now - self._started:.0f} s"
            print(line, end="\n" if share >= 1 else "", file=sys.stderr, flush=True)
