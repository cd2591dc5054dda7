"""The installed library keeps the promises of version 1. Each check is also shown to fail."""

import json
import math
import os
import pathlib
import platform
import re
import shlex
import shutil
import subprocess

import pytest

HERE = pathlib.Path(__file__).resolve().parent
KEPT, KEPT_1_1 = HERE / "v1", HERE / "v1.1"
each_release = pytest.mark.parametrize("kept", [KEPT, KEPT_1_1], ids=["1.0", "1.1"])


def run(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)


def output(*command):
    done = run(*command)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cc(headers, *arguments):
    return [*shlex.split(os.environ.get("CC", "cc")), "-std=c11", f"-I{headers}", *arguments]


def replace_once(path, old, new):
    text = path.read_text()
    assert old in text
    path.chmod(0o644)
    path.write_text(text.replace(old, new, 1))


@pytest.fixture
def altered(tmp_path):
    """Makes a copy of the kept headers with one change."""

    def alter(header, old, new, kept=KEPT):
        copy = tmp_path / "altered"
        for original in kept.rglob("*.h"):
            (copy / original.parent.relative_to(kept)).mkdir(parents=True, exist_ok=True)
            shutil.copy(original, copy / original.relative_to(kept))
        replace_once(copy / "kof" / header, old, new)
        return copy

    return alter


@pytest.fixture
def abidiff(library):
    if not shutil.which("abidiff"):
        pytest.skip("abidiff is not installed (Debian: abigail-tools)")
    if platform.machine() != "x86_64":
        pytest.skip("the baseline describes x86-64")
    if ".debug_info" not in output("readelf", "--sections", "--wide", library):
        pytest.skip("libkof was built without -g")
    options = ["--no-added-syms", "--exported-interfaces-only"]
    return lambda baseline: run("abidiff", *options, baseline, library)


def test_library_matches_the_baseline(abidiff):
    done = abidiff(HERE / "libkof.abi")
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        ("kof_average", "kof_vanished", "kof_vanished"),
        (r"'320'(>\s*<var-decl name='window')", r"'384'\1", "window"),
        (r"'192'(>\s*<var-decl name='order')", r"'200'\1", "kof_batch"),
        (r"<parameter [^>]*name='psi0'[^>]*>", "", "kof_orbit_set_start"),
    ],
    ids=["lost function", "moved option", "moved batch field", "new argument"],
)
def test_abidiff_notices_a_break(abidiff, tmp_path, pattern, replacement, words):
    baseline = tmp_path / "other.abi"
    baseline.write_text(re.sub(pattern, replacement, (HERE / "libkof.abi").read_text()))
    done = abidiff(baseline)
    assert done.returncode & 4 and words in done.stdout


def facts(kept, headers, directory):
    """What these headers make of a release's constants, and of its fields' offsets and sizes."""
    files = [path for path in kept.glob("kof/*.h") if path.name != "series.h"]
    text = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in files), flags=re.S)
    names = {*re.findall(r"#define (KOF_\w+) ", text)} - {"KOF_ABI_MINOR"}
    for body in re.findall(r"enum \{(.*?)\}", text, flags=re.S):
        names.update(re.findall(r"KOF_\w+", body))
    for struct, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", text, flags=re.S):
        for field in re.findall(
            r"(\w+)[,;]", re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body, flags=re.S)
        ):
            names.update([f"offsetof({struct}, {field})", f"sizeof((({struct} *)0)->{field})"])
    includes = "".join(f"#include <kof/{path.name}>\n" for path in files)
    lines = "".join(f'printf("{name} %ld\\n", (long)({name}));' for name in names)
    source, program = directory / "facts.c", directory / "facts"
    source.write_text(f"{includes}#include <stdio.h>\nint main(void) {{{lines}}}\n")
    output(*cc(headers, source, "-o", program))
    return set(output(program).splitlines())


@each_release
def test_constants_keep_their_values_and_fields_their_places(prefix, tmp_path, kept):
    assert facts(kept, prefix / "include", tmp_path) == facts(kept, kept, tmp_path)


@pytest.mark.parametrize(
    ("header", "old", "new", "change"),
    [
        ("kof.h", "KOF_PHASES = 16", "KOF_PHASES = 3", "KOF_PHASES 3"),
        ("plugin.h", "uint32_t terms;", "uint64_t terms;", "sizeof(((kof_batch *)0)->terms) 8"),
        (
            "inspiral.h",
            "int64_t kind;",
            "int64_t x, kind;",
            "offsetof(kof_inspiral_options, kind) 16",
        ),
    ],
    ids=["new value", "wider field", "inserted field"],
)
def test_that_comparison_notices_a_change(altered, tmp_path, header, old, new, change):
    headers = altered(header, old, new, KEPT_1_1)
    assert change in facts(KEPT_1_1, headers, tmp_path) - facts(KEPT_1_1, KEPT_1_1, tmp_path)


def link_with(library):
    return [f"-L{library.parent}", f"-Wl,-rpath,{library.parent}", "-lkof"]


@pytest.fixture
def old_programs(library, tmp_path):
    """Builds the host and the plugin against the given headers, and runs them on the library."""

    def build_and_run(host_headers, plugin_headers):
        host, plugin = tmp_path / "host", tmp_path / "old.so"
        output(*cc(plugin_headers, "-shared", "-fPIC", HERE / "old_plugin.c", "-o", plugin, "-lm"))
        output(*cc(host_headers, HERE / "old_host.c", "-o", host, *link_with(library)))
        return run(host, plugin)

    return build_and_run


def gives_schwarzschild_values(done):
    p, e = 10, 0.25
    r, L2 = p / (1 + e), p * p / (p - 3 - e * e)
    E2 = (1 - 2 / r) * (1 + L2 / r**2)
    acceleration = (L2 * (r - 3) / r**4 - 1 / r**2) * (1 - 2 / r) ** 2 / E2
    c = 2 * 3 * 5 / p
    wanted = [E2**0.5, ((p - 6) / p**4) ** 0.5]
    wanted += 4 * [c * r * r, 2 * c * r * acceleration, acceleration]
    got = [float(word) for word in done.stdout.split()]
    return done.returncode == 0 and got == pytest.approx(wanted, rel=1e-9)


@each_release
def test_a_host_and_a_plugin_of_a_release_still_run(old_programs, kept):
    done = old_programs(kept, kept)
    assert gives_schwarzschild_values(done), done.stdout + done.stderr


@pytest.mark.parametrize("rebuilt", [False, True], ids=["as built", "rebuilt"])
@pytest.mark.parametrize("language", ["c", "f90"])
def test_an_inspiral_of_version_1_1_still_runs(prefix, library, tmp_path, language, rebuilt):
    headers, host = prefix / "include" if rebuilt else KEPT_1_1, tmp_path / "host"
    if language == "f90" and not shutil.which("gfortran"):
        pytest.skip("gfortran is not installed")
    compiler = (
        cc(headers) if language == "c" else ["gfortran", "-J", tmp_path, headers / "kof/kof.f90"]
    )
    output(*compiler, HERE / f"old_inspiral.{language}", "-o", host, *link_with(library))
    # p falls evenly from 10, until it is a thousandth above the separatrix at 6 + 2 e.
    wanted = [-1e-5, 9.99, 1, (10 - 6.5 * 1.001) / 1e-5]
    assert [float(word) for word in output(host).split()] == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("flags", ["KOF_ACCEPTS_T", "KOF_ACCEPTS_T | KOF_PURE", "0"])
@pytest.mark.parametrize("header", ["a,p,e,x,psi,chi,phi", "a,r,theta,phi,r_dot,theta_dot,phi_dot"])
def test_a_plugin_of_version_1_gets_each_points_own_orbit(prefix, tmp_path, flags, header):
    source, plugin, table = (tmp_path / name for name in ("old.c", "old.so", "points.csv"))
    shutil.copy(HERE / "old_plugin.c", source)
    replace_once(source, "KOF_ACCEPTS_T", flags)
    output(*cc(KEPT, "-shared", "-fPIC", source, "-o", plugin, "-lm"))
    lines, wanted = [header], []
    for i in range(300):  # at periapsis in Schwarzschild, where the plugin gives 6 r^2 / p
        p, e = 9 + i % 7, 0.1 + i % 5 / 10
        r, L2 = p / (1 + e), p * p / (p - 3 - e * e)
        per_energy2 = (1 - 2 / r) / (1 + L2 / r**2)  # (1 - 2/r)^2 / E^2
        acceleration = (L2 * (r - 3) / r**4 - 1 / r**2) * per_energy2
        state = f"0,{r},{math.pi / 2},0,0,0,{(L2 * per_energy2) ** 0.5 / r**2}"
        lines.append(f"0,{p},{e},1,0,0,0" if "psi" in header else state)
        wanted += [6 * r * r / p, 12 * r * acceleration / p]
    table.write_text("\n".join(lines))
    options = ["--order", 2, "--threads", 2, "--format", "json"]
    rows = json.loads(output(prefix / "bin/kof", "points", table, plugin, *options))
    assert [row[d] for row in rows[::2] for d in ("d0", "d2")] == pytest.approx(wanted, rel=1e-12)


def test_the_old_host_notices_swapped_fields(old_programs, altered):
    headers = altered("plugin.h", "double E, Lz, Q;", "double Lz, E, Q;")
    assert not gives_schwarzschild_values(old_programs(headers, KEPT))


def test_the_old_plugin_notices_swapped_fields(old_programs, altered):
    headers = altered("plugin.h", "double a, p, e, x;", "double a, e, p, x;")
    assert not gives_schwarzschild_values(old_programs(KEPT, headers))


def test_a_plugin_built_for_another_major_version_is_refused(old_programs, altered):
    done = old_programs(KEPT, altered("plugin.h", "KOF_ABI_MAJOR 1", "KOF_ABI_MAJOR 2"))
    assert done.returncode == 1 and "version 2" in done.stderr and "version 1" in done.stderr


def symbols(which, path):
    return {line.split()[-1] for line in output("nm", "-D", which, path).splitlines()}


def test_library_exports_the_functions_of_its_headers_with_versions(prefix, library):
    names = "kof.h", "inspiral.h", "teukolsky.h"
    header = "".join((prefix / "include/kof" / name).read_text() for name in names)
    declared = set(re.findall(r"^(?!typedef)\w[\w *]*\b(kof_\w+)\(", header, re.MULTILINE))
    exported = {name for name in symbols("--defined-only", library) if name[:4] != "KOF_"}
    assert {name.split("@@KOF_")[0] for name in exported} == declared
    assert not exported & declared


def test_nothing_can_print_exit_or_change_the_process(library):
    forbidden = re.compile(
        r"(__)?(v?f?printf|f?puts|f?putc|putchar|fwrite|perror|stdout|stderr|_?exit|abort"
        r"|assert_fail|signal|sigaction|setlocale|setenv|chdir|gsl_set_error_handler\w*)(_chk)?"
    )
    plugins = list(library.parent.glob("kof/*.so"))
    assert plugins
    for path in [library, *plugins]:
        imported = {name.split("@")[0] for name in symbols("--undefined-only", path)}
        assert not list(filter(forbidden.fullmatch, imported)), path
