"""The true waveform, and the path that is kept to make more of them."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

SUN_SECONDS, YEAR = 4.925490948e-6, 365.256363 * 86400
ELEMENTS, LOOSE = (0.9, 10, 0.15, 0.8), {"tolerance": 1e-4, "lost_power": 1e-3}
SAMPLING = {"T": 0.05, "dt": 5e3}
DRAG = "let k = 1e-9; fx = -k*vx; fy = -k*vy; fz = -k*vz"


def distance(ours, theirs):
    return np.linalg.norm(np.subtract(ours, theirs)) / np.linalg.norm(theirs)


@pytest.fixture(scope="module")
def path(kof):
    return kof.WavePath(*ELEMENTS, **LOOSE)


def test_far_out_it_is_the_kludge(kof):
    source = 1e6, 1e5, 0.5, 1e4, 0.3, -0.6, 1, 2
    settings = {"T": 3, "dt": 1e6, "dist": 2, "Phi_r0": 1, "Phi_theta0": 2, "Phi_phi0": 3}
    true = kof.waveform(*source, model="teukolsky", lost_power=1e-8, **settings)
    assert distance(true[1:], kof.waveform(*source, **settings)[1:]) < 1e-3


def test_it_follows_the_inspiral_under_the_true_fluxes_and_other_forces(kof):
    m1, m2 = 1e6, 100
    wave = kof.waveform(
        m1, m2, *ELEMENTS, 1, 0, model="teukolsky", forces=DRAG, **LOOSE, **SAMPLING
    )
    nu = m1 * m2 / (m1 + m2) ** 2
    fluxes = kof.Functional("teukolsky", q=nu / (1 - nu), tolerance=1e-4)
    inspiral = kof.Inspiral(kof.Orbit(*ELEMENTS), fluxes, DRAG, averaged=True)
    ours, theirs = wave.trajectory(), inspiral.trajectory(wave.t / ((m1 + m2) * SUN_SECONDS))
    for name in ours._fields[1:]:
        assert_allclose(getattr(ours, name), getattr(theirs, name), rtol=1e-6, err_msg=name)


def test_a_kept_path_gives_what_a_new_one_does_for_any_masses_phases_and_observer(kof, path):
    path.extend(1e6, 200, T=0.05)
    for masses, view in [((1e6, 10), (1, 0)), ((3e5, 5), (2.5, 4))]:
        settings = {"Phi_r0": view[0], "Phi_phi0": 2, "dist": 3, **SAMPLING}
        new = kof.waveform(*masses, *ELEMENTS, *view, model="teukolsky", **LOOSE, **settings)
        assert_array_equal(path.waveform(*masses, *view, **settings), new)
        assert_array_equal(new.path.waveform(*masses, *view, **settings), new)
    sky = 1, 0.8, 2, 0.5, 1, 0.1, 0.2, 0.3
    assert_array_equal(
        path.sky_waveform(1e6, 10, *sky, **SAMPLING),
        kof.sky_waveform(1e6, 10, *ELEMENTS, *sky, **SAMPLING, **LOOSE),
    )


def test_threads_may_share_a_path(kof, path):
    shared = kof.WavePath(*ELEMENTS, **LOOSE, threads=2)
    with ThreadPoolExecutor(3) as pool:
        waves = pool.map(lambda m2: shared.waveform(1e6, m2, 1, 0, **SAMPLING), [10, 200, 50])
    for m2, wave in zip([10, 200, 50], waves):
        assert_array_equal(wave, path.waveform(1e6, m2, 1, 0, **SAMPLING))


calls = []


def shrink(at):
    calls.append(0)
    return -1e-6, 0, 0


def test_a_pickle_holds_the_numbers_and_can_go_further(kof):
    force = kof.Functional.from_function(shrink, ["p_dot", "e_dot", "x_dot"])
    path = kof.WavePath(0, 12, 0, 1, forces=force, masses=(1e6, 10), **LOOSE)
    future, past = (path.waveform(1e6, 10, 1, 0, T=T, dt=1e4) for T in (0.01, -0.01))
    again = pickle.loads(pickle.dumps(path))
    calls.clear()
    assert_array_equal(again.waveform(1e6, 10, 1, 0, T=0.01, dt=1e4), future)
    assert_array_equal(again.waveform(1e6, 10, 1, 0, T=-0.01, dt=1e4), past)
    assert not calls
    ends = [one.waveform(1e6, 10, 1, 0, T=None, dt=1e5) for one in (path, again)]
    assert_array_equal(*ends)
    assert "separatrix" in ends[1].stop.reason


def test_a_path_that_has_found_nothing_yet_copies_and_shows_itself(kof):
    recipe = "kof.WavePath(a=0.0, p0=12.0, e0=0.0, x0=1.0, lost_power=0.01, stop_p=11.0)"
    again = copy.deepcopy(eval(recipe))
    assert repr(again) == recipe
    assert again.trajectory(1e6, 10, [0, 1e12]).p == pytest.approx([12])


def test_a_path_with_other_forces_holds_for_one_ratio_of_the_masses(kof):
    with pytest.raises(kof.InvalidArgument, match="needs masses"):
        kof.WavePath(0, 12, 0, 1, forces=DRAG)
    path = kof.WavePath(0, 12, 0, 1, forces=DRAG, masses=(1e6, 10), **LOOSE)
    light, heavy = path.trajectory(1e6, 10, 1e6), path.trajectory(3e6, 30, 3e6)
    assert_allclose(light[1:], heavy[1:], rtol=1e-13)
    with pytest.raises(kof.InvalidArgument, match="holds only for 1e-05"):
        path.waveform(1e6, 20, 1, 0)


@pytest.mark.parametrize("name", ["m1", "a", "p0", "e0", "x0"])
def test_central_differences_agree_at_steps_a_hundredfold_apart(kof, name):
    source = dict(zip(["m1", "m2", "a", "p0", "e0", "x0"], (1e6, 100, *ELEMENTS)))

    def wave(change):
        moved = {**source, name: source[name] * (1 + change)}
        return kof.waveform(**moved, theta=1, phi=0, model="teukolsky", **LOOSE, **SAMPLING).plus

    wide, narrow = ((wave(step) - wave(-step)) / step for step in (1e-7, 1e-9))
    assert distance(narrow, wide) < 1e-3


def test_p0_for_times_the_end_under_the_true_fluxes(kof):
    settings = {"model": "teukolsky", "tolerance": 1e-4}
    p0 = kof.p0_for(1e6, 30, 0.5, 0.1, 1, 0.25, **settings)
    wave = kof.waveform(1e6, 30, 0.5, p0, 0.1, 1, 1, 0, T=None, dt=1e5, lost_power=1e-2, **settings)
    assert wave.stop.t == pytest.approx(0.25 * YEAR, rel=1e-4)
    assert wave.stop.p == pytest.approx(1.001 * kof.separatrix(0.5, wave.stop.e, 1))


def test_ctrl_c_stops_the_path_and_the_sum_and_spoils_nothing(kof, path, ctrl_c):
    with ctrl_c():
        kof.waveform(1e6, 10, 0.99, 4, 0.8, 0.7, 1, 0, model="teukolsky", tolerance=1e-9)
    interrupted = kof.WavePath(*ELEMENTS, **LOOSE)
    for after in 0.01, 0.5:
        with ctrl_c(after):
            interrupted.waveform(1e6, 10, 1, 0, T=0.05, dt=0.05)
    assert_array_equal(*(one.waveform(1e6, 10, 1, 0, **SAMPLING) for one in (interrupted, path)))


def test_a_failure_keeps_the_waveform_so_far(kof):
    def ends_at_eleven(at):
        if at.orbit.p < 11:
            raise LookupError("off the table")
        return -1e-5, 0, 0

    force = kof.Functional.from_function(ends_at_eleven, ["p_dot", "e_dot", "x_dot"])
    settings = {"model": "teukolsky", "forces": force, "radiation_reaction": False, "dt": 1e3}
    with pytest.raises(kof.InspiralError, match="off the table") as caught:
        kof.waveform(1e6, 10, 0, 12, 0, 1, 1, 0, **settings)
    partial = caught.value.partial
    assert isinstance(caught.value.__cause__, LookupError)
    assert partial.t[-1] <= partial.stop.t <= 1e5 * 1.00002e6 * SUN_SECONDS and partial.plus.any()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"averaged": False}, "needs an averaged inspiral"),
        ({"lost_power": 1}, "lost_power = 1"),
        ({"tolerance": 1}, "tolerance = 1"),
        ({"t": [0, 2, 1]}, "must not decrease"),
        ({"Phi_r0": np.nan}, "nan"),
        ({"model": "kludge", "lost_power": 1e-3}, "belong to"),
    ],
)
def test_bad_input_is_refused_by_name(kof, keywords, message):
    with pytest.raises(kof.InvalidArgument, match=message):
        kof.waveform(1e6, 10, *ELEMENTS, 1, 0, **{"model": "teukolsky", **keywords})
