"""The named tuples that describe a geodesic."""

from typing import NamedTuple

from .._binding import abi
from .._binding.arguments import Array


class Constants(NamedTuple):
    """The elements, and the constants of motion per unit rest mass."""

    a: float
    p: float
    e: float
    x: float
    E: float
    Lz: float
    Q: float


class Frequencies(NamedTuple):
    """Upsilon is by Mino time, omega is by t, and gamma is the mean of dt/dlambda."""

    upsilon_r: float
    upsilon_theta: float
    upsilon_phi: float
    gamma: float
    omega_r: float
    omega_theta: float
    omega_phi: float


class ProperFrequencies(NamedTuple):
    """Frequencies by proper time, and the mean of dtau/dlambda."""

    proper_r: float
    proper_theta: float
    proper_phi: float
    mean_sigma: float


class States(NamedTuple):
    """Boyer-Lindquist positions, their derivatives by t, and the contravariant four-velocity."""

    r: Array
    theta: Array
    phi: Array
    r_dot: Array
    theta_dot: Array
    phi_dot: Array
    ut: Array
    ur: Array
    utheta: Array
    uphi: Array


class Trajectory(NamedTuple):
    """Views of the columns of one array. The angles phi, psi and chi are not wrapped."""

    t: Array
    lam: Array
    r: Array
    theta: Array
    phi: Array
    psi: Array
    chi: Array


def read_constants(struct: abi.kof_constants) -> Constants:
    return Constants(*(getattr(struct, name) for name in Constants._fields))
