"""Points on geodesics of their own, from Python."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

ELEMENTS = [(0.9, 6, 0.5, 0.866), (-0.5, 12, 0.2, 0.4), (0.3, 20, 0.8, -0.7)]
ANGLES = [(1, 2, 3), (-2, 0.5, 1), (3, 4, -5)]
FALL = dict(a=0, r=8, theta=np.pi / 3, phi=0, r_dot=-0.375, theta_dot=0, phi_dot=0)
FALL_HEIGHT = [4, -0.1875, -3 / 2048]  # r' = -(1 - 2/r) sqrt(2/r) is a fall with E = 1


@pytest.fixture(scope="module")
def plan(kof):
    return kof.Plan("mass_quadrupole", order=4)


def assert_close(ours, theirs):
    assert np.all(abs(ours - theirs) < 1e-12 * abs(theirs).max(axis=-2, keepdims=True))


def reference(oracle, elements, angles):
    found = oracle.functional("mass_quadrupole", oracle.Orbit(*elements), *angles, 4)
    return np.array(list(found.values()), dtype=float)


def test_angles_and_states_give_the_reference_values(plan, oracle):
    wanted = np.array([reference(oracle, *point) for point in zip(ELEMENTS, ANGLES)])
    columns = np.c_[ELEMENTS, ANGLES].T
    assert_close(plan.derive_points(**dict(zip("a p e x psi chi phi".split(), columns))), wanted)
    states = []
    for elements, angles in zip(ELEMENTS, ANGLES):
        found = oracle.functional("boyer_lindquist", oracle.Orbit(*elements), *angles, 1)
        states.append([elements[0], *np.array(list(found.values()), dtype=float).T.ravel()])
    values, errors = plan.derive_points_with_errors(**dict(zip(FALL, np.transpose(states))))
    assert_close(values, wanted)
    assert np.all(errors > 0) and np.all(abs(values - wanted) <= errors)


def test_phases_in_t_follow_the_orbit(plan, orbit, expected):
    t, f = np.array([0, 30, 170]), orbit.frequencies
    phases = dict(w_r=f.omega_r * t, w_theta=f.omega_theta * t, w_phi=f.omega_phi * t)
    ours = plan.derive_points(a=0.9, p=6, e=0.5, x=0.866, **phases)
    assert_close(ours, np.array([expected("mass_quadrupole", time, 4) for time in t]))


def test_columns_broadcast_and_results_go_where_they_are_told(kof):
    plan, theta = kof.Plan("r_cos_theta", order=2), np.array([[0.5], [2]], dtype=np.float32)
    assert_allclose(plan.derive_points(**FALL), [FALL_HEIGHT], rtol=1e-13)
    out, errors = np.zeros((2, 2, 3, 1, 3))
    grid = {**FALL, "theta": theta, "phi": range(3)}
    found = plan.derive_points_with_errors(**grid, out=out, errors=errors)
    assert found.values is out and found.errors is errors and errors.all()
    wanted = 2 * np.cos(theta.astype(float)) * FALL_HEIGHT
    assert_allclose(out, np.broadcast_to(wanted[:, None, None], out.shape), rtol=1e-13)
    assert plan.derive_points(**{**FALL, "r": []}).shape == (0, 1, 3)


@pytest.mark.parametrize(
    "change, index, message",
    [
        (dict(r_dot=[0, 0.1, 2, 3]), (2,), "^point 2: the state is not timelike"),
        (dict(r=[[8], [1.5]], phi=[0, 1, 2]), (1, 0), r"^point \(1, 0\): r = 1.5 is not outside"),
        (dict(a=1.5), (), "^spin a = 1.5"),
    ],
)
def test_a_refused_point_is_named_and_nothing_is_written(kof, plan, change, index, message):
    out = np.zeros((*np.broadcast(*change.values()).shape, 6, 5))
    with pytest.raises(kof.InvalidPoint, match=message) as caught:
        plan.derive_points(**{**FALL, **change}, out=out)
    assert pickle.loads(pickle.dumps(caught.value)).index == index and not out.any()


def test_misuse_is_explained(kof, plan):
    with pytest.raises(TypeError, match="w_phi is missing, phi does not belong"):
        plan.derive_points(a=0, p=10, e=0, x=1, w_r=0, w_theta=0, phi=0)
    with pytest.raises(TypeError, match="r must hold real numbers"):
        plan.derive_points(**{**FALL, "r": 8j})
    with pytest.raises(kof.InvalidArgument, match=r"r \(2,\), phi \(3,\)"):
        plan.derive_points(**{**FALL, "r": [8, 9], "phi": [1, 2, 3]})
    with pytest.raises(kof.InvalidArgument, match="out has shape"):
        plan.derive_points(**FALL, out=np.zeros(3))
    with pytest.raises(kof.Error, match=r"^point \(0, 1\): derivative 1 .* axis"):
        kof.Plan("boyer_lindquist", order=2).derive_points(**{**FALL, "theta": [[1, 0]]})
