"""The motion of a body under forces."""

from dataclasses import fields
from typing import Any, Optional, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import Array, doubles, real
from .._binding.facts import spell_call
from .._binding.library import Error, Handle, InvalidArgument, warn
from .._binding.pickles import Reproducible
from .._functionals.functional import Functional
from .._functionals.group import FunctionalLike, Group, watching
from .._orbits.orbit import Orbit, orbit_handle, state_arguments
from .._plans.plan import Plan
from .run import Progress, Run, progress_of
from .track import Evolution, InspiralError, Track

_Result = TypeVar("_Result", Track, Evolution)


def _times(given: ArrayLike) -> Array:
    t = np.atleast_1d(doubles("t", given))
    if t.ndim != 1:
        raise InvalidArgument(f"t has shape {t.shape}; an inspiral takes one list of times")
    if not np.isfinite(t).all():
        raise InvalidArgument(f"t = {t[~np.isfinite(t)][0]} is not finite")
    if len(t) and t[0] < 0:
        raise InvalidArgument(f"an inspiral starts at t = 0, so t = {t[0]} is too early")
    falls = np.flatnonzero(t[1:] < t[:-1])
    if len(falls):
        before, after = t[falls[0] : falls[0] + 2]
        raise InvalidArgument(f"t = {after} follows t = {before}; the times must not decrease")
    return t


def _as_plan(plan: Union[Plan, FunctionalLike]) -> Plan:
    return plan if isinstance(plan, Plan) else Plan(plan, method="exact")


class Inspiral(Reproducible):
    """A body that leaves the start of `orbit` at t = 0, under the sum of the forces.

    A force is a Functional, a name or a formula, with the components fx, fy and fz. The built-in
    "radiation_reaction" gives 0.66 to 1.01 of the true fluxes.

    By default the forced equations of motion are solved, down to the horizon. If `averaged`, then
    p, e and x change at their averaged rates, down to the separatrix, and a functional with the
    components p_dot, e_dot and x_dot may stand among the forces. `tolerance` bounds the relative
    error of one step; 0 means 1e-10.

    An inspiral never changes, and threads may share it. A call goes on from where the last one
    ended, or starts again if it asks for earlier times, with the same results either way.
    """

    __slots__ = ("_forces", "_idle", "_options", "_start", "_tolerance")

    def __init__(
        self, orbit: Orbit, *forces: FunctionalLike, averaged: bool = False, tolerance: float = 0
    ) -> None:
        self._build(
            {"orbit": orbit, "forces": forces, "averaged": averaged, "tolerance": tolerance}
        )

    @classmethod
    def from_state(
        cls,
        a: float,
        position: ArrayLike,
        velocity: ArrayLike,
        *forces: FunctionalLike,
        averaged: bool = False,
        tolerance: float = 0,
    ) -> "Inspiral":
        """From Boyer-Lindquist (r, theta, phi) and their derivatives by t.

        Unless `averaged`, the state need not be bound: with no force it plunges or scatters.
        """
        state = state_arguments(a, position, velocity)
        made = cls.__new__(cls)
        made._build({**state, "forces": forces, "averaged": averaged, "tolerance": tolerance})
        return made

    def _build(self, arguments: dict[str, Any]) -> None:
        self._start = dict(arguments)  # what remains is an orbit or a state
        self._forces = Group(self._start.pop("forces"))
        self._options = abi.kof_inspiral_options(
            kind=abi.AVERAGED if self._start.pop("averaged") else abi.OSCULATING,
            tolerance=real("tolerance", self._start.pop("tolerance")),
        )
        handle = self._create()
        self._tolerance = float(progress_of(handle).tolerance)
        # A handle that no call is using, and the earliest time that it can still give.
        self._idle: Optional[tuple[Handle, float]] = handle, 0.0

    def _arguments(self) -> dict[str, Any]:
        settings = {"averaged": self.averaged, "tolerance": self._options.tolerance}
        return {**self._start, "forces": self.forces, **settings}

    def _create(self) -> Handle:
        forces, start = self._forces, self._start
        rest = *forces.arguments(), self._options
        with forces.lock.current, watching(forces):
            if "orbit" in start:
                return forces.make("kof_inspiral_create", orbit_handle(start["orbit"]), *rest)
            state = np.array([start["a"], *start["position"], *start["velocity"]])
            return forces.make("kof_inspiral_create_at", state.ctypes, *rest)

    @property
    def forces(self) -> tuple[Functional, ...]:
        return self._forces.members

    @property
    def averaged(self) -> bool:
        return bool(self._options.kind == abi.AVERAGED)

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
        """Elements, constants and positions at the times `t`, which do not decrease.

        With a `plan`, the result also holds what `derive` would give. An early end shortens the
        result and sets its `stop`. A failure raises InspiralError, which holds the result so far.
        `progress` is called now and then with the share of the time that is done, from 0 to 1.
        """
        run = Run(_times(t), self._forces, None if plan is None else _as_plan(plan), with_rows=True)
        self._follow(run, progress)
        assert run.rows is not None
        columns = dict(zip((field.name for field in fields(Track)), run.rows[: run.done].T))
        values = None if run.values is None else run.values[: run.done]
        return _unless_failed(
            run, Track(**columns, values=values, stop=run.stop, _labels=run.labels)
        )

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
        run = Run(_times(t), self._forces, _as_plan(plan), with_rows=False)
        self._follow(run, progress)
        assert run.values is not None
        t, values = run.t[: run.done].copy(), run.values[: run.done]
        return _unless_failed(run, Evolution(t, values, run.stop, run.labels))

    def _follow(self, run: Run, progress: Optional[Progress]) -> None:
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be callable, not {type(progress).__name__}")
        if not len(run.t):
            return
        with self._forces.lock.current:
            idle, self._idle = self._idle, None
        handle = idle[0] if idle and idle[1] <= run.t[0] else self._create()
        run.go(handle, progress)
        if not run.stop:
            self._idle = handle, run.t[-1]

        loosest = progress_of(handle).tolerance
        if loosest > 10 * self._tolerance:
            warn(
                "the force is too rough or too noisy for the tolerance; its effects may be off "
                f"by {loosest:.1g} of their size",
                RuntimeWarning,
            )
        if run.warning:
            warn(run.warning)

    def __repr__(self) -> str:
        constructor = "Inspiral" if "orbit" in self._start else "Inspiral.from_state"
        settings = {"averaged": self.averaged, "tolerance": self._options.tolerance}
        given = {key: value for key, value in settings.items() if value}
        return spell_call(constructor, [*self._start.values(), *self.forces], given)


def _unless_failed(run: Run, result: _Result) -> _Result:
    if not run.failure:
        return result
    assert run.stop
    error = InspiralError(run.stop.reason)
    error.partial = result
    raise error from (run.failure.__cause__ if type(run.failure) is Error else run.failure)
