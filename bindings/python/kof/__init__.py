"""High-order time derivatives of functions of a Kerr geodesic, in units G = c = M = 1.

>>> import kof
>>> orbit = kof.Orbit(a=0.9, p=6, e=0.5, x=0.866)
>>> kof.Plan("mass_quadrupole", order=8).derive(orbit, t=[0, 50, 100]).shape
(3, 6, 9)
"""

from . import _old_names
from ._binding import abi as _abi  # noqa: F401
from ._binding.library import Error, InvalidArgument, UntrustedWarning, library_version
from ._binding.library import package_version as _package_version
from ._binding.memory import TooLarge
from ._binding.pickles import _restore
from ._binding.progress import ProgressBar
from ._functionals.callback import Coordinates, Points
from ._functionals.functional import Functional
from ._inspirals.inspiral import Inspiral
from ._inspirals.rates import Rates, rates, rates_with_errors
from ._inspirals.track import Evolution, InspiralError, Stop, Track
from ._orbits.geodesic import Constants, Frequencies, ProperFrequencies, States, Trajectory
from ._orbits.orbit import Orbit, resonance, separatrix, x_to_y, y_to_x
from ._plans.fit import fit
from ._plans.labels import ByLabel as _ByLabel
from ._plans.labels import Labels as _Labels
from ._plans.plan import Plan
from ._plans.points import InvalidPoint
from ._plans.results import Estimate, Spectrum
from ._waves.fluxes import Fluxes, fluxes, fluxes_with_errors
from ._waves.kludge import KludgeEmitter as _KludgeEmitter
from ._waves.modes import Modes, modes
from ._waves.path import WavePath
from ._waves.results import Course, Waveform
from ._waves.teukolsky import TeukolskyEmitter as _TeukolskyEmitter
from ._waves.waveform import p0_for, sky_waveform, waveform

__all__ = [
    "Constants",
    "Coordinates",
    "Course",
    "Error",
    "Estimate",
    "Evolution",
    "Fluxes",
    "Frequencies",
    "Functional",
    "Inspiral",
    "InspiralError",
    "InvalidArgument",
    "InvalidPoint",
    "Modes",
    "Orbit",
    "Plan",
    "Points",
    "ProgressBar",
    "ProperFrequencies",
    "Rates",
    "Spectrum",
    "States",
    "Stop",
    "TooLarge",
    "Track",
    "Trajectory",
    "UntrustedWarning",
    "WavePath",
    "Waveform",
    "fit",
    "fluxes",
    "fluxes_with_errors",
    "library_version",
    "modes",
    "p0_for",
    "rates",
    "rates_with_errors",
    "resonance",
    "separatrix",
    "sky_waveform",
    "waveform",
    "x_to_y",
    "y_to_x",
]

__version__ = _package_version()

# Pickles and tracebacks name these as kof.Orbit and so on, wherever a release keeps them.
for _private in _ByLabel, _Labels, _KludgeEmitter, _TeukolskyEmitter:
    _private.__module__, _private.__qualname__ = __name__, f"_{_private.__name__}"
for _public in (_restore, *(globals()[name] for name in __all__)):
    _public.__module__ = __name__
_old_names.register(globals())
