"""--wide holds the numbers of the long table, and fit reads it back as it does that."""

import json
import pathlib
import shlex

import numpy as np
import pytest
from cli_support import CIRCLE, OMEGA, ORBIT, column, height, read_csv

PAIR = "'f = r*cos(theta); g = x'"
SAMPLES = f"derive {PAIR} {CIRCLE} --t 0:60:61"
FIT = f"fit - {CIRCLE} --order 2"
LINES = {
    "derive": f"derive {PAIR} {ORBIT} --t 0:50:1100 --errors",
    "fit": f"fit samples {CIRCLE} --t 20,30 --errors",
    "sweep": f"sweep table {PAIR} --t 0,1,2 --errors",
    "points": f"points table {PAIR} --errors",
    "inspiral": f"inspiral {ORBIT} --force radiation_reaction --t 0:50:4 --derive {PAIR}",
}


def widen(rows):
    """The rows of a long table of two components, joined in pairs."""
    names = list(rows[0])
    split = names.index("component")
    return [
        {name: float(first[name]) for name in names[:split]}
        | {
            f"{row['component']}_{name}": float(row[name])
            for row in (first, second)
            for name in names[split + 1 :]
        }
        for first, second in zip(rows[::2], rows[1::2])
    ]


@pytest.mark.parametrize("command", LINES)
def test_every_format_has_the_numbers_of_the_long_table(kof, command):
    kof.run(f"{SAMPLES} --order 0 -o samples")
    pathlib.Path("table").write_text("a,p,e,x,psi,chi,phi\n0.9,6,0.5,0.8,1,2,3\n0,9,0,1,0,0,0\n")
    line = f"{LINES[command]} --order 2"
    expected = widen(kof.rows(line))
    names, numbers = list(expected[0]), [list(row.values()) for row in expected]

    rows = kof.rows(f"{line} --wide")
    assert list(rows[0]) == names
    assert [[float(cell) for cell in row.values()] for row in rows] == numbers
    header, *text = kof.run(f"{line} --wide").stdout.decode().splitlines()
    assert header.split() == names and np.loadtxt(text).tolist() == numbers
    assert json.loads(kof.run(f"{line} --wide --format json").stdout) == expected
    kof.run(f"{line} --wide --format npy -o out.npy")
    assert np.load("out.npy").tolist() == numbers


def test_a_bad_row_leaves_a_wide_array_whole(kof):
    pathlib.Path("table").write_text("a,p,e,x,psi,chi,phi\n0,2,0,1,0,0,0\n0,9,0,1,0,0,0\n")
    for command in "sweep", "points":
        kof.run(f"{LINES[command]} --order 0 --wide --format npy -o out.npy", status=1)
        assert list(np.load("out.npy")[:, 0]) == [2] * (3 if command == "sweep" else 1)


@pytest.mark.parametrize("form", ["text", "csv"])
@pytest.mark.parametrize(
    "written, asked",
    [
        ("--order 0", ""),
        ("--order 0 --errors", ""),
        ("--order 1", ""),
        ("--order 1", "--joint"),
        ("--order 12 --errors", "--joint"),
        ("--order 2 --wrt tau", ""),
    ],
)
def test_fit_reads_it_as_it_does_the_long_table(kof, form, written, asked):
    long, wide = (
        kof.run(f"{FIT} {asked} --format csv", input=kof.run(line).stdout)
        for line in (f"{SAMPLES} {written} --format {form} {flag}" for flag in ("", "--wide"))
    )
    assert wide.stdout == long.stdout and wide.stderr == ""
    assert (b"# joint" in wide.stdout) == bool(asked)
    f, g = read_csv(wide.stdout)
    assert (f["component"], g["component"]) == ("f", "g")
    assert float(f["d2"]) == pytest.approx(height(30, 2), abs=1e-6 * OMEGA**2)


@pytest.mark.parametrize("form", ["text", "csv"])
@pytest.mark.parametrize("written", ["--order 0", "--order 1 --wrt tau", "--order 1 --wrt lambda"])
def test_a_joint_fit_takes_only_derivatives_by_t(kof, form, written):
    table = kof.run(f"{SAMPLES} {written} --wide --format {form}").stdout
    assert "no column f_d1" in kof.refusal(f"{FIT} --joint", input=table)


def test_a_sweep_of_one_orbit_reads_back_without_its_row_numbers(kof):
    line = f"sweep - {PAIR} --t 0:60:61 --order 1 --wide"
    table = kof.run(line, input=b"a,p,e,x\n0,10,0,0.6\n").stdout
    assert [row["component"] for row in kof.rows(FIT, input=table)] == ["f", "g"]


def test_a_line_that_is_cut_within_its_last_value_is_refused(kof):
    table = kof.run(f"{SAMPLES} --order 1 --wide --format csv").stdout
    assert "5 of 6 cells" in kof.refusal(FIT, input=table[: table.rindex(b",") - 12])


def test_such_a_name_added_to_a_trajectory_is_one_more_component(kof):
    header, *rows = kof.run(f"trajectory {CIRCLE} --t 0:60:61").stdout.decode().splitlines()
    table = f"{header} f_d0\n" + "".join(f"{row} 1\n" for row in rows)
    fitted = kof.rows(FIT, input=table.encode())
    assert [row["component"] for row in fitted] == ["r", "theta", "phi", "f_d0"]


@pytest.mark.parametrize("separator", [",", " "])
def test_such_names_in_a_users_own_table_stay_components(kof, separator):
    names = ["f_d0", "f_d1", "f_err0"]
    rows = [["t", *names]] + [[t, *[height(t)] * 3] for t in range(61)]
    table = "".join(separator.join(map(str, row)) + "\n" for row in rows)
    done = kof.run(f"{FIT} --format csv", input=table.encode())
    assert [row["component"] for row in read_csv(done.stdout)] == names
    assert "# wide = 1" in done.stderr
    marked = kof.rows(FIT, input=f"# wide = 1\n{table}".encode())
    assert [row["component"] for row in marked] == ["f"]


@pytest.mark.parametrize("form", ["text", "csv"])
def test_labels_survive_whatever_they_hold(kof, form):
    labels = ["f [m]", "my f", 'a,"b"', "#c;", "Ψ", "time", "component", "g_d2", "g_err0"]
    quoted = ['"' + label.replace('"', '""') + '"' for label in labels]
    rows = [["t", *quoted]] + [[t, *[height(t)] * len(labels)] for t in range(61)]
    table = "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
    line = f"fit - {CIRCLE} --order 1 --t 0:60:61 --wide --format"
    first = json.loads(kof.run(f"{line} json", input=table).stdout)[0]
    assert list(first)[2::2] == [f"{label}_d0" for label in labels]
    wide = kof.run(f"{line} {form}", input=table).stdout
    back = json.loads(kof.run(f"{FIT} --format json", input=wide).stdout)
    assert [row["component"] for row in back] == labels


def test_no_name_is_a_formula_to_a_spreadsheet(kof, trials):
    name = shlex.quote(f"{trials}:awkward")
    (row,) = kof.rows(f"derive {name} {ORBIT} --t 0 --order 0 --wide")
    assert list(row)[2:] == ["'=1+1_d0", 'a,"b"_d0', "#c;\\_d0", "Ψ_d0", "'@d_d0"]


def test_the_widest_table_reads_back(kof):
    pathlib.Path("many.kof").write_text("".join(f"c{i} = {i + 1}*r*nz\n" for i in range(4096)))
    kof.run(f"derive many.kof {CIRCLE} --t 0:60:9 --order 24 --errors --wide -o table")
    with open("table") as table:
        assert len(table.readline().split()) == 2 + 4096 * 50
    rows = kof.rows(f"fit table {CIRCLE} --order 1 --joint --depends theta --harmonics 1")
    assert [row["component"] for row in rows] == [f"c{i}" for i in range(4096)]
    assert column(rows, "d1") == pytest.approx(np.arange(1, 4097) * height(30, 1), rel=1e-8)
