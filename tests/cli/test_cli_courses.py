"""Where kof inspiral starts and stops, which way it runs, and what it says on the way."""

import re

import numpy as np
import pytest
from cli_support import CIRCLE, OMEGA, ORBIT, column, height, read_csv

# p = 10 - t / 100, on circles around a hole without spin, where omega_phi = p^-1.5.
SINKING = f"inspiral {CIRCLE} --force 'p_dot = -0.01; e_dot = 0; x_dot = 0' --averaged"


def ending_in(message):
    return [float(number) for number in re.findall(r"\b[tpex] = ([-+.e\d]*\d)", message)]


@pytest.mark.parametrize("stop", ["--stop-p 8", f"--stop-frequency {8**-1.5!r}"])
def test_a_run_stops_where_it_is_told_and_the_note_gives_the_elements(kof, stop):
    done = kof.run(f"{SINKING} {stop} --dt 60 --last --format csv")
    assert column(read_csv(done.stdout), "t") == pytest.approx([0, 60, 120, 180, 200])
    assert ending_in(done.stderr) == pytest.approx([200, 8, 0, 0.6])


def test_the_last_row_alone_is_at_the_separatrix(kof):
    (row,) = kof.rows(f"{SINKING} --last")
    assert float(row["p"]) == pytest.approx(6, rel=1.1e-3)
    assert float(row["t"]) == pytest.approx(100 * (10 - float(row["p"])))


def test_an_inspiral_that_outlasts_its_times_has_no_last_row_and_no_note(kof):
    done = kof.run(f"{SINKING} --t 0,399 --last --format csv")
    assert list(column(read_csv(done.stdout), "t")) == [0, 399] and done.stderr == ""


def test_an_inspiral_that_never_ends_has_no_last_row(kof):
    done = kof.run(f"{SINKING.replace('-0.01', '0')} --last --format csv", status=1)
    assert "never ends" in done.stderr and read_csv(done.stdout) == []


def test_every_time_before_the_end_gets_its_row(kof):
    t = column(kof.rows(f"{SINKING} --dt 0.03125 --stop-p 8.0001"), "t")
    assert list(t) == list(np.arange(0, 199.99, 0.03125))


@pytest.mark.parametrize("stop, end", [("", 6), ("--stop-p 8", 8)])
def test_the_start_is_found_from_the_time_of_the_end(kof, stop, end):
    done = kof.run(
        f"{SINKING.replace('-p 10', '--end-at 700')} {stop} --dt 1000 --last --format csv"
    )
    first, last = read_csv(done.stdout)
    assert float(first["p"]) == pytest.approx(end + 7, rel=1e-3)
    assert float(last["t"]) == pytest.approx(700, rel=1e-7)
    assert float(re.search(r"from p = (\S+)", done.stderr)[1]) == float(first["p"])


def test_the_phases_are_the_integrals_of_the_frequencies(kof):
    rows = kof.rows(f"{SINKING} --t 0:300:4 --phases")
    assert list(rows[0])[-4:] == ["phi", "w_r", "w_theta", "w_phi"]
    turned = 200 * (np.array([10, 9, 8, 7]) ** -0.5 - 10**-0.5)
    assert column(rows, "w_phi") == pytest.approx(turned, abs=1e-8)


@pytest.mark.parametrize("kind", ["", "--averaged"])
def test_falling_times_run_backward(kof, kind):
    rows = kof.rows(f"inspiral {CIRCLE} {kind} --t 0:-600:7 --derive r_cos_theta --order 1")
    assert list(column(rows, "t")) == list(range(0, -601, -100))
    assert column(rows, "d1") == pytest.approx(height(column(rows, "t"), 1), abs=1e-6 * OMEGA)


def test_a_negative_step_runs_back_to_a_stop(kof):
    rows = kof.rows(f"{SINKING} --dt -100 --stop-p 12.5 --last")
    assert column(rows, "p") == pytest.approx([10, 11, 12, 12.5])


def test_the_longest_step_finds_a_very_narrow_band(kof):
    band = "p_dot = -1e-6; x_dot = 0; e_dot = 1e-5*Heaviside(p - 39.13)*Heaviside(39.14 - p)"
    line = f"inspiral -a 0.9 -p 50 -e 0.4 -x 0.7 --averaged --t 1.2e7 --force '{band}'"
    assert column(kof.rows(f"{line} --longest-step 1e4"), "e") == pytest.approx([0.5], abs=1e-6)


def test_a_wide_binary_keeps_its_elements_and_loses_its_positions(kof):
    """Peters' equations give p = 8708."""
    line = "inspiral -a 0 -p 1e4 -e 0.5 -x 1 --averaged --t 0,1e19 --force radiation_reaction"
    done = kof.run(f"{line} --format csv")
    rows = read_csv(done.stdout)
    assert column(rows, "p") == pytest.approx([1e4, 8708], rel=1e-3)
    assert list(np.isnan(column(rows, "phi"))) == [False, True]
    assert done.stderr.count("NaN") == 1


@pytest.mark.parametrize("command", ["rates", "inspiral --averaged --t 0:1e4:9 --force"])
@pytest.mark.parametrize(
    "force, advice",
    [
        ("p_dot = 0; e_dot = 0; x_dot = -1e-6*x", "xI"),
        ("fx = -0.01*vx; fy = -0.01*vy; fz = -0.01*vz", "osculating"),
    ],
)
def test_the_librarys_warnings_are_printed_once(kof, command, force, advice):
    lines = kof.run(f"{command} '{force}' {ORBIT}").stderr.splitlines()
    assert sum("warning" in line and advice in line for line in lines) == 1


def test_the_rates_of_the_constants_give_back_those_of_the_elements(kof):
    (first,) = kof.rows(f"rates radiation_reaction {ORBIT}")
    given = "; ".join(f"{name} = {first[name]}" for name in ("E_dot", "Lz_dot", "Q_dot"))
    (twice,) = kof.rows(f"rates '{given}' radiation_reaction {ORBIT}")
    for name in first:
        assert float(twice[name]) == pytest.approx(2 * float(first[name]), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "line, cause",
    [
        (f"{SINKING} --t -1,0,1", "both sides"),
        (f"{SINKING} --t -9:0:4", "must fall"),
        (f"{SINKING} --t 1 --dt 1", "--t or --dt"),
        (f"{SINKING} --t 1 --end-at 9", "-p or --end-at"),
        (f"{SINKING} --dt 0", "must not be 0"),
        (f"{SINKING} --t 1 --stop-p 0", "above 0"),
        (f"{SINKING} --t 1 --longest-step -1", "above 0"),
        (f"inspiral {CIRCLE} --last", "never ends"),
        (f"inspiral {CIRCLE} --t 1 --phases", "--phases goes with --averaged"),
    ],
)
def test_a_course_that_makes_no_sense_is_refused(kof, line, cause):
    assert cause in kof.refusal(line)
