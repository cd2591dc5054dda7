"""The exact method against the arbitrary-precision reference, toward the edges of the domain.

`phases` compares derivatives at given angles. `times` compares them up to 1000 radial periods
after the start, asked for by t and by lambda, and also compares the frequencies.

The conditioning of a result is how far the true one moves when the inputs move by half a unit in
their last place, and 2^-53 at least. No calculation that rounds its inputs can beat it. A
"ratio" is the worst error in units of the conditioning.
"""

import argparse
import hashlib
import itertools
import json
import math
import pathlib
import random
import sys
from typing import NamedTuple

import kof
import numpy as np
import oracle
from mpmath import mp
from study_tools import (
    ROUNDING,
    above_separatrix,
    angles,
    log_uniform,
    percent,
    print_table,
    short,
    sign,
    sizes,
)

ORDER = 16
VIEW = {"theta": 1.1, "phi": 0.4}
# The last three vanish, or have derivatives that do, on a circular or an equatorial orbit.
NAMES = ["mass_quadrupole", "harmonic_position", "current_quadrupole", "mass_octupole"]
NAMES += ["strain", "current_octupole", "mass_hexadecapole"]
GENERIC_NAMES = NAMES + ["r_cos_theta", "boyer_lindquist", "flux"]


def zero_or_tiny(rng):
    return rng.choice((0.0, log_uniform(rng, 1e-12, 1e-3)))


def extremal(rng):
    side = sign(rng)
    a, x = 1 - log_uniform(rng, 1e-9, 1e-3), rng.choice((1, 0.99, rng.uniform(-1, 1)))
    return {"a": side * a, "x": side * x}


def near_one(rng):
    return rng.choice((0.999, 1 - log_uniform(rng, 1e-3, 0.1)))


def far(rng):
    return rng.choice((1e6, log_uniform(rng, 1e3, 1e6)))


EDGES = {
    "e = 0.9 to 0.999": lambda rng: {"e": near_one(rng)},
    "p = 1e3 to 1e6": lambda rng: {"p": far(rng)},
    "p/p_sep - 1 = 1e-9 to 1e-2": lambda rng: {"margin": log_uniform(rng, 1e-9, 1e-2)},
    "1 - abs(a) = 1e-9 to 1e-3": extremal,
    "a = 0 to 1e-3": lambda rng: {"a": zero_or_tiny(rng)},
    "a < 0": lambda rng: {"a": -rng.uniform(0.05, 0.99)},
    "polar": lambda rng: {"x": sign(rng) * zero_or_tiny(rng) + 0.0},
    "equatorial": lambda rng: {"x": sign(rng) * (1 - zero_or_tiny(rng))},
    "circular": lambda rng: {"e": zero_or_tiny(rng)},
}


def corner(rng):
    return {k: v for edge in rng.sample(list(EDGES.values()), 3) for k, v in edge(rng).items()}


REGIONS = {"ordinary": lambda rng: {}, **EDGES, "three edges at once": corner}


class Case(NamedTuple):
    name: str
    elements: tuple
    phases: tuple
    gain: float  # of psi from `phases` to the point; 0 to compare at `phases` themselves


def draw(region, index, later):
    rng = random.Random(f"{region} {index} {later}")
    drawn = {
        "a": rng.uniform(0.05, 0.99),
        "e": rng.uniform(0.05, 0.8),
        "x": sign(rng) * rng.uniform(0.05, 0.95),
        "margin": log_uniform(rng, 0.03, 5),
        **REGIONS[region](rng),
    }
    a, p, e, x = above_separatrix(*(drawn[key] for key in ("a", "e", "x", "margin")))
    names = GENERIC_NAMES if e > 0.01 and 0.01 < abs(x) < 0.99 else NAMES
    # Half of the angles lie at or beside a turning point.
    psi, chi, phi = angles(rng)
    psi, chi = (
        rng.choice((angle, rng.choice((0, math.pi)) + rng.choice((0, rng.uniform(-0.05, 0.05)))))
        for angle in (psi, chi)
    )
    gain = sign(rng) * 2 * math.pi * log_uniform(rng, 0.1, 1000) if later else 0
    return Case(rng.choice(names), (a, drawn.get("p", p), e, x), (psi, chi, phi), gain)


def true_derivatives(case, orbit, psi, chi, phi):
    """[component][order], with the digits that Boyer-Lindquist angles need beside the axis."""
    from_axis = mp.hypot(mp.sin(chi), orbit.x)
    with mp.workdps(60 - int((ORDER + 8) * mp.log10(from_axis))):
        orbit = oracle.Orbit(orbit.a, orbit.p, orbit.e, orbit.x, near=orbit)
        found = oracle.functional(case.name, orbit, psi, chi, phi, ORDER + 1, **VIEW)
    return np.array(list(found.values()))


def variants(case):
    """The true orbit and angles, then two that rounding cannot tell from them."""
    # A polar orbit must pass far nearer to the axis than a chi of pi, rounded, does.
    true_elements = (*case.elements[:3], case.elements[3] or 1e-40)
    orbit = oracle.Orbit(*true_elements)
    yield orbit, case.phases
    for element_steps, phase_steps in (((0, 1, 0, 0), (0, 1, 0)), ((1, 0, 1, 1), (1, 0, 1))):
        elements = oracle.nudged(true_elements, element_steps)
        yield oracle.Orbit(*elements, near=orbit), oracle.nudged(case.phases, phase_steps)


def summary(true, *moved):
    """The true values, and how far they move."""
    spread = np.max([np.abs(other - true).astype(float) for other in moved], axis=0)
    return {"true": true.astype(float).tolist(), "spread": spread.tolist()}


def reference_at_phases(case):
    return {"phases": summary(*(true_derivatives(case, o, *at) for o, at in variants(case)))}


def reference_at_times(case):
    """Each variant is followed to the same psi, and moved from there to the time that is asked."""
    psi = case.phases[0] + case.gain
    arrivals, frequencies = [], []
    for orbit, start in variants(case):
        lam, t, chi, phi = orbit.reach(psi, *start)
        rate = orbit.series(psi, chi, phi, 2)[3].c[0]
        arrivals.append((true_derivatives(case, orbit, psi, chi, phi), {"t": t, "lam": lam}, rate))
        frequencies.append(np.array(orbit.frequencies()))
    out = {"frequencies": summary(*frequencies)}
    for clock, time in arrivals[0][1].items():
        moved = []
        for (f, times, rate), asked in zip(arrivals, oracle.nudged([float(time)] * 3, (0, 1, -1))):
            lag = (asked - times[clock]) * (rate if clock == "lam" else 1)
            moved.append(np.hstack([f[:, :-1] + f[:, 1:] * lag, f[:, -1:]]))
        out[clock] = {**summary(*moved), "at": float(time)}
    return out


def reference(case, cache):
    path = cache and cache / hashlib.sha256(repr(case).encode()).hexdigest()
    if path and path.exists():
        return json.loads(path.read_text())
    found = reference_at_times(case) if case.gain else reference_at_phases(case)
    if path:
        cache.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(json.dumps(found))
        path.with_suffix(".part").replace(path)
    return found


class Reading(NamedTuple):
    """Each is indexed by order."""

    error: np.ndarray
    conditioning: np.ndarray
    covered: np.ndarray


def compare(case, expected, orbit, **point):
    functional = kof.Functional(case.name, **(VIEW if case.name == "strain" else {}))
    values, bars = kof.Plan(functional, order=ORDER).derive_with_errors(orbit, **point)
    true, spread = np.array(expected["true"]), np.array(expected["spread"])
    miss, size = np.abs(values - true[:, :-1]), sizes(true)
    return Reading(
        (miss / size).max(axis=0),
        np.maximum((spread[:, :-1] / size).max(axis=0), ROUNDING),
        miss <= bars + ROUNDING * size,
    )


def compare_frequencies(expected, orbit):
    true, spread = np.array(expected["true"]), np.array(expected["spread"])
    error = max(np.abs(np.array(orbit.frequencies[:4]) / true - 1).max(), ROUNDING)
    return error, error / max(np.abs(spread / true).max(), ROUNDING)


def columns(readings):
    error = np.array([r.error for r in readings])
    ratio = error / [np.maximum.accumulate(r.conditioning) for r in readings]
    return [
        *(short(error[:, : order + 1].max()) for order in (2, 8, 16)),
        *(f"{ratio[:, : order + 1].max():.0f}" for order in (8, 16)),
        percent(np.concatenate([r.covered.ravel() for r in readings])),
    ]


def readings_of(case, cache):
    """A Reading for each way to name the point, and the frequencies' error with its ratio."""
    expected = reference(case, cache)
    orbit = kof.Orbit(*case.elements, start=case.phases)
    if not case.gain:
        return [compare(case, expected["phases"], orbit, phases=case.phases)], None
    by_clock = [compare(case, expected[c], orbit, **{c: expected[c]["at"]}) for c in ("t", "lam")]
    return by_clock, compare_frequencies(expected["frequencies"], orbit)


def table_row(label, results):
    row = [label, *columns([reading for readings, _ in results for reading in readings])]
    frequencies = [pair for _, pair in results if pair]
    if frequencies:
        error, ratio = np.max(frequencies, axis=0)
        row += [short(error), f"{ratio:.0f}"]
    return row


def study(regions, count, later, cache, verbose):
    """The flux has a row of its own, since its sums of squares cancel in every region."""
    groups = {label: [] for label in (*regions, "flux, in any region")}
    for region, index in itertools.product(regions, range(count)):
        case = draw(region, index, later)
        result = readings_of(case, cache)
        groups["flux, in any region" if case.name == "flux" else region].append(result)
        if verbose:
            print(*table_row(case, [result]), file=sys.stderr)
    return [table_row(label, results) for label, results in groups.items() if results]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=("phases", "times"))
    parser.add_argument("--orbits", type=int, help="in each region (28 for phases, 3 for times)")
    parser.add_argument("--regions", default="", help="only those whose name holds this text")
    parser.add_argument("--cache", type=pathlib.Path, help="a directory for the reference values")
    parser.add_argument("--verbose", action="store_true", help="list every case on stderr")
    given = parser.parse_args()
    later = given.table == "times"
    count = given.orbits or (3 if later else 28)
    header = ["region", "to order 2", "to 8", "to 16", "ratio to 8", "ratio to 16", "covered"]
    regions = [region for region in REGIONS if given.regions in region]
    print_table(
        header + (["frequencies", "their ratio"] if later else []),
        study(regions, count, later, given.cache, given.verbose),
    )


if __name__ == "__main__":
    main()
