"""Small cases of the studies in docs/accuracy.md and docs/paper.md, run as the manual runs them."""

import os
import subprocess
import sys

import pytest


@pytest.fixture
def run(prefix, source, tmp_path):
    """Runs a script on the installed library, and returns the rows of its tables."""
    environment = {
        **os.environ,
        "PATH": f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "KOF_LIBRARY": "",
        "PYTHONPATH": str(source / "bindings" / "python"),
        "PYTHONDONTWRITEBYTECODE": "1",
        "MPLCONFIGDIR": str(tmp_path),
    }

    def rows_of(script, *arguments):
        command = [sys.executable, source / script, *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=900)
        assert done.returncode == 0, done.stderr
        rows = []
        for table in (block for block in done.stdout.split("\n\n") if block.startswith("|")):
            header, _, *body = (line[2:-2].split(" | ") for line in table.splitlines())
            rows += [dict(zip(header, cells)) for cells in body]
        assert rows
        return rows

    return rows_of


def exact_study(run, *arguments):
    pytest.importorskip("mpmath", reason="the reference needs mpmath")
    return run("tests/reference/exact_study.py", *arguments, "--orbits", "1")


def estimator_study(run, table, orbits):
    return run("tests/reference/estimator_study.py", table, "--orbits", str(orbits))


def share(cell):
    return float(cell.rstrip("%")) / 100


def test_exact_method_stays_near_the_conditioning_in_every_region(run):
    rows = [row for row in exact_study(run, "phases") if "flux" not in row["region"]]
    assert len(rows) >= 10
    for row in rows:
        assert float(row["ratio to 8"]) <= 100, row
        assert float(row["to 16"]) <= 1e-9, row


def test_later_times_and_frequencies_hold_beside_the_separatrix(run):
    (row,) = exact_study(run, "times", "--regions", "p_sep")
    assert float(row["ratio to 16"]) <= 100
    assert float(row["their ratio"]) <= 100


def test_random_states_keep_their_digits_and_their_error_bars(run):
    pytest.importorskip("mpmath", reason="the reference needs mpmath")
    rows = run("tests/reference/points_study.py", "--states", "7")
    assert len(rows) == 8
    for row in rows:
        assert float(row["worst"]) <= (1e-13 if row["region"] == "ordinary" else 1e-9), row
        assert float(row["worst miss"]) <= 1, row


def test_mino_fit_meets_its_targets_on_the_papers_orbits(run):
    targets = {("0.5", "6"): 1e-8, ("0.8", "6"): 5e-8, ("0.5", "8"): 2e-9}
    for row in estimator_study(run, "paper", 10):
        assert float(row["error"].split(" / ")[1]) <= targets[row["e"], row["order"]], row


def test_error_bars_cover_without_being_loose(run):
    for row in estimator_study(run, "errors", 2):
        assert share(row["covered"]) >= 0.95, row
        assert float(row["bar"]) <= 300, row


def test_results_without_a_right_digit_are_warned_of(run):
    counts = [row["above 1"].split(" of ") for row in estimator_study(run, "warnings", 2)]
    assert all(warned == calls for warned, calls in counts)
    assert sum(int(calls) for _, calls in counts) > 0


def test_joint_fit_beats_values_alone(run):
    for row in estimator_study(run, "joint", 4):
        assert float(row["median gain"]) > 1, row


def test_paper_example_draws_its_figures_and_matches_the_published_residuals(run, tmp_path):
    pytest.importorskip("matplotlib", reason="the figures need matplotlib")
    table, *quadrupole = run("examples/paper/reproduce.py", tmp_path, "--quick")
    for name in ("figure1", "figure2", "figure3", "harmonics", "accuracy"):
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    cells = [table["analytic f"], table["analytic order 6"], table["t-fit order 6"]]
    for cell in cells + [row["order 8 of M_12"] for row in quadrupole]:
        ours, published = (float(number.strip("()")) for number in cell.split())
        assert ours <= 10 * published, cell


@pytest.mark.parametrize("region", ["e below 0.1", "p up to", "at spin 0.99"])
def test_flux_errors_cover_a_sum_over_wide_boxes(run, region):
    pytest.importorskip("mpmath", reason="the reference needs mpmath")
    row, _ = run("tests/reference/flux_study.py", "errors", "--orbits", "1", "--regions", region)
    assert float(row["worst error / estimate"]) <= 1
    assert float(row["worst error / tolerance"]) <= 1


def test_the_manual_has_todays_table_of_the_built_in_force(run, source):
    pytest.importorskip("mpmath", reason="the study needs mpmath")
    page = (source / "docs" / "teukolsky.md").read_text()
    for row in run("tests/reference/flux_study.py", "force"):
        assert "| " + " | ".join(row.values()) + " |" in page


def test_a_mode_is_the_plain_double_sum_in_arbitrary_precision(run):
    pytest.importorskip("mpmath", reason="the reference needs mpmath")
    for row in run("tests/reference/mode_oracle.py", "-0.7,12,0.2,0.5", "2,-1,3,-1", "20,24"):
        assert float(row["relative difference"]) <= 1e-11, row
