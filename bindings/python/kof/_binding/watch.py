"""Progress and Ctrl-C during a long call of the library, through a kof_watch_fn."""

import ctypes
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from types import GeneratorType
from typing import Any, Optional

from .progress import Progress

# Python runs a signal's handler as it enters a function, before any `try` in it, and ctypes would
# drop the exception. So the library resumes a generator instead, which is already inside its `try`.
# The generator is the context, and this calls generator.send(share).
_RESUME = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.py_object, ctypes.c_double)(GeneratorType.send)


class _Call:
    """What one call of the library shares with the generator."""

    progress: Optional[Progress] = None
    failure: Optional[BaseException] = None


def _answers(call: _Call) -> Generator[int, float, None]:
    while True:
        try:
            while True:
                share = yield call.failure is not None
                if call.progress is not None and call.failure is None:
                    call.progress(share)
        except GeneratorExit:
            raise
        except BaseException as failure:
            call.failure = failure


class Watch:
    """It must outlive every call of the library that may use its `fields`."""

    def __init__(self) -> None:
        self._call = _Call()
        self._answers = _answers(self._call)
        next(self._answers)
        self._raise_failure()

    def _raise_failure(self) -> None:
        failure, self._call.failure = self._call.failure, None
        if failure is not None:
            raise failure from failure.__cause__

    @property
    def fields(self) -> dict[str, Any]:
        """For a struct of options."""
        return {"watch": ctypes.cast(_RESUME, ctypes.c_void_p), "watch_context": id(self._answers)}

    @contextmanager
    def reporting(self, progress: Optional[Progress]) -> Iterator[None]:
        """Surrounds a library call, and raises what `progress` or a signal's handler raised."""
        try:
            self._call.progress = progress
            yield
        finally:
            self._call.progress = None
            self._raise_failure()
