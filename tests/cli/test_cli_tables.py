"""Tables as people save them, through both commands that read one."""

import pathlib
import re
import shutil
import subprocess

import pytest
from cli_support import CIRCLE, ORBIT, column, height, read_csv

FIT = f"fit {{}} {CIRCLE} --order 2 --format csv"
SWEEP = "sweep {} r_cos_theta --t 1 --order 1 --format csv"
TABLES = {
    FIT: "t,f\n" + "".join(f"{t / 2},{float(height(t / 2)):.15e}\n" for t in range(-30, 31)),
    SWEEP: "a,p,e,x,psi0\n0.9,6,0.5,0.866,0\n-0.5,1.2505e+03,1.0e-01,-0.3,1.5\n0,12,0,1,0.25\n",
}


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def header(change):
    return lambda text: change(text[: text.index("\n")]) + text[text.index("\n") :]


FORMS = {
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: text.replace(",", ";"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": lambda text: text.replace(",", "\t").replace(".", ","),
    "spaces": each_line(lambda line: "".join(f"{cell:>24}" for cell in line.split(","))),
    "padding": lambda text: text.replace(",", " , "),
    "quotes": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "trailing separators": each_line(lambda line: line + ",,"),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "comments": lambda text: "# t is time\n" + text.replace("\n", " # so\n% on\n! and on\n"),
    "title": lambda text: "Run 3 of 12, against t\n\n" + text,
    "Latin-1 title": lambda text: ("Données\n" + text).encode("latin-1"),
    "units": header(lambda line: line + "\n" + re.sub(r"\w+", "[M]", line)),
    "empty lines": lambda text: text.replace("\n", "\n\n ,,\n"),
    "numpy": lambda text: "# made with t\n# " + text.replace(",", " "),
    "numpy with commas": header(lambda line: "# " + line.replace(",", " ")),
    "upper case": header(lambda line: line.upper().replace("F", "f")),
    "column order": each_line(lambda line: ",".join(reversed(line.split(",")))),
    "pandas index": lambda text: text.replace("\n", "\n7,").join([",", ""])[:-2],
    "remarks": lambda text: header(lambda line: line + ",note")(re.sub(r"(\.\S+)", r"\1,ok", text)),
    "Fortran": lambda text: re.sub(r"e([-+])", r"D\1", text),
    "Fortran's bare exponent": lambda text: re.sub(r"e([-+])", r"\g<1>0", text),
    "Markdown's fence": lambda text: f"```csv\n{text}```\n",
    "Mathematica": lambda text: re.sub(r"e\+?(?=-?\d)", "*^", text),
    "Mathematica's precision": lambda text: re.sub(r"e\+?(?=-?\d)", "`16.*^", text),
    "typeset minus": lambda text: text.replace("-", "\u2212"),
}


def run_on(kof, line, text, **options):
    pathlib.Path("table").write_bytes(text if isinstance(text, bytes) else text.encode())
    return kof.run(line.format("table"), **options)


def test_the_clean_tables_give_the_right_numbers(kof):
    assert column(read_csv(run_on(kof, FIT, TABLES[FIT]).stdout), "d2") == pytest.approx(
        [height(0, 2)], rel=1e-8
    )
    swept = read_csv(run_on(kof, SWEEP, TABLES[SWEEP]).stdout)
    orbit = "-a -0.5 -p 1250.5 -e 0.1 -x -0.3 --psi0 1.5"
    assert swept[1] == {"row": "2", **kof.rows(f"derive r_cos_theta {orbit} --t 1 --order 1")[0]}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("line", TABLES, ids=["fit", "sweep"])
def test_each_form_gives_the_clean_result(kof, line, form):
    changed = FORMS[form](TABLES[line])
    assert changed != TABLES[line]
    clean = kof.run(line.format("-"), input=TABLES[line].encode())
    assert run_on(kof, line, changed).stdout == clean.stdout


@pytest.mark.parametrize("form", ["csv", "text"])
@pytest.mark.parametrize("joint", ["", "--joint"])
def test_the_output_of_derive_can_be_fitted(kof, form, joint):
    line = f"harmonic_position {ORBIT} --order 3"
    kof.run(f"derive {line} --t 0:30:61 --format {form} -o samples")
    fitted = kof.rows(f"fit samples {ORBIT} --order 3 {joint}")
    assert [row["component"] for row in fitted] == ["x", "y", "z"]
    exact = kof.rows(f"derive {line} --t 15")
    assert column(fitted, "d3") == pytest.approx(column(exact, "d3"), rel=1e-7)
    assert "the samples' own orbit" in kof.refusal(f"fit samples {ORBIT} --psi0 1 --order 3")


def test_a_joint_fit_refuses_derivatives_by_another_clock(kof):
    kof.run(f"derive r_cos_theta {ORBIT} --t 0:9:40 --order 1 --wrt tau --format csv -o samples")
    assert "not by t" in kof.refusal(f"fit samples {ORBIT} --order 2 --joint")


def test_names_that_differ_in_case_are_different_columns(kof):
    table = each_line(lambda line: line + ",1")(TABLES[FIT]).replace("f,1", "f,T")
    assert [row["component"] for row in read_csv(run_on(kof, FIT, table).stdout)] == ["f", "T"]
    orbit = kof.run(f"orbit {ORBIT} --format csv").stdout  # has both e and E
    swept = read_csv(run_on(kof, SWEEP, orbit).stdout)
    assert swept == read_csv(run_on(kof, SWEEP, TABLES[SWEEP]).stdout)[:1]


@pytest.mark.parametrize(
    "text, message",
    [
        ("t,f,g\n0,1,2\n1,2\n", "line 3, column 3 (g): the cell is missing"),
        ("t f g\n0 1 2\n1 2\n", "line 3, column 3 (g): the cell is missing"),
        ("# t f g h\n0 - -\n1 2 3 4\n", "line 2, column 4 (h): the cell is missing"),
        ("t,f,g\n0,1,oops\n1,2,3\n", "line 2, column 3 (g): 'oops' is not a number"),
        ("t,f,g\n0,1,2\n1,#DIV/0!,3\n", "line 3, column 2 (f): '#DIV/0!' is not a number"),
        ("t f\n#REF! #REF!\n1 2\n", "line 2, column 1 (t): '#REF!' is not a number"),
        ("t,f\n1/2,1/4\n1,2\n", "line 2, column 1 (t): '1/2' is not a number"),
        ("t,f,g\n0,1,(2.5)\n", "line 2, column 3 (g): '(2.5)' is not a number"),
        ("t,f,g\n0,1,2.5-\n", "line 2, column 3 (g): '2.5-' is not a number"),
        ("t,f\n0,1,5\n", "line 2, column 3: there are 3 cells"),
        ("t,f\n\n0,Inf\n", "line 3, column 2 (f): 'Inf' is not a finite"),
        ("t,f\n0,NaN\n", "no column of samples"),
        ("t,f\n0.934,1\n0.934,2\n", "the time 0.934 is repeated"),
        ("t,f\n0,1e999\n", "line 2, column 2 (f): '1e999' is not a finite"),
        ("t,f\n0,0x10\n", "line 2, column 2 (f): '0x10' is not a number"),
        ("t,f\n0,1\n#DIV/0!,2\n", "line 3, column 1 (t): '#DIV/0!' is not a number"),
        ("t\tf\n1,000\t0.5\n", "line 2, column 1 (t): '1,000' has a comma"),
        ("t;f\n0,5;2\n1;1.250\n", "line 3, column 2 (f): '1.250' has a point"),
        ("f,t\n1,0\n1,2\n1,0\n", "line 4, column 2: the time 0 is repeated from line 2"),
        ("f,t\n1,0\n1,1\n", "table (2 samples, up to line 3)"),
        ("t,component,d0\n0,x,1\n0,y,1\n1,y,1\n", "line 4, column 2: the row of component 'x'"),
        ("t,f,g,f_d1\n0,1,2,3\n", "no column g_d1"),
        ("t,f,f\n0,1,2\n", "'f' is repeated"),
        ("t,t,f\n0,1,2\n", "t is repeated"),
        ("t,f\n", "no rows"),
        ("0,1\n1,2\n", "no header names a column t or lambda"),
        ('[\n{"t": 0, "f": 1},\n{"t": 1, "f": 2}\n]\n', "it is JSON"),
        (b"t,f\n0,1\n\0\0\0", "line 3: there is a zero byte"),
        ("t,f\n0,1\n".encode("utf-16")[:-1], "line 2: the UTF-16 text is broken"),
        pytest.param("t,f\n" + "1" * 2**25, "line 2: the line is longer", id="long line"),
    ],
)
def test_a_fault_in_samples_is_located(kof, text, message):
    done = run_on(kof, FIT, text, status=2)
    assert message in done.stderr and done.stdout == b""


@pytest.mark.parametrize(
    "row, message",
    [
        ("0\t\t0\t1", "line 2, column 2 (p): the cell is missing"),
        ("0\t12,000\t0\t1", "line 2, column 2 (p): '12,000' may hold a thousands separator"),
        ("#N/A\t9\t0\t1", "line 2, column 1 (a): '#N/A' is not a number"),
        ("nan\tnan\tnan\tnan", "line 2, column 1 (a): 'nan' is not a finite"),
        ("0\t9\t0\t1\t5", "line 2, column 5: there are 5 cells"),
    ],
)
def test_a_fault_in_an_orbit_is_located_and_keeps_its_row_number(kof, row, message):
    done = run_on(kof, SWEEP, f"a\tp\te\tx\n{row}\n0.5\t9\t0\t1\n", status=1)
    assert message in done.stderr
    assert [row["row"] for row in read_csv(done.stdout)] == ["2"]


@pytest.mark.parametrize("target", ["table", "times"])
def test_the_fuzz_targets_build_and_hold_on_a_short_run(source, target):
    probe = "clang -fsanitize=fuzzer,address -x c /dev/null -Wl,--unresolved-symbols=ignore-all"
    if not shutil.which("clang") or subprocess.run(probe.split(), capture_output=True).returncode:
        pytest.skip("clang with libFuzzer is not installed")
    script = source / "tests/fuzz/run.sh"
    subprocess.run(["sh", script, target, ".", "60", "-seed=1", "-runs=3000"], check=True)
