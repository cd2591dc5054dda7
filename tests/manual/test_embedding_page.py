"""The code in docs/embedding.md runs as it is printed."""

import shutil

import pytest


def test_the_embedding_page_prints_reference_values(follow, python_shell, source, expected):
    shutil.copy(source / "examples/hosts/quadrupole.f90", python_shell.directory)
    c, *_ = follow(source / "docs/embedding.md")
    assert float(c) == pytest.approx(expected("r_cos_theta", 20, 4)[0, 4], rel=1e-5, abs=0)
