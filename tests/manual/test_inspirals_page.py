"""The code in docs/inspirals.md runs as it is printed."""


def test_the_inspiral_pages_commands_run(follow, python_shell, source):
    printed, _ = follow(source / "docs/inspirals.md")
    assert "E_dot" in printed and "plus_d0" in printed and "nan" in printed
