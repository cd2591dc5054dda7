"""astropy's quantities as plain numbers. NumPy alone would drop their units in silence."""

import sys
from typing import Any, NamedTuple

import numpy as np

from .library import InvalidArgument
from .masks import split_mask


class Units(NamedTuple):
    """What an argument accepts. A plain number is in each of the `targets`."""

    targets: tuple[str, ...]  # as astropy spells them; "" is no unit
    meaning: str


NUMBER = Units(("",), "a plain number, in units G = c = M = 1")
ANGLE = Units(("", "rad"), "an angle or a plain number")


def _has_unit(value: object) -> bool:
    """True for a Quantity, and for a table's column that has a unit."""
    return hasattr(getattr(value, "unit", None), "is_equivalent")


def _converted(name: str, quantity: Any, units: Units) -> Any:
    numbers, mask = np.asarray(quantity), split_mask(quantity)[1]
    numbers = numbers.astype(np.result_type(numbers, np.float64))
    for target in units.targets:
        if quantity.unit.is_equivalent(target):
            plain = quantity.unit.to(target, numbers)
            return plain if mask is None else np.ma.array(plain, mask=mask)
    found = f"the unit {quantity.unit}" if str(quantity.unit) else "no dimension"
    raise InvalidArgument(f"{name} has {found}, but must be {units.meaning}")


def without_unit(name: str, value: Any, units: Units) -> Any:
    """Converts a quantity, or those in a list. Anything else comes back as it is."""
    if "astropy.units" not in sys.modules:
        return value
    if _has_unit(value):
        return _converted(name, value, units)
    if isinstance(value, (list, tuple)) and not set(map(type, value)) <= {float, int}:
        return [without_unit(name, item, units) for item in value]
    return value
