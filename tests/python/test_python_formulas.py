"""Formulas and traced functions in Python, and the examples of formulas."""

import contextlib
import math
import pickle

import numpy as np
import pytest

TIMES = np.linspace(0, 300, 7)
VIEW = np.array([0.6, 0.0, 0.8])


def test_a_formula_is_taken_as_text_and_as_a_file(kof, orbit, expected, tmp_path):
    text = "parameter name = 1\r\nf = name*r*cos(theta)"
    path = tmp_path / "a=1 height.kof"
    path.write_text(text, encoding="utf-8-sig")
    made = kof.Functional.from_formula(text, name=2)
    copied = pickle.loads(pickle.dumps(made))
    got = kof.Plan(text, path, str(path), made, copied, order=6).derive(orbit, 20)
    wanted = np.outer([1, 1, 1, 2, 2], expected("r_cos_theta", 20, 6))
    assert got == pytest.approx(wanted, rel=1e-12, abs=0)
    assert kof.Functional(path).name == "a_1_height" and made.formula == text
    path.write_text("f = r\ng = 2r")
    with pytest.raises(kof.InvalidArgument, match=r"height.kof: line 2.*\n  g = 2r\n {7}\^"):
        kof.Functional(path)
    with pytest.raises(kof.InvalidArgument, match="null"):
        kof.Functional("f = r\0 + 1")
    with pytest.raises(kof.Error, match=r"cannot read absent\.kof"):
        kof.Functional("absent.kof")


def test_a_rate_that_reads_the_coordinate_x_is_warned_of(kof):
    with pytest.warns(RuntimeWarning, match="xI") as caught:
        kof.Functional("p_dot = 0; e_dot = 0; x_dot = -1e-6*x")
    assert [warning.filename for warning in caught] == [__file__]


def stacked(at):
    position, v = np.array([at.x, at.y, at.z]), at.velocity
    spin = np.cross(position, np.stack([v.x, v.y, v.z]), axis=0)
    return VIEW @ spin / np.linalg.norm(position, axis=0), np.sum(VIEW[:, None] * position, axis=0)


def dotted(at):
    if not hasattr(np, "vecdot"):
        pytest.skip("vecdot came with NumPy 2")
    position = np.stack([at.x, at.y, at.z])
    depth = np.einsum("i,ij->j", VIEW, position)
    return np.vecdot(position, position, axis=0) + np.vecdot(position.T, VIEW) * depth


def summed(at):
    total = np.zeros_like(at.r)
    for n in range(4):
        total += (-at.nz) ** n / np.float64(n + 1) + np.sqrt(np.ones_like(at.r))
    return total


@pytest.mark.parametrize(
    "function, labels",
    [
        (lambda at: at.r * np.cos(at.theta) - 2**-at.nx, ["r"]),
        (lambda at: np.arctan2(1, at.r) * np.sqrt(at.orbit.Q) + at.orbit.x * at.x, "_0"),
        (lambda at: [at.velocity.phi * at.dt_dlambda, -(at.r**-0.5) / at.orbit.E], ["x", "y"]),
        (lambda at: np.hypot(at.ny, 2) + abs(-at.r) * np.tanh(np.arcsin(at.nz)), ["f"]),
        (stacked, ["spin", "depth"]),
        (summed, ["f"]),
        (lambda at: np.mean(np.stack([at.x, at.y]), axis=0), ["f"]),
        (lambda at: np.std(np.stack([at.x, at.y, at.r]), axis=0, ddof=1), ["f"]),
        (lambda at: np.stack([at.x, at.y, at.r], axis=1).var(axis=1), ["f"]),
        (lambda at: np.mean([at.x, at.y], axis=0) + np.std([at.x, at.r], axis=0), ["f"]),
        (lambda at: np.average(np.stack([at.x, at.y]), axis=0, weights=[1, 3]), ["f"]),
        (lambda at: np.nanmean(np.stack([at.x, at.y]), 0) * np.ptp(np.stack([at.x, at.r]), 0), "f"),
        (dotted, ["f"]),
        (lambda at: np.hypot(np.maximum(np.stack([at.x, at.y]), 0.5), 2), ["x", "y"]),
        (lambda at: [r * np.exp(nz) for r, nz in zip(at.r, at.nz)], ["f"]),
    ],
)
def test_a_trace_gives_what_the_function_itself_gives(kof, orbit, function, labels):
    traced = pickle.loads(pickle.dumps(kof.Functional.trace(function, labels)))
    exact = kof.Plan(traced, order=1, method="exact").derive(orbit, TIMES)
    plain = kof.Plan(kof.Functional.from_function(function, labels), method="exact")
    before, now, after = (plain.derive(orbit, TIMES + h)[..., 0] for h in (-1e-4, 0, 1e-4))
    assert exact[..., 0] == pytest.approx(now, rel=1e-13, abs=1e-14)
    assert exact[..., 1] == pytest.approx((after - before) / 2e-4, rel=1e-6, abs=1e-8)


def hiding(at):
    with contextlib.suppress(Exception):
        if at.r[0] > 5:
            return at.z
    return at.r


def accumulating(at):
    total = np.zeros(len(at.r))
    total += at.r
    return total


@pytest.mark.parametrize(
    "function, reason",
    [
        (lambda at: np.where(at.r > 5, at.r, 0), "branches"),
        (lambda at: at.r if at.orbit.a else at.z, "branches"),
        (lambda at: at.r if at.orbit.e == 0 else at.z, "branches"),
        (lambda at: at.r if np.any(at.z) else at.z, "branches"),
        (lambda at: [max(r, 5) for r in at.r], "branches"),
        (lambda at: np.clip(at.r, 4, 5), "branches"),
        (hiding, "branches"),
        (lambda at: at.r * math.sqrt(at.orbit.p), "plain number"),
        (accumulating, "plain number"),
        (lambda at: at.r - np.mean(at.r), "other points"),
        (lambda at: at.r[::-1], "other points"),
        (lambda at: at.r * np.arange(len(at.r)), "other points"),
        (lambda at: np.floor(at.r), "numpy.floor"),
        (lambda at: np.exp(1j * at.phi).real, "real number"),
        (lambda at: [at.r, at.z], "labels"),
    ],
)
def test_what_a_trace_cannot_follow_is_refused(kof, function, reason):
    with pytest.raises(kof.InvalidArgument, match=reason):
        kof.Functional.trace(function)


def test_what_sympy_prints_is_accepted(kof, orbit):
    sympy = pytest.importorskip("sympy")
    r, theta, phi = symbols = sympy.symbols("r theta phi", real=True)
    f = sympy.sqrt(r**2 + sympy.cos(theta) ** 2) ** -3 * sympy.cot(theta) * sympy.sin(phi / 3)
    f += 1e-7 * abs(r - 5) + sympy.asinh(r) * sympy.exp(-sympy.pi / r) + sympy.Max(r, 6, 9 * phi)
    at = orbit.trajectory(20)
    for g in (f, (f - sympy.Max(r, 6, 9 * phi)).diff(r).diff(theta), sympy.Abs(r - 9).diff(r)):
        wanted = float(g.subs(dict(zip(symbols, map(float, (at.r, at.theta, at.phi))))))
        assert kof.Plan(f"f = {g}").derive(orbit, 20).item() == pytest.approx(wanted, rel=1e-12)


def test_the_examples_meet_closed_forms_on_a_circular_orbit(kof, source):
    a, r = 0.9, 7.0
    circle = kof.Orbit(a, r, 0, 1)

    def values(name):
        return kof.Plan(source / f"examples/formulas/{name}.kof").derive(circle, 0)[:, 0]

    delta, norm = r * r - 2 * r + a * a, r * r - 3 * r + 2 * a * r**0.5
    tides = np.array([1 - 3 * delta / norm, 3 * delta / norm - 2, 1]) / r**3
    squares = sum(tides**2)
    assert values("tidal") == pytest.approx([squares, squares - 6 / r**6, sum(tides**3)], 1e-12, 0)
    speed = (r * r - 2 * a * r**0.5 + a * a) / (delta**0.5 * (r**1.5 + a))
    assert values("redshift") == pytest.approx([(r * norm) ** 0.5 / (r**1.5 + a), speed], 1e-12, 0)
    assert values("curvature") == pytest.approx([48 / r**6, 0], 1e-12, 1e-20)
    drag = 1e-6 * (r / 10) ** -1.5 * np.hypot(r - 1, a) / (r**1.5 + a)
    assert np.linalg.norm(values("drag")) == pytest.approx(drag, 1e-12, 0)
