"""The choice between the two models, and the settings of the inspiral that they follow."""

from dataclasses import dataclass
from typing import Any, Literal, Optional

from .._binding.arguments import choice
from .._binding.library import InvalidArgument
from .._functionals.functional import Functional
from .._inspirals.inspiral import Inspiral
from .._orbits.orbit import Orbit
from .binary import Binary, Forces
from .emitter import Emitter
from .kludge import KludgeEmitter
from .path import WavePath
from .teukolsky import TeukolskyEmitter

ModelName = Literal["kludge", "teukolsky"]


@dataclass
class Model:
    """The keywords of `waveform` that shape the inspiral and its modes."""

    model: ModelName
    averaged: bool = True
    forces: Forces = ()
    radiation_reaction: bool = True
    tolerance: float = 0
    lost_power: float = 0
    most_modes: int = 0
    longest_step: Optional[float] = None
    stop_p: Optional[float] = None
    stop_hz: Optional[float] = None
    threads: int = 0

    def __post_init__(self) -> None:
        self.is_true = bool(choice("model", self.model, {"kludge": 0, "teukolsky": 1}))
        if self.is_true and not self.averaged:
            raise InvalidArgument(
                'model="teukolsky" needs an averaged inspiral, since the true fluxes are averages '
                'over an orbit; an osculating one takes model="kludge"'
            )
        if not self.is_true and (self.lost_power or self.most_modes):
            raise InvalidArgument('lost_power and most_modes belong to model="teukolsky"')

    def inspiral_options(self, binary: Binary) -> dict[str, Any]:
        """As an Inspiral takes them. The tolerance of the true model belongs to its fluxes."""
        options: dict[str, Any] = {"threads": self.threads}
        if not self.is_true:
            options["tolerance"] = self.tolerance
        if self.longest_step is not None:
            options["longest_step"] = binary.time("longest_step", self.longest_step)
        if self.stop_p is not None:
            options["stop_p"] = binary.radius("stop_p", self.stop_p)
        if self.stop_hz is not None:
            options["stop_frequency"] = binary.omega("stop_hz", self.stop_hz)
        return options

    def all_forces(self, binary: Binary) -> list[Functional]:
        """The model's own radiation reaction, and the others."""
        others = binary.acting(self.forces, self.radiation_reaction)
        if not self.radiation_reaction:
            return others
        if not self.is_true:
            return [Functional("radiation_reaction", q=binary.q), *others]
        settings = {"tolerance": self.tolerance, "most_modes": self.most_modes}
        given = {name: value for name, value in settings.items() if value}
        return [Functional("teukolsky", q=binary.q, **given), *others]

    def emitter(
        self, binary: Binary, a: float, p0: float, e0: float, x0: float, phases: tuple[float, ...]
    ) -> Emitter:
        elements, options = (a, binary.radius("p0", p0), e0, x0), self.inspiral_options(binary)
        if not self.is_true:
            orbit = Orbit(*elements, t_start=phases)
            inspiral = Inspiral(orbit, *self.all_forces(binary), averaged=self.averaged, **options)
            return KludgeEmitter(binary, inspiral)
        path = WavePath(
            *elements,
            forces=self.forces,
            masses=(binary.m1, binary.m2),
            radiation_reaction=self.radiation_reaction,
            tolerance=self.tolerance,
            lost_power=self.lost_power,
            most_modes=self.most_modes,
            **options,
        )
        return TeukolskyEmitter(binary, path, phases)
