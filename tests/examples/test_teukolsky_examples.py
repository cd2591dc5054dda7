"""The C and Fortran examples of the true fluxes print what the command does."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

pytestmark = pytest.mark.parametrize("language", ["c", "f90"])

START = "-a 0.9 -p 12 -e 0.3 -x 0.8 --set tolerance=1e-5"


@pytest.fixture
def printed(shell, example, language):
    def lines_of(name):
        example(f"hosts/{name}.{language}")
        return shell.run(f"./{name}").splitlines()

    return lines_of


def test_fluxes(shell, printed):
    found = {name: numbers for name, *numbers in map(str.split, printed("fluxes"))}
    orbit = "-a 0.9 -p 6 -e 0.5 -x 0.866 --format json"
    (mode,) = json.loads(shell.run(f"kof modes {orbit} --mode 2,2,0,1"))
    assert float(*found.pop("mode")) == pytest.approx(mode["E_infinity"], rel=1e-9, abs=0)
    tighter = json.loads(shell.run(f"kof fluxes {orbit} --tolerance 1e-8"))
    assert list(found) == ["E_infinity", "E_horizon", "p_dot"]
    for name, (value, _, error) in found.items():
        assert abs(float(value) - tighter[name]) < float(error) < 1e-3 * abs(tighter[name])


def test_true_inspiral(shell, printed):
    *rows, ending = printed("true_inspiral")
    line = f"kof inspiral {START} --averaged --force teukolsky --dt 2e6 --stop-p 10 --last --phases"
    theirs = json.loads(shell.run(f"{line} --format json"))
    *theirs, last = [[row[name] for name in ("t", "p", "e", "x", "w_phi")] for row in theirs]
    assert len(rows) > 5
    assert_allclose(np.loadtxt(rows), theirs, rtol=1e-11)
    assert float(ending.split("=")[1].split(",")[0]) == pytest.approx(last[0], rel=1e-11)


def test_waveform(shell, printed):
    settings = "--set q=1e-4 --set lost_power=1e-4 --set theta=1 --set phi=0.5"
    shown = shell.run(f"kof waveform {START} {settings} --t 0:19990:2000 --format json")
    theirs = [[row["t"], row["plus"], row["cross"]] for row in json.loads(shown)]
    assert_allclose(np.loadtxt(printed("waveform")), theirs, rtol=1e-11)
