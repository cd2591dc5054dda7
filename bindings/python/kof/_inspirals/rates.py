"""The averaged rates at which forces change an orbit."""

from typing import Any, NamedTuple, Optional

from .._binding import abi
from .._binding.arguments import Array, whole
from .._binding.library import Handle, call_quietly
from .._binding.progress import Progress
from .._functionals.group import FunctionalLike, Group, watching
from .._orbits.grid import Column, Orbits, for_each


class Rates(NamedTuple):
    """Derivatives by t of the constants of motion and of the elements."""

    E_dot: Column
    Lz_dot: Column
    Q_dot: Column
    p_dot: Column
    e_dot: Column
    x_dot: Column


def rates_with_errors(
    orbit: Orbits, *forces: FunctionalLike, threads: int = 0, progress: Optional[Progress] = None
) -> tuple[Rates, Rates]:
    """As `rates`, and then estimates of their absolute errors."""
    group, threads = Group(forces), whole("threads", threads)

    def find(handle: Handle, watch: dict[str, Any], out: Array, errors: Array) -> Optional[str]:
        rest = abi.kof_rates_options(threads=threads, **watch), out.ctypes, errors.ctypes
        with group.lock.current, watching(group):
            return call_quietly("kof_rates_with", handle, *group.arguments(), *rest)

    return for_each(orbit, find, abi.RATE_COLUMNS, Rates._make, progress)


def rates(
    orbit: Orbits, *forces: FunctionalLike, threads: int = 0, progress: Optional[Progress] = None
) -> Rates:
    """The rates under the sum of the forces, averaged in t over all phases of the orbit.

    A force is a Functional, a name or a formula, with the components fx, fy and fz: the covariant
    harmonic components of the four-acceleration for each unit of t. Rates may stand among the
    forces: "teukolsky", or the components p_dot, e_dot and x_dot, or E_dot, Lz_dot and Q_dot.

    For a sequence of orbits, each field is an array over them. Costly rates may use `threads`.
    """
    return rates_with_errors(orbit, *forces, threads=threads, progress=progress)[0]
