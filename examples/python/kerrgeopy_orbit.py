"""A KerrGeoPy orbit, with its initial phases, as a kof orbit."""

import kerrgeopy
import kof
import numpy as np


def from_kerrgeopy(theirs: kerrgeopy.StableOrbit) -> tuple[kof.Orbit, float]:
    """The same motion, and the time q_t0 that KerrGeoPy's clock shows when kof's shows t = 0."""
    q_t0, q_r0, q_theta0, q_phi0 = theirs.initial_phases
    elements = theirs.a, theirs.p, theirs.e, theirs.x  # it has turned (-a, x) into (a, -x)

    # Its q_r0 and q_theta0 are Mino phases, as here. Its q_phi0 is not: it subtracts the
    # oscillating part of phi at lambda = 0, which leaves q_phi0 as the starting azimuth itself.
    at = kof.Orbit(*elements, mino_start=(q_r0, q_theta0, 0)).trajectory(lam=0)
    return kof.Orbit(*elements, start=np.array([at.psi, at.chi, q_phi0])), q_t0


def main() -> None:
    theirs = kerrgeopy.StableOrbit(0.9, 6, 0.5, 0.866, initial_phases=(10, 1, 2, 3))
    orbit, q_t0 = from_kerrgeopy(theirs)
    lam = np.linspace(0, 20, 1000)
    at = orbit.trajectory(lam=lam)
    ours = {"t": at.t + q_t0, "r": at.r, "theta": at.theta, "phi": at.phi}
    for (name, values), function in zip(ours.items(), theirs.trajectory()):
        print(f"{name:5} differs by at most {abs(values - function(lam)).max():.1e}")


if __name__ == "__main__":
    main()
