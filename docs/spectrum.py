"""Draws the spectrum of the paper's orbit to spectrum.png."""

import kof
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

modes = kof.modes(kof.Orbit(a=0.9, p=6, e=0.5, x=0.866), tolerance=1e-5)
share = 2 * modes.E_infinity / modes.E_infinity.sum()
shown = np.flatnonzero((modes.omega > 0) & (share > 1e-8))[::-1]
figure = Figure(figsize=(9, 4), layout="constrained")
axes = figure.subplots()
colours = colormaps["turbo"]
steps = BoundaryNorm(np.arange(1.5, modes.l[shown].max() + 1), colours.N)
dots = axes.scatter(modes.omega[shown], share[shown], 6, modes.l[shown], cmap=colours, norm=steps)
axes.set(yscale="log", xlabel="omega M", ylabel="share of the energy flux to infinity")
axes.set(title="a = 0.9, p = 6, e = 0.5, x = 0.866", xlim=(0, None), ylim=(1e-8, 1))
figure.colorbar(dots, label="l", ticks=range(2, modes.l[shown].max() + 1, 2))
figure.savefig("spectrum.png", dpi=90)
