"""From the ecliptic's frame to the hole's, as FastEMRIWaveforms has them for Pn5AAK.

The source lies at the colatitude and longitude (qS, phiS), and the spin points to (qK, phiK). The
hole's x and y axes point toward rising qK and rising phiK. The ecliptic's polarisations refer to
the directions of rising qS and rising phiS.
"""

import math

import numpy as np

from .._binding.arguments import Array, real
from .._binding.library import InvalidArgument
from .._binding.units import ANGLE


def _angle(name: str, value: float) -> float:
    angle = real(name, value, ANGLE)
    if not math.isfinite(angle):
        raise InvalidArgument(f"{name} = {angle} is not finite")
    return angle


def _triad(theta: float, phi: float) -> Array:
    """The rows are e_theta, e_phi and e_r."""
    sine, cosine = math.sin(theta), math.cos(theta)
    outward, east = np.array([math.cos(phi), math.sin(phi)]), [-math.sin(phi), math.cos(phi), 0]
    return np.array([[*cosine * outward, -sine], east, [*sine * outward, cosine]])


class Sky:
    """The observer's angles, and the factor `turn` that takes plus - i cross to the ecliptic."""

    def __init__(self, qS: float, phiS: float, qK: float, phiK: float) -> None:
        south, east, to_source = _triad(_angle("qS", qS), _angle("phiS", phiS))
        hole = _triad(_angle("qK", qK), _angle("phiK", phiK))
        x, y, z = hole @ -to_source
        self.theta, self.phi = math.atan2(math.hypot(x, y), z), math.atan2(y, x)
        # The polarisations turn by twice the angle between the two frames' e_theta.
        e_theta = _triad(self.theta, self.phi)[0] @ hole
        self.turn = complex(e_theta @ south, e_theta @ east) ** 2
