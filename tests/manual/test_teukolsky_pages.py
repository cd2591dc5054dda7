"""The pages on the true fluxes and on waveforms say what the command prints."""

import re

import pytest


def commands(source, page):
    return re.findall(r"```sh\n(.*?)```", (source / "docs" / page).read_text(), re.S)


def rows_of(text):
    _, *rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return [[float(cell) for cell in row] for row in rows]


def test_the_table_of_fluxes_is_what_the_command_prints(shell, source):
    fluxes, modes = (shell.run(code) for code in commands(source, "teukolsky.md"))
    printed = {name: float(value) for name, value in map(str.split, fluxes.splitlines())}
    page = (source / "docs" / "teukolsky.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| (-?\d\S+) \| (\S+) \|", page, re.M)
    assert len(rows) == 9
    for name, value, error in rows:
        assert printed[name] == pytest.approx(float(value), rel=2e-6, abs=0)
        assert printed[name + "_err"] == pytest.approx(float(error), rel=0.5, abs=0)
    assert [row[:4] for row in rows_of(modes)] == [[2, 2, 0, 0], [2, 2, 0, 3]]


def test_the_waveform_command_gives_a_row_for_each_time(shell, source):
    (code,) = commands(source, "waveforms.md")
    rows = rows_of(shell.run(code))
    assert len(rows) == 201
    assert 1e-6 < max(abs(row[1]) for row in rows) < 1e-5
