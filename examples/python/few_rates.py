"""FastEMRIWaveforms' PN5 rates drive an averaged inspiral in kof, which prints how far the two
trajectories differ. Any model of the fluxes can take their place, and any force can join them.

FEW 2.0 gets PN5's phases right only for prograde orbits. For so short a run,
NUMBA_DISABLE_JIT=1 saves most of the time.
"""

import functools

import kof
import numpy as np
from few.trajectory.inspiral import EMRIInspiral
from few.trajectory.ode import PN5
from few.utils.constants import MTSUN_SI
from numpy.typing import NDArray

Array = NDArray[np.float64]


def pn5_rates(m1: float, m2: float, a: float) -> kof.Functional:
    """p_dot, e_dot and x_dot, in units of m1 + m2."""
    model = PN5()
    model.add_fixed_parameters(m1, m2, a)

    @functools.lru_cache(maxsize=64)  # kof asks at many points of each orbit
    def rates(p: float, e: float, x: float) -> Array:
        elements = np.array([p, e, kof.x_to_y(a, p, e, x)])
        slopes = model(elements)[:3]  # of p, e and Y, for a symmetric mass ratio of 1
        step = 1e-4 / slopes[0]
        before, after = (kof.y_to_x(a, *(elements + dt * slopes)) for dt in (-step, step))
        return np.array([slopes[0], slopes[1], (after - before) / (2 * step)])

    def at_points(at: kof.Points) -> Array:  # the points of one call lie on one orbit
        return np.outer(
            rates(at.orbit.p, at.orbit.e, at.orbit.x), np.full_like(at.r, model.massratio)
        )

    return kof.Functional.from_function(at_points, ["p_dot", "e_dot", "x_dot"], depends="r")


def main(m1: float = 1e6, m2: float = 10, a: float = 0.9) -> None:
    p0, e0, Y0 = 8.5, 0.5, 0.8
    seconds, p, e, Y, w_phi, w_theta, w_r = EMRIInspiral(func=PN5)(m1, m2, a, p0, e0, Y0, T=1.0)

    orbit = kof.Orbit(a, p0, e0, kof.y_to_x(a, p0, e0, Y0))
    inspiral = kof.Inspiral(orbit, pn5_rates(m1, m2, a), averaged=True)
    ours = inspiral.trajectory(seconds / ((m1 + m2) * MTSUN_SI))

    x = np.vectorize(kof.y_to_x)(a, p, e, Y)
    theirs = {"p": p, "e": e, "x": x, "w_r": w_r, "w_theta": w_theta, "w_phi": w_phi}
    for name, values in theirs.items():
        difference = abs(getattr(ours, name) - values).max()
        print(f"{name:8} changes by {values[-1] - values[0]:10.3e} and differs by {difference:.1e}")


if __name__ == "__main__":
    main()
