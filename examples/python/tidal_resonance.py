"""The dephasing that a tidal force leaves across a resonance, drawn to resonance.png.

Averaged over all phases the tide does nothing. But where 3 omega_r = 2 omega_theta one of its
harmonics stands still, and kicks Q. Only the osculating inspiral feels that.
"""

import kof
import numpy as np
from matplotlib.figure import Figure

A, E0, X0 = 0.9, 0.6, 0.5
RADIATION = kof.Functional("radiation_reaction", q=1e-5)
TIDE = kof.Functional("let k = 1e-11; fx = k*x; fy = k*y; fz = -2*k*z")  # of a distant ring
TIMES = np.linspace(0, 1.5e6, 3001)


def start(w_r: float = 0) -> kof.Orbit:
    """A little outside the resonance. The size of the kick depends on the phase."""
    return kof.Orbit(A, kof.resonance(A, E0, X0, 2, 3) + 0.1, E0, X0, t_start=(w_r, 0, 0))


def with_and_without_tide(orbit: kof.Orbit, averaged: bool) -> tuple[kof.Track, kof.Track]:
    return (
        kof.Inspiral(orbit, RADIATION, TIDE, averaged=averaged).trajectory(TIMES),
        kof.Inspiral(orbit, RADIATION, averaged=averaged).trajectory(TIMES),
    )


def draw() -> Figure:
    figure = Figure(figsize=(7, 6), layout="constrained")
    panels = figure.subplot_mosaic("Q;p", sharex=True)
    for label, averaged in ("osculating", False), ("averaged", True):
        tidal, plain = with_and_without_tide(start(), averaged)
        panels["Q"].plot(TIMES, tidal.Q - plain.Q, label=label, linewidth=0.7)
        panels["p"].plot(TIMES, tidal.phi - plain.phi, linewidth=0.7)

    resonant_p = np.vectorize(kof.resonance)(A, plain.e, plain.x, 2, 3)
    crossing = TIMES[np.argmax(plain.p < resonant_p)]
    for panel in panels.values():
        panel.axvline(crossing, color="gray", linestyle=":", label="2:3 resonance")
    panels["Q"].set(ylabel="change in Q")
    panels["Q"].legend()
    panels["p"].set(xlabel="t / M", ylabel="change in phi / rad")
    return figure


if __name__ == "__main__":
    draw().savefig("resonance.png")
