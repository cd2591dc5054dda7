"""kof rates and kof inspiral as commands: their tables, their refusals, and how a run ends."""

import io
import json
import os
import pathlib
import pty
import re
import signal
import subprocess

import numpy as np
import pytest
from cli_support import (
    CIRCLE,
    OMEGA,
    ORBIT,
    column,
    height,
    interrupt,
    interrupt_when_shown,
    peak_megabytes,
    read_csv,
    read_until,
)

PATH = "t p e x E Lz Q r theta phi".split()
RATES = "E_dot Lz_dot Q_dot p_dot e_dot x_dot".split()
KINDS = ["", "--averaged"]
DRAG = "'parameter k = 1e-6; fx = -k*vx; fy = -k*vy; fz = -k*vz'"
RADIATING = f"inspiral {ORBIT} --force radiation_reaction"
PLUNGE = "inspiral -a 0 --state 10,1,0,-0.3,0,0 --t 0:100:21"
SINKING = f"inspiral {CIRCLE} --force 'p_dot = -0.01; e_dot = 0; x_dot = 0' --averaged"
FAILING = f"inspiral {ORBIT} --force 'fx = 0; fy = 0; fz = 1e-12*sqrt(10 - r)'"
ENDLESS = f"inspiral {ORBIT} --force 'fx = 0; fy = 0; fz = 1e-20'"


def in_every_format(kof, line, status=0):
    """The numbers, which all the formats must agree on, and the message."""
    done = kof.run(f"{line} --format npy -o out.npy", status)
    array = np.load("out.npy")
    text, csv, objects = (
        kof.run(f"{line} --format {form}", status).stdout for form in ("text", "csv", "json")
    )
    assert b"nan" not in objects.lower() and b"-nan" not in text + csv
    np.testing.assert_array_equal(np.loadtxt(io.BytesIO(text), skiprows=1), array)
    for rows in read_csv(csv), json.loads(objects):
        np.testing.assert_array_equal(np.array([[*row.values()] for row in rows], float), array)
    return array, done.stderr


def time_in(message):
    return float(re.search(r"at t = ([-+.e\d]+):", message)[1])


def test_rates_are_one_object_in_every_format(kof):
    """On a circle, dE/dt = f . v = -k v^2, and the harmonic radius is p - 1."""
    line = f"rates {DRAG} {CIRCLE} --set k=2e-6"
    rates = json.loads(kof.run(f"{line} --format json").stdout)
    assert list(rates) == RATES
    assert rates["E_dot"] == pytest.approx(-2e-6 * (9 * OMEGA) ** 2, rel=1e-12, abs=0)
    text = dict(row.split() for row in kof.run(line).stdout.decode().splitlines())
    for row in text, *kof.rows(line):
        assert {name: float(cell) for name, cell in row.items()} == rates
    kof.run(f"{line} --format npy -o out.npy")
    assert np.load("out.npy").tolist() == [list(rates.values())]
    assert list(kof.rows(f"{line} --errors")[0]) == RATES + [f"{name}_err" for name in RATES]


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_force_the_columns_are_those_of_the_geodesic(kof, kind):
    rows = kof.rows(f"inspiral {CIRCLE} {kind} --t 0:600:13")
    assert list(rows[0]) == PATH
    t, r, theta, phi = (column(rows, name) for name in ("t", "r", "theta", "phi"))
    assert list(t) == list(range(0, 601, 50))
    assert r * np.cos(theta) == pytest.approx(height(t), abs=1e-6)
    assert abs(phi - OMEGA * t).max() < 0.3
    momentum = 10 / np.sqrt(7)
    constants = dict(p=10, e=0, x=0.6, E=0.8 / np.sqrt(0.7), Lz=0.6 * momentum)
    for name, value in {**constants, "Q": 0.64 * momentum**2}.items():
        assert column(rows, name) == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_derive_gives_a_row_for_each_component_or_an_array(kof, kind):
    line = f"inspiral {CIRCLE} {kind} --t 0:300:4 --derive 'f = r*cos(theta); g = r'"
    assert list(kof.rows(line)[0]) == ["t", "component", "d0"]
    rows = kof.rows(f"{line} --order 2")
    assert [row["component"] for row in rows] == ["f", "g"] * 4
    assert column(rows[::2], "d2") == pytest.approx(height([0, 100, 200, 300], 2), abs=1e-8)
    kof.run(f"{line} --order 2 --format npy -o out.npy")
    assert np.load("out.npy")[:, :, 2].ravel().tolist() == list(column(rows, "d2"))


def test_velocities_make_a_table_of_points(kof):
    table = kof.run(f"{RADIATING} --t 0:200:3 --velocity").stdout
    assert table.split()[10:14] == [b"r_dot", b"theta_dot", b"phi_dot", b"a"]
    direct = kof.rows(f"{RADIATING} --t 0:200:3 --derive r_cos_theta --order 3")
    later = kof.rows("points - r_cos_theta --order 3", input=table)
    assert column(later, "d3") == pytest.approx(column(direct, "d3"), rel=1e-9)


def test_a_plunge_stops_at_the_horizon_and_has_no_elements(kof):
    rows, message = in_every_format(kof, PLUNGE)
    assert "horizon" in message and message.count("\n") == 1
    assert list(rows[:, 0]) == list(np.arange(0, time_in(message), 5)) and 3 < len(rows) < 21
    assert np.isnan(rows[:, 1:4]).all() and np.isfinite(rows[:, 4:]).all()


def test_the_elements_end_at_the_separatrix_and_the_path_goes_on(kof):
    line = f"inspiral -a 0 -p 6.5 -e 0.1 -x 1 --force {DRAG} --set k=1e-4 --t 0:2000:201"
    rows, message = in_every_format(kof, line)
    is_bound = np.isfinite(rows[:, 1])
    assert is_bound[0] and not is_bound[-3:].any() and "horizon" in message
    assert (rows[is_bound, 1] > 6 + 2 * rows[is_bound, 2]).all()


def test_an_averaged_run_stops_at_the_separatrix_with_whole_arrays(kof):
    rows, message = in_every_format(kof, f"{SINKING} --t 0:900:7")
    assert "separatrix" in message and 399 < time_in(message) < 400
    assert rows[:, 1] == pytest.approx([10, 8.5, 7])
    for flag, shape in ("", (3, 2, 2)), ("--wide", (3, 5)):
        kof.run(f"{SINKING} --t 0:900:7 --derive strain --order 1 {flag} --format npy -o out.npy")
        assert np.load("out.npy").shape == shape
        assert os.path.getsize("out.npy") == 128 + 8 * np.prod(shape)


def test_a_stop_before_the_first_time_gives_an_empty_table(kof):
    assert json.loads(kof.run(f"{SINKING} --t 500 --format json").stdout) == []
    assert kof.run(f"{SINKING} --t 390").stderr == ""


def test_a_failing_force_keeps_the_rows_and_gives_the_time_and_the_cause(kof):
    rows, message = in_every_format(kof, f"{FAILING} --t 0:100:11", status=1)
    assert "fz is not finite" in message and list(rows[:, 0]) == list(range(0, 61, 10))
    (there,) = kof.rows(f"trajectory {ORBIT} --t {time_in(message)}")
    assert float(there["r"]) == pytest.approx(10, abs=1e-3)


def test_a_failing_functional_keeps_the_rows_before_it(kof, trials):
    done = kof.run(f"inspiral {ORBIT} --t 0:200:21 --derive {trials}:failing --format csv", 1)
    assert "r is too large for this model" in done.stderr
    r = column(kof.rows(f"trajectory {ORBIT} --t 0:200:21"), "r")
    assert column(read_csv(done.stdout), "d0") == pytest.approx(r[: np.argmax(r > 11)])


def test_a_failure_before_any_row_leaves_the_file_as_it_was(kof):
    pathlib.Path("out").write_text("earlier")
    assert "not finite" in kof.run(f"{FAILING} --t 100 -o out", status=1).stderr
    assert os.listdir() == ["out"] and pathlib.Path("out").read_text() == "earlier"


def test_a_setting_reaches_every_functional_that_has_it(kof):
    def losing(name):
        return f"--force 'parameter {name} = 1; p_dot = -{name}; e_dot = 0; x_dot = 0'"

    forces = f"{losing('k')} {losing('k')} {losing('j')}"
    shown = "--derive 'parameter k = 1; f = p; g = k'"
    line = f"inspiral {CIRCLE} --averaged {forces} {shown} --set k=0.01 --set j=0.001 --t 100"
    assert column(kof.rows(line), "d0") == pytest.approx([10 - 2 * 1 - 0.1, 0.01])
    notes = kof.run(f"{line} --format csv").stdout.decode()
    assert notes.count("# set k = 0.01\n") == 3 and notes.count("# force = ") == 3


@pytest.mark.parametrize(
    "line, cause",
    [
        (f"rates {ORBIT}", "needs FORCE"),
        (f"rates strain {ORBIT}", "fx, fy and fz"),
        (f"rates {DRAG} {ORBIT} --set q=1", "no parameter 'q'"),
        (f"rates {DRAG} -a 0 -p 5 -e 0 -x 1", "separatrix"),
        (RADIATING, "give --t LIST or --dt STEP\n"),
        (f"{RADIATING} --lambda 1", "no option --lambda"),
        (f"{RADIATING} --t -1,0", "starts at t = 0"),
        (f"{RADIATING} --t 0,2,1", "must not decrease"),
        (f"{RADIATING} --t 9:0:4", "must not decrease"),
        (f"{RADIATING} --t 0 --tolerance 1", "tolerance = 1"),
        (f"{RADIATING} --t 0 --order 2", "--order goes with --derive"),
        (f"{RADIATING} --t 0 --wide", "--wide goes with --derive"),
        (f"{RADIATING} --t 0 --derive strain --velocity", "--velocity"),
        (f"{RADIATING} --t 0 --derive strain --order 99", "order = 99"),
        (f"{RADIATING} --t 0 --derive strain --set k=1", "no parameter 'k'"),
        (f"{RADIATING} --t 0 --force absent", "absent"),
        (f"{RADIATING} --t 0 --force 'f = r'", "fx, fy and fz"),
        (f"{RADIATING} --t 0 --format npy", "needs -o"),
        (f"{RADIATING} --t 0 --state 10,1,0,0,0,0", "-p or --state"),
        (f"inspiral {ORBIT} --t 0 --set q=1", "no functional"),
        (f"{SINKING.replace('--averaged', '')} --t 0", "only an averaged"),
        (f"{PLUNGE} --averaged", "no stable bound orbit"),
        (PLUNGE.replace("-a 0", ""), "-a A is missing"),
        (PLUNGE.replace(",0,0 ", ",0 "), "six numbers"),
        (PLUNGE.replace("-0.3", "-2"), "not timelike"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(kof, line, cause):
    assert cause in kof.refusal(line if "npy" in line else f"{line} --format csv")


def test_the_output_may_not_replace_a_force(kof):
    pathlib.Path("drag.kof").write_text(DRAG.strip("'"))
    line = f"inspiral {ORBIT} --force drag.kof --t 0 -o drag.kof"
    assert "replace the input" in kof.refusal(line)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("what", ["", "--derive strain --order 1 --wide"])
def test_a_row_does_not_depend_on_the_other_times(kof, kind, what):
    line = f"{RADIATING} --set q=1e-3 {kind} {what}"
    dense = kof.rows(f"{line} --t 0:3000:3001")
    assert kof.rows(f"{line} --t 7,7,1500,3000") == [dense[t] for t in (7, 7, 1500, 3000)]


@pytest.mark.parametrize("rows_too", [False, True])
def test_a_terminal_shows_the_progress_and_rows_as_they_are_found(kof, rows_too):
    screen, terminal = pty.openpty()
    rows = terminal if rows_too else subprocess.DEVNULL
    with kof.start(f"{ENDLESS} --t 0,1,1e12", stdout=rows, stderr=terminal) as process:
        try:
            shown = read_until(screen, r"\rkof: [1-9]\d* M of 1000000000000 \(0%\)")
        finally:
            process.kill()
    os.close(screen)
    os.close(terminal)
    assert len(re.findall(r"^(?:.*\x1b\[K)?[01] ", shown, re.MULTILINE)) == 2 * rows_too


def test_a_row_erases_the_progress_that_stands_in_its_place(kof):
    screen, terminal = pty.openpty()
    with kof.start(f"{ENDLESS} --t 0:1e12:1e8", stdout=terminal, stderr=terminal) as process:
        try:
            shown = read_until(screen, r"%\)[^\n]*\n")
        finally:
            process.kill()
    os.close(screen)
    os.close(terminal)
    assert len(re.search(r"%\)\r\x1b\[K([^\r]*)\r\n", shown)[1].split()) == len(PATH)


def test_ctrl_c_leaves_the_rows_so_far_in_a_pipe(kof):
    with kof.start(f"{ENDLESS} --t 0,1,1e12 --format csv") as process:
        try:
            shown = read_until(process.stdout.fileno(), r"\n1,.*\n")
        finally:
            interrupt(process)
    assert process.returncode == -signal.SIGINT
    assert list(column(read_csv(shown.encode()), "t")) == [0, 1]


def test_ctrl_c_leaves_a_file_as_it_was(kof):
    interrupt_when_shown(kof, f"{ENDLESS} --t 0,1e12", "%")


@pytest.mark.parametrize("kind", KINDS)
def test_memory_does_not_grow_with_the_run(kof, kind):
    line = f"{RADIATING} --set q=1e-9 {kind} --t 0:1e10:1e10 --derive strain"
    early, late = (peak_megabytes(kof.start(line), size) for size in (10**6, 2 * 10**7))
    assert late < early + 1
