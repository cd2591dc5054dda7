import os
import pathlib
import shlex
import shutil
import subprocess

import pytest
from cli_support import Program

OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    # As over most networks, a large message then moves only while its sender is inside MPI.
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


@pytest.fixture(scope="session")
def kof(prefix):
    return Program(prefix / "bin/kof")


@pytest.fixture
def on_ranks(kof, prefix, monkeypatch):
    """Gives kof-mpi on a number of ranks, or kof for none."""

    def program(ranks):
        if not ranks:
            return kof
        if not shutil.which("mpirun") or not (prefix / "bin/kof-mpi").exists():
            pytest.skip("mpirun or kof-mpi is not installed")
        for name, value in OPEN_MPI.items():
            monkeypatch.setenv(name, value)
        return Program("mpirun", "-n", ranks, prefix / "bin/kof-mpi")

    return program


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
