"""Modes, fluxes and costly rates from Python."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

ELEMENT_RATES = ["p_dot", "e_dot", "x_dot"]
HOPELESS = {"tolerance": 1e-10, "most_modes": 1e12}  # with the orbit below, a sum of many minutes
ECCENTRIC = 0.99, 3.2, 0.9, 0.7


def peters(p, e):
    """E_dot / q^2, and p_dot and e_dot over q."""
    common = (1 - e * e) ** 1.5 / p**3
    energy = 32 / 5 / p**2 * (1 + 73 / 24 * e**2 + 37 / 96 * e**4)
    return common * np.array(
        [energy, -64 / 5 * (1 + 7 / 8 * e * e), -e / p * (304 + 121 * e * e) / 15]
    )


def test_a_far_orbit_has_peters_fluxes_and_errors_within_the_tolerance(kof):
    found, errors = kof.fluxes_with_errors(kof.Orbit(0.5, 1e6, 0.4, 0.6), tolerance=1e-5)
    assert_allclose([found.E_infinity, found.p_dot, found.e_dot], peters(1e6, 0.4), rtol=3e-5)
    assert abs(found.E_horizon) < 1e-12 * found.E_infinity
    assert 0 < errors.E_infinity <= 1e-5 * found.E_infinity
    assert type(found.l_max) is type(found.modes) is int and found.modes > found.l_max >= 2


def test_a_mode_is_pybhpts(kof, orbit):
    # From pybhpt 1.1.1, by Z. Nasipak.
    mode = kof.modes(orbit, (2, 2, 0, 3))
    assert mode[:4] == (2, 2, 0, 3)
    assert_allclose(mode[4:6], [0.18500279866153124, 2.8970486225658103], rtol=1e-10)
    assert_allclose(mode.Z, -0.004867761801795949 + 0.0015733852859047028j, rtol=1e-8)
    assert_allclose(mode.ZH, -0.003047626539657296 - 0.001951288366283036j, rtol=1e-8)
    assert_allclose(mode[-2:], [6.084823507822865e-05, -7.173026146883848e-07], rtol=2e-8)


def test_modes_keep_the_shape_and_order_of_their_indices(kof, orbit):
    indices = np.array([[(3, -1, 1, -4), (2, 2, 0, 3)]] * 3)
    found = kof.modes(orbit, indices)
    assert_array_equal(np.stack(found[:4], axis=-1), indices)
    assert_allclose(found.Z[2, 1], kof.modes(orbit, (2, 2, 0, 3)).Z, rtol=1e-12)
    assert kof.modes(orbit, []).Z.shape == (0,)


def test_all_the_modes_add_up_to_the_fluxes(kof, orbit):
    found, total = kof.modes(orbit, tolerance=1e-2), kof.fluxes(orbit, tolerance=1e-2)
    assert (len(found.l), found.l.max()) == (total.modes, total.l_max)
    assert_allclose([found.E_infinity.sum(), found.E_horizon.sum()], total[:2], rtol=1e-2)


def test_a_sequence_of_orbits_gives_arrays(kof, orbit):
    orbits, shares = [orbit, kof.Orbit(0, 10, 0, 1), kof.Orbit(0.5, 12, 0.1, -0.5)], []
    many = kof.fluxes(iter(orbits), tolerance=1e-2, threads=2, progress=shares.append)
    assert_array_equal(np.transpose(many), [kof.fluxes(one, tolerance=1e-2) for one in orbits])
    assert many.modes.dtype.kind == "i" and shares == sorted(shares) and shares[-1] == 1
    rates = kof.rates(orbits, "radiation_reaction")
    assert_array_equal(np.transpose(rates), [kof.rates(x, "radiation_reaction") for x in orbits])
    assert kof.rates([], "radiation_reaction").p_dot.shape == (0,)


def test_a_failing_orbit_is_named_and_those_before_it_are_kept(kof, orbit):
    with pytest.raises(kof.Error, match=r"orbit 1: .*most_modes") as caught:
        kof.fluxes([kof.Orbit(0, 1e3, 0, 1), orbit], most_modes=1000)
    assert caught.value.index == 1
    assert_allclose(caught.value.partial.E_infinity, peters(1e3, 0)[:1], rtol=0.01)


@pytest.mark.parametrize("call", ["fluxes", "modes", "rates", "inspiral"])
def test_ctrl_c_stops_a_long_sum(kof, ctrl_c, call):
    orbit, force = kof.Orbit(*ECCENTRIC), kof.Functional("teukolsky", **HOPELESS)
    with ctrl_c():
        if call == "rates":
            kof.rates(orbit, force)
        elif call == "inspiral":
            kof.Inspiral(orbit, force, averaged=True).trajectory(1e5)
        else:
            getattr(kof, call)(orbit, **HOPELESS, threads=2)


def test_an_exception_of_the_progress_function_ends_the_call(kof):
    with pytest.raises(ZeroDivisionError):
        kof.fluxes(kof.Orbit(*ECCENTRIC), **HOPELESS, progress=lambda share: 1 / 0)


def test_a_bar_shows_only_on_a_long_call_and_can_be_used_again(kof, capsys, monkeypatch):
    bar = kof.ProgressBar("sum")
    for seconds in 0.1, 4, 0.1:
        for share in 0, 0.5, 1, 1:
            monkeypatch.setattr("time.monotonic", lambda now=share * seconds: now)
            bar(share)
    half, whole = "#" * 15 + " " * 15, "#" * 30
    assert capsys.readouterr() == ("", f"\rsum [{half}]  50% in 2 s\rsum [{whole}] 100% in 4 s\n")


@pytest.mark.parametrize(
    ("code", "error", "message"),
    [
        ("kof.fluxes(orbit, tolerance=1)", ValueError, "tolerance = 1"),
        ("kof.fluxes(orbit, most_modes=1.5)", TypeError, "most_modes must be an integer"),
        ("kof.fluxes([(0.9, 6, 0.5, 1)])", TypeError, "must be a kof.Orbit"),
        ("kof.modes([orbit])", TypeError, "must be a kof.Orbit"),
        ("kof.modes(orbit, (2, 2, 0))", ValueError, "last axis"),
        ("kof.modes(orbit, (2, 2, 0, 0.5))", ValueError, "0.5 is not an integer"),
        ("kof.modes(orbit, (2, 2, 0, 2**32))", ValueError, "is not an integer of 32 bits"),
        ("kof.modes(orbit, (2, 3, 0, 0))", ValueError, "no mode"),
        ("kof.Inspiral(orbit, 'teukolsky')", ValueError, "averaged"),
    ],
)
def test_bad_input_is_refused_by_name(kof, orbit, code, error, message):
    with pytest.raises(error, match=message):
        eval(code)


def test_the_true_fluxes_are_a_force_with_six_rates(kof):
    orbit, q = kof.Orbit(0.9, 10, 0.1, 0.7), 1e-4
    rates, theirs = kof.rates(orbit, kof.Functional("teukolsky", q=q)), kof.fluxes(orbit)
    carried_off = np.add(theirs[0:6:2], theirs[1:6:2])
    assert_allclose(rates, q / (1 + q) * np.array([*-carried_off, *theirs[6:9]]), rtol=1e-5)


def test_rates_of_the_constants_give_those_of_the_elements(kof, orbit):
    theirs = kof.rates(orbit, "radiation_reaction")
    given = kof.Functional.from_function(lambda at: theirs[:3], ["E_dot", "Lz_dot", "Q_dot"])
    assert_allclose(kof.rates(orbit, given), theirs, rtol=1e-9)


def decay(at):
    return np.array([-1e-6 * at.orbit.p, -2e-6 * at.orbit.e, 1e-7])


def test_costly_rates_drive_an_inspiral_with_few_calls(kof):
    calls, t = [], np.arange(4) * 2e5
    counted = kof.Functional.from_function(
        lambda at: calls.append(0) or decay(at), ELEMENT_RATES, costly=True
    )
    track = kof.Inspiral(kof.Orbit(0.5, 30, 0.5, 0.2), counted, averaged=True).trajectory(t)
    theirs = 30 * np.exp(-1e-6 * t), 0.5 * np.exp(-2e-6 * t), 0.2 + 1e-7 * t
    assert_allclose([track.p, track.e, track.x], theirs, rtol=1e-7)
    assert len(calls) < 200

    stored = pickle.dumps(kof.Functional.from_function(decay, ELEMENT_RATES, costly=True))
    again = kof.Inspiral(kof.Orbit(0.5, 30, 0.5, 0.2), pickle.loads(stored), averaged=True)
    assert_array_equal(again.trajectory(t).w_phi, track.w_phi)


def test_an_exception_in_costly_rates_is_the_cause_of_the_failure(kof, orbit):
    def off_the_table(at):
        raise LookupError("off the table")

    force = kof.Functional.from_function(off_the_table, ELEMENT_RATES, costly=True)
    with pytest.raises(LookupError):
        kof.rates(orbit, force)
    with pytest.raises(kof.InspiralError, match="off the table") as caught:
        kof.Inspiral(orbit, force, averaged=True).trajectory(1e3)
    assert isinstance(caught.value.__cause__, LookupError)
