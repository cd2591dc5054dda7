"""Fortran programs that take derivatives of a formula, and at points of their own."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

FALL_HEIGHT = [4, -0.1875, -3 / 2048]  # r' = -(1 - 2/r) sqrt(2/r) is a fall with E = 1
FORTRAN = """
program host
    use kof
    implicit none
    type(c_ptr) :: orbit, f(1), plan
    type(kof_options) :: options
    character(kind=c_char) :: why(KOF_MESSAGE_SIZE)
    real(c_double) :: out(0:4)
    options%size = c_sizeof(options)
    options%order = 4
    if (kof_orbit_create(orbit, why) /= 0) error stop
    if (kof_orbit_set_elements(orbit, 0.9d0, 6d0, 0.5d0, 0.866d0, why) /= 0) error stop
    if (kof_functional_from_formula(f(1), "f = r*cos(theta)" // c_null_char, &
                                    "height" // c_null_char, why) /= 0) error stop
    if (kof_plan_create(plan, 1_c_size_t, f, options, why) /= 0) error stop
    if (kof_derive(plan, orbit, KOF_T, 1_c_size_t, [20d0], out, c_null_ptr, why) /= 0) error stop
    print *, out(4)
end program
"""


def test_fortran_makes_a_functional_from_a_formula(shell, prefix, expected):
    shell.need("gfortran", "pkg-config")
    shell.write("host.f90", FORTRAN)
    build = f"gfortran {prefix}/include/kof/kof.f90 host.f90 $(pkg-config --libs kof)"
    printed = shell.run(f"{build} && ./a.out")
    assert float(printed) == pytest.approx(expected("r_cos_theta", 20, 4)[0, 4], rel=1e-12, abs=0)


def test_fortran_takes_points_and_names_a_refused_one(shell, prefix):
    shell.need("gfortran", "pkg-config")
    shell.write(
        "points.f90",
        """use kof
        implicit none
        type(c_ptr) :: f(1), plan
        type(kof_options) :: options
        character(KOF_MESSAGE_SIZE, c_char) :: why
        real(c_double) :: points(KOF_POINT_COLUMNS, 2), out(0:2, 1, 2)
        integer(c_size_t) :: bad = 9, two = 2
        options%size = c_sizeof(options)
        options%order = 2
        if (kof_functional_load(f(1), 'r_cos_theta'//c_null_char, why) /= 0) error stop
        if (kof_plan_create(plan, 1_c_size_t, f, options, why) /= 0) error stop
        points(:, 1) = [0d0, 8d0, acos(0.5d0), 0d0, -0.375d0, 0d0, 0d0]
        points(:, 2) = [0d0, 8d0, acos(0.5d0), 0d0, 0.375d0, 0d0, 0d0]
        print *, kof_derive_points(plan, KOF_BY_STATE, two, points, out, c_null_ptr, bad, why)
        print *, bad, out
        points(5, 2) = 2
        print *, kof_derive_points(plan, KOF_BY_STATE, two, points, out, c_null_ptr, bad, why)
        print *, bad
        end
        """,
    )
    printed = shell.run(
        f"gfortran {prefix}/include/kof/kof.f90 points.f90 $(pkg-config --libs kof); ./a.out"
    )
    wanted = [0, 2, *FALL_HEIGHT, *np.multiply(FALL_HEIGHT, [1, -1, 1]), 2, 1]
    assert_allclose(np.array(printed.split(), dtype=float), wanted, rtol=1e-13)
