"""Physical units, as FastEMRIWaveforms (FEW) has them. The unit of mass is M = m1 + m2."""

import math
from collections.abc import Iterable
from typing import Optional, Union

from .._binding.arguments import positive, real
from .._binding.library import InvalidArgument, warn
from .._binding.units import Units
from .._functionals.functional import Functional
from .._functionals.group import FunctionalLike, as_functional

Forces = Union[FunctionalLike, Iterable[FunctionalLike], None]

# The values that FEW takes from the LISA constants.
_LIGHT_SPEED = 299792458.0  # m / s
_SUN_SECONDS = 1.3271244e20 / _LIGHT_SPEED**3  # G M_sun / c^3
_GPC_SECONDS = 3.085677581491367e25 / _LIGHT_SPEED
_YEAR_SECONDS = 31558149.763545595  # sidereal

_SOLAR_MASSES = Units(("solMass",), "a mass")
_GPC = Units(("Gpc",), "a length")
YEARS = Units((f"{_YEAR_SECONDS!r} s",), "a time")
_HERTZ = Units(("Hz",), "a frequency")
SECONDS = Units(("s",), "a time")

_RADIATION = "radiation_reaction", "teukolsky"


def listed(forces: Forces) -> list[Functional]:
    if forces is None:
        return []
    if isinstance(forces, str) or not isinstance(forces, Iterable):
        return [as_functional(forces)]
    return [as_functional(force) for force in forces]


def length_in_seconds(T: Optional[float]) -> float:
    """T is in years. It is negative for the past, and None for a run until the end."""
    years = math.inf if T is None else real("T", T, YEARS)
    if years == 0 or math.isnan(years):
        raise InvalidArgument(f"T = {years} must be positive, or negative to go backward")
    return years * _YEAR_SECONDS


class Binary:
    """Converts to the library's units. `seconds` is its unit of time.

    The built-in functionals give the body the mass q / (1 + q), which must be the reduced mass in
    units of M. So `q` is not m2 / m1.
    """

    def __init__(self, m1: float, m2: float) -> None:
        self.m1, self.m2 = positive("m1", m1, _SOLAR_MASSES), positive("m2", m2, _SOLAR_MASSES)
        if self.m2 > self.m1:
            raise InvalidArgument(
                f"m2 = {self.m2} exceeds m1 = {self.m1}; the hole's mass comes first"
            )
        reduced = self.m1 * self.m2 / (self.m1 + self.m2) ** 2
        self.q = reduced / (1 - reduced)
        self.seconds = (self.m1 + self.m2) * _SUN_SECONDS

    def distance(self, gigaparsecs: float) -> float:
        return positive("dist", gigaparsecs, _GPC) * _GPC_SECONDS / self.seconds

    def radius(self, name: str, value: float) -> float:
        """A plain number is in units of M already."""
        metres = f"{self.seconds * _LIGHT_SPEED!r} m"
        return real(name, value, Units(("", metres), "a length or a plain number"))

    def time(self, name: str, seconds: float) -> float:
        return positive(name, seconds, SECONDS) / self.seconds

    def omega(self, name: str, hertz: float) -> float:
        return 2 * math.pi * positive(name, hertz, _HERTZ) * self.seconds

    def acting(self, forces: Forces, beside_radiation: bool) -> list[Functional]:
        """The masses set q in every force that has it, unless the user has set it."""
        given = listed(forces)
        acting = [force._with_default("q", self.q) for force in given]
        for force, before in zip(acting, given):
            if beside_radiation and force is not before and force.name in _RADIATION:
                warn(
                    f"the force {force.name} adds to the model's own radiation reaction, so that "
                    "counts twice; pass radiation_reaction=False to have it take its place",
                    RuntimeWarning,
                )
        return acting
