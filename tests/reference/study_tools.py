"""What the accuracy studies share: their measure of error, random orbits, and tables."""

import math
import warnings

import kof
import numpy as np

ROUNDING = 2.0**-53


def sizes(derivatives):
    """The size of orders 0 to N - 1, from derivatives[..., component, order] up to N.

    An order's size is its largest component, or the geometric mean of the neighbouring orders'
    if that is larger, so that a derivative which passes through zero inflates no error.
    """
    largest = np.abs(derivatives).max(axis=-2, keepdims=True)
    size = largest[..., :-1].copy()
    size[..., 1:] = np.maximum(size[..., 1:], largest[..., :-2] ** 0.5 * largest[..., 2:] ** 0.5)
    return size


def sign(rng):
    return rng.choice((-1, 1))


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def angles(rng):
    return tuple(rng.uniform(0, 2 * math.pi) for _ in range(3))


def above_separatrix(a, e, x, margin):
    """Elements (a, p, e, x). The rounding keeps them the same from one build to the next."""
    return a, float(f"{kof.separatrix(a, e, x):.12g}") * (1 + margin), e, x


def watching(call, *arguments, **settings):
    """A call's result, and whether the library said that it cannot be trusted."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", kof.UntrustedWarning)
        result = call(*arguments, **settings)
    return result, any(w.category is kof.UntrustedWarning for w in caught)


def short(number):
    """One significant digit, as 3e-9."""
    if number == 0:
        return "0"
    digit, exponent = f"{number:.0e}".split("e")
    return f"{digit}e{int(exponent)}"


def percent(flags):
    return f"{100 * np.mean(flags):.1f}%"


def print_table(header, rows):
    """Prints Markdown."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
