"""The package finds a library that is installed apart from it, or says how to."""

import os
import shlex

import pytest

WHICH_LIBRARY = """$PYTHON -c "
import kof
assert abs(kof.separatrix(0, 0, 1) - 6) < 1e-13
print(*{line.split()[-1] for line in open('/proc/self/maps') if 'libkof' in line})"
"""


def test_a_type_checker_sees_a_wrong_method(python_shell, source):
    pytest.importorskip("mypy")
    python_shell.write("use.py", "import kof\nkof.Plan('flux', method='fit')\nkof.Plan('flux')\n")
    done = python_shell.attempt("$PYTHON -m mypy --strict use.py")
    assert 'use.py:2: error: Argument "method"' in done.stdout and "Found 1 error" in done.stdout


@pytest.fixture
def bare(python_shell):
    """Nothing in this shell leads to a library, and its PATH has only the directory `tools`."""
    python_shell.run("mkdir tools; ln -s $(command -v sh) tools")
    python_shell.environment.update(PATH=str(python_shell.directory / "tools"), PKG_CONFIG_PATH="")
    return python_shell


@pytest.mark.parametrize("route", ["KOF_LIBRARY", "PATH", "PKG_CONFIG_PATH", "LD_LIBRARY_PATH"])
def test_each_route_alone_finds_the_library(bare, prefix, library, route):
    tools, changes = bare.directory / "tools", {}
    if route == "PATH":
        (tools / "kof").symlink_to(prefix / "bin/kof")
    elif route == "PKG_CONFIG_PATH":
        bare.need("pkg-config")
        # conda's pkg-config is a script, which needs the usual PATH.
        path = shlex.quote(os.environ["PATH"])
        bare.write("tools/pkg-config", f'#!/bin/sh\nPATH={path}\nexec pkg-config "$@"')
        (tools / "pkg-config").chmod(0o755)
        changes[route] = library.parent / "pkgconfig"
    else:
        changes[route] = library if route == "KOF_LIBRARY" else library.parent
    assert bare.run(WHICH_LIBRARY, **changes).strip() == str(library.resolve())


def test_a_missing_library_gets_advice(bare):
    if bare.attempt("$PYTHON -c \"import ctypes; ctypes.CDLL('libkof.so.1')\"").returncode == 0:
        pytest.skip("libkof is installed for the whole system")
    message = bare.attempt(WHICH_LIBRARY).stderr
    assert "ImportError: libkof was not found" in message and "set KOF_LIBRARY=" in message


@pytest.mark.parametrize("wrong", ["/no/such/libkof.so.1", "libm.so.6"])
def test_a_wrong_kof_library_is_not_passed_over(python_shell, wrong):
    message = python_shell.attempt(WHICH_LIBRARY, KOF_LIBRARY=wrong).stderr
    assert f"ImportError: KOF_LIBRARY={wrong} cannot be loaded" in message


@pytest.mark.parametrize("version", ["2.0.0", "1.0.0"])
def test_another_major_version_or_an_older_release_is_refused(python_shell, version):
    python_shell.need("cc")
    python_shell.write("next.c", f'const char *kof_version(void) {{ return "{version}"; }}')
    python_shell.run("cc -shared -fPIC next.c -o next.so")
    message = python_shell.attempt(WHICH_LIBRARY, KOF_LIBRARY="./next.so").stderr
    assert f"is libkof {version}; this package needs version 1.x" in message
