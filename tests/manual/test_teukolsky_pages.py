"""The pages on the true fluxes and on waveforms say what the command prints."""

import re

import pytest


def commands(source, page):
    return re.findall(r"```sh\n(.*?)```", (source / "docs" / page).read_text(), re.S)


def test_the_table_of_fluxes_is_what_the_command_prints(shell, source):
    fluxes, modes = (shell.run(code) for code in commands(source, "teukolsky.md"))
    printed = {name: float(value) for name, value in map(str.split, fluxes.splitlines())}
    page = (source / "docs" / "teukolsky.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| (-?\d\S+) \| (\S+) \|", page, re.M)
    assert len(rows) == 9
    for name, value, error in rows:
        assert printed[name] == pytest.approx(float(value), rel=2e-6, abs=0)
        assert printed[name + "_err"] == pytest.approx(float(error), rel=0.5, abs=0)
    assert len([line for line in modes.splitlines() if not line.startswith("#")]) == 2


def test_the_waveform_command_gives_a_row_for_each_time(shell, source):
    (code,) = commands(source, "waveforms.md")
    rows = [line.split() for line in shell.run(code).splitlines() if not line.startswith("#")]
    assert len(rows) == 201
    assert 1e-6 < max(abs(float(row[1])) for row in rows) < 1e-5
