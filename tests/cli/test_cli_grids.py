"""--orbits FILE, which makes a sweep of fluxes, rates or inspiral."""

import json
import os
import pathlib
import re

import numpy as np
import pytest
from cli_support import OUT, PARTIAL, PROGRESS, column, kill_midway, wait_until, write_orbits

SINKING = "--force 'p_dot = -0.01; e_dot = 0; x_dot = 0' --averaged"
JOBS = [
    "fluxes --tolerance 1e-3 --errors",
    "rates teukolsky --set tolerance=1e-3",
    "rates radiation_reaction --errors",
    f"inspiral {SINKING} --t 0:600:3 --phases --last",
    "inspiral --force radiation_reaction --t 0,50 --derive strain --order 1",
]
MARKS = {"TRIAL_MARKS": "1"}


def write_mixed_orbits():
    pathlib.Path("orbits").write_text(
        "a,p,e,x\n0.5,10,0.1,1\n0.5,2,0.1,1\n0,?,0,1\n0.9,30,0.2,-0.5\n0,12,0,0.3\n"
    )


@pytest.mark.parametrize("job", JOBS)
def test_each_row_is_what_its_orbit_gives_alone(kof, job):
    write_mixed_orbits()
    done = kof.run(f"{job} --orbits orbits --format json", status=1)
    orbits = {1: (0.5, 10, 0.1, 1), 4: (0.9, 30, 0.2, -0.5), 5: (0, 12, 0, 0.3)}
    expected = []
    for row, (a, p, e, x) in orbits.items():
        alone = json.loads(kof.run(f"{job} -a {a} -p {p} -e {e} -x {x} --format json").stdout)
        expected += [{"row": row, **line} for line in (alone if "--t " in job else [alone])]
    found = json.loads(done.stdout)
    assert found == expected and list(found[0]) == list(expected[0])
    for cause in "line 3: p = 2", "line 4, column 2", "2 of 5 rows":
        assert cause in done.stderr


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("ranks, threads, form", [(0, 3, "npy"), (3, 1, "csv"), (2, 2, "json")])
def test_threads_and_ranks_change_no_byte(kof, on_ranks, job, ranks, threads, form):
    write_mixed_orbits()
    line = f"{job} --orbits orbits --format {form}"
    alone = kof.run(f"{line} -o alone", status=1)
    together = on_ranks(ranks).run(f"{line} --threads {threads} -o out", status=1)
    assert OUT.read_bytes() == pathlib.Path("alone").read_bytes()
    assert alone.stderr in together.stderr


def test_each_inspiral_ends_at_its_own_time_and_its_note_names_the_line(kof):
    pathlib.Path("orbits").write_text("a,p,e,x\n0,10,0,1\n0,20,0.5,1\n")
    done = kof.run(f"inspiral {SINKING} --orbits orbits --last --format npy -o out.npy")
    row, t, p = np.load("out.npy")[:, :3].T
    assert list(row) == [1, 2] and p == pytest.approx([6, 7], rel=1.1e-3)
    assert t == pytest.approx(100 * (np.array([10, 20]) - p))
    assert re.findall(r"line (\d): the inspiral stops", done.stderr) == ["2", "3"]


def test_an_inspiral_that_fails_midway_leaves_none_of_its_rows(kof, trials):
    write_orbits([8, 10, 8.1])
    line = f"inspiral --orbits orbits --t 0:200:21 --derive {trials}:failing"
    assert list(column(kof.rows(line, status=1), "row")) == [1] * 21 + [3] * 21


@pytest.mark.parametrize("slow", [0, 1, 2])
def test_no_row_waits_behind_a_slow_one(on_ranks, trials, slow):
    """Each rank takes one of the first three rows, so the slow one is once on rank 0."""
    write_orbits([99 if i == slow else 10 + i for i in range(40)])
    line = f"rates {trials}:gated_rates --orbits orbits -o out"
    with on_ranks(3).start(line, env=os.environ | MARKS) as job:
        try:
            marks = [pathlib.Path(f"began.{10 + i}") for i in range(40) if i != slow]
            wait_until(lambda: all(mark.exists() for mark in marks))
            assert not OUT.exists()
        finally:
            pathlib.Path("open").touch()
            job.communicate()
    assert job.returncode == 0
    assert list(np.loadtxt(OUT, skiprows=1)[:, 0]) == list(range(1, 41))


@pytest.mark.parametrize("job", ["rates", "inspiral --averaged --t 0,100 --force"])
def test_threads_that_are_left_over_join_the_last_slow_row(kof, trials, job):
    write_orbits([99, 10, 11, 12])
    line = f"{job} {trials}:gated_rates --orbits orbits"
    together = kof.run(f"{line} --threads 2", env=os.environ | MARKS)
    assert together.stdout == kof.run(line).stdout and together.stderr == ""


@pytest.mark.parametrize("before, after", [(0, 2), (3, 0)])
def test_a_killed_grid_resumes_only_with_the_same_job(kof, on_ranks, trials, before, after):
    write_orbits([2, *(10 + i / 8 for i in range(400)), 99, 11])
    line = f"rates {trials}:gated_rates --orbits orbits --format csv"
    kill_midway(on_ranks(before), f"{line} -o out", os.environ | MARKS)
    for change in "--errors", "radiation_reaction":
        assert "other arguments" in kof.refusal(f"{line} {change} -o out --resume")
    done = on_ranks(after).run(f"{line} -o out --resume", status=1)
    assert "resuming after row" in done.stderr and "1 of 403 rows" in done.stderr
    assert OUT.read_bytes() == kof.run(line, status=1).stdout
    assert not PARTIAL.exists() and not PROGRESS.exists()


@pytest.mark.parametrize(
    "line, cause",
    [
        ("rates radiation_reaction --orbits orbits -a 0", "give -a or --orbits, not both"),
        ("rates radiation_reaction -a 0 -p 9 -e 0 -x 1 --resume", "--resume goes with --orbits"),
        ("rates radiation_reaction --orbits absent", "absent"),
        ("rates radiation_reaction --orbits orbits -o orbits", "replace the input"),
        ("rates strain --orbits orbits", "fx, fy and fz"),
        ("inspiral --orbits orbits --t 0 --tolerance 1", "tolerance = 1"),
        ("inspiral --orbits orbits --t 0:1:1e7", "exceed a sweep's limit"),
    ],
)
def test_what_would_fail_on_every_orbit_is_refused_once(kof, line, cause):
    write_orbits([10, 11])
    message = kof.refusal(line)
    assert cause in message and message.count("kof: ") == 1


def test_ranks_need_a_table(on_ranks):
    message = on_ranks(2).refusal("rates radiation_reaction -a 0 -p 9 -e 0 -x 1")
    assert message.count("give --orbits FILE") == 1
