"""The waveform on the sky, beside FastEMRIWaveforms' Pn5AAK and the symmetries of space."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

# So wide an orbit that the models differ by little more than the octupole, a part in sqrt(p).
SOURCE = 1e6, 10, 0.5, 1e5, 0.3, 0.6
SAMPLING = {"T": 90, "dt": 2.5e7}
PHASES = 0.4, 1.1, 2.0
FROM_THE_NODE = np.add(PHASES, [np.pi / 2, np.pi / 2, 0])
# qS, phiS, qK, phiK
VIEWS = [(0.4, 4.5, 1e-5, 0), (1.96, 2.66, 0.86, 2.57), (1.92, 4.95, 1.98, 2.85), (1, 2, 2.9, 5)]


def distance(ours, theirs):
    return np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)


@pytest.fixture(scope="module")
def generator(with_few):
    return pytest.importorskip("few.waveform").GenerateEMRIWaveform(
        "Pn5AAKWaveform", inspiral_kwargs={"err": 1e-6}, sum_kwargs={"pad_output": True}
    )


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("model", ["kludge", "teukolsky"])
def test_it_is_fews_waveform_with_the_phases_counted_from_the_node(kof, generator, model, view):
    theirs = generator(*SOURCE, 2, *view, *PHASES, **SAMPLING)
    ours = kof.sky_waveform(*SOURCE, 2, *view, *FROM_THE_NODE, **SAMPLING, model=model)
    assert distance(ours, theirs) < 0.006


def test_pn5aak_itself_is_in_the_holes_frame_with_the_opposite_sign(kof, generator):
    source, theta, phi = (1e6, 1e5, *SOURCE[2:]), 2.2, 0.7  # with masses that show the conventions
    names = "Phi_phi0", "Phi_theta0", "Phi_r0"
    theirs = generator.waveform_generator(
        *source[:5],
        kof.x_to_y(*source[2:]),
        *(3, np.pi - theta, np.pi + phi, 1e-5, 0),
        **dict(zip(names, PHASES)),
        **SAMPLING,
    )
    phases = dict(zip(names, FROM_THE_NODE))
    _, plus, cross = kof.waveform(*source, theta, phi, dist=3, **phases, **SAMPLING)
    assert distance(plus - 1j * cross, -theirs) < 0.006


def kludge(kof, source, view, phases=PHASES):
    return kof.sky_waveform(*source, 1, *view, *phases, T=1e-4, dt=100, model="kludge")


@pytest.mark.parametrize("view", [(1, 2, 1, 2), (1, 2, np.pi - 1, 2 + np.pi), (0, 0, 0, 0)])
def test_nothing_jumps_where_the_spin_lies_along_the_line_of_sight(kof, view):
    source = 1e6, 10, 0.9, 8, 0.3, 0.6
    for step in 1e-7 * np.eye(4):
        assert distance(kludge(kof, source, view + step), kludge(kof, source, view)) < 1e-6


def test_a_retrograde_orbit_is_a_prograde_one_about_the_reversed_axis(kof):
    # That frame has the opposite x and z, so north is south, and phi becomes pi - phi.
    qS, phiS, qK, phiK = VIEWS[2]
    ours = kludge(kof, (1e6, 10, 0.9, 12, 0.3, -0.6), (qS, phiS, qK, phiK))
    turned = (qS, phiS, np.pi - qK, phiK + np.pi), (-PHASES[0], PHASES[1] + np.pi, PHASES[2])
    assert distance(ours, kludge(kof, (1e6, 10, -0.9, 12, 0.3, 0.6), *turned)) < 1e-9


@pytest.mark.parametrize("Phi_theta0", [0, 1.1])
def test_phi_phi0_shifts_across_the_polar_orbit_as_the_manual_says(kof, Phi_theta0):
    above, below = (
        kludge(kof, (1e6, 10, 0.9, 12, 0.3, x), VIEWS[1], (Phi_phi0, Phi_theta0, 2))
        for x, Phi_phi0 in [(1e-7, 0.4), (-1e-7, 0.4 + np.pi - 2 * Phi_theta0)]
    )
    assert distance(above, below) < 1e-5


def test_it_is_padded_to_its_length(kof):
    source = 1e6, 1e4, 0.9, 10, 0.4, 0.7
    strain = kof.sky_waveform(*source, 1, *VIEWS[1], T=0.01, dt=100, model="kludge")
    until_the_end = kof.sky_waveform(*source, 1, *VIEWS[1], T=None, dt=100, model="kludge")
    assert len(strain) == 3156 and len(until_the_end) == np.count_nonzero(strain) == 1240
    assert_allclose(strain[:1240], until_the_end, rtol=0)
