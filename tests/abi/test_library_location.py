"""libkof finds the installed plugins from wherever it was loaded."""

import shutil
import subprocess
import sys

import pytest

HOST = """
import ctypes, os
kof = ctypes.CDLL("./libkof.so")
os.chdir("/")
why = ctypes.create_string_buffer(512)
assert kof.kof_functional_load(ctypes.byref(ctypes.c_void_p()), b"flux", why) == 0, why.value
"""


def test_a_host_may_leave_the_directory_that_it_loaded_libkof_from(library):
    subprocess.run([sys.executable, "-c", HOST], cwd=library.parent, check=True)


# The plugin "teukolsky" calls libkof. Far out, a circular orbit has p_dot = -64 nu / (5 p^3).
CALLS_BACK = """
import ctypes, os, re, sys
from ctypes import byref, c_double, c_size_t, c_void_p
kof = ctypes.CDLL(sys.argv[1], os.RTLD_LOCAL)
why, orbit, force = ctypes.create_string_buffer(512), c_void_p(), c_void_p()
rates = (c_double * 6)()
assert not (
    kof.kof_orbit_create(byref(orbit), why)
    or kof.kof_orbit_set_elements(orbit, *map(c_double, (0, 1e5, 0, 1)), why)
    or kof.kof_functional_load(byref(force), b"teukolsky", why)
    or kof.kof_functional_set(force, b"q", c_double(1), why)
    or kof.kof_rates(orbit, c_size_t(1), byref(force), rates, None, why)
), why.value
def mapped():
    files = {line.split(None, 5)[-1].strip() for line in open("/proc/self/maps")}
    return {file for file in files if re.search(r"(libkof|renamed|teukolsky)\\.so", file)}
print(rates[3], *mapped(), sep="\\n")
kof.kof_functional_destroy(force)
kof.kof_orbit_destroy(orbit)
ctypes.CDLL(None).dlclose(c_void_p(kof._handle))
assert not mapped()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's /proc")
@pytest.mark.parametrize("name", ["libkof.so.1", "renamed.so"])
def test_a_plugin_calls_the_moved_libkof_that_its_host_has_loaded(library, tmp_path, name):
    moved = tmp_path.resolve() / "another place"
    shutil.copytree(library.parent / "kof", moved / "kof")
    for copy in {name, "libkof.so.1"}:
        shutil.copy(library, moved / copy)
    command = [sys.executable, "-c", CALLS_BACK, moved / name]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    p_dot, *files = done.stdout.splitlines()
    assert float(p_dot) == pytest.approx(-64 / 5 * 0.5 / 1e15, rel=1e-3, abs=0)
    assert {*files} == {str(moved / name), str(moved / "kof/teukolsky.so")}
