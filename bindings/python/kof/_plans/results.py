"""What a plan gives, and one component's part of it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Array
from .._binding.library import InvalidArgument
from .labels import ByLabel, Labels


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


def _part(result: Any, component: int, components: int) -> Any:
    if isinstance(result, Estimate):
        return Estimate._make(_part(array, component, components) for array in result)
    if isinstance(result, Spectrum):
        return Spectrum._make(column[result.component == component] for column in result)
    if not isinstance(result, np.ndarray):
        raise TypeError(f"the result must be a plan's, not a {type(result).__name__}")
    if result.shape == (components,):  # an average
        return result[component]
    if result.shape[-2:-1] != (components,):
        raise InvalidArgument(
            f"the result has shape {result.shape}, not (..., {components} components, order + 1)"
        )
    return result[..., component, :]


def split(labels: Labels, result: object) -> ByLabel[Any]:
    return ByLabel(labels, lambda component: _part(result, component, len(labels.names)))
