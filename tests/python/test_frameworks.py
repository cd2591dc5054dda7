"""The examples that join kof to KerrGeoPy and to FastEMRIWaveforms."""

import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.mark.parametrize(
    "elements",
    [(0.9, 6, 0.5, 0.866), (0.7, 13, 0.8, -0.4), (-0.5, 11, 0.2, 0.6), (0, 9, 0.3, 0.5)],
)
@pytest.mark.parametrize("phases", [(0, 0, 0, 0), (10, 1, 2, 3), (-5, -8, 11, -20)])
def test_a_kerrgeopy_orbit_has_the_same_positions(python_example, elements, phases):
    theirs = pytest.importorskip("kerrgeopy").StableOrbit(*elements, initial_phases=phases)
    orbit, q_t0 = python_example("kerrgeopy_orbit").from_kerrgeopy(theirs)
    lam = np.linspace(-5, 20, 50)
    t, *position = (function(lam) for function in theirs.trajectory())
    assert_allclose(orbit.trajectory(lam=lam).t + q_t0, t, rtol=1e-11, atol=1e-10)
    assert_allclose(orbit.trajectory(t - q_t0)[2:5], position, rtol=1e-11, atol=1e-10)


def test_a_kerrgeopy_orbit_has_the_same_four_velocity(kof):
    elements, lam = (0.7, 13, 0.8, -0.4), np.linspace(0.1, 5, 20)
    theirs = pytest.importorskip("kerrgeopy").StableOrbit(*elements).four_velocity()
    ours = kof.Orbit(*elements).states(lam=lam)[6:]
    assert_allclose(ours, [component(lam) for component in theirs], rtol=1e-9)


def test_the_kerrgeopy_script_reports_agreement(python_example, capsys):
    pytest.importorskip("kerrgeopy")
    python_example("kerrgeopy_orbit").main()
    differences = np.loadtxt(capsys.readouterr().out.splitlines(), usecols=-1)
    assert len(differences) == 4 and differences.max() < 1e-10


@pytest.fixture(scope="module")
def few(with_few, with_matplotlib, python_example):
    return python_example("few_inspiral")


@pytest.fixture(scope="module", params=[(8, 0.5, 0.7), (10, 0.2, 0.3)], ids=str)
def inspiral(few, request):
    return few.Inspiral(*request.param)


def orbits(kof, few, inspiral, seconds):
    at = inspiral.points(seconds)
    return [kof.Orbit(few.SPIN, *elements) for elements in zip(at["p"], at["e"], at["x"])]


def test_the_osculating_orbits_have_fews_inclination(kof, few, inspiral):
    seconds = np.linspace(0, inspiral.end, 5)
    theirs = inspiral.model.inspiral_generator.eval_integrator_spline(seconds)[:, 2]
    *_, Lz, Q = np.transpose([orbit.constants for orbit in orbits(kof, few, inspiral, seconds)])
    assert_allclose(Lz / np.sqrt(Lz**2 + Q), theirs, rtol=1e-12)


def test_a_retrograde_inspiral_is_right_or_is_refused(kof, few, with_few):
    if with_few.__version__.startswith("2.0."):
        with pytest.raises(ValueError, match="those of a prograde orbit"):
            few.Inspiral(12, 0.4, -0.6)
    else:
        test_fews_phases_advance_at_our_frequencies(kof, few, few.Inspiral(12, 0.4, -0.6))


def test_fews_phases_advance_at_our_frequencies(kof, few, inspiral):
    seconds = np.linspace(0.1, 0.9, 5) * inspiral.end
    spline = inspiral.model.inspiral_generator.eval_integrator_spline
    rates = (spline(seconds + 50) - spline(seconds - 50))[:, 3:] / 100 * few.SECONDS_PER_M
    ours = [orbit.frequencies for orbit in orbits(kof, few, inspiral, seconds)]
    assert_allclose([(f.omega_phi, f.omega_theta, f.omega_r) for f in ours], rates, rtol=1e-7)


def test_osculating_derivatives_are_those_along_the_inspiral(few, inspiral):
    # They differ by the order of the mass ratio, 1e-4. With the wrong kind of phase it is 1.
    plan, step = few.make_plan(), 0.02
    seconds = 0.5 * inspiral.end + np.linspace(0, few.HOUR, 40)
    before, now, after = (inspiral.derive(plan, seconds + shift) for shift in (-step, 0, step))
    along = (after - before)[..., :-1] / (2 * step) * few.SECONDS_PER_M
    assert np.all(abs(along - now[..., 1:]) < 1e-4 * abs(now[..., 1:]).max(axis=0))


def test_a_wide_circular_inspiral_has_the_newtonian_amplitude(few):
    p, theta, kilometres_per_sun, kilometres_per_gpc = 1000, 1, 1.476625, 3.085678e22
    one_orbit = np.linspace(0, 2 * np.pi * p**1.5 * few.M1 * 4.925491e-6, 32, endpoint=False)
    out = few.Inspiral(p, 1e-3, 0.99999).derive(few.make_plan(), one_orbit)
    size = 4 * few.M2 * kilometres_per_sun / (p * kilometres_per_gpc)
    theirs = size * np.array([(1 + np.cos(theta) ** 2) / 2, np.cos(theta)])
    assert_allclose(np.sqrt(2) * out[:, :2, 0].std(axis=0), theirs, rtol=0.01)


def test_the_few_script_draws_its_picture(few, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(few.__file__, run_name="__main__")
    pixels = pytest.importorskip("matplotlib.image").imread(tmp_path / "inspiral.png")
    assert np.mean(pixels[..., 0] != pixels[..., 2]) > 0.02  # only the curves are coloured
