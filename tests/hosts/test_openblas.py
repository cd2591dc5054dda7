"""OpenBLAS's threads and buffers hang neither a host that forks nor one with little memory."""

import shutil
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's ulimit -v")

# Only a hang takes this long.
IN_TIME = "timeout -s KILL 120"
ORBIT = "-a 0.9 -p 6 -e 0.5 -x 0.866"


@pytest.fixture
def unset(shell):
    """A shell in which OpenBLAS chooses its own number of threads."""
    shell.need("timeout")
    for name in "OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "OMP_NUM_THREADS":
        shell.environment.pop(name, None)
    return shell


@pytest.fixture
def host(unset, source):
    unset.need("cc", "pkg-config")
    shutil.copy(source / "tests/hosts/fitting_host.c", unset.directory)
    unset.run("cc fitting_host.c -pthread $(pkg-config --cflags --libs kof) -o host")
    return f"{IN_TIME} ./host"


@pytest.fixture
def truth(expected):
    return pytest.approx(expected("r_cos_theta", 7, 2)[0, 2], rel=1e-5)


def test_a_fork_does_not_hang_a_thread_that_is_in_a_fit(unset, host, truth):
    assert [float(x) for x in unset.run(f"{host} 1 8").split()] == [truth]


@pytest.mark.parametrize("limit", ["-v 150000", "-v 250000", "-d 100000"])
def test_the_command_starts_and_ends_in_little_memory(unset, limit):
    assert unset.run(f"ulimit {limit}; {IN_TIME} kof --version").startswith("kof 1.")


def test_the_command_gets_all_its_processors_back(unset):
    unset.run("mkfifo orbits")
    # Opening the pipe returns once the command has opened it too, which is after it has started.
    script = "kof points orbits r_cos_theta --order 0 & exec 3>orbits; "
    script += "grep -h Cpus_allowed: /proc/$!/status /proc/$$/status"
    shown = unset.run(f"{IN_TIME} sh -c '{script}'")
    commands, shells = shown.splitlines()
    assert commands == shells


def fit_within(shell, kilobytes):
    """The outcome of `kof fit` on samples of sin(t / 20)."""
    t = np.arange(0, 400.0)
    np.savetxt(shell.directory / "samples", np.c_[t, np.sin(t / 20)], header="t f")
    line = f"kof fit samples {ORBIT} --t 200 --order 1 --format csv"
    return shell.attempt(f"ulimit -v {kilobytes}; {IN_TIME} {line}")


@pytest.mark.parametrize("kilobytes", [150_000, 200_000, 250_000, 400_000])
def test_the_commands_fit_finishes_or_names_the_limit(unset, kilobytes):
    done = fit_within(unset, kilobytes)
    if done.returncode == 0 or kilobytes == 400_000:
        slope = float(done.stdout.splitlines()[-1].split(",")[-1])
        assert slope == pytest.approx(np.cos(10) / 20, rel=1e-6)
    else:
        assert done.returncode == 1 and "ulimit -v" in done.stderr


@pytest.mark.parametrize("kilobytes", [150_000, 250_000, 400_000])
def test_a_hosts_threads_finish_their_fits_or_run_out_of_memory(unset, host, truth, kilobytes):
    # With one arena, glibc does not set 64 MiB aside for each thread.
    script = f"ulimit -v {kilobytes}; {host} 4 0"
    lines = unset.run(script, OPENBLAS_NUM_THREADS=1, MALLOC_ARENA_MAX=1).splitlines()
    results = [float(line) for line in lines if not line.startswith("status 6: out of memory")]
    assert len(lines) == 4 and results == [truth] * len(results)
    assert len(results) == 4 or kilobytes < 400_000
