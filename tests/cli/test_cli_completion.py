"""The installed completion, with keys typed into an interactive bash."""

import os
import pathlib
import pty
import re
import shutil
import subprocess

import pytest
from cli_support import COMMANDS, options_in, read_until

TAB, INSERT_ALL, SHOW_LINE, CLEAR_LINE = "\t", "\x1b*", "\x14", "\x05\x15"


@pytest.fixture
def type_keys(prefix, tmp_path):
    """A function that returns the line which some keys leave."""
    if not shutil.which("bash"):
        pytest.skip("bash is not installed")
    for name in "orbits.csv", "two words.txt", "strange.kof", "models/tidal.so":
        pathlib.Path(name).parent.mkdir(exist_ok=True)
        pathlib.Path(name).touch()
    pathlib.Path(".rc").write_text(
        f"source '{prefix}/share/bash-completion/completions/kof'\n"
        """bind -x '"\\C-t": printf "<<%s>>\\n" "$READLINE_LINE"'\n"""
        "PS1='ready '; unset HISTFILE; set -u\n"
    )
    path = f"{prefix}/bin:{os.environ['PATH']}"
    variables = {**os.environ, "PATH": path, "TERM": "dumb", "INPUTRC": os.devnull}
    variables["COLUMNS"] = "2000"  # a longer line would scroll
    screen, terminal = pty.openpty()
    streams = dict(stdin=terminal, stdout=terminal, stderr=terminal)
    shell = ["bash", "--rcfile", ".rc", "-i"]

    def type_keys(keys):
        os.write(screen, (CLEAR_LINE + keys + SHOW_LINE).encode())
        shown = read_until(screen, r"(?s)<<.*>>.*ready ")
        assert "bash:" not in shown.replace("bash: no job control", "").replace("bash: cannot", "")
        return re.search("<<(.*)>>", shown)[1]

    with subprocess.Popen(shell, env=variables, start_new_session=True, **streams) as process:
        try:
            read_until(screen, "ready ")
            yield type_keys
        finally:
            process.kill()
    os.close(screen)
    os.close(terminal)


def offered(type_keys, line):
    return set(type_keys(line + INSERT_ALL).split()[len(line.split(" ")) - 1 :])


@pytest.mark.parametrize(
    "line, ending",
    [
        ("kof insp", "iral "),
        ("kof help plugins ch", "eck "),
        ("kof orbit --sp", "in "),
        ("kof orbit -a -0.5 --format j", "son "),
        ("kof orbit --format=j", "son "),
        ("kof orbit --format=csv --ecc", "entricity "),
        ("kof orbit -a o", ""),
        ("kof orbit --wrt l", ""),
        ("kof fit - --depends r,th", "eta "),
        ("kof derive --t 0:5:3 --order=2 mass_q", "uadrupole "),
        ("kof derive 'f = r' --meth", "od "),
        ("kof derive stran", "ge.kof "),
        ("kof derive ./mod", "els/"),
        ("kof derive flux --method m", "ino-fit "),
        ("kof rates radiation_r", "eaction "),
        ("kof rates radiation_reaction --set o", "dd_sign="),
        ("kof inspiral --force=radiation_reaction --set=o", "dd_sign="),
        ("kof inspiral --force flux --force radiation_r", "eaction "),
        ("kof waveform --set lo", "st_power="),
        ("kof sweep orb", "its.csv "),
        ("kof rates flux radiation_r", "eaction "),
        ("kof inspiral --orbits orb", "its.csv "),
        ("kof sweep orbits.csv r_cos", "_theta "),
        ("kof fit tw", "o\\ words.txt "),
        ("kof orbit --output=orb", "its.csv "),
        ("kof plugins check models/", "tidal.so "),
        ("kof plugins new fl", ""),
    ],
)
def test_tab_completes_the_word(type_keys, line, ending):
    assert type_keys(line + TAB) == line + ending


def test_only_the_text_before_the_cursor_counts(type_keys):
    assert type_keys("kof orbit --sp 0.9" + "\x02" * 4 + TAB) == "kof orbit --spin 0.9"


def test_it_offers_what_the_help_and_the_list_show(kof, type_keys):
    first_words = {command.split()[0] for command in COMMANDS}
    assert offered(type_keys, "kof ") == first_words | {"help", "--help", "--version"}
    for command in COMMANDS:
        options = options_in(kof.run(f"{command} --help").stdout.decode())
        assert offered(type_keys, f"kof {command} -") == {"--help", *options}
    names = {row["name"] for row in kof.rows("plugins list")}
    assert offered(type_keys, "kof average ") == names | {"strange.kof"}
    methods = {"exact", "analytic", "t-fit", "mino-fit"}
    assert offered(type_keys, "kof derive flux --method ") == methods
    assert "--spin" not in offered(type_keys, "kof orbit -a 0 -")


def test_kof_mpi_completes_its_commands(prefix, type_keys):
    if not (prefix / "bin/kof-mpi").exists():
        pytest.skip("kof-mpi is not installed")
    assert (prefix / "share/bash-completion/completions/kof-mpi").exists()
    assert type_keys(f"kof-mpi s{TAB}orb{TAB}flux --res{TAB}") == (
        "kof-mpi sweep orbits.csv flux --resume "
    )
