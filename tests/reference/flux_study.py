"""Makes the tables of docs/teukolsky.md.

`errors` compares the fluxes and their error estimates with far tighter sums. Those take every mode
in wide boxes, to rounding and on doubled grids, and get Q and the rates of the elements from the
arbitrary-precision orbit. `force` compares `radiation_reaction` with the true fluxes.
"""

import argparse
import itertools
import math
import sys

import kof
import mpmath
import numpy as np
import oracle
import study_tools as tools

NAMES = kof.Fluxes._fields[:9]

# The reference costs about a hundred times the sum that it checks. So a tolerance that needs more
# modes than this is loosened.
AFFORDABLE_MODES = 60000

# The reference ends when its own tail in l is this share of the error, and then adds that tail.
LAST_TAIL = 0.03

# The relative rounding of the reference's amplitudes.
ROUNDING = 3e-15


def tiny(rng, least):
    return tools.log_uniform(rng, least, 0.1)


def ordinary(rng):
    margin = tools.log_uniform(rng, 0.1, 5)
    return [rng.uniform(-0.95, 0.95), rng.uniform(0, 0.7), rng.uniform(-1, 1), margin]


def varied(**choices):
    """A region: ordinary orbits, but for some of a, e, x and the margin from the separatrix."""

    def draw(rng):
        values = dict(zip(("a", "e", "x", "margin"), ordinary(rng)))
        values.update({name: choose(rng) for name, choose in choices.items()})
        return tools.above_separatrix(**values)

    return draw


def resonant(rng):
    a, e, x, _ = ordinary(rng)
    return a, kof.resonance(a, e, x, 2, 3), e, x


def flat(rng):
    return tools.sign(rng) * rng.choice((1, 1 - tiny(rng, 1e-16)))


def extreme(rng):
    return tools.sign(rng) * rng.choice((0.99, 0.999))


def close(rng):
    return rng.choice((1e-3, tiny(rng, 1e-3)))


REGIONS = {
    "ordinary": varied(),
    "a = 0": varied(a=lambda _: 0.0),
    "spin 0.99 or 0.999": varied(a=extreme),
    "e below 0.1, or 0": varied(e=lambda rng: rng.choice((0, 1, 1, 1)) * tiny(rng, 1e-9)),
    "e from 0.7 to 0.9": varied(e=lambda rng: min(rng.uniform(0.7, 1), 0.9)),
    "equatorial, or nearly": varied(x=flat),
    "polar, or nearly": varied(x=lambda rng: rng.choice((-1, 0, 1)) * tiny(rng, 1e-9)),
    "on the 2:3 resonance": resonant,
    "p up to 1e6": varied(margin=lambda rng: tools.log_uniform(rng, 10, 1e5)),
    "0.1% to 10% from the separatrix": varied(margin=close),
    "that, at spin 0.99 or 0.999 and equatorial": varied(a=extreme, x=tools.sign, margin=close),
    "that, at e = 0.9 and equatorial": varied(e=lambda _: 0.9, x=tools.sign, margin=close),
}


def carter_charges(orbit):
    """What a mode's Q flux is over its F / omega, for each unit of m, omega and k."""
    with mpmath.workdps(oracle.QUADRATURE_DIGITS):
        period, _, phi = orbit._polar(2 * mpmath.pi)
        z2 = mpmath.quad(
            lambda chi: orbit.zm2 * mpmath.cos(chi) ** 2 / orbit.dchi(chi), [0, mpmath.pi / 2]
        )
        of_m = phi / period - orbit.L if orbit.zm2 else 0
        of_omega = -(orbit.a**2) * orbit.E * 4 * z2 / period
        return [float(2 * charge) for charge in (of_m, of_omega, 2 * mpmath.pi / period)]


def rates_by_constants(orbit):
    """The derivatives of p, e and x by E, Lz and Q. A circular orbit stays so."""
    step, columns = mpmath.mpf(10) ** -30, []
    for i in range(3):
        moved = [orbit.p, orbit.e**2, orbit.x]
        moved[i] += -step if i == 2 and orbit.x > 0.5 else step
        other = oracle.Orbit(orbit.a, moved[0], mpmath.sqrt(moved[1]), moved[2], near=orbit)
        change = moved[i] - (orbit.p, orbit.e**2, orbit.x)[i]
        columns.append([(getattr(other, c) - getattr(orbit, c)) / change for c in "ELQ"])
    inverse = np.array((mpmath.matrix(columns).T ** -1).tolist(), dtype=float)
    inverse[1] *= 0.5 / float(orbit.e) if orbit.e else 0
    if not orbit.zm2:
        inverse[2] = 0
    return inverse


def widened(values, least, share=0):
    spare = least + int(share * np.ptp(values))
    return values.min() - spare, values.max() + spare


def box(orbit, listed, degree):
    """The modes of one l with omega > 0, in a box around those that kof took for the nearest l."""
    sense, taken = (-1 if orbit.x < 0 else 1), listed.l[listed.omega > 0]
    near = min(degree, taken.max())
    chosen = (np.abs(listed.l - near) <= 1) & (listed.omega > 0)
    k, n, beyond = listed.k[chosen], listed.n[chosen], degree - near
    ks, js = widened(k, 2 + beyond), widened(k + sense * listed.m[chosen] + beyond, 2)
    ns = widened(n * degree // near, 3, 0.2) if orbit.e else (0, 0)
    ks = ks if abs(orbit.x) < 1 else (0, 0)
    rows = [
        (degree, m, k)
        for m in range(-degree, degree + 1)
        for k in range(ks[0], ks[1] + 1)
        if js[0] <= k + sense * m <= js[1]
    ]
    indices = np.array([(*row, n) for row in rows for n in range(ns[0], ns[1] + 1)])
    rates = orbit.frequencies
    omega = indices[:, 1:] @ [rates.omega_phi, rates.omega_theta, rates.omega_r]
    return indices[omega > -1e-9 * rates.omega_theta]


def horizon_quanta(a, modes):
    """F / omega, which stays finite as omega vanishes."""
    omega, m, eigenvalue, width = modes.omega, modes.m, modes.eigenvalue, 2 + 2 * (1 - a * a) ** 0.5
    P, eps, c = omega - m * a / width, (1 - a * a) ** 0.5 / (2 * width), a * omega
    C2 = ((eigenvalue + 2) ** 2 + 4 * c * (m - c)) * (eigenvalue**2 + 36 * c * (m - c))
    C2 += 48 * c * (2 * eigenvalue + 3) * (2 * c - m) + 144 * omega**2 * (1 - a * a)
    alpha = 256 * width**5 * P * (P * P + 4 * eps * eps) * (P * P + 16 * eps * eps) / C2
    return alpha * np.abs(modes.ZH) ** 2 / (4 * math.pi)


def shell(orbit, indices, carter):
    """The six fluxes of these modes and their mirror images, and the same without signs."""
    modes = kof.modes(orbit, indices)
    omega = modes.omega
    far = np.divide(modes.E_infinity, omega, out=np.zeros_like(omega), where=omega != 0)
    quanta = np.array([far, horizon_quanta(orbit.a, modes)]) * (1 + np.sign(omega))
    charges = np.array([omega, modes.m, carter @ np.array([modes.m, omega, modes.k])])
    return (charges @ quanta.T).ravel(), (np.abs(charges) @ np.abs(quanta.T)).ravel()


def reference(orbit, tolerance, errors):
    """The nine values, and their own rounding."""
    exact = oracle.Orbit(orbit.a, orbit.p, orbit.e, orbit.x)
    carter, jacobian = np.array(carter_charges(exact)), rates_by_constants(exact)
    spread = np.vstack([np.eye(6), -np.repeat(jacobian, 2, axis=1)])
    listed, total, size, before = kof.modes(orbit, tolerance=tolerance), 0, 0, None
    for degree in itertools.count(2):
        signed, unsigned = shell(orbit, box(orbit, listed, degree), carter)
        total, size = total + signed, size + unsigned
        if degree > listed.l.max():
            ratio = np.divide(unsigned, before, out=np.zeros(6), where=before > 0).clip(0, 0.95)
            tail = spread @ (signed * ratio / (1 - ratio))
            tilt = math.sqrt(float(exact.zm2)) or 1
            rounding = ROUNDING * np.abs(spread) @ (size / [1, 1, 1, 1, tilt, tilt])
            if np.all(np.abs(tail) <= LAST_TAIL * errors + rounding):
                return spread @ total + tail, rounding
        before = unsigned


def affordable(orbit, tolerance):
    while True:
        limit = AFFORDABLE_MODES if tolerance < 1e-2 else 0
        try:
            return tolerance, *kof.fluxes_with_errors(orbit, tolerance=tolerance, most_modes=limit)
        except kof.Error as refusal:
            if not limit or "most_modes" not in str(refusal):
                raise
        tolerance = min(10 * tolerance, 1e-2)


def scales(orbit, found):
    """What the tolerance is relative to. That of Lz lacks the polar action, and so is left out."""
    pace = abs(found.p_dot) / orbit.p
    of_fluxes = np.repeat([found.E_infinity, math.inf, abs(found.Q_infinity)], 2)
    return np.array([*of_fluxes, pace * orbit.p, pace * orbit.e, pace * (1 - orbit.x**2)])


def check_orbit(elements, tolerance):
    """The tolerance used, and the true errors over their estimates and over that tolerance."""
    orbit = kof.Orbit(*elements)
    tolerance, found, errors = affordable(orbit, tolerance)
    errors = np.array(errors[:9])
    wanted, rounding = reference(orbit, tolerance, errors)
    missed, allowed = np.abs(np.array(found[:9]) - wanted), tolerance * scales(orbit, found)
    known = (errors > 0) & (rounding < 0.1 * errors)
    covered = np.where(known, missed / np.where(known, errors, 1), np.nan)
    if np.nanmax(covered) > 1:
        print(
            np.array(elements).tolist(),
            tolerance,
            dict(zip(NAMES, covered.round(2).tolist())),
            file=sys.stderr,
        )
    return tolerance, covered[known], (missed / np.where(known, allowed, np.inf)).max()


def summary(name, results):
    tolerances, covered, worst = zip(*results)
    covered = np.concatenate(covered)
    cells = [tools.short(min(tolerances)), f"{max(worst):.2f}", f"{covered.max():.2f}"]
    shares = [tools.percent(covered <= 1), tools.percent(covered < 1 / 30)]
    return [name, len(results), *cells, f"{np.median(covered):.2f}", *shares]


def error_table(count, seed, only):
    rows, everything = [], []
    for index, (name, draw) in enumerate(REGIONS.items()):
        if only in name:
            rng = np.random.default_rng([seed, index])
            results = [check_orbit(draw(rng), 10.0 ** -rng.integers(2, 11)) for _ in range(count)]
            rows.append(summary(name, results))
            everything += results
    header = ["region", "orbits", "tightest tolerance", "worst error / tolerance"]
    header += ["worst error / estimate", "its median", "covered", "30 times too large"]
    tools.print_table(header, [*rows, summary("all", everything)])


FORCE_ORBITS = [
    (0, 100, 0, 1),
    (0.9, 20, 0.3, 0.5),
    (0, 10, 0, 1),
    (0.5, 10, 0.3, -0.5),
    (0.95, 7, 0, 0.5),
    (0.9, 6, 0, 1),
    (0.9, 12, 0.5, -1),
    (0.9, 6, 0.1, 0.766),
    (0, 10, 0.5, 1),
    (0.9, 6, 0.5, 1),
    (0.9, 6, 0.5, 0.866),
]


def force_table():
    rows = []
    for elements in FORCE_ORBITS:
        orbit = kof.Orbit(*elements)
        true = kof.rates(orbit, kof.Functional("teukolsky", tolerance=1e-5))
        ours = kof.rates(orbit, "radiation_reaction")
        papers = kof.rates(orbit, kof.Functional("radiation_reaction", odd_sign=-1))
        ratios = [ours.E_dot / true.E_dot, ours.Lz_dot / true.Lz_dot]
        ratios += [ours.Q_dot / true.Q_dot if abs(orbit.x) < 1 else None, papers.E_dot / true.E_dot]
        cells = ["" if ratio is None else f"{ratio:.3f}" for ratio in ratios]
        rows.append([", ".join(map(str, elements)), *cells])
    tools.print_table(["a, p, e, x", "E_dot", "Lz_dot", "Q_dot", "E_dot with `odd_sign=-1`"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["errors", "force"])
    parser.add_argument("--orbits", type=int, default=25, help="in each region")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--regions", default="", help="only those whose name has this text")
    given = parser.parse_args()
    if given.table == "force":
        force_table()
    else:
        error_table(given.orbits, given.seed, given.regions)
