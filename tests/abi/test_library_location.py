"""libkof finds the installed plugins from wherever it was loaded."""

import subprocess
import sys

HOST = """
import ctypes, os
kof = ctypes.CDLL("./libkof.so")
os.chdir("/")
why = ctypes.create_string_buffer(512)
assert kof.kof_functional_load(ctypes.byref(ctypes.c_void_p()), b"flux", why) == 0, why.value
"""


def test_a_host_may_leave_the_directory_that_it_loaded_libkof_from(library):
    subprocess.run([sys.executable, "-c", HOST], cwd=library.parent, check=True)
