"""A unit that a table states is applied, refused or noted. It never passes in silence."""

import io
import math

import pytest
from cli_support import CIRCLE, column, read_csv

POINTS = "points - harmonic_position --order 0 --format csv"
SWEEP = "sweep - harmonic_position --t 7 --order 0 --format csv"
FIT = f"fit - {CIRCLE} --order 1 --format csv"
SAMPLES = "".join(f"{t},{math.cos(t / 30)}\n" for t in range(60))
OTHERS = "".join(f"- {{name: {name}, datatype: float64}}\n" for name in "a p e x chi phi".split())


def ecsv(yaml):
    return "".join(f"# {line}\n" for line in f"%ECSV 1.0\n---\ndatatype:\n{yaml}".splitlines())


def point(yaml, label="ψ", psi=60):
    return f"{ecsv(yaml)}a p e x chi phi {label}\n0 10 0.5 1 0 0 {psi!r}\n".encode()


def assert_psi_is_60_degrees(kof, table):
    """There r = p / (1 + e cos psi) = 8, and the harmonic radius is r - 1."""
    done = kof.run(POINTS, input=table)
    assert column(read_csv(done.stdout), "d0") == pytest.approx([7, 0, 0], abs=1e-13)
    return done.stderr


@pytest.mark.parametrize(
    "declaration, label",
    [
        (r'{name: "\u03C8", unit: deg, datatype: float64}', "ψ"),
        (r'{name: "\U000003c8", unit: "\xB0"}', "ψ"),
        (r'{name: "\x70si", unit: deg}', "psi"),
        (r'{name: "$\\psi$", unit: deg}', r"$\psi$"),
        (r"{name: $\psi$, unit: deg}", r"$\psi$"),
        (r"{name: '$\psi$', unit: 'deg'}", r"$\psi$"),
        (r'{"name":"\u03C8","unit":"deg"}', "ψ"),
        ("{name:psi, unit:deg}", "psi"),
        ("{unit: deg, name: ψ}", "ψ"),
        ("{name: !!str psi, unit: &id001 deg}", "psi"),
        ('{name: "p\\\n    si", datatype: float64,\n  unit: deg}', "psi"),
        ("{description: 'it''s {name: p, unit: s}', name: psi, unit: deg}", "psi"),
        ("{name: psi, meta: {name: p, unit: s}, unit: deg}", "psi"),
        ('name: "\\u03C8"\n  unit: deg # as measured', "ψ"),
        ("name: >-\n    psi\n  unit:\n    deg", "psi"),
        ("name: psi\n  description: one\n    two\n  unit: deg", "psi"),
        ("name: psi\n  description: |\n    unit: s\n  unit: deg", "psi"),
        ("{name: psi, meta: {unit: deg}}", "psi"),
        ("name: psi\n  meta:\n    unit: deg", "psi"),
        ("name: psi\n  meta: !!omap\n  - {name: p}\n  - {unit: s}\n  unit: deg", "psi"),
    ],
)
def test_an_ecsv_unit_reaches_its_column_however_yaml_writes_it(kof, declaration, label):
    for yaml in f"{OTHERS}- {declaration}", f"- {declaration}\n{OTHERS}":
        assert assert_psi_is_60_degrees(kof, point(yaml, label)) == ""


@pytest.mark.parametrize("remark", ["'tis mine", 'say "when', "see [3", "# {", "- {name: q"])
def test_a_stray_remark_hides_no_declaration(kof, remark):
    assert_psi_is_60_degrees(kof, point(f"{remark}\n- {{name: psi, unit: deg}}", "psi"))


@pytest.mark.parametrize("margin", ["#", "#  ", "#\t"])
def test_the_margin_of_the_yaml_does_not_matter(kof, margin):
    table = point(f"{OTHERS}- name: psi\n  unit: deg", "psi").replace(b"# ", margin.encode())
    assert assert_psi_is_60_degrees(kof, table) == ""


def test_a_comment_of_units_is_no_declaration(kof):
    assert assert_psi_is_60_degrees(kof, point(f"{OTHERS}- M - - - - deg", "psi")) == ""


def test_the_last_declaration_ends_with_its_indentation(kof):
    head = ecsv("- name: a\n  datatype: float64") + "a,p,e,x,chi,phi,psi\n"
    assert_psi_is_60_degrees(kof, f"{head}-,M,-,-,-,-,deg\n0,10,0.5,1,0,0,60\n".encode())


def test_what_astropy_writes_is_read(kof):
    table, units = (pytest.importorskip(f"astropy.{name}") for name in ("table", "units"))
    values = {"a": [0.0], "p": [10.0], "e": [0.5], "x": [1.0], "h": [1.0], "it's, a: b": [1.0]}
    values |= {"ψ": [60] * units.deg, "χ": [0] * units.deg, "φ": [0] * units.rad}
    values["λ and a long name " * 9 + "."] = [1] * units.km
    for kind in table.Table, table.QTable:
        written, text = kind(values, meta={"runs": [{"name": "p", "count": 2}]}), io.StringIO()
        written["p"].info.description = "with {braces}, and unit: none\n" * 9
        written["ψ"].info.meta = {"name": "p", "unit": "s"}
        written.write(text, format="ascii.ecsv")
        notes = assert_psi_is_60_degrees(kof, text.getvalue().encode())
        assert "unit" not in notes


def test_the_format_of_an_astropy_time_is_its_unit(kof):
    classes = "meta: !!omap\n- __serialized_columns__:\n    t:\n"
    classes += "      __class__: astropy.time.core.TimeDelta\n      format: sec"
    table = ecsv(f"- {{name: t}}\n- {{name: f}}\n{classes}") + "t,f\n" + SAMPLES
    assert "the unit 'sec' needs the black hole's mass" in kof.refusal(FIT, input=table.encode())


def test_so_is_that_of_a_time_that_astropy_wrote(kof):
    table, time = (pytest.importorskip(f"astropy.{name}") for name in ("table", "time"))
    text = io.StringIO()
    columns = {"f": [1.0, 2.0], "λ": time.TimeDelta([0.0, 1.0], format="sec")}
    table.QTable(columns).write(text, format="ascii.ecsv")
    assert "the unit 'sec' needs" in kof.refusal(FIT, input=text.getvalue().encode())


def test_the_unit_of_a_column_that_may_have_been_renamed_is_refused(kof):
    message = kof.refusal(POINTS, input=point(f"{OTHERS}- {{name: anomaly, unit: deg}}", "psi"))
    assert "line 10: the unit 'deg' is for 'anomaly', which matches no column" in message
    assert "nothing is declared for psi" in message


@pytest.mark.parametrize("unit", ["deg", "rad", "furlong"])
def test_the_unit_of_a_column_that_was_removed_gets_a_note(kof, unit):
    yaml = f"{OTHERS}- {{name: psi, unit: deg}}\n- {{name: tilt, unit: {unit}}}"
    notes = assert_psi_is_60_degrees(kof, point(yaml, "psi"))
    assert f"the unit '{unit}' is for 'tilt', which matches no column" in notes


@pytest.mark.parametrize(
    "yaml",
    [
        "- {name: psi, description: anomaly in degrees}",
        "meta:\n  comments: [angles in degrees]",
        "- name: psi\nangles in degrees",
    ],
)
def test_a_unit_in_ecsv_prose_gets_a_note(kof, yaml):
    notes = assert_psi_is_60_degrees(kof, point(yaml, "psi", math.pi / 3))
    assert "mentions the unit 'degrees'" in notes


@pytest.mark.parametrize(
    "table, unit",
    [
        ("# anomaly [deg]\n{header}\n{row}", "deg"),
        ("# anomaly_deg\n{header}\n{row}", "deg"),
        ("# psi0 [gon]\n{header}\n{row}", "gon"),
        ("# units: gon\n{header}\n{row}", "gon"),
        ("# units: M deg\n{header}\n{row}", "deg"),
        ("# M, °\n{header}\n{row}", "°"),
        ("{header} # deg\n{row}", "deg"),
        ("{header}\n{row}\n# angles in degrees\n{row}", "degrees"),
    ],
)
def test_a_unit_that_is_given_to_no_column_gets_a_note(kof, table, unit):
    text = table.format(header="a,p,e,x,psi0", row="0,10,0.5,1,60")
    assert f"mentions the unit '{unit}'" in kof.run(SWEEP, input=text.encode()).stderr


def test_a_unit_beyond_the_last_column_is_refused(kof):
    table = b"a,p,e,x,psi0\n-,-,M,-,-,deg\n0,10,0.5,1,60\n"
    assert "6 units for 5 columns" in kof.refusal(SWEEP, input=table)


@pytest.mark.parametrize(
    "head, unit",
    [
        ("a,p [Gm],e,x,psi0", "Gm"),
        ("a,p_Gm,e,x,psi0", "Gm"),
        ("a,p [Gm/cm],e,x,psi0", "Gm/cm"),
        ("a,p [Mm],e,x,psi0", "Mm"),
        ("a,p [nA],e,x,psi0", "nA"),
        ("a,p,e,x,psi0 [Mrad]", "Mrad"),
        ("a,p,e,x,psi0\n-,Gm,-,-,rad", "Gm"),
        (ecsv("- {name: p, unit: Gm}") + "a,p,e,x,psi0", "Gm"),
    ],
)
def test_letter_case_tells_units_apart(kof, head, unit):
    assert f"the unit '{unit}'" in kof.refusal(SWEEP, input=f"{head}\n0,10,0.5,1,0\n".encode())


@pytest.mark.parametrize(
    "p, psi, value",
    [("GM", "DEG", 60), ("Gm/c^2", "Degrees", 60), ("R_G", "mrad", 1000 * math.pi / 3)],
)
def test_letter_case_is_free_where_it_tells_nothing(kof, p, psi, value):
    table = f"a,p [{p}],e,x,chi,phi,psi [{psi}]\n0,10,0.5,1,0,0,{value!r}\n"
    assert assert_psi_is_60_degrees(kof, table.encode()) == ""
