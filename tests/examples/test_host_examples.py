"""Hosts built outside the source tree, as their comments say."""

import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.mark.parametrize("name", ["quadrupole.c", "quadrupole.f90"])
def test_a_linked_host_prints_the_reference_derivatives(shell, example, expected, name):
    example(f"hosts/{name}")
    theirs = [[t, *expected("mass_quadrupole", t, 8, q=1e-4)[1]] for t in (0, 50, 100)]
    assert_allclose(shell.table("./quadrupole"), theirs, rtol=1e-10, atol=1e-22)


@pytest.mark.parametrize("name", ["quadrupole.c", "quadrupole.f90"])
def test_a_linked_host_reports_the_librarys_message(shell, example, name):
    example(f"hosts/{name}")
    done = shell.attempt("KOF_SIMD=abacus ./quadrupole")
    assert done.returncode != 0 and not done.stdout
    assert "abacus" in done.stderr and "\0" not in done.stderr


def test_the_library_is_really_unloaded_and_works_again(shell, example, expected, library):
    rounds = np.loadtxt(example("hosts/reload.c").splitlines())
    assert_allclose(rounds, np.tile(expected("r_cos_theta", 9999, 4), (3, 1)), rtol=1e-10)
    done = shell.attempt(f"LD_DEBUG=files ./reload {library}")
    unloaded = [line for line in done.stderr.splitlines() if "destroying link map" in line]
    assert done.returncode == 0 and sum("libkof.so" in line for line in unloaded) == 3


def test_osculating_steps_without_a_force_stay_on_one_geodesic(shell, example, kof):
    example("hosts/osculating.c")
    rows = shell.table("./osculating 0")
    whole = kof.Orbit.from_state(0.9, [100, 1, 0], [0.02, 3e-4, 1e-3])
    t, third = rows[:, 0], kof.Plan("mass_quadrupole", order=3).derive(whole, rows[:, 0])[:, 1, 3]
    assert rows[-1, 3] > 4 * np.pi
    assert_allclose(rows[:, 1:4].T, whole.trajectory(t)[2:5], rtol=1e-10)
    assert_allclose(rows[:, 7], third, atol=1e-9 * abs(third).max())


def test_a_drag_takes_angular_momentum_at_the_newtonian_rate(example):
    rows = np.loadtxt(example("hosts/osculating.c").splitlines())
    # Relativity corrects this by a few times 1 / r, and r is near 100.
    assert_allclose(np.log(rows[1:, 6] / rows[0, 6]), -1e-6 * rows[1:, 0], rtol=0.03)


def test_the_fortran_host_follows_an_inspiral_to_the_separatrix(shell, example, kof):
    example("hosts/inspiral.f90")
    *rows, ending = shell.run("./inspiral").splitlines()
    rows = np.loadtxt(rows)
    inspiral = kof.Inspiral(kof.Orbit(0.9, 8.5, 0.5, 0.8), "radiation_reaction", averaged=True)
    track = inspiral.trajectory(np.arange(99) * 1e6, plan="strain")
    assert_allclose(rows.T, [track.t, track.p, track.e, track.x, *track.values[..., 0].T], 1e-14)
    assert ending.endswith("the orbit has reached the separatrix")
    assert float(ending.split("=")[1].split(",")[0]) == pytest.approx(track.stop.t)
