"""pip builds the library into the package, or first of all names what it lacks."""

import os
import shutil
import sys
from pathlib import Path

import pytest

PIP = "$PYTHON -m pip --quiet --no-cache-dir"
OFFLINE = "--no-deps --no-index --no-build-isolation"
INSTALL = f"{PIP} install {OFFLINE} --target 'my site'"
WHICH_LIBRARY = """PYTHONPATH='my site' $PYTHON -c "
import kof
assert abs(kof.Plan('r_cos_theta').derive(kof.Orbit(0, 10, 0, 0.6), 0)[0, 0] - 8) < 1e-13
print(*{line.split(None, 5)[-1] for line in open('/proc/self/maps') if 'libkof' in line})"
"""
COMMIT = """
git -C 'my source' init -q
git -C 'my source' add .
git -C 'my source' -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm test
"""
AUTOTOOLS = ("autoreconf", "automake", "libtoolize")


@pytest.fixture
def checkout(shell, source):
    """A copy of the source without what autotools make, in a path that has a space."""
    pytest.importorskip("pip")
    pytest.importorskip("hatchling")
    shell.need("make", "cc", *AUTOTOOLS)
    made = shutil.ignore_patterns("build*", ".git", "configure", "config.status", "*cache*")
    shutil.copytree(source, shell.directory / "my source", ignore=made)
    shell.run("chmod -R u+w 'my source'")
    shell.environment["CFLAGS"] = "-O0"


def hide(shell, *words):
    """Leaves on PATH only the programs whose names hold none of the words."""
    tools = shell.directory / "tools"
    tools.mkdir()
    for directory in filter(Path.is_dir, map(Path, os.get_exec_path())):
        for program in directory.iterdir():
            if not any(w in program.name for w in words) and not os.path.lexists(
                tools / program.name
            ):
                (tools / program.name).symlink_to(program)
    shell.environment["PATH"] = str(tools)


def first_lines(shell, **changes):
    """What the build printed first, in pip's report."""
    done = shell.attempt(f"{INSTALL} './my source'", **changes)
    assert done.returncode != 0
    return [line.strip() for line in done.stderr.split("lines of output]\n")[1].splitlines()[:2]]


def test_a_git_url_brings_the_library_the_plugins_and_the_command(shell, checkout, kof, library):
    shell.need("git")
    shell.run(f'{COMMIT}{INSTALL} "git+file://$PWD/my%20source"; rm -rf "my source"')
    own = shell.directory / "my site/_kof_prefix"
    assert shell.run(WHICH_LIBRARY).strip() == str(own / "lib/libkof.so.1")
    assert shell.run(WHICH_LIBRARY, KOF_LIBRARY=library).strip() == str(library.resolve())
    shell.environment["PYTHONPATH"] = str(own.parent)
    assert shell.run("'my site/bin/kof-prefix'").strip() == str(own)
    assert f"{own}/lib/kof/flux.so" in shell.run("'my site/bin/kof' plugins list")
    assert (own.parent / f"kof-{kof.library_version()}.dist-info").exists()


def test_the_python_part_alone_needs_no_tools_and_takes_the_sites_library(
    shell, checkout, kof, prefix, library
):
    hide(shell, "cc", "clang", "make", *AUTOTOOLS)
    shell.run(f"{PIP} wheel {OFFLINE} './my source'", KOF_PYTHON_ONLY=1)
    shell.run(f"{INSTALL} kof-*-py3-none-any.whl")
    site = shell.directory / "my site"
    assert {x.name for x in site.iterdir()} == {"kof", f"kof-{kof.library_version()}.dist-info"}
    assert (site / "kof/py.typed").exists()
    (shell.directory / "tools/kof").unlink(missing_ok=True)
    (shell.directory / "tools/kof").symlink_to(prefix / "bin/kof")
    assert shell.run(WHICH_LIBRARY).strip() == str(library.resolve())


def test_the_sdist_builds_without_autotools(shell, checkout):
    shell.run(f"cd 'my source'; {sys.executable} -m hatchling build -t sdist -d ..")
    hide(shell, "auto", "aclocal", "libtool")
    shell.run(f"{INSTALL} kof-*.tar.gz")
    assert "my site/_kof_prefix" in shell.run(WHICH_LIBRARY)


@pytest.mark.parametrize(
    "hidden, named",
    [(AUTOTOOLS, "autoconf automake libtool"), (("cc", "clang"), "build-essential")],
)
def test_missing_tools_are_named_first(shell, checkout, hidden, named):
    hide(shell, *hidden)
    cause, advice = first_lines(shell, CC="")
    assert cause.startswith("kof cannot be built without")
    assert advice.startswith(f"apt install {named}") and "libgsl-dev" in advice


def test_missing_libraries_are_named_first(shell, checkout):
    lines = first_lines(shell, KOF_CONFIGURE_ARGS="GSL_LIBS=-labsent LAPACKE_LIBS=-labsent")
    assert lines[0].startswith("kof cannot be built without LAPACKE, GSL.")
    assert lines[1] == "apt install liblapacke-dev libgsl-dev"
