"""The code in docs/forces.md runs as it is printed."""


def test_the_force_pages_commands_run(follow, python_shell, source):
    rates, disc, given, _ = follow(source / "docs/forces.md")
    assert rates.count("p_dot ") == 3
    assert disc.splitlines()[-1].split()[2:4] == ["0", "1"]
    assert abs(float(given.splitlines()[-1].split()[1]) - 11) < 1e-9
