"""A whole study: could LISA see a drag on an inspiral that plunges after three months?

It finds the start, adds the drag to the true fluxes, and prints the dephasing, the mismatch, and
the errors of the parameters from a Fisher matrix. The noise is a simple fit to LISA's, and the
detector's motion is left out.

The drag moves the phase by several radians. Yet the error of its k exceeds k itself, since other
masses and elements can mimic it.
"""

import functools

import kof
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

PLUNGE_YEARS = 0.25
YEARS = 0.98 * PLUNGE_YEARS  # no waveform is smooth in its parameters across its own end
DT = 15  # seconds
SNR = 30
STEP = 1e-4  # radians
DRAG, DRAG_RATE = "parameter k = 0; fx = -k*vx; fy = -k*vy; fz = -k*vz", 1e-11  # per m1 + m2
TOLERANCE, LOST_POWER = 1e-4, 1e-2  # loose, since the same errors are in all the waveforms


@functools.lru_cache(maxsize=2)
def vacuum_path(a: float, p0: float, e0: float, x0: float) -> kof.WavePath:
    """It is kept, since it serves for any masses and phases."""
    return kof.WavePath(a, p0, e0, x0, tolerance=TOLERANCE, lost_power=LOST_POWER)


def waveform(source: dict[str, float]) -> kof.Waveform:
    masses = source["m1"], source["m2"]
    a, p0, e0, x0 = (source[name] for name in ("a", "p0", "e0", "x0"))
    if source["k"]:
        drag = kof.Functional(DRAG, k=source["k"])
        path = kof.WavePath(
            a, p0, e0, x0, forces=drag, masses=masses, tolerance=TOLERANCE, lost_power=LOST_POWER
        )
    else:
        path = vacuum_path(a, p0, e0, x0)
    phases = source["Phi_phi0"], source["Phi_theta0"], source["Phi_r0"]
    return path.waveform(
        *masses, 1, 0, T=YEARS, dt=DT, Phi_phi0=phases[0], Phi_theta0=phases[1], Phi_r0=phases[2]
    )


def noise(f: Array) -> Array:
    """The power spectral density, from LISA's optical and acceleration noises over its arm."""
    arm, knee = 2.5e9, 0.01909  # metres, and hertz
    acceleration = 9e-30 * (1 + (4e-4 / f) ** 2) / (2 * np.pi * f) ** 4
    return 10 / (3 * arm**2) * (2.25e-22 + 4 * acceleration) * (1 + 0.6 * (f / knee) ** 2)


def whitened(wave: kof.Waveform) -> Array:
    """Scalar products of these are weighted by the noise."""
    f = np.arange(1, len(wave.t) // 2 + 1) / (len(wave.t) * DT)
    edges = np.clip(np.minimum(wave.t, wave.t[-1] - wave.t) / 1e4, 0, 1)
    taper = np.sin(np.pi / 2 * edges) ** 2  # keeps the abrupt ends from leaking
    spectra = np.fft.rfft(taper * np.array([wave.plus, wave.cross]))[:, 1:] / np.sqrt(noise(f))
    return np.ravel([spectra.real, spectra.imag])


def mismatch(one: Array, other: Array) -> float:
    return float(1 - one @ other / np.linalg.norm(one) / np.linalg.norm(other))


def errors(source: dict[str, float], steps: dict[str, float]) -> Array:
    """The standard deviations from the Fisher matrix, by central differences."""
    scale, columns = SNR / np.linalg.norm(whitened(waveform(source))), []
    for name, step in steps.items():
        ahead, behind = ({**source, name: source[name] + change} for change in (step, -step))
        columns.append(scale * (whitened(waveform(ahead)) - whitened(waveform(behind))) / 2)
    # The Fisher matrix is R^T R. To form and invert it would lose twice the digits.
    R = np.linalg.qr(np.transpose(columns), "r")
    return np.asarray(np.linalg.norm(np.linalg.inv(R), axis=1) * list(steps.values()))


def main() -> None:
    m1, m2, a, e0, x0 = 1e6, 30, 0.9, 0.2, 0.8
    p0 = kof.p0_for(m1, m2, a, e0, x0, PLUNGE_YEARS, model="teukolsky", tolerance=TOLERANCE)
    print(f"p0 {p0:.6f}")

    source = dict(m1=m1, m2=m2, a=a, p0=p0, e0=e0, x0=x0, k=0, Phi_phi0=0, Phi_theta0=0, Phi_r0=0)
    vacuum, dragged = waveform(source), waveform({**source, "k": DRAG_RATE})
    before, after = (wave.trajectory(wave.t[-1]).w_phi[0] for wave in (vacuum, dragged))
    print(f"dephasing {after - before:.4f} rad of {before:.0f}")
    print(f"mismatch {mismatch(whitened(vacuum), whitened(dragged)):.4f}")

    # The parameters are so nearly degenerate that the derivatives need some six digits. A step that
    # moves the phase by about STEP gives them. Three times that step must give the same errors.
    steps = {name: STEP / before * source[name] for name in ("m1", "m2", "a", "p0", "e0", "x0")}
    steps.update(k=STEP / (after - before) * DRAG_RATE, Phi_phi0=STEP, Phi_theta0=STEP, Phi_r0=STEP)
    longer = {name: 3 * step for name, step in steps.items()}
    for name, error, check in zip(steps, errors(source, steps), errors(source, longer)):
        print(f"{name:10} +- {error:.3e}, and {check:.3e} with the longer step")


if __name__ == "__main__":
    main()
