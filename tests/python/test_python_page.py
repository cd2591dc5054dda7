"""The code in docs/python.md runs as it is printed."""

import pytest


def test_the_python_page_prints_the_reference_value(follow, python_shell, source, expected):
    (python,) = follow(source / "docs/python.md")
    third = expected("mass_quadrupole", 0, 3, q=1e-4)[1, 3]
    assert float(python.split()[0]) == pytest.approx(third, rel=1e-12, abs=0)
