import os
import pathlib
import shlex
import subprocess

import pytest
from cli_support import Program


@pytest.fixture(scope="session")
def kof(prefix):
    return Program(prefix / "bin/kof")


@pytest.fixture(autouse=True)
def empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("KOF_PLUGIN_PATH", raising=False)


@pytest.fixture(scope="session")
def build_trials(prefix, tmp_path_factory):
    def build(*flags):
        plugin = tmp_path_factory.mktemp("plugins") / "trials.so"
        code = pathlib.Path(__file__).with_name("trial_plugins.c")
        compiler = shlex.split(os.environ.get("CC", "cc"))
        subprocess.run(
            [*compiler, "-shared", "-fPIC", f"-I{prefix}/include", *flags, code, "-o", plugin],
            check=True,
        )
        return plugin

    return build


@pytest.fixture(scope="session")
def trials(build_trials):
    """The file that holds the functionals of trial_plugins.c."""
    return build_trials()
