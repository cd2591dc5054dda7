"""The waveform call, against Newtonian values in SI units."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

SUN_SECONDS, GPC_SECONDS, YEAR = 4.925490948e-6, 1.029271251e17, 365.256363 * 86400
SOURCE = 1e6, 10, 0.9, 8.5, 0.5, 0.8, 1, 2


@pytest.mark.parametrize("m2", [10, 3e5, 1e6])
def test_a_wide_circle_has_the_newtonian_polarisations(kof, m2):
    m1, p, theta, phi, start = 1e6, 1e7, 1, 0.3, 0.8
    period = 2 * np.pi * p**1.5 * (m1 + m2) * SUN_SECONDS
    t, plus, cross = kof.waveform(
        m1, m2, 0, p, 0, 1, theta, phi, dist=2, T=period / YEAR, dt=period / 20.5, Phi_phi0=start
    )
    assert_allclose(t, np.arange(21) * period / 20.5)
    size = 4 * m1 * m2 / (m1 + m2) * SUN_SECONDS / (p * 2 * GPC_SECONDS)
    phase = 2 * (2 * np.pi * t / period + start - phi)
    # The octupole adds a part in sqrt(p).
    assert_allclose(plus / size, -(1 + np.cos(theta) ** 2) / 2 * np.cos(phase), atol=1e-3)
    assert_allclose(cross / size, -np.cos(theta) * np.sin(phase), atol=1e-3)


@pytest.mark.parametrize("averaged", [False, True])
def test_the_frequency_rises_as_the_chirp_mass_says(kof, averaged):
    m1, m2, p = 1e6, 3e5, 2000  # any other reading of the masses is off by a tenth or more
    period = 2 * np.pi * p**1.5 * (m1 + m2) * SUN_SECONDS
    t, plus, cross = kof.waveform(
        m1, m2, 0, p, 0, 1, 0, 0, T=300 * period / YEAR, dt=period / 7, averaged=averaged
    )
    curvature, omega, _ = np.polyfit(t, np.unwrap(np.arctan2(cross, plus)) / 2, 2)
    chirp_mass = (m1 * m2) ** 0.6 / (m1 + m2) ** 0.2 * SUN_SECONDS
    theirs = 96 / 5 * chirp_mass ** (5 / 3) * omega ** (11 / 3)
    assert 2 * curvature == pytest.approx(theirs, rel=0.01, abs=0)


def test_without_radiation_the_phases_are_those_of_t_start(kof):
    phases = {"Phi_r0": 1, "Phi_theta0": 2, "Phi_phi0": 3}
    wave = kof.waveform(*SOURCE, T=1e-3, dt=500, radiation_reaction=False, **phases)
    unit, orbit = (1e6 + 10) * SUN_SECONDS, kof.Orbit(*SOURCE[2:6], t_start=(1, 2, 3))
    strain = kof.Functional("strain", q=1e-5, theta=1, phi=2, distance=GPC_SECONDS / unit)
    theirs = kof.Plan(strain).derive(orbit, wave.t / unit)[..., 0].T
    assert_allclose(wave[1:], theirs, atol=3e-5 * abs(theirs).max())


def test_an_extra_force_adds_and_the_end_is_given_in_seconds(kof):
    source, shrink = (1e6, 1e-3, 0, 10, 0, 1, 1, 0), "p_dot = -1e-3; e_dot = 0; x_dot = 0"
    wave = kof.waveform(*source, T=0.01, forces=[shrink])
    assert wave.stop.t == pytest.approx((10 - 6.006) / 1e-3 * 1e6 * SUN_SECONDS, rel=1e-6)
    assert len(wave.t) == len(wave.cross) == wave.stop.t // 10 + 1
    assert_array_equal(kof.waveform(*source, T=0.01, forces=shrink), wave)


@pytest.mark.parametrize("model", ["kludge", "teukolsky"])
def test_radiation_that_counts_twice_is_warned_of(kof, model):
    with pytest.warns(RuntimeWarning, match="counts twice") as caught:
        kof.waveform(1e6, 10, 0, 20, 0, 1, 1, 0, T=1e-6, model=model, forces="teukolsky")
    assert [warning.filename for warning in caught] == [__file__]


def test_a_failure_keeps_the_waveform_so_far(kof):
    with pytest.raises(kof.InspiralError, match="finite") as caught:
        kof.waveform(*SOURCE, T=1e-3, averaged=False, forces="fx = 0*sqrt(15 - r); fy = 0; fz = 0")
    partial, whole = caught.value.partial, kof.waveform(*SOURCE, T=1e-3, averaged=False)
    assert partial.t[-1] <= partial.stop.t < partial.t[-1] + 10
    assert_allclose(partial.plus, whole.plus[: len(partial.t)], atol=1e-29)


@pytest.mark.parametrize(
    "force", ["radiation_reaction", "parameter q = 1; p_dot = -q*2e-2; e_dot = 0; x_dot = 0"]
)
def test_the_masses_set_q_unless_the_user_has(kof, force):
    def end(force):
        source = 1e6, 1e3, 0, 8, 0.1, 1, 1, 0
        return kof.waveform(*source, dt=1e5, forces=force, radiation_reaction=False).stop.t

    nu = 1e9 / 1.001e6**2
    q = nu / (1 - nu)
    assert (
        end(force) == end(kof.Functional(force)) == pytest.approx(end(kof.Functional(force, q=q)))
    )
    assert end(kof.Functional(force, q=q / 2)) == pytest.approx(2 * end(force), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("m1", 1),
        ("m2", 0),
        ("dist", -1),
        ("T", np.nan),
        ("T", 0),
        ("dt", 0),
        ("stop_hz", -1),
        ("model", "aak"),
    ],
)
def test_a_senseless_number_is_refused_by_name(kof, name, value):
    arguments = dict(zip(["m1", "m2", "a", "p0", "e0", "x0", "theta", "phi"], SOURCE))
    with pytest.raises(kof.InvalidArgument, match=f"{name} = "):
        kof.waveform(**{**arguments, name: value})
