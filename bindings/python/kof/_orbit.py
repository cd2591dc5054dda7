"""Bound Kerr geodesics."""

import ctypes
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arguments import Array, doubles, output, places, real
from ._library import Handle, call


class Constants(NamedTuple):
    """The elements, and the constants of motion per unit rest mass."""

    a: float
    p: float
    e: float
    x: float
    E: float
    Lz: float
    Q: float


class Frequencies(NamedTuple):
    """Upsilon is by Mino time, omega is by t, and gamma is the mean of dt/dlambda."""

    upsilon_r: float
    upsilon_theta: float
    upsilon_phi: float
    gamma: float
    omega_r: float
    omega_theta: float
    omega_phi: float


class ProperFrequencies(NamedTuple):
    """Frequencies by proper time, and the mean of dtau/dlambda."""

    proper_r: float
    proper_theta: float
    proper_phi: float
    mean_sigma: float


class States(NamedTuple):
    """Boyer-Lindquist positions, their derivatives by t, and the contravariant four-velocity."""

    r: Array
    theta: Array
    phi: Array
    r_dot: Array
    theta_dot: Array
    phi_dot: Array
    ut: Array
    ur: Array
    utheta: Array
    uphi: Array


class Trajectory(NamedTuple):
    """Views of the columns of one array. The angles phi, psi and chi are not wrapped."""

    t: Array
    lam: Array
    r: Array
    theta: Array
    phi: Array
    psi: Array
    chi: Array


def read_constants(struct: _abi.kof_constants) -> Constants:
    return Constants(*(getattr(struct, name) for name in Constants._fields))


def _reals(**values: float) -> list[float]:
    return [real(name, value) for name, value in values.items()]


def _make(setter: str, *arguments: object, **starts: Optional[ArrayLike]) -> Handle:
    given = {name: start for name, start in starts.items() if start is not None}
    if len(given) > 1:
        raise TypeError(f"give only one of {', '.join(given)}")
    handle = Handle("kof_orbit_create")
    call(setter, handle, *arguments)
    for name, start in given.items():
        call(f"kof_orbit_set_{name}", handle, *doubles(name, start, (3,)))
    return handle


class Orbit:
    """A stable bound geodesic, r = p / (1 + e cos psi) and cos theta = sqrt(1 - x^2) cos chi.

    At t = lambda = 0 the body is at `start` = (psi0, chi0, phi0), or at the radial, polar and
    azimuthal phases `mino_start` (which grow uniformly in lambda) or `t_start` (uniformly in t).
    By default it is at periapsis, northernmost, with phi = 0.
    An orbit never changes, and threads may share it.
    """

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
        elements = _reals(a=a, p=p, e=e, x=x)
        self._handle = _make(
            "kof_orbit_set_elements", *elements, start=start, mino_start=mino_start, t_start=t_start
        )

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
        orbit = cls.__new__(cls)
        constants = _reals(a=a, E=E, Lz=Lz, Q=Q)
        orbit._handle = _make(
            "kof_orbit_set_constants",
            *constants,
            start=start,
            mino_start=mino_start,
            t_start=t_start,
        )
        return orbit

    @classmethod
    def from_state(cls, a: float, position: ArrayLike, velocity: ArrayLike) -> "Orbit":
        """From Boyer-Lindquist (r, theta, phi) and their derivatives by t, at t = 0."""
        orbit = cls.__new__(cls)
        state = doubles("position", position, (3,)), doubles("velocity", velocity, (3,))
        orbit._handle = _make("kof_orbit_set_state", real("a", a), *(v.ctypes for v in state))
        return orbit

    @property
    def constants(self) -> Constants:
        struct = _abi.kof_constants()
        call("kof_orbit_constants", self._handle, struct)
        return read_constants(struct)

    @property
    def frequencies(self) -> Frequencies:
        struct = _abi.kof_frequencies()
        call("kof_orbit_frequencies", self._handle, struct)
        return Frequencies(*(getattr(struct, name) for name in Frequencies._fields))

    @property
    def proper_frequencies(self) -> ProperFrequencies:
        struct = _abi.kof_proper_frequencies()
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
        out = output("out", out, (*points.shape, _abi.TRAJECTORY_COLUMNS), points.at)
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
        out = output("out", out, (*points.shape, _abi.STATE_COLUMNS), points.at)
        call("kof_trajectory_states", self._handle, *points.arguments(), out.ctypes)
        return States(*np.moveaxis(out, -1, 0))

    def __repr__(self) -> str:
        return "<kof.Orbit a={} p={} e={} x={}>".format(*self.constants)


def orbit_handle(orbit: Orbit) -> Handle:
    if not isinstance(orbit, Orbit):
        raise TypeError(f"orbit must be a kof.Orbit, not {type(orbit).__name__}")
    return orbit._handle


def _number(function: str, **arguments: float) -> float:
    result = ctypes.c_double()
    call(function, *_reals(**arguments), result)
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
