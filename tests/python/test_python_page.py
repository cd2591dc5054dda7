"""The code in the manual's Python pages runs as it is printed."""

import pytest


def test_the_python_page_prints_the_reference_value(follow, python_shell, source, expected):
    (python,) = follow(source / "docs/python.md")
    third = expected("mass_quadrupole", 0, 3, q=1e-4)[1, 3]
    assert float(python.split()[0]) == pytest.approx(third, rel=1e-12, abs=0)


def test_the_inspiral_of_its_page_ends_as_the_text_says(follow, python_shell, source):
    (python,) = follow(source / "docs/python-inspirals.md")
    first = python.splitlines()[0]
    assert int(first.split()[0]) < 1000 and "separatrix" in first and "horizon" in python
