"""The code in docs/inspirals.md runs as it is printed."""

import pytest


def test_the_inspiral_pages_commands_run(follow, python_shell, source):
    first, ends, band, wide, _ = follow(source / "docs/inspirals.md")
    assert "w_phi" in first and "plus_d0" in first and "nan" in first
    assert "-6400000" in ends and "nan" in wide
    # The band is crossed in 1e4, at e_dot = 2e-7.
    assert float(band.replace(",", " ").splitlines()[-1].split()[2]) == pytest.approx(0.402)
