"""Fortran programs that give kof their own functions, and that keep a path."""

import pytest


@pytest.fixture
def output_of(shell, source, prefix):
    def build_and_run(name):
        shell.need("gfortran", "pkg-config")
        files = f"'{prefix}/include/kof/kof.f90' '{source}/tests/hosts/{name}'"
        script = f"gfortran -std=f2008 -fcheck=all {files} $(pkg-config --libs kof); ./a.out"
        return [line.split() for line in shell.run(script).splitlines()]

    return build_and_run


def test_fortran_functions_watch_list_modes_and_give_costly_rates(output_of):
    found = {name: [float(x) for x in rest] for name, *rest in output_of("callbacks.f90")}
    assert found["interrupted"] == [7, 1]
    listed, total = found["listed"]
    assert listed == pytest.approx(total, rel=1e-4, abs=0) and total > 0
    assert found["costly"] == pytest.approx([-1e-5, 1e-12, 1], rel=1e-3, abs=0)
    # p^2 falls by 2e-4 in each unit of t, so 100 becomes 64 in 1.8e5.
    assert found["start"] == pytest.approx([10], rel=1e-6)
    kind, place_of_xI = found["formula"]
    assert kind == 1 and place_of_xI > 0


def test_fortran_saves_a_path_and_loads_the_same(output_of):
    first, second = output_of("kept_path.f90")
    assert first == second
    # Peters' circular inspiral from p = 1000 to 999, seen from the pole. Relativity adds 0.3%.
    nu = 1e-3 / 1.001
    wanted = [5, 5 / 256 * (1000**4 - 999**4) / nu, 999.5, 4 * nu / 999.5]
    assert [float(x) for x in first] == pytest.approx(wanted, rel=1e-2)
    assert float(first[2]) == pytest.approx(999.5, abs=1e-3)
