"""Single modes of the Teukolsky equation."""

import ctypes
import functools
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding import abi
from .._binding.arguments import Array, doubles, output
from .._binding.library import Handle, InvalidArgument, call
from .._binding.memory import Growing
from .._binding.progress import Meter, Progress
from .._binding.watch import Watch
from .._orbits.orbit import Orbit, orbit_handle
from .fluxes import flux_settings

_INDICES = 4  # l, m, k, n


class Modes(NamedTuple):
    """One entry for each mode, whose frequency is m omega_phi + k omega_theta + n omega_r.

    Z is its amplitude at infinity and ZH at the horizon, for an orbit that starts at periapsis,
    northernmost, with phi = 0. The last two are its part of the energy fluxes, divided by q^2.
    """

    l: NDArray[np.int64]  # noqa: E741
    m: NDArray[np.int64]
    k: NDArray[np.int64]
    n: NDArray[np.int64]
    omega: Array
    eigenvalue: Array
    Z_re: Array
    Z_im: Array
    ZH_re: Array
    ZH_im: Array
    E_infinity: Array
    E_horizon: Array

    @property
    def Z(self) -> NDArray[np.complex128]:
        return self.Z_re + 1j * self.Z_im

    @property
    def ZH(self) -> NDArray[np.complex128]:
        return self.ZH_re + 1j * self.ZH_im


def _read_indices(given: ArrayLike) -> NDArray[np.int32]:
    numbers = doubles("indices", given)
    numbers = numbers.reshape(0, _INDICES) if numbers.shape == (0,) else numbers
    if numbers.shape[-1:] != (_INDICES,):
        raise InvalidArgument(
            f"indices has shape {numbers.shape}; its last axis must be (l, m, k, n)"
        )
    is_wrong = (numbers != np.round(numbers)) | (abs(numbers) >= 2**31)
    if is_wrong.any():
        raise InvalidArgument(f"the index {numbers[is_wrong][0]} is not an integer of 32 bits")
    return numbers.astype(np.int32)


def _all_that_the_fluxes_need(orbit: Handle, options: abi.kof_flux_options) -> Array:
    table, failures, finished = Growing(np.inf, (abi.WAVE_COLUMNS,)), [], 0

    def keep(_context: int, count: int, address: int) -> int:
        nonlocal finished
        try:
            if count:
                rows = (ctypes.c_double * (count * abi.WAVE_COLUMNS)).from_address(address)
                table.append(np.ctypeslib.as_array(rows).reshape(count, -1))
            finished += 1
        except BaseException as failure:
            failures.append(failure)
        return counted.cache_info().misses != finished

    # As for a Python functional, this shows a call that Ctrl-C has struck before its `try`.
    counted = functools.lru_cache(maxsize=0)(keep)
    try:
        call("kof_modes_list", orbit, options, abi.modes_fn(counted), None)
    finally:
        if counted.cache_info().misses != finished:
            raise (failures[0] if failures else KeyboardInterrupt()) from None
    return table.finish()


def modes(
    orbit: Orbit,
    indices: Optional[ArrayLike] = None,
    *,
    tolerance: float = 0,
    most_modes: int = 0,
    threads: int = 0,
    progress: Optional[Progress] = None,
) -> Modes:
    """The modes with indices[..., (l, m, k, n)], each found to rounding.

    Without `indices`, they are all that `fluxes` sums with these settings, in the order of l, m, k
    and n. The orbit's start plays no part.
    """
    handle, meter, watch = orbit_handle(orbit), Meter(progress), Watch()
    options = abi.kof_flux_options(**flux_settings(tolerance, most_modes, threads), **watch.fields)
    with watch.reporting(meter):
        if indices is None:
            table = _all_that_the_fluxes_need(handle, options)
        else:
            wanted = _read_indices(indices)
            table = output("out", None, (*wanted.shape[:-1], abi.WAVE_COLUMNS))
            call("kof_modes", handle, options, wanted.size // _INDICES, wanted.ctypes, table.ctypes)
    meter(1)
    columns = np.moveaxis(table, -1, 0)
    return Modes(*columns[:_INDICES].astype(np.int64), *columns[_INDICES:])
