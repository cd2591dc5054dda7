"""The averaged rates at which forces change an orbit."""

from typing import NamedTuple

import numpy as np

from .._binding import abi
from .._binding.library import call
from .._functionals.group import FunctionalLike, Group, watching
from .._orbits.orbit import Orbit, orbit_handle


class Rates(NamedTuple):
    """Derivatives by t of the constants of motion and of the elements."""

    E_dot: float
    Lz_dot: float
    Q_dot: float
    p_dot: float
    e_dot: float
    x_dot: float


def rates_with_errors(orbit: Orbit, *forces: FunctionalLike) -> tuple[Rates, Rates]:
    """As `rates`, and then estimates of their absolute errors."""
    handle, group = orbit_handle(orbit), Group(forces)
    values, errors = np.empty((2, abi.RATE_COLUMNS))
    with group.lock.current, watching(group):
        call("kof_rates", handle, *group.arguments(), values.ctypes, errors.ctypes)
    return Rates(*values.tolist()), Rates(*errors.tolist())


def rates(orbit: Orbit, *forces: FunctionalLike) -> Rates:
    """The rates under the sum of the forces, averaged in t over all phases of the orbit.

    A force is a Functional, a name or a formula, with the components fx, fy and fz: the covariant
    harmonic components of the four-acceleration for each unit of t.
    """
    return rates_with_errors(orbit, *forces)[0]
