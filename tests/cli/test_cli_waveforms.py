"""kof waveform as a command: its models, its times, and how it ends."""

import numpy as np
import pytest
from cli_support import BAR, column, interrupt_when_shown, peak_megabytes, read_csv

MODELS = ["--set tolerance=1e-4", "--model kludge"]
# A heavy body on a circle, which is cheap to follow and plunges within 1e5 M.
HEAVY = "waveform -a 0 -p 10 -e 0 -x 1 --set q=0.01 --set theta=1"


def strain_in(rows):
    return column(rows, "plus") - 1j * column(rows, "cross")


def test_far_out_the_waveform_is_the_functional_strain_from_the_same_start(kof):
    orbit = "-a 0.5 -p 1e5 -e 0.2 -x 0.6 --psi0 1 --chi0 2 --phi0 3 --t 0:3e8:7"
    settings = "--set q=1e-9 --set theta=1 --set phi=0.6 --set distance=7"
    rows = kof.rows(f"waveform {orbit} {settings} --set tolerance=1e-4 --set lost_power=1e-8")
    assert list(rows[0]) == ["t", "plus", "cross"]
    plus, cross = (
        column(kof.rows(f"derive strain {orbit} {settings} --order 0"), "d0").reshape(-1, 2).T
    )
    assert abs(strain_in(rows) - (plus - 1j * cross)).max() < 2e-3 * abs(plus).max()


def test_the_kludge_is_the_strain_under_the_built_in_force(kof):
    line = "-a 0.9 -p 8 -e 0.3 -x 0.7 --set q=1e-3 --set theta=1 --t 0:1e4:5"
    rows = kof.rows(f"waveform --model kludge {line}")
    wide = kof.rows(f"inspiral --averaged --force radiation_reaction --derive strain --wide {line}")
    assert [list(row.values()) for row in rows] == [list(row.values()) for row in wide]


@pytest.mark.parametrize("model", MODELS)
def test_a_sample_depends_on_neither_the_other_times_nor_the_threads(kof, model):
    dense = kof.rows(f"{HEAVY} {model} --t 0:8750:70001")
    sparse = kof.rows(f"{HEAVY} {model} --t 7,7,1500,8700 --threads 2")
    assert sparse == [dense[8 * t] for t in (7, 7, 1500, 8700)]


@pytest.mark.parametrize("model", MODELS)
def test_the_samples_end_with_the_inspiral_unless_they_are_padded(kof, model):
    line = f"{HEAVY} {model} --stop-p 9"
    done = kof.run(f"{line} --t 0:1e5:101 --format csv")
    rows = read_csv(done.stdout)
    assert 3 < len(rows) < 50 and "p = 9, e = 0 and x = 1" in done.stderr
    assert kof.rows(f"{line} --dt 1000") == rows
    kof.run(f"{line} --t 0:1e5:101 --pad --format npy -o out.npy")
    padded = np.load("out.npy")
    assert list(padded[:, 0]) == list(range(0, 100_001, 1000))
    assert list(padded[: len(rows), 1]) == list(column(rows, "plus"))
    assert not padded[len(rows) :, 1:].any()


@pytest.mark.parametrize("model", MODELS)
def test_falling_times_lead_back_to_a_wider_and_weaker_orbit(kof, model):
    """Seen from the axis, the amplitude of a circle falls as 1 / p."""
    line = f"waveform -a 0 -p 100 -e 0 -x 1 --set q=0.01 {model} --t 0:-2.96e9:2"
    now, before = abs(strain_in(kof.rows(line)))
    assert now / before == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_a_force_adds_to_the_radiation(kof, model):
    force = "--force 'parameter k = 0; p_dot = -k; e_dot = 0; x_dot = 0' --set k=0.01"
    rows = kof.rows(f"{HEAVY} {model} {force} --stop-p 9 --dt 1")
    assert 97 < len(rows) < 101


def test_naming_the_models_own_force_does_not_count_it_twice(kof):
    line = f"{HEAVY} {MODELS[0]} --t 0,5000"
    assert kof.rows(f"{line} --force teukolsky") == kof.rows(line)
    assert "twice" in kof.run(f"{line} --force radiation_reaction").stderr


@pytest.mark.parametrize(
    "more, cause",
    [
        ("", "give --t LIST or --dt STEP"),
        ("--t 2,1", "must not decrease"),
        ("--dt 1 --pad", "--pad goes with --t"),
        ("--t 0 --set lost=1", "no parameter 'lost'"),
        ("--t 0 --set lost_power=0.5", "lost_power = 0.5"),
        ("--t 0 --set distance=0", "distance = 0"),
        ("--t 0 --model kludge --set lost_power=1e-3", "no parameter 'lost_power'"),
        ("--t 0 --force strain", "fx, fy and fz"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(kof, more, cause):
    assert cause in kof.refusal(f"{HEAVY} {more} --format csv")


def test_the_limit_on_the_modes_reaches_the_path(kof):
    done = kof.run(f"{HEAVY} --t 0,1 --set most_modes=2", status=1)
    assert "the limit is 2" in done.stderr and done.stdout == b""


def test_a_failing_force_keeps_the_samples_before_it(kof):
    force = "--force 'p_dot = -0.01 + 1e-9*log(p - 9); e_dot = 0; x_dot = 0'"
    done = kof.run(f"{HEAVY} {MODELS[0]} {force} --t 0:300:11 --pad --format csv", status=1)
    assert "not finite" in done.stderr
    assert list(column(read_csv(done.stdout), "t")) == [0, 30, 60, 90]


def test_a_costly_path_shows_a_bar_and_ctrl_c_leaves_the_file_as_it_was(kof):
    interrupt_when_shown(kof, "waveform -a 0.9 -p 7 -e 0.7 -x 0.5 --dt 1", BAR)


def test_memory_does_not_grow_with_the_samples(kof):
    line = f"{HEAVY} {MODELS[0]} --t 0:1e4:1e10 --format npy"
    early, late = (peak_megabytes(kof.start(line), size) for size in (4 * 10**6, 4 * 10**7))
    assert late < early + 1
