"""The wheel of packaging/wheel.sh, installed beside SciPy. .ci/wheel runs this."""

import json
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import kof
import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

SITE = Path(kof.__file__).resolve().parent.parent
# On this circular Schwarzschild orbit, r cos(theta) = 8 cos(OMEGA t).
CIRCLE, OMEGA = "-a 0 -p 10 -e 0 -x 0.6", 10**-1.5
DERIVATIVES = 8 * OMEGA ** np.arange(5) * np.cos(OMEGA * 7 + np.arange(5) * np.pi / 2)
NUMERICAL = re.compile("gsl|blas|lapack|gfortran|quadmath|tmglib|libkof")
FIT = "kof.Plan('r_cos_theta', method='t-fit').derive(kof.Orbit(0.9, 6, 0.5, 0.866), 7)"


def run(script, **variables):
    environment = {**os.environ, **variables}
    done = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return done


def last_row(script):
    return run(f"{script} --format csv").stdout.splitlines()[-1].split(",")


@pytest.fixture(autouse=True)
def empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("functional", ["r_cos_theta", "f = r*cos(theta)"])
def test_python_and_the_command_give_derivatives(functional):
    plan = kof.Plan(kof.Functional(functional), order=4)
    assert_allclose(plan.derive(kof.Orbit(0, 10, 0, 0.6), 7).ravel(), DERIVATIVES, rtol=1e-13)
    row = last_row(f"kof derive '{functional}' {CIRCLE} --t 7 --order 4")
    assert_allclose(np.array(row[3:], float), DERIVATIVES, rtol=1e-13)


def test_a_wide_inspiral_shrinks_as_peters_found():
    line = "kof inspiral -a 0 -p 1000 -e 0 -x 1 --force radiation_reaction --set q=0.01 --averaged"
    p = float(last_row(f"{line} --t 0,1e12")[1])
    force = kof.Functional("radiation_reaction", q=0.01)
    track = kof.Inspiral(kof.Orbit(0, 1000, 0, 1), force, averaged=True).trajectory([1e12])
    assert_allclose(1000**4 - np.array([p, *track.p]) ** 4, 256 / 5 * 0.01 * 1e12, rtol=0.02)


def test_fits_work_between_calls_of_numpys_and_scipys_blas():
    matrix = np.random.default_rng(1).normal(size=(300, 300))
    for solver in np.linalg, scipy.linalg:
        plan = kof.Plan("r_cos_theta", order=4, method="t-fit")
        assert_allclose(plan.derive(kof.Orbit(0, 10, 0, 0.6), 7).ravel(), DERIVATIVES, rtol=1e-6)
        assert_allclose(solver.inv(matrix) @ matrix, np.eye(300), atol=1e-9)


@pytest.mark.parametrize("imports", ["kof, scipy.linalg", "scipy.linalg, kof"])
def test_no_symbol_is_bound_between_our_libraries_and_theirs(imports):
    script = f'{sys.executable} -c "import {imports}; {FIT}"'
    log = run(script, LD_DEBUG="bindings", LD_BIND_NOW="1").stderr
    pairs = {*re.findall(r"binding file (\S+) \S+ to (\S+)", log)}
    owners = {tuple(map(owner, pair)) for pair in pairs}
    assert ("kof", "kof") in owners and ("theirs", "theirs") in owners
    assert not owners & {("kof", "theirs"), ("theirs", "kof")}


def owner(file):
    path = Path(file).resolve()
    if not path.is_relative_to(SITE):
        return "system"
    return "kof" if "kof" in path.relative_to(SITE).parts[0] else "theirs"


@pytest.mark.parametrize(
    "script",
    [
        f'{sys.executable} -c "import kof; {FIT}"',
        f"kof derive r_cos_theta {CIRCLE} --t 7 --order 4 --method t-fit",
    ],
)
def test_no_numerical_library_of_the_systems_is_loaded(script):
    files = re.findall(r"calling init: (\S+)", run(script, LD_DEBUG="files").stderr)
    numerical = [file for file in files if NUMERICAL.search(Path(file).name)]
    assert any("libgsl" in file for file in numerical)
    assert [file for file in numerical if owner(file) == "system"] == []


def test_each_carried_library_has_its_licence():
    files = metadata.files("kof")
    carried = {re.sub(r"-\w{8}\.", ".", x.name) for x in files if x.parts[0] == "kof.libs"}
    assert len(carried) >= 3
    assert carried == {x.parent.name for x in files if x.parent.parent.name == "carried"}
    texts = [x.read_text() for x in files if x.parent.name.startswith("libgsl.")]
    assert any("GNU GENERAL PUBLIC LICENSE" in text for text in texts)


def test_the_metadata_names_the_gpl_and_the_other_licences():
    stated = metadata.metadata("kof")["License"].split(" AND ")
    assert {"GPL-3.0-or-later", "BSD-3-Clause", "MIT"} <= set(stated)


def test_the_true_rates_come_from_the_wheels_one_libkof():
    """Their plugin calls libkof. Far out, a circular orbit has p_dot = -64 nu / (5 p^3)."""
    peters = pytest.approx(-64 / 5 * 0.5 / 1e15, rel=1e-3, abs=0)
    assert kof.rates(kof.Orbit(0, 1e5, 0, 1), kof.Functional("teukolsky", q=1)).p_dot == peters
    shown = run("kof rates teukolsky -a 0 -p 1e5 -e 0 -x 1 --set q=1 --format json").stdout
    assert json.loads(shown)["p_dot"] == peters
    assert not list(SITE.glob("kof.libs/libkof*"))


def test_a_new_plugin_builds_against_the_wheels_headers():
    assert str(SITE) in run("kof plugins new mine; cd mine; make check; cat Makefile").stdout
    value = kof.Plan("./mine/mine.so", order=0).derive(kof.Orbit(0, 10, 0, 0.6), 0)
    assert value.item() == pytest.approx((3 * 0.8**2 - 1) / 2 / 10**3, rel=1e-13)


BY_PKG_CONFIG = """export PKG_CONFIG_PATH=$(kof-prefix)/lib/pkgconfig
cc host.c $(pkg-config --cflags --libs kof) -o host"""
BY_CMAKE = """printf '%s\\n' 'cmake_minimum_required(VERSION 3.13)' 'project(host C)' \
    'find_package(kof REQUIRED)' 'add_executable(host host.c)' \
    'target_link_libraries(host kof::kof)' >CMakeLists.txt
cmake -DCMAKE_PREFIX_PATH=$(kof-prefix) . && make"""


@pytest.mark.parametrize("script", [BY_PKG_CONFIG, BY_CMAKE], ids=["pkg-config", "cmake"])
def test_a_c_host_links_the_wheels_library(script):
    Path("host.c").write_text(
        "#include <kof/kof.h>\n"
        'int main(void) { kof_functional *f; return kof_functional_load(&f, "teukolsky", 0); }'
    )
    run(f"{script}\n./host")


def test_the_command_passes_on_its_status_and_its_message():
    done = subprocess.run(["kof", "orbit", *CIRCLE.split()[2:], "-a", "2"], capture_output=True)
    assert done.returncode == 2 and done.stderr.startswith(b"kof: spin")
