"""Velocities, proper frequencies, Y and resonances, against the reference and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

ORBITS = [
    (0.9, 6, 0.5, 0.866),
    (0.9, 12, 0.7, -0.6),
    (-0.99, 3, 0.2, -0.8),
    (0.999, 1.6, 0.1, 0.95),
    (0.5, 9, 0.999, 1e-6),
    (0.7, 1e4, 0, -1),
]


@pytest.fixture(params=ORBITS, ids=str)
def both(request, kof, oracle):
    return kof.Orbit(*request.param), oracle.Orbit(*request.param)


def test_velocities_are_those_of_the_reference(both, oracle):
    orbit, exact = both
    lam = np.linspace(0.05, 9, 150) / orbit.frequencies.upsilon_r
    at, states = orbit.trajectory(lam=lam), np.array(orbit.states(lam=lam))
    assert np.array_equal(states[:3], at[2:5])
    for i in 0, 70, 149:
        r, theta, phi, T = exact.series(at.psi[i], at.chi[i], at.phi[i], 2)
        sigma = r.c[0] ** 2 + (exact.a * oracle.m.cos(theta.c[0])) ** 2
        rates = np.array([r.c[1], theta.c[1], phi.c[1]])
        wanted = [*rates / T.c[0], T.c[0] / sigma, *rates / sigma]
        assert_allclose(states[3:, i], np.array(wanted, dtype=float), rtol=1e-11, atol=1e-30)


@pytest.mark.parametrize("x", [0, 1e-200, -1e-200, 1e-140, -1e-9])
@pytest.mark.parametrize("chi", [0, np.pi, -np.pi, 2 * np.pi, 1e-12])
def test_a_state_on_the_axis_gives_the_same_motion_back(kof, x, chi):
    orbit, plan = (
        kof.Orbit(0.9, 8, 0.3, x, start=(1, chi, 2)),
        kof.Plan("harmonic_position", order=3),
    )
    for t in [0], [0, 0, 1]:
        state = dict(zip(kof.States._fields[:6], orbit.states(t)))
        # Beside the south pole, a double holds the distance from it only to 2e-16.
        tolerance = 1e-6 if x == -1e-9 and abs(chi) == np.pi else 1e-13
        assert_allclose(plan.derive_points(a=0.9, **state), plan.derive(orbit, t), atol=tolerance)


def test_proper_frequencies_are_those_of_a_quadrature(both, oracle):
    orbit, exact = both
    m = oracle.m

    def mean(f, rate):
        cuts = [m.pi * cut for cut in (0, 0.5, 0.9, 0.99, 1)]
        return m.quad(lambda s: f(s) / rate(s), cuts) / m.quad(lambda s: 1 / rate(s), cuts)

    with m.workdps(20):
        sigma = mean(lambda psi: exact.r(psi) ** 2, exact.dpsi)
        sigma += exact.a**2 * exact.zm2 * mean(lambda chi: m.cos(chi) ** 2, exact.dchi)
    wanted = [upsilon / sigma for upsilon in exact.frequencies()[:3]] + [sigma]
    assert_allclose(orbit.proper_frequencies, np.array(wanted, dtype=float), rtol=1e-14)
    assert len(orbit.frequencies) == 7


@pytest.mark.parametrize("gap, e", [(2.0**-40, 0.5), (4, 1 - 2.0**-50), (2.0**-40, 1 - 2.0**-30)])
def test_the_proper_period_holds_at_the_edges_of_the_domain(kof, oracle, gap, e):
    m, p = oracle.m, 6 + 2 * e + gap
    P, E = m.mpf(p), m.mpf(e)

    def dtau(psi):  # Darwin's, for a = 0
        return (
            P**1.5
            * m.sqrt((P - 3 - E * E) / (P - 6 - 2 * E * m.cos(psi)))
            / (1 + E * m.cos(psi)) ** 2
        )

    near = [m.mpf(10) ** -k for k in range(9, -1, -1)]
    period = 2 * m.quad(dtau, [0, *near, *(m.pi - s for s in reversed(near)), m.pi])
    # Beside the separatrix, long double leaves 1e-19 / gap in the logarithm that the period is.
    tolerance = 1e-7 if gap < 1 else 1e-14
    ours = kof.Orbit(0, p, e, 0.3).proper_frequencies.proper_r
    assert ours == pytest.approx(float(2 * m.pi / period), rel=tolerance, abs=0)


def test_y_goes_both_ways(kof, both, oracle):
    orbit, exact = both
    a, p, e, x = orbit.constants[:4]
    Y = float(exact.L / oracle.m.sqrt(exact.L**2 + exact.Q))
    assert kof.x_to_y(a, p, e, x) == pytest.approx(Y, rel=5e-16, abs=0)
    assert kof.y_to_x(a, p, e, Y) == pytest.approx(x, rel=5e-16, abs=0)


def random_shapes(count):
    """Spin, e and x, crowded toward their ends."""
    random = np.random.default_rng(11)
    sizes = 1 - 10 ** random.uniform(-6, 0, (count, 3))
    sizes = np.where(random.random((count, 3)) < 0.5, sizes, random.random((count, 3)))
    return (
        sizes * np.c_[random.choice([-1, 1], count), np.ones(count), random.choice([-1, 1], count)]
    )


def test_y_finds_x_right_up_to_the_separatrix(kof):
    for i, (a, e, x) in enumerate(random_shapes(400)):
        p = kof.separatrix(a, e, x) * (1 + 10.0 ** -(i % 10))
        assert kof.y_to_x(a, p, e, kof.x_to_y(a, p, e, x)) == pytest.approx(x, rel=1e-15, abs=0)
    assert [kof.y_to_x(0.9, 12, 0.1, Y) for Y in (-1, 0, 1)] == [-1, 0, 1]


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda kof: kof.y_to_x(0.9, 6, 0.5, -0.5), "separatrix for a = 0.9, e = 0.5, Y = -0.5"),
        (lambda kof: kof.y_to_x(0.9, 4, 0.5, 0.2), "separatrix"),
        (lambda kof: kof.y_to_x(0.9, 4, 0.5, 0), "separatrix"),
        (lambda kof: kof.y_to_x(0.9, 2, 0.5, 1), "separatrix"),
        (lambda kof: kof.y_to_x(0.9, 9, 0.5, np.nan), "Y = nan is outside"),
        (lambda kof: kof.y_to_x(0.9, 9, 1, 0.5), "eccentricity"),
        (lambda kof: kof.x_to_y(1.1, 9, 0.5, 0.5), "spin"),
        (lambda kof: kof.resonance(0.9, 0.5, 0.5, 3, 2), "the radial frequency is the smaller"),
        (lambda kof: kof.resonance(0.9, 0.5, 0.5, -2, -3), "both are positive"),
        (lambda kof: kof.resonance(0.9, 0.5, 0.5, 1, 100), "within rounding of the separatrix"),
        (lambda kof: kof.resonance(0.9, 0.5, 0.5, 1, 1 + 1e-14), "beyond the limit"),
        (lambda kof: kof.resonance(0.9, 0.5, 2, 1, 2), "x = 2"),
        (lambda kof: kof.Orbit(0, 10, 0, 1).states(np.inf), "t = inf"),
    ],
)
def test_what_no_orbit_has_is_refused(kof, call, cause):
    with pytest.raises(kof.InvalidArgument, match=cause):
        call(kof)


@pytest.mark.parametrize("radial, polar", [(1, 2), (2, 3), (1, 50), (999, 1000)])
def test_a_circular_schwarzschild_resonance_has_its_closed_form(kof, radial, polar):
    wanted = 6 * polar**2 / (polar**2 - radial**2)
    assert kof.resonance(0, 0, 0.3, radial, polar) == pytest.approx(wanted, rel=1e-15)


@pytest.mark.parametrize("a, e, x", [(0.9, 0.3, 0.94), (0.9, 0.7, -0.5), (-0.99, 0.95, -1)])
def test_a_resonant_orbit_has_the_ratio_in_the_reference(kof, oracle, a, e, x):
    radial, polar, *_ = oracle.Orbit(a, kof.resonance(a, e, x, 2, 3), e, x).frequencies()
    assert float(radial / polar) == pytest.approx(2 / 3, rel=1e-14)


def test_every_orbit_is_the_only_one_with_its_ratio(kof):
    for i, (a, e, x) in enumerate(random_shapes(300)):
        p = kof.separatrix(a, e, x) * (1 + 10.0 ** (1 - i % 5))
        radial, polar, *_ = kof.Orbit(a, p, e, x).frequencies
        assert kof.resonance(a, e, x, radial, polar) == pytest.approx(p, rel=1e-13)
