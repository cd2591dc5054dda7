"""kof modes, kof fluxes and the functional teukolsky as commands. The library's tests have the
physics."""

import json
import os
import pathlib
import re
import subprocess

import numpy as np
import pytest
from cli_support import BAR, ORBIT, column, interrupt_when_shown

FLUXES = [f"{kind}_{where}" for kind in ("E", "Lz", "Q") for where in ("infinity", "horizon")]
FLUXES += ["p_dot", "e_dot", "x_dot"]
MODE = "l m k n omega eigenvalue Z_re Z_im ZH_re ZH_im E_infinity E_horizon".split()
MILD = "-a 0.5 -p 12 -e 0.1 -x 0.8"
COSTLY = "-a 0.99 -p 3.2 -e 0.85 -x 0.8"


def test_the_fluxes_are_one_object_and_far_out_are_those_of_peters(kof):
    line = "fluxes -a 0 -p 1e6 -e 0 -x 1"
    found = json.loads(kof.run(f"{line} --format json").stdout)
    assert list(found) == [*FLUXES, "l_max", "modes"]
    assert found["E_infinity"] == pytest.approx(32 / 5 * 1e-30, rel=1e-5, abs=0)
    assert found["p_dot"] == pytest.approx(-64 / 5 * 1e-18, rel=1e-5, abs=0)
    text = dict(row.split() for row in kof.run(line).stdout.decode().splitlines())
    for row in text, *kof.rows(line):
        assert {name: float(cell) for name, cell in row.items()} == found
    kof.run(f"{line} --format npy -o out.npy")
    assert np.load("out.npy").tolist() == [list(found.values())]


def test_each_error_stands_under_the_name_of_its_flux(kof):
    (rough,) = kof.rows(f"fluxes {MILD} --tolerance 1e-3 --errors")
    (fine,) = kof.rows(f"fluxes {MILD} --tolerance 1e-8")
    assert list(rough) == [*fine, *(f"{name}_err" for name in FLUXES)]
    assert float(rough["modes"]) < float(fine["modes"])
    for name in FLUXES:
        assert abs(float(rough[name]) - float(fine[name])) <= float(rough[f"{name}_err"])


def test_modes_come_in_the_order_asked(kof):
    """On a circle around a hole without spin, omega = m p^-1.5 and lambda = (l - 1) (l + 2)."""
    rows = kof.rows("modes -a 0 -p 10 -e 0 -x 1 --mode 3,3,0,0 --mode 2,-1,0,0 --mode=2,2,0,0")
    assert list(rows[0]) == MODE and list(column(rows, "m")) == [3, -1, 2]
    assert column(rows, "omega") == pytest.approx(column(rows, "m") * 10**-1.5)
    assert column(rows, "eigenvalue") == pytest.approx([10, 4, 4])
    power = column(rows, "Z_re") ** 2 + column(rows, "Z_im") ** 2
    flux = power / (4 * np.pi * column(rows, "omega") ** 2)
    assert column(rows, "E_infinity") == pytest.approx(flux, rel=1e-12, abs=0)


def test_the_list_of_modes_adds_up_to_the_fluxes(kof):
    (total,) = kof.rows(f"fluxes {MILD} --tolerance 1e-4")
    rows = kof.rows(f"modes {MILD} --tolerance 1e-4")
    flux = float(total["E_infinity"])
    assert column(rows, "E_infinity").sum() == pytest.approx(flux, rel=1e-4, abs=0)
    kof.run(f"modes {MILD} --tolerance 1e-4 --threads 2 --format npy -o out.npy")
    assert np.load("out.npy").tolist() == [[float(cell) for cell in row.values()] for row in rows]


def test_the_rates_of_teukolsky_are_the_fluxes_times_the_mass_ratio(kof):
    (fluxes,) = kof.rows(f"fluxes {MILD}")
    (rates,) = kof.rows(f"rates teukolsky {MILD} --set q=0.01")
    lost = float(fluxes["E_infinity"]) + float(fluxes["E_horizon"])
    for name, value in ("E_dot", -lost), ("p_dot", float(fluxes["p_dot"])):
        assert float(rates[name]) == pytest.approx(value / 101, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "line, cause",
    [
        (f"fluxes {MILD} --tolerance 0.5", "tolerance = 0.5"),
        (f"fluxes {MILD} --most-modes 0", "from 1 upward"),
        ("fluxes -a 0 -p 5 -e 0 -x 1", "separatrix"),
        (f"modes {MILD} --mode 2,2,0", "four whole numbers"),
        (f"modes {MILD} --mode 2,2,0,0.5", "four whole numbers"),
        (f"modes {MILD} --mode 2,2,0,0 --mode 2,3,0,0", "(2, 3, 0, 0)"),
        (f"modes {MILD} --tolerance 1e-12", "tolerance = 1e-12"),
        (f"modes {MILD} --format npy", "needs -o"),
        (f"inspiral {MILD} --force teukolsky --t 0,1", "averaged"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(kof, line, cause):
    assert cause in kof.refusal(line if "npy" in line else f"{line} --format csv")


def test_a_sum_beyond_the_limit_writes_nothing_and_names_the_way_out(kof):
    done = kof.run(f"fluxes {ORBIT} --most-modes 100 -o out", status=1)
    assert re.search("most.modes", done.stderr) and os.listdir() == []


@pytest.mark.parametrize(
    "command",
    [
        "fluxes --tolerance 1e-9 --most-modes 1e10",
        "modes --tolerance 1e-9 --most-modes 1e10",
        "rates teukolsky --set tolerance=1e-9 --set most_modes=1e10",
        "inspiral --averaged --force teukolsky --set most_modes=1e10 --last",
    ],
)
def test_a_long_sum_shows_a_bar_and_ctrl_c_leaves_the_file_as_it_was(kof, command):
    interrupt_when_shown(kof, f"{command} {COSTLY}", BAR)


def test_the_manuals_slurm_script_runs(kof, on_ranks, prefix, source):
    on_ranks(2)  # for its environment
    script = re.search(r"```bash\n(.*?)```", (source / "docs/command-line.md").read_text(), re.S)[1]
    pathlib.Path("orbits.csv").write_text("a,p,e,x\n0.5,12,0.1,0.8\n0,10,0,1\n")
    stand_ins = 'module() { :; }; mpirun() { command mpirun -n 2 "$@"; }\n'
    path = {"PATH": f"{prefix}/bin:{os.environ['PATH']}"}
    subprocess.run(["bash", "-ec", stand_ins + script], env=os.environ | path, check=True)
    alone = kof.run("fluxes --orbits orbits.csv --errors --format csv").stdout
    assert pathlib.Path("fluxes.csv").read_bytes() == alone
