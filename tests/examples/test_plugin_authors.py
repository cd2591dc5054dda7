"""Plugins built outside the source tree, as their comments and the manual say."""

import math
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

T, ORDER = 23.0, 6
DERIVE = f"-a 0.9 -p 6 -e 0.5 -x 0.866 --t {T} --order {ORDER} --format npy -o d.npy"


def derive(shell, arguments, command="kof"):
    shell.run(f"{command} derive {arguments} {DERIVE}")
    return np.load(shell.directory / "d.npy")[0]


@pytest.fixture(scope="module")
def of_r_and_z(oracle, expected):
    """The derivatives of formula(r, cos theta), by the reference's own series arithmetic."""
    factorials = np.array([math.factorial(k) for k in range(ORDER + 1)])
    r, theta, _ = map(oracle.S, (expected("boyer_lindquist", T, ORDER) / factorials).tolist())
    return lambda formula: np.array([formula(r, theta.sincos()[1]).c], dtype=float) * factorials


def kretschmann(r, z):
    r2, az2 = r * r, 0.81 * z * z
    sigma2 = (r2 + az2) * (r2 + az2)
    return 48 * (r2 - az2) * (sigma2 - 16 * r2 * az2) / (sigma2 * sigma2 * sigma2)


@pytest.mark.parametrize("method", ["", "--method analytic", "--method t-fit"])
def test_the_value_only_plugin_works_with_every_estimator(shell, example, of_r_and_z, method):
    example("plugins/kretschmann.c")
    assert_allclose(derive(shell, f"./kretschmann.so {method}"), of_r_and_z(kretschmann), rtol=1e-5)


def test_the_series_plugin_has_exact_derivatives(shell, example, expected):
    example("plugins/line_of_sight.c")
    offset = [np.sin(0.3), 0, np.cos(0.3)] @ expected("harmonic_position", T, ORDER + 1)
    ours = derive(shell, "./line_of_sight.so --set angle=0.3")
    assert_allclose(ours, [offset[:-1], offset[1:]], rtol=1e-11)


def test_the_fortran_plugin_has_exact_derivatives_and_needs_no_libkof(shell, example, of_r_and_z):
    example("plugins/sigma.f90")
    sigma = of_r_and_z(lambda r, z: r * r + 0.81 * z * z)
    assert_allclose(derive(shell, "./sigma.so"), sigma, rtol=1e-11)
    assert "kof_" not in shell.run("nm -D --undefined-only sigma.so")


@pytest.mark.parametrize("name", ["kretschmann.c", "line_of_sight.c", "sigma.f90"])
def test_every_example_passes_the_check(shell, example, name):
    example(f"plugins/{name}")
    report = shell.run(f"kof plugins check ./{name.split('.')[0]}.so --format csv")
    assert ",many_orbits,ok," in report and ",unbound,ok," in report


@pytest.fixture
def tidal(shell, of_r_and_z):
    shell.need("make", "cc", "pkg-config")
    return of_r_and_z(lambda r, z: (1.5 * z * z - 0.5) / (r * r * r))


def test_a_new_plugin_reads_the_spin_as_a_field(shell, tidal, of_r_and_z):
    shell.run("kof plugins new tidal; make -C tidal")
    wanted = of_r_and_z(lambda r, z: (1.5 * z * z - 0.5) / (r * r + 0.81 * z * z))
    assert_allclose(
        derive(shell, "tidal/tidal.so --set oblate=1 --set power=-2"), wanted, rtol=1e-11
    )


def test_a_new_plugin_builds_and_runs_with_only_kof_on_the_path(shell, tidal, kof, orbit):
    del shell.environment["PKG_CONFIG_PATH"]
    shell.run("kof plugins new tidal; cd tidal; make; kof plugins check ./tidal.so")
    assert_allclose(derive(shell, "tidal/tidal.so"), tidal, rtol=1e-11)
    assert_allclose(derive(shell, "tidal", "KOF_PLUGIN_PATH=$PWD/tidal kof"), tidal, rtol=1e-11)
    plan = kof.Plan(shell.directory / "tidal/tidal.so", order=ORDER)
    assert_allclose(plan.derive(orbit, T), tidal, rtol=1e-11)


def test_the_plugin_path_comes_first_and_the_current_directory_never(shell, tidal, expected):
    shell.run("kof plugins new r_cos_theta; make -C r_cos_theta; cp r_cos_theta/*.so .")
    assert_allclose(derive(shell, "r_cos_theta", "KOF_PLUGIN_PATH=$PWD kof"), tidal, rtol=1e-11)
    installed = derive(shell, "r_cos_theta", "KOF_PLUGIN_PATH=: kof")
    assert_allclose(installed, expected("r_cos_theta", T, ORDER), rtol=1e-11)


@pytest.fixture
def moved(shell, prefix, library):
    """A copy of the installation in which r_cos_theta is the only plugin."""
    copy = shell.directory / "moved"
    libdir = copy / library.parent.relative_to(prefix)
    for directory in copy / "bin", libdir / "kof":
        directory.mkdir(parents=True)
    shutil.copy(prefix / "bin/kof", copy / "bin")
    shutil.copy(library, libdir)
    shutil.copy(library.parent / "kof/r_cos_theta.so", libdir / "kof")
    return copy


def test_a_moved_command_uses_its_own_plugins(shell, moved, expected):
    listing = shell.run("moved/bin/kof plugins list")
    assert "r_cos_theta" in listing and "mass_quadrupole" not in listing
    ours = derive(shell, "r_cos_theta", "moved/bin/kof")
    assert_allclose(ours, expected("r_cos_theta", T, ORDER), rtol=1e-11)


def test_a_moved_library_uses_its_own_plugins(python_shell, moved):
    script = "import kof; print(kof.Functional('r_cos_theta').name); kof.Functional('flux')"
    done = python_shell.attempt(f'PATH={moved}/bin:$PATH $PYTHON -c "{script}"')
    assert done.stdout == "r_cos_theta\n" and "no functional is named 'flux'" in done.stderr


def test_passing_a_plugin_built_with_fast_math_leaves_subnormals_alone(python_shell, source):
    python_shell.need("cc", "pkg-config")
    plugin = source / "examples/plugins/kretschmann.c"
    python_shell.run(f"cc -shared -fPIC -ffast-math $(pkg-config --cflags kof) {plugin} -o a.so")
    script = "import kof; tiny = 1e-308; kof.Functional('strain'); print(tiny / 8 > 0)"
    found = python_shell.run(f'$PYTHON -c "{script}"', KOF_PLUGIN_PATH=python_shell.directory)
    assert found == "True\n"
