"""Seeded random formulas against Python's own reading of their text, in arbitrary precision.

The reference has no series arithmetic: it takes values on a very fine grid in Mino time, and then
finite differences.
"""

import random

import numpy as np
import pytest

m = pytest.importorskip("mpmath")

ORDER, GRID, DIGITS, STEP = 4, 11, 260, "1e-20"
ANGLES = 2.1, 0.8, 4.0
LEAVES = (
    "r/7 theta phi/4 nx ny nz x/9 y/9 z/9 vx vy vz ut Sigma/50 Delta/40 a E Lz/3 Q/3 p/6 e xI pi/3 "
    "k 2 0.25 3e-1 sin(theta) cos(theta) sin(phi) cos(phi) cos(2*theta) sin(3*phi-r/9) "
    "sin(theta)**2 (x*x+y*y)/99 (x*vy-y*vx) (nx*vx-ny*vy)"
).split()
# Each keeps its functions within their domains, and its values of a moderate size.
SMALL, POSITIVE, LARGE = "({0})/(2 + ({0})**2)", "(0.5 + ({0})**2)", "(1.5 + ({0})**2)"
FORMS = [
    *["{0} + {1}", "{0} - {1}", "{0}*{1}", "({0})*({1})", "-{0}", "k*{0}", "{0}/3"] * 6,
    *["({0})**2", "({0})**3", "({0})**n", "-({0})**2**1", "({1})/" + POSITIVE] * 2,
    *[POSITIVE + power for power in ("**-2", "**1.5", "**-k", "**e", "**sin({1})")],
    *["d_dt({0})*9", "d_dlambda({0})/9", "d_dtau({0})*9"] * 3,
    *[f"{f}({{0}})" for f in "sin cos atan tanh asinh erf erfc".split()],
    *[f"{f}({SMALL})" for f in "exp expm1 log1p tan sec asin acos atanh sinh cosh sech".split()],
    *[f"{f}({LARGE})" for f in "sqrt cbrt log ln log2 log10 acosh acot asec acsc acoth".split()],
    *[f"{f}(1/{LARGE})" for f in "cot csc coth csch acsch asech".split()],
    *[f"{f}({{0}} - 0.123)" for f in ("abs", "Abs", "sign")],
    *[f"{f}({{0}} + 0.123, {{1}} - 0.321)" for f in "atan2 hypot max min Max Min".split()],
    f"pow({POSITIVE}, 1/3)",
    "2**sin({0})",
]


def random_formula(seed):
    """Pairs of a name and its expression. Those that start with f are components."""
    draw, names = random.Random(seed), []

    def expression(depth):
        if depth == 0:
            return draw.choice(names if names and draw.random() < 0.3 else LEAVES)
        return draw.choice(FORMS).format(expression(depth - 1), expression(draw.randrange(depth)))

    lets = [(f"w{i}", expression(2)) for i in range(2)]
    names += [name for name, _ in lets]
    # The first component goes through all the forms in turn.
    first = FORMS[-1 - seed % len(FORMS)].format(expression(1), expression(1))
    return [*lets, ("f0", first), ("f1", expression(3)), ("f2", expression(1) + " - f0")]


def text_of(statements):
    lines = [f"{'let ' * (name[0] == 'w')}{name} = {value}" for name, value in statements]
    return "parameter k = 0.7; parameter n = 4\n" + "\n".join(lines)


@pytest.fixture(scope="module")
def names(oracle, exact_orbit):
    """What each built-in name is on the grid."""
    with m.workdps(DIGITS):
        r, theta, phi, T = exact_orbit.series(*ANGLES, GRID + 1)
        series = dict(zip("xyz", oracle.harmonic(exact_orbit.a, r, theta, phi)))
        series.update(r=r, theta=theta, phi=phi, T=T)
        step = m.mpf(STEP)
        grid = np.array([j * step for j in range(GRID)])
        known = {k: np.polyval(np.array(f.c[::-1]), grid) for k, f in series.items()}
        r, theta, phi, T = (known[name] for name in ("r", "theta", "phi", "T"))
        functions = "exp expm1 log ln log1p log10 sqrt cbrt erf erfc sign".split()
        for f in "sin cos tan cot sec csc".split():
            functions += [f, f"a{f}", f"{f}h", f"a{f}h"]
        known.update({f: np.frompyfunc(getattr(m, f), 1, 1) for f in functions})
        known.update({f: np.frompyfunc(getattr(m, f), 2, 1) for f in ("atan2", "hypot")})
        sin, cos, o = known["sin"], known["cos"], exact_orbit
        Sigma = r**2 + cos(theta) ** 2 * o.a**2

        def d_dlambda(f):
            return np.append(np.diff(f + 0 * r) / step, m.mpf(0))

        known.update(nx=sin(theta) * cos(phi), ny=sin(theta) * sin(phi), nz=cos(theta))
        known.update({f"v{axis}": d_dlambda(known[axis]) / T for axis in "xyz"})
        known.update(Sigma=Sigma, Delta=r * r - 2 * r + o.a**2, ut=T / Sigma, pow=pow)
        constants = dict(a=o.a, E=o.E, Lz=o.L, Q=o.Q, p=o.p, e=o.e, xI=o.x, pi=+m.pi, k=0.7, n=4)
        known.update({name: 0 * r + value for name, value in constants.items()})
        known.update(abs=abs, Abs=abs, max=np.maximum, Max=np.maximum, min=np.minimum)
        known.update(Min=np.minimum, log2=lambda f: known["log"](f) / m.log(2), d_dlambda=d_dlambda)
        known.update(d_dt=lambda f: d_dlambda(f) / T, d_dtau=lambda f: d_dlambda(f) / Sigma)
        return known


def reference(statements, names, wrt):
    known, rows = dict(names), []
    with m.workdps(DIGITS):
        for name, value in statements:
            known[name] = f = eval(value, known) + 0 * known["r"]
            for _ in range(ORDER + 1 if name[0] == "f" else 0):
                rows.append(float(f[0]))
                f = known[f"d_d{wrt}"](f)
    return np.reshape(rows, (-1, ORDER + 1))


@pytest.mark.parametrize("seed", range(len(FORMS)))
def test_a_random_formula_has_the_derivatives_of_its_text(kof, orbit, names, seed):
    statements, wrt = random_formula(seed), ("t", "lambda", "tau")[seed % 3]
    wanted = reference(statements, names, wrt)
    # Powers are spelled both ways.
    text = text_of(statements).replace("**", "^" if seed % 2 else "**")
    got = kof.Plan(text, order=ORDER, wrt=wrt).derive(orbit, phases=ANGLES)
    # A derivative may cancel, so its scale is also that of the others, at the orbit's pace.
    pace = (3.0 if wrt == "lambda" else 0.05) ** np.arange(ORDER + 1)
    scale = np.maximum(1, np.max(abs(wanted) / pace, axis=1, keepdims=True)) * pace
    assert np.max(abs(got - wanted) / scale) < 1e-12, text
    values = kof.Plan(text).derive(orbit, phases=[ANGLES] * 19)
    assert np.max(abs(values[:, :, 0] - wanted[:, 0]) / scale[:, 0]) < 1e-12, text


def test_what_is_inferred_of_a_random_formula_is_true(kof, orbit):
    azimuths = np.array([(2.1, 0.8, phi) for phi in np.arange(256) * np.pi / 128])
    claims = 0
    for seed in range(1500):
        statements = random_formula(seed)
        f = kof.Functional(text_of([*statements[:2], ("f", statements[2 + seed % 2][1])]))
        plan, claimed = kof.Plan(f), f._descriptor()
        values = plan.derive(orbit, phases=azimuths)[:, 0, 0]
        noise = 1e-11 * max(1, np.max(abs(values)))
        for motion, moved in enumerate([(0.3, 0.8, 0), (2.1, 2.9, 0), (2.1, 0.8, 7)]):
            if not claimed.depends & 1 << motion:
                assert abs(plan.derive(orbit, phases=moved).item() - values[0]) < noise, f.formula
        if claimed.max_m:
            beyond = np.fft.rfft(values)[claimed.max_m + 1 :] / len(values)
            assert np.max(abs(beyond)) < noise, f.formula
        claims += claimed.max_m > 0 or claimed.depends < 7
    assert claims > 750
