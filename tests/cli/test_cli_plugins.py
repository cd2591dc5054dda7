"""kof plugins list, new and check."""

import json
import os
import pathlib
import shutil
import subprocess

import pytest
from cli_support import CIRCLE, ORBIT, column

BUILT_IN = """r_cos_theta boyer_lindquist harmonic_position mass_quadrupole current_quadrupole
mass_octupole current_octupole mass_hexadecapole strain flux radiation_reaction teukolsky""".split()


def test_list_shows_the_built_in_functionals(kof):
    rows = {row["name"]: row for row in kof.rows("plugins list")}
    assert sorted(rows) == sorted(BUILT_IN)
    assert rows["mass_quadrupole"]["components"] == "xx xy xz yy yz zz"
    assert rows["mass_quadrupole"]["parameters"] == "q=1e-05 odd_sign=-1"


def test_a_broken_file_on_the_path_hides_no_other(kof, trials, monkeypatch, tmp_path):
    shutil.copy(trials, tmp_path)
    (tmp_path / "broken.so").write_text("not a shared object")
    monkeypatch.setenv("KOF_PLUGIN_PATH", str(tmp_path))
    done = kof.run("plugins list --format json")
    exact = {row["name"]: row["exact"] for row in json.loads(done.stdout)}
    assert exact["value_only"] == "no" and exact["flux"] == "yes"
    assert "broken.so" in done.stderr


def test_a_new_plugin_builds_and_works(kof):
    if not shutil.which("pkg-config"):
        pytest.skip("pkg-config is not installed")
    kof.run("plugins new tidal")
    subprocess.run(["make", "-C", "tidal"], check=True)
    assert {row["result"] for row in kof.rows("plugins check tidal/tidal.so")} == {"ok"}
    rows = kof.rows(f"derive tidal/tidal.so {CIRCLE} --t 0 --order 0 --set power=2")
    assert column(rows, "d0") == pytest.approx([100 * (3 * 0.64 - 1) / 2])
    assert "exists" in kof.refusal("plugins new tidal")
    assert os.path.exists("tidal/tidal.so")


def test_a_new_force_builds_and_gives_the_rates_of_its_formula(kof):
    if not shutil.which("pkg-config"):
        pytest.skip("pkg-config is not installed")
    kof.run("plugins new --force drag")
    subprocess.run(["make", "-C", "drag"], check=True)
    assert {row["result"] for row in kof.rows("plugins check drag/drag.so")} == {"ok"}
    built = kof.rows(f"rates drag/drag.so {ORBIT} --set power=-1")
    written = kof.rows(f"rates 'fx = -1e-6*vx/r; fy = -1e-6*vy/r; fz = -1e-6*vz/r' {ORBIT}")
    for name in "p_dot", "e_dot", "x_dot":
        assert column(built, name) == pytest.approx(column(written, name), rel=1e-9, abs=0)


def test_the_built_in_plugins_pass_every_check(kof):
    files = {row["file"] for row in kof.rows("plugins list")}
    rows = [row for file in files for row in kof.rows(f"plugins check {file}")]
    assert {row["functional"] for row in rows} == set(BUILT_IN)
    assert {row["result"] for row in rows} == {"ok"}


@pytest.fixture(scope="module")
def rows(kof, trials):
    return kof.rows(f"plugins check {trials}", status=1)


@pytest.fixture(scope="module")
def failures(rows):
    return {
        (row["functional"], row["test"]): row["detail"] for row in rows if row["result"] == "FAIL"
    }


@pytest.mark.parametrize(
    "functional, test, cause",
    [
        ("wrong_derivative", "derivatives", "component second, order 3"),
        ("wrong_value", "value", "component first, order 0"),
        ("wrong_depends", "dependences", "changes with theta"),
        ("wrong_max_m", "dependences", "m = 2"),
        ("batch_bug", "batch", "single point"),
        ("false_flag", "many_orbits", "with KOF_MANY_ORBITS, batch->orbit is NULL"),
        ("first_spin", "many_orbits", "but the point alone gives"),
        ("first_energy", "unbound", "but the point alone gives"),
        ("false_costly", "orbit_alone", "which KOF_COSTLY rules out"),
        ("crashing", "finite", "crashed with signal 11"),
        ("failing", "finite", "r is too large for this model"),
    ],
)
def test_check_names_each_fault(failures, functional, test, cause):
    assert cause in failures[functional, test]


def test_check_blames_no_sound_functional_in_the_same_file(failures):
    sound = {"value_only", "awkward", "gated", "gated_rates", "needs_orbit", "needs_elements"}
    assert not sound & {functional for functional, _ in failures}


@pytest.mark.parametrize("functional", ["needs_orbit", "needs_elements"])
def test_check_says_when_a_functional_needs_a_bound_orbit(rows, functional):
    (row,) = (row for row in rows if (row["functional"], row["test"]) == (functional, "unbound"))
    assert row["result"] == "skipped" and "no p, e and x" in row["detail"]


def test_check_blames_a_formula_that_asks_for_the_one_orbit(kof):
    if not shutil.which("pkg-config"):
        pytest.skip("pkg-config is not installed")
    kof.run("plugins new tidal")
    code = pathlib.Path("tidal/tidal.c")
    spin = "kof_constant(at, kof_orbit_of(at)->a)"
    code.write_text(code.read_text().replace("kof_field(at, KOF_SPIN)", spin))
    subprocess.run(["make", "-C", "tidal"], check=True)
    last = kof.rows("plugins check tidal/tidal.so", status=1)[-1]
    assert last["test"] == "many_orbits" and "calls kof_orbit_of" in last["detail"]


def test_check_survives_a_file_that_cannot_be_loaded(kof, build_trials):
    (row,) = kof.rows(f"plugins check {build_trials('-DCRASH_ON_LOADING')}", status=1)
    assert row["result"] == "FAIL" and "crashed" in row["detail"]
    pathlib.Path("text.so").write_text("not a shared object")
    (row,) = kof.rows("plugins check text.so", status=1)
    assert row["result"] == "FAIL" and "text.so" in row["detail"]
