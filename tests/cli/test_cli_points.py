"""kof points, against closed forms in Schwarzschild."""

import io
import json
import pathlib
import subprocess

import numpy as np
import pytest
from cli_support import column, peak_megabytes, read_csv
from numpy.testing import assert_allclose

STATE = "a,r,theta,phi,r_dot,theta_dot,phi_dot"
ANGLES, PHASES = "a,p,e,x,psi,chi,phi", "a,p,e,x,w_r,w_theta,w_phi"
HEIGHT = "r_cos_theta --order 3"


def circles(count=5):
    """Elements and angles whose numbers are exact in float32."""
    table = np.zeros((count, 7))
    table[:, 1], table[:, 3] = 8 + np.arange(count) % 101, 0.5
    table[:, 5], table[:, 6] = np.arange(count) % 13 / 2, -1
    return table


def assert_heights(rows, table, numbers=None):
    """On a circle, r cos(theta) = p sqrt(1 - x^2) cos(chi), and chi grows at p^-1.5."""
    numbers = np.arange(len(table)) + 1 if numbers is None else np.array(numbers)
    if not isinstance(rows, np.ndarray):
        rows = np.transpose([column(rows, name) for name in "row row d0 d1 d2 d3".split()])
    assert list(rows[:, 0]) == list(numbers)
    p, chi, k = table[numbers - 1, 1:2], table[numbers - 1, 5:6], np.arange(4)
    scaled = rows[:, 2:] / (p * 0.75**0.5 * p ** (-1.5 * k))
    assert_allclose(scaled, np.cos(chi + k * np.pi / 2), atol=1e-12)


def save_text(table, header=ANGLES, **options):
    np.savetxt("in.csv", table, delimiter=",", header=header, **options)


def structured(table, types):
    array = np.zeros(len(table), types)
    for name, values in zip(ANGLES.split(","), table.T):
        array[name] = values
    return array


def npy_bytes(array, version=None):
    stream = io.BytesIO()
    np.lib.format.write_array(stream, array, version)
    return stream.getvalue()


@pytest.mark.parametrize("header", [ANGLES, PHASES, "a,p0,e0,xI,Phi_r,Phi_theta,Phi_phi"])
def test_each_row_is_on_its_own_orbit(kof, header):
    save_text(circles(), header)
    assert_heights(kof.rows(f"points in.csv {HEIGHT}"), circles())


@pytest.mark.parametrize("energy", [0.99, 1, 3])
def test_a_radial_fall_has_its_known_acceleration(kof, energy):
    r = np.array([2.001, 3, 10, 50])
    f, df = 1 - 2 / r, 2 / r**2
    v = -f * np.sqrt(1 - f / energy**2)
    save_text(np.transpose(np.broadcast_arrays(0, r, np.pi / 3, 0, v, 0, 0)), STATE)
    rows = kof.rows("points in.csv r_cos_theta --order 2 --errors")
    assert_allclose(column(rows, "d2"), f * df * (1 - 1.5 * f / energy**2) / 2, rtol=1e-11)
    assert np.all(column(rows, "err2") < 1e-9 * abs(column(rows, "d2")))
    by_tau = kof.rows("points in.csv r_cos_theta --order 2 --wrt tau")
    assert_allclose(column(by_tau, "d2"), -0.5 / r**2, rtol=1e-7)


def test_units_and_other_names_are_read(kof):
    text = (
        "id;$\\dot{\\phi}$ [deg/M];dtheta/dt;rdot;phi;θ (deg);radius/M;spin\nA;0,9;0;0;0;90;10;0\n"
    )
    done = kof.run("points - boyer_lindquist --order 1 --format csv", input=text.encode())
    rows = read_csv(done.stdout)
    assert_allclose(column(rows, "d0"), [10, np.pi / 2, 0])
    assert_allclose(column(rows, "d1"), [0, 0, np.pi / 200], atol=1e-17)
    assert "not used: 'id'" in done.stderr


def test_a_table_without_a_header_takes_its_names_from_the_option(kof):
    np.savetxt("in.txt", circles()[:, ::-1])
    names = ",".join(reversed(ANGLES.split(",")))
    assert_heights(kof.rows(f"points in.txt {HEIGHT} --columns {names}"), circles())
    assert "r_dot, theta_dot and phi_dot; or a, p" in kof.refusal(f"points in.txt {HEIGHT}")
    assert "lack chi" in kof.refusal(f"points in.txt {HEIGHT} --columns a,p,e,x,psi,phi")
    save_text(circles())
    assert "leave out --columns" in kof.refusal(f"points in.csv {HEIGHT} --columns {names}")


def test_a_title_that_starts_like_npy_is_text(kof):
    save_text(circles())
    text = b"\x93NUMBERS\x94\n" + pathlib.Path("in.csv").read_bytes()
    assert_heights(kof.rows(f"points - {HEIGHT}", input=text), circles())


@pytest.mark.parametrize("form", ["csv", "json", "npy"])
def test_bad_rows_are_reported_in_order_and_left_out(kof, form):
    table = circles(2600)
    bad = [1, 2, 700, 701, 1024, 1025, 1500, 2600]
    table[np.array(bad[::2]) - 1, 1] = 5
    table[np.array(bad[1::2]) - 1, 4] = np.nan
    save_text(table)
    done = kof.run(f"points in.csv {HEIGHT} --format {form} -o out", status=1)
    data = pathlib.Path("out").read_bytes()
    rows = np.load("out") if form == "npy" else (read_csv if form == "csv" else json.loads)(data)
    assert_heights(rows, table, sorted(set(range(1, 2601)) - set(bad)))
    *messages, total = done.stderr.splitlines()
    assert [int(m.split("line ")[1].replace(",", ":").split(":")[0]) - 1 for m in messages] == bad
    assert all("separatrix" in message for message in messages[::2])
    assert "8 of 2600 rows" in total


def test_a_point_at_which_the_functional_fails_is_a_bad_row(kof, trials):
    save_text(circles(7)[[0, 6, 1, 5, 2]])
    done = kof.run(f"points in.csv {trials}:failing --order 1 --format csv", status=1)
    assert_allclose(column(read_csv(done.stdout), "d0"), [8, 9, 10])
    assert "line 3: failing failed" in done.stderr and "line 5" in done.stderr


def test_a_functional_with_values_only_needs_a_bound_orbit(kof, trials):
    save_text([[0, 10, 1, 0, -0.5, 0, 0], [0, 10, np.pi / 2, 0, 0, 10**-1.5, 0]], STATE)
    done = kof.run(f"points in.csv {trials}:value_only --order 1 --format csv", status=1)
    assert_allclose(column(read_csv(done.stdout), "d1"), [-(10**-0.5)], rtol=1e-9)
    assert "line 2" in done.stderr and "needs the derivatives of value_only" in done.stderr


def test_threads_change_no_byte(kof):
    save_text(circles(5000))
    line = "points in.csv mass_quadrupole --order 2 --set q=0.5 --format csv"
    assert kof.run(line).stdout == kof.run(f"{line} --threads 3").stdout


@pytest.mark.parametrize("kind", ["<f8", ">f8", "<f4", ">f4"])
@pytest.mark.parametrize("order", "CF")
def test_a_plain_array_of_several_blocks(kof, kind, order):
    table = circles(40000)
    np.save("in.npy", np.array(np.c_[table[:, 1], table], kind, order=order))
    kof.run(f"points in.npy {HEIGHT} --columns t,{ANGLES} --format npy -o out.npy")
    assert_heights(np.load("out.npy"), table)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
@pytest.mark.parametrize("align", [False, True])
def test_a_structured_array_names_its_own_columns(kof, version, align):
    fields = [("it's", "U3"), ("phi", "i1"), ("xyz", "f4", (3,)), (("title", "chi"), ">f4")]
    fields += [("when", "M8[s]"), ("p", ">u2"), ("a", "i8"), ("ok", "?"), ("x", "f8")]
    fields += [("e", ">f8"), ("psi", "f4")]
    data = npy_bytes(structured(circles(), np.dtype(fields, align=align)), version)
    assert_heights(kof.rows(f"points - {HEIGHT}", input=data), circles())


def test_an_array_may_have_any_rank_and_units(kof):
    table = circles(6)
    table[:, 5] *= 180 / np.pi
    line = f"points - {HEIGHT} --columns {ANGLES.replace('chi', 'chi_deg')}"
    assert_heights(kof.rows(line, input=npy_bytes(table.reshape(2, 3, 7))), circles(6))
    assert_heights(kof.rows(line, input=npy_bytes(table[0])), circles(1))


def test_negative_integers_keep_their_sign(kof):
    data = npy_bytes(np.array([0, 10, 0, 1, 0, 0, -3], ">i2"))
    rows = kof.rows(f"points - boyer_lindquist --order 0 --columns {ANGLES}", input=data)
    assert column(rows, "d0")[2] == -3


NAMED = [(name, "f8") for name in ANGLES.split(",")]


@pytest.mark.parametrize(
    "data, columns, cause",
    [
        (npy_bytes(circles()), "", "--columns NAME"),
        (npy_bytes(circles().T.copy()), ANGLES, "7 rows of 5 columns"),
        (npy_bytes(circles())[:-1], ANGLES, "cut short"),
        (npy_bytes(circles())[:40], ANGLES, "cut short"),
        (npy_bytes(circles()) * 2, ANGLES, "more bytes follow"),
        (npy_bytes(circles(0)), ANGLES, "empty"),
        (npy_bytes(circles().astype(complex)), ANGLES, "not float64"),
        (npy_bytes(circles().astype("f2")), ANGLES, "not float64"),
        (npy_bytes(circles().astype(object)), ANGLES, "pickled"),
        (npy_bytes(np.asfortranarray(circles(6).reshape(2, 3, 7))), ANGLES, "several axes"),
        (npy_bytes(circles()).replace(b"shape", b"shade"), ANGLES, "header is broken"),
        (npy_bytes(np.zeros(3, NAMED[1:])), "", "lack a;"),
        (npy_bytes(np.zeros(3, NAMED)), PHASES, "leave out --columns"),
        (npy_bytes(np.zeros(3, [("a", "f8", (2,)), *NAMED[1:]])), "", "column 1 (a)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_array_that_cannot_be_read_is_refused(kof, data, columns, cause):
    pathlib.Path("in.npy").write_bytes(data)
    assert cause in kof.refusal(f"points in.npy {HEIGHT} {columns and '--columns'} {columns}")


def test_a_pipe_shows_its_faults_too(kof):
    line, data = f"points - {HEIGHT} --columns {ANGLES} --format csv", npy_bytes(circles())
    assert "pipe" in kof.refusal(line, input=npy_bytes(np.asfortranarray(circles())))
    done = kof.run(line, input=data[:-1], status=1)
    assert_heights(read_csv(done.stdout), circles(4))
    assert "cut short" in done.stderr
    assert "more bytes" in kof.run(f"{line} -o out.csv", input=data * 2, status=1).stderr
    assert not list(pathlib.Path().iterdir())
    data = npy_bytes(circles() * [[1], [1], [np.nan], [1], [1]])
    assert "row 3: spin a = nan" in kof.run(line, input=data, status=1).stderr


def test_the_output_must_suit(kof):
    save_text(circles())
    assert "regular file" in kof.refusal(f"points in.csv {HEIGHT} --format npy")
    assert "replace the input" in kof.refusal(f"points in.csv {HEIGHT} -o in.csv")


def test_memory_does_not_grow_with_the_table(kof):
    def peak(lines):
        rows = f"echo {ANGLES}; yes 0,10,0,0.5,0,1,0"
        with subprocess.Popen(["sh", "-c", rows], stdout=subprocess.PIPE) as endless:
            process = kof.start("points - r_cos_theta --order 0 --format csv", stdin=endless.stdout)
            return peak_megabytes(process, 25 * lines)

    assert peak(500000) < peak(10000) + 2
