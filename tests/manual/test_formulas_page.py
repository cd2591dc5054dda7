"""The code in docs/formulas.md runs as it is printed, and the page lists every name."""

import re


def test_the_manual_runs_and_lists_every_built_in_name(python_shell, source):
    page = (source / "docs/formulas.md").read_text()
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", page, re.S):
        python_shell.write("page.py", code)
        assert python_shell.run("$PYTHON -W error page.py" if language == "python" else code)
    names = re.findall(r'{"(\w+)", \d', (source / "core/formula/builtins.c").read_text())
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    assert len(names) > 70 and set(names) <= listed
