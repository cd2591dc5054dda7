"""Derivatives, averages and spectra of functionals."""

import ctypes
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Optional, Union, overload

import numpy as np
from numpy.typing import ArrayLike

from .._binding import abi
from .._binding.arguments import Array, Clock, Method, options, output, places, settings_of
from .._binding.facts import fact, spell_call
from .._binding.library import Handle, call
from .._binding.pickles import Reproducible
from .._functionals.functional import Functional
from .._functionals.group import FunctionalLike, Group, watching
from .._orbits.orbit import Orbit, orbit_handle
from .labels import Labels
from .points import gather, locating
from .results import Estimate, Spectrum, split

_DEFAULTS = {"method": None, "wrt": "t"}  # the other settings are 0


class Plan(Reproducible):
    """Functionals (or their names), a method and its settings, for use on any orbit.

    The settings are those of kof_options; 0 is automatic. The default method is exact if every
    functional has derivatives, and otherwise mino-fit. Threads that share a plan take turns.
    """

    __slots__ = ("_group", "_handle", "_labels", "_options")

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
        arguments = {
            "functionals": functionals,
            "order": order,
            "method": method,
            "wrt": wrt,
            "threads": threads,
            "harmonics": harmonics,
            "points": points,
            "window": window,
            "fit_from": fit_from,
            "joint": joint,
        }
        self._build(arguments)

    def _build(self, arguments: dict[str, Any]) -> None:
        settings = dict(arguments)
        functionals = settings.pop("functionals")
        self._options = options(**settings)
        self._group = Group(functionals)
        self._labels = Labels((f.name, f.labels) for f in self._group.members)
        self._handle: Optional[Handle] = self._create()

    def _arguments(self) -> dict[str, Any]:
        return {"functionals": self._group.members, **settings_of(self._options)}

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
        group = self._group
        with group.lock.current:
            if self._handle and not group.callbacks:
                # As below, but context managers take longer than a point's derivatives.
                handle, self._handle = self._handle, None
                call(function, handle, *arguments)
                self._handle = handle
                return
            with self._borrow() as handle, watching(group):
                call(function, handle, *arguments)

    @property
    def labels(self) -> tuple[str, ...]:
        """The components of all the functionals, in the order of every result."""
        return tuple(label for f in self._group.members for label in f.labels)

    functionals = fact[tuple[Functional, ...]](lambda self: self._group.members)
    order = fact[int](lambda self: self._options.order)

    @overload
    def by_label(self, result: Estimate) -> Mapping[str, Estimate]: ...
    @overload
    def by_label(self, result: Spectrum) -> Mapping[str, Spectrum]: ...
    @overload
    def by_label(self, result: Array) -> Mapping[str, Array]: ...
    def by_label(self, result: Union[Array, Estimate, Spectrum]) -> Mapping[str, Any]:
        """Each component's part of any result of this plan. Derivatives become views [..., order].

        A label that two functionals share needs the name of one, "mass_quadrupole.xy", or its
        place in the plan, "0.xy".
        """
        return split(self._labels, result)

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
        count = points.size // abi.POINT_COLUMNS
        with locating(points.shape[:-1]):
            self._run("kof_derive_points", form, count, points.ctypes, out, errors, None)

    def _shape(self, points: tuple[int, ...]) -> tuple[int, ...]:
        return (*points, len(self._labels.names), self._options.order + 1)

    def average(self, orbit: Orbit) -> Estimate:
        """Each component's average over all phases, by the clock `wrt`."""
        values, errors = np.empty((2, len(self._labels.names)))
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
            table: Array = np.empty((count.value, abi.MODE_COLUMNS))
            self._run("kof_spectrum", orbit_handle(orbit), len(table), table.ctypes, count)
        table = table[: count.value]
        component, m, k, n = table[:, :4].T.astype(np.int64)
        omega, real, imaginary = table[:, 4:].T
        return Spectrum(component, m, k, n, omega, real + 1j * imaginary)

    def __repr__(self) -> str:
        settings = settings_of(self._options)
        given = {key: value for key, value in settings.items() if value != _DEFAULTS.get(key, 0)}
        return spell_call("Plan", self._group.members, given)
