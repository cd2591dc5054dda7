"""The exact method at seeded random states, against the arbitrary-precision reference.

The states crowd toward the edges of the domain. The conditioning and the "ratio" are as in
exact_study.py. "covered" is the share of derivatives whose error bar holds the true error, and
"worst miss" the largest error in units of its bar.
"""

import argparse
import math
import random
import sys

import kof
import numpy as np
import oracle
from mpmath import mp
from study_tools import ROUNDING, log_uniform, percent, print_table, short, sign, sizes

COLUMNS = ("a", "r", "theta", "phi", "r_dot", "theta_dot", "phi_dot")
SETTINGS = {"strain": {"theta": 1.1, "phi": 0.4}, "radiation_reaction": {"odd_sign": 1}}
ORDERS = {
    "mass_quadrupole": 8,
    "radiation_reaction": 2,
    "harmonic_position": 8,
    "current_quadrupole": 8,
    "flux": 2,
    "mass_octupole": 8,
    "strain": 4,
}


def beside_axis(rng):
    angle = rng.choice((0.0, log_uniform(rng, 1e-12, 1e-2)))
    return {"theta": rng.choice((angle, math.pi - angle))}


def extremal(rng):
    return {"a": sign(rng) * (1 - rng.choice((0, log_uniform(rng, 1e-12, 1e-3))))}


EDGES = {
    "r - r_+ = 1e-6 to 0.1": lambda rng: {"gap": log_uniform(rng, 1e-6, 0.1)},
    "on and beside the axis": beside_axis,
    "1 - v = 1e-8 to 1e-2": lambda rng: {"speed": 1 - log_uniform(rng, 1e-8, 1e-2)},
    "1 - abs(a) = 0 to 1e-3": extremal,
    "r = 1e2 to 1e5, unbound": lambda rng: {"gap": log_uniform(rng, 1e2, 1e5)},
    "nearly radial": lambda rng: {"sideways": rng.choice((0, log_uniform(rng, 1e-9, 1e-2)))},
}


def corner(rng):
    return {k: v for edge in rng.sample(list(EDGES.values()), 2) for k, v in edge(rng).items()}


REGIONS = {"ordinary": lambda rng: {}, **EDGES, "two edges at once": corner}


def state_from(rng, a, gap, theta, speed, sideways):
    """The speed is measured by the observer who has no angular momentum."""
    root = math.sqrt((1 - a) * (1 + a))
    r, delta, s = 1 + root + gap, gap * (gap + 2 * root), math.sin(theta)
    sigma, wide = r * r + (a * math.cos(theta)) ** 2, (r * r + a * a) ** 2 - a * a * delta * s * s
    v = np.array([rng.gauss(0, 1), sideways * rng.gauss(0, 1), sideways * rng.gauss(0, 1)])
    v[2] *= s > 1e-15
    v *= speed * math.sqrt(sigma * delta / wide) / np.linalg.norm(v)
    turning = v[2] * math.sqrt(sigma / wide) / max(s, 1e-15)
    rates = v[0] * math.sqrt(delta / sigma), v[1] / math.sqrt(sigma), 2 * a * r / wide + turning
    return a, r, theta, rng.uniform(-7, 7), *map(float, rates)


def draw(region, index):
    rng = random.Random(f"{region} {index}")
    drawn = {
        "a": rng.uniform(-0.99, 0.99),
        "gap": log_uniform(rng, 0.3, 30),
        "theta": rng.uniform(0.2, 2.9),
        "speed": rng.uniform(0.05, 0.9),
        "sideways": 1,
    }
    return list(ORDERS)[index % len(ORDERS)], state_from(rng, **{**drawn, **REGIONS[region](rng)})


def true_derivatives(name, state):
    a, r, theta, *rest = state
    theta, order = theta or 1e-30, ORDERS[name] + 1
    with mp.workdps(90 - int((order + 12) * mp.log10(abs(mp.sin(theta))))):
        at = oracle.State(a, r, theta, *rest)
        found = oracle.functional(name, at, 0, 0, 0, order, **SETTINGS.get(name, {}))
    return np.array(list(found.values()))


def reading(name, state):
    """The worst error, its ratio to the conditioning, and each error over its bar."""
    true = true_derivatives(name, state)
    moved = [
        oracle.nudged(state, steps) for steps in ((0, 1, 1, 0, -1, 1, 0), (0, 0, 0, 1, 1, 0, 1))
    ]
    spread = np.max([np.abs(true_derivatives(name, m) - true).astype(float) for m in moved], axis=0)
    plan = kof.Plan(kof.Functional(name, **SETTINGS.get(name, {})), order=ORDERS[name])
    values, bars = plan.derive_points_with_errors(**dict(zip(COLUMNS, state)))
    true = true.astype(float)
    miss, size = np.abs(values - true[:, :-1]), sizes(true)
    error, conditioning = (miss / size).max(), max((spread[:, :-1] / size).max(), ROUNDING)
    return error, error / conditioning, (miss / (bars + ROUNDING * size)).ravel()


def table_row(label, readings):
    errors, ratios, misses = zip(*readings)
    misses = np.concatenate(misses)
    cells = short(np.median(errors)), short(max(errors)), f"{max(ratios):.0f}", percent(misses <= 1)
    return [label, *cells, f"{misses.max():.1f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--states", type=int, default=28, help="in each region")
    parser.add_argument("--verbose", action="store_true", help="list every case on stderr")
    given = parser.parse_args()
    rows = []
    for region in REGIONS:
        readings = []
        for case in (draw(region, index) for index in range(given.states)):
            readings.append(reading(*case))
            if given.verbose:
                print(*table_row(case, readings[-1:]), file=sys.stderr)
        rows.append(table_row(region, readings))
    print_table(["region", "median", "worst", "ratio", "covered", "worst miss"], rows)


if __name__ == "__main__":
    main()
