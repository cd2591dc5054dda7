"""The names by which a plan's components are read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Callable, Generic, TypeVar

_Part = TypeVar("_Part")


class Labels:
    """A component is "xy", "mass_quadrupole.xy", or by its functional's place in the plan, "0.xy".

    A spelling serves if it fits only one component, and `names` has the first such for each.
    """

    def __init__(self, functionals: Iterable[tuple[str, Sequence[str]]]) -> None:
        spellings = [
            (label, f"{name}.{label}", f"{place}.{label}")
            for place, (name, labels) in enumerate(functionals)
            for label in labels
        ]
        self._fits: dict[str, set[int]] = {}
        for component, choices in enumerate(spellings):
            for spelling in choices:
                self._fits.setdefault(spelling, set()).add(component)
        self.names = tuple(
            min(choices, key=lambda spelling: len(self._fits[spelling])) for choices in spellings
        )

    def index(self, key: str) -> int:
        fits = sorted(self._fits.get(key, ()))
        if not fits:
            raise KeyError(f"no component is called {key!r}; there are {', '.join(self.names)}")
        if len(fits) > 1:
            choices = " or ".join(self.names[component] for component in fits)
            raise KeyError(f"several components are called {key!r}; ask for {choices}")
        return fits[0]


class ByLabel(Mapping[str, _Part], Generic[_Part]):
    """Each component's part of a result."""

    def __init__(self, labels: Labels, part_of: Callable[[int], _Part]) -> None:
        self._labels = labels
        self._parts = [part_of(component) for component in range(len(labels.names))]

    def __getitem__(self, key: str) -> _Part:
        return self._parts[self._labels.index(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels.names)

    def __len__(self) -> int:
        return len(self._parts)

    def __repr__(self) -> str:
        return repr(dict(self))
