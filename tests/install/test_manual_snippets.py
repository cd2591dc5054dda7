"""The code in the pages on embedding, Python and plugins runs as it is printed."""

import re
import shutil

import numpy as np
import pytest


def follow(page, shell):
    """Saves each C block under the name in its first line, and returns what the rest print."""
    shell.need("cc", "gfortran", "make", "pkg-config")
    printed, script = [], ""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.S):
        if language == "c":
            shell.write(code.split()[1], code)
        elif language == "python":
            script += code
        else:
            printed.append(shell.run(code))
    shell.write("page.py", script)
    return [*printed, shell.run("$PYTHON -W error page.py")]


def test_the_embedding_page_prints_reference_values(python_shell, source, expected):
    shutil.copy(source / "examples/hosts/quadrupole.f90", python_shell.directory)
    c, *_ = follow(source / "docs/embedding.md", python_shell)
    assert float(c) == pytest.approx(expected("r_cos_theta", 20, 4)[0, 4], rel=1e-5, abs=0)


def test_the_python_page_prints_the_reference_value(python_shell, source, expected):
    (python,) = follow(source / "docs/python.md", python_shell)
    third = expected("mass_quadrupole", 0, 3, q=1e-4)[1, 3]
    assert float(python.split()[0]) == pytest.approx(third, rel=1e-12, abs=0)


def test_the_plugin_page_builds_the_functional_it_describes(shell, source, kof, orbit, expected):
    follow(source / "docs/plugins.md", shell)
    r, rate = expected("boyer_lindquist", 9, 1)[0]
    ours = kof.Plan(shell.directory / "expansion.so").derive(orbit, 9)
    assert ours.item() == pytest.approx(rate / r, rel=1e-12, abs=0)


def test_the_readme_host_prints_the_reference_value(shell, source, expected):
    shell.need("cc", "pkg-config")
    code = re.search(r"```c\n(.*?)```", (source / "README.md").read_text(), re.S)[1]
    shell.write("host.c", code)
    printed = shell.run(re.search(r"host.c: (.*) \*/", code)[1] + " && ./a.out")
    eighth = expected("mass_quadrupole", 50, 8)[1, 8]
    assert float(printed) == pytest.approx(eighth, rel=1e-11, abs=0)


def test_the_readme_gives_a_derivative_and_a_waveform(python_shell, source, expected):
    blocks = re.findall(r"```\w+\n(.*?)```", (source / "README.md").read_text(), re.S)
    python_shell.run(next(code for code in blocks if "kof inspiral" in code))
    t, plus, _ = np.load(python_shell.directory / "strain.npy").T
    assert 1e5 < t[-1] < 2e5 and plus[-1000:].std() > plus[:1000].std()
    python_shell.write("page.py", next(code for code in blocks if "import kof" in code))
    eighth = float(python_shell.run("$PYTHON -W error page.py").split()[0])
    assert eighth == pytest.approx(expected("mass_quadrupole", 50, 8)[1, 8], rel=1e-11, abs=0)


def test_the_inspiral_pages_commands_run(python_shell, source):
    printed, _ = follow(source / "docs/inspirals.md", python_shell)
    assert "E_dot" in printed and "plus_d0" in printed and "nan" in printed


def test_the_manuals_links_lead_somewhere(source):
    for page in [source / "README.md", *(source / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page, name)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert anchor in anchors, (page, name, anchor)
