"""Hosts that reach libkof through CMake or from Julia."""

import shutil

import pytest
from numpy.testing import assert_allclose

PROJECT = """cmake_minimum_required(VERSION 3.13)
project(host C)
find_package(kof {version} REQUIRED)
add_executable(quadrupole quadrupole.c)
target_link_libraries(quadrupole kof::kof)
add_library(kretschmann MODULE kretschmann.c)
target_link_libraries(kretschmann kof::plugin)
set_target_properties(kretschmann PROPERTIES PREFIX "")
"""


@pytest.fixture
def quadrupole(expected):
    return [[t, *expected("mass_quadrupole", t, 8, q=1e-4)[1]] for t in (0, 50, 100)]


@pytest.fixture
def cmake(shell, source, prefix):
    """Configures the project against a copy of the prefix in another place."""
    shell.need("cmake", "make", "cc")
    for name in "hosts/quadrupole.c", "plugins/kretschmann.c":
        shutil.copy(source / "examples" / name, shell.directory)
    for part in prefix / "include", *prefix.glob("lib*"):
        shutil.copytree(part, shell.directory / "moved" / part.name, symlinks=True)

    def configure(version):
        shell.write("CMakeLists.txt", PROJECT.format(version=version))
        return shell.attempt("cmake -DCMAKE_PREFIX_PATH=$PWD/moved .")

    return configure


def test_cmake_builds_a_host_and_a_plugin_from_a_moved_prefix(shell, cmake, quadrupole, kof):
    done = cmake("1.0")
    assert done.returncode == 0, done.stderr
    shell.run("make")
    assert f"{shell.directory}/moved/" in shell.run("ldd quadrupole")
    assert "libkof" not in shell.run("ldd kretschmann.so")
    assert_allclose(shell.table("./quadrupole"), quadrupole, rtol=1e-10, atol=1e-22)
    plan = kof.Plan(shell.directory / "kretschmann.so", order=0, method="exact")
    assert plan.derive(kof.Orbit(0, 10, 0, 1), 0).item() == pytest.approx(48e-6, rel=1e-13)


@pytest.mark.parametrize("version", ["0.9", "1.99", "2"])
def test_cmake_refuses_a_later_release_and_another_major_version(cmake, version):
    assert "compatible with requested version" in " ".join(cmake(version).stderr.split())


def test_julia_prints_the_reference_derivatives_or_the_message(shell, source, quadrupole):
    shell.need("julia", "pkg-config")
    code = (source / "examples/hosts/quadrupole.jl").read_text()
    shell.write("quadrupole.jl", code)
    command = code.splitlines()[1].lstrip("# ")
    assert_allclose(shell.table(command), quadrupole, rtol=1e-10, atol=1e-22)
    done = shell.attempt(command, KOF_SIMD="abacus")
    assert done.returncode != 0 and not done.stdout and "abacus" in done.stderr
