"""The estimators with automatic settings against the exact method, on seeded random orbits.

An error is that of the worst component, relative to the size of the derivative at that point.
"covered" is the share of all estimates whose error bar reaches the exact value, and "bar" is the
median of error bar over error.
"""

import argparse
import math
import random
from typing import NamedTuple

import kof
import numpy as np
from study_tools import (
    above_separatrix,
    angles,
    log_uniform,
    percent,
    print_table,
    short,
    sizes,
    watching,
)

METHODS = ("mino-fit", "t-fit", "analytic")
NAMES = ("r_cos_theta", "mass_quadrupole", "current_quadrupole", "mass_octupole")
PAPER = (0.9, 6, 0.5, math.sqrt(3) / 2)
POINTS = 8  # on each orbit


class Trial(NamedTuple):
    """Estimates at one point. The arrays are [component, order], relative to the order's size."""

    error: np.ndarray
    bar: np.ndarray
    warned: bool


def trial(estimate, warned, exact):
    """`exact` goes one order further than the estimate."""
    size = sizes(exact)
    return Trial(np.abs(estimate.values - exact[:, :-1]) / size, estimate.errors / size, warned)


def random_orbit(rng, eccentricities):
    a, x = rng.uniform(-0.99, 0.99), rng.uniform(-1, 1)
    elements = above_separatrix(a, rng.uniform(*eccentricities), x, log_uniform(rng, 0.02, 5))
    return kof.Orbit(*elements, start=angles(rng))


def random_times(rng, orbit, count):
    """Mino times, since equal steps in t would seldom meet an eccentric orbit's periapsis."""
    return [rng.uniform(-1, 1) * 2 * math.pi / orbit.frequencies.upsilon_r for _ in range(count)]


def trials_on(orbit, times, name, order, **settings):
    plan = kof.Plan(name, order=order, **settings)
    exact = kof.Plan(name, order=order + 1).derive(orbit, lam=times)
    return [
        trial(*watching(plan.derive_with_errors, orbit, lam=lam), true)
        for lam, true in zip(times, exact)
    ]


def random_trials(orbits, eccentricities, order, **settings):
    """Every method meets the same orbits and points."""
    rng, found = random.Random(str(eccentricities)), []
    for index in range(orbits):
        orbit, name = random_orbit(rng, eccentricities), NAMES[index % len(NAMES)]
        found += trials_on(orbit, random_times(rng, orbit, POINTS), name, order, **settings)
    return found


def spread(trials, order):
    """The median and the worst error of one order."""
    errors = [t.error[:, order].max() for t in trials]
    return f"{short(np.median(errors))} / {short(max(errors))}"


def honesty(trials, first_order=1):
    error = np.concatenate([t.error[:, first_order:].ravel() for t in trials])
    bar = np.concatenate([t.bar[:, first_order:].ravel() for t in trials])
    return percent(error <= bar), f"{np.median(bar[error > 0] / error[error > 0]):.0f}"


def errors_table(orbits):
    orders, rows = (2, 4, 6, 8, 12), []
    for method in METHODS:
        for band in ((0, 0.5), (0.5, 0.8), (0.8, 0.95)):
            trials = random_trials(orbits, band, max(orders), method=method)
            errors = [spread(trials, order) for order in orders]
            rows.append([method, "{} to {}".format(*band), *errors, *honesty(trials)])
    return ["method", "e", *(f"order {order}" for order in orders), "covered", "bar"], rows


def warnings_table(orbits):
    """Calls by their worst true error, and how many of them were warned of."""
    edges, rows = (0, 1e-6, 1e-3, 0.1, 1, math.inf), []
    for method in METHODS:
        trials = [
            found
            for order in (4, 8, 12, 16, 20)
            for found in random_trials(orbits, (0, 0.9), order, method=method)
        ]
        bins = [
            [t.warned for t in trials if low <= t.error.max() < high]
            for low, high in zip(edges, edges[1:])
        ]
        rows.append([method, *(f"{sum(flags)} of {len(flags)}" for flags in bins)])
    return ["method", "below 1e-6", "to 1e-3", "to 0.1", "to 1", "above 1"], rows


def paper_table(orbits):
    """The Mino fit on the paper's orbits, each with `orbits` random starts."""
    rows = []
    for name, elements, order, fit_from in (
        ("r_cos_theta", PAPER, 6, 0),
        ("r_cos_theta", (0.9, 6, 0.8, 0.97), 6, 0),
        ("r_cos_theta", (0.9, 6, 0.8, 0.26), 6, 0),
        ("mass_quadrupole", PAPER, 6, 0),
        ("mass_quadrupole", PAPER, 8, 2),
    ):
        rng, trials = random.Random(0), []
        for _ in range(orbits):
            orbit = kof.Orbit(*elements, start=angles(rng))
            times = random_times(rng, orbit, POINTS)
            trials += trials_on(orbit, times, name, order, method="mino-fit", fit_from=fit_from)
        shape = (f"{value:.3g}" for value in elements[2:])
        rows.append([name, *shape, order, fit_from, spread(trials, order)])
    return ["functional", "e", "x", "order", "fit from", "error"], rows


def from_samples(orbits, order, per_period, noise, joint):
    """Samples evenly spaced in t over four polar periods, estimated at one time near the middle.

    The noise is Gaussian, relative to the root mean square of the values and of the rates.
    """
    rng, scatter, found = random.Random(0), np.random.default_rng(0), []
    for index in range(orbits):
        orbit, name = random_orbit(rng, (0, 0.5)), NAMES[index % len(NAMES)]
        period = 2 * math.pi / orbit.frequencies.omega_theta
        times, at = np.linspace(-2, 2, 4 * per_period + 1) * period, rng.uniform(-0.5, 0.5) * period
        f = kof.Plan(name, order=1).derive(orbit, times)
        f += noise * np.sqrt(np.mean(f**2, axis=(0, 1))) * scatter.standard_normal(f.shape)
        rates = f[..., 1] if joint else None
        result = watching(kof.fit, orbit, times, f[..., 0], at, order=order, rates=rates)
        found.append(trial(*result, kof.Plan(name, order=order + 1).derive(orbit, at)))
    return found


def joint_table(orbits):
    order, sources = 6, {}
    sources["plugin"] = [
        random_trials(orbits, (0, 0.5), order, method="mino-fit", joint=joint)
        for joint in (False, True)
    ]
    for per_period, noise in ((1000, 0), (100, 0), (25, 0), (200, 1e-10), (200, 1e-6)):
        label = f"{per_period} samples a period" + (f", noise {short(noise)}" if noise else "")
        sources[label] = [
            from_samples(orbits, order, per_period, noise, joint) for joint in (False, True)
        ]
    rows = []
    for label, (plain, joint) in sources.items():
        gains = [p.error[:, order].max() / j.error[:, order].max() for p, j in zip(plain, joint)]
        both = (cell for side in (plain, joint) for cell in (spread(side, order), honesty(side)[0]))
        rows.append([label, *both, f"{np.median(gains):.0f}"])
    return ["source", "values alone", "covered", "joint", "joint covered", "median gain"], rows


def printed(form):
    return np.vectorize(lambda value: float(format(value, form)))


def flaws_table(orbits):
    """Imperfect samples of r cos(theta) over three polar periods, at random times among them."""
    order, rows = 2, []
    for label, count, change in (
        ("none", 3001, {}),
        ("ten gaps of 0.05 periods", 3001, {"keep": lambda u: (10 * u + 0.5) % 1 > 1 / 6}),
        ("25 bursts a period, 10% filled", 30001, {"keep": lambda u: 75 * u % 1 < 0.1}),
        ("single precision", 3001, {"value": np.float32}),
        ("six digits", 3001, {"value": printed(".6g")}),
        ("three decimals", 3001, {"value": printed(".3f")}),
        ("three decimals", 100001, {"value": lambda f: f.round(3)}),
        ("times to three decimals", 3001, {"time": printed(".3f")}),
    ):
        rng, trials = random.Random(0), []
        for _ in range(orbits):
            orbit, u = random_orbit(rng, (0, 0.5)), np.linspace(0, 1, count)
            u = u[change["keep"](u)] if "keep" in change else u
            times = u * 6 * math.pi / orbit.frequencies.omega_theta
            f = kof.Plan("r_cos_theta", order=0).derive(orbit, times)[..., 0]
            samples = change.get("time", np.array)(times), change.get("value", np.array)(f)
            for at in (rng.uniform(0.1, 0.9) * times[-1] for _ in range(POINTS // 2)):
                exact = kof.Plan("r_cos_theta", order=order + 1).derive(orbit, at)
                trials.append(trial(*watching(kof.fit, orbit, *samples, at, order=order), exact))
        rows.append([label, count, spread(trials, order), *honesty(trials, 0)])
    return ["flaw", "grid", "order 2", "covered", "bar"], rows


TABLES = {
    "errors": errors_table,
    "warnings": warnings_table,
    "paper": paper_table,
    "joint": joint_table,
    "flaws": flaws_table,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--orbits", type=int, default=40, help="for each row (40)")
    given = parser.parse_args()
    print_table(*TABLES[given.table](given.orbits))


if __name__ == "__main__":
    main()
