"""What each command prints, against closed forms."""

import io
import json
import pathlib
import re

import numpy as np
import pytest
from cli_support import CIRCLE, COMMANDS, GAMMA, OMEGA, ORBIT, column, height, options_in, read_csv

ESTIMATORS = ["analytic", "t-fit", "mino-fit"]


def assert_heights(rows, order, tolerance):
    for k in range(order + 1):
        error = column(rows, f"d{k}") - height(column(rows, "t"), k)
        assert abs(error).max() < tolerance * 8 * OMEGA**k


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_the_help_runs(kof, prefix, command):
    kof.run(f"trajectory {ORBIT} --t 0:40:81 --format csv -o samples.csv")
    kof.run(f"orbit {ORBIT} --format csv -o orbits.csv")
    pathlib.Path("states.csv").write_text("a,p,e,x,psi,chi,phi\n0.9,6,0.5,0.866,1,2,3\n")
    pathlib.Path("tidal.so").symlink_to(prefix / "lib/kof/r_cos_theta.so")
    assert command in kof.run("--help").stdout.decode()
    example = kof.run(f"{command} --help").stdout.decode().split("example:\n  kof ")[1]
    assert example.startswith(command)
    assert kof.run(example).stdout or pathlib.Path("out.csv").read_text()


def test_the_manual_names_every_command_and_option(kof, prefix, source):
    helps = "".join(kof.run(f"{command} --help").stdout.decode() for command in COMMANDS)
    manual = (prefix / "share/man/man1/kof.1").read_text().replace("\\-", "-")
    for page in manual, (source / "docs/command-line.md").read_text():
        for word in COMMANDS + options_in(helps):
            assert re.search(rf"{word}\b", page), word


def test_orbit_is_one_object_with_the_schwarzschild_constants(kof):
    facts = json.loads(kof.run(f"orbit {CIRCLE} --format json").stdout)
    momentum = 10 / np.sqrt(7)
    expected = dict(a=0, p=10, e=0, x=0.6, E=0.8 / np.sqrt(0.7), Lz=0.6 * momentum)
    expected.update(Q=0.64 * momentum**2, separatrix=6, upsilon_r=np.sqrt(0.4) * momentum)
    expected.update(upsilon_theta=momentum, upsilon_phi=momentum, gamma=GAMMA)
    expected.update(omega_r=np.sqrt(0.4) * OMEGA, omega_theta=OMEGA, omega_phi=OMEGA)
    proper = OMEGA / np.sqrt(0.7)
    expected.update(Y=0.6, proper_r=np.sqrt(0.4) * proper, proper_theta=proper, proper_phi=proper)
    expected.update(mean_sigma=100)
    assert list(facts) == list(expected)
    assert facts == pytest.approx(expected, rel=1e-14)
    text = kof.run(f"orbit {CIRCLE}").stdout.decode().splitlines()
    assert {key: float(value) for key, value in map(str.split, text)} == facts
    assert {key: float(value) for key, value in kof.rows(f"orbit {CIRCLE}")[0].items()} == facts


@pytest.mark.parametrize(
    "times, expected",
    [
        ("--t 0,1.5,-3", [0, 1.5, -3]),
        ("--t -7:9:2500", np.linspace(-7, 9, 2500)),
        ("--t=4:-4:3", [4, 0, -4]),
        ("--t 2:9:1", [2]),
        ("--lambda -1,2", [-GAMMA, 2 * GAMMA]),
    ],
)
def test_trajectory_is_at_the_times_given(kof, times, expected):
    rows = kof.rows(f"trajectory {CIRCLE} {times}")
    assert list(rows[0]) == ["t", "lambda", "r", "theta", "phi"]
    assert column(rows, "t") == pytest.approx(expected, rel=1e-14)
    assert column(rows, "lambda") * GAMMA == pytest.approx(expected, rel=1e-13)
    assert 10 * np.cos(column(rows, "theta")) == pytest.approx(height(expected), abs=1e-12)


@pytest.mark.parametrize(
    "start", ["--psi0 -{0} --chi0 -{0} --phi0 -2", "--qr0 -{0} --qtheta0 -{0} --qphi0 -2"]
)
def test_negative_values_and_start_angles_are_taken(kof, start):
    (row,) = kof.rows(f"trajectory -a -0.5 -p 12 -e 0.5 -x -0.6 {start.format(np.pi)} --t 0")
    position = [float(row["r"]), np.cos(float(row["theta"])), float(row["phi"])]
    assert position == pytest.approx([24, -0.8, -2])


@pytest.mark.parametrize("wrt, rate", [("t", 1), ("lambda", GAMMA), ("tau", 0.7**-0.5)])
def test_derive_differentiates_by_each_clock(kof, wrt, rate):
    rows = kof.rows(f"derive r_cos_theta {CIRCLE} --t 10,70 --order 16 --wrt {wrt}")
    for k in range(17):
        assert column(rows, f"d{k}") == pytest.approx(height([10, 70], k) * rate**k, 1e-10, 0)


@pytest.mark.parametrize("method", [None, *ESTIMATORS])
def test_a_value_only_plugin_goes_through_every_estimator(kof, trials, method):
    line = "--t 0:100:5 --order 4 --errors"
    chosen = f"derive {trials}:value_only {line}" + (f" --method {method}" if method else "")
    assert_heights(kof.rows(f"{chosen} {CIRCLE}"), 4, 1e-7)
    output = kof.run(f"{chosen} {ORBIT} --format csv").stdout
    assert f"# method = {method or 'mino-fit'}\n" in output.decode()
    rows, exact = read_csv(output), column(kof.rows(f"derive r_cos_theta {ORBIT} {line}"), "d4")
    assert list(rows[0])[3:] == [f"{kind}{k}" for kind in ("d", "err") for k in range(5)]
    assert column(rows, "d4") == pytest.approx(exact, abs=1e-7 * abs(exact).max())
    assert (column(rows, "err4") > 0).all()


@pytest.mark.parametrize(
    "settings", ["--harmonics 2 --points 101 --window 0.5", "--fit-from 2", "--joint"]
)
def test_explicit_settings_are_used_and_recorded(kof, settings):
    line = f"derive r_cos_theta {CIRCLE} --t 7 --order 4 --method mino-fit --format csv"
    output = kof.run(f"{line} {settings}").stdout
    assert_heights(read_csv(output), 4, 1e-7)
    assert read_csv(output) != read_csv(kof.run(line).stdout)
    for name, value in re.findall(r"--(\S+) ?([\d.]*)", settings):
        assert f"# {name} = {value or 1}\n" in output.decode()


def test_untrusted_digits_bring_a_warning_without_being_asked(kof):
    done = kof.run(f"derive strain {ORBIT} --t 0 --order 24 --method t-fit")
    assert "warning" in done.stderr and done.stdout


def test_threads_change_no_bit(kof):
    line = f"derive mass_quadrupole {ORBIT} --t 0:500:40001 --order 2 --format npy"
    assert kof.run(f"{line} --threads 2").stdout == kof.run(line).stdout


@pytest.mark.parametrize(
    "line",
    [
        f"trajectory {ORBIT} --t 0:9:1100",
        f"derive mass_quadrupole {ORBIT} --lambda 0:9:1100 --order 3 --errors",
        f"spectrum harmonic_position {ORBIT} --harmonics 1",
        f"average flux {ORBIT}",
        "sweep orbits.csv flux --t 0,1 --order 1",
    ],
)
def test_every_format_holds_the_same_doubles(kof, line):
    pathlib.Path("orbits.csv").write_text("a,p,e,x\n0.9,6,0.5,0.866\n0,10,0,1\n")
    rows = kof.rows(line)
    header, *text = map(str.split, kof.run(line).stdout.decode().splitlines())
    assert [dict(zip(header, cells)) for cells in text] == rows
    objects = json.loads(kof.run(f"{line} --format json").stdout)
    assert objects == [{k: v if k == "component" else float(v) for k, v in r.items()} for r in rows]
    kof.run(f"{line} --format npy -o out.npy")
    array = np.load("out.npy")
    if line.startswith("derive"):
        assert array.shape == (1100, 6, 8)
        array, header = array.reshape(-1, 8), header[3:]
    labels = list(dict.fromkeys(row.get("component") for row in rows))
    indexed = [{**row, "component": labels.index(row.get("component"))} for row in rows]
    assert np.array_equal(array, np.transpose([column(indexed, name) for name in header]))


def test_npy_of_derive_is_float64_by_time_component_and_order(kof):
    output = kof.run(f"derive r_cos_theta {CIRCLE} --t 0:90:4 --order 2 --format npy").stdout
    array = np.load(io.BytesIO(output))
    assert array.dtype == np.float64 and array.shape == (4, 1, 3)
    assert array[:, 0, 1] == pytest.approx(height([0, 30, 60, 90], 1))


def test_csv_records_version_and_settings(kof):
    output = kof.run(f"derive flux {ORBIT} --t 0 --order 0 --set q=0.25 --format csv").stdout
    notes = dict(re.findall(r"^# (.*) = (.*)$", output.decode(), re.MULTILINE))
    assert notes["kof"] == kof.run("--version").stdout.decode().split()[1]
    expected = {"a": "0.9", "functional": "flux", "set q": "0.25", "method": "exact", "wrt": "t"}
    assert expected.items() <= notes.items()


def test_names_from_plugins_and_files_stay_text(kof, trials):
    names = ["=1+1", 'a,"b"', "#c;\\", "Ψ", "@d"]
    line = f"derive {trials}:awkward {ORBIT} --t 0 --order 0"
    objects = json.loads(kof.run(f"{line} --format json").stdout)
    assert [row["component"] for row in objects] == names
    assert [row["component"] for row in kof.rows(line)] == ["'=1+1", *names[1:4], "'@d"]
    table = b't,-f(),caf\xe9,"a\tb"\n' + b"".join(b"%d,1,1,1\n" % t for t in range(40))
    line = f"fit - {ORBIT} --order 0"
    objects = json.loads(kof.run(f"{line} --format json", input=table).stdout)
    assert [row["component"] for row in objects] == ["-f()", "café", "a\tb"]
    assert [row["component"] for row in kof.rows(line, input=table)] == ["'-f()", "café", "a b"]


def test_spectrum_of_a_cosine_has_two_modes(kof):
    done = kof.run(f"spectrum r_cos_theta {CIRCLE} --harmonics 2 --format csv")
    rows = read_csv(done.stdout)
    assert list(rows[0]) == ["component", "m", "k", "n", "omega", "re", "im"]
    strong = [row for row in rows if abs(float(row["re"])) > 1e-12]
    assert column(strong, "omega") == pytest.approx([-OMEGA, OMEGA])
    assert column(strong, "re") == pytest.approx([4, 4])
    assert done.stderr == "" and b"note" not in done.stdout


@pytest.mark.parametrize("method", ["t-fit", "mino-fit"])
def test_a_spectrum_from_a_fit_carries_a_note(kof, trials, method):
    done = kof.run(f"spectrum {trials}:value_only {ORBIT} --method {method} --format csv")
    assert "not the true harmonic content" in done.stderr
    assert re.search(b"^# note = .*not the true harmonic content", done.stdout, re.MULTILINE)


def test_compare_shows_each_methods_largest_residual(kof):
    line = f"r_cos_theta {ORBIT} --t 0:200:7 --order 4"
    rows = kof.rows(f"compare {line}")
    assert [row["method"] for row in rows] == ["exact", *ESTIMATORS]
    exact = column(kof.rows(f"derive {line}"), "d4")
    for row in rows:
        found = column(kof.rows(f"derive {line} --method {row['method']}"), "d4")
        residual = abs(found - exact).max() / abs(exact).max()
        assert float(row["residual4"]) == pytest.approx(residual, rel=0.01, abs=0)
        assert row["trusted"] == "1"


def test_compare_says_which_methods_do_not_apply(kof, trials):
    done = kof.run(f"compare {trials}:value_only {ORBIT} --t 5 --order 2 --format json")
    assert [row["method"] for row in json.loads(done.stdout)] == ESTIMATORS
    assert "against mino-fit" in done.stderr
    assert (
        "analytic is left out" in kof.run(f"compare boyer_lindquist {ORBIT} --t 5 --order 1").stderr
    )


def test_average_flux_of_a_wide_circle_is_the_quadrupole_formula(kof):
    rows = kof.rows("average flux -a 0 -p 1e6 -e 0 -x 1 --set q=1e-7")
    assert [row["component"] for row in rows] == ["E", "Lz"]
    expected = 6.4e-14 * np.array([1e6**-5, 1e6**-3.5])
    assert column(rows, "average") == pytest.approx(expected, rel=1e-4, abs=0)


@pytest.mark.parametrize("method", ["t-fit", "mino-fit"])
@pytest.mark.parametrize("clock, unit", [("t", 1), ("lambda", GAMMA)])
@pytest.mark.parametrize("settings", ["", "--joint", "--harmonics 2 --depends theta"])
def test_uneven_samples_go_through_both_fits(kof, method, clock, unit, settings):
    t = np.random.default_rng(1).uniform(0, 100, 121)
    columns = [t / unit, height(t)] + [height(t, 1)] * (settings == "--joint")
    header = " ".join([clock, "f", "f_d1"][: len(columns)])
    np.savetxt("samples.txt", np.transpose(columns), header=header)
    line = f"fit samples.txt {CIRCLE} --order 3 --method {method} {settings}"
    middle = kof.rows(line)
    assert column(middle, "t") == pytest.approx([np.median(t)])
    assert_heights(middle + kof.rows(f"{line} --t 30:70:3"), 3, 1e-7)


def test_the_error_of_noisy_samples_covers_the_truth(kof):
    t = np.linspace(0, 100, 401)
    noisy = height(t) + np.random.default_rng(2).normal(0, 1e-6, t.size)
    np.savetxt("samples.txt", np.transpose([t, noisy]), header="t f")
    (row,) = kof.rows(f"fit samples.txt {CIRCLE} --order 2 --noise 1e-6 --errors")
    assert abs(float(row["d2"]) - height(50, 2)) < float(row["err2"]) < 1e-3 * 8 * OMEGA**2


def test_every_short_option_has_a_long_name_that_means_the_same(kof):
    helps = "".join(kof.run(f"{command} --help").stdout.decode() for command in COMMANDS)
    assert not re.search(r"^  -\w(?!, --)", helps, re.MULTILINE)
    elements = "--spin=0.9 --semi-latus-rectum 6 --eccentricity 0.5"
    for short, long in ("-x", "--cos-inclination"), ("-Y", "--cos-iota"):
        kof.run(f"orbit {elements} {long} 0.8 --output out")
        expected = kof.run(f"orbit -a 0.9 -p 6 -e 0.5 {short} 0.8").stdout
        assert pathlib.Path("out").read_bytes() == expected
    assert "given twice" in kof.refusal(f"orbit {ORBIT} --spin 0")


def test_the_manuals_examples_run(shell, source):
    examples = re.findall(r"```sh\n(.*?)```", (source / "docs/command-line.md").read_text(), re.S)
    assert examples
    for example in examples:
        assert shell.run(example).count("\n") > 1
