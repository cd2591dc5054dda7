"""The examples of inspirals."""

import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.mark.usefixtures("with_few")
class TestWithFew:
    def test_its_rates_reproduce_its_trajectory(self, python_example, capsys):
        python_example("few_rates").main()
        change, difference = np.loadtxt(capsys.readouterr().out.splitlines(), usecols=(3, -1)).T
        assert len(change) == 6 and change[0] < -1
        assert np.all(difference < 1e-9 * abs(change))

    def test_a_drag_does_the_same_in_either_code(self, kof, python_example):
        example, (m1, m2, a, p, e, Y) = python_example("few_drag"), (1e6, 10, 0.9, 8.5, 0.5, 0.8)
        seconds, *theirs = example.EMRIInspiral(func=example.DraggedPN5)(m1, m2, a, p, e, Y, T=1.0)
        rates = python_example("few_rates")
        orbit, pn5 = kof.Orbit(a, p, e, kof.y_to_x(a, p, e, Y)), rates.pn5_rates(m1, m2, a)
        t = seconds / ((m1 + m2) * rates.MTSUN_SI)
        ours = kof.Inspiral(orbit, pn5, example.DRAG, averaged=True).trajectory(t)
        Y = ours.Lz / np.sqrt(ours.Lz**2 + ours.Q)
        assert_allclose([ours.p, ours.e, Y], theirs[:3], rtol=1e-9)
        # FEW holds each step to 1e-11 in the phases times the mass ratio, which is 1e-6 rad.
        assert_allclose([ours.w_phi, ours.w_theta, ours.w_r], theirs[3:], rtol=0, atol=2e-5)

    def test_the_drag_script_finds_that_the_inspiral_runs_ahead(self, python_example, capsys):
        python_example("few_drag").main()
        # Newton's circular orbit has p ~ exp(-2 k t), so its phase gains 1.5 k t of the 2e5 rad.
        newtonian = 1.5 * 1e-10 * 6.4e6 * 2.2e5
        assert 1 < float(capsys.readouterr().out.split()[6]) / newtonian < 2

    def test_it_follows_the_true_trajectory_that_kof_gives_it(self, python_example, capsys):
        python_example("few_teukolsky").main()
        lines = capsys.readouterr().out.splitlines()
        ours, theirs, pn5 = (float(line.split()[-1]) for line in lines)
        assert abs(theirs - ours) < 0.01 and abs(pn5 - ours) > 100


@pytest.fixture
def tidal(with_matplotlib, python_example):
    return python_example("tidal_resonance")


def stationary_phase_kick(kof, tidal, track):
    """The largest change in Q, from the resonant harmonic of dQ/dt and the rate of the crossing."""
    orbits = [kof.Orbit(tidal.A, *at) for at in zip(track.p, track.e, track.x)]
    beat = np.array([3 * o.frequencies.omega_r - 2 * o.frequencies.omega_theta for o in orbits])
    at = np.argmin(abs(beat))
    Q_dot = kof.Plan(
        tidal.TIDE.formula + "; let E_dot = fx*vx + fy*vy + fz*vz\n"
        "Q_dot = -2*Sigma*ut*d_dt(nz)*nz*k*(3*(r - 1)^2 + a^2) - 2*(a*nz)^2*E*E_dot",
        method="analytic",
    )
    modes = Q_dot.by_label(Q_dot.spectrum(orbits[at]))["Q_dot"]
    harmonic = modes.coefficient[(modes.m == 0) & (modes.n == 3) & (modes.k == -2)].item()
    return 2 * abs(harmonic) * np.sqrt(2 * np.pi / abs(np.gradient(beat, track.t)[at]))


def test_the_tide_kicks_only_the_osculating_inspiral_and_as_theory_says(kof, tidal):
    pushed, smooth = tidal.with_and_without_tide(tidal.start(), averaged=True)
    assert abs(pushed.phi - smooth.phi).max() < 1e-5
    kicks = []
    for w_r in 0, np.pi / 6:  # the resonant phase, 3 w_r - 2 w_theta, a quarter turn apart
        pushed, plain = tidal.with_and_without_tide(tidal.start(w_r), averaged=False)
        change = pushed.Q - plain.Q
        kicks.append(change[pushed.t > 1.1e6].mean() - change[pushed.t < 3e5].mean())
    assert np.hypot(*kicks) == pytest.approx(stationary_phase_kick(kof, tidal, smooth), rel=0.03)


def test_the_tidal_script_draws_its_picture(tidal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(tidal.__file__, run_name="__main__")
    pixels = pytest.importorskip("matplotlib.image").imread(tmp_path / "resonance.png")
    assert np.mean(pixels[..., 0] != pixels[..., 2]) > 0.02  # only the curves are coloured
