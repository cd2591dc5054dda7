"""What an administrator relies on: configure's options, and how the installed files are linked."""

import os
import pathlib
import re
import shutil
import subprocess
import sys

import pytest
from cli_support import Program


def output_of(*words, **variables):
    if not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not installed")
    done = subprocess.run(words, capture_output=True, text=True, env={**os.environ, **variables})
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_nothing_is_undefined_and_only_kof_mpi_links_mpi(prefix):
    plugins = list(prefix.glob("lib/kof/*.so"))
    assert plugins
    for file in prefix / "lib/libkof.so", prefix / "bin/kof", *plugins:
        links = output_of("ldd", "-r", file)
        assert not re.search("undefined symbol|not found|libmpi", links), file
        assert file not in plugins or ("libkof" in links) == (file.stem == "teukolsky")


def test_the_cblas_of_gsl_does_not_shadow_the_blas(prefix):
    bindings = output_of(prefix / "bin/kof", "--version", LD_DEBUG="bindings", LD_BIND_NOW="1")
    gsl = re.search(r"file \S*libgsl\.\S* \S* to (\S*) .*`cblas_dgemm'", bindings)
    if not gsl or "gslcblas" in output_of("readelf", "-d", prefix / "lib/libkof.so"):
        pytest.skip("GSL is linked statically, or this BLAS has no CBLAS")
    assert "gslcblas" not in gsl[1]


def test_a_moved_prefix_uses_its_own_library_and_plugins(prefix, tmp_path, monkeypatch):
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    for part in "bin", "lib":
        shutil.copytree(prefix / part, tmp_path / part, symlinks=True)
    rows = Program(tmp_path / "bin/kof").rows("plugins list")
    assert {pathlib.Path(row["file"]).parent for row in rows} == {tmp_path.resolve() / "lib/kof"}


def test_the_modulefile_loads(prefix):
    script = output_of("modulecmd", "sh", "load", "kof", MODULEPATH=f"{prefix}/share/modulefiles")
    shown = output_of("sh", "-c", script + '\necho "${PATH%%:*}" "$KOF_LIBRARY"').split()
    # A staged copy is not yet where its modulefile points.
    assert f"{prefix}/bin".endswith(shown[0]) and f"{prefix}/lib/libkof.so.1".endswith(shown[1])


@pytest.fixture
def configure(source):
    if not (source / "configure").exists() or (source / "config.status").exists():
        pytest.skip("the source has no configure script, or is configured in place")
    return Program(source / "configure", "--without-mpi", "--without-check", "--disable-openmp")


def summary_of(done):
    rows = re.findall(r"^  (\S.{13}) (.*)$", done.stdout.decode(), re.MULTILINE)
    return {key.strip(): value for key, value in rows}


def make_shell(file, functions):
    """A library of empty functions, which is enough for configure's link tests."""
    os.makedirs(os.path.dirname(file), exist_ok=True)
    pathlib.Path("shell.c").write_text("".join(f"void {f}(void) {{}}" for f in functions.split()))
    output_of("cc", "-shared", "-fPIC", "shell.c", "-o", file)


def test_configure_names_what_is_missing_and_takes_no_substitute(configure):
    os.mkdir("empty")
    message = configure.run("--with-gsl=empty LAPACKE_LIBS=-labsent", status=1).stderr
    assert "GSL: install libgsl-dev" in message and "LAPACKE: install" in message


def test_configure_takes_libraries_from_odd_places_and_needs_no_cxx(configure, tmp_path):
    shells = {
        "site/libsite.so": "dgemm_ LAPACKE_dgelsy_work",
        "gsl/lib64/libgsl.so": "gsl_fft_complex_radix2_backward",
    }
    for file, functions in shells.items():
        make_shell(file, functions)
    site, gsl = tmp_path / "site", tmp_path / "gsl/lib64"
    done = configure.run(f"CXX=false --with-gsl={gsl.parent} LAPACKE_LIBS='-L{site} -lsite'")
    summary = summary_of(done)
    assert summary["BLAS"] == summary["LAPACKE"] == f"-L{site} -lsite -Wl,-rpath,{site}"
    assert summary["GSL"] == f"-L{gsl} -lgsl -Wl,-rpath,{gsl}"
    assert [summary[key] for key in ("kof-mpi", "Check tests")] == ["no"] * 2
    assert done.stderr == ""


def test_the_chosen_blas_runs_and_is_named(configure, tmp_path):
    lapacke = output_of("cc", "-print-file-name=liblapacke.so").strip()
    if not os.path.exists(lapacke) or " T dgemm_\n" in output_of("nm", "-D", lapacke):
        pytest.skip("there is no LAPACKE apart from a BLAS")
    make_shell("site/libchosen.so", "dgemm_")
    chosen = tmp_path.resolve() / "site/libchosen.so"
    done = configure.run(f"CXX=false CFLAGS=-O0 BLAS_LIBS='-L{chosen.parent} -lchosen'")
    assert summary_of(done)["BLAS that runs"] == str(chosen)
    output_of("make", "-s", "-j2", "libkof.la", MAKEFLAGS="")
    host = "import ctypes; ctypes.CDLL('.libs/libkof.so')"
    bindings = output_of(sys.executable, "-c", host, LD_DEBUG="bindings", LD_BIND_NOW="1")
    callers = dict(re.findall(r"file (\S*) \S* to (\S*) .*`dgemm_'", bindings))
    assert set(callers.values()) == {str(chosen)} and len(callers) > 1


def test_configure_refuses_a_lapacke_whose_own_blas_would_run(configure, tmp_path):
    make_shell("site/libchosen.so", "dgemm_")
    make_shell("site/libwhole.so", "dgemm_ LAPACKE_dgelsy_work")
    site = f"-L{tmp_path}/site"
    line = f"CXX=false BLAS_LIBS='{site} -lchosen' LAPACKE_LIBS='{site} -lwhole'"
    message = configure.run(line, status=1).stderr
    assert re.search(r"chosen BLAS is \S*libchosen.so.* runs is \S*libwhole.so", message)


def test_an_mpi_that_is_given_by_its_directory_gets_a_run_path(configure, tmp_path):
    make_shell("mpi/libsitempi.so", "MPI_Finalize")
    pathlib.Path("mpi/mpi.h").write_text("int MPI_Finalize(void);")
    mpi = tmp_path / "mpi"
    configure.run(
        f"CXX=false --with-mpi MPICC=false MPI_CFLAGS=-I{mpi} MPI_LIBS='-L{mpi} -lsitempi'"
    )
    assert (
        f"MPI_LIBS = -L{mpi} -lsitempi -Wl,-rpath,{mpi}\n" in pathlib.Path("Makefile").read_text()
    )
