"""The names and units of columns, gaps, and rows that could be mistaken for something else."""

import math

import numpy as np
import pytest
from cli_support import CIRCLE, GAMMA, ORBIT, column, height, read_csv

SWEEP = "sweep - harmonic_position --t 7 --order 0 --format csv"
FIT = f"fit - {CIRCLE} --order 2 --format csv"
ROW = "0.9,6,0.5,0.866"
TIMES = np.linspace(0, 60, 121)


def ecsv(*columns):
    return "# %ECSV 1.0\n# ---\n# datatype:\n" + "".join(f"# - {text}\n" for text in columns)


def assert_swept(kof, table, start="", status=0):
    """The table's last orbit is ORBIT with this start."""
    done = kof.run(SWEEP, input=table.encode(), status=status)
    expected = kof.rows(f"derive harmonic_position {ORBIT} {start} --t 7 --order 0")
    found = column(read_csv(done.stdout), "d0")[-3:]
    assert found == pytest.approx(column(expected, "d0"), abs=1e-12)
    return done


def samples(*columns, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def assert_fitted(kof, table, labels, options=""):
    done = kof.run(f"{FIT} --t 30.2 {options}", input=table.encode())
    rows = read_csv(done.stdout)
    assert [row["component"] for row in rows] == labels
    assert column(rows, "d2") == pytest.approx([height(30.2, 2)] * len(labels), rel=1e-7)
    return done.stderr


@pytest.mark.parametrize(
    "header",
    [
        "a,p0,e0,x0",
        "spin,p [M],eccentricity,xI",
        "a/M,p/M,ecc,x_I",
        "Spin,Semi-latus rectum (p),Eccentricity,cos(i)",
        "a (spin),p (GM/c^2),e [-],x (cos i)",
        "$a$,$p_0$,$e_0$,$x_{I}$",
        "a_M,p in r_g,e,x",
        "a [M] p [G M / c2] e x",
    ],
)
def test_the_elements_go_by_their_usual_names(kof, header):
    assert assert_swept(kof, f"{header}\n{ROW}\n").stderr == ""


@pytest.mark.parametrize(
    "header, unused",
    [
        ("a,p,ecc,x,E,Lz", "'E', 'Lz'"),
        ("A,P,ECC,X,E,LZ", "'E', 'LZ'"),
        ("a,p,e0,x,E0,Q", "'E0', 'Q'"),
        ("a,P,e,x,p0,spin", "'p0', 'spin'"),
        ("a,p0,e,xI,P,X", "'P', 'X'"),
        ("a,p [M],e,x,p [km],psi", "'p [km]', 'psi'"),
        ("a,p,e,x,,iota", "5 (no name), 'iota'"),
    ],
)
def test_every_other_column_is_named_in_a_note(kof, header, unused):
    assert f"not used: {unused}\n" in assert_swept(kof, f"{header}\n{ROW},0.93,2.4\n").stderr


@pytest.mark.parametrize("header", ["A,P,E,X", "a,p,E,x"])
def test_a_capital_e_in_the_place_of_e_is_the_eccentricity(kof, header):
    assert "'E' is taken for the eccentricity" in assert_swept(kof, f"{header}\n{ROW}\n").stderr


@pytest.mark.parametrize(
    "line", ["BH spin,M,ecc,cos(iota)", "float64,float64,float64,float64", "(1),(2),(3),(4)"]
)
def test_a_line_that_describes_the_columns_is_no_row(kof, line):
    assert "line 2 is taken for" in assert_swept(kof, f"a,p,e,x\n{line}\n{ROW}\n").stderr


def test_the_note_names_all_of_very_many_columns(kof):
    names = [f"extra{i}" for i in range(400)]
    notes = assert_swept(kof, f"a,p,e,x,{','.join(names)}\n{ROW}{',1' * 400}\n").stderr
    assert all(f"'{name}'" in notes for name in names)


@pytest.mark.parametrize(
    "head, value",
    [
        ("a,p,e,x,psi0 [deg]", 30),
        ("a,p,e,x,psi0(Degrees)", 30),
        ("a,p,e,x,psi0/deg", 30),
        ("a,p,e,x,psi0_deg", 30),
        ("a,p,e,x,psi_0 in degrees", 30),
        ("a,p,e,x,\u03c80 (°)", 30),
        ("a,p,e,x,psi0°", 30),
        ("a,p,e,x,psi0/pi", 1 / 6),
        ("a,p,e,x,psi0/(2pi)", 1 / 12),
        ("a,p,e,x,psi0 [rad]", math.pi / 6),
        ("a,p,e,x,psi0\n-,M,-,-,deg", 30),
        ("a,p,e,x,psi0\n1,M,1,1,deg", 30),
        ("a,p,e,x,psi0\n,,,,[deg]", 30),
        ("a,p,e,x,psi0\nspin,M,eccentricity,inclination,start (deg)", 30),
        ("a,p,e,x,psi0\n# -,M,-,-,deg", 30),
        ("# psi0 in degrees\n# p_min, p_max\na,p,e,x,psi0", 30),
        ("# Units: degrees\na,p,e,x,psi0", 30),
        ("# units: - M - - deg\n# a p e x psi0", 30),
        ("a,p,e,x,psi0 [deg]\n-,M,-,-,deg", 30),
        (ecsv("{name: p, unit: M}", "{name: psi0, unit: deg}") + "a,p,e,x,psi0", 30),
        (ecsv("name: psi0\n#   unit: 'deg'", "name: x") + "a,p,e,x,psi0", 30),
    ],
)
def test_an_angle_is_converted_however_its_unit_is_written(kof, head, value):
    assert_swept(kof, f"{head}\n{ROW},{value!r}\n", f"--psi0 {math.pi / 6!r}")


@pytest.mark.parametrize(
    "names, values, start",
    [
        ("qr0,qtheta0,qphi0", "1,2,3", "--qr0 1 --qtheta0 2 --qphi0 3"),
        ("q_theta0 [deg]", "90", f"--qtheta0 {math.pi / 2!r}"),
        ("psi0,qr0", "1,0.98", "--psi0 1"),
    ],
)
def test_mino_phases_can_give_the_start(kof, names, values, start):
    notes = assert_swept(kof, f"a,p,e,x,{names}\n{ROW},{values}\n", start).stderr
    assert ("'qr0'" in notes) == ("psi0" in names)


@pytest.mark.parametrize(
    "head, message",
    [
        ("a,p [km],e,x,n", "the unit 'km' needs the black hole's mass"),
        ("a,p [m],e,x,n", "the unit 'm' needs the black hole's mass"),
        ("a,p/M_sun,e,x,n", "needs the black hole's mass"),
        ("a,p [2M],e,x,n", "the unit '2M' is not one"),
        ("a,p,e,x [deg],n", "does not suit a pure number"),
        ("a,p,e,x,psi0 [grad]", "the unit 'grad' is not one"),
        ("a,p,e,x,psi0 [rad]\n-,M,-,-,deg", "the unit 'rad or deg'"),
        ("a,p,e,x,psi0\n,,,,gon", "the unit 'gon' is not one"),
        ("a p e x psi0\n  M     deg", "2 units for 5 columns"),
        ("a,p,e,x,psi0,qtheta0", "not both"),
        ("a,p,ecc,x,e0", "e is repeated"),
        ("Run 7\na,p,x,E,Lz", "line 2: no header names the columns a, p, e and x; found 'a,p,x,E,"),
        ("a,p,x,E,Lz", "which lacks e (E is the energy"),
        ("A,P,X,E,LZ", "which lacks e"),
        ("a,p,e,iota,n", "found 'a,p,e,iota,n', which lacks x"),
    ],
)
def test_orbits_whose_meaning_is_in_doubt_are_refused(kof, head, message):
    assert message in kof.refusal(SWEEP, input=f"{head}\n{ROW},1\n".encode())


@pytest.mark.parametrize("cell", ["#DIV/0!", "1/2", "?", "N/A", "failed", "50%", "'0.5", "=B1"])
@pytest.mark.parametrize("separator", ",\t ")
@pytest.mark.parametrize("name", ["", "name,"])
def test_a_spoiled_first_row_is_a_bad_row_and_keeps_its_number(kof, cell, separator, name):
    table = f"{name}a,p,e,x\n{name}{','.join([cell] * 4)}\n{name}{ROW}\n".replace(",", separator)
    done = assert_swept(kof, table, status=1)
    assert "line 2, column" in done.stderr and f"'{cell}' is not a number" in done.stderr
    assert set(column(read_csv(done.stdout), "row")) == {2}


@pytest.mark.parametrize(
    "table, rows, note",
    [
        (f"name,a,p,e,x\n#1,{ROW}\n#2,{ROW}\n", 2, "line 2 is taken for a row"),
        (f"name,a,p,e,x\nrun #1,{ROW}\n#2,{ROW}\n", 2, "line 3 is taken for a row"),
        (f"a,name,p,e,x\n0.9,#1,{ROW[4:]}\n", 1, "'name'"),
        (f"id,a,p,e,x\n1,{ROW}\n#2,{ROW}\n3,{ROW}\n", 2, "line 3 is left out as a comment"),
        (f"a,p,e,x\n#{ROW}\n{ROW} #good\n", 1, "line 2 is left out as a comment"),
        (f"a,p,e,x\nspin,size,shape,tilt\n{ROW}\n", 1, "line 2 is taken for units or a title"),
    ],
)
def test_names_comments_and_titles_are_told_apart_with_a_note(kof, table, rows, note):
    done = assert_swept(kof, table)
    assert note in done.stderr
    assert list(column(read_csv(done.stdout), "row")[::3]) == list(range(1, rows + 1))


@pytest.mark.parametrize(
    "head, labels",
    [
        ("t [M],f", ["f"]),
        ("t (M),h plus,h cross", ["h plus", "h cross"]),
        ("t/M,f(t),g [m]", ["f(t)", "g [m]"]),
        ("# Time [M] f [km / s]", ["f [km / s]"]),
        ("time,12.5\nmass,3\nt,f", ["f"]),
        ("t,f\ntime,signal", ["f"]),
        ("t,f\nM,km", ["f"]),
        ("t,f\n# second run", ["f"]),
        ("t,time", ["time"]),
        ("t (f)", ["(f)"]),
        ("t [f] [g]", ["[f]", "[g]"]),
        ("Time\n2024 01 02\nt,f", ["f"]),
        ("# multiply by 4.9e-6 for t [s]\nt,f", ["f"]),
        (ecsv("{name: t, datatype: float64}", "{name: f, unit: s}") + "t f", ["f"]),
    ],
)
def test_the_time_goes_by_its_usual_names_and_labels_stay_whole(kof, head, labels):
    assert_fitted(kof, f"{head}\n" + samples(TIMES, *[height(TIMES)] * len(labels)), labels)


@pytest.mark.parametrize("name", ["lam", "Mino time", "lambda [1/M]", "λ"])
def test_mino_time_goes_by_its_usual_names(kof, name):
    assert_fitted(kof, f"{name},f\n" + samples(TIMES / GAMMA, height(TIMES)), ["f"])


@pytest.mark.parametrize(
    "head",
    [
        "t [s],f",
        "time (yr),f",
        "t/s,f",
        "t_sec,f",
        "# t [s], f [m]\nt,f",
        "t [s] f [m]",
        "t,f\nyr,M",
        "t,f\ns,1",
        "t,f\ntime (s),signal",
        "t,f\n[fortnight],",
        "# t f\n# s M",
        "t,f_d1 [m/s],f [m]",
        ecsv("{name: t, unit: s, datatype: float64}", "{name: f, datatype: float64}") + "t f",
    ],
)
def test_a_time_in_another_unit_is_refused(kof, head):
    body = samples(*[TIMES] * (3 if "d1" in head else 2))
    message = kof.refusal(FIT, input=f"{head}\n{body}".encode())
    assert "the unit" in message and ("mass" in message or "fortnight" in message)


def test_rates_are_found_under_labels_with_units(kof):
    table = "t,f [km],f_d1 [km/M]\n" + samples(TIMES, height(TIMES), height(TIMES, 1))
    assert_fitted(kof, table, ["f [km]"], "--joint")


def test_a_table_without_a_time_shows_its_header(kof):
    assert "found 'tau,f'" in kof.refusal(FIT, input=b"# mine\ntau,f\n0,1\n1,2\n")


def with_gaps(values, mark, *places):
    return [mark if i in places else value for i, value in enumerate(values)]


@pytest.mark.parametrize("mark", ["", "nan", "NaN", "NA", "#N/A", "--", '""'])
def test_a_missing_sample_is_a_gap_with_a_note(kof, mark):
    table = "t,f\n" + samples(TIMES, with_gaps(height(TIMES), mark, 0, 60, 61))
    assert "gaps: 3, the first on line 2" in assert_fitted(kof, table, ["f"])


@pytest.mark.parametrize("form", ["wide", "joint", "long"])
def test_a_gap_is_in_its_own_component_only(kof, form):
    f, g = with_gaps(height(TIMES), "", 60), with_gaps(height(TIMES), "nan", 0, 61)
    rates = with_gaps(height(TIMES, 1), "", 60), height(TIMES, 1)
    table = {
        "wide": "t,f,g\n" + samples(TIMES, f, g),
        "joint": "t,f,g,f_d1,g_d1\n" + samples(TIMES, f, g, *rates),
        "long": "t,component,d0\n"
        + "".join(f"{t},f,{u}\n{t},g,{v}\n" for t, u, v in zip(TIMES, f, g, strict=True)),
    }[form]
    assert "gaps: 3" in assert_fitted(kof, table, ["f", "g"])


def test_a_row_without_a_time_is_left_out_with_a_note(kof):
    table = "t,f\n" + samples(with_gaps(TIMES, "nan", 60), with_gaps(height(TIMES), 99, 60))
    assert "time are left out: 1, the first on line 62" in assert_fitted(kof, table, ["f"])


def test_a_column_of_remarks_may_start_empty(kof):
    remarks = with_gaps([""] * len(TIMES), "checked", 7)
    notes = assert_fitted(kof, "t,note,f\n" + samples(TIMES, remarks, height(TIMES)), ["f"])
    assert "not used: 'note'" in notes and "gaps" not in notes


def test_a_time_beyond_the_samples_is_refused_before_any_row_is_written(kof):
    table = "t,f\n" + samples(TIMES, height(TIMES))
    assert "outside the samples" in kof.refusal(f"{FIT} --t 0:61:9000", input=table.encode())


@pytest.mark.parametrize("clock", ["time", "t [M]"])
def test_a_capital_t_after_the_time_is_a_component(kof, clock):
    assert_fitted(kof, f"{clock},T\n" + samples(TIMES, height(TIMES)), ["T"])


@pytest.mark.parametrize(
    "comment, unit",
    [
        ("# units: seconds", "seconds"),
        ("# Time unit: s", "s"),
        ("# column 1: time [s]", "s"),
        ("Sampled evenly, with all times in years.", "years"),
        ("# a mass of 1e6 Msun, second run, 5 min, f = sqrt(s)", None),
        ("# all angles in degrees", None),
    ],
)
def test_a_unit_in_a_sentence_gets_a_note_if_it_could_matter(kof, comment, unit):
    notes = assert_fitted(kof, f"{comment}\nt,f\n" + samples(TIMES, height(TIMES)), ["f"])
    assert f"line 1 mentions the unit '{unit}'" in notes if unit else notes == ""


def test_so_does_one_about_the_angles_unless_they_have_their_own(kof):
    table = "# all angles in degrees\na,p,e,x,psi0{}\n" + f"{ROW},0\n"
    assert "mentions the unit 'degrees'" in assert_swept(kof, table.format("")).stderr
    assert assert_swept(kof, table.format(" [deg]")).stderr == ""


@pytest.mark.parametrize(
    "second", ["# a p x e psi0", "a p x e psi0", "# a p e x psi0[deg]", "# a p e x chi0"]
)
def test_a_table_ends_at_a_header_that_means_something_else(kof, second):
    row = "0.9 6 0.5 0.866 0"
    done = assert_swept(kof, f"# a p e x psi0\n{row}\n{second}\n0.9 7 0.4 0.5 1\n", status=1)
    assert "line 3: this header is unlike the first" in done.stderr


@pytest.mark.parametrize("second", ["# a p e x", "# spin p0 e0 x0", "# a new p x"])
def test_but_not_at_one_that_is_repeated_or_at_a_remark(kof, second):
    table = f"# a p e x\n0 10 0 1\n{second}\n0.9 6 0.5 0.866\n"
    assert assert_swept(kof, table).stderr == ""


def test_a_constant_column_gets_a_note(kof):
    table = "t,r,z\n" + samples(TIMES, 0 * TIMES + 10, 0 * TIMES)
    notes = kof.run(FIT, input=table.encode()).stderr
    assert "'r' has one value throughout" in notes and "'z'" not in notes
