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


def test_the_waveforms_of_their_page_have_the_lengths_that_it_asks_for(
    follow, python_shell, source
):
    (python,) = follow(source / "docs/python-waveforms.md")
    first, second, third = map(str.split, python.splitlines())
    assert int(first[0]) == 31559 and 1e-23 < float(first[1]) < 1e-21
    assert float(second[0]) == pytest.approx(0.02 * 365.2564)
    assert 0.08 < float(third[0]) < 0.1  # e rises again just before the separatrix
