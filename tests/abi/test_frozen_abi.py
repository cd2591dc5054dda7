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
import sys

import pytest

HERE = pathlib.Path(__file__).resolve().parent
KEPT = HERE / "v1"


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

    def alter(header, old, new):
        copy = tmp_path / "altered"
        for original in KEPT.rglob("*.h"):
            (copy / original.parent.relative_to(KEPT)).mkdir(parents=True, exist_ok=True)
            shutil.copy(original, copy / original.relative_to(KEPT))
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


needs_64_bits = pytest.mark.skipif(sys.maxsize < 2**32, reason="the offsets are for 64 bits")


@needs_64_bits
def test_fields_lie_at_their_offsets(prefix):
    done = run(*cc(prefix / "include", "-fsyntax-only", HERE / "layout.c"))
    assert done.returncode == 0, done.stderr


@needs_64_bits
def test_the_offsets_notice_a_wider_field(altered):
    headers = altered("plugin.h", "uint32_t terms;", "uint64_t terms;")
    done = run(*cc(headers, "-fsyntax-only", HERE / "layout.c"))
    assert done.returncode != 0 and "kof_batch.terms has moved" in done.stderr


def constants(headers, directory):
    """The values that these headers give to the constants of version 1."""
    text = (KEPT / "kof/kof.h").read_text() + (KEPT / "kof/plugin.h").read_text()
    names = set(re.findall(r"\bKOF_[A-Z0-9_]+\b(?![(*])", text))
    names -= {"KOF_KOF_H", "KOF_PLUGIN_H", "KOF_ABI_MINOR"}
    names -= {"KOF_SIMD", "KOF_PLUGIN_PATH", "KOF_READS", "KOF_ABI_", "KOF_ON_", "KOF_SIMD_"}
    lines = "".join(f'printf("{name} %ld\\n", (long)({name}));' for name in sorted(names))
    source, program = directory / "constants.c", directory / "constants"
    source.write_text(f"#include <kof/kof.h>\n#include <stdio.h>\nint main(void) {{{lines}}}\n")
    output(*cc(headers, source, "-o", program))
    return set(output(program).splitlines())


def test_constants_keep_their_values(prefix, tmp_path):
    assert constants(prefix / "include", tmp_path) == constants(KEPT, tmp_path)


def test_the_constants_notice_a_new_value(altered, tmp_path):
    headers = altered("kof.h", "KOF_PHASES = 16", "KOF_PHASES = 3")
    assert constants(headers, tmp_path) - constants(KEPT, tmp_path) == {"KOF_PHASES 3"}


@pytest.fixture
def old_programs(library, tmp_path):
    """Builds the host and the plugin against the given headers, and runs them on the library."""

    def build_and_run(host_headers, plugin_headers):
        host, plugin, lib = tmp_path / "host", tmp_path / "old.so", library.parent
        output(*cc(plugin_headers, "-shared", "-fPIC", HERE / "old_plugin.c", "-o", plugin, "-lm"))
        link = [f"-L{lib}", f"-Wl,-rpath,{lib}", "-lkof"]
        output(*cc(host_headers, HERE / "old_host.c", "-o", host, *link))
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


def test_a_host_and_a_plugin_of_version_1_still_run(old_programs):
    done = old_programs(KEPT, KEPT)
    assert gives_schwarzschild_values(done), done.stdout + done.stderr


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


def test_library_exports_the_functions_of_kof_h_with_versions(prefix, library):
    header = "".join(
        (prefix / "include/kof" / name).read_text() for name in ("kof.h", "inspiral.h")
    )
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
