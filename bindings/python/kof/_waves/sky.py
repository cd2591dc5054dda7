"""From the ecliptic's frame to the hole's, as in FastEMRIWaveforms' GenerateEMRIWaveform.

The source lies at (qS, phiS), and its spin points to (qK, phiK). In the hole's frame the observer
is at phi = -pi / 2, so the hole's x axis lies in the plane of the sky, across the spin.
"""

import math

from .._binding.arguments import real
from .._binding.library import InvalidArgument
from .._binding.units import ANGLE


def _angle(name: str, value: float) -> float:
    angle = real(name, value, ANGLE)
    if not math.isfinite(angle):
        raise InvalidArgument(f"{name} = {angle} is not finite")
    return angle


class Sky:
    """The observer's angles, and the factor `turn` that takes plus - i cross to the ecliptic."""

    def __init__(self, qS: float, phiS: float, qK: float, phiK: float) -> None:
        qS, qK = _angle("qS", qS), _angle("qK", qK)
        apart = _angle("phiK", phiK) - _angle("phiS", phiS)
        # The spin's components away from us, and toward rising qS and rising phiS.
        away = math.sin(qS) * math.sin(qK) * math.cos(apart) + math.cos(qS) * math.cos(qK)
        south = math.cos(qS) * math.sin(qK) * math.cos(apart) - math.sin(qS) * math.cos(qK)
        east = math.sin(qK) * math.sin(apart)
        across = math.hypot(south, east)
        self.theta, self.phi = math.atan2(across, -away), -math.pi / 2
        # The polarisations turn by twice the angle from the meridian to the spin on the sky.
        self.turn = (complex(south, east) / across) ** 2 if across else 1 + 0j
