"""A true waveform goes through fastlisaresponse, which gives LISA's channels A and E.

kof.sky_waveform takes the place of FastEMRIWaveforms' GenerateEMRIWaveform, with the same settings
of the ResponseWrapper.
"""

import functools
from typing import Any

import kof
import numpy as np
from fastlisaresponse import ResponseWrapper
from lisatools.detector import EqualArmlengthOrbits

# m1, m2, a, p0, e0, x0; dist, qS, phiS, qK, phiK; Phi_phi0, Phi_theta0, Phi_r0
SOURCE = 1e6, 10, 0.9, 8.5, 0.3, 0.8, 1, 0.8, 2, 0.5, 1, 0, 0, 0
QS, PHIS = 7, 8  # their places in that list


def detector(generator: Any, years: float = 0.01, dt: float = 10) -> Any:
    return ResponseWrapper(
        generator,
        years,
        dt,
        index_lambda=PHIS,
        index_beta=QS,
        is_ecliptic_latitude=False,  # qS is a colatitude
        flip_hx=True,  # the generator gives plus - i cross
        orbits=EqualArmlengthOrbits(),
        tdi="2nd generation",
        tdi_chan="AE",
    )


def main() -> None:
    channels = detector(functools.partial(kof.sky_waveform, tolerance=1e-5))(*SOURCE)
    for name, channel in zip("AE", channels):
        print(f"{name}: {len(channel)} samples, with a root mean square of {np.std(channel):.3e}")


if __name__ == "__main__":
    main()
