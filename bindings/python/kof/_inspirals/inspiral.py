"""The motion of a body under forces."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import real, whole
from .._binding.facts import spell_call
from .._binding.library import Error, warn
from .._binding.memory import Growing
from .._binding.pickles import Reproducible, reproduce
from .._binding.progress import Meter, Progress
from .._binding.watch import Watch
from .._functionals.functional import Functional
from .._functionals.group import FunctionalLike, Group, watching
from .._orbits.orbit import Orbit, orbit_handle, state_arguments
from .._plans.labels import Labels
from .._plans.plan import Plan
from .run import Body, Run, give_warnings
from .times import Listed, expected_end, finite_times, outward
from .track import COLUMNS, Evolution, Track

_REAL_OPTIONS = "tolerance", "longest_step", "stop_p", "stop_frequency"


def chosen_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those fields of kof_inspiral_options that the user has not left at their defaults."""
    options: dict[str, Any] = {name: real(name, given.get(name, 0)) for name in _REAL_OPTIONS}
    options["threads"] = whole("threads", given.get("threads", 0))
    return {name: value for name, value in options.items() if value}


def _as_plan(plan: Union[Plan, FunctionalLike]) -> Plan:
    return plan if isinstance(plan, Plan) else Plan(plan, method="exact")


class Inspiral(Reproducible):
    """A body that leaves the start of `orbit` at t = 0, under the sum of the forces.

    A force is a Functional, a name or a formula, with the components fx, fy and fz.

    By default the forced equations of motion are solved, down to the horizon. If `averaged`, then
    p, e and x change at their averaged rates, down to the separatrix. Rates may then stand among
    the forces: "teukolsky" for the true fluxes, or any functional with the components p_dot, e_dot
    and x_dot, or E_dot, Lz_dot and Q_dot.

    `tolerance` bounds the relative error of one step; 0 means 1e-10. No step is longer in t than
    `longest_step`. The inspiral ends where p reaches `stop_p`, or |omega_phi| reaches
    `stop_frequency`. Costly rates may use `threads`, which change no result.

    An inspiral never changes, and threads may share it. A call goes on from where the last one
    ended, or starts again if it asks for earlier times, with the same results either way.
    """

    __slots__ = ("_averaged", "_forces", "_idle", "_options", "_start", "_tolerance")

    def __init__(
        self,
        orbit: Orbit,
        *forces: FunctionalLike,
        averaged: bool = False,
        tolerance: float = 0,
        longest_step: float = 0,
        stop_p: float = 0,
        stop_frequency: float = 0,
        threads: int = 0,
    ) -> None:
        options = dict(zip(_REAL_OPTIONS, (tolerance, longest_step, stop_p, stop_frequency)))
        self._build(dict(orbit=orbit, forces=forces, averaged=averaged, threads=threads, **options))

    @classmethod
    def from_state(
        cls,
        a: float,
        position: ArrayLike,
        velocity: ArrayLike,
        *forces: FunctionalLike,
        averaged: bool = False,
        tolerance: float = 0,
        longest_step: float = 0,
        stop_p: float = 0,
        stop_frequency: float = 0,
        threads: int = 0,
    ) -> "Inspiral":
        """From Boyer-Lindquist (r, theta, phi) and their derivatives by t.

        Unless `averaged`, the state need not be bound: with no force it plunges or scatters.
        """
        state = state_arguments(a, position, velocity)
        options = dict(zip(_REAL_OPTIONS, (tolerance, longest_step, stop_p, stop_frequency)))
        options.update(threads=threads)
        return reproduce(cls, dict(**state, forces=forces, averaged=averaged, **options))

    def _build(self, arguments: dict[str, Any]) -> None:
        start = ["orbit"] if "orbit" in arguments else ["a", "position", "velocity"]
        self._start = {key: arguments[key] for key in start}
        self._forces = Group(arguments["forces"])
        self._averaged = bool(arguments["averaged"])
        self._options = chosen_options(arguments)
        body = self._create(is_backward=False)
        self._tolerance = float(body.progress().tolerance)
        self._idle = {False: body}  # those that no call is using, by whether they go backward

    def _arguments(self) -> dict[str, Any]:
        settings = {"averaged": self._averaged, "tolerance": 0.0, **self._options}
        return {**self._start, "forces": self.forces, **settings}

    def _create(self, is_backward: bool) -> Body:
        forces, start, watch = self._forces, self._start, Watch()
        kind = abi.AVERAGED if self._averaged else abi.OSCULATING
        options = abi.kof_inspiral_options(
            kind=kind, backward=is_backward, **self._options, **watch.fields
        )
        rest = *forces.arguments(), options
        with watch.reporting(None), forces.lock.current, watching(forces):
            if "orbit" in start:
                handle = forces.make("kof_inspiral_create", orbit_handle(start["orbit"]), *rest)
            else:
                state = np.array([start["a"], *start["position"], *start["velocity"]])
                handle = forces.make("kof_inspiral_create_at", state.ctypes, *rest)
        return Body(handle, watch)

    @property
    def forces(self) -> tuple[Functional, ...]:
        return self._forces.members

    @property
    def averaged(self) -> bool:
        return self._averaged

    @property
    def tolerance(self) -> float:
        return self._tolerance

    def trajectory(
        self,
        t: ArrayLike,
        *,
        plan: Union[Plan, FunctionalLike, None] = None,
        progress: Optional[Progress] = None,
    ) -> Track:
        """Elements, constants and positions at the times `t`, which rise from 0 or fall from 0.

        With a `plan`, the result also holds what `derive` would give. An early end shortens the
        result and sets its `stop`. A failure raises InspiralError, which holds the result so far.
        `progress` is called now and then with the share of the time that is done, from 0 to 1.
        """
        times, chosen = outward(finite_times(t)), None if plan is None else _as_plan(plan)
        shape = chosen._shape(()) if chosen else (0,)
        rows, values = Growing(times.count, (abi.INSPIRAL_COLUMNS,)), Growing(times.count, shape)
        run = Run(times, rows.append, chosen, values.append)
        self._sample(run, abi.INSPIRAL_COLUMNS + math.prod(shape), progress)
        track = Track(
            **dict(zip(COLUMNS, rows.finish().T)),
            values=values.finish() if chosen else None,
            stop=run.stop,
            _labels=chosen._labels if chosen else Labels(()),
        )
        return run.unless_failed(track)

    def derive(
        self,
        plan: Union[Plan, FunctionalLike],
        t: ArrayLike,
        *,
        progress: Optional[Progress] = None,
    ) -> Evolution:
        """The plan's results on the geodesic that osculates at each time. See `trajectory`.

        A functional or a name stands for its values.
        """
        times, chosen = outward(finite_times(t)), _as_plan(plan)
        values = Growing(times.count, chosen._shape(()))
        run = Run(times, None, chosen, values.append)
        self._sample(run, 1 + math.prod(chosen._shape(())), progress)
        result = Evolution(times.part(0, run.done), values.finish(), run.stop, chosen._labels)
        return run.unless_failed(result)

    def _sample(self, run: Run, columns: int, progress: Optional[Progress]) -> None:
        meter = Meter(progress)
        self._follow(run, meter, expected_end(run.times, 8 * columns, self._end_before))

    def _follow(self, run: Run, meter: Meter, end: float) -> None:
        if not run.times.count:
            return
        is_backward = run.times.last < 0
        with self._forces.lock.current:
            body = self._idle.pop(is_backward, None)
        if not body or body.sampled_to > abs(run.times.at(0)) / run.times.unit:
            body = self._create(is_backward)
        run.go(body, self._forces, meter, end)
        give_warnings(body.progress(), self._tolerance)
        if not run.stop:
            self._idle[is_backward] = body
        if run.warning:
            warn(run.warning)

    def _end_before(self, t: float) -> Optional[float]:
        """About when it ends, or None if that is not before t. It samples nothing.

        The averaged kind answers for the osculating one if it can, since it takes no time.
        """
        scout = self
        if not self._averaged:
            with suppress(Error):
                scout = reproduce(Inspiral, {**self._arguments(), "averaged": True})
        run = Run(Listed(np.array([t])))
        run.go(scout._create(is_backward=t < 0), scout._forces, Meter(None), t)
        return run.stop.t if run.stop else None

    def __repr__(self) -> str:
        constructor = "Inspiral" if "orbit" in self._start else "Inspiral.from_state"
        given = {"averaged": True, **self._options} if self._averaged else self._options
        return spell_call(constructor, [*self._start.values(), *self.forces], given)
