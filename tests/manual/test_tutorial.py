"""Each step of docs/tutorial.md prints what the page shows under it."""

import re

import pytest

NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
END_OF_STEP = "<end of step>\n"


def follow(shell, page):
    """Returns what each Python block prints, and what the page shows after it."""
    blocks = re.findall(r"```(\w+)\n(.*?)```", page, re.S)
    script, shown = "", []
    for (language, code), (next_language, output) in zip(blocks, [*blocks[1:], ("", "")]):
        if language == "c":
            shell.write(code.split()[1], code)
        elif language == "sh":
            shell.run(code)
        elif language == "python":
            assert next_language == "text", f"no output is shown for\n{code}"
            script += f"{code}print({END_OF_STEP!r}, end='')\n"
            shown.append(output)
    shell.write("page.py", script)
    return shell.run("$PYTHON -W error page.py").split(END_OF_STEP)[:-1], shown


def agrees(printed, shown):
    """The last digit may round the other way on another processor. A number with only one digit
    and an exponent is an error bar, which is made of rounding and so varies more."""
    digits, _, exponent = shown.partition("e")
    if "." in digits:
        last_place = 10.0 ** (int(exponent or 0) - len(digits.split(".")[1]))
        return abs(float(printed) - float(shown)) < 1.5 * last_place
    return 0.1 < float(printed) / float(shown) < 10 if exponent else printed == shown


def test_each_step_prints_what_is_shown(python_shell, source):
    python_shell.need("cc", "pkg-config")
    all_printed, all_shown = follow(python_shell, (source / "docs/tutorial.md").read_text())
    assert len(all_printed) == len(all_shown) > 0
    for printed, shown in zip(all_printed, all_shown):
        assert re.sub(NUMBER, "#", printed) == re.sub(NUMBER, "#", shown)
        assert all(map(agrees, re.findall(NUMBER, printed), re.findall(NUMBER, shown))), printed


def test_the_derivative_that_is_shown_is_the_true_one(source, expected):
    page = (source / "docs/tutorial.md").read_text()
    shown = float(re.search(r"\(3, 6, 9\)\n(\S+)", page)[1])
    assert shown == pytest.approx(expected("mass_quadrupole", 50, 8)[1, 8], rel=1e-10, abs=0)
