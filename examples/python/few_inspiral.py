"""Multipole derivatives and strain along a FastEMRIWaveforms inspiral, drawn to inspiral.png.

Each sample is evaluated on the geodesic that osculates the inspiral at that moment. The PN5
trajectory needs no downloaded data. For so short a run, NUMBA_DISABLE_JIT=1 saves most of the time.
"""

from importlib.metadata import version

import kof
import numpy as np
from few.trajectory.inspiral import EMRIInspiral
from few.trajectory.ode import PN5
from few.utils.constants import MRSUN_SI, MTSUN_SI, Gpc
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]

M1, M2, SPIN = 1e6, 100.0, 0.9  # solar masses
ORDER, HOUR, DAY = 8, 3600, 86400

# FEW's times are in seconds. Its unit of mass, like kof.waveform's, is the total mass.
SECONDS_PER_M = (M1 + M2) * MTSUN_SI
METRES_PER_M = (M1 + M2) * MRSUN_SI
Q = M1 * M2 / (M1**2 + M1 * M2 + M2**2)  # so that Q / (1 + Q) is the reduced mass in that unit


class Inspiral:
    def __init__(self, p0: float = 8, e0: float = 0.5, Y0: float = 0.7) -> None:
        if Y0 < 0 and version("fastemriwaveforms").startswith("2.0."):
            raise ValueError(f"FEW 2.0's phases for Y = {Y0:.3g} are those of a prograde orbit")
        self.model = EMRIInspiral(func=PN5)
        self.end = self.model(M1, M2, SPIN, p0, e0, Y0, T=1.0)[0][-1]

    def points(self, seconds: Array) -> dict[str, Array]:
        """The osculating elements and the phases, by the names that kof gives them."""
        p, e, Y, phi, theta, r = self.model.inspiral_generator.eval_integrator_spline(seconds).T
        x = np.vectorize(kof.y_to_x)(SPIN, p, e, Y)  # Y = Lz / sqrt(Lz^2 + Q) is not x
        # The phases are integrals of Omega dt: neither Mino phases nor (psi, chi, phi).
        return {"p": p, "e": e, "x": x, "w_r": r, "w_theta": theta, "w_phi": phi}

    def derive(self, plan: kof.Plan, seconds: Array) -> Array:
        """[time, component, order], in units of the total mass."""
        return plan.derive_points(a=SPIN, **self.points(seconds))


def make_plan() -> kof.Plan:
    moments = (kof.Functional(name, q=Q) for name in ("mass_quadrupole", "mass_octupole"))
    strain = kof.Functional("strain", q=Q, theta=1, distance=Gpc / METRES_PER_M)
    return kof.Plan(strain, *moments, order=ORDER)


def draw(inspiral: Inspiral) -> Figure:
    figure = Figure(figsize=(10, 9), layout="constrained")
    panels = figure.subplot_mosaic("pe;ab;cd;fg")
    seconds = np.linspace(0, inspiral.end, 200)
    p, e, x, *_ = inspiral.points(seconds).values()
    for panel, curves in ("p", {"p / M": p}), ("e", {"e": e, "x": x}):
        for label, curve in curves.items():
            panels[panel].plot(seconds / DAY, curve, label=label)
        panels[panel].set_xlabel("days")
        panels[panel].legend(loc="lower left")

    plan = make_plan()
    rows = {
        "strain at 1 Gpc": (0, ["plus", "cross"]),
        r"$d^4 M_{ijk} / dt^4$": (4, ["xxy", "xyz"]),
        r"$d^8 M_{ij} / dt^8$": (8, ["xy", "zz"]),
    }
    for name, start, column in ("first", 0, "acf"), ("last", inspiral.end - HOUR, "bdg"):
        seconds = np.linspace(0, HOUR, 1200, endpoint=False)
        out = inspiral.derive(plan, start + seconds)
        for panel, (title, (order, labels)) in zip(column, rows.items()):
            for label in labels:
                curve = plan.by_label(out)[label][:, order]
                panels[panel].plot(seconds / 60, curve, label=label, linewidth=0.8)
            panels[panel].set_ylabel(title)
            panels[panel].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderpad=0.2)
        panels[column[-1]].set_xlabel(f"minutes of the {name} hour")
    return figure


if __name__ == "__main__":
    draw(Inspiral()).savefig("inspiral.png")
