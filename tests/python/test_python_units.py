"""astropy's quantities are converted or refused, and never lose their units in silence."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

u = pytest.importorskip("astropy.units")
Column = pytest.importorskip("astropy.table").Column
Masked = pytest.importorskip("astropy.utils.masked").Masked

# D is a degree and ONE a pure number, first as units and then as plain factors.
ANGLES = [
    "plan.derive(kof.Orbit(0.5 * ONE, 9, 0.5, 0.5, start=[10, 20, 30] * D), [1, 2] * ONE)",
    "plan.derive(kof.Orbit(0.5, 9, 0.5, 0.5, t_start=(10 * D, 1, 30 * D)), 0)",
    "plan.derive(kof.Orbit.from_state(0.5, [9, 60 * D, 5 * D], [0, 0.1 * D, 2.3 * D]), 3)",
    "plan.derive(orbit, phases=np.float32([[10, 20, 30]]) * D)",
    "plan.derive(orbit, phases=[[10, 20, 30] * D, [1, 2, 3] * ONE])",
    "plan.derive_points(a=0, p=9 * ONE, e=0.1, x=1, w_r=[10, 20] * D, w_theta=0, w_phi=5 * D)",
    "kof.Plan(kof.Functional('strain', theta=40 * D)).derive(orbit, 1)",
    "kof.Plan(kof.Functional.from_function(lambda at: at.r * D), method='exact').derive(orbit, 1)",
    "kof.Plan(kof.Functional.trace(lambda at: [at.phi + 30 * D, 5 * D], 'u v'.split()))"
    ".derive(orbit, 1)",
    "kof.Inspiral.from_state(0, (9, 60 * D, 0), (0, 0, 1 * D)).trajectory([0, 9] * ONE).r",
    "kof.fit(orbit, t, orbit.trajectory(t).theta * D, 20, order=1, depends=['r', 'theta']).values",
]
REFUSED = [
    ("plan.derive(orbit, [1, 2] * u.s)", "t has the unit s"),
    ("plan.derive(orbit, [[1, 2] * u.s])", "t has the unit s"),
    ("plan.derive(orbit, Column([1, 2], unit='s'))", "t has the unit s"),
    ("plan.derive(orbit, Masked([1, 2] * u.one, mask=[0, 1]))", "masked"),
    ("plan.derive(orbit, lam=1 * u.deg)", "lam has the unit deg"),
    ("plan.derive(orbit, phases=[1, 2, 3] * u.m)", "must be an angle"),
    ("plan.derive(orbit, 0, out=np.zeros((3, 1)) * u.m)", "without a unit"),
    ("plan.derive_points(a=0, p=9, e=0, x=60 * u.deg, psi=0, chi=0, phi=0)", "x has the unit deg"),
    ("kof.Orbit(0, 9 * u.km, 0, 1)", "p has the unit km"),
    ("kof.Orbit.from_state(0, [9, 1, 0] * u.rad, [0, 0, 0.04])", r"position\[0\] has the unit"),
    ("kof.Orbit.from_state(0, [9, 1, 0], [0, 0, 0.04 * u.rad / u.s])", "velocity has the unit"),
    ("kof.Functional('strain', distance=1 * u.Gpc)", "distance has the unit Gpc"),
    ("kof.Plan(kof.Functional.from_function(lambda at: at.r * u.m)).derive(orbit, 0)", "unit m"),
    ("kof.Functional.trace(lambda at: at.r * (2 * u.m))", "unit m"),
    ("kof.Functional.trace(lambda at: (2 * u.m) * at.r)", "unit m"),
    ("kof.fit(orbit, t, t * u.km, 5, order=1)", "values has the unit km"),
    ("kof.Inspiral(orbit).trajectory([0, 1] * u.yr)", "t has the unit yr"),
    ("kof.waveform(1e6 * u.s, 10, 0, 9, 0, 1, 0, 0)", "m1 has the unit s, but must be a mass"),
    ("kof.waveform(1e6, 10, 0, 9, 0, 1, 0, 0, T=1 * u.one)", "T has no dimension"),
]


@pytest.fixture
def names(kof, orbit):
    plan = kof.Plan("harmonic_position")
    return {**globals(), "kof": kof, "orbit": orbit, "plan": plan, "t": np.arange(80) / 2}


@pytest.mark.parametrize("code", ANGLES)
def test_angles_become_radians(names, code):
    ours = eval(code, {**names, "D": u.deg, "ONE": u.one})
    theirs = eval(code, {**names, "D": np.array(np.pi / 180), "ONE": np.array(1)})
    assert type(ours) is np.ndarray
    assert_allclose(ours, theirs, rtol=1e-6)


@pytest.mark.parametrize(("code", "message"), REFUSED)
def test_other_units_are_refused_by_name(names, code, message):
    with pytest.raises((names["kof"].InvalidArgument, TypeError), match=message):
        eval(code, names)


def test_a_ratio_of_units_is_worked_out(kof):
    assert kof.Orbit(90 * u.percent, 9 * u.km / u.m, 0, 1).constants[:2] == (0.9, 9000)


def test_a_masked_quantity_is_a_gap_in_a_fit(kof, orbit):
    t = np.arange(80) / 2
    values = Masked(np.where(t == 7, 1e9, orbit.trajectory(t).r) * u.one, mask=t == 7)
    with pytest.warns(RuntimeWarning, match="left out 1 of 80"):
        found = kof.fit(orbit, t, values, 7, order=0, depends="r").values
    assert_allclose(found, orbit.trajectory(7).r, rtol=1e-6)


def test_the_waveform_takes_any_physical_units(kof):
    m1, p0 = (1e6 * u.Msun).to("kg"), 8.5 * (1e6 + 10) * 1.476625038 * u.km
    settings = {"dist": 500 * u.Mpc, "T": 1 * u.hour, "dt": 1 * u.min, "Phi_r0": 90 * u.deg}
    ours = kof.waveform(m1, 10 * u.Msun, 0.9, p0, 0.5, 0.8, 45 * u.deg, 1 * u.rad, **settings)
    settings = {"dist": 0.5, "T": 3601 / 31558149.76, "dt": 60, "Phi_r0": np.pi / 2}
    theirs = kof.waveform(1e6, 10, 0.9, 8.5, 0.5, 0.8, np.pi / 4, 1, **settings)
    assert list(ours.t) == list(range(0, 3601, 60))
    assert_allclose(ours[1:], theirs[1:], atol=1e-7 * abs(theirs.plus).max())
