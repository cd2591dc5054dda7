"""An inspiral under the true fluxes, kept with the amplitudes of its modes."""

from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding import abi
from .._binding.arguments import real
from .._binding.facts import spell_call
from .._binding.library import InvalidArgument, call
from .._binding.pickles import Reproducible
from .._binding.progress import Meter, Progress
from .._binding.watch import Watch
from .._functionals.functional import Functional
from .._functionals.group import Group, watching
from .._inspirals.inspiral import Inspiral, chosen_options
from .._orbits.orbit import Orbit, orbit_handle
from .binary import Binary, Forces, length_in_seconds, listed
from .emitter import start_phases
from .fluxes import mode_limit
from .leg import Leg
from .results import Course, Waveform
from .sky import Sky
from .teukolsky import TeukolskyEmitter

_ROUGH_FLUXES = 1e-2  # the loosest tolerance, which is enough to tell a result's size
_SAME_RATIO = 1e-14  # ratios of masses that differ by less are equal but for rounding


class WavePath(Reproducible):
    """The costly part of a Teukolsky waveform: the inspiral, and the amplitudes along it.

    It depends on neither the masses, the start phases nor the observer, so it makes waveforms for
    any of them at the cost of the sum alone. It grows as far as its waveforms need. It pickles with
    its numbers, and threads may share it.

    Other `forces` act beside the true fluxes, or alone if `radiation_reaction` is off. The path
    then depends on the ratio of the `masses` = (m1, m2), which must be given.

    `tolerance` and `most_modes` are those of `fluxes`. `lost_power` is the share of the strain's
    power that the modes left out may hold; 0 means 1e-5. The other settings are those of an
    Inspiral, in units of M.
    """

    __slots__ = ("_forces", "_given", "_legs", "_orbit")

    def __init__(
        self,
        a: float,
        p0: float,
        e0: float,
        x0: float,
        *,
        forces: Forces = (),
        masses: Optional[tuple[float, float]] = None,
        radiation_reaction: bool = True,
        tolerance: float = 0,
        lost_power: float = 0,
        most_modes: int = 0,
        longest_step: float = 0,
        stop_p: float = 0,
        stop_frequency: float = 0,
        threads: int = 0,
    ) -> None:
        given: dict[str, Any] = {
            name: real(name, value) for name, value in dict(a=a, p0=p0, e0=e0, x0=x0).items()
        }
        acting = listed(forces)
        if acting and masses is None:
            raise InvalidArgument("a path with other forces needs masses=(m1, m2)")
        if masses is not None and (acting or not radiation_reaction):
            binary = Binary(*masses)
            acting = binary.acting(acting, radiation_reaction)
            given.update(forces=tuple(acting), masses=(binary.m1, binary.m2))
        if not radiation_reaction:
            given["radiation_reaction"] = False
        settings = {
            "tolerance": real("tolerance", tolerance),
            "lost_power": real("lost_power", lost_power),
            "most_modes": mode_limit(most_modes),
        }
        given.update({name: value for name, value in settings.items() if value})
        steps = dict(longest_step=longest_step, stop_p=stop_p, stop_frequency=stop_frequency)
        self._build({**given, **chosen_options({**steps, "threads": threads})})

    def _build(self, arguments: dict[str, Any]) -> None:
        self._given = given = dict(arguments)
        stored = {False: given.pop("forward", None), True: given.pop("backward", None)}
        self._orbit = Orbit(given["a"], given["p0"], given["e0"], given["x0"])
        self._forces = Group(given.get("forces", ()))
        # By whether they go backward.
        self._legs = {way: Leg.load(data, self._threads) for way, data in stored.items() if data}
        if not self._legs:
            self._legs[False] = self._create(is_backward=False)

    def _arguments(self) -> dict[str, Any]:
        with self._forces.lock.current:
            stored = {
                "backward" if way else "forward": leg.save() for way, leg in self._legs.items()
            }
        return {**self._given, **stored}

    @property
    def _threads(self) -> int:
        return int(self._given.get("threads", 0))

    @property
    def _inspiral_options(self) -> dict[str, Any]:
        return chosen_options({**self._given, "tolerance": 0})  # ours is that of the fluxes

    def _create(self, is_backward: bool) -> Leg:
        given, forces, watch = self._given, self._forces, Watch()
        options = abi.kof_path_options(
            **{name: given.get(name, 0) for name in ("tolerance", "lost_power", "most_modes")},
            q=Binary(*given["masses"]).q if "masses" in given else 0,
            without_fluxes=not given.get("radiation_reaction", True),
        )
        steps = abi.kof_inspiral_options(
            kind=abi.AVERAGED, backward=is_backward, **self._inspiral_options, **watch.fields
        )
        arguments = orbit_handle(self._orbit), *forces.arguments(), options, steps
        with watch.reporting(None), forces.lock.current, watching(forces):
            return Leg(forces.make("kof_path_create", *arguments), watch)

    def _q_of(self, binary: Binary) -> float:
        """With other forces that is the path's own q, which these masses must match."""
        if "masses" not in self._given:
            return binary.q
        own = Binary(*self._given["masses"])
        if abs(binary.q / own.q - 1) > _SAME_RATIO:
            raise InvalidArgument(
                f"m2 / m1 = {binary.m2 / binary.m1}, but this path has other forces, and holds "
                f"only for {own.m2 / own.m1}; make a new one"
            )
        return own.q

    def _leg(self, is_backward: bool) -> Leg:
        with self._forces.lock.current:
            if is_backward not in self._legs:
                self._legs[is_backward] = self._create(is_backward)
            return self._legs[is_backward]

    def _extend(self, q: float, t: float, progress: Progress) -> None:
        is_backward, forces = t < 0, self._forces
        with forces.lock.current:
            leg = self._leg(is_backward)
            if leg.covers(q, t):
                return
            if leg.is_loaded and forces.members:  # the stored numbers do not hold the forces
                leg = self._create(is_backward)
            del self._legs[is_backward]  # a process that is forked meanwhile makes its own
            try:
                with leg.watch.reporting(progress), watching(forces, may_retry=True):
                    call("kof_path_extend", leg.handle, q, t)
            finally:
                self._legs[is_backward] = leg

    def _end_before(self, q: float, t: float) -> Optional[float]:
        with self._forces.lock.current:
            leg = self._leg(is_backward=t < 0)
            if leg.covers(q, t):
                end = float(leg.progress(q).t)
                return end if abs(end) < abs(t) else None
        acting = list(self._forces.members)
        if self._given.get("radiation_reaction", True):
            acting.append(Functional("teukolsky", q=q, tolerance=_ROUGH_FLUXES))
        rough = Inspiral(self._orbit, *acting, averaged=True, **self._inspiral_options)
        return rough._end_before(t)

    def extend(
        self, m1: float, m2: float, T: Optional[float] = 1, *, progress: Optional[Progress] = None
    ) -> None:
        """Finds the path for T years now, as before it is sent to other processes."""
        binary, meter = Binary(m1, m2), Meter(progress)
        self._extend(self._q_of(binary), length_in_seconds(T) / binary.seconds, meter)
        meter(1)

    def waveform(
        self,
        m1: float,
        m2: float,
        theta: float,
        phi: float,
        *,
        dist: float = 1,
        T: Optional[float] = 1,
        dt: float = 10,
        t: Optional[ArrayLike] = None,
        pad: bool = False,
        Phi_phi0: float = 0,
        Phi_theta0: float = 0,
        Phi_r0: float = 0,
        progress: Optional[Progress] = None,
    ) -> Waveform:
        """What `kof.waveform` gives with model="teukolsky"."""
        emitter = TeukolskyEmitter(Binary(m1, m2), self, start_phases(Phi_phi0, Phi_theta0, Phi_r0))
        return emitter.waveform(theta, phi, dist, T, dt, t, pad, progress)

    def sky_waveform(
        self,
        m1: float,
        m2: float,
        dist: float,
        qS: float,
        phiS: float,
        qK: float,
        phiK: float,
        Phi_phi0: float = 0,
        Phi_theta0: float = 0,
        Phi_r0: float = 0,
        T: Optional[float] = 1,
        dt: float = 10,
        *,
        progress: Optional[Progress] = None,
    ) -> NDArray[np.complex128]:
        """What `kof.sky_waveform` gives."""
        emitter = TeukolskyEmitter(Binary(m1, m2), self, start_phases(Phi_phi0, Phi_theta0, Phi_r0))
        return emitter.sky_waveform(Sky(qS, phiS, qK, phiK), dist, T, dt, progress)

    def trajectory(self, m1: float, m2: float, t: ArrayLike) -> Course:
        """The elements and the phases, which start at 0, at times in seconds up to the end."""
        return TeukolskyEmitter(Binary(m1, m2), self, (0, 0, 0)).course(t)

    def __repr__(self) -> str:
        return spell_call("WavePath", (), self._given)
