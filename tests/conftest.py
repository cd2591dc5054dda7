"""The Python suites test an installed copy, whose prefix is in KOF_PREFIX."""

import importlib
import os
import pathlib
import re
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest


@pytest.fixture(scope="session", autouse=True)
def usual_signals():
    """A background job starts with Ctrl-C ignored, and would pass that on to what is tested."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGTERM])


@pytest.fixture(scope="session")
def prefix():
    if "KOF_PREFIX" not in os.environ:
        pytest.exit("set KOF_PREFIX to an installed copy, or run `make installcheck`")
    return pathlib.Path(os.environ["KOF_PREFIX"]).resolve()


@pytest.fixture(scope="session")
def source():
    return pathlib.Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def library(prefix):
    return next(prefix.glob("lib*/**/libkof.so.1"))


class Shell:
    """Runs commands as a newcomer does: in an empty directory, with an installed copy."""

    def __init__(self, directory, environment):
        self.directory, self.environment = directory, environment

    def need(self, *tools):
        __tracebackhide__ = True  # so that a skip is reported where it was asked for
        for tool in tools:
            if not shutil.which(tool):
                pytest.skip(f"{tool} is not installed")

    def attempt(self, script, **changes):
        return subprocess.run(
            ["sh", "-ec", script],
            cwd=self.directory,
            env={**self.environment, **{name: str(value) for name, value in changes.items()}},
            capture_output=True,
            text=True,
        )

    def run(self, script, **changes):
        done = self.attempt(script, **changes)
        assert done.returncode == 0, f"{script}\n{done.stdout}{done.stderr}"
        return done.stdout

    def table(self, script, **changes):
        return np.loadtxt(self.run(script, **changes).splitlines(), ndmin=2)

    def write(self, name, text):
        (self.directory / name).write_text(text)


@pytest.fixture
def shell(tmp_path, prefix, library):
    """Has what the modulefile gives, but no KOF_LIBRARY. $PYTHON is this interpreter."""
    dropped = ("KOF_", "LD_LIBRARY_PATH", "PYTHONPATH", "MAKE")
    environment = {name: v for name, v in os.environ.items() if not name.startswith(dropped)}
    environment.update(
        PATH=f"{prefix / 'bin'}:{os.environ['PATH']}",
        PKG_CONFIG_PATH=str(library.parent / "pkgconfig"),
        PYTHON=sys.executable,
        PYTHONDONTWRITEBYTECODE="1",
    )
    return Shell(tmp_path, environment)


@pytest.fixture
def python_shell(shell, source):
    """A shell in which Python can import kof."""
    shell.environment["PYTHONPATH"] = str(source / "bindings/python")
    return shell


@pytest.fixture
def example(shell, source):
    """Copies an example, and runs the commands that its opening comment sets apart."""

    def follow(path):
        text = (source / "examples" / path).read_text()
        shell.write(os.path.basename(path), text)
        lines = [x for x in text.splitlines() if x.startswith((" *     ", "!     "))]
        shell.need("pkg-config", "gfortran" if path.endswith(".f90") else "cc")
        assert lines
        return shell.run("\n".join(line[2:].removesuffix("*/") for line in lines))

    return follow


@pytest.fixture
def follow(shell):
    """Follows a page of the manual, and returns what its blocks of code print.

    A C block is saved under the name in its first line. The Python blocks run last, as one script.
    """

    def follow_page(page):
        shell.need("cc", "gfortran", "make", "pkg-config")
        printed, script = [], ""
        for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.S):
            if language == "c":
                shell.write(code.split()[1], code)
            elif language == "python":
                script += code
            elif language == "sh":
                printed.append(shell.run(code))
        shell.write("page.py", script)
        return [*printed, shell.run("$PYTHON -W error page.py")]

    return follow_page


@pytest.fixture(scope="session")
def import_from():
    def load(directory, name, **environment):
        with pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(directory)
            for variable, value in environment.items():
                patch.setenv(variable, str(value))
            return importlib.import_module(name)

    return load


@pytest.fixture(scope="session")
def kof(source, library, import_from):
    return import_from(source / "bindings/python", "kof", KOF_LIBRARY=library)


@pytest.fixture(scope="session")
def oracle(source, import_from):
    pytest.importorskip("mpmath")
    return import_from(source / "tests/reference", "oracle")


@pytest.fixture(scope="session")
def orbit(kof):
    """The orbit of the examples."""
    return kof.Orbit(0.9, 6, 0.5, 0.866)


@pytest.fixture(scope="session")
def exact_orbit(oracle):
    return oracle.Orbit(0.9, 6, 0.5, 0.866)


@pytest.fixture(scope="session")
def expected(oracle, exact_orbit, orbit):
    """[component, order] on that orbit at time t. Only the angles come from the library."""

    def derivatives(name, t, order, **settings):
        at = orbit.trajectory(t)
        found = oracle.functional(name, exact_orbit, at.psi, at.chi, at.phi, order, **settings)
        return np.array(list(found.values()), dtype=float)

    return derivatives
