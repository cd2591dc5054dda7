"""pip installs the package, and the package finds the library or says how to."""

import shutil

import pytest

WHICH_LIBRARY = """$PYTHON -c "
import kof
assert abs(kof.separatrix(0, 0, 1) - 6) < 1e-13
print(*{line.split()[-1] for line in open('/proc/self/maps') if 'libkof' in line})"
"""
PIP = "$PYTHON -m pip --quiet --no-cache-dir"
OFFLINE = "--no-deps --no-index --no-build-isolation"


@pytest.fixture
def checkout(shell, source):
    pytest.importorskip("pip")
    pytest.importorskip("hatchling")
    copy = shell.directory / "checkout"
    shutil.copytree(source / "bindings", copy / "bindings", copy_function=shutil.copyfile)
    for name in "pyproject.toml", "configure.ac", "LICENSE":
        shutil.copyfile(source / name, copy / name)
    shell.run("chmod -R u+w checkout")


FROM_WHEEL = f"""
{PIP} wheel {OFFLINE} ./checkout
{PIP} install {OFFLINE} --target site kof-*-py3-none-any.whl
"""
FROM_GIT = f"""
git -C checkout init -q
git -C checkout add .
git -C checkout -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm test
{PIP} install {OFFLINE} --target site "git+file://$PWD/checkout"
"""


@pytest.mark.parametrize("script", [FROM_WHEEL, FROM_GIT], ids=["wheel", "git"])
def test_pip_installs_a_typed_package_of_the_librarys_version(
    shell, checkout, kof, library, script
):
    if script is FROM_GIT:
        shell.need("git")
    shell.run(script + "rm -rf checkout")
    site = shell.directory / "site"
    assert {x.name for x in site.iterdir()} == {"kof", f"kof-{kof.library_version()}.dist-info"}
    assert (site / "kof/py.typed").exists()
    assert shell.run(WHICH_LIBRARY, PYTHONPATH=site).strip() == str(library.resolve())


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
        (tools / "pkg-config").symlink_to(shutil.which("pkg-config"))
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


def test_another_major_version_is_refused(python_shell):
    python_shell.need("cc")
    python_shell.write("next.c", 'const char *kof_version(void) { return "2.0.0"; }')
    python_shell.run("cc -shared -fPIC next.c -o next.so")
    message = python_shell.attempt(WHICH_LIBRARY, KOF_LIBRARY="./next.so").stderr
    assert "is libkof 2.0.0; this package needs version 1.x" in message
