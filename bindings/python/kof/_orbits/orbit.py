"""Bound Kerr geodesics."""

import ctypes
import os
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import Array, angles, output, places, real, spherical
from .._binding.facts import fact, spell_call
from .._binding.library import Handle, call
from .._binding.pickles import Reproducible, reproduce
from .geodesic import Constants, Frequencies, ProperFrequencies, States, Trajectory, read_constants

_STARTS = ("start", "mino_start", "t_start")


def _reals(**values: float) -> dict[str, float]:
    return {name: real(name, value) for name, value in values.items()}


def _one_start(*starts: Optional[ArrayLike]) -> dict[str, tuple[float, ...]]:
    given = {name: start for name, start in zip(_STARTS, starts) if start is not None}
    if len(given) > 1:
        raise TypeError(f"give only one of {', '.join(given)}")
    return {name: angles(name, start) for name, start in given.items()}


def state_arguments(a: float, position: ArrayLike, velocity: ArrayLike) -> dict[str, Any]:
    return {
        "a": real("a", a),
        "position": spherical("position", position),
        "velocity": spherical("velocity", velocity),
    }


def _make(given: dict[str, Any]) -> Handle:
    """The library's orbit, from the arguments of any of the three constructors."""
    handle, a = Handle("kof_orbit_create"), given["a"]
    if "p" in given:
        call("kof_orbit_set_elements", handle, a, given["p"], given["e"], given["x"])
    elif "E" in given:
        call("kof_orbit_set_constants", handle, a, given["E"], given["Lz"], given["Q"])
    else:
        position, velocity = np.array([given["position"], given["velocity"]])
        call("kof_orbit_set_state", handle, a, position.ctypes, velocity.ctypes)
    for name in _STARTS:
        if name in given:
            call(f"kof_orbit_set_{name}", handle, *given[name])
    return handle


class Orbit(Reproducible):
    """A stable bound geodesic, r = p / (1 + e cos psi) and cos theta = sqrt(1 - x^2) cos chi.

    At t = lambda = 0 the body is at `start` = (psi0, chi0, phi0), or at the radial, polar and
    azimuthal phases `mino_start` (which grow uniformly in lambda) or `t_start` (uniformly in t).
    By default it is at periapsis, northernmost, with phi = 0.
    An orbit never changes, and threads may share it.
    """

    __slots__ = ("_given", "_handles")

    def __init__(
        self,
        a: float,
        p: float,
        e: float,
        x: float,
        *,
        start: Optional[ArrayLike] = None,
        mino_start: Optional[ArrayLike] = None,
        t_start: Optional[ArrayLike] = None,
    ) -> None:
        self._build(_reals(a=a, p=p, e=e, x=x) | _one_start(start, mino_start, t_start))

    @classmethod
    def from_constants(
        cls,
        a: float,
        E: float,
        Lz: float,
        Q: float,
        *,
        start: Optional[ArrayLike] = None,
        mino_start: Optional[ArrayLike] = None,
        t_start: Optional[ArrayLike] = None,
    ) -> "Orbit":
        """From energy, axial angular momentum and Carter constant."""
        return reproduce(cls, _reals(a=a, E=E, Lz=Lz, Q=Q) | _one_start(start, mino_start, t_start))

    @classmethod
    def from_state(cls, a: float, position: ArrayLike, velocity: ArrayLike) -> "Orbit":
        """From Boyer-Lindquist (r, theta, phi) and their derivatives by t, at t = 0."""
        return reproduce(cls, state_arguments(a, position, velocity))

    def _build(self, arguments: dict[str, Any]) -> None:
        self._given = arguments
        self._handles = {os.getpid(): _make(arguments)}

    def _arguments(self) -> dict[str, Any]:
        return self._given

    @property
    def _handle(self) -> Handle:
        # A forked process makes its own: at the fork, a thread may have held the lock under which
        # the library builds an orbit's tables.
        process = os.getpid()
        return self._handles.get(process) or self._handles.setdefault(process, _make(self._given))

    a = fact[float](lambda self: self.constants.a)
    p = fact[float](lambda self: self.constants.p)
    e = fact[float](lambda self: self.constants.e)
    x = fact[float](lambda self: self.constants.x)
    E = fact[float](lambda self: self.constants.E)
    Lz = fact[float](lambda self: self.constants.Lz)
    Q = fact[float](lambda self: self.constants.Q)
    Y = fact[float](lambda self: x_to_y(*self.constants[:4]))

    @property
    def constants(self) -> Constants:
        struct = abi.kof_constants()
        call("kof_orbit_constants", self._handle, struct)
        return read_constants(struct)

    @property
    def frequencies(self) -> Frequencies:
        struct = abi.kof_frequencies()
        call("kof_orbit_frequencies", self._handle, struct)
        return Frequencies(*(getattr(struct, name) for name in Frequencies._fields))

    @property
    def proper_frequencies(self) -> ProperFrequencies:
        struct = abi.kof_proper_frequencies()
        call("kof_orbit_proper_frequencies", self._handle, struct)
        return ProperFrequencies(*(getattr(struct, name) for name in ProperFrequencies._fields))

    def trajectory(
        self,
        t: Optional[ArrayLike] = None,
        *,
        lam: Optional[ArrayLike] = None,
        out: Optional[Array] = None,
    ) -> Trajectory:
        """Positions at times `t` or Mino times `lam`. `out` has their shape, then 7 columns."""
        points = places(t=t, lam=lam)
        out = output("out", out, (*points.shape, abi.TRAJECTORY_COLUMNS), points.at)
        call("kof_trajectory", self._handle, *points.arguments(), out.ctypes)
        return Trajectory(*np.moveaxis(out, -1, 0))

    def states(
        self,
        t: Optional[ArrayLike] = None,
        *,
        lam: Optional[ArrayLike] = None,
        out: Optional[Array] = None,
    ) -> States:
        """As `trajectory`, with velocities, in 10 columns.

        At theta = 0, phi is the direction in which the body leaves the axis.
        """
        points = places(t=t, lam=lam)
        out = output("out", out, (*points.shape, abi.STATE_COLUMNS), points.at)
        call("kof_trajectory_states", self._handle, *points.arguments(), out.ctypes)
        return States(*np.moveaxis(out, -1, 0))

    def __repr__(self) -> str:
        constructor = "Orbit"
        if "p" not in self._given:
            constructor += ".from_constants" if "E" in self._given else ".from_state"
        return spell_call(constructor, (), self._given)


def orbit_handle(orbit: Orbit) -> Handle:
    if not isinstance(orbit, Orbit):
        raise TypeError(f"orbit must be a kof.Orbit, not {type(orbit).__name__}")
    return orbit._handle


def _number(function: str, **arguments: float) -> float:
    result = ctypes.c_double()
    call(function, *_reals(**arguments).values(), result)
    return result.value


def separatrix(a: float, e: float, x: float) -> float:
    """The semi-latus rectum above which orbits are stable."""
    return _number("kof_separatrix", a=a, e=e, x=x)


def resonance(a: float, e: float, x: float, radial: float, polar: float) -> float:
    """The semi-latus rectum at which omega_r : omega_theta = radial : polar, such as 2 : 3."""
    return _number("kof_resonance", a=a, e=e, x=x, radial=radial, polar=polar)


def x_to_y(a: float, p: float, e: float, x: float) -> float:
    """The orbit's Y = Lz / sqrt(Lz^2 + Q)."""
    return _number("kof_x_to_y", a=a, p=p, e=e, x=x)


def y_to_x(a: float, p: float, e: float, Y: float) -> float:
    """The x of the orbit with Lz / sqrt(Lz^2 + Q) = Y. The two have the same sign."""
    return _number("kof_y_to_x", a=a, p=p, e=e, Y=Y)
