"""The true fluxes of an orbit, from the Teukolsky equation."""

from typing import Any, NamedTuple, Optional

from .._binding import abi
from .._binding.arguments import Array, real, whole
from .._binding.library import Handle, call_quietly
from .._binding.progress import Progress
from .._orbits.grid import Column, Orbits, for_each


class Fluxes(NamedTuple):
    """The fluxes are divided by q^2, and are positive when they are carried off.

    The rates of the elements are divided by nu = q / (1 + q). `l_max` is the largest l in the sum,
    and `modes` is the number of its modes.
    """

    E_infinity: Column
    E_horizon: Column
    Lz_infinity: Column
    Lz_horizon: Column
    Q_infinity: Column
    Q_horizon: Column
    p_dot: Column
    e_dot: Column
    x_dot: Column
    l_max: Column
    modes: Column


def _as_fluxes(columns: list[Any]) -> Fluxes:
    counts = [int(x) if isinstance(x, float) else x.astype(int) for x in columns[-2:]]
    return Fluxes._make(columns[:-2] + counts)


def flux_settings(tolerance: float, most_modes: int, threads: int) -> dict[str, Any]:
    """For kof_flux_options."""
    return {
        "tolerance": real("tolerance", tolerance),
        "most_modes": mode_limit(most_modes),
        "threads": whole("threads", threads),
    }


def mode_limit(most_modes: float) -> int:
    """A limit of this size is usually typed as a float, such as 1e8."""
    is_whole_float = isinstance(most_modes, float) and most_modes.is_integer()
    limit: Any = int(most_modes) if is_whole_float else most_modes
    return whole("most_modes", limit, bits=63)


def fluxes_with_errors(
    orbit: Orbits,
    *,
    tolerance: float = 0,
    most_modes: int = 0,
    threads: int = 0,
    progress: Optional[Progress] = None,
) -> tuple[Fluxes, Fluxes]:
    """As `fluxes`, and then estimates of their absolute errors."""
    settings = flux_settings(tolerance, most_modes, threads)

    def find(handle: Handle, watch: dict[str, Any], out: Array, errors: Array) -> Optional[str]:
        options = abi.kof_flux_options(**settings, **watch)
        return call_quietly("kof_fluxes", handle, options, out.ctypes, errors.ctypes)

    return for_each(orbit, find, abi.FLUX_COLUMNS, _as_fluxes, progress)


def fluxes(
    orbit: Orbits,
    *,
    tolerance: float = 0,
    most_modes: int = 0,
    threads: int = 0,
    progress: Optional[Progress] = None,
) -> Fluxes:
    """The fluxes of E, Lz and Q to infinity and into the horizon, and the rates of p, e and x.

    `tolerance`, from 1e-10 to 1e-2, bounds each flux's error relative to the flux of that kind to
    infinity; 0 means 1e-7. A sum that would need more than `most_modes` is refused; 0 means 2e7.
    The `threads` change no result. `progress` is called with the share of the work that is done.

    For a sequence of orbits, each field is an array over them.
    """
    return fluxes_with_errors(
        orbit, tolerance=tolerance, most_modes=most_modes, threads=threads, progress=progress
    )[0]
