"""The waveform of an inspiral, in the units of FastEMRIWaveforms (FEW)."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Optional, Union

import numpy as np

from .._binding.arguments import Array, real
from .._binding.library import InvalidArgument
from .._binding.units import ANGLE, Units
from .._functionals.functional import Functional
from .._functionals.group import FunctionalLike
from .._inspirals.inspiral import Inspiral
from .._inspirals.run import Progress
from .._inspirals.track import Evolution, InspiralError, Stop
from .._orbits.orbit import Orbit

# The values that FEW takes from the LISA constants.
_LIGHT_SPEED = 299792458.0  # m / s
_SUN_SECONDS = 1.3271244e20 / _LIGHT_SPEED**3  # G M_sun / c^3
_GPC_SECONDS = 3.085677581491367e25 / _LIGHT_SPEED
_YEAR_SECONDS = 31558149.763545595  # sidereal

_SOLAR_MASSES = Units(("solMass",), "a mass")
_GPC = Units(("Gpc",), "a length")
_YEARS = Units((f"{_YEAR_SECONDS!r} s",), "a time")
_SECONDS = Units(("s",), "a time")


class _Samples(NamedTuple):
    t: Array
    plus: Array
    cross: Array


class Waveform(_Samples):
    """(t, plus, cross), with t in seconds. `stop` is None unless the inspiral ended early."""

    stop: Optional[Stop] = None


def _positive(name: str, value: float, units: Units) -> float:
    number = real(name, value, units)
    if not 0 < number < math.inf:
        raise InvalidArgument(f"{name} = {number} must be positive and finite")
    return number


def _mass_ratio(m1: float, m2: float) -> float:
    """The q of the built-in functionals, when the unit of mass is m1 + m2.

    Their quadrupole has the mass q / (1 + q), which must be the reduced mass in that unit.
    """
    if m2 > m1:
        raise InvalidArgument(f"m2 = {m2} exceeds m1 = {m1}; the hole's mass comes first")
    reduced = m1 * m2 / (m1 + m2) ** 2
    return reduced / (1 - reduced)


def _sample_count(years: float, dt: float) -> int:
    """Both ends count, even if a change of units has rounded the last one down."""
    return math.floor(years * _YEAR_SECONDS / dt * (1 + 1e-15)) + 1


def _in_seconds(strain: Evolution, seconds: Array, unit: float) -> Waveform:
    plus, cross = strain.values[:, :, 0].T
    wave = Waveform(seconds[: len(plus)], plus, cross)
    if strain.stop:
        wave.stop = Stop(strain.stop.t * unit, strain.stop.reason)
    return wave


def waveform(
    m1: float,
    m2: float,
    a: float,
    p0: float,
    e0: float,
    x0: float,
    theta: float,
    phi: float,
    *,
    dist: float = 1,
    T: float = 1,
    dt: float = 10,
    Phi_phi0: float = 0,
    Phi_theta0: float = 0,
    Phi_r0: float = 0,
    averaged: bool = True,
    forces: Union[FunctionalLike, Iterable[FunctionalLike]] = (),
    radiation_reaction: bool = True,
    tolerance: float = 0,
    progress: Optional[Progress] = None,
) -> Waveform:
    """The times and both polarisations of an inspiral, every `dt` seconds for `T` sidereal years.

    The radiation-reaction force gives 0.66 to 1.01 of the true fluxes, so these waveforms serve to
    study effects, not to analyse data.

    The hole has m1 solar masses and the body m2, both redshifted. As in FEW 2.0, the unit of mass
    is M = m1 + m2: p0 and the `forces` are in that unit, and the amplitude and the rates scale
    with the reduced mass. The observer is `dist` Gpc away, at the angles theta and phi from the
    spin axis; the polarisations refer to e_theta and e_phi there. x0 is kof's x, not Y. The three
    phases are those of Orbit's `t_start`.

    The `forces` act beside radiation reaction, or alone if that is turned off. For `averaged`,
    `tolerance`, `progress`, an early end and a failure, see Inspiral. astropy quantities are
    converted, and the results are plain arrays.
    """
    m1, m2 = _positive("m1", m1, _SOLAR_MASSES), _positive("m2", m2, _SOLAR_MASSES)
    q, unit = _mass_ratio(m1, m2), (m1 + m2) * _SUN_SECONDS
    distance = _positive("dist", dist, _GPC) * _GPC_SECONDS / unit
    strain = Functional("strain", q=q, theta=theta, phi=phi, distance=distance)

    acting: list[FunctionalLike] = []
    if radiation_reaction:
        acting.append(Functional("radiation_reaction", q=q))
    acting += [forces] if isinstance(forces, str) or not isinstance(forces, Iterable) else forces
    p0 = real("p0", p0, Units(("", f"{unit * _LIGHT_SPEED!r} m"), "a length or a plain number"))
    phases = {"Phi_r0": Phi_r0, "Phi_theta0": Phi_theta0, "Phi_phi0": Phi_phi0}
    orbit = Orbit(a, p0, e0, x0, t_start=[real(name, w, ANGLE) for name, w in phases.items()])
    inspiral = Inspiral(orbit, *acting, averaged=averaged, tolerance=tolerance)

    dt = _positive("dt", dt, _SECONDS)
    seconds = np.arange(_sample_count(_positive("T", T, _YEARS), dt), dtype=np.float64)
    seconds *= dt
    try:
        return _in_seconds(
            inspiral.derive(strain, seconds / unit, progress=progress), seconds, unit
        )
    except InspiralError as error:
        assert isinstance(error.partial, Evolution)
        error.partial = _in_seconds(error.partial, seconds, unit)
        raise
