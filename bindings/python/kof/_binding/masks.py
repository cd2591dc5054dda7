"""Missing values, in all the forms that people have. NumPy alone would drop a mask in silence."""

import sys
from collections.abc import Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from .library import InvalidArgument

_NEVER_MASKED = frozenset({float, int, np.float64, np.ndarray})
Mask = Optional[NDArray[np.bool_]]


def _of_sequence(items: Sequence[Any]) -> tuple[Any, Mask]:
    parts = [split_mask(item) for item in items]
    numbers = [part for part, _ in parts]
    if all(mask is None for _, mask in parts):
        return numbers, None
    masks = [np.zeros(np.shape(part), bool) if mask is None else mask for part, mask in parts]
    return numbers, np.array(masks)


def _of_pandas(table: Any) -> tuple[Any, Mask]:
    """A frame, a series or a pandas array. Those that allow missing values hold objects."""
    numbers, mask = np.asarray(table), np.asarray(table.isna())
    if numbers.dtype == object:
        numbers = np.array(np.where(mask, np.nan, numbers).tolist())
    return numbers, mask if mask.any() else None


def split_mask(value: Any) -> tuple[Any, Mask]:
    """The numbers without their mask, and where they are missing, or None if none is."""
    if type(value) in _NEVER_MASKED:
        return value, None
    if isinstance(value, Sequence) and not isinstance(value, (str, bytes, memoryview)):
        return (value, None) if set(map(type, value)) <= _NEVER_MASKED else _of_sequence(value)
    pandas = sys.modules.get("pandas")
    if pandas and value is pandas.NA:
        return np.nan, np.array(True)
    if pandas and callable(getattr(value, "isna", None)):
        return _of_pandas(value)
    if isinstance(value, np.ndarray) and hasattr(value, "mask") and not value.dtype.names:
        # NumPy's masked arrays, and astropy's Masked and MaskedColumn.
        numbers = np.asarray(value)
        mask = np.broadcast_to(np.asarray(value.mask), numbers.shape)
        return numbers, mask if mask.any() else None
    return value, None


def unmasked(name: str, value: Any) -> Any:
    """The numbers, where none may be missing."""
    numbers, mask = split_mask(value)
    if mask is None:
        return numbers
    if not mask.ndim:
        raise InvalidArgument(f"{name} is masked or missing")
    raise InvalidArgument(f"{name} has masked or missing entries; leave them out")
