"""The code in docs/plugins.md runs as it is printed."""

import pytest


def test_the_plugin_page_builds_the_functional_it_describes(
    follow, shell, source, kof, orbit, expected
):
    follow(source / "docs/plugins.md")
    r, rate = expected("boyer_lindquist", 9, 1)[0]
    ours = kof.Plan(shell.directory / "expansion.so").derive(orbit, 9)
    assert ours.item() == pytest.approx(rate / r, rel=1e-12, abs=0)
