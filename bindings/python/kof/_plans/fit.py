"""Derivatives from the caller's own samples."""

from collections.abc import Iterable
from typing import Literal, Optional

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import (
    Array,
    Clock,
    choice,
    doubles,
    motions,
    options,
    output,
    places,
    real,
)
from .._binding.library import InvalidArgument, call, warn
from .._binding.masks import split_mask
from .._binding.units import ANGLE, without_unit
from .._orbits.orbit import Orbit, orbit_handle
from .results import Estimate


def _with_gaps(name: str, value: ArrayLike, shape: Optional[tuple[int, ...]] = None) -> Array:
    """Masked entries become NaN, which the library leaves out."""
    numbers, mask = split_mask(without_unit(name, value, ANGLE))
    array = doubles(name, numbers, shape)
    return array if mask is None else doubles(name, np.where(mask, np.nan, array))


def _count_gaps(values: Array, rates: Optional[Array]) -> None:
    is_gap = np.isnan(values)
    if rates is not None:
        is_gap |= np.isnan(rates)
    if is_gap.any():
        gaps = np.count_nonzero(is_gap)
        warn(f"left out {gaps} of {values.size} samples, which are NaN or masked", RuntimeWarning)


def fit(
    orbit: Orbit,
    times: ArrayLike,
    values: ArrayLike,
    t: Optional[ArrayLike] = None,
    *,
    lam: Optional[ArrayLike] = None,
    order: int,
    clock: Literal["t", "lambda"] = "t",
    rates: Optional[ArrayLike] = None,
    noise: float = 0,
    depends: Iterable[str] = ("r", "theta", "phi"),
    method: Literal["mino-fit", "t-fit"] = "mino-fit",
    wrt: Clock = "t",
    harmonics: int = 0,
    points: int = 0,
    window: float = 0,
    out: Optional[Array] = None,
    errors: Optional[Array] = None,
) -> Estimate:
    """Derivatives at `t` or `lam`, from values[sample] or values[sample, component].

    The samples are at increasing `times` of `clock`. With `rates`, their derivatives by t, the fit
    is joint. `noise` is the standard deviation of the values' errors, or 0 to estimate it.
    A value or rate that is NaN or masked is a gap in its component, and a warning counts them.
    The results are indexed [..., component, order], as those of Plan.derive.
    """
    times, values = doubles("times", times), _with_gaps("values", values)
    if values.ndim not in (1, 2) or times.shape != values.shape[:1]:
        raise InvalidArgument(
            f"times has shape {times.shape} and values has {values.shape}; "
            "they must be (samples,), and (samples,) or (samples, components)"
        )
    rates = None if rates is None else _with_gaps("rates", rates, values.shape)

    samples = abi.kof_samples(
        count=len(times),
        components=values.shape[1] if values.ndim == 2 else 1,
        clock=choice("clock", clock, abi.CLOCKS),
        depends=motions(depends),
        times=times.ctypes.data,
        values=values.ctypes.data,
        rates=None if rates is None else rates.ctypes.data,
        noise=real("noise", noise, ANGLE),
    )
    joint = rates is not None
    settings = options(method, wrt, window, joint, order=order, harmonics=harmonics, points=points)
    handle, wanted = orbit_handle(orbit), places(t=t, lam=lam)

    # The library judges the settings before memory is taken for an absurd order.
    call("kof_fit", handle, samples, settings, wanted.where, 0, None, None, None)

    inputs = wanted.at, times, values, rates
    out = output("out", out, (*wanted.shape, samples.components, settings.order + 1), *inputs)
    errors = output("errors", errors, out.shape, out, *inputs)
    call("kof_fit", handle, samples, settings, *wanted.arguments(), out.ctypes, errors.ctypes)
    _count_gaps(values, rates)
    return Estimate(out, errors)
