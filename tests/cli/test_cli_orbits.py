"""Other ways to give an orbit, and the velocities along it."""

import numpy as np
import pytest
from cli_support import CIRCLE, OMEGA, ORBIT, column, height, read_csv
from numpy.testing import assert_allclose


def facts(kof, orbit):
    return {key: float(value) for key, value in kof.rows(f"orbit {orbit}")[0].items()}


@pytest.mark.parametrize("size", ["-p 11", "--resonance 2:3", "--resonance=1:3"])
@pytest.mark.parametrize("a, Y", [(0.9, 0.7), (0.9, -0.7), (-0.9999, -0.9), (0.5, 0), (0.5, 1)])
def test_an_orbit_has_the_y_and_the_resonance_asked_for(kof, size, a, Y):
    f = facts(kof, f"-a {a} {size} -e 0.3 -Y {Y}")
    assert_allclose([f["Y"], f["Lz"] / np.sqrt(f["Lz"] ** 2 + f["Q"])], Y, rtol=1e-14)
    if "resonance" in size:
        assert f["omega_r"] / f["omega_theta"] == pytest.approx(int(size[-3]) / 3, rel=1e-11)


def test_a_resonance_serves_any_command(kof):
    assert facts(kof, "-a 0 --resonance 2:3 -e 0 -x 0.5")["p"] == pytest.approx(10.8, rel=1e-15)
    done = kof.run("trajectory -a 0 --resonance 1:2 -e 0 -x 1 --t 0 --format csv")
    assert b"# p = 8\n" in done.stdout and column(read_csv(done.stdout), "r") == 8


@pytest.mark.parametrize(
    "orbit, cause",
    [
        (f"{ORBIT} -Y 0.5", "-x or -Y, not both"),
        (f"{ORBIT} --resonance 1:2", "-p or --resonance, not both"),
        ("-a 0 -e 0 -x 1 --resonance 2/3", "not a ratio such as 2:3"),
        ("-a 0 -e 0 -x 1 --resonance 0:3", "not a ratio"),
        ("-a 0 -e 0 -x 1 --resonance 3:2", "smaller, as in 2 : 3"),
        ("-a 0 -e 0 -Y 2 --resonance 2:3", "Y = 2 is outside"),
        ("-a 0.9 -p 6 -e 0.5 -Y -0.5", "separatrix"),
    ],
)
def test_a_contradictory_orbit_is_refused(kof, orbit, cause):
    assert cause in kof.refusal(f"orbit {orbit}")


def test_velocities_follow_the_usual_columns(kof):
    line = f"trajectory {CIRCLE} --t 0:300:1100"
    plain, rows = kof.rows(line), kof.rows(f"{line} --velocity")
    assert [dict(list(row.items())[:5]) for row in rows] == plain
    t, sine, ut = column(rows, "t"), np.sin(column(rows, "theta")), 0.7**-0.5
    rates = dict(r=0, theta=-height(t, 1) / (10 * sine), phi=0.6 * OMEGA / sine**2)
    assert_allclose(column(rows, "ut"), ut, rtol=1e-14)
    for name, rate in rates.items():
        assert_allclose(column(rows, f"{name}_dot"), rate, atol=1e-15, rtol=1e-13)
        assert_allclose(column(rows, f"u{name}"), ut * rate, atol=1e-15, rtol=1e-13)


def test_the_states_of_a_trajectory_are_a_table_of_points(kof):
    states = kof.run(f"trajectory {ORBIT} --t 0:300:7 --velocity").stdout
    ours = kof.rows("points - harmonic_position --order 3", input=states)
    theirs = kof.rows(f"derive harmonic_position {ORBIT} --t 0:300:7 --order 3")
    assert_allclose(column(ours, "d3"), column(theirs, "d3"), atol=1e-15)


def test_a_body_on_the_axis_has_a_velocity_and_a_note(kof):
    done = kof.run("trajectory -a 0 -p 10 -e 0 -x 0 --t 0,1 --velocity --format csv")
    rows = read_csv(done.stdout)
    assert_allclose(column(rows, "theta_dot"), OMEGA, rtol=1e-14)
    assert_allclose(column(rows, "phi"), [0, np.pi / 2])
    assert not column(rows, "phi_dot").any() and "toward phi = 1.5707963267948966" in done.stderr
