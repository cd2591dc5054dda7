"""Bad input, failing computations, and output that cannot be written."""

import os
import pathlib
import pty
import resource
import signal
import subprocess

import pytest
from cli_support import ORBIT, interrupt, peak_megabytes, read_until, wait_until, write_orbits

DERIVE = f"derive r_cos_theta {ORBIT} --t 0 --order 2"
ENDLESS = f"derive mass_quadrupole {ORBIT} --t 0:500:1e10 --order 8"


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "usage"),
        ("derivative", "'derivative'"),
        ("plugins", "plugins list"),
        ("orbit -a 1 -p 6 -e 0 -x 1", "a = 1"),
        ("orbit -a 0 -p 5 -e 0 -x 1", "separatrix"),
        ("orbit -a 0 -p 9 -e 1 -x 1", "e = 1"),
        ("orbit -a 0 -p 9 -e 0 -x 1.5", "x = 1.5"),
        ("orbit -a nan -p 9 -e 0 -x 1", "'nan' is not a finite"),
        ("orbit -a 0,5 -p 9 -e 0 -x 1", "'0,5' is not a number"),
        ("orbit -a 0 -p 9 -e 0", "-x X is missing"),
        ("orbit -a 0 -p 9 -e 0 -x", "-x needs a value"),
        (f"orbit {ORBIT} -a 0", "-a is given twice"),
        (f"orbit {ORBIT} --t 0", "no option --t"),
        (f"orbit {ORBIT} extra", "'extra'"),
        (f"orbit {ORBIT} --format npy", "npy"),
        (f"orbit {ORBIT} --format xml", "text, csv, json, npy"),
        (f"orbit {ORBIT} --psi0 1 --qr0 1", "not both"),
        (f"orbit {ORBIT} -o nowhere/out", "cannot write nowhere/out"),
        (f"orbit {ORBIT} -o .", "directory"),
        (f"trajectory {ORBIT}", "times are missing"),
        (f"trajectory {ORBIT} --t 0 --lambda 0", "not both"),
        (f"trajectory {ORBIT} --t 1,,2", "'' is not a number"),
        (f"trajectory {ORBIT} --t 0:1", "START:STOP:COUNT"),
        (f"trajectory {ORBIT} --t 0:1:0", "COUNT = 0"),
        (f"trajectory {ORBIT} --t 0:1:2.5", "COUNT = 2.5"),
        (f"trajectory {ORBIT} --t 0:1:0.934", "COUNT = 0.934 "),
        (f"trajectory {ORBIT} --t 0:1:1e13", "1e+12"),
        (f"trajectory {ORBIT} --t 0:1e300:5000", "1e+300"),
        (f"derive {ORBIT} --t 0 --order 2", "NAME"),
        (f"derive r_cos_theta {ORBIT} --t 0", "--order N is missing"),
        (f"derive r_cos_theta {ORBIT} --t 0 --order -1", "'-1'"),
        (f"derive r_cos_theta {ORBIT} --t 0 --order 1000", "order = 1000"),
        (f"derive r_cos_theta {ORBIT} --t 0 --order 1e30", "1e30"),
        (f"derive mass_quadrupol {ORBIT} --t 0 --order 2", "nearest is mass_quadrupole"),
        (f"derive ./absent.so {ORBIT} --t 0 --order 2", "absent.so"),
        (f"derive strain {ORBIT} --t 0 --order 2 --set thta=1", "theta"),
        (f"derive strain {ORBIT} --t 0 --order 2 --set mass_lmax=9", "mass_lmax = 9"),
        (f"{DERIVE} --set q", "KEY=VALUE"),
        (f"{DERIVE} --method fit", "mino-fit"),
        (f"{DERIVE} --errors=no", "takes no value"),
        (f"{DERIVE} --harmonics 2", "harmonics"),
        (f"{DERIVE} --method t-fit --window 0", "above 0"),
        (f"{DERIVE} --method t-fit --points 1000000", "points = 1000000"),
        (f"{DERIVE} --method t-fit --fit-from 3", "fit-from = 3"),
        (f"{DERIVE} --threads 0", "--threads"),
        (f"spectrum r_cos_theta {ORBIT} --method exact", "analytic"),
        (f"compare r_cos_theta {ORBIT} --t 0:1:1e9 --order 2", "limit"),
        (f"fit absent.csv {ORBIT} --order 2", "cannot read absent.csv"),
        (f"fit . {ORBIT} --order 2", "directory"),
        (f"fit - {ORBIT} --order 2 --depends r,z", "'z'"),
        ("sweep - flux --t 0:1:1e9 --order 2", "limit"),
        ("plugins check absent.so", "absent.so"),
        ("plugins new ../up", "cannot name a plugin"),
        ("plugins new fine --format npy", "npy"),
    ],
)
def test_bad_input_is_refused_by_name_and_leaves_nothing(kof, line, cause):
    assert cause in kof.refusal(line, input=b"")
    assert os.listdir() == []


def test_the_exact_method_is_refused_for_a_value_only_plugin(kof, trials):
    line = f"derive {trials}:value_only {ORBIT} --t 0 --order 1 --method exact"
    assert "value_only" in kof.refusal(line)


@pytest.fixture
def old_output():
    """A good file, which a failing command must leave as it is, with nothing beside it."""
    pathlib.Path("out").write_text("good")
    yield "-o out"
    assert os.listdir() == ["out"] and pathlib.Path("out").read_text() == "good"


def test_a_computation_that_fails_midway_exits_1(kof, trials, old_output):
    line = f"derive {trials}:failing {ORBIT} --t 0:100:9000 --order 1"
    assert kof.run(line, status=1).stdout
    assert "r is too large for this model" in kof.run(f"{line} {old_output}", status=1).stderr


def test_a_file_that_cannot_grow_fails(kof, old_output):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    for line in ENDLESS, f"orbit {ORBIT}":
        assert "too large" in kof.run(f"{line} {old_output}", status=1, preexec_fn=limit).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_fails(kof, old_output, number):
    def as_in_a_terminal():
        signal.signal(number, signal.SIG_DFL)

    with kof.start(f"{ENDLESS} {old_output}", preexec_fn=as_in_a_terminal) as process:
        wait_until(lambda: len(os.listdir()) == 2 and all(map(os.path.getsize, os.listdir())))
        process.send_signal(number)
    assert process.returncode == -number


@pytest.mark.parametrize(
    "line", ["--help", f"orbit {ORBIT}", ENDLESS, "plugins list", "sweep - flux --t 0 --order 0"]
)
def test_a_full_disk_fails_aloud_and_a_closed_pipe_quietly(kof, line):
    reading, writing = os.pipe()
    os.close(reading)
    for target, cause in ("/dev/full", "No space left"), (writing, ""):
        with open(target, "wb") as stream:
            done = kof.run(line, status=1, stdout=stream, input=b"a p e x\n0 9 0 1\n")
        assert cause in done.stderr if cause else done.stderr == ""


def test_output_goes_through_a_link_and_keeps_the_mode(kof):
    real = pathlib.Path("real")
    real.touch(0o600)
    pathlib.Path("link").symlink_to(real)
    assert kof.run(f"{DERIVE} -o link").stdout == b""
    assert real.read_bytes() == kof.run(DERIVE).stdout
    assert real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("form", ["csv", "json", "npy"])
def test_a_file_name_that_promises_another_format_gets_a_note(kof, form):
    assert f"--format {form}" in kof.run(f"{DERIVE} -o out.{form}").stderr
    assert pathlib.Path(f"out.{form}").read_bytes() == kof.run(DERIVE).stdout
    assert kof.run(f"{DERIVE} -o out.{form} --format {form}").stderr == ""


@pytest.mark.parametrize("command", ["", "fit", "plugins new"])
def test_help_is_a_command_too(kof, command):
    assert kof.run(f"help {command}").stdout == kof.run(f"{command} --help").stdout


SYNC_SPY = r"""
#include <stdio.h>
#include <sys/stat.h>
int fsync(int file) {
    struct stat facts;
    fstat(file, &facts);
    fprintf(stderr, "synced %lu\n", (unsigned long)facts.st_ino);
    return 0;
}
"""


def test_a_new_file_is_synced_and_then_its_directory(kof):
    compiler = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", "spy.so"]
    subprocess.run(compiler, input=SYNC_SPY.encode(), check=True)
    os.mkdir("results")
    spied = {"LD_PRELOAD": os.path.abspath("spy.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}
    done = kof.run(f"{DERIVE} -o results/out", env={**os.environ, **spied})
    inodes = [os.stat(path).st_ino for path in ("results/out", "results")]
    assert done.stderr.splitlines() == [f"synced {inode}" for inode in inodes]


def test_output_never_replaces_the_input(kof):
    pathlib.Path("in").write_text("a p e x t\n0 9 0 1 0\n")
    for line in f"fit in {ORBIT}", "sweep in flux --t 0":
        assert "replace the input" in kof.refusal(f"{line} --order 0 -o ./in")


def test_ten_million_points_take_under_50_megabytes(kof):
    process = kof.start(f"derive r_cos_theta {ORBIT} --t 0:500:1e7 --order 2 --format npy")
    assert peak_megabytes(process, 8 * 3 * 9_900_000) < 50


def test_progress_shows_on_a_terminal(kof):
    screen, terminal = pty.openpty()
    line = f"{ENDLESS} --format npy"
    with kof.start(line, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 100)
        process.kill()
    assert "npy is binary" in kof.run(line, status=2, stdout=terminal).stderr
    os.close(screen)
    os.close(terminal)
    assert b"points of 10000000000" in shown


@pytest.mark.parametrize("form", ["text", "csv"])
@pytest.mark.parametrize(
    "command", [f"derive flux {ORBIT} --t 0:9:1e9", "sweep orbits flux --t 0:9:99"]
)
def test_ctrl_c_leaves_standard_output_with_whole_rows(kof, command, form):
    write_orbits([10] * 10_000)
    with kof.start(f"{command} --order 2 --format {form}", bufsize=0) as process:
        shown = read_until(process.stdout.fileno(), r"(?s)^.{9000}")
        interrupt(process)
        shown += process.stdout.readall().decode()
    assert process.returncode == -signal.SIGINT and shown.endswith("\n")
