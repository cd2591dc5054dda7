"""Derivatives, averages and spectra of functionals."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arguments import Array, Clock, Method, options, output, places
from ._group import FunctionalLike, Group, watching
from ._library import Handle, call
from ._orbit import Orbit, orbit_handle
from ._points import gather, locating


class Estimate(NamedTuple):
    """Results, and estimates of their absolute errors in the same layout."""

    values: Array
    errors: Array


class Spectrum(NamedTuple):
    """One entry for each mode: a component is the sum of its coefficient * exp(-i omega t)."""

    component: NDArray[np.int64]
    m: NDArray[np.int64]
    k: NDArray[np.int64]
    n: NDArray[np.int64]
    omega: Array
    coefficient: NDArray[np.complex128]


class Plan:
    """Functionals (or their names), a method and its settings, for use on any orbit.

    The settings are those of kof_options; 0 is automatic. The default method is exact if every
    functional has derivatives, and otherwise mino-fit. Threads that share a plan take turns.
    """

    def __init__(
        self,
        *functionals: FunctionalLike,
        order: int = 0,
        method: Optional[Method] = None,
        wrt: Clock = "t",
        threads: int = 0,
        harmonics: int = 0,
        points: int = 0,
        window: float = 0,
        fit_from: int = 0,
        joint: bool = False,
    ) -> None:
        self._options = options(
            method,
            wrt,
            window,
            joint,
            order=order,
            threads=threads,
            harmonics=harmonics,
            points=points,
            fit_from=fit_from,
        )
        self._group = Group(functionals)
        self._labels = tuple(label for f in self._group.members for label in f.labels)
        self._handle: Optional[Handle] = self._create()

    def _create(self) -> Handle:
        return self._group.make("kof_plan_create", *self._group.arguments(), self._options)

    @contextmanager
    def _borrow(self) -> Iterator[Handle]:
        """The handle, for this thread alone. The caller watches the Python functionals.

        After an exception the handle is dropped, with whatever an interrupted Python functional
        may have left in it.
        """
        with self._group.lock.current:
            handle = self._handle or self._create()
            self._handle = None
            yield handle
            self._handle = handle

    def _run(self, function: str, *arguments: object) -> None:
        with self._borrow() as handle, watching(self._group):
            call(function, handle, *arguments)

    @property
    def labels(self) -> tuple[str, ...]:
        """The components of all the functionals, in the order of every result."""
        return self._labels

    def derive(
        self,
        orbit: Orbit,
        t: Optional[ArrayLike] = None,
        *,
        lam: Optional[ArrayLike] = None,
        phases: Optional[ArrayLike] = None,
        out: Optional[Array] = None,
    ) -> Array:
        """Derivatives at times `t`, Mino times `lam`, or `phases` [..., (psi, chi, phi)].

        The result is indexed [..., component, order], where ... is the shape of the points.
        """
        points = places(t=t, lam=lam, phases=phases)
        out = output("out", out, self._shape(points.shape), points.at)
        self._run("kof_derive", orbit_handle(orbit), *points.arguments(), out.ctypes, None)
        return out

    def derive_with_errors(
        self,
        orbit: Orbit,
        t: Optional[ArrayLike] = None,
        *,
        lam: Optional[ArrayLike] = None,
        phases: Optional[ArrayLike] = None,
        out: Optional[Array] = None,
        errors: Optional[Array] = None,
    ) -> Estimate:
        """As `derive`, with an error estimate for each derivative."""
        points = places(t=t, lam=lam, phases=phases)
        out = output("out", out, self._shape(points.shape), points.at)
        errors = output("errors", errors, out.shape, points.at, out)
        self._run("kof_derive", orbit_handle(orbit), *points.arguments(), out.ctypes, errors.ctypes)
        return Estimate(out, errors)

    def derive_points(self, *, out: Optional[Array] = None, **columns: ArrayLike) -> Array:
        """Derivatives at points that each lie on a geodesic of their own, with |a| <= 1.

        Give one of these sets of keywords, as numbers or arrays that broadcast together:

            a, r, theta, phi, r_dot, theta_dot, phi_dot   any timelike state, with rates by t
            a, p, e, x, psi, chi, phi                     elements and angles
            a, p, e, x, w_r, w_theta, w_phi               elements and phases uniform in t

        The result is indexed [..., component, order]. A refused point raises InvalidPoint.
        """
        form, points = gather(columns)
        out = output("out", out, self._shape(points.shape[:-1]))
        self._run_points(form, points, out.ctypes, None)
        return out

    def derive_points_with_errors(
        self, *, out: Optional[Array] = None, errors: Optional[Array] = None, **columns: ArrayLike
    ) -> Estimate:
        """As `derive_points`, with an error estimate for each derivative."""
        form, points = gather(columns)
        out = output("out", out, self._shape(points.shape[:-1]))
        errors = output("errors", errors, out.shape, out)
        self._run_points(form, points, out.ctypes, errors.ctypes)
        return Estimate(out, errors)

    def _run_points(self, form: int, points: Array, out: object, errors: object) -> None:
        count = points.size // _abi.POINT_COLUMNS
        with locating(points.shape[:-1]):
            self._run("kof_derive_points", form, count, points.ctypes, out, errors, None)

    def _shape(self, points: tuple[int, ...]) -> tuple[int, ...]:
        return (*points, len(self._labels), self._options.order + 1)

    def average(self, orbit: Orbit) -> Estimate:
        """Each component's average over all phases, by the clock `wrt`."""
        values, errors = np.empty((2, len(self._labels)))
        self._run("kof_average", orbit_handle(orbit), values.ctypes, errors.ctypes)
        return Estimate(values, errors)

    def spectrum(self, orbit: Orbit) -> Spectrum:
        """The Fourier modes, by the analytic method.

        A fit's modes reproduce its window around t = 0, but are not the true harmonic content.
        For mino-fit, lambda takes the place of t.
        """
        count = ctypes.c_size_t()
        with self._group.lock.current:
            self._run("kof_spectrum", orbit_handle(orbit), 0, None, count)
            table: Array = np.empty((count.value, _abi.MODE_COLUMNS))
            self._run("kof_spectrum", orbit_handle(orbit), len(table), table.ctypes, count)
        table = table[: count.value]
        component, m, k, n = table[:, :4].T.astype(np.int64)
        return Spectrum(component, m, k, n, table[:, 4], table[:, 5] + 1j * table[:, 6])

    def __reduce__(self) -> NoReturn:
        raise TypeError("a kof.Plan cannot be copied or pickled; make another")
