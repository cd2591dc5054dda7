"""High-order time derivatives of functions of a Kerr geodesic, in units G = c = M = 1.

>>> import kof
>>> orbit = kof.Orbit(a=0.9, p=6, e=0.5, x=0.866)
>>> kof.Plan("mass_quadrupole", order=8).derive(orbit, t=[0, 50, 100]).shape
(3, 6, 9)
"""

from ._callback import Coordinates, Points
from ._fit import fit
from ._functional import Functional
from ._inspiral import Inspiral
from ._library import Error, InvalidArgument, UntrustedWarning, library_version
from ._orbit import (
    Constants,
    Frequencies,
    Orbit,
    ProperFrequencies,
    States,
    Trajectory,
    resonance,
    separatrix,
    x_to_y,
    y_to_x,
)
from ._plan import Estimate, Plan, Spectrum
from ._points import InvalidPoint
from ._rates import Rates, rates, rates_with_errors
from ._track import Evolution, InspiralError, Stop, Track
from ._waveform import Waveform, waveform

__all__ = [
    "Constants",
    "Coordinates",
    "Error",
    "Estimate",
    "Evolution",
    "Frequencies",
    "Functional",
    "Inspiral",
    "InspiralError",
    "InvalidArgument",
    "InvalidPoint",
    "Orbit",
    "Plan",
    "Points",
    "ProperFrequencies",
    "Rates",
    "Spectrum",
    "States",
    "Stop",
    "Track",
    "Trajectory",
    "UntrustedWarning",
    "Waveform",
    "fit",
    "library_version",
    "rates",
    "rates_with_errors",
    "resonance",
    "separatrix",
    "waveform",
    "x_to_y",
    "y_to_x",
]
