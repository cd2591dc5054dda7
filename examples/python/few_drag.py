"""kof adds the averaged rates of a drag to a FastEMRIWaveforms trajectory.

The model below is an ODEBase like any other, so FEW's waveform generators take it too. For so
short a run, NUMBA_DISABLE_JIT=1 saves most of the time.
"""

import kof
import numpy as np
from few.trajectory.inspiral import EMRIInspiral
from few.trajectory.ode import PN5
from numpy.typing import NDArray

Array = NDArray[np.float64]

DRAG = kof.Functional("let k = 1e-10; fx = -k*vx; fy = -k*vy; fz = -k*vz")  # k is per m1 + m2


class DraggedPN5(PN5):  # type: ignore[misc]  # FEW has no type annotations
    def evaluate_rhs(self, y: Array) -> Array:
        p, e, Y = y[:3]
        orbit = kof.Orbit(self.a, p, e, kof.y_to_x(self.a, p, e, Y))
        drag = kof.rates(orbit, DRAG)
        Lz, Q = orbit.Lz, orbit.Q
        Y_dot = (Q * drag.Lz_dot - Lz * drag.Q_dot / 2) / (Lz**2 + Q) ** 1.5

        # FEW's independent variable is t times the symmetric mass ratio.
        slopes = np.array(super().evaluate_rhs(y))
        slopes[:3] += np.array([drag.p_dot, drag.e_dot, Y_dot]) / self.massratio
        return slopes


def main() -> None:
    source = 1e6, 10, 0.9, 8.5, 0.5, 0.8  # m1, m2, a, p0, e0, Y0
    vacuum, dragged = (EMRIInspiral(func=model)(*source, T=1.0) for model in (PN5, DraggedPN5))
    print(f"in a year the drag adds {dragged[4][-1] - vacuum[4][-1]:.4f} rad to Phi_phi")


if __name__ == "__main__":
    main()
