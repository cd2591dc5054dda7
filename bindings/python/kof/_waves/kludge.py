"""The kludge: the functional "strain" along an inspiral of either kind."""

from typing import Any, Callable, Optional

from .._binding.arguments import Array
from .._binding.progress import Meter
from .._functionals.functional import Functional
from .._inspirals.inspiral import Inspiral
from .._inspirals.run import Run
from .._inspirals.times import Times
from .._inspirals.track import COLUMNS, Outcome
from .._plans.plan import Plan
from .binary import Binary
from .emitter import Emitter, Observer, StrainSink
from .results import Course

_COURSE_COLUMNS = [COLUMNS.index(name) for name in Course._fields[1:]]


class KludgeEmitter(Emitter):
    __slots__ = ("_inspiral",)

    def __init__(self, binary: Binary, inspiral: Inspiral) -> None:
        self.binary, self._inspiral = binary, inspiral

    def _arguments(self) -> dict[str, Any]:
        return {"masses": (self.binary.m1, self.binary.m2), "inspiral": self._inspiral}

    def _build(self, arguments: dict[str, Any]) -> None:
        self.binary, self._inspiral = Binary(*arguments["masses"]), arguments["inspiral"]

    def _end_before(self, t: float) -> Optional[float]:
        return self._inspiral._end_before(t)

    def _emit(
        self, times: Times, observer: Observer, sink: StrainSink, meter: Meter, end: float
    ) -> Outcome:
        plan = Plan(Functional("strain", q=self.binary.q, **observer._asdict()), method="exact")
        run = Run(times, None, plan, lambda values: sink(*values[:, :, 0].T))
        self._inspiral._follow(run, meter, end)
        return run

    def _elements(self, times: Times, sink: Callable[[Array], None]) -> Outcome:
        run = Run(times, lambda rows: sink(rows[:, _COURSE_COLUMNS]))
        self._inspiral._follow(run, Meter(None), times.last)
        return run
