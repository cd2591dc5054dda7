"""kof sweep and kof-mpi sweep, with all ranks on this machine."""

import os
import pathlib
import resource
import signal

import numpy as np
import pytest
from cli_support import (
    OUT,
    PARTIAL,
    PROGRESS,
    column,
    kill_midway,
    peak_megabytes,
    read_csv,
    wait_until,
    write_orbits,
)

FORMATS = ["text", "csv", "json", "npy"]


def gate(runs):
    """The environment in which the functional `gated` holds p = 99 until so many runs begin."""
    return {**os.environ, "TRIAL_LOG": "log", "TRIAL_GATE": str(runs)}


@pytest.mark.parametrize("ranks", [1, 2, 3, 6])
@pytest.mark.parametrize("form", FORMATS)
def test_any_number_of_ranks_gives_the_same_bytes(kof, on_ranks, form, ranks):
    write_orbits([2, "?", *range(10, 40), 3, *range(40, 50)])
    method = {"text": "analytic", "csv": "exact", "json": "t-fit", "npy": "mino-fit"}[form]
    line = f"sweep orbits r_cos_theta --t 0:50:3 --order 3 --errors --method {method}"
    alone = kof.run(f"{line} --format {form} -o alone", status=1)
    together = on_ranks(ranks).run(f"{line} --format {form} -o out", status=1)
    assert OUT.read_bytes() == pathlib.Path("alone").read_bytes()
    assert alone.stderr in together.stderr
    assert sorted(os.listdir()) == ["alone", "orbits", "out"]


def test_bad_rows_are_named_and_the_others_come_out(kof, trials):
    write_orbits([12, 2, "", 13, 20, 10])
    done = kof.run(f"sweep orbits {trials}:failing --t 0 --order 0 --format csv", status=1)
    rows = read_csv(done.stdout)
    assert list(rows[0]) == ["row", "t", "lambda", "component", "d0"]
    assert list(column(rows, "row")) == [1, 4, 6]
    assert column(rows, "d0") == pytest.approx(np.array([12, 13, 10]) / 1.25)
    messages = done.stderr.splitlines()
    assert "line 3: p = 2" in messages[0] and "line 4, column 2" in messages[1]
    assert "line 6" in messages[2] and "too large for this model" in messages[2]
    assert "3 of 6 rows" in messages[3]


@pytest.mark.parametrize("line", ["orbits flx --order 1", "absent flux --order 1", "orbits flux"])
def test_ranks_refuse_bad_input_once(on_ranks, line):
    write_orbits([10])
    assert on_ranks(3).refusal(f"sweep {line} --t 0").count("kof: ") == 1


@pytest.mark.parametrize("ranks, slow", [(2, 0), (3, 1), (6, 0), (6, 5)])
def test_other_ranks_take_over_while_one_row_is_slow(on_ranks, trials, ranks, slow):
    """The slow row ends only once all rows are begun, but for one that may wait behind it."""
    write_orbits([99 if i == slow else 10 for i in range(60)])
    # A row is one run of the plugin's calls, and too long for MPI to send it in one piece.
    line = f"sweep orbits {trials}:gated --t 0:1:8 --order 24 -o out"
    on_ranks(ranks).run(line, env=gate(59))
    assert os.path.getsize("log") == 60
    assert len(OUT.read_text().splitlines()) == 1 + 60 * 8


@pytest.fixture
def long_sweep(trials):
    write_orbits([2, *(10 + i / 8 for i in range(500)), 99, 11])
    return f"sweep orbits {trials}:gated --t 0,1 --order 1"


@pytest.mark.parametrize(
    "form, before, after", [(form, 0, 0) for form in FORMATS] + [("csv", 3, 0), ("json", 6, 2)]
)
def test_a_killed_sweep_resumes_to_the_same_bytes(kof, on_ranks, long_sweep, form, before, after):
    line = f"{long_sweep} --format {form}"
    kill_midway(on_ranks(before), f"{line} -o out --resume", gate(10**9))
    with PARTIAL.open("ab") as draft:
        draft.write(b"half a row, written after the checkpoint" * 9999)
    done = on_ranks(after).run(f"{line} -o out --resume", status=1)
    assert "resuming after row" in done.stderr and "1 of 503 rows" in done.stderr
    kof.run(f"{line} -o whole", status=1)
    assert OUT.read_bytes() == pathlib.Path("whole").read_bytes()
    assert not PARTIAL.exists() and not PROGRESS.exists()


def test_a_sweep_that_is_stopped_or_fills_the_disk_can_resume(kof, long_sweep):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (PARTIAL.stat().st_size + 99,) * 2)

    line = f"{long_sweep} -o out --resume"
    kill_midway(kof, line, gate(10**9), signal.SIGTERM)
    assert "too large" in kof.run(line, status=1, preexec_fn=limit).stderr
    assert not OUT.exists()
    assert "resuming" in kof.run(line, status=1).stderr
    assert OUT.read_bytes() == kof.run(long_sweep, status=1).stdout


@pytest.mark.parametrize("form", ["json", "npy"])
def test_a_wide_sweep_resumes_only_as_a_wide_one(kof, on_ranks, long_sweep, form):
    line = f"{long_sweep} --format {form}"
    kill_midway(kof, f"{line} --wide -o out", gate(10**9))
    assert "other arguments" in kof.refusal(f"{line} -o out --resume")
    assert "resuming" in on_ranks(2).run(f"{line} --wide -o out --resume", status=1).stderr
    kof.run(f"{line} --wide -o whole", status=1)
    assert OUT.read_bytes() == pathlib.Path("whole").read_bytes()


def test_two_sweeps_cannot_write_one_file(kof, long_sweep):
    line = f"{long_sweep} -o out --resume"
    with kof.start(line, env=gate(10**9)) as first:
        wait_until(PROGRESS.exists)
        second = kof.start(line)
        message = second.communicate()[1]
        first.kill()
    assert second.returncode == 2 and b"busy" in message


# What kof 1.0.0 left when it was killed after four rows. Never change these.
V1_LINE = "sweep orbits flux --t 0,2.5 --order 0 --set q=0.01 --format csv -o out"
V1_ORBITS = "a,p,e,x,psi0\n0.9,6,0.5,0.866,1\n0.5,2,0.1,1,0\n0,oops,0,1,0\n0,10,0,1,0\n"
V1_PROGRESS = "kof-sweep 1 26f4e177b10991a5 49bea208508c23 4 2 1c8 5c032f3e2c109799\n"
V1_PARTIAL = """\
# kof = 1.0.0
# command = sweep
# functional = flux
# set q = 0.01
# method = exact
# wrt = t
row,t,lambda,component,d0
1,0,0,E,8.4776894429716587e-08
1,0,0,Lz,8.9117000443145632e-07
1,2.5,0.069724563416415947,E,6.9590583702333833e-08
1,2.5,0.069724563416415947,Lz,7.8123189540530379e-07
4,0,0,E,4.5596389374749518e-09
4,0,0,Lz,1.4418844350410929e-07
4,2.5,0.020916500663351892,E,4.5596389374749518e-09
4,2.5,0.020916500663351892,Lz,1.4418844350410926e-07
"""


@pytest.fixture
def version_1():
    pathlib.Path("orbits").write_text(V1_ORBITS + "0,20,0,1,0\n")
    PARTIAL.write_text(V1_PARTIAL)
    PROGRESS.write_text(V1_PROGRESS)


@pytest.mark.parametrize("end, encoding", [("\n", "ascii"), (" \r\n", "utf-8-sig"), ("", "utf-16")])
def test_a_version_1_record_resumes(kof, version_1, end, encoding):
    PROGRESS.write_bytes(V1_PROGRESS.replace("\n", end).encode(encoding))
    assert "2 of 5 rows" in kof.run(f"{V1_LINE} --resume", status=1).stderr
    assert OUT.read_text().startswith(V1_PARTIAL)
    assert list(column(read_csv(OUT.read_bytes()), "row")) == [1] * 4 + [4] * 4 + [5] * 4


@pytest.mark.parametrize(
    "old, new, status",
    [
        ("psi0", "psi0 [rad]", 1),
        ("a,p,e", "spin,p0,ecc", 1),
        ("psi0", "qr0", 2),
        ("0\n", "0°\n", 2),
    ],
)
def test_a_record_holds_the_meaning_of_the_rows_not_their_labels(kof, version_1, old, new, status):
    orbits = pathlib.Path("orbits")
    orbits.write_bytes(orbits.read_text().replace(old, new, 1).encode())
    message = kof.run(f"{V1_LINE} --resume", status=status).stderr
    assert ("resuming after row 4" if status == 1 else "have changed") in message


@pytest.mark.parametrize(
    "file, old, new, message",
    [
        (None, " --resume", "", "add --resume"),
        (None, "q=0.01", "q=0.02", "other arguments"),
        (None, "2.5", "2.6", "other arguments"),
        (None, "--t", "--lambda", "other arguments"),
        (None, "csv", "text", "other arguments"),
        (None, "--order 0", "--order 1", "other arguments"),
        (None, "--order 0", "--order 0 --errors", "other arguments"),
        (None, "--order 0", "--order 0 --wide", "other arguments"),
        ("orbits", "0.866", "0.867", "have changed"),
        ("orbits", "oops", "9", "have changed"),
        (PARTIAL, "# wrt = t\n", "", "shorter"),
        (PROGRESS, " 1c8", " 1b8", "damaged"),
        (PROGRESS, " 4 2", " 4 1", "damaged"),
        (PROGRESS, V1_PROGRESS, "", "damaged"),
        (PROGRESS, "sweep 1", "sweep 2", "later kof"),
    ],
)
def test_a_sweep_that_does_not_match_its_record_is_refused(kof, version_1, file, old, new, message):
    line = f"{V1_LINE} --resume"
    if file:
        pathlib.Path(file).write_text(pathlib.Path(file).read_text().replace(old, new))
    before = {path: path.read_bytes() for path in pathlib.Path().iterdir()}
    assert message in kof.refusal(line if file else line.replace(old, new))
    assert {path: path.read_bytes() for path in pathlib.Path().iterdir()} == before


def test_memory_does_not_grow_with_the_rows(kof):
    write_orbits([10] * 100_000)
    line = "sweep orbits r_cos_theta --t 0 --order 1"
    row_size = 80  # at least
    early, late = (peak_megabytes(kof.start(line), row_size * rows) for rows in (20_000, 90_000))
    assert late < early + 1
