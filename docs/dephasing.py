"""Draws how far two approximate inspirals drift from the true one, to dephasing.png."""

import kof
import numpy as np
from few.trajectory.inspiral import EMRIInspiral
from few.trajectory.ode import PN5
from few.utils.constants import YRSID_SI
from matplotlib.figure import Figure

source = (1e6, 10.0, 0.9, 8.5, 0.5, 0.8)
t = np.linspace(0, YRSID_SI, 401)[1:]
true, kludge = (
    kof.waveform(*source, theta=1, phi=0, t=t, model=model).trajectory().w_phi
    for model in ("teukolsky", "kludge")
)
inspiral = EMRIInspiral(func=PN5)
pn5 = inspiral(*source[:5], kof.x_to_y(*source[2:]), T=1.001, new_t=t, upsample=True)[4]

figure = Figure(figsize=(7, 3.5), layout="constrained")
axes = figure.subplots()
for name, phase in ("radiation_reaction", kludge), ("PN5 of FastEMRIWaveforms", pn5):
    axes.loglog(t / 86400, np.abs(phase - true), label=name)
    day = t[np.argmax(np.abs(phase - true) > 1)] / 86400
    print(f"{name}: {phase[-1] - true[-1]:.0f} rad after a year, and 1 rad on day {day:.0f}")
axes.axhline(1, color="0.6", linewidth=0.8)
axes.set(xlabel="days", ylabel="error of w_phi, in radians")
axes.legend()
figure.savefig("dephasing.png", dpi=90)
