"""Rates and inspirals from Python."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

DRAG = "parameter k = 1e-6; fx = -k*vx; fy = -k*vy; fz = -k*vz"
FORCE, ELEMENT_RATES = ["fx", "fy", "fz"], ["p_dot", "e_dot", "x_dot"]
BOTH_KINDS = pytest.mark.parametrize("averaged", [False, True], ids=["osculating", "averaged"])


def drag(at):
    return -1e-6 * np.array([at.velocity.x, at.velocity.y, at.velocity.z])


def test_a_far_orbit_has_peters_rates(kof):
    q, p, e = 1e-6, 1e6, 0.4
    rates = kof.rates(kof.Orbit(0.5, p, e, 0.6), kof.Functional("radiation_reaction", q=q))
    common = -q * (1 - e * e) ** 1.5 / p**3
    theirs = common * np.array([64 / 5 * (1 + 7 / 8 * e * e), e / p * (304 + 121 * e * e) / 15])
    assert_allclose([rates.p_dot, rates.e_dot], theirs, rtol=1e-4)
    assert rates.E_dot == pytest.approx(
        common * 32 / 5 / p**2 * (1 + 73 / 24 * e**2 + 37 / 96 * e**4), rel=1e-4, abs=0
    )


def test_forces_of_every_kind_add(kof, orbit):
    one = kof.Plan("Lz_dot = -1e-6*(x*vy - y*vx)").average(orbit).values.item()
    kinds = DRAG, kof.Functional.from_function(drag, FORCE), kof.Functional.trace(drag, FORCE)
    rates, errors = kof.rates_with_errors(orbit, *kinds)
    assert rates.Lz_dot == pytest.approx(3 * one, rel=1e-10, abs=0)
    assert 0 < errors.Lz_dot < 1e-8 * abs(one)


@BOTH_KINDS
def test_without_a_force_the_body_stays_on_its_geodesic(kof, averaged):
    orbit, t = kof.Orbit(0.7, 11, 0.4, -0.5, start=(1, 2, 3)), np.linspace(0, 2000, 50)
    plan = kof.Plan("harmonic_position", "strain", order=2)
    track = kof.Inspiral(orbit, averaged=averaged).trajectory(t, plan=plan)
    theirs = {**orbit.constants._asdict(), **orbit.states(t)._asdict(), "t": t}
    for name in "t p e x E Lz Q r theta phi r_dot theta_dot phi_dot".split():
        assert_allclose(getattr(track, name), theirs[name], rtol=1e-7, atol=1e-8, err_msg=name)
    assert_allclose(track.values, plan.derive(orbit, t), rtol=1e-5, atol=1e-11)
    assert_array_equal(track.by_label["cross"], track.values[:, 4])
    assert track.stop is None and np.isnan(track.w_r).all() != averaged


@BOTH_KINDS
def test_a_python_function_drives_as_its_formula_does(kof, orbit, averaged):
    ours, theirs = (
        kof.Inspiral(orbit, force, averaged=averaged).trajectory([500, 1000])
        for force in (kof.Functional.from_function(drag, FORCE, max_m=1), DRAG)
    )
    assert_allclose([ours.p, ours.phi], [theirs.p, theirs.phi], rtol=1e-9)
    assert ours.p[-1] < orbit.p - 1e-3


def test_a_python_function_gives_the_rates_of_the_elements(kof):
    def decay(at):
        return np.outer([-1e-6 * at.orbit.p, -2e-6 * at.orbit.e, 1e-7], np.ones_like(at.r))

    source, t = kof.Functional.from_function(decay, ELEMENT_RATES, depends="r"), np.arange(4) * 2e5
    track = kof.Inspiral(kof.Orbit(0.5, 30, 0.5, 0.2), source, averaged=True).trajectory(t)
    theirs = 30 * np.exp(-1e-6 * t), 0.5 * np.exp(-2e-6 * t), 0.2 + 1e-7 * t
    assert_allclose([track.p, track.e, track.x], theirs, rtol=1e-9)


@BOTH_KINDS
def test_results_depend_neither_on_earlier_calls_nor_on_threads(kof, orbit, averaged):
    t, inspiral = np.linspace(0, 2e4, 3001), kof.Inspiral(orbit, DRAG, averaged=averaged)
    whole = inspiral.derive("strain", t).values
    parts = [slice(0, 7), slice(6, 2000), slice(2500, None), slice(100, 900, 3), slice(0, 0)] * 2
    with ThreadPoolExecutor(3) as pool:
        for mapping in map, pool.map:
            found = mapping(lambda part: inspiral.derive("strain", t[part]).values, parts)
            for part, values in zip(parts, found):
                assert_array_equal(values, whole[part])


def test_a_later_call_goes_on_without_starting_again(kof, orbit):
    calls = []
    counted = kof.Functional.from_function(lambda at: calls.append(0) or drag(at), FORCE)
    inspiral = kof.Inspiral(orbit, counted)
    inspiral.trajectory(2000)
    first = len(calls)
    inspiral.trajectory(2100)
    assert first < len(calls) < 1.3 * first


def test_a_radial_fall_ends_at_the_horizon_and_keeps_its_rows(kof):
    def clock(r):  # of a fall from rest at infinity, in Schwarzschild
        root = np.sqrt(r / 2)
        return -4 / 3 * root**3 - 4 * root + 2 * np.log((root + 1) / (root - 1))

    fall = kof.Inspiral.from_state(0, (8, 1, 0), (-0.75 * 0.5, 0, 0))
    track = fall.trajectory(np.arange(1000))
    assert_allclose(clock(track.r) - clock(8), track.t, atol=1e-5)
    assert "horizon" in track.stop.reason and track.t[-1] <= track.stop.t < track.t[-1] + 1
    assert len(fall.trajectory(1e3).t) == 0 and fall.trajectory(track.t).stop is None


def test_an_averaged_inspiral_ends_at_the_separatrix(kof):
    shrink = "p_dot = -1e-5; e_dot = 0; x_dot = 0"
    inspiral = kof.Inspiral(kof.Orbit(0, 10, 0.5, 1), shrink, averaged=True)
    strain = inspiral.derive("strain", np.arange(10) * 1e5)
    assert strain.values.shape == (3, 2, 1) and list(strain.t) == [0, 1e5, 2e5]
    assert "separatrix" in strain.stop.reason
    assert strain.stop.t == pytest.approx((10 - 7 * 1.001) / 1e-5)


@BOTH_KINDS
@pytest.mark.parametrize("raises", [False, True])
def test_a_failing_force_gives_the_rows_so_far_the_time_and_the_cause(kof, orbit, averaged, raises):
    def fails_inside(at):
        if at.orbit.p < 5.99 and raises:
            raise LookupError("off the table")
        return drag(at) * (np.nan if at.orbit.p < 5.99 else 1)

    t, force = np.arange(400) * 5.0, kof.Functional.from_function(fails_inside, FORCE, max_m=1)
    whole = kof.Inspiral(orbit, DRAG, averaged=averaged).trajectory(t)
    with pytest.raises(kof.InspiralError, match="off the table" if raises else "finite") as caught:
        kof.Inspiral(orbit, force, averaged=averaged).trajectory(t)
    partial = pickle.loads(pickle.dumps(caught.value)).partial
    assert isinstance(caught.value.__cause__, LookupError) == raises
    assert partial.stop.t <= t[np.argmax(whole.p < 5.99)] and partial.stop.reason in str(
        caught.value
    )
    assert len(partial.t) == np.argmax(whole.p < 5.99)
    assert_allclose(partial.phi, whole.phi[: len(partial.t)], rtol=1e-8)


def test_an_exception_that_the_points_did_not_cause_is_never_stepped_around(kof, orbit):
    calls = []

    def times_out(at):
        calls.append(0)
        if len(calls) == 500:
            raise TimeoutError
        return drag(at)

    with pytest.raises(kof.InspiralError, match="TimeoutError"):
        kof.Inspiral(orbit, kof.Functional.from_function(times_out, FORCE)).trajectory(2000)


def root(at):
    return [math.sqrt(10 - r) for r in at.r]


@pytest.mark.parametrize("in_python", [False, True])
def test_a_failing_plan_gives_the_rows_before_it(kof, orbit, in_python):
    f = kof.Functional.from_function(root) if in_python else "f = sqrt(10 - r)"
    t = np.arange(200.0)
    with pytest.raises(kof.InspiralError, match="ValueError" if in_python else "finite") as caught:
        kof.Inspiral(orbit).derive(f, t)
    partial, r = caught.value.partial, orbit.trajectory(t).r
    assert len(partial.t) == partial.stop.t == np.argmax(r > 10)
    assert_allclose(partial.by_label["f"][:, 0], np.sqrt(10 - r[: len(partial.t)]), rtol=1e-6)


def test_ctrl_c_stops_a_run_of_hours(kof, orbit, ctrl_c):
    inspiral = kof.Inspiral(orbit)
    with ctrl_c():
        inspiral.trajectory(1e11)
    assert_allclose(inspiral.trajectory(100).r, orbit.trajectory(100).r, rtol=1e-8)


def test_progress_rises_to_one_even_between_two_times(kof, orbit):
    shares = []
    kof.Inspiral(orbit).trajectory([0, 1e4], progress=shares.append)
    assert len(set(shares)) > 3 and shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1


def test_a_force_too_rough_for_the_tolerance_is_warned_of(kof, orbit):
    rough = "let k = 1e-7*abs(r - 7); fx = -k*vx; fy = -k*vy; fz = -k*vz"
    with pytest.warns(RuntimeWarning, match="too rough") as caught:
        kof.Inspiral(orbit, rough, averaged=True, tolerance=1e-13).trajectory(10)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("code", "error", "message"),
    [
        ("kof.rates(orbit, 'strain')", ValueError, "no force"),
        ("kof.rates(orbit, drag)", TypeError, "from_function"),
        ("kof.rates(DRAG)", TypeError, "must be a kof.Orbit"),
        ("kof.Inspiral(DRAG)", TypeError, "must be a kof.Orbit"),
        ("kof.Inspiral(orbit, 'p_dot=0; e_dot=0; x_dot=0')", ValueError, "averaged"),
        ("kof.Inspiral(orbit, tolerance=1)", ValueError, "tolerance = 1"),
        ("kof.Inspiral.from_state(0, (9, 1, 0), (2, 0, 0))", ValueError, "light"),
        ("kof.Inspiral(orbit).trajectory([*range(99), 5])", ValueError, "must not decrease"),
        ("kof.Inspiral(orbit).trajectory([-1, 0])", ValueError, "must not increase"),
        ("kof.Inspiral(orbit).trajectory([0, 1, -1])", ValueError, "must not decrease"),
        ("kof.Inspiral(orbit, longest_step=-1)", ValueError, "longest_step = -1"),
        ("kof.Inspiral(orbit).trajectory([0, 1e999])", ValueError, "inf is not finite"),
        ("kof.Inspiral(orbit).trajectory([[0, 1]])", ValueError, "one list"),
        ("kof.Inspiral(orbit).trajectory(1, progress=True)", TypeError, "callable"),
        ("kof.Inspiral(orbit).trajectory(1).by_label['r']", KeyError, "no component"),
    ],
)
def test_bad_input_is_refused_by_name(kof, orbit, code, error, message):
    with pytest.raises(error, match=message):
        eval(code, {**globals(), "kof": kof, "orbit": orbit})


def test_a_python_force_may_have_constant_components(kof):
    orbit = kof.Orbit(0.9, 8, 0.3, 0.5)
    ours = kof.Functional.from_function(lambda at: (0, 0.0, -1e-6 * at.velocity.z), FORCE)
    wanted = kof.rates(orbit, "fx = 0; fy = 0; fz = -1e-6*vz")
    assert kof.rates(orbit, ours).Q_dot == pytest.approx(wanted.Q_dot, rel=1e-12, abs=0)
    with pytest.raises(TypeError, match="separate arguments"):
        kof.rates(orbit, [ours, ours])
