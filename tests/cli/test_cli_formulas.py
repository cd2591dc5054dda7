"""Formulas where a command takes a NAME."""

import csv
import json
import os
import pathlib
import shutil
import subprocess
import urllib.parse

import numpy as np
import pytest
from cli_support import CIRCLE, ORBIT, column, height, wait_until

DERIVE = f"{CIRCLE} --t 0:90:4 --order 3"


@pytest.mark.parametrize(
    "name", ["'f=r/2*cos(theta)*2'", "' let w = nz; f = r*w # as in b.kof'", "h.kof", "a=0/h.kof"]
)
def test_text_and_files_are_formulas(kof, name):
    os.mkdir("a=0")
    for path in "h.kof", "a=0/h.kof":
        pathlib.Path(path).write_bytes(b"\xef\xbb\xbf# H\xf6he\r\nf = r*cos(theta)\r\n")
    rows = kof.rows(f"derive {name} {DERIVE}")
    assert column(rows, "d3") == pytest.approx(height(column(rows, "t"), 3), abs=1e-16)


@pytest.mark.parametrize("name", ["a=0/flux.so", "a=0/flux.so:flux", "./flux.kof"])
def test_a_plugins_path_is_never_a_formula(kof, prefix, name):
    os.mkdir("a=0")
    shutil.copy(next(prefix.glob("lib*/**/kof/flux.so")), name.split(":")[0])
    assert kof.rows(f"derive {name} {DERIVE}") == kof.rows(f"derive flux {DERIVE}")


@pytest.mark.parametrize("command", ["average", "spectrum"])
def test_other_commands_take_a_formula_and_its_parameters(kof, command):
    ours = kof.rows(f"{command} 'parameter k = 3; f = k*r*cos(theta)' {ORBIT} --set k=1")
    assert ours == kof.rows(f"{command} r_cos_theta {ORBIT}")


def test_a_mistake_shows_its_line_and_a_caret(kof):
    pathlib.Path("my.kof").write_text("f = r\n\tg = (r + )\x1b\n")
    assert kof.refusal(f"derive my.kof {DERIVE}").splitlines() == [
        "kof: my.kof: line 2, column 11: expected a number, a name or '(', but found ')'",
        "   g = (r + )?",
        "            ^",
    ]


@pytest.mark.parametrize(
    "name, words",
    [
        ("absent.kof", "cannot read absent.kof"),
        ("folder.kof", "directory"),
        ("wide.kof", "UTF-8"),
        ("endless.kof", "limit"),
        ("'r*cos(theta)'", "'f = r*cos(theta)'"),
        ("good.kof -o good.kof", "replace"),
        ("good.kof --set k=1", "good has no parameter"),
    ],
)
def test_what_is_no_formula_is_refused(kof, name, words):
    os.mkdir("folder.kof")
    pathlib.Path("good.kof").write_text("f = r")
    pathlib.Path("wide.kof").write_text("f = r", encoding="utf-16")
    pathlib.Path("endless.kof").write_text("f = r" + " " * 4_000_000 + "+ 1")
    assert words in kof.refusal(f"derive {name} {DERIVE}")


def test_a_value_outside_a_domain_names_the_component_and_the_point(kof):
    message = kof.run(f"derive 'f = r; root = sqrt(nz)' {DERIVE}", status=1).stderr
    assert "formula.root is not finite" in message and "chi = 1.897" in message


def test_a_formula_stays_text_in_the_header_and_can_be_read_back(kof):
    text = 'let w = atan2(r,-z) # "x",=1+1; y\r\nf = w' + " +\u00a0r" * 300 + "; g = (w\n-1)"
    pathlib.Path("my.kof").write_bytes(text.encode())
    lines = kof.run(f"derive my.kof {DERIVE} --format csv").stdout.decode().splitlines()
    notes = [line for line in lines if line.startswith("# formula")]
    assert all(len(cells) == 1 for cells in csv.reader(notes)) and ";" not in "".join(notes)
    again = "\n".join(notes).replace("\n# formula continued = ", "").replace("# formula = ", "")
    pathlib.Path("again.kof").write_bytes(urllib.parse.unquote(again).encode())
    rows = json.loads(kof.run(f"derive again.kof {DERIVE} --format json").stdout)
    assert [row["d2"] for row in rows] == list(column(kof.rows(f"derive my.kof {DERIVE}"), "d2"))


def test_a_sweep_resumes_only_with_the_same_formula(kof):
    """The sweep is killed once it has recorded some progress, while it waits for more rows."""
    formula, line = pathlib.Path("my.kof"), "sweep - my.kof --t 0 --order 1 -o out --resume"
    formula.write_text("f = r^2")
    rows = b"a,p,e,x\n"
    with kof.start(line, stdin=subprocess.PIPE, bufsize=0) as job:
        job.stdin.write(rows)

        def has_progress():
            job.stdin.write(b"0,10,0,1\n" * 100)
            sent.append(100)
            return os.path.exists("out.progress")

        sent = []
        wait_until(has_progress)
        job.kill()
    rows += b"0,10,0,1\n" * sum(sent)
    formula.write_text("f = r^3")
    assert "another formula" in kof.refusal(line, input=rows)
    formula.write_text("f = r^2")
    assert "resuming" in kof.run(line, input=rows).stderr
    assert np.loadtxt("out", skiprows=1, usecols=4) == pytest.approx([100] * sum(sent))
