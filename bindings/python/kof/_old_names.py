"""The private modules that pickles of releases 1.0 and 1.1 name, as stand-ins."""

import sys
from collections.abc import Mapping
from types import ModuleType

_HELD = {
    "_callback": "Coordinates Points",
    "_fit": "fit",
    "_functional": "Functional",
    "_inspiral": "Inspiral",
    "_labels": "ByLabel Labels",
    "_library": "Error InvalidArgument UntrustedWarning library_version",
    "_orbit": "Constants Frequencies Orbit Trajectory separatrix",
    "_plan": "Estimate Plan Spectrum",
}


def register(package: Mapping[str, object]) -> None:
    """`package` has each name, with an underscore before those that are not public."""
    for module, names in _HELD.items():
        stand_in = ModuleType(f"{__package__}.{module}")
        for name in names.split():
            setattr(stand_in, name, package.get(name) or package[f"_{name}"])
        sys.modules[stand_in.__name__] = stand_in
