"""The calculations behind the figures. Every residual is taken against the exact method.

The paper leaves some settings open, and these are ours. An orbit starts at periapsis, at its
northernmost point. Samples are evenly spaced in the clock of the fit. The index set is the whole
square or cube from -N to N, and the least-squares solution is the one of least norm.
"""

import math
import warnings
from typing import Any, Literal

import kof
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Method = Literal["analytic", "t-fit", "mino-fit"]

METHODS: tuple[Method, ...] = ("analytic", "t-fit", "mino-fit")
A, P, E, X = 0.9, 6.0, 0.5, math.sqrt(3) / 2
LONG_FIT_POINTS = 801
XY = 1  # the index of M_12 among the quadrupole's components


def fractional(estimate: Array, exact: Array) -> Array:
    """The paper's measure, |1 - estimate / exact|, and the unit of rounding at least."""
    residual: Array = np.maximum(np.abs(1 - estimate / exact), 2.0**-53)
    return residual


class LongWindow:
    """r cos(theta) over 1.01 of the longest Mino period, as in figures 1 and 2 and the table.

    The library centres a fit on t = 0, so the orbit is restarted in the middle of the window.
    """

    def __init__(self, e: float = E, x: float = X) -> None:
        from_periapsis = kof.Orbit(A, P, e, x)
        rates = from_periapsis.frequencies
        span = 1.01 * 2 * math.pi / min(rates.upsilon_r, rates.upsilon_theta)
        width = float(from_periapsis.trajectory(lam=span).t)
        middle = from_periapsis.trajectory(width / 2)
        self.orbit = kof.Orbit(A, P, e, x, start=(middle.psi, middle.chi, middle.phi))
        self.periods = width * max(rates.omega_r, rates.omega_theta) / (2 * math.pi)
        self.t = np.linspace(-width / 2, width / 2, 600)
        self.exact = kof.Plan("r_cos_theta", order=6).derive(self.orbit, self.t)[:, 0]

    def spectrum(self, method: Method, harmonics: int) -> kof.Spectrum:
        fit: dict[str, Any] = {"points": LONG_FIT_POINTS, "window": self.periods}
        settings = {} if method == "analytic" else fit
        plan = kof.Plan("r_cos_theta", method=method, harmonics=harmonics, **settings)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", kof.UntrustedWarning)  # too few harmonics are shown too
            return plan.spectrum(self.orbit)

    def residual(self, modes: kof.Spectrum, order: int) -> Array:
        """Of a series in t that is differentiated term by term, at each of self.t."""
        terms = modes.coefficient * (-1j * modes.omega) ** order
        series = np.exp(-1j * np.outer(self.t, modes.omega)) @ terms
        return fractional(series.real, self.exact[:, order])

    def automatic(self, order: int) -> Array:
        """The residual of the Mino fit when it chooses a window for each of self.t."""
        plan = kof.Plan("r_cos_theta", order=order, method="mino-fit")
        return fractional(plan.derive(self.orbit, self.t)[:, 0, order], self.exact[:, order])


def quadrupole_fit(harmonics: int, points: int, count: int) -> tuple[Array, Array]:
    """Figure 3: one Mino fit to the second derivative of M_12, over half the shortest period.

    Returns an odd `count` of times t across the window, and residuals[time, order].
    """
    orbit = kof.Orbit(A, P, E, X)
    span = 0.5 * 2 * math.pi / max(orbit.frequencies[:3])
    sampled, wanted = np.linspace(0, span, points), np.linspace(0, span, count)
    exact = kof.Plan("mass_quadrupole", order=8)
    samples = exact.derive(orbit, lam=sampled)[:, XY, 2]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kof.UntrustedWarning)  # the window's ends are shown too
        fit = kof.fit(
            orbit, sampled, samples, lam=wanted, order=6, clock="lambda", harmonics=harmonics
        )
    residual = fractional(fit.values[:, 0], exact.derive(orbit, lam=wanted)[:, XY, 2:])
    return orbit.trajectory(lam=wanted).t, residual


def around_orbit(name: str, e: float, order: int, **settings: Any) -> Array:
    """residuals[point, order] at 24 points of a radial period, against the largest component."""
    orbit = kof.Orbit(A, P, e, X)
    lam = (np.arange(24) + 0.5) / 24 * 2 * math.pi / orbit.frequencies.upsilon_r
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kof.UntrustedWarning)  # failures are shown too
        estimate = kof.Plan(name, order=order, **settings).derive(orbit, lam=lam)
    exact = kof.Plan(name, order=order).derive(orbit, lam=lam)
    residual: Array = np.abs(estimate - exact).max(axis=1) / np.abs(exact).max(axis=1)
    return residual
