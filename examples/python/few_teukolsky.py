"""kof gives FastEMRIWaveforms (FEW) a generic trajectory under the true fluxes.

FEW's own accurate trajectories are equatorial. Here kof follows an inclined inspiral once, and FEW
gets the rates along it as an ODEBase, which its trajectories and its AAK waveforms take. For so
short a run, NUMBA_DISABLE_JIT=1 saves most of the time.
"""

import kof
import numpy as np
from few.trajectory.inspiral import EMRIInspiral
from few.trajectory.ode import PN5
from few.utils.constants import MTSUN_SI, YRSID_SI
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

Array = NDArray[np.float64]

DEGREE = 24  # of the series in p; a path that nears the separatrix needs more
BEYOND = 1.02  # FEW's last step looks a little beyond the end


def true_track(m1: float, m2: float, orbit: kof.Orbit, years: float) -> kof.Track:
    """At Chebyshev's nodes in t, in units of m1 + m2."""
    nu, end = m1 * m2 / (m1 + m2) ** 2, years * YRSID_SI / ((m1 + m2) * MTSUN_SI)
    inspiral = kof.Inspiral(orbit, kof.Functional("teukolsky", q=nu / (1 - nu)), averaged=True)
    track = inspiral.trajectory(end * (1 - np.cos(np.linspace(0, np.pi, 2 * DEGREE))) / 2)
    if track.stop:
        raise ValueError(f"{track.stop.reason}; ask for a shorter time")
    return track


def true_model(m1: float, m2: float, orbit: kof.Orbit, years: float) -> type:
    """It holds only for an inspiral from this orbit."""
    track = true_track(m1, m2, orbit, BEYOND * years)
    slow_time = m1 * m2 / (m1 + m2) ** 2 * track.t  # FEW's rates are by this
    Y = track.Lz / np.sqrt(track.Lz**2 + track.Q)  # FEW's inclination
    series = [Chebyshev.fit(slow_time, y, DEGREE) for y in (track.p, track.e, Y)]
    rates = [Chebyshev.fit(track.p, y.deriv()(slow_time), DEGREE) for y in series]

    class TrueFluxes(PN5):  # type: ignore[misc]  # FEW has no type annotations
        def evaluate_rhs(self, y: Array) -> list[float]:
            p, e, Y = y[:3]
            omega = kof.Orbit(orbit.a, p, e, kof.y_to_x(orbit.a, p, e, Y)).frequencies
            elements = [float(rate(np.clip(p, track.p[-1], track.p[0]))) for rate in rates]
            return [*elements, omega.omega_phi, omega.omega_theta, omega.omega_r]

    return TrueFluxes


def main(m1: float = 1e6, m2: float = 10, years: float = 1) -> None:
    orbit = kof.Orbit(a=0.9, p=8.5, e=0.3, x=0.8)
    print(f"kof        ends with Phi_phi = {true_track(m1, m2, orbit, years).w_phi[-1]:.4f}")
    for name, model in ("FEW, true", true_model(m1, m2, orbit, years)), ("FEW, PN5", PN5):
        phases = EMRIInspiral(func=model)(m1, m2, orbit.a, orbit.p, orbit.e, orbit.Y, T=years)[4]
        print(f"{name:10} ends with Phi_phi = {phases[-1]:.4f}")


if __name__ == "__main__":
    main()
