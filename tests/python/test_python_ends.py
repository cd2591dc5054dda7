"""Where inspirals and waveforms end, which way they go, and the memory that they take."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

SUN_SECONDS, YEAR = 4.925490948e-6, 365.256363 * 86400
SHRINK = "p_dot = -1e-5; e_dot = 0; x_dot = 0"
DRAG = "let k = 1e-6; fx = -k*vx; fy = -k*vy; fz = -k*vz"
# A circle that shrinks evenly from p = 10 to 6.006, which takes END seconds.
CIRCLE, UNIT = (1e6, 10, 0, 10, 0, 1, 1, 0), (1e6 + 10) * SUN_SECONDS
EVENLY = {"forces": SHRINK, "radiation_reaction": False, "dt": 1e4}
END = 3.994e5 * UNIT
BOTH_KINDS = pytest.mark.parametrize("averaged", [False, True], ids=["osculating", "averaged"])


def circle_phase(p):
    """The integral of p^-1.5 dt from p = 10."""
    return 2e5 * (p**-0.5 - 10**-0.5)


@pytest.fixture(params=["kludge", "teukolsky"])
def wave_of(kof, request):
    """Both models take these keywords alike."""
    return lambda **keywords: kof.waveform(*CIRCLE, model=request.param, **{**EVENLY, **keywords})


def test_a_stop_has_the_elements_phases_and_state_and_is_still_a_pair(kof):
    stop = kof.Inspiral(kof.Orbit(0, 10, 0, 1), SHRINK, averaged=True).trajectory(1e6).stop
    stop = pickle.loads(pickle.dumps(stop))
    assert tuple(stop) == (pytest.approx(3.994e5), stop.reason)
    assert_allclose([stop.p, stop.e, stop.x, stop.w_phi], [6.006, 0, 1, circle_phase(6.006)])
    assert_allclose(
        stop.state, [[6.006, np.pi / 2, stop.w_phi], [0, 0, 6.006**-1.5]], rtol=1e-9, atol=1e-12
    )


@BOTH_KINDS
def test_an_inspiral_stops_at_a_given_p_or_frequency(kof, averaged):
    orbit = kof.Orbit(0, 10, 0, 1)
    for where in {"stop_p": 9.9}, {"stop_frequency": 9.9**-1.5}:
        inspiral = pickle.loads(pickle.dumps(kof.Inspiral(orbit, DRAG, averaged=averaged, **where)))
        assert inspiral.trajectory([0, 1e6]).stop.p == pytest.approx(9.9, rel=1e-6)


@BOTH_KINDS
def test_falling_times_lead_to_the_state_that_comes_back_to_the_start(kof, orbit, averaged):
    inspiral = kof.Inspiral(orbit, DRAG, averaged=averaged)
    past = inspiral.trajectory([0, -500, -1000])
    assert past.p[-1] > orbit.p + 1e-3 and inspiral.trajectory(1000).p < orbit.p - 1e-3
    state = np.array([past.r, past.theta, past.phi, past.r_dot, past.theta_dot, past.phi_dot])
    again = kof.Inspiral.from_state(0.9, *state[:, -1].reshape(2, 3), DRAG, averaged=averaged)
    assert_allclose(again.trajectory([500, 1000]).r, past.r[1::-1], rtol=1e-7)


def test_a_longest_step_finds_a_very_narrow_band(kof):
    band = "p_dot = -1e-6; x_dot = 0; e_dot = 1e-5*Heaviside(p - 39)*Heaviside(39.01 - p)"
    inspiral = kof.Inspiral(kof.Orbit(0.9, 40, 0.4, 0.7), band, averaged=True, longest_step=2e4)
    assert inspiral.trajectory(2e6).e == pytest.approx(0.5, rel=1e-6)


def test_a_waveform_runs_until_the_end_or_is_padded(kof, wave_of):
    wave, padded = wave_of(T=None), wave_of(T=0.1, pad=True)
    count = int(END // 1e4) + 1
    assert len(wave.t) == count and wave.stop.t == padded.stop.t == pytest.approx(END, rel=1e-6)
    assert_allclose(
        [wave.stop.p, wave.stop.r, wave.stop.w_phi], [6.006] * 2 + [circle_phase(6.006)]
    )
    assert_array_equal(padded.t, np.arange(0, 0.1 * YEAR, 1e4))
    assert_array_equal(np.array(padded)[:, :count], wave)
    assert not padded.plus[count:].any() and not padded.cross[count:].any()
    with pytest.raises(kof.InvalidArgument, match="no length to pad to"):
        wave_of(T=None, pad=True)


def test_a_waveform_stops_at_a_p_or_at_a_frequency_in_hertz(wave_of):
    for where in {"stop_p": 9}, {"stop_hz": 9**-1.5 / (2 * np.pi * UNIT)}:
        assert wave_of(T=None, **where).stop.t == pytest.approx(1e5 * UNIT, rel=1e-7)
    assert wave_of(T=-np.inf, stop_p=11).stop.t == pytest.approx(-1e5 * UNIT, rel=1e-7)


def test_a_waveform_gives_its_trajectory_even_from_a_pickle(wave_of):
    wave = wave_of(T=0.01, Phi_phi0=1)
    for again in wave, pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(wave)))):
        course, p = again.trajectory(), 10 - 1e-5 * wave.t / UNIT
        assert_allclose([course.t, course.p, course.w_phi], [wave.t, p, 1 + circle_phase(p)])
    assert_allclose(wave.trajectory([-UNIT * 1e5, 0, UNIT * 1e5, 2 * END]).p, [11, 10, 9])


def test_a_waveform_pickles_though_its_force_cannot(kof, wave_of):
    rates = kof.Functional.from_function(lambda at: (-1e-5, 0, 0), ["p_dot", "e_dot", "x_dot"])
    wave = wave_of(T=0.001, forces=rates)
    again = pickle.loads(pickle.dumps(wave))
    assert_array_equal(again, wave)
    with pytest.raises(kof.Error, match="only its samples"):
        again.trajectory()


def test_a_waveform_goes_backward_and_takes_any_rising_times(kof, wave_of):
    past, future = wave_of(T=-0.002), wave_of(T=0.002)
    assert_array_equal(past.t, -future.t)
    across = wave_of(t=[-6e4, -1e4, 0, 0, 3e4])
    assert_array_equal(across.plus, [*past.plus[[6, 1]], *future.plus[[0, 0, 3]]])
    assert_array_equal(wave_of(t=[-6e4, -1e4]).plus, across.plus[:2])

    p = 10 + 1e-5 * 6e4 / UNIT
    earlier = (1e6, 10, 0, p, 0, 1, 1, 0)
    model = "teukolsky" if past.path else "kludge"
    again = kof.waveform(*earlier, model=model, T=0.002, Phi_phi0=circle_phase(p), **EVENLY)
    assert_allclose(again.plus, past.plus[::-1], atol=1e-2 * abs(past.plus).max())


@pytest.mark.parametrize("model", ["kludge", "teukolsky"])
def test_p0_for_finds_the_start_of_an_even_shrinking(kof, model):
    settings = {"model": model, "forces": SHRINK, "radiation_reaction": False}
    assert kof.p0_for(1e6, 10, 0, 0, 1, END / YEAR, **settings) == pytest.approx(10, rel=1e-7)
    found = kof.p0_for(1e6, 10, 0, 0, 1, 1e5 * UNIT / YEAR, stop_p=9, **settings)
    assert found == pytest.approx(10, rel=1e-7)


def test_a_waveform_from_p0_for_ends_on_time(kof):
    settings = {"forces": "let k = 1e-8; fx = -k*vx; fy = -k*vy; fz = -k*vz"}
    p0 = kof.p0_for(1e6, 50, 0.9, 0.3, -0.6, 0.5, **settings)
    stop = kof.waveform(1e6, 50, 0.9, p0, 0.3, -0.6, 1, 0, T=None, dt=1e6, **settings).stop
    assert stop.t == pytest.approx(0.5 * YEAR, rel=1e-6) and "separatrix" in stop.reason


def test_progress_rises_to_one_though_the_end_is_not_known(wave_of):
    shares = []
    wave_of(T=None, progress=shares.append)
    assert shares == sorted(shares) and shares[0] < 0.9 and shares[-1] == 1


@pytest.mark.parametrize("keywords", [{"T": 1}, {"T": None}, {"T": 1e4, "dt": 1e-2, "pad": True}])
def test_a_result_that_cannot_fit_is_refused_with_its_size(kof, wave_of, keywords):
    with pytest.raises(kof.TooLarge, match=r"samples.* would take [\d.e+]+ GB"):
        wave_of(**{"dt": 1e-8, **keywords})


MEMORY = """
import kof, numpy as np, tracemalloc
source, many = (1e6, 1e4, 0.9, 10, 0.4, 0.7, 1, 0), np.linspace(0, 1e9, 1000000)
inspiral = kof.Inspiral(kof.Orbit(*source[2:6]), kof.Functional("radiation_reaction", q=0.01))
tracemalloc.start()
for T in 30, 1e5:
    for averaged in False, True:
        print(len(kof.waveform(*source, T=T, averaged=averaged).t))
inspiral.trajectory(many, plan="strain")
print(tracemalloc.get_traced_memory()[1])
"""


def test_memory_follows_the_result(python_shell):
    python_shell.write("memory.py", MEMORY)
    *lengths, peak = map(int, python_shell.run("$PYTHON memory.py").split())
    assert lengths[:2] == lengths[2:] and 12000 < min(lengths) <= max(lengths) < 14000
    assert peak < 5e6
