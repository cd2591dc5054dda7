"""High-order time derivatives of functions of a Kerr geodesic, in units G = c = M = 1.

>>> import kof
>>> orbit = kof.Orbit(a=0.9, p=6, e=0.5, x=0.866)
>>> kof.Plan("mass_quadrupole", order=8).derive(orbit, t=[0, 50, 100]).shape
(3, 6, 9)
"""

from . import _library
from ._callback import Coordinates, Points
from ._fit import fit
from ._functional import Functional
from ._geodesic import Constants, Frequencies, ProperFrequencies, States, Trajectory
from ._inspiral import Inspiral
from ._library import Error, InvalidArgument, UntrustedWarning, library_version
from ._orbit import Orbit, resonance, separatrix, x_to_y, y_to_x
from ._pickles import _restore
from ._plan import Plan
from ._points import InvalidPoint
from ._rates import Rates, rates, rates_with_errors
from ._results import Estimate, Spectrum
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

__version__ = _library.package_version()

# Pickles and tracebacks name these as kof.Orbit and so on, wherever a release keeps them.
for _public in (_restore, *(globals()[name] for name in __all__)):
    _public.__module__ = __name__
