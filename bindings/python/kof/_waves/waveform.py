"""Waveforms in the units of FastEMRIWaveforms (FEW), and the start that gives one its length."""

import ctypes
import dataclasses
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding import abi
from .._binding.arguments import positive, real
from .._binding.library import call
from .._binding.progress import Meter, Progress
from .._binding.watch import Watch
from .._functionals.group import Group, watching
from .._inspirals.inspiral import chosen_options
from .binary import YEARS, Binary, Forces, length_in_seconds
from .emitter import start_phases
from .model import Model, ModelName
from .results import Waveform
from .sky import Sky


def waveform(
    m1: float,
    m2: float,
    a: float,
    p0: float,
    e0: float,
    x0: float,
    theta: float,
    phi: float,
    *,
    model: ModelName = "kludge",
    dist: float = 1,
    T: Optional[float] = 1,
    dt: float = 10,
    t: Optional[ArrayLike] = None,
    pad: bool = False,
    Phi_phi0: float = 0,
    Phi_theta0: float = 0,
    Phi_r0: float = 0,
    averaged: bool = True,
    forces: Forces = (),
    radiation_reaction: bool = True,
    tolerance: float = 0,
    lost_power: float = 0,
    most_modes: int = 0,
    longest_step: Optional[float] = None,
    stop_p: Optional[float] = None,
    stop_hz: Optional[float] = None,
    threads: int = 0,
    progress: Optional[Progress] = None,
) -> Waveform:
    """The times and both polarisations of an inspiral, every `dt` seconds for `T` sidereal years.

    The `model` "teukolsky" has the true fluxes and modes. The default, "kludge", is the functional
    "strain" under the force "radiation_reaction". It is far faster, and serves to study effects,
    not to analyse data.

    The hole has m1 solar masses and the body m2, both redshifted. As in FEW, the unit of mass is
    M = m1 + m2: p0 and the `forces` are in that unit, and the amplitude and the rates scale with
    the reduced mass. The observer is `dist` Gpc away, at the angles theta and phi from the spin
    axis; the polarisations refer to e_theta and e_phi there. x0 is kof's x, not Y. The three
    phases are those of Orbit's `t_start`.

    T=None runs until the end, and a negative T goes backward. Times `t`, in seconds, take the place
    of T and dt. The inspiral also ends where p reaches `stop_p`, or where the orbital frequency
    |omega_phi| / 2 pi reaches `stop_hz`. `pad` fills the times after the end with zeros.

    The `forces` act beside the model's radiation reaction, or alone if that is turned off. The
    masses set their parameter q, unless it was given. `tolerance` is that of an Inspiral for the
    kludge, and that of `fluxes` for the true model. `longest_step` is in seconds. For `lost_power`
    see WavePath, and for `averaged`, `progress`, an early end and a failure see Inspiral. astropy
    quantities are converted, and the results are plain arrays.
    """
    chosen = Model(
        model,
        averaged=averaged,
        forces=forces,
        radiation_reaction=radiation_reaction,
        tolerance=tolerance,
        lost_power=lost_power,
        most_modes=most_modes,
        longest_step=longest_step,
        stop_p=stop_p,
        stop_hz=stop_hz,
        threads=threads,
    )
    phases = start_phases(Phi_phi0, Phi_theta0, Phi_r0)
    emitter = chosen.emitter(Binary(m1, m2), a, p0, e0, x0, phases)
    return emitter.waveform(theta, phi, dist, T, dt, t, pad, progress)


def sky_waveform(
    m1: float,
    m2: float,
    a: float,
    p0: float,
    e0: float,
    x0: float,
    dist: float,
    qS: float,
    phiS: float,
    qK: float,
    phiK: float,
    Phi_phi0: float = 0,
    Phi_theta0: float = 0,
    Phi_r0: float = 0,
    T: Optional[float] = 1,
    dt: float = 10,
    model: ModelName = "teukolsky",
    *,
    progress: Optional[Progress] = None,
    **settings: Any,
) -> NDArray[np.complex128]:
    """plus - i cross in the ecliptic's frame, padded with zeros to T years.

    The arguments are those of FEW's GenerateEMRIWaveform. The source lies at the ecliptic
    colatitude qS and longitude phiS, and the hole's spin points to (qK, phiK). The phases keep
    kof's origin. `settings` are the keywords of `waveform` from `averaged` to `threads`.
    """
    if unknown := settings.keys() - {field.name for field in dataclasses.fields(Model)}:
        raise TypeError(f"sky_waveform has no keyword {', '.join(sorted(unknown))}")
    sky, phases = Sky(qS, phiS, qK, phiK), start_phases(Phi_phi0, Phi_theta0, Phi_r0)
    emitter = Model(model, **settings).emitter(Binary(m1, m2), a, p0, e0, x0, phases)
    return emitter.sky_waveform(sky, dist, T, dt, progress)


def p0_for(
    m1: float,
    m2: float,
    a: float,
    e0: float,
    x0: float,
    T: float,
    model: ModelName = "kludge",
    forces: Forces = (),
    *,
    radiation_reaction: bool = True,
    tolerance: float = 0,
    most_modes: int = 0,
    longest_step: Optional[float] = None,
    stop_p: Optional[float] = None,
    stop_hz: Optional[float] = None,
    threads: int = 0,
    progress: Optional[Progress] = None,
) -> float:
    """The p0 from which an averaged inspiral reaches the separatrix, or its stop, in T years.

    The arguments are those of `waveform`, which must be given the same `model`.
    """
    chosen = Model(
        model,
        forces=forces,
        radiation_reaction=radiation_reaction,
        tolerance=tolerance,
        most_modes=most_modes,
        longest_step=longest_step,
        stop_p=stop_p,
        stop_hz=stop_hz,
        threads=threads,
    )
    binary, meter, watch = Binary(m1, m2), Meter(progress), Watch()
    t = length_in_seconds(positive("T", T, YEARS)) / binary.seconds
    group, found = Group(chosen.all_forces(binary)), ctypes.c_double()
    options = abi.kof_inspiral_options(
        kind=abi.AVERAGED, **chosen_options(chosen.inspiral_options(binary)), **watch.fields
    )
    start = real("a", a), real("e0", e0), real("x0", x0)
    with watch.reporting(meter), group.lock.current, watching(group, may_retry=True):
        call("kof_inspiral_find_start", *start, t, *group.arguments(), options, found)
    meter(1)
    return found.value
