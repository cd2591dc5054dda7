"""Draws the README's strain.npy to waveform.png."""

import numpy as np
from matplotlib.figure import Figure

t, plus, cross = np.load("strain.npy").T
figure = Figure(figsize=(9, 4), layout="constrained")
panels = figure.subplot_mosaic("ww;se", sharey=True)
panels["w"].plot(t, plus, linewidth=0.15)
for name, shown in ("s", t < 800), ("e", t > t[-1] - 800):
    panels[name].plot(t[shown], plus[shown], linewidth=1, label="plus")
    panels[name].plot(t[shown], cross[shown], linewidth=0.6, label="cross")
    panels[name].set(xlabel="t / M")
    panels[name].locator_params(axis="x", nbins=4)
    panels["w"].axvspan(t[shown][0], t[shown][-1], color="0.8")
panels["w"].set(title="The true waveform from p = 8.5 to the separatrix, with q = 1e-3")
panels["s"].legend(loc="upper right", ncols=2, fontsize="small")
figure.supylabel("strain times distance / M", fontsize="medium")
figure.savefig("waveform.png", dpi=90)
